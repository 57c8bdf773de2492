"""Keeping a model and its predictions abreast of the answers. The window and `simulate` share this."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.tagset import Tag
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.analysing import (
    WholeWords,
    has_answers,
    layered_examples,
    layers_of,
)
from annotator.learning.training.shapes import ByShape, Shape, shape_tags, tagger_of
from annotator.project.rules import Rules
from annotator.project.snapshot import Snapshot
from taggers.combine.calibrated import Calibrated
from taggers.data.settings import Settings
from taggers.data.text import NO_TAG, Array, Examples
from taggers.encoders import starter
from taggers.encoders.vectors import Vectors
from taggers.errors import Progress, silent
from taggers.layers import Analyser, settings_for
from taggers.layers.lemmas import ListedLemmas
from taggers.learners.blended import Blend, Untrained
from taggers.model import Model
from taggers.registry import DEFAULT_TAGGER, TAGGERS, lends_tags, train

_RETRAIN_SHARE = 0.15
"""Once so large a share of the tags came after the last full training, it is time for another."""
_QUICK_WORDS = 15_000
"""An update rescores about so many words of a small tagset, whatever the corpus's size."""
_MOST_TO_UPDATE = 400
_MOST_TO_OFFER = 2000
"""A tag that none of so many answers has is one that the project does not use."""


@dataclass(frozen=True)
class Recipe:
    tagger: str = DEFAULT_TAGGER
    settings: Settings = field(default_factory=Settings)
    vectors: Vectors | None = None
    """From the pretrained model. Only a tagger that `uses_vectors` is given them."""
    shape_tags: Mapping[Shape, str] | None = None
    """The tagset's tags for punctuation and numbers. By default the snapshot's tags are the set."""
    main: Layer = Layer.UPOS
    """The main part of speech. It and the rest matter only to a snapshot with other layers."""
    lemmas: ListedLemmas | None = None
    rules: Rules = field(default_factory=Rules)


def differences(old: Snapshot, new: Snapshot) -> tuple[Array, bool]:
    """The positions whose trusted tag differs, and whether any old tag is gone or replaced."""
    changed, forgotten = _differences(old, new)
    for layer in old.others.keys() & new.others.keys():
        also, lost = _differences(old.of(layer), new.of(layer))
        # Lemmas are counted anew at each update, so they need no unlearning.
        changed, forgotten = np.union1d(changed, also), forgotten or (lost and layer != Layer.LEMMA)
    return changed, forgotten


def _differences(old: Snapshot, new: Snapshot) -> tuple[Array, bool]:
    before, after = old.examples.labels, new.examples.labels
    if new.words is not old.words:
        before = np.append(before, NO_TAG)[new.words.origins(old.words)]
    changed = np.flatnonzero(before != after)
    kept = np.count_nonzero(before >= 0) - np.count_nonzero(before[changed] >= 0)
    had = np.count_nonzero(old.examples.labels >= 0)
    return changed, bool(kept < had)


def _urgency(predictions: CorpusPredictions, changed: Array) -> Array:
    """For each sentence, the most that any of its words needs rescoring. 0 if none does."""
    words, text = predictions.snapshot.words, predictions.snapshot.text
    need = np.where(predictions.open, 1.001 - predictions.lead, 0).astype(
        np.float32
    )  # for each word
    answered = np.zeros(len(words.keys), bool)  # for each key
    answered[words.key_at[changed]] = True
    need[answered[words.key_at]] *= 4
    need[changed] = 10
    if not text.sentence_count:
        return need
    padded = np.append(need, 0)  # lest an empty last sentence start past the end
    return np.maximum.reduceat(padded, text.starts[:-1])


def _lacks_tags(model: Model, snapshot: Snapshot) -> bool:
    """Whether the answers have a value that only training anew would let it suggest."""
    if isinstance(model, WholeWords) and model.analyser.lacks(
        layered_examples(snapshot, model.main)
    ):
        return True
    tagger = tagger_of(model)
    return bool(set(snapshot.examples.used_tags()) - set(tagger.tags if tagger else ()))


def _main_model(model: Model | None) -> Model | None:
    return model.tagger if isinstance(model, WholeWords) else model


