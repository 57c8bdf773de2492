"""Another tagger's output as evidence, which is believed as far as the answers bear it out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from taggers.combine.mixing import Prior, fitted_weights, mixed
from taggers.data.clues import output_of
from taggers.data.layer import Kind, Layer
from taggers.data.parts import BUNDLE_MARK, value_of
from taggers.data.text import NO_TAG, Array, Examples, Text, label_array, renumber
from taggers.experts.expert import spread_shares
from taggers.model import Prediction

_PRIORS = (
    Prior(0.8, 10),  # the ranking without the output
    Prior(0.9, 5),  # the word's output, which says more if that value is rare
    Prior(0.3, 10, lowest=-np.inf),  # more again if its form is common, and so known to the tagger
    Prior(0.0, 2, lowest=-np.inf),  # less if its form has an answer
    Prior(0.4, 10),  # the output for the form elsewhere, which shows where that is inconsistent
)
_COMMON = 20
"""A form that occurs more often is no better known."""
_SMOOTHING = 0.2
_UNSEEN_WORDS = 50
"""Added to the output's length, so that no value of a very short one passes for common."""
_DOUBTED_ANSWERS = 3
"""A confusion of two tags is believed once it has happened about so often."""
_MOST_VALUES = 1500
_CEILING = 0.995
_LEAST_LEFT = 1e-3
"""Small, so that an output cannot unsettle a word that many answers have made sure."""
_CELLS_AT_ONCE = 1_000_000


class Trial(NamedTuple):
    """Answered words that have an output, as scored without their answers."""

    scores: Array
    """[score, word, tag]"""
    outputs: Array
    answers: Array


