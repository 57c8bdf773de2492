"""Trusted tags that are probably wrong, likeliest first, each with its evidence."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from annotator.corpus.layers import UPOS, Layer
from annotator.wording import tr
from taggers import train
from taggers.combine import holdout
from taggers.data.settings import Settings
from taggers.data.text import NO_TAG, Array, Examples, numbered, renumber
from taggers.errors import Progress, part_of, silent
from taggers.model import Prediction
from taggers.registry import DEFAULT_TAGGER

_FOLDS, _FOLDS_OF_MANY_TAGS = 5, 3
_MANY_TAGS = 100
"""Training slows with the number of tags, and three folds take half as long as five."""
_SMOOTHING = 0.1
_FEWEST_WORDS = 50
"""With fewer tagged words, a model's disagreement means nothing."""
_LEAST_SCORE = 1.0
_LEAST_SCORE_ALONE = 2.0
"""Below this, a tag that only the model contradicts is about as often wrong as any other."""
_LEAST_SHARE = 0.4
"""A model that is less sure of another tag is only guessing."""
MOST = 5000
SHOWN = 3


@dataclass(frozen=True)
class Suspect:
    position: int
    layer: Layer
    value: str
    suggestion: str
    reason: str
    score: float
    """Roughly the log of the odds against the value."""
    evidence: tuple[int, ...]
    """The positions of the same word tagged as suggested, those in the same context first."""


def group_numbers(columns: Sequence[Array]) -> Array:
    """A number for each word, the same for words that agree in every column of labels."""
    numbers: Array = np.zeros(len(columns[0]), np.int64)
    for labels in columns:
        combined = numbers * (int(labels.max(initial=0)) + 2) + labels + 1
        numbers = np.unique(combined, return_inverse=True)[1]
    return numbers


def _class_shares(training: Examples, classes: Array) -> Array:
    """Tags × parts of speech: P(part of speech | tag). The last column, for undecided, is 1."""
    both = (training.labels >= 0) & (classes >= 0)
    counts = np.zeros((len(training.tags), classes.max() + 1))
    np.add.at(counts, (training.labels[both], classes[both]), 1)
    usual = (counts.sum(axis=0) + 1) / (counts.sum() + counts.shape[1])
    shares = (counts + _SMOOTHING * usual) / (counts.sum(axis=1, keepdims=True) + _SMOOTHING)
    return np.column_stack((shares, np.ones(len(shares))))


def _reweighed(ranked: Prediction, weights: Array) -> Prediction:
    """Each word's candidates share its total probability anew, and are ranked again."""
    weighed = ranked.probabilities * weights
    weighed *= (ranked.probabilities.sum(axis=1) / (weighed.sum(axis=1) + 1e-30))[:, None]
    order = np.argsort(-weighed, axis=1, kind="stable")
    return Prediction(*(np.take_along_axis(each, order, 1) for each in (ranked.labels, weighed)))


def _second_opinions(
    examples: Examples, settings: Settings, classes: Array | None, progress: Progress
) -> tuple[Array, Array, Array]:
    """From models that did not train on the sentence: the best label, its share, the tag's share.

    Each word is judged with its neighbours' tags fixed, which takes two passes: odd and even.
    """
    text, labels = examples.text, examples.labels
    best, shares = labels.copy(), np.ones((2, len(text)), np.float32)
    sentences = examples.tagged_sentences()
    if len(sentences) < 2 or np.count_nonzero(labels >= 0) < _FEWEST_WORDS:
        return best, shares[0], shares[1]
    rich = classes is not None and len(examples.used_tags()) > _MANY_TAGS
    count = min(_FOLDS_OF_MANY_TAGS if rich else _FOLDS, len(sentences))
    folds = holdout.folds(examples, count, holdout.at_random)
    settings = replace(settings, judging=True)
    for done, fold in enumerate(folds):
        training = fold.training
        others = training.select(training.tagged_sentences())
        model = train(others, DEFAULT_TAGGER, settings, part_of(progress, done, len(folds)))
        positions, part = fold.positions, fold.test.text
        given = renumber(labels[positions], examples.tags, model.tags)
        for parity in (0, 1):
            judged = np.arange(len(positions)) % 2 == parity
            ranked = model.predict(part, np.where(judged, NO_TAG, given).astype(np.int32))
            if classes is not None:
                class_shares = _class_shares(training.over(model.tags), classes)
                ranked = _reweighed(ranked, class_shares[ranked.labels, classes[positions, None]])
            at = positions[judged]
            mine = ranked.labels[judged] == given[judged, None]
            best[at] = renumber(ranked.labels[judged, 0], model.tags, examples.tags)
            shares[0, at] = ranked.probabilities[judged, 0]
            shares[1, at] = (ranked.probabilities[judged] * mine).sum(axis=1)
    return np.where(best < 0, labels, best), shares[0], shares[1]


def _contexts(examples: Examples, keys: Array) -> Array:
    """A number for each word that is the same for the same word between the same neighbours."""
    starts = examples.text.starts
    before, after = np.roll(keys, 1) + 1, np.roll(keys, -1) + 1
    before[starts[:-1]], after[starts[1:] - 1] = 0, 0
    return group_numbers([before, after, keys])


