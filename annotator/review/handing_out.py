"""What a lead can hand out, and who gets which words."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project.project import Project
from annotator.project.team import handouts, shares
from annotator.project.team.shares import Share
from taggers.errors import Progress


class Task(Enum):
    OPEN_WORDS = auto()
    SECOND_LOOKS = auto()
    CONFLICTS = auto()


@dataclass(frozen=True)
class Order:
    names: Sequence[str]
    documents: Collection[int]
    task: Task = Task.OPEN_WORDS
    overlap: float = 0.1
    in_full: bool = False
    """Whether every word of the overlap is asked, blind."""
    blind: bool = False
    answers_of: str = ""
    """Whose answers get second looks, or "" for everyone's."""
    most: int | None = None
    """So many second looks, at the answers that are likeliest to be wrong. None is all."""


def share_out(
    project: Project,
    order: Order,
    predict: Callable[[Progress], CorpusPredictions],
    progress: Progress,
) -> list[Share]:
    """A share for each name. `predict` is called only if there are answers to choose among."""
    names = handouts.checked_names(order.names)
    if order.task == Task.CONFLICTS:
        return shares.of_conflicts(project, names, order.documents)
    if order.task == Task.OPEN_WORDS:
        people = len(names)
        return shares.of_open_work(project, people, order.overlap, order.documents, order.in_full)
    places = shares.looked_at_once(project, order.answers_of, names)
    places = shares.within(project, places, order.documents)
    if order.most is not None and order.most < len(places):
        predictions = predict(progress)
        words, wrong = predictions.snapshot.words, predictions.wrong
        chances = {at: wrong[own] for at in places if (own := words.position(at)) is not None}
        places = sorted(chances, key=chances.__getitem__, reverse=True)[: order.most]
    return shares.of_second_looks(project, names, places)