class Learner:
    """For one thread. `predictions` is replaced whole, so any thread may read it."""

    def __init__(self, snapshot: Snapshot, recipe: Recipe) -> None:
        self.predictions, self.recipe = CorpusPredictions.blank(snapshot), recipe
        self._trained_on: tuple[Snapshot, Recipe] | None = None
        self._behind = False
        self._turn = 0

    def update(self, snapshot: Snapshot) -> None:
        """Take in new answers quickly, and rescore the sentences that they bear on most."""
        model = self.predictions.model
        if layers_of(snapshot, self.recipe.main) != layers_of(
            self.predictions.snapshot, self.recipe.main
        ):
            self._change_layers(snapshot)
            return
        if not tagger_of(model) and not has_answers(snapshot):
            self._behind |= has_answers(self.predictions.snapshot)
            if snapshot.others and (isinstance(model, WholeWords) or not snapshot.has_tags):
                self.predictions = self.predictions.carried(snapshot, model)
                return
            # Even the very first questions pass over punctuation and numbers.
            self.predictions = CorpusPredictions.blank(
                snapshot, self._hinted(None, self.recipe.tagger, snapshot)
            )
            return
        (changed, forgotten) = differences(self.predictions.snapshot, snapshot)
        self._behind |= forgotten  # only training from nothing unlearns
        sentences = np.unique(snapshot.text.sentence_of(changed))
        self._behind |= bool(snapshot.others and not model and len(changed))
        if model and len(changed):
            learned = len(sentences) <= _MOST_TO_UPDATE and self._updated(
                model, snapshot, sentences
            )
            model = learned or model
            self._behind |= not learned or _lacks_tags(model, snapshot)
        predictions = self.predictions.carried(snapshot, model)
        quick = model and TAGGERS[model.name].updates
        self.predictions = (
            predictions.rescored(self._most_affected(predictions, changed))
            if quick
            else predictions
        )

    def _change_layers(self, snapshot: Snapshot) -> None:
        """The main tagger serves alone until the layers have been trained together."""
        model = _main_model(self.predictions.model) if snapshot.has_tags else None
        self.predictions, self._behind = self.predictions.carried(snapshot, model), True

    @staticmethod
    def _updated(model: Model, snapshot: Snapshot, sentences: Array) -> Model | None:
        if isinstance(model, WholeWords):
            return model.caught_up(snapshot, sentences)
        return None if snapshot.others else model.updated(snapshot.examples, sentences)

    def _most_affected(self, predictions: CorpusPredictions, changed: Array) -> Array:
        """Sentences with the answered forms, then the most doubtful ones, then others in turn."""
        text = predictions.snapshot.text
        model = predictions.model
        cost = model.cost if isinstance(model, WholeWords) else 1 + len(predictions.tags) / 150
        budget = _QUICK_WORDS / cost  # in words
        sizes = np.diff(text.starts)  # for each sentence, like `urgency`
        urgency = _urgency(predictions.whole, changed)
        fitting = len(sizes) * budget / max(len(text), 1)  # about so many sentences fit
        urgency[self._next_in_turn(max(1, int(fitting / 4)), len(sizes))] *= 1000
        order = np.argsort(-urgency, kind="stable")[: np.count_nonzero(urgency)]
        words_before = np.cumsum(sizes[order]) - sizes[order]
        return np.sort(order[words_before < budget])

    def _next_in_turn(self, count: int, sentences: int) -> Array:
        """Going round the corpus, so that no sentence's scores grow old."""
        chosen = np.arange(self._turn, self._turn + count) % max(sentences, 1)
        self._turn += count
        return chosen[:sentences]

    def lag(self) -> float:
        """How far the last full training is behind: 0 if not at all, 1 or more if one is due."""
        snapshot = self.predictions.snapshot
        if self._trained_on is None or self._behind or self._trained_on[1] is not self.recipe:
            return 1.0
        changed, _ = differences(self._trained_on[0], snapshot)
        tagged = max(
            int(np.count_nonzero(each.examples.labels >= 0)) for each in snapshot.annotated
        )
        return len(changed) / (_RETRAIN_SHARE * max(tagged, 1))

    def retrain(self, progress: Progress = silent) -> None:
        """Train from nothing, which also unlearns answers that were undone."""
        model = self.train(self.recipe.tagger, progress)
        self.adopt(model, self.predictions.snapshot, self.recipe, silent)

    def train(self, tagger: str, progress: Progress) -> Model | None:
        """A new model for the current snapshot, or None if there is nothing to suggest."""
        snapshot = self.predictions.snapshot
        settings, main = self.recipe.settings, self.recipe.main

        def train_layer(layer: str, examples: Examples, progress: Progress) -> Model | None:
            if layer == main.code:
                return self._hinted(self._trained(tagger, examples, progress), tagger, snapshot)
            own = settings_for(layer, main.code, settings)
            return self._trained_for_other_layer(tagger, examples, own, progress)

        if not snapshot.others:
            return train_layer(main.code, snapshot.examples, progress)
        examples = layered_examples(snapshot, main)
        analyser = Analyser.train(examples, train_layer, settings, progress, self.recipe.lemmas)
        return WholeWords(tagger, analyser, main, self.recipe.rules, has_answers(snapshot))

    def _hinted(self, model: Model | None, tagger: str, snapshot: Snapshot) -> Model | None:
        expected = self.recipe.shape_tags
        if expected is None:
            expected = shape_tags(map(Tag, snapshot.tags))
        served = _main_model(self.predictions.model)
        earlier = served if isinstance(served, ByShape) else None
        hinted = ByShape(tagger, self.recipe.settings, model, snapshot.examples, expected, earlier)
        return hinted if hinted.tags else None

    def _trained(self, tagger: str, examples: Examples, progress: Progress) -> Model | None:
        settings, vectors = self.recipe.settings, self.recipe.vectors
        offered = self._offered(examples)
        lent = lends_tags(tagger, settings, examples)
        if not (settings.inventory(examples) or offered or lent):
            return None

        def plain(given: Examples, progress: Progress) -> Model:
            if not (settings.inventory(given) or lent):
                return Untrained(tagger, (), settings)
            return train(given, tagger, settings, progress)

        if vectors and (TAGGERS[tagger].uses_vectors or offered):
            return Blend.train(examples, vectors, plain, progress, offered)
        # A stand-in for the chosen tagger must be ready at once, so it goes uncalibrated.
        if not TAGGERS[tagger].calibrates_itself and tagger == self.recipe.tagger:
            return Calibrated.train(examples, plain, tagger_of(self.predictions.model), progress)
        return plain(examples, progress)

    def _trained_for_other_layer(
        self, tagger: str, examples: Examples, settings: Settings, progress: Progress
    ) -> Model:
        def plain(given: Examples, progress: Progress) -> Model:
            return train(given, tagger, settings, progress)

        if self.recipe.vectors and TAGGERS[tagger].uses_vectors:
            return Blend.train(examples, self.recipe.vectors, plain, progress)
        return plain(examples, progress)

    def _offered(self, examples: Examples) -> list[str]:
        """The tags that the starter may suggest before any answer has them."""
        recipe = self.recipe
        if not recipe.vectors or not TAGGERS[recipe.tagger].uses_vectors:
            return []
        if examples.tag_counts().sum() > _MOST_TO_OFFER:
            return []
        closed = recipe.settings.tagset
        known = closed or examples.tags
        return starter.tags_to_offer(known, bool(closed), recipe.main == Layer.UPOS)

    def serve(self, model: Model | None) -> None:
        """Use this model until a better one is ready, without scoring the corpus."""
        self.predictions = self.predictions.carried(self.predictions.snapshot, model)

    def adopt(
        self, model: Model | None, snapshot: Snapshot, recipe: Recipe, progress: Progress | None
    ) -> None:
        """Score the corpus with a model trained from nothing on `snapshot`, and serve it.

        `progress` may call `update`; the new model then catches up with those answers. With
        no `progress` the corpus is left unscored, for a model that will not serve for long.
        """
        blank = CorpusPredictions.blank(snapshot, model)
        unfinished = np.flatnonzero(blank.sentences_with(blank.whole.open))
        scored = blank.rescored(unfinished, progress) if progress else blank
        latest, self.predictions = self.predictions.snapshot, scored
        self._trained_on, self._behind = (snapshot, recipe), False
        if latest is not snapshot:
            self.update(latest)
