"""What the current model makes of the whole corpus."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.learning.suggestions.forecast import Forecast, Scores, chances_of_error
from annotator.learning.suggestions.layer_scores import LayerScores, moved
from annotator.learning.suggestions.sentences import DOUBTFUL
from annotator.learning.training.analysing import (
    WholeWords,
    best_values,
    layered_examples,
    layers_of,
)
from annotator.learning.training.shapes import ByShape, tagger_of
from annotator.project.snapshot import Snapshot
from taggers.data.text import NO_TAG, Array, Text, renumber
from taggers.errors import Progress, silent
from taggers.layers import Analyses
from taggers.model import Model, Prediction
from taggers.registry import TAGGERS

_SAMPLED_WORDS = 40_000
"""The forecast for a longer text rests on about so many words, so that it stays quick."""


def _sums(values: Array, text: Text) -> Array:
    """For a value on each word, their sum in each sentence."""
    return np.diff(np.concatenate(([0.0], np.cumsum(values, dtype=np.float64)))[text.starts])


def _sentence_doubt(confidence: Array, is_open: Array, text: Text) -> Array:
    return _sums(((1 - confidence) ** 2 + 1e-6) * is_open, text)


@dataclass(frozen=True, eq=False)
class CorpusPredictions:
    """Arrays with a cell for each word. In a large corpus, some come from an earlier model."""

    snapshot: Snapshot
    model: Model | None
    best: Array
    """Labels over `model.tags`, or `NO_TAG` for a word with no suggestion yet."""
    confidence: Array
    """The best tag's probability."""
    lead: Array
    """How much likelier the best tag is than the second."""
    sentence_doubt: Array
    """For each sentence, not each word: the squared doubts of its open words, when last scored."""
    others: Mapping[Layer, LayerScores] = field(default_factory=dict)
    """For the snapshot's layers beside the main part of speech. Read them through `of`."""
    joint: Array | None = None
    """If there are `others`, the probability that a word is right in every layer."""
    values: Sequence[str] = ()
    """In the predictions `of` another layer, which has no model, what the labels stand for."""
    ready: Array | None = None
    """While the pretrained model has read only part of the text, a flag on each sentence read."""

    @classmethod
    def blank(cls, snapshot: Snapshot, model: Model | None = None) -> "CorpusPredictions":
        """Nothing is scored but punctuation and numbers, which costs next to nothing."""
        text = snapshot.text
        if isinstance(model, ByShape):
            best, confidence = model.hints(text)
        else:
            best, confidence = np.full(len(text), NO_TAG, np.int32), np.zeros(len(text), np.float32)
        others = {layer: LayerScores.blank(snapshot) for layer in snapshot.others}
        joint = np.zeros_like(confidence) if others else None
        doubt = _sentence_doubt(
            confidence if joint is None else joint, snapshot.whole.is_open(), text
        )
        return cls(snapshot, model, best, confidence, confidence, doubt, others, joint)

    @property
    def tags(self) -> Sequence[str]:
        """What the labels in `best` stand for."""
        return self.model.tags if self.model else self.values

    def of(self, layer: Layer) -> "CorpusPredictions":
        """For any of the project's layers."""
        return self._of_others.get(layer, self)

    @cached_property
    def _of_others(self) -> "dict[Layer, CorpusPredictions]":
        return {
            layer: self._view(self.snapshot.of(layer), own.best, own.confidence, list(own.numbers))
            for layer, own in self.others.items()
        }

    def _view(
        self, snapshot: Snapshot, best: Array, confidence: Array, values: Sequence[str]
    ) -> "CorpusPredictions":
        return CorpusPredictions(
            snapshot, None, best, confidence, confidence, self.sentence_doubt, values=values
        )

    def _as_one_layer(self, snapshot: Snapshot, confidence: Array) -> "CorpusPredictions":
        """To choose words by. `best` tells only whether a word has a suggestion."""
        return self._view(snapshot, np.where(confidence > 0, 0, NO_TAG), confidence, [""])

    @property
    def whole(self) -> "CorpusPredictions":
        """One in which a word is open, or in doubt, if it is so in any layer."""
        return self._whole or self

    @cached_property
    def _whole(self) -> "CorpusPredictions | None":
        return None if self.joint is None else self._as_one_layer(self.snapshot.whole, self.joint)

    def over(self, layers: Sequence[Layer]) -> "CorpusPredictions":
        """`whole`, for some of the layers."""
        parts = [self.of(layer) for layer in layers]
        sources = np.minimum.reduce([part.snapshot.sources for part in parts])
        confidence = np.prod([np.where(part.open, part.confidence, 1) for part in parts], axis=0)
        view = self._as_one_layer(replace(self.snapshot, sources=sources, others={}), confidence)
        doubt = _sentence_doubt(confidence, view.open, self.snapshot.text)
        return replace(view, sentence_doubt=doubt)

    def carried(self, snapshot: Snapshot, model: Model | None) -> "CorpusPredictions":
        """The same scores, for a later snapshot and model."""
        if not model or not self.model:
            return CorpusPredictions.blank(snapshot, model)
        now = replace(self, snapshot=snapshot, model=model)
        if model.tags != self.model.tags:
            now = replace(now, best=renumber(self.best, self.model.tags, model.tags))
        same_layers = snapshot.others.keys() == self.others.keys()
        if snapshot.words is self.snapshot.words and same_layers:
            return now
        origins = snapshot.words.origins(self.snapshot.words)
        best, confidence = moved(now.best, origins, NO_TAG), moved(self.confidence, origins, 0)
        others = {
            layer: own.carried(origins)
            if (own := self.others.get(layer))
            else LayerScores.blank(snapshot)
            for layer in snapshot.others
        }
        joint = np.zeros_like(confidence) if others else None
        if same_layers and self.joint is not None:
            joint = moved(self.joint, origins, 0)
        is_open = snapshot.whole.is_open()
        doubt = _sentence_doubt(confidence if joint is None else joint, is_open, snapshot.text)
        lead = moved(self.lead, origins, 0)
        return CorpusPredictions(snapshot, model, best, confidence, lead, doubt, others, joint)

    def rescored(self, sentences: Array, progress: Progress = silent) -> "CorpusPredictions":
        model, examples = self.model, self.snapshot.examples
        if not model or not len(sentences):
            return self
        positions = examples.text.positions(sentences)
        if isinstance(model, WholeWords) and model.layers == layers_of(self.snapshot, model.main):
            given = layered_examples(self.snapshot, model.main).select(sentences)
            text, scored = (
                given.text,
                self._analysed(positions, model, model.analyse(given, progress)),
            )
        else:
            every = len(positions) == len(examples.text)
            text = examples.text if every else examples.text.select(sentences)
            fixed = renumber(examples.labels[positions], examples.tags, model.tags)
            scored = self._tagged(positions, model.predict(text, fixed, progress))
        confidence = scored.confidence if scored.joint is None else scored.joint
        doubt, is_open = self.sentence_doubt.copy(), self.snapshot.whole.is_open(positions)
        doubt[sentences] = _sentence_doubt(confidence[positions], is_open, text)
        return replace(scored, sentence_doubt=doubt)

    def _tagged(self, positions: Array, prediction: Prediction) -> "CorpusPredictions":
        best, confidence, lead = self.best.copy(), self.confidence.copy(), self.lead.copy()
        best[positions] = prediction.labels[:, 0]
        confidence[positions] = prediction.probabilities[:, 0]
        lead[positions] = prediction.probabilities[:, 0] - prediction.probabilities[:, 1]
        return replace(self, best=best, confidence=confidence, lead=lead)

    def _analysed(
        self, positions: Array, model: WholeWords, analyses: Analyses
    ) -> "CorpusPredictions":
        assert self.joint is not None
        joint = self.joint.copy()
        joint[positions] = analyses.whole
        others = {
            layer: own.replaced(
                positions, best_values(analyses, layer), analyses.confidence(layer.code)
            )
            for layer, own in self.others.items()
        }
        tagged = self._tagged(positions, model.main_ranking(analyses))
        return replace(tagged, others=others, joint=joint)

    def most_doubtful(self, words: int) -> Array:
        """Sentences that hold about so many words, in the order of the text.

        Those not `ready` are left for later. They would always look the most doubtful, so the
        annotator would never meet the pretrained model's suggestions until it had read them all.
        """
        text, rows = self.snapshot.text, np.arange(self.snapshot.text.sentence_count)
        if self.ready is not None and (self.ready & self.sentences_with(self.whole.open)).any():
            rows = rows[self.ready]
        count = max(1, text.sentence_count * words // max(len(text), 1))
        if len(rows) <= count:
            return rows
        return np.sort(rows[np.argpartition(-self.sentence_doubt[rows], count - 1)[:count]])

    @cached_property
    def encoder_is_useless(self) -> bool:
        """By the answers' verdict, once it has read most of the answered sentences."""
        if not self.model or self.model.encoder_helps is not False:
            return False
        answered = self.snapshot.examples.tagged_sentences()
        return self.ready is None or bool(2 * self.ready[answered].sum() > len(answered))

    @cached_property
    def open(self) -> Array:
        return self.snapshot.is_open()

    @cached_property
    def doubtful_rows(self) -> Array:
        """Whether each sentence has a doubtful word."""
        whole = self.whole
        return self.sentences_with(
            (whole.snapshot.sources < DECIDED) & (whole.confidence < DOUBTFUL)
        )

    def may_doubt(self, sentence: int) -> bool:
        row = self.snapshot.words.row(sentence)
        return row < 0 or bool(self.doubtful_rows[row])

    @cached_property
    def conflicts(self) -> Array:
        """The words that are disputed in any layer."""
        disputed = [layer.sources == Source.CONFLICT for layer in self.snapshot.annotated]
        return np.flatnonzero(np.any(disputed, axis=0))

    def prepare(self) -> None:
        """Compute what the window will read, so that its thread does not have to."""
        _ = self.doubtful_rows, self.conflicts, self.expected_accuracy, self.snapshot.tagged_by_key
        _ = self.open, self.snapshot.examples, self.model and self.model.candidates(["a"])
        _ = [(other.open, other.snapshot.tagged_by_key) for other in self._of_others.values()]

    def sentences_with(self, words: Array) -> Array:
        """For a flag on each word, a flag on each sentence."""
        flagged_before = np.concatenate(([0], np.cumsum(words, dtype=np.int32)))
        flagged_within = np.diff(flagged_before[self.snapshot.text.starts])
        return flagged_within > 0

    @property
    def calibration(self) -> tuple[float, float] | None:
        tagger = tagger_of(self.model)
        return tagger.calibration if tagger else None

    def _sample(self) -> "tuple[CorpusPredictions, Array] | None":
        """The open words of sentences from all over the text, and predictions that scores them."""
        text, whole = self.snapshot.text, self.whole
        if not self.model or not tagger_of(self.model):
            return None
        rows = np.flatnonzero(self.sentences_with(whole.open))
        rows = rows[:: 1 + len(rows) * len(text) // (text.sentence_count * _SAMPLED_WORDS)]
        positions = text.positions(rows)
        positions = positions[whole.open[positions]]
        # A layer with no answers leaves `whole` unscored for good, so any suggestion will do.
        suggested = [layer.best[positions] >= 0 for layer in (self, *self._of_others.values())]
        unscored = np.unique(text.sentence_of(positions[~np.any(suggested, axis=0)]))
        if len(unscored) and not TAGGERS[self.model.name].updates:
            return None  # such a tagger is slow, and scores everything once it is trained
        return self.rescored(unscored), positions

    def _scores(self, positions: Array) -> Scores:
        best = renumber(self.best[positions], self.tags, self.snapshot.tags)
        return Scores(positions, best, self.confidence[positions], self.lead[positions])

    def sampled_scores(self) -> Scores | None:
        """In the main layer. None if the words are not scored."""
        sample = self._sample()
        return sample[0]._scores(sample[1]) if sample else None

    @cached_property
    def _forecasts(self) -> dict[Layer | None, Forecast]:
        """For whole words under None, and for each layer if there are several."""
        snapshot = self.snapshot
        sample = self._sample() if self.whole.open.any() else (self, np.zeros(0, np.int64))
        if not sample or not len(snapshot.text):
            return {}
        scored, positions = sample
        is_open = self.open[positions] & snapshot.has_tags
        scores = scored._scores(positions[is_open])
        chances = chances_of_error(snapshot, scores, self.calibration if is_open.any() else None)
        main = Forecast.of(snapshot, chances)
        if scored.joint is None:
            return {None: main}
        # The main layer's chance is corrected; that of the rest, given it, is taken at its word.
        right = scored.joint[positions].astype(float)
        right[is_open] *= (1 - chances) / scores.confidence.clip(1e-6)
        found: dict[Layer | None, Forecast] = dict.fromkeys(Layer, main)
        found[None] = Forecast.of(snapshot.whole, 1 - right.clip(0, 1))
        for layer, own in scored.others.items():
            waiting = positions[snapshot.of(layer).is_open(positions)]
            found[layer] = Forecast.of(
                snapshot.of(layer), 1 - own.confidence[waiting].astype(float)
            )
        return found

    @property
    def forecast(self) -> Forecast | None:
        """For whole words. None while there is nothing to go by."""
        return self._forecasts.get(None)

    @property
    def expected_accuracy(self) -> float | None:
        """The estimate for the corpus, counting decided words as right and conflicts as wrong."""
        return self.forecast.accuracy if self.forecast else None

    def accuracy_of(self, layer: Layer) -> float | None:
        """`expected_accuracy` in one of the project's layers."""
        forecast = self._forecasts.get(layer, self.forecast)
        return forecast.accuracy if forecast else None
