"""Scoring a tagger against gold tags. Scores are counts that add; nothing to score is None."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean, pstdev
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from taggers.bigram import Bigram
from taggers.errors import Progress, TaggerError, part_of, silent
from taggers.model import Model
from taggers.parts import coarse_tag
from taggers.registry import model_class, train
from taggers.settings import Settings
from taggers.text import NO_TAG, Array, Examples, renumber

if TYPE_CHECKING:
    import pandas as pd


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def f_measure(precision: float | None, recall: float | None) -> float:
    return 2 * precision * recall / (precision + recall) if precision and recall else 0.0


class Ambiguities(NamedTuple):
    """The Punjabi paper's measures, over the words to which the lexicon gives several tags."""

    correct: int
    incorrect: int
    unhandled: int

    @property
    def precision(self) -> float | None:
        return ratio(self.correct, sum(self))

    @property
    def recall(self) -> float | None:
        return ratio(self.correct, self.correct + self.incorrect)

    @property
    def f1(self) -> float | None:
        return f_measure(self.precision, self.recall) if sum(self) else None


@dataclass
class Scores:
    pairs: Counter[tuple[str, str]] = field(default_factory=Counter)
    """How often each (gold, predicted) pair of tags occurred."""
    events: Counter[str] = field(default_factory=Counter)
    fold_accuracies: list[float] = field(default_factory=list)
    train_seconds: float = 0.0
    places: dict[tuple[str, str], list[int]] = field(default_factory=dict)
    """For each pair, the positions of its words in the text that was scored."""
    ignored: frozenset[str] = frozenset()

    def add(self, other: "Scores") -> None:
        self.pairs += other.pairs
        self.events += other.events
        self.fold_accuracies += other.fold_accuracies
        self.train_seconds += other.train_seconds
        self.ignored |= other.ignored
        for pair, places in other.places.items():
            self.places.setdefault(pair, []).extend(places)

    @property
    def accuracy(self) -> float | None:
        return ratio(sum(n for (a, b), n in self.pairs.items() if a == b), self.pairs.total())

    def per_tag(self) -> dict[str, dict[str, Any]]:
        gold, predicted = Counter[str](), Counter[str]()
        for (a, b), count in self.pairs.items():
            gold[a] += count
            predicted[b] += count
        table = {}
        for tag in sorted((gold | predicted).keys() - self.ignored):
            precision = ratio(self.pairs[tag, tag], predicted[tag])
            recall = ratio(self.pairs[tag, tag], gold[tag])
            f1 = f_measure(precision, recall)
            table[tag] = {"precision": precision, "recall": recall, "f1": f1, "words": gold[tag]}
        return table

    def summary(self) -> dict[str, Any]:
        """Every figure, as values that JSON can hold. Macro F is over the gold tags."""
        events = self.events
        per_tag = self.per_tag()
        words = self.pairs.total()
        coarse = sum(n for (a, b), n in self.pairs.items() if coarse_tag(a) == coarse_tag(b))
        f1 = [row["f1"] for row in per_tag.values() if row["words"]]
        summary: dict[str, Any] = {
            "words": words,
            "accuracy": self.accuracy,
            "known_accuracy": ratio(events["known right"], events["known"]),
            "unknown_accuracy": ratio(events["unknown right"], events["unknown"]),
            "unknown_share": ratio(events["unknown"], words),
            "coarse_accuracy": ratio(coarse, words),
            "macro_f1": fmean(f1) if f1 else None,
            "train_seconds": self.train_seconds,
            "per_tag": per_tag,
        }
        if len(folds := self.fold_accuracies) > 1:
            summary["folds"] = {
                "accuracies": folds,
                "mean": fmean(folds),
                "best": max(folds),
                "spread": pstdev(folds),
            }
        found = Ambiguities(events["settled right"], events["settled wrong"], events["unsettled"])
        if sum(found):
            measures = {"precision": found.precision, "recall": found.recall, "f1": found.f1}
            summary["ambiguous"] = {**found._asdict(), **measures}
        return summary

    def per_tag_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame.from_dict(self.per_tag(), orient="index").rename_axis("tag")

    def confusion_frame(self) -> "pd.DataFrame":
        """Gold tags down, predicted tags across."""
        import pandas as pd

        tags = sorted({tag for pair in self.pairs for tag in pair})
        rows = [[self.pairs[gold, predicted] for predicted in tags] for gold in tags]
        return pd.DataFrame(rows, index=tags, columns=tags).rename_axis("gold")


