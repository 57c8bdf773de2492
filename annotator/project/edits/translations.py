"""Setting a sentence's translation."""

from annotator.corpus import translation
from annotator.corpus.gloss import one_line
from annotator.project.project import Project
from annotator.project.storage import sentences
from annotator.project.storage.history import Place
from annotator.wording import tr

_CONSULTED = 200
"""So many sentences tell the language of a document's translations."""


def _usual_language(project: Project, place: Place) -> str:
    """That of the document's other translations, or "" if it has none."""
    rows = project.outline.locate(place.sentence)[0].rows
    ids = project.outline.ids[rows.start : rows.stop][:_CONSULTED].tolist()
    found = (translation.translations(project.sentence(each)) for each in ids)
    return translation.shown_language(next(filter(None, found), {}))


def set_translation(project: Project, place: Place, text: str) -> None:
    """The one that is shown. An empty one removes it."""
    with project.action(tr("Edit a translation"), place):
        sentence = project.sentence(place.sentence)
        translation.set_translation(sentence, one_line(text), _usual_language(project, place))
        sentences.rewrite(project.store, place.sentence, sentence)
