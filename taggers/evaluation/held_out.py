"""Ranking answered words by models that were not shown their answers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from taggers.building import retrained
from taggers.data.layer import Layer
from taggers.data.text import Array
from taggers.errors import Progress, part_of, silent
from taggers.layers.analyser import Analyser
from taggers.layers.examples import LayeredExamples
from taggers.model import Prediction

_FOLDS = 4
MOST_TO_LEARN = 30_000
"""Words. A fold's model learns from a sample of a larger corpus, so that its cost is bounded."""


class Ranked(NamedTuple):
    """Some words' rankings in one layer."""

    layer: Layer
    positions: Array
    values: Sequence[str]
    ranked: Prediction
    """A row for each of the positions. Its labels index `values`."""


def cross_validated(
    model: Analyser,
    examples: LayeredExamples,
    positions: Array,
    progress: Progress = silent,
    most_to_learn: float = MOST_TO_LEARN,
) -> Iterator[Ranked]:
    """Rank the words at these rising positions in every layer, some of them at a time.

    Each is ranked by a model like this one that lacked its answers. That model is given the word's
    earlier layers, and most of the answers to its neighbours and to other words of its form.
    """
    text, left_out = examples.text, _left_out(examples, most_to_learn)
    by_form = positions[np.argsort(text.words[positions], kind="stable")]
    for fold in range(min(_FOLDS, len(positions))):
        hidden, step = np.sort(by_form[fold::_FOLDS]), part_of(progress, fold, _FOLDS)
        training = examples.without(np.concatenate((hidden, left_out)))
        unaware = _retrained(model, training, part_of(step, 0, 2))
        yield from _ranked(unaware, examples, hidden, part_of(step, 1, 2))
        del unaware  # or it would take memory beside the next


def _retrained(model: Analyser, examples: LayeredExamples, progress: Progress) -> Analyser:
    taggers = dict(model.taggers)
    for done, (layer, tagger) in enumerate(model.taggers.items()):
        step = part_of(progress, done, len(taggers))
        taggers[layer] = tagger and retrained(tagger, examples.for_tagger(layer), step)
    return model.with_taggers(taggers, examples)


def _left_out(examples: LayeredExamples, most_to_learn: float) -> Array:
    """The positions that no fold learns from: none, unless there are too many."""
    text = examples.text
    is_decided = np.any([each.labels >= 0 for each in examples.layers.values()], axis=0)
    share = most_to_learn / max(int(is_decided.sum()), 1)
    is_left_out = np.random.default_rng(0).random(text.sentence_count) > share
    return text.positions(np.flatnonzero(is_left_out))


def _ranked(
    model: Analyser, examples: LayeredExamples, hidden: Array, progress: Progress
) -> Iterator[Ranked]:
    text = examples.text
    sentences, which = np.unique(text.sentence_of(hidden), return_inverse=True)
    part = examples.select(sentences)
    within = hidden - text.starts[sentences][which] + part.text.starts[which]
    for layer, values, ranked in model.rank_hidden(part, within, progress):
        yield Ranked(layer, hidden, values, ranked)
