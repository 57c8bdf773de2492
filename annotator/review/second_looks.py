"""Which answered words are worth asking again, of whom, and which are to be settled."""

import numpy as np

from annotator.corpus.sentence import DECIDED, Source
from annotator.learning.evidence.weighing import CONVICTION, SLIP
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project.looks import Author
from annotator.project.storage.opinions import Manner
from taggers.data.text import Array

LEAST_CHANCE = 0.01
"""An answer that is less likely to be wrong is left alone."""
_FEWEST_LOOKS = 200
"""A model that has learned from fewer cannot tell which of them to doubt."""
_LATER_ANSWERS, _LATER_SECONDS = 150, 3600
"""After either, a person is taken to have forgotten their answer."""
_FOUND = np.array([1, 1 - CONVICTION, 0.3, 0.05])
"""The share of errors that a person finds, by how often they have looked at the word already."""
_LEFT_TO_OTHERS = 0.25
"""What a look at one's own answer is still worth while a colleague could take it instead."""
_LATELY = 1000
"""A colleague is at work if they gave one of so many latest answers."""
_REPEATED_ONE_IN = 12
_REPEATS = {True: (0.01, 20), False: (0.04, 40)}
"""For a person and for an import: the share of their values to repeat at random, and the most."""


def _latest(times: Array, count: int) -> int:
    """The time of the last but so many."""
    return int(np.partition(times, -count)[-count]) if len(times) >= count else 0


class SecondLooks:
    """For one annotator. Who answered a word, and when, is taken from the first layer."""

    def __init__(self, predictions: CorpusPredictions, annotator: str) -> None:
        self._predictions, self._snapshot = predictions, predictions.snapshot
        self._evidence = predictions.evidence[self._snapshot.asked[0]]
        self._looks = looks = self._evidence.layer.looks
        is_person = np.array([each.is_person for each in looks.authors], bool)
        answers = np.flatnonzero(is_person[looks.rows.author])
        people, times = looks.rows.author[answers], looks.rows.time[answers]
        self._is_early, self._me = len(looks) < _FEWEST_LOOKS, -1
        if Author(annotator, True) in looks.authors:
            self._me = looks.authors.index(Author(annotator, True))
        elif not annotator and len(answers):
            self._me = int(people[times.argmax()])
        long_ago = int(times.max(initial=0)) - _LATER_SECONDS
        self._remembered_from = max(_latest(times[people == self._me], _LATER_ANSWERS), long_ago)
        self._has_colleague = bool((people[times >= _latest(times, _LATELY)] != self._me).any())

    @property
    def slips(self) -> float:
        """This annotator's rate of slips, or 0 if they have yet to answer."""
        return float(self._evidence.habits.mean[self._me, SLIP]) if self._me >= 0 else 0.0

    def candidates(self, most: int) -> Array:
        """The positions of words in conflict, and of those likeliest to be wrong."""
        wrong = self._predictions.wrong
        suspect = np.flatnonzero(wrong >= LEAST_CHANCE)[: 0 if self._is_early else None]
        if len(suspect) > most:
            suspect = suspect[np.argpartition(-wrong[suspect], most)[:most]]
        return np.append(self._snapshot.conflicts[:most], suspect)

    def _counted(self, positions: Array) -> tuple[Array, Array, Array]:
        """For these rising positions: all looks, the annotator's own, and their recent ones."""
        rows = self._evidence.looks_at(positions)
        word = np.searchsorted(positions, rows.position)
        is_own = (rows.author == self._me) & (rows.manner != Manner.HASTY)  # those were not read
        is_recent = is_own & (rows.time >= self._remembered_from)
        looks, own, recent = (
            np.bincount(word[each], minlength=len(positions))
            for each in (slice(None), is_own, is_recent)
        )
        return looks, own, recent

    def worth(self, positions: Array, patient: bool = True) -> Array:
        """The errors that a second look would find. If `patient`, recent answers must wait."""
        looks, own, recent = self._counted(positions)
        wrong = self._predictions.wrong[positions] * (self._snapshot.sources[positions] >= DECIDED)
        worth = wrong * _FOUND[own.clip(max=len(_FOUND) - 1)]
        if patient:
            worth[(recent > 0) | (worth < LEAST_CHANCE) | self._is_early] = 0
        if self._has_colleague:
            worth[own == looks] *= _LEFT_TO_OTHERS
        return np.asarray(worth)

    def to_settle(self, positions: Array) -> Array:
        """Whether each of these words is in conflict, and has no layer that is still open."""
        is_disputed = self._snapshot.sources[positions] == Source.CONFLICT
        for layer in self._snapshot.asked if is_disputed.any() else ():
            # A simulation sets words aside as conflicts, which have no values to choose from.
            own = self._snapshot[layer]
            lacks = ~np.isin(positions, own.looks.rows.position[own.looks.indexes(positions)])
            is_disputed &= ~(lacks & (own.sources[positions] == Source.CONFLICT))
        return np.asarray(is_disputed)

    def _drawn(self, positions: Array) -> Array:
        """Whether each word is among those to repeat. The draw is the same at every call."""
        words = self._snapshot.words
        rows = words.text.sentence_of(positions)
        places = words.ids[rows].astype(np.int64) * 7919 + positions - words.text.starts[rows]
        return np.asarray(places * 2654435761 % 2**32 * _REPEATED_ONE_IN < 2**32)

    def repeats(self, positions: Array) -> tuple[Array, Array]:
        """For each word that may be repeated at random its author, or else -1; and how many of
        each author's are still due. They show errors that a model has learned to agree with.
        """
        rows, authors = self._looks.rows, self._looks.authors
        checked = self._evidence.checked
        firsts = np.searchsorted(rows.position, checked[self._drawn(checked)].astype(np.int32))
        done = np.bincount(rows.author[firsts[firsts < len(self._looks)]], minlength=len(authors))
        share, most = np.array([_REPEATS[each.is_person] for each in authors]).reshape(-1, 2).T
        wanted = np.minimum(share * np.bincount(rows.author, minlength=len(authors)), most)
        looks, _, recent = self._counted(positions)
        is_decided = self._snapshot.sources[positions] >= DECIDED
        fit = np.flatnonzero(is_decided & (looks == 1) & (recent == 0) & self._drawn(positions))
        whose = np.full(len(positions), -1)
        whose[fit] = rows.author[self._looks.indexes(positions[fit])]
        return whose, (wanted.astype(np.int64) - done) * (not self._is_early)