@dataclass(frozen=True, eq=False)
class Output:
    """It ranks the words that have an output anew, once the other experts have been heard.

    The rest thus keep their ranking, and need no weights of their own.
    """

    layer: Layer
    values: Sequence[str]
    shares: Array
    """[value]: of all the output."""
    forms: Mapping[str, int]
    pairs: Array
    """Rising: form · len(values) + value, for each pair that occurs."""
    counts: Array
    """[pair], and last a 0."""
    is_answered: Array
    """[form]"""
    weights: Array
    confusions: Array | None = None
    """[value, tag]: the log of how much more often the answer was that tag than was expected."""

    @classmethod
    def of(cls, layer: Layer, examples: Examples) -> Self | None:
        """With the usual weights. None if the text has no output in this layer."""
        text = examples.text
        clue = text.clues.get(output_of(layer))
        if not clue or not (clue.labels >= 0).any():
            return None
        totals = np.bincount(clue.labels[clue.labels >= 0])
        commonest = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)][:_MOST_VALUES]
        values = [clue.values[label] for label in commonest.tolist()]
        labels = renumber(clue.labels, clue.values, values)
        pairs = (text.words.astype(np.int64) * len(values) + labels)[labels >= 0]
        pairs, counts = np.unique(pairs, return_counts=True)
        return cls(
            layer,
            values,
            totals[commonest] / (totals.sum() + _UNSEEN_WORDS),
            {form: number for number, form in enumerate(text.forms)},
            pairs,
            np.append(counts, 0),
            np.zeros(0, bool),
            np.array([prior.usual for prior in _PRIORS]),
        ).taught(examples)

    @property
    def tags(self) -> list[str]:
        """Those that stand for its values. Features come with no part of speech."""
        mark = BUNDLE_MARK if self.layer.kind == Kind.FEATURES else ""
        return [mark + value for value in self.values]

    def taught(self, examples: Examples) -> Self:
        """As it would be if these were all the answers. It keeps its weights."""
        answered = np.flatnonzero(np.bincount(examples.text.words[examples.labels >= 0]))
        is_answered = np.zeros(len(self.forms) + 1, bool)  # the last is for unknown forms
        is_answered[self._numbers(examples.text, answered)] = True
        is_answered[-1] = False
        return replace(self, is_answered=is_answered)

    def _numbers(self, text: Text, forms: Array) -> Array:
        return np.array([self.forms.get(text.forms[each], -1) for each in forms.tolist()], np.int64)

    @cached_property
    def _frequencies(self) -> Array:
        return np.bincount(self.pairs // len(self.values), self.counts[:-1], len(self.forms) + 1)

    def of_words(self, text: Text) -> Array:
        """Each word's label among `values`, or `NO_TAG`."""
        clue = text.clues.get(output_of(self.layer))
        if not clue:
            return np.full(len(text), NO_TAG, np.int32)
        return renumber(clue.labels, clue.values, self.values)

    def _scores(
        self, text: Text, positions: Array, outputs: Array, ranked: Prediction, tags: Sequence[str]
    ) -> Array:
        """[score, word, tag], as in `_PRIORS`. `outputs` and `ranked` are for the positions."""
        of_tags = label_array(list(map(value_of, tags)), self.values)
        used, which = np.unique(text.words[positions], return_inverse=True)
        forms = self._numbers(text, used)
        by_others = spread_shares(ranked, len(tags), _LEAST_LEFT)
        by_others[ranked.probabilities[:, 0] == 0] = np.append(self.shares, 1e-4)[of_tags]
        wanted = np.where(of_tags >= 0, forms[:, None] * len(self.values) + of_tags, -1)
        places = np.searchsorted(self.pairs, wanted).clip(max=len(self.pairs) - 1)
        counts = self.counts[np.where(self.pairs[places] == wanted, places, -1)]  # [form, tag]
        is_output, forms = outputs[:, None] == of_tags, forms[which]
        factors = (
            -np.log(self.shares[outputs]),
            np.log(self._frequencies[forms].clip(1, _COMMON)),
            self.is_answered[forms],
        )
        rows = [is_output * factor[:, None].astype(np.float32) for factor in factors]
        elsewhere = np.log(counts + _SMOOTHING, dtype=np.float32)[which]
        return np.stack([np.log(by_others), *rows, elsewhere])

    def trial(self, test: Examples, ranked: Prediction) -> Trial:
        """`ranked` is by a model that lacked these answers, as this must too."""
        outputs = self.of_words(test.text)
        at = np.flatnonzero((outputs >= 0) & (test.labels >= 0))
        scores = self._scores(test.text, at, outputs[at], ranked.at(at), test.tags)
        return Trial(scores, outputs[at], test.labels[at])

    def fitted(self, trials: Sequence[Trial]) -> Self:
        """Visits ask where the output is doubtful, so the share of it that the answers confirm
        would mislead. The weights only say what to expect given the scores, which does not.
        """
        scores = np.concatenate([trial.scores for trial in trials], axis=1)
        outputs = np.concatenate([trial.outputs for trial in trials])
        answers = np.concatenate([trial.answers for trial in trials])
        weights = fitted_weights(scores, answers, _PRIORS)
        shape = 2, len(self.values), scores.shape[2]
        found, expected = np.full(shape, _DOUBTED_ANSWERS, np.float32)
        np.add.at(found, (outputs, answers), 1)
        np.add.at(expected, outputs, mixed(scores, weights))
        return replace(self, weights=weights, confusions=np.log(found / expected))

    def weigh(self, text: Text, is_free: Array, ranked: Prediction, tags: Sequence[str]) -> None:
        """Rank those of the free words anew that have an output."""
        outputs = self.of_words(text)
        waiting = np.flatnonzero(is_free & (outputs >= 0))
        for positions in np.array_split(waiting, 1 + len(waiting) * len(tags) // _CELLS_AT_ONCE):
            scores = self._scores(text, positions, outputs[positions], ranked.at(positions), tags)
            weights = self.weights
            if self.confusions is not None:
                scores = np.concatenate((scores, self.confusions[None, outputs[positions]]))
                weights = np.append(weights, 1)
            ranked.put_shares(positions, mixed(scores, weights) * np.float32(_CEILING))
