"""Holding sentences out, so that a model is judged on answers that it lacked.

A layout says which sentences go together, a `Fold` hides their tags, and `judged` trains without
them and ranks their words.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taggers.data.text import NO_TAG, Array, Examples, renumber
from taggers.errors import Progress, TaggerError, part_of
from taggers.model import Model, Prediction

Trainer = Callable[[Examples, Progress], Model | None]
Layout = Callable[[Array, int], list[Array]]
"""Parts sentences into so many groups, each in the order of the text."""
_FEWEST_FOLDS = 4
_ENOUGH_TO_JUDGE = 1000
"""Tagged words."""


def in_runs(sentences: Array, count: int) -> list[Array]:
    """Neighbours stay together, so that a document seldom lies on both sides."""
    return np.array_split(sentences, count)


def in_turn(sentences: Array, count: int) -> list[Array]:
    """Dealt like cards, so that each fold is like the whole."""
    return [sentences[first::count] for first in range(count)]


def at_random(sentences: Array, count: int) -> list[Array]:
    """Shuffled, the same way each time, and then dealt."""
    shuffled = np.random.default_rng(0).permutation(sentences)
    return [np.sort(group) for group in in_turn(shuffled, count)]


@dataclass(frozen=True, eq=False)
class Fold:
    examples: Examples
    sentences: Array
    """Those that are held out."""

    @cached_property
    def positions(self) -> Array:
        """Where each word of `test` stands in `examples`."""
        return self.examples.text.positions(self.sentences)

    @cached_property
    def test(self) -> Examples:
        return self.examples.select(self.sentences)

    @property
    def training(self) -> Examples:
        """The whole text, with the tags of the held-out sentences hidden."""
        labels = self.examples.labels.copy()
        labels[self.positions] = NO_TAG
        return replace(self.examples, labels=labels)


def folds(examples: Examples, count: int, layout: Layout = in_runs) -> list[Fold]:
    """Each tagged sentence is held out by just one of them."""
    sentences = examples.tagged_sentences()
    if not 2 <= count <= len(sentences):
        raise TaggerError(
            f"Cannot make {count} folds from {len(sentences)} tagged sentences: "
            "it takes at least 2 folds, and a sentence for each."
        )
    return [Fold(examples, group) for group in layout(sentences, count)]


def one_fold(examples: Examples, share: float, runs: int) -> Fold:
    """That share of the tagged sentences, in so many runs spread evenly over the text."""
    sentences = examples.tagged_sentences()
    stretch = np.arange(len(sentences)) * runs / len(sentences)  # from 0 up to `runs`
    past_middle = (stretch + 0.5) % 1  # a run begins in the middle of each stretch
    return Fold(examples, sentences[past_middle < share])


def enough_folds(examples: Examples) -> list[Fold]:
    """Only as many as it takes to judge by. None if only one sentence has tags."""
    words = int(examples.tag_counts().sum())
    count = min(max(_FEWEST_FOLDS, words // _ENOUGH_TO_JUDGE), len(examples.tagged_sentences()))
    if count < 2:
        return []
    needed = math.ceil(_ENOUGH_TO_JUDGE * count / words)
    return folds(examples, count, in_turn)[:needed]


def judged(
    examples: Examples, train: Trainer, progress: Progress
) -> Iterator[tuple[Fold, Prediction]]:
    """`enough_folds`, each with its words as ranked by a model that lacked their tags.

    The labels are over `examples.tags`.
    """
    chosen = enough_folds(examples)
    for done, fold in enumerate(chosen):
        step = part_of(progress, done, len(chosen))
        model = train(fold.training, part_of(step, 0, 1.2))
        if not model:
            yield fold, Prediction.empty(len(fold.test.text))
            continue
        ranked = model.predict(fold.test.text, progress=part_of(step, 5, 6))
        yield fold, replace(ranked, labels=renumber(ranked.labels, model.tags, examples.tags))
