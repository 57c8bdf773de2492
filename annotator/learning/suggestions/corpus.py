"""What the current model makes of the whole corpus."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED
from annotator.learning.cuts.doubts import CutDoubts
from annotator.learning.evidence.layer import LayerEvidence
from annotator.learning.evidence.rankings import HeldOut, Rankings
from annotator.learning.evidence.rates import ErrorRate
from annotator.learning.suggestions.forecast import Forecast, OpenWords, chances_of_error
from annotator.learning.suggestions.sentences import DOUBTFUL
from annotator.project.snapshot import Snapshot
from taggers.data.text import NO_TAG, Array, Text, renumber
from taggers.errors import Progress, silent
from taggers.layers import Analyser
from taggers.registry import TAGGERS

_SAMPLED_WORDS = 40_000
"""The forecast for a longer text rests on about so many words, so that it stays quick."""
_NOT_RANKED = HeldOut()


def _sentence_doubt(confidence: Array, is_open: Array, text: Text) -> Array:
    doubts = ((1 - confidence) ** 2 + 1e-6) * is_open
    return np.diff(np.concatenate(([0.0], np.cumsum(doubts, dtype=np.float64)))[text.starts])


def _moved(array: Array, origins: Array, filler: int = 0) -> Array:
    """`origins` has each word's old position. A new word has -1, and gets the filler."""
    return np.asarray(np.append(array, array.dtype.type(filler))[origins])


def _with_cells(array: Array, positions: Array, cells: Array | int) -> Array:
    changed = array.copy()
    changed[positions] = cells
    return changed


@dataclass(frozen=True, eq=False)
class LayerPredictions:
    """The suggestions in one layer. Arrays have a cell for each word."""

    values: Sequence[str]
    """What the labels stand for. The list grows as words are scored."""
    best: Array
    """The suggestion's label, or `NO_TAG` for a word with no suggestion yet."""
    confidence: Array
    """The suggestion's probability."""
    lead: Array
    """How much likelier the suggestion is than the second best value."""

    @classmethod
    def blank(cls, size: int) -> "LayerPredictions":
        zeros = np.zeros(size, np.float32)
        return cls([], np.full(size, NO_TAG, np.int32), zeros, zeros)

    def moved(self, origins: Array) -> "LayerPredictions":
        confidence, lead = _moved(self.confidence, origins), _moved(self.lead, origins)
        return LayerPredictions(self.values, _moved(self.best, origins, NO_TAG), confidence, lead)

    def replaced(self, positions: Array, new: "LayerPredictions") -> "LayerPredictions":
        """`new` has a cell for each of the positions."""
        used = np.flatnonzero(np.bincount(new.best + 1)[1:]).tolist()
        values = list(dict.fromkeys([*self.values, *(new.values[label] for label in used)]))
        return LayerPredictions(
            values,
            _with_cells(self.best, positions, renumber(new.best, new.values, values)),
            _with_cells(self.confidence, positions, new.confidence),
            _with_cells(self.lead, positions, new.lead),
        )


