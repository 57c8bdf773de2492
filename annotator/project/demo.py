"""The demo projects. Their text is model-written, and their first sentences model-labelled."""

from annotator import folders
from annotator.corpus.language.profiles import language
from annotator.corpus.layers import FEATS, LEMMA, UPOS
from annotator.corpus.tagset import built_in
from annotator.project.edits import documents
from annotator.project.project import Project

DEMOS = {"en": "English", "pa": "Punjabi", "sd": "Sindhi"}
_LAYERS = {"en": (UPOS, FEATS, LEMMA)}


def open_demo(code: str) -> Project:
    """Made on first use in the user's data folder, and kept like any other project."""
    path = folders.data("demos") / f"{DEMOS[code]} demo.tagloom"
    project = (
        Project(path)
        if path.exists()
        else Project.create(path, language(code), built_in("upos"), layers=_LAYERS.get(code, ()))
    )
    try:
        if not project.outline.documents:
            folder = folders.RESOURCES / "demo" / code
            documents.add(project, documents.survey([folder], documents.project_options(project)))
            project.forget_history()
    except BaseException:
        project.close()
        raise
    return project