def _entries(examples: Examples, settings: Settings, keys: Sequence[str]) -> list[tuple[str, ...]]:
    """The lexicon's tags for each key. An analyser with a tagset of its own contradicts nothing."""
    alike = settings.lexicon_shares_tags(examples)
    return settings.lexicon.lookup(keys) if alike else [()] * len(keys)


class _Evidence:
    """What speaks against each word's tag, as arrays with a cell for each word."""

    def __init__(
        self, examples: Examples, settings: Settings, classes: Array | None, progress: Progress
    ) -> None:
        self.labels, self.tags = labels, tags = examples.labels, examples.tags
        self.best, self.best_share, self.own_share = _second_opinions(
            examples, settings, classes, progress
        )
        names, key_of_form = numbered(settings.spelling.keys(examples.text.forms))
        self.keys = keys = key_of_form[examples.text.words].astype(np.int64)
        self._by_key = np.argsort(keys, kind="stable")
        self._bounds = np.searchsorted(keys[self._by_key], np.arange(len(names) + 1))

        size, self.contexts = len(tags) + 1, _contexts(examples, keys)
        if classes is not None:  # the same word as another part of speech is no twin
            self.contexts = group_numbers([self.contexts, classes])
        same = group_numbers([self.contexts, labels])
        self.allies = np.bincount(same)[same]
        self.rivals = np.bincount(self.contexts, labels >= 0)[self.contexts] - self.allies
        self.outvoted = self.rivals >= self.allies

        self.entries = entries = _entries(examples, settings, names)
        pairs, which = np.unique(keys * size + labels + 1, return_inverse=True)
        split = zip(*np.divmod(pairs, size), strict=True)
        denied = [
            bool(entries[key]) and tags[label - 1] not in entries[key] for key, label in split
        ]
        self.denied = np.array(denied)[which]
        allowed = settings.tagset or tags
        self.stray = np.array([tag not in allowed for tag in tags])[labels]

    def scores(self) -> Array:
        scores: Array = np.log(self.best_share + 1e-4) - np.log(self.own_share + 1e-4)
        scores += self.outvoted * (1 + np.log(self.rivals.clip(1)) / 2) - np.log(self.allies) / 2
        scores += 2.5 * self.denied + 20 * self.stray
        contradicted = (self.best != self.labels) & (self.best_share >= _LEAST_SHARE)
        contradicted &= scores >= _LEAST_SCORE_ALONE
        accused = contradicted | self.outvoted | self.denied | self.stray
        return np.where(accused & (self.labels >= 0), scores, 0)

    def suspect(self, position: int, layer: Layer, score: float) -> Suspect:
        labels, tags, key = self.labels, self.tags, self.keys[position]
        tag = tags[labels[position]]
        others = self._by_key[self._bounds[key] : self._bounds[key + 1]]
        others = others[(labels[others] >= 0) & (labels[others] != labels[position])]
        twins = others[self.contexts[others] == self.contexts[position]]
        reasons = [tr("{0} is not in the tagset").format(tag)] * bool(self.stray[position])
        suggestions = list[str]()
        if self.denied[position]:
            suggestions.append(self.entries[key][0])
            reasons.append(tr("the lexicon has only {0}").format(", ".join(self.entries[key])))
        if self.outvoted[position]:
            ((other, count),) = Counter(labels[twins].tolist()).most_common(1)
            suggestions.append(tags[other])
            reasons.append(
                tr("between the same words it is {0} elsewhere (×{1})").format(tags[other], count)
            )
        if (guess := tags[self.best[position]]) != tag:
            suggestions.append(guess)
            share = self.best_share[position]
            reasons.append(
                tr("a model that has not seen this sentence says {0} ({1:.0%})").format(
                    guess, share
                )
            )
        suggestion = suggestions[-1] if suggestions else ""
        agreeing = others[labels[others] == (tags.index(suggestion) if suggestion in tags else -1)]
        shown = tuple(dict.fromkeys([*twins[:SHOWN].tolist(), *agreeing[:SHOWN].tolist()]))
        return Suspect(position, layer, tag, suggestion, "; ".join(reasons), score, shown[:SHOWN])


def find(
    examples: Examples,
    settings: Settings,
    kept: Collection[int] = (),
    progress: Progress = silent,
    layer: Layer = UPOS,
    classes: Array | None = None,
) -> list[Suspect]:
    """`kept` are positions not to question. `settings.tagset`, if any, lists the tags allowed.

    `examples` are those of `layer`. If that depends on the part of speech, `classes` has each
    word's label for it.
    """
    if not (examples.labels >= 0).any():
        return []
    evidence = _Evidence(examples, settings, classes, progress)
    scores = evidence.scores()
    scores[list(kept)] = 0
    worst = np.argsort(-scores, kind="stable")[:MOST].tolist()
    return [
        evidence.suspect(position, layer, float(scores[position]))
        for position in worst
        if scores[position] >= _LEAST_SCORE
    ]