def _keys(examples: Examples, settings: Settings) -> list[str]:
    return settings.spelling.keys(examples.text.forms)


def _unhandled(model: Model, test: Examples) -> Array:
    if not isinstance(model, Bigram):
        return np.zeros(len(test.text), bool)
    sentences = map(test.text.sentence, range(test.text.sentence_count))
    return np.array([flag for forms in sentences for flag in model.unhandled(forms)], bool)


def evaluate(
    training: Examples,
    test: Examples,
    tagger: str = "auto",
    settings: Settings | None = None,
    ignore: Collection[str] = (),
    progress: Progress = silent,
) -> Scores:
    """Train, then score every word of `test` that has a tag outside `ignore`."""
    settings = settings or Settings()
    model_class(tagger)  # importing Numba is not training time
    began = perf_counter()
    model = train(training, tagger, settings, part_of(progress, 0, 2))
    scores = Scores(train_seconds=perf_counter() - began, ignored=frozenset(ignore))
    predicted = model.predict(test.text, None, part_of(progress, 1, 2)).labels[:, 0]
    counted = np.isin(test.labels, [n for n, tag in enumerate(test.tags) if tag not in ignore])
    right = renumber(predicted, model.tags, test.tags) == test.labels
    for position in np.flatnonzero(counted).tolist():
        pair = test.tags[test.labels[position]], model.tags[predicted[position]]
        scores.pairs[pair] += 1
        scores.places.setdefault(pair, []).append(position)

    keys, test_keys = _keys(training, settings), _keys(test, settings)
    seen = {keys[word] for word in np.unique(training.text.words[training.labels >= 0])}
    known = np.array([key in seen for key in test_keys], bool)[test.text.words]
    listed = settings.lexicon.lookup(test_keys)
    several = [sum(tag in model.tags for tag in tags) > 1 for tags in listed]
    ambiguous = np.array(several, bool)[test.text.words]
    unhandled = _unhandled(model, test)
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


def splits(examples: Examples, folds: int) -> Iterator[tuple[Examples, Array]]:
    """For each fold, the examples with its tags hidden, and its sentences.

    Folds are runs of sentences, so that a document seldom lies on both sides.
    """
    sentences = examples.tagged_sentences()
    if not 2 <= folds <= len(sentences):
        raise TaggerError(
            f"Cannot make {folds} folds from {len(sentences)} tagged sentences: "
            "it takes at least 2 folds, and a sentence for each."
        )
    for held_out in np.array_split(sentences, folds):
        labels = examples.labels.copy()
        labels[examples.text.positions(held_out)] = NO_TAG
        yield Examples(examples.text, examples.tags, labels), held_out


def cross_validate(
    examples: Examples,
    folds: int,
    tagger: str = "auto",
    settings: Settings | None = None,
    ignore: Collection[str] = (),
    progress: Progress = silent,
) -> Scores:
    total = Scores()
    for fold, (training, held_out) in enumerate(splits(examples, folds)):
        test = examples.select(held_out)
        scores = evaluate(training, test, tagger, settings, ignore, part_of(progress, fold, folds))
        positions = examples.text.positions(held_out)
        scores.places = {pair: positions[places].tolist() for pair, places in scores.places.items()}
        total.add(scores)
    return total


def learning_curve(
    training: Examples,
    test: Examples,
    tagger: str = "auto",
    settings: Settings | None = None,
    ignore: Collection[str] = (),
    progress: Progress = silent,
    shares: Sequence[float] = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1),
) -> "pd.DataFrame":
    """Accuracy against the number of tagged words, on growing random samples of sentences."""
    import pandas as pd

    sentences = np.random.default_rng(0).permutation(training.tagged_sentences())
    sizes = sorted({max(1, round(share * len(sentences))) for share in shares})
    rows = []
    for step, size in enumerate(sizes):
        sample = training.select(np.sort(sentences[:size]))
        scores = evaluate(
            sample, test, tagger, settings, ignore, part_of(progress, step, len(sizes))
        )
        rows.append((tagger, int(sample.tag_counts().sum()), scores.accuracy))
    return pd.DataFrame(rows, columns=["tagger", "words", "accuracy"])


def calibration_error(confidences: Array, right: Array, bins: int = 10) -> float:
    """Expected calibration error: |confidence - accuracy| in equal bins, weighted by size."""
    which = np.minimum((confidences * bins).astype(int), bins - 1)
    return float(np.abs(np.bincount(which, confidences - right, bins)).sum() / len(right))
