"""Training a tagger and scoring it: on a test set, by cross-validation, or as its data grows."""

from collections.abc import Collection, Sequence
from time import perf_counter
from typing import TYPE_CHECKING

import numpy as np

from taggers.api import train
from taggers.combine import holdout
from taggers.data.settings import Settings
from taggers.data.text import Array, Examples, renumber
from taggers.errors import Progress, part_of, silent
from taggers.evaluation.scores import Scores
from taggers.model import Model
from taggers.registry import DEFAULT_TAGGER, model_class

if TYPE_CHECKING:
    import pandas as pd


def _keys(examples: Examples, settings: Settings) -> list[str]:
    return settings.spelling.keys(examples.text.forms)


def evaluate(
    training: Examples,
    test: Examples,
    tagger: str = DEFAULT_TAGGER,
    settings: Settings | None = None,
    ignore: Collection[str] = (),
    progress: Progress = silent,
) -> Scores:
    """Train, then score every word of `test` that has a tag outside `ignore`."""
    settings = settings or Settings()
    model_class(tagger)  # importing Numba is not training time
    began = perf_counter()
    model = train(training, tagger, settings, part_of(progress, 0, 2))
    seconds = perf_counter() - began
    predicted = model.predict(test.text, None, part_of(progress, 1, 2)).labels[:, 0]
    scores = scored(model, training, test, model.tags, predicted, ignore)
    scores.train_seconds = seconds
    return scores


def scored(
    model: Model,
    training: Examples,
    test: Examples,
    tags: Sequence[str],
    predicted: Array,
    ignore: Collection[str],
) -> Scores:
    """`predicted` are the model's labels for `test`, over `tags`."""
    scores, settings = Scores(ignored=frozenset(ignore)), model.settings
    counted = np.isin(test.labels, [n for n, tag in enumerate(test.tags) if tag not in ignore])
    right = renumber(predicted, tags, test.tags) == test.labels
    for position in np.flatnonzero(counted).tolist():
        pair = test.tags[test.labels[position]], tags[predicted[position]]
        scores.pairs[pair] += 1
        scores.places.setdefault(pair, []).append(position)

    keys, test_keys = _keys(training, settings), _keys(test, settings)
    seen = {keys[word] for word in np.unique(training.text.words[training.labels >= 0])}
    known = np.array([key in seen for key in test_keys], bool)[test.text.words]
    listed = settings.lexicon.lookup(test_keys)
    several = [sum(tag in model.tags for tag in tags) > 1 for tags in listed]
    ambiguous = np.array(several, bool)[test.text.words]
    unhandled = model.unhandled(test.text)
    for event, happened in {
        "known": known,
        "known right": known & right,
        "unknown": ~known,
        "unknown right": ~known & right,
        "settled right": ambiguous & ~unhandled & right,
        "settled wrong": ambiguous & ~unhandled & ~right,
        "unsettled": ambiguous & unhandled,
    }.items():
        scores.events[event] = int((happened & counted).sum())
    if scores.accuracy is not None:
        scores.fold_accuracies.append(scores.accuracy)
    return scores


def cross_validate(
    examples: Examples,
    folds: int,
    tagger: str = DEFAULT_TAGGER,
    settings: Settings | None = None,
    ignore: Collection[str] = (),
    progress: Progress = silent,
) -> Scores:
    """Folds are runs of sentences, so that a document seldom lies on both sides."""
    total = Scores()
    for done, fold in enumerate(holdout.folds(examples, folds)):
        step = part_of(progress, done, folds)
        scores = evaluate(fold.training, fold.test, tagger, settings, ignore, step)
        scores.places = {pair: fold.positions[at].tolist() for pair, at in scores.places.items()}
        total.add(scores)
    return total


def learning_curve(
    training: Examples,
    test: Examples,
    tagger: str = DEFAULT_TAGGER,
    settings: Settings | None = None,
    ignore: Collection[str] = (),
    progress: Progress = silent,
    shares: Sequence[float] = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1),
) -> "pd.DataFrame":
    """Accuracy against the number of tagged words, on growing random samples of sentences.

    Each sample has all of the untagged sentences.
    """
    import pandas as pd

    sentences = np.random.default_rng(0).permutation(training.tagged_sentences())
    untagged = np.setdiff1d(np.arange(training.text.sentence_count), sentences)
    sizes = sorted({max(1, round(share * len(sentences))) for share in shares})
    rows = []
    for step, size in enumerate(sizes):
        sample = training.select(np.union1d(sentences[:size], untagged))
        scores = evaluate(
            sample, test, tagger, settings, ignore, part_of(progress, step, len(sizes))
        )
        rows.append((tagger, int(sample.tag_counts().sum()), scores.accuracy))
    return pd.DataFrame(rows, columns=["tagger", "words", "accuracy"])
