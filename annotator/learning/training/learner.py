"""Keeping a model and its predictions up to date with the answers.

The window and `simulate` share this.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from annotator.corpus.layers import UPOS, Kind, Layer
from annotator.corpus.sentence import Source
from annotator.corpus.tagset import Tag
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.shapes import shape_tags, word_classes
from annotator.project.rules import Rules
from annotator.project.snapshot import Snapshot
from taggers.building import Design, build_taggers
from taggers.data.settings import Settings
from taggers.data.text import NO_TAG, Array, Examples
from taggers.encoders import starter
from taggers.encoders.vectors import Vectors
from taggers.ensemble import Ensemble
from taggers.errors import Progress, part_of, silent
from taggers.evaluation.held_out import cross_validated
from taggers.experts.hints import Hints, Shape
from taggers.layers import Analyser, LayeredExamples
from taggers.layers.lemmas import ListedLemmas
from taggers.model import Model
from taggers.registry import DEFAULT_TAGGER, TAGGERS

_RETRAIN_SHARE = 0.15
"""Once so large a share of the tags came after the last full training, it is time for another."""
_QUICK_WORDS = 15_000
"""An update rescores about so many words of a small tagset, whatever the corpus's size."""
_MOST_TO_UPDATE = 400
_JUDGE_SHARE = 0.3
"""Like `_RETRAIN_SHARE`, for judging the answers, which takes several trainings."""
_MOST_TO_JUDGE = 200_000
_MOST_TO_OFFER = 2000
"""A tag that none of so many answers has is one that the project does not use."""


@dataclass(frozen=True)
class Recipe:
    tagger: str = DEFAULT_TAGGER
    settings: Settings = field(default_factory=Settings)
    vectors: Vectors | None = None
    """From the pretrained model. Only a tagger that `uses_vectors` is given them."""
    shape_tags: Mapping[Shape, str] | None = None
    """The tagset's tags for punctuation and numbers. By default, the snapshot's are searched."""
    tagset_layer: Layer = UPOS
    """The layer whose tags the settings name. A snapshot that lacks it has its first for that."""
    lemmas: ListedLemmas | None = None
    rules: Rules = field(default_factory=Rules)
    word_classes: Mapping[str, str] | None = None
    """Each tag's UPOS name. By default, the snapshot's tags are looked up."""

    def analyser(
        self, tagger: str, taggers: Mapping[Layer, Model | None], snapshot: Snapshot
    ) -> Analyser:
        """For the snapshot's layers, around taggers that are trained already."""
        allows = self.rules.allows if self.rules else None
        examples = snapshot.examples
        return Analyser.around(tagger, taggers, examples, self.settings, self.lemmas, allows)


def differences(old: Snapshot, new: Snapshot) -> tuple[Array, bool]:
    """The positions where a trusted value differs, and whether a tagger has one to unlearn."""
    origins = None if new.words is old.words else new.words.origins(old.words)
    differs, forgotten = np.zeros(len(new.text), bool), False
    for layer in set(old.asked).intersection(new.asked):
        before, after = old[layer].examples.labels, new[layer].examples.labels
        had = np.count_nonzero(before >= 0)
        if origins is not None:
            before = np.append(before, NO_TAG)[origins]
        changed = np.flatnonzero(before != after)
        differs[changed] = True
        kept = np.count_nonzero(before >= 0) - np.count_nonzero(before[changed] >= 0)
        # A text layer is counted anew at each update, so it needs no unlearning.
        forgotten |= bool(kept < had) and layer.kind != Kind.TEXT
    return np.flatnonzero(differs), forgotten


def _changed_share(old: Snapshot, new: Snapshot) -> float:
    """How much there is to learn anew, as a share of the answers or of a clue's words."""
    before, after = old.examples.text.clues, new.examples.text.clues
    if before.keys() != after.keys():
        return 1.0
    tagged = max(1, *(_count(each.labels >= 0) for each in new.examples.layers.values()))
    share = len(differences(old, new)[0]) / tagged
    for name, clue in after.items():
        had, has = _count(before[name].labels >= 0), _count(clue.labels >= 0)
        is_aligned = new.words is old.words
        changed = _count(before[name].labels != clue.labels) if is_aligned else abs(has - had)
        share = max(share, changed / max(has, tagged))
    return share


def _count(flags: Array) -> int:
    return int(np.count_nonzero(flags))


def _weighted(predictions: CorpusPredictions) -> LayeredExamples:
    """The answers, each counting as much as it is likely to be right."""
    snapshot = predictions.snapshot
    weights = {layer: predictions.weights(layer) for layer in snapshot.asked}
    return snapshot.examples.weighted(weights)


def _worth_judging(snapshot: Snapshot) -> Array:
    """The positions of the words that are decided or disputed in some layer. Of too many, people's
    answers come first, and then whole sentences from all over the text.
    """
    sources = np.max([snapshot[layer].sources for layer in snapshot.asked], axis=0)
    positions = np.flatnonzero(sources > Source.SUGGESTED)
    step = 1 + len(positions) // _MOST_TO_JUDGE
    is_sampled = snapshot.text.sentence_of(positions) % step == 0
    return np.compress(is_sampled | (sources[positions] == Source.CONFIRMED), positions)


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