@dataclass(frozen=True, eq=False)
class CorpusPredictions:
    """The suggestions for every word. In a large corpus, some come from an earlier model.

    `predictions[layer]` gives one layer's. The rest is about whole words: a word is open if it is
    open in any asked layer, and right only if it is right in all of them.
    """

    snapshot: Snapshot
    model: Analyser | None
    layers: Mapping[Layer, LayerPredictions]
    """For each of the snapshot's asked layers."""
    confidence: Array
    """For each word, the probability that it is right. 0 while some layer has no suggestion."""
    sentence_doubt: Array
    """For each sentence, the sum of its open words' squared doubts, when it was last scored."""
    ready: Array | None = None
    """While the encoder is still reading, a flag on each sentence that it has finished."""
    held_out: Mapping[Layer, HeldOut] = field(default_factory=dict)
    """For the layers in which decided words were ranked without sight of their answers."""
    _weighed: dict[Layer, LayerEvidence] = field(default_factory=dict)
    """The latest evidence that was worked out, which later predictions start from."""
    cuts: CutDoubts = field(default_factory=CutDoubts)
    """Where the text may be cut wrongly."""

    def __getitem__(self, layer: Layer) -> LayerPredictions:
        return self.layers[layer]

    @classmethod
    def _of(
        cls,
        snapshot: Snapshot,
        model: Analyser | None,
        layers: Mapping[Layer, LayerPredictions],
        confidence: Array | None = None,
    ) -> "CorpusPredictions":
        """Without a `confidence` for whole words, the layers are taken to be independent."""
        if confidence is None:
            shares = [
                np.where(snapshot[layer].is_open(), scored.confidence, np.float32(1))
                for layer, scored in layers.items()
            ]
            confidence = reduce(np.multiply, shares)
        doubt = _sentence_doubt(confidence, snapshot.is_open(), snapshot.text)
        return cls(snapshot, model, layers, confidence, doubt)

    @classmethod
    def blank(cls, snapshot: Snapshot, model: Analyser | None = None) -> "CorpusPredictions":
        """Nothing is scored but punctuation and numbers, which costs next to nothing."""
        layers = dict.fromkeys(snapshot.asked, LayerPredictions.blank(len(snapshot.text)))
        for layer in layers:
            if model and layer in model.described:
                values, labels, weights = model.hints(snapshot.text, layer)
                layers[layer] = LayerPredictions(values, labels, weights, weights)
        return cls._of(snapshot, model, layers)

    def asking(self, layers: Sequence[Layer]) -> "CorpusPredictions":
        """As if only these of the layers were asked, to choose questions about them."""
        if tuple(layers) == self.snapshot.asked:
            return self
        chosen = {layer: self[layer] for layer in layers}
        asked = self._of(self.snapshot.asking(layers), self.model, chosen)
        return replace(asked, held_out=self.held_out, _weighed=self._weighed, cuts=self.cuts)

    def carried(self, snapshot: Snapshot, model: Analyser | None) -> "CorpusPredictions":
        """The same scores, for a later snapshot and model."""
        held_out = {layer: self._held_out_in(snapshot, layer) for layer in snapshot.asked}
        scores = self._carried_scores(snapshot, model)
        return replace(scores, held_out=held_out, _weighed=dict(self._weighed))

    def _held_out_in(self, snapshot: Snapshot, layer: Layer) -> HeldOut:
        """A word that was answered since keeps the suggestion that it had."""
        known = self.held_out.get(layer) or _NOT_RANKED
        if snapshot.words is not self.snapshot.words:
            return known.moved(snapshot.words.origins(self.snapshot.words))
        if layer not in self.layers or snapshot[layer] is self.snapshot[layer]:
            return known
        before, scored = self.snapshot[layer], self[layer]
        new = np.flatnonzero(snapshot[layer].sources > before.sources)
        new = new[before.is_open(new)]
        early = Rankings.of(
            new, scored.values, scored.best[new, None], scored.confidence[new, None]
        )
        return replace(known, early=known.early.joined(early))

    def with_held_out(
        self, layer: Layer, positions: Array, values: Sequence[str], labels: Array, shares: Array
    ) -> "CorpusPredictions":
        """With these words as ranked by a model that had not seen their answers."""
        known = self.held_out.get(layer) or _NOT_RANKED
        judged = known.judged.joined(Rankings.of(positions, values, labels, shares))
        held_out = {**self.held_out, layer: replace(known, judged=judged)}
        return replace(self, held_out=held_out, _weighed=dict(self._weighed))

    @cached_property
    def evidence(self) -> Mapping[Layer, LayerEvidence]:
        """For each asked layer, how likely its decided words are to be wrong."""
        found = {}
        for layer in self.layers:
            known, earlier = self.held_out.get(layer) or _NOT_RANKED, self._weighed.get(layer)
            weigh = earlier.advanced if earlier else LayerEvidence.of
            found[layer] = self._weighed[layer] = weigh(self.snapshot[layer], known)
        return found

    def weights(self, layer: Layer) -> Array:
        """For each word, how much its value should count in training."""
        return self.evidence[layer].weights

    @property
    def error_rates(self) -> dict[str, ErrorRate]:
        """Of each person and import, in the first layer."""
        return self.evidence[self.snapshot.asked[0]].rates

    @cached_property
    def wrong(self) -> Array:
        """For each word, the chance that a value which it was given is wrong, in any layer."""
        chances = [each.wrong for each in self.evidence.values()]
        return reduce(lambda some, more: some + more * (1 - some), chances)

    def _carried_scores(self, snapshot: Snapshot, model: Analyser | None) -> "CorpusPredictions":
        if not model or not self.model:
            return self.blank(snapshot, model)
        same_layers = snapshot.asked == self.snapshot.asked
        if same_layers and snapshot.words is self.snapshot.words:
            return replace(self, snapshot=snapshot, model=model)
        origins = snapshot.words.origins(self.snapshot.words)
        unscored = LayerPredictions.blank(len(origins))
        layers = {
            layer: self[layer].moved(origins) if layer in self.layers else unscored
            for layer in snapshot.asked
        }
        confidence = _moved(self.confidence, origins) if same_layers else None
        return self._of(snapshot, model, layers, confidence)

    def rescored(self, sentences: Array, progress: Progress = silent) -> "CorpusPredictions":
        """With these sentences scored anew, in the layers that the model has."""
        model, snapshot = self.model, self.snapshot
        if not model or not len(sentences):
            return self
        positions, given = snapshot.text.positions(sentences), snapshot.examples
        if len(positions) < len(snapshot.text) or len(sentences) < snapshot.text.sentence_count:
            given = given.select(sentences)
        analyses, layers = model.analyse(given.text, given, progress), dict(self.layers)
        for layer in layers.keys() & model.described:
            layers[layer] = self[layer].replaced(positions, LayerPredictions(*analyses.top(layer)))
        whole = analyses.whole * (layers.keys() <= set(model.described))
        doubt = _sentence_doubt(whole, snapshot.is_open(positions), given.text)
        return replace(
            self,
            layers=layers,
            confidence=_with_cells(self.confidence, positions, whole),
            sentence_doubt=_with_cells(self.sentence_doubt, sentences, doubt),
        )

    @cached_property
    def open(self) -> Array:
        """For each word, whether it waits for a decision."""
        return self.snapshot.is_open()

    def cut_rightly(self, positions: Array) -> Array | float:
        """For these open words, the chance that they begin and end where they should."""
        return 1 - self.cuts.over(self.snapshot.words)[positions] if self.cuts else 1.0

    @property
    def lead(self) -> Array:
        """For each word, the smallest lead that its suggestion has in any layer."""
        return reduce(np.minimum, [scored.lead for scored in self.layers.values()])

    def sentences_with(self, words: Array) -> Array:
        """For a flag on each word, a flag on each sentence."""
        flagged_before = np.concatenate(([0], np.cumsum(words, dtype=np.int32)))
        flagged_within = np.diff(flagged_before[self.snapshot.text.starts])
        return flagged_within > 0

    def most_doubtful(self, words: int) -> Array:
        """Sentences that hold about so many words, in the order of the text.

        Those that the encoder has yet to read are left for later. They would always look the most
        doubtful, so the annotator would not meet its suggestions until it had read them all.
        """
        text, rows = self.snapshot.text, np.arange(self.snapshot.text.sentence_count)
        if self.ready is not None and (self.ready & self.sentences_with(self.open)).any():
            rows = rows[self.ready]
        count = max(1, text.sentence_count * words // max(len(text), 1))
        if len(rows) <= count:
            return rows
        return np.sort(rows[np.argpartition(-self.sentence_doubt[rows], count - 1)[:count]])

    @cached_property
    def encoder_is_useless(self) -> bool:
        """Whether the answers show that it does not help. It must have read most of them first."""
        if not self.model or self.model.encoder_helps is not False:
            return False
        answered = self.snapshot[self.snapshot.asked[0]].examples.tagged_sentences()
        return self.ready is None or bool(2 * self.ready[answered].sum() > len(answered))

    @cached_property
    def doubtful_rows(self) -> Array:
        """Whether each sentence has a doubtful word."""
        return self.sentences_with((self.snapshot.sources < DECIDED) & (self.confidence < DOUBTFUL))

    def may_doubt(self, sentence: int) -> bool:
        row = self.snapshot.words.row(sentence)
        return row < 0 or bool(self.doubtful_rows[row])

    def prepare(self) -> None:
        """Compute what the window will read, so that its thread does not have to."""
        snapshot = self.snapshot
        _ = self.open, self.doubtful_rows, self.expected_accuracy
        _ = snapshot.conflicts, snapshot.decided_by_key, snapshot.examples
        _ = [snapshot[layer].decided_by_key for layer in self.layers]
        _ = self.model and self.model.candidates(["a"])

    def _sample(self) -> "tuple[CorpusPredictions, Array] | None":
        """Predictions that score sentences from all over the text, and their open words."""
        text = self.snapshot.text
        if not self.model or not self.model.knows_words:
            return None
        rows = np.flatnonzero(self.sentences_with(self.open))
        rows = rows[:: 1 + len(rows) * len(text) // (text.sentence_count * _SAMPLED_WORDS)]
        positions = text.positions(rows)
        positions = positions[self.open[positions]]
        # A layer with no answers never has a suggestion, so one in any layer will do.
        suggested = [scored.best[positions] >= 0 for scored in self.layers.values()]
        unscored = np.unique(text.sentence_of(positions[~np.any(suggested, axis=0)]))
        if len(unscored) and not TAGGERS[self.model.name].updates:
            return None  # such a tagger is slow, and scores everything once it is trained
        return self.rescored(unscored), positions

    def _open_words(self, layer: Layer, positions: Array) -> OpenWords:
        scored, stored = self[layer], self.snapshot[layer]
        positions = positions[stored.is_open(positions)]
        best = renumber(scored.best[positions], scored.values, stored.values)
        return OpenWords(positions, best, scored.confidence[positions], scored.lead[positions])

    def sampled_words(self, layer: Layer) -> OpenWords | None:
        """The open words on which a layer's forecast rests. None if they are not scored."""
        sample = self._sample()
        return sample[0]._open_words(layer, sample[1]) if sample else None

    @cached_property
    def _forecasts(self) -> dict[Layer | None, Forecast]:
        """For each layer, and for whole words under None."""
        snapshot, model = self.snapshot, self.model
        sample = self._sample() if self.open.any() else (self, np.zeros(0, np.int64))
        if not sample or not len(snapshot.text):
            return {}
        scored, positions = sample
        right = scored.confidence[positions].astype(float)  # for each sampled word
        found: dict[Layer | None, Forecast] = {}
        for layer in self.layers:
            words = scored._open_words(layer, positions)
            chances = 1 - words.confidence.astype(float)
            # The correction was fitted to parts of speech. Later layers are taken at their word.
            is_first_tag = layer.is_tag and layer == snapshot.asked[0]
            if is_first_tag and model and layer in model.described and len(chances):
                chances = chances_of_error(snapshot[layer], words, model.calibration_of(layer))
                correction = (1 - chances) / words.confidence.clip(1e-6)
                right[snapshot[layer].is_open(positions)] *= correction
            found[layer] = Forecast.of(snapshot[layer], chances, self.evidence[layer].wrong)
        right *= 1 - self.wrong[positions]  # in the layers in which they are decided
        right = right.clip(0, 1) * self.cut_rightly(positions)
        return found | {None: Forecast.of(snapshot, 1 - right, self.wrong)}

    @property
    def forecast(self) -> Forecast | None:
        """For whole words. None while there is nothing to go by."""
        return self._forecasts.get(None)

    @property
    def expected_accuracy(self) -> float | None:
        """The estimate for the corpus, which counts the errors of people and imports too."""
        return self._among_words(self.forecast)

    def accuracy_of(self, layer: Layer) -> float | None:
        """`expected_accuracy` in one layer."""
        return self._among_words(self._forecasts.get(layer))

    def _among_words(self, forecast: Forecast | None) -> float | None:
        """The accuracy without the tokens that are not words."""
        if not forecast:
            return None
        share = 1 - len(self.snapshot.not_words) / forecast.words
        return max(1 - forecast.errors / share, 0.0) if share else None
