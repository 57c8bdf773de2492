"""Trusted tags that are probably wrong, likeliest first, each with its evidence."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from annotator.corpus.layers import UPOS, Layer
from annotator.corpus.sentence import DECIDED
from annotator.learning.evidence.layer import LayerEvidence
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.learner import Learner, Recipe
from annotator.project.snapshot import LayerSnapshot, Snapshot, Words
from annotator.wording import tr
from taggers.data.settings import Settings
from taggers.data.text import Array, Examples
from taggers.errors import Progress, part_of, silent
from taggers.evaluation.held_out import cross_validated
from taggers.registry import DEFAULT_TAGGER

_FEWEST_WORDS = 50
"""With fewer tagged words, a model's disagreement means nothing."""
_LEAST_SCORE = 0.2
_MOST_TO_LEARN = 200_000
_OUTVOTED, _DENIED, _STRAY = 2.8, 4.5, 20
"""What it adds to a score that the same words have another tag elsewhere, that the lexicon lacks
the tag for this word, or that the tagset lacks it."""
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


def weigh(
    snapshot: Snapshot, recipe: Recipe, progress: Progress = silent
) -> Mapping[Layer, LayerEvidence]:
    """The evidence that visits use too, here with every decided word judged anew."""
    predictions = CorpusPredictions.blank(snapshot)
    decided = np.flatnonzero(
        np.any([snapshot[each].sources >= DECIDED for each in snapshot.asked], axis=0)
    )
    if len(decided) < _FEWEST_WORDS:
        return predictions.evidence
    if encoder := recipe.settings.encoder:  # only with its vectors at hand can a model learn anew
        answered = snapshot.text.select(np.unique(snapshot.text.sentence_of(decided)))
        vectors = encoder.vectors(answered, part_of(progress, 0, 2))
        recipe = replace(recipe, settings=replace(recipe.settings, encoder=None), vectors=vectors)
        progress = part_of(progress, 1, 2)
    if model := Learner(snapshot, recipe).train(DEFAULT_TAGGER, part_of(progress, 0, 5)):

        def rest(done: float) -> None:
            progress((1 + 4 * done) / 5)

        for layer, positions, values, ranked in cross_validated(
            model, snapshot.examples, decided, rest, _MOST_TO_LEARN
        ):
            predictions = predictions.with_held_out(
                layer, positions, values, ranked.labels, ranked.probabilities
            )
    return predictions.evidence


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


class _Objections:
    """What speaks against each word's tag, as arrays with a cell for each word."""

    def __init__(self, evidence: LayerEvidence, settings: Settings, classes: Array | None) -> None:
        examples, words, self._evidence = evidence.layer.examples, evidence.layer.words, evidence
        self.labels, self.tags = labels, tags = examples.labels, examples.tags
        self.keys = keys = words.key_at.astype(np.int64)
        names = words.keys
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
        scores = self._evidence.odds_of_rivals()
        scores += (
            self.outvoted * (_OUTVOTED + np.log(self.rivals.clip(1)) / 2) - np.log(self.allies) / 2
        )
        scores += _DENIED * self.denied + _STRAY * self.stray
        return np.where(self.labels >= 0, scores, -np.inf)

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
        ranked, shares = self._evidence.held_out.at(np.array([position]), tags)
        if ranked[0, 0] >= 0 and (guess := tags[ranked[0, 0]]) != tag:
            suggestions.append(guess)
            share = shares[0, 0]
            reasons.append(
                tr("a model that has not seen this answer says {0} ({1:.0%})").format(guess, share)
            )
        suggestion = suggestions[-1] if suggestions else ""
        agreeing = others[labels[others] == (tags.index(suggestion) if suggestion in tags else -1)]
        shown = tuple(dict.fromkeys([*twins[:SHOWN].tolist(), *agreeing[:SHOWN].tolist()]))
        return Suspect(position, layer, tag, suggestion, "; ".join(reasons), score, shown[:SHOWN])


def find(
    evidence: LayerEvidence,
    settings: Settings,
    kept: Collection[int] = (),
    layer: Layer = UPOS,
    classes: Array | None = None,
) -> list[Suspect]:
    """`kept` are positions not to question. `settings.tagset`, if any, lists the tags allowed.

    If the layer depends on the part of speech, `classes` has each word's label for that.
    """
    if not evidence.layer.decided_by_key.any():
        return []
    objections = _Objections(evidence, settings, classes)
    scores = objections.scores()
    scores[list(kept)] = -np.inf
    worst = np.argsort(-scores, kind="stable")[:MOST]
    found = (
        objections.suspect(position, layer, float(scores[position]))
        for position in worst[scores[worst] >= _LEAST_SCORE].tolist()
    )
    return [suspect for suspect in found if suspect.reason]


def in_file(examples: Examples, settings: Settings, progress: Progress = silent) -> list[Suspect]:
    """The suspects among tags that are in no project, taken as one import."""
    words = Words(np.arange(examples.text.sentence_count), examples.text, settings.spelling)
    layer = replace(LayerSnapshot.blank(words), values=examples.tags).importing(examples.labels)
    snapshot = Snapshot(words, {UPOS: layer}, (UPOS,))
    return find(weigh(snapshot, Recipe(settings=settings), progress)[UPOS], settings)
