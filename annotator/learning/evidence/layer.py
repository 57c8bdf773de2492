"""What all the looks at a layer's words, and a model that has not seen them, say together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from annotator.learning.evidence.rankings import HeldOut
from annotator.learning.evidence.rates import ErrorRate, Habits, measure
from annotator.learning.evidence.weighing import Weighing, checked_words
from annotator.project.looks import Author, Rows
from annotator.project.snapshot import LayerSnapshot
from annotator.project.storage.opinions import RULING, Manner
from taggers.data.text import Array

_MOST_CHECKED = 3000
"""Rates are measured on no more words than this, and on fewer if there are many authors."""
_SAMPLED_WORDS = 20_000
_STALE_SHARE = 0.02
"""Once so large a share of the looks is new, the rates are measured again."""
_MOST_NEW_LOOKS = 100
_UNREAD_RUN = 60
"""Visits ask about doubtful words. Whoever accepts so many in a row has hardly read them."""
_HASTY_WEIGHT = 0.1
_HASTY_DOUBT, _HASTY_TO_CHECK = 0.5, 20
"""So large a share of hasty answers may be wrong, until so many of them have been checked."""


def _sample(positions: Array, most: int) -> Array:
    return positions[:: 1 + len(positions) // most]


def _unread(rows: Rows) -> Array:
    """The positions of the words that were accepted in a long run without one correction."""
    shown = np.flatnonzero((rows.manner == Manner.ACCEPTED) | (rows.manner == Manner.CORRECTED))
    shown = shown[np.lexsort((rows.time[shown], rows.author[shown]))]
    is_accepted = rows.manner[shown] == Manner.ACCEPTED
    run = np.cumsum(~is_accepted | (np.diff(rows.author[shown], prepend=-1) != 0))
    return np.unique(rows.position[shown[is_accepted & (np.bincount(run)[run] > _UNREAD_RUN)]])


@dataclass(frozen=True, eq=False)
class LayerEvidence:
    layer: LayerSnapshot
    held_out: HeldOut
    habits: Habits
    checked: Array
    """The positions of the words that had two independent looks."""
    unread: Array
    """Those whose acceptances count as hasty, though nobody timed them."""
    wrong: Array
    """For each word, the chance that its value is wrong. 0 unless it is decided."""
    new_looks: int = 0
    """How many looks came after the rates were measured."""

    @classmethod
    def of(cls, layer: LayerSnapshot, held_out: HeldOut) -> "LayerEvidence":
        rows, authors = layer.looks.rows, layer.looks.authors
        checked, unread = checked_words(rows, [each.is_person for each in authors]), _unread(rows)
        sample = _sample(checked, max(_MOST_CHECKED // max(len(authors) // 3, 1), 500))
        habits = measure(authors, _weighing(layer, held_out, unread, layer.looks.indexes(sample)))
        weighing = _weighing(layer, held_out, unread, slice(None))
        wrong = np.zeros(len(layer.text), np.float32)
        wrong[weighing.positions] = weighing.words_wrong(habits.mean)
        return cls(layer, held_out, habits, checked, unread, wrong)

    def advanced(self, layer: LayerSnapshot, held_out: HeldOut) -> "LayerEvidence":
        """For a later snapshot. After a few answers, only their sentences are weighed again."""
        old, looks = self.layer.looks, layer.looks
        if held_out.judged is not self.held_out.judged or layer.words is not self.layer.words:
            return self.of(layer, held_out)
        if layer is self.layer:
            return self
        new_looks = self.new_looks + abs(len(looks) - len(old))
        is_later = looks.revision >= old.revision and looks.authors == old.authors
        if not is_later or new_looks > min(_STALE_SHARE * len(looks), _MOST_NEW_LOOKS):
            return self.of(layer, held_out)
        changed = np.flatnonzero(looks.rows.revision > old.revision)
        weighing = _weighing(layer, held_out, self.unread, changed)
        wrong = self.wrong * ~layer.is_open()
        wrong[weighing.positions] = weighing.words_wrong(self.habits.mean)
        again = checked_words(weighing.rows, [each.is_person for each in looks.authors])
        checked = np.union1d(self.checked, again) if len(again) else self.checked
        return LayerEvidence(layer, held_out, self.habits, checked, self.unread, wrong, new_looks)

    def odds_of_rivals(self) -> Array:
        """`Weighing.odds_of_rivals` for every word of the text. A word with no looks has -inf."""
        weighing = _weighing(self.layer, self.held_out, self.unread, slice(None))
        odds = np.full(len(self.wrong), -np.inf)
        odds[weighing.positions] = weighing.odds_of_rivals(self.habits.mean)
        return odds

    def looks_at(self, positions: Array) -> Rows:
        return _as_read(
            self.layer.looks.rows.pick(self.layer.looks.indexes(positions)), self.unread
        )

    @cached_property
    def _hasty(self) -> Rows:
        rows = _as_read(self.layer.looks.rows, self.unread)
        return rows.pick(np.flatnonzero(rows.manner == Manner.HASTY))

    @cached_property
    def weights(self) -> Array:
        """For each word, how much it should count in training."""
        weights = 1 - self.wrong
        # A hasty acceptance only hands the model its own guess back.
        weights[np.setdiff1d(self._hasty.position, self.checked)] *= _HASTY_WEIGHT
        return np.asarray(weights)

    @cached_property
    def _counts(self) -> Array:
        """For each author, their looks."""
        looks = self.layer.looks
        return np.bincount(looks.rows.author, minlength=len(looks.authors))

    @cached_property
    def _sampled(self) -> Weighing:
        """Some words of each author, so that a small one is not lost among a million words."""
        looks, count = self.layer.looks, len(self.layer.looks.authors)
        steps = 1 + self._counts * count // _SAMPLED_WORDS
        positions = looks.rows.position[looks.rows.position % steps[looks.rows.author] == 0]
        return _weighing(
            self.layer, self.held_out, self.unread, looks.indexes(np.unique(positions))
        )

    @cached_property
    def rates(self) -> dict[str, ErrorRate]:
        """By name. A person's goes before that of a file with the same name."""
        looks, sampled = self.layer.looks, self._sampled
        count = len(looks.authors)

        def by_author(rows: Rows, weights: Array | float = 1.0) -> Array:
            return np.bincount(rows.author, (rows.ruling != RULING) * weights, count)

        answers, checked = by_author(looks.rows), by_author(self.looks_at(self.checked))
        judged = by_author(sampled.rows).clip(1)
        chances = [sampled.looks_wrong(each) for each in self.habits]
        rate, low, high = (by_author(sampled.rows, each) / judged for each in chances)
        # Even if the habits were known, it would be open which answers they had spoiled.
        spread = 2 * np.sqrt(by_author(sampled.rows, chances[0] * (1 - chances[0]))) / judged
        low, high = rate - np.hypot(rate - low, spread), rate + np.hypot(high - rate, spread)
        figures = np.column_stack((rate, low, high)).clip(0, 1).tolist()
        found = [
            ErrorRate(*looks.authors[at], int(answers[at]), int(checked[at]), *figures[at])
            for at in np.flatnonzero(answers).tolist()
        ]
        return {each.name: each for each in sorted(found, key=lambda each: each.is_person)}

    @cached_property
    def unchecked_haste(self) -> Array:
        """For each author, their hasty answers. It falls to 0 as the first few are checked."""
        hasty, count = self._hasty, len(self.layer.looks.authors)
        checked = np.bincount(hasty.author, np.isin(hasty.position, self.checked), count)
        unchecked = np.bincount(hasty.author, minlength=count) - checked
        return np.asarray(unchecked * (1 - checked / _HASTY_TO_CHECK).clip(0))

    @cached_property
    def unknown_errors(self) -> dict[Author, float]:
        """By author, how many more words may be wrong than is expected, for all that is known."""
        looks, sampled = self.layer.looks, self._sampled
        more = sampled.words_wrong(self.habits.high) - sampled.words_wrong(self.habits.mean)
        authors, count = sampled.rows.author, len(looks.authors)
        of_looks = (more / np.bincount(sampled.word))[sampled.word]
        share_sampled = np.bincount(authors, minlength=count) / self._counts.clip(1)
        errors = np.bincount(authors, of_looks, count) / share_sampled.clip(1e-9)
        errors += _HASTY_DOUBT * self.unchecked_haste
        return {author: float(errors[at]) for at, author in enumerate(looks.authors)}

    def answers_of(self, author: Author) -> int:
        return int(self._counts[self.layer.looks.authors.index(author)])

    def errors(self, name: str) -> list[tuple[int, str, str]]:
        """The position, given value and standing value of each answer that was overruled."""
        layer, rows = self.layer, self.layer.looks.rows
        own = [at for at, author in enumerate(layer.looks.authors) if author.name == name]
        stands = layer.examples.labels[rows.position]
        is_error = np.isin(rows.author, own) & (rows.ruling != RULING) & (stands >= 0)
        return [
            (int(rows.position[at]), layer.values[rows.label[at]], layer.values[stands[at]])
            for at in np.flatnonzero(is_error & (stands != rows.label)).tolist()
        ]


def _as_read(rows: Rows, unread: Array) -> Rows:
    if not len(unread):
        return rows
    is_unread = (rows.manner == Manner.ACCEPTED) & np.isin(rows.position, unread)
    return rows._replace(manner=np.where(is_unread, np.uint8(Manner.HASTY), rows.manner))


def _weighing(
    layer: LayerSnapshot, held_out: HeldOut, unread: Array, which: Array | slice
) -> Weighing:
    return Weighing(layer, _as_read(layer.looks.rows.pick(which), unread), held_out)
