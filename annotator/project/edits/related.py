"""The related corpora that a project keeps, apart from its own text and tags."""

from collections.abc import Collection, Sequence

from annotator.errors import UserError
from annotator.formats.related import RelatedFile
from annotator.project.project import Project
from annotator.project.storage import related as stored
from annotator.wording import tr
from taggers.data.related import RelatedCorpus


def listed(project: Project) -> list[stored.Kept]:
    return stored.listed(project.store, project.settings.related)


def add(project: Project, files: Sequence[RelatedFile]) -> None:
    """As one undo step. A file that the project has already is not taken twice."""
    packed = [(file.name, file.words, stored.packed(file.sentences)) for file in files]
    with project.action(tr("Add a related corpus")):
        ids = {*project.settings.related, *(stored.keep(project.store, *each) for each in packed)}
        project.change_settings(related=tuple(sorted(ids)))


def remove(project: Project, ids: Collection[int]) -> None:
    with project.action(tr("Remove a related corpus")):
        left = tuple(each for each in project.settings.related if each not in ids)
        project.change_settings(related=left)


def named(project: Project, name: str) -> list[int]:
    kept = listed(project)
    if found := [each.id for each in kept if each.name == name]:
        return found
    names = ", ".join(each.name for each in kept) or tr("none")
    raise UserError(
        tr("There is no related corpus “{0}”. The project has: {1}.").format(name, names)
    )


def read(project: Project) -> tuple[RelatedCorpus, ...]:
    return stored.read(project.store, project.settings.related)
