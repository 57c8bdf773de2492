"""Which of a handout's words its annotator is asked about, and how far along the work is."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from annotator.corpus.sentence import DECIDED
from annotator.project.project import Project
from annotator.project.storage import marks
from annotator.project.storage.excerpts import BLIND, TASK
from annotator.project.storage.history import Place
from annotator.project.storage.outline import Outline
from annotator.wording import tr
from taggers.data.text import Array, offsets


@dataclass(frozen=True, eq=False)
class Assignment:
    """In a project that is no handout, every word is assigned and none is blind."""

    outline: Outline
    """Of the text that it describes. Its counts of decided words may be old."""
    starts: Array
    """For each sentence and one more, the position of its first word in the whole text."""
    words: Array
    """For each position, whether the word is assigned. The others are only there to learn from."""
    blind: Array
    """For each position, whether the word must be answered, and with no suggestion in view."""
    rows: Array
    """For each sentence, whether any of its words is assigned."""

    def _position(self, place: Place) -> int | None:
        row = self.outline.row(place.sentence)
        if row is None or not 0 <= place.word < self.outline.words[row]:
            return None
        return int(self.starts[row]) + place.word

    def over(self, size: int) -> tuple[Array, Array]:
        """`words` and `blind` for a snapshot of that many words. While that lags behind an edit
        to the text, nothing is assigned.
        """
        nothing = np.zeros(size, bool)
        return (self.words, self.blind) if size == len(self.words) else (nothing, nothing)

    def has(self, place: Place) -> bool:
        return (position := self._position(place)) is not None and bool(self.words[position])

    def is_blind(self, place: Place) -> bool:
        return (position := self._position(place)) is not None and bool(self.blind[position])

    def progress(self, project: Project) -> tuple[int, int]:
        """How many of the assigned words are decided, and how many blind ones are not."""
        outline = project.outline
        if outline.ids is not self.outline.ids or not len(outline.ids):
            return 0, 0
        is_mixed = np.logical_or.reduceat(~self.words | self.blind, self.starts[:-1])
        decided, waiting = int(outline.decided[~is_mixed].sum()), 0
        rows = np.flatnonzero(is_mixed & self.rows)
        for row, id_ in zip(rows, outline.ids[rows].tolist(), strict=True):
            state, own = project.state(id_), slice(*self.starts[row : row + 2])
            is_done = np.min([state[layer].sources for layer in project.layers], 0) >= DECIDED
            decided += int((is_done & self.words[own]).sum())
            waiting += int((~is_done & self.blind[own]).sum())
        return decided, waiting

    def summary(self, project: Project) -> str:
        """Whose handout it is, and how far along. Empty for any other project."""
        if not project.is_handout:
            return ""
        decided, waiting = self.progress(project)
        text = tr("Handout for {0}: {1:,} of {2:,} assigned words are decided.")
        said = [text.format(project.settings.annotator, decided, int(self.words.sum()))]
        if waiting:
            said.append(tr("Still to be answered without a suggestion: {0:,}.").format(waiting))
        return " ".join(said)


_known = WeakKeyDictionary[Project, Assignment]()


def of(project: Project) -> Assignment:
    """Any thread may ask. It is read again only when the text has changed."""
    if (known := _known.get(project)) and known.outline.ids is project.outline.ids:
        return known
    with project.store.lock:
        outline = project.outline
        tasks = marks.read(project.store, TASK) if project.is_handout else {}
    starts = offsets(outline.words).astype(np.int64)
    words, blind = np.ones(starts[-1], bool), np.zeros(starts[-1], bool)
    for place, task in tasks.items():
        if (row := outline.row(place.sentence)) is not None and place.word < outline.words[row]:
            position = starts[row] + place.word
            words[position] = blind[position] = task == BLIND
    rows = np.logical_or.reduceat(words, starts[:-1]) if len(words) else np.zeros(0, bool)
    _known[project] = found = Assignment(outline, starts, words, blind, rows)
    return found


def of_handout(project: Project) -> Assignment | None:
    return of(project) if project.is_handout else None