class LearnerState(NamedTuple):
    """What a learner has worked out, without its recipe, which refers to an open project."""

    taggers: Mapping[Layer, Model | None]
    predictions: CorpusPredictions
    """They have no model."""
    judged_on: Snapshot | None


class Learner:
    """For one thread. `predictions` is replaced whole, so any thread may read it."""

    def __init__(self, snapshot: Snapshot, recipe: Recipe) -> None:
        self.predictions, self.recipe = CorpusPredictions.blank(snapshot), recipe
        self._trained_on: tuple[Snapshot, Recipe] | None = None
        self._judged_on: tuple[Snapshot, Recipe] | None = None
        self._behind = False
        self._turn = 0

    def state(self) -> LearnerState:
        """For `resumed`. It must have just been trained."""
        model = self.predictions.model
        assert model
        bare = replace(self.predictions, model=None, _weighed={})
        return LearnerState(model.taggers, bare, self._judged_on[0] if self._judged_on else None)

    @classmethod
    def resumed(cls, state: LearnerState, recipe: Recipe) -> Self:
        """The recipe must say the same as the one that the state was trained with."""
        snapshot = state.predictions.snapshot
        learner = cls(snapshot, recipe)
        model = recipe.analyser(recipe.tagger, state.taggers, snapshot)
        learner.predictions = replace(state.predictions, model=model)
        learner._trained_on = snapshot, recipe
        learner._judged_on = (state.judged_on, recipe) if state.judged_on else None
        return learner

    @property
    def knows_words(self) -> bool:
        """Whether the model in use has suggestions for more than punctuation and numbers."""
        return bool(self.predictions.model and self.predictions.model.knows_words)

    def update(self, snapshot: Snapshot) -> None:
        """Take in new answers quickly, and rescore the sentences that they bear on most."""
        model = self.predictions.model
        if snapshot.asked != self.predictions.snapshot.asked:
            # The taggers that there are serve until the layers have been trained together.
            model = model and self.recipe.analyser(model.name, model.taggers, snapshot)
            self.predictions, self._behind = self.predictions.carried(snapshot, model), True
        elif snapshot.has_answers or self.knows_words:
            self._learn(snapshot)
        else:
            self._behind |= self.predictions.snapshot.has_answers
            if model and self.recipe.lemmas:  # the lexicon's suggestions keep their scores
                self.predictions = self.predictions.carried(snapshot, model)
            else:  # even the very first questions pass over punctuation and numbers
                self.predictions = CorpusPredictions.blank(snapshot, self._hints_alone(snapshot))

    def _learn(self, snapshot: Snapshot) -> None:
        model = self.predictions.model
        changed, forgotten = differences(self.predictions.snapshot, snapshot)
        self._behind |= forgotten  # only training from nothing unlearns
        predictions = self.predictions.carried(snapshot, model)
        if len(changed):
            sentences, learned = np.unique(snapshot.text.sentence_of(changed)), None
            if model and len(sentences) <= _MOST_TO_UPDATE:
                learned = model.updated_layers(_weighted(predictions), sentences)
            self._behind |= not learned or learned.lacks(snapshot.examples)
            model = learned or model
            predictions = predictions.carried(snapshot, model)
        if model and TAGGERS[model.name].updates:
            predictions = predictions.rescored(self._most_affected(predictions, changed, model))
        self.predictions = predictions

    def _most_affected(
        self, predictions: CorpusPredictions, changed: Array, model: Analyser
    ) -> Array:
        """Sentences with the answered forms, then the most doubtful ones, then others in turn."""
        text = predictions.snapshot.text
        budget = _QUICK_WORDS / model.cost  # in words
        sizes = np.diff(text.starts)  # for each sentence, like `urgency`
        urgency = _urgency(predictions, changed)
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
        return _changed_share(self._trained_on[0], snapshot) / _RETRAIN_SHARE

    def judging_lag(self) -> float:
        """Like `lag`, for `judge`. It is 0 until the chosen tagger has been trained."""
        model, snapshot = self.predictions.model, self.predictions.snapshot
        if not model or model.name != self.recipe.tagger or model.described != snapshot.asked:
            return 0.0
        if self._judged_on is None or self._judged_on[0].asked != snapshot.asked:
            return 1.0
        share = _changed_share(self._judged_on[0], snapshot) / _JUDGE_SHARE
        return share if self._judged_on[1] is self.recipe else max(share, 0.5)

    def retrain(self, progress: Progress = silent) -> None:
        """Train from nothing, which also unlearns answers that were undone, and judge if due."""
        model = self.train(self.recipe.tagger, part_of(progress, 0, 4))
        self.adopt(model, self.predictions.snapshot, self.recipe, silent)
        if self.judging_lag() >= 1:
            self.judge(lambda share: progress((1 + 3 * share) / 4))

    def judge(self, progress: Progress = silent) -> None:
        """Rank the decided words by models that lack their answers. See `adopt` on `progress`."""
        model, snapshot, recipe = self.predictions.model, self.predictions.snapshot, self.recipe
        assert model
        examples, positions = _weighted(self.predictions), _worth_judging(snapshot)
        found = list(cross_validated(model, examples, positions, progress))
        predictions = self.predictions
        now = snapshot.words.origins(predictions.snapshot.words)  # for each word that was judged
        for layer, judged, values, ranked in found:
            kept = ranked.at(now[judged] >= 0)
            at = now[judged][now[judged] >= 0]
            predictions = predictions.with_held_out(
                layer, at, values, kept.labels, kept.probabilities
            )
        self.predictions, self._judged_on = predictions, (snapshot, recipe)

    def train(self, tagger: str, progress: Progress) -> Analyser | None:
        """A new model for the current snapshot, or None if there is nothing to suggest."""
        recipe, snapshot = self.recipe, self.predictions.snapshot
        layer = self._tagset_layer(snapshot)
        usual_tags = self._usual_tags(layer, snapshot[layer].examples)
        design = Design(
            tagger,
            recipe.settings,
            recipe.vectors,
            self._offered(layer, snapshot[layer].examples, usual_tags),
            self._shape_tags(snapshot),
            # A tagger that serves until the chosen one is ready must not keep the user waiting.
            calibrates=tagger == recipe.tagger,
            usual_tags=usual_tags,
        )
        earlier = self._serving(layer)
        taggers = build_taggers(_weighted(self.predictions), design, progress, layer, earlier)
        return self._analyser(tagger, taggers, snapshot)

    def _hints_alone(self, snapshot: Snapshot) -> Analyser | None:
        layer, recipe = self._tagset_layer(snapshot), self.recipe
        if not layer.is_tag:
            return None
        hints = Hints(snapshot[layer].examples, self._shape_tags(snapshot))
        hinted = Ensemble(recipe.tagger, (), recipe.settings, None, hints=hints)
        return self._analyser(recipe.tagger, {layer: hinted if hints.tags else None}, snapshot)

    def _analyser(
        self, tagger: str, taggers: Mapping[Layer, Model | None], snapshot: Snapshot
    ) -> Analyser | None:
        suggests = any(taggers.values()) or any(each.kind == Kind.TEXT for each in snapshot.asked)
        return self.recipe.analyser(tagger, taggers, snapshot) if suggests else None

    def _serving(self, layer: Layer) -> Model | None:
        return self.predictions.model.taggers.get(layer) if self.predictions.model else None

    def _tagset_layer(self, snapshot: Snapshot) -> Layer:
        layer = self.recipe.tagset_layer
        return layer if layer in snapshot.asked else snapshot.asked[0]

    def _shape_tags(self, snapshot: Snapshot) -> Mapping[Shape, str]:
        if self.recipe.shape_tags is not None:
            return self.recipe.shape_tags
        layer = self._tagset_layer(snapshot)
        return shape_tags(map(Tag, snapshot[layer].values if layer.is_tag else ()))

    def _usual_tags(self, layer: Layer, examples: Examples) -> dict[str, str]:
        classes = self.recipe.word_classes
        if classes is None:
            classes = word_classes(map(Tag, examples.tags if layer.is_tag else ()))
        answers = dict(zip(examples.tags, examples.tag_counts().tolist(), strict=True))
        return starter.usual_tags(classes, answers)

    def _offered(self, layer: Layer, examples: Examples, usual: Mapping[str, str]) -> list[str]:
        """The tags that the starter may suggest before any answer has them."""
        recipe = self.recipe
        if not recipe.vectors or not TAGGERS[recipe.tagger].uses_vectors:
            return []
        if examples.tag_counts().sum() > _MOST_TO_OFFER:
            return []
        if usual:
            return list(usual.values())
        closed = recipe.settings.tagset
        return starter.tags_to_offer(closed or examples.tags, bool(closed), layer == UPOS)

    def serve(self, model: Analyser | None) -> None:
        """Use this model until a better one is ready, without scoring the corpus."""
        self.predictions = self.predictions.carried(self.predictions.snapshot, model)

    def adopt(
        self, model: Analyser | None, snapshot: Snapshot, recipe: Recipe, progress: Progress | None
    ) -> None:
        """Score the corpus with a model trained from nothing on `snapshot`, and serve it.

        `progress` may call `update`; the new model then catches up with those answers. With
        no `progress` the corpus is left unscored, for a model that will not serve for long.
        """
        held_out = self.predictions.carried(snapshot, None).held_out
        blank = replace(CorpusPredictions.blank(snapshot, model), held_out=held_out)
        unfinished = np.flatnonzero(blank.sentences_with(blank.open))
        scored = blank.rescored(unfinished, progress) if progress else blank
        latest, self.predictions = self.predictions.snapshot, scored
        self._trained_on, self._behind = (snapshot, recipe), False
        if latest is not snapshot:
            self.update(latest)
