"""What Undo and Redo call a step: the words that it touched, and the values that they got."""

from collections.abc import Mapping

from annotator.corpus.layers import Analysis
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.wording import tr

_LONGEST = 40


def quoted(text: str) -> str:
    """A user's words, cut short, and kept from reordering the name around them."""
    shown = text[:_LONGEST] + "…" * (len(text) > _LONGEST)
    return f"“{shown}”" if shown.isascii() else f"“\u2068{shown}\u2069”"


def word(project: Project, place: Place) -> str:
    """In quotation marks. A word that is gone has no form; the edit itself says so."""
    return quoted(project.state(place.sentence).forms[place.word] if project.has(place) else "")


def of_answers(project: Project, answers: Mapping[Place, Analysis]) -> str:
    place, analysis = next(iter(answers.items()))
    form, values = word(project, place), " ".join(analysis.values())
    values = values[: 2 * _LONGEST] + "…" * (len(values) > 2 * _LONGEST)
    if len(answers) == 1:
        return tr("Tag {0} as {1}").format(form, values)
    if all(each.items() <= analysis.items() for each in answers.values()):
        return tr("Tag {0} and {1:,} more as {2}").format(form, len(answers) - 1, values)
    return tr("Tag {0} as {2}, and {1:,} more").format(form, len(answers) - 1, values)
