"""The model of one layer: a tagger, whose ranking is weighed against other experts' scores."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from taggers.combine.calibration import Calibration
from taggers.combine.mixing import Weighting, mixed
from taggers.data.settings import Settings
from taggers.data.text import NO_TAG, Array, Examples, Text, label_array, renumber
from taggers.encoders.vectors import Vectors
from taggers.errors import Progress, part_of
from taggers.experts.by_vector import OwnNetwork, Regression, Starter
from taggers.experts.encoder_check import check_encoder, encoder_state
from taggers.experts.expert import Batch, Expert
from taggers.experts.hints import Hints
from taggers.experts.inputs import Inputs
from taggers.experts.output import Output
from taggers.experts.related import OtherTagset, Related, SameTagset
from taggers.model import Model, ModelState, Prediction
from taggers.storage.model_file import prefixed, unprefixed

ENSEMBLE = "ensemble"
"""Its name in a model file."""
_KINDS: list[type[Expert]] = [SameTagset, OtherTagset, Regression, Starter, OwnNetwork]
EXPERTS = {each.kind: each for each in _KINDS}
"""Those that a model file can hold."""
_CELLS_AT_ONCE, _WORDS_AT_ONCE = 2_000_000, 30_000
_VECTORS_AT_ONCE = 1000
"""Few enough for their inputs to stay near the processor."""


class VectorUse(NamedTuple):
    """How the words that have a vector are scored."""

    inputs: Inputs
    weighting: Weighting
    """For all the experts."""
    at_hand: Vectors | None = None
    """Those of a project's sentences. Without them, `Settings.encoder` reads any text."""
    helps: bool | None = None
    """See `Model.encoder_helps`."""


@dataclass(eq=False)
class Ensemble(Model):
    """Its `tags` are the `scored_tags`, and then any that only the hints have."""

    name: str
    scored_tags: Sequence[str]
    settings: Settings
    tagger: Model | None
    """It has learned from the answers alone, and is None before the first."""
    experts: Sequence[Expert] = ()
    """Those that need vectors come last."""
    weighting: Weighting | None = None
    """For the words that have no vector. With none, they keep the tagger's ranking."""
    vectors: VectorUse | None = None
    output: Output | None = None
    hints: Hints | None = None
    tags: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        hinted = self.hints.tags if self.hints else ()
        self.tags = tuple(dict.fromkeys([*self.scored_tags, *hinted]))

    def _predict(self, text: Text, fixed: Array, progress: Progress) -> Prediction:
        if self._ranks_words:
            known = self._to_tagger[fixed]
            ranked = self._by_tagger(text, known, progress)
            if self.experts:
                self._weigh(text, fixed, ranked, part_of(progress, 1, 2))
            elif self.weighting:  # with no other expert, a weight is a calibration
                free, (exponent,) = fixed < 0, self.weighting.weights.tolist()
                calibration = Calibration(exponent, self.weighting.ceiling)
                ranked.probabilities[free] = calibration.apply(ranked.probabilities[free])
        else:
            known, ranked = np.full(len(text), NO_TAG), Prediction.empty(len(text))
        if self.output:
            self.output.weigh(text, fixed < 0, ranked, self.scored_tags)
        if self.hints:
            labels, weights = self.hinted(text)
            words = np.flatnonzero((labels >= 0) & (fixed < 0))
            ranked.favour(words, labels[words], weights[words])
        ranked.fix(np.where(known < 0, fixed, NO_TAG))
        return ranked

    @cached_property
    def _to_tagger(self) -> Array:
        """For each label, and last for `NO_TAG`, the tagger's."""
        return label_array([*self.tags, None], self.tagger.tags if self.tagger else ())

    def _by_tagger(self, text: Text, known: Array, progress: Progress) -> Prediction:
        if not self.tagger:
            return Prediction.empty(len(text))
        ranked = self.tagger.predict(text, known, part_of(progress, 0, 2 if self.experts else 1))
        if self.tags[: len(self.tagger.tags)] == self.tagger.tags:
            return ranked
        return replace(ranked, labels=renumber(ranked.labels, self.tagger.tags, self.tags))

    def _weigh(self, text: Text, fixed: Array, ranked: Prediction, progress: Progress) -> None:
        """Rank the words that are not fixed anew, by the tagger's ranking and the experts."""
        if not len(text):
            return
        use, vectors = self.vectors, self.vectors and self.vectors.at_hand
        if use and not vectors:
            assert self.settings.encoder
            vectors = self.settings.encoder.vectors(text, progress)
        fixed = np.where(fixed < len(self.scored_tags), fixed, NO_TAG)
        for run in text.batches(_VECTORS_AT_ONCE if use else self._words_at_once):
            begin, end = text.starts[run[0]], text.starts[run[-1] + 1]
            progress(1 if use else begin / len(text))
            part = text if len(run) == text.sentence_count else text.select(run)
            is_waiting = fixed[begin:end] < 0
            weighings: list[tuple[Weighting, Array, Array | None]] = []
            if use and vectors:
                read, rows = vectors.rows(part)
                weighings.append((use.weighting, read[is_waiting[read]], rows[is_waiting[read]]))
                is_waiting[read] = False
            if self.weighting and is_waiting.any():
                weighings.append((self.weighting, np.flatnonzero(is_waiting), None))
            for (weights, ceiling, floor, _), positions, their_vectors in weighings:
                words = begin + positions
                batch = Batch(
                    part,
                    self.scored_tags,
                    fixed[begin:end],
                    positions,
                    ranked.at(words),
                    their_vectors,
                    use.inputs if use else None,
                )
                scores = batch.scores(self.experts[: len(weights) - 1], floor)
                ranked.put_shares(words, mixed(scores, weights) * np.float32(ceiling))

    @property
    def _words_at_once(self) -> int:
        widths = [len(each.crf.tags) for each in self.experts if isinstance(each, Related)]
        return min(_CELLS_AT_ONCE // max([len(self.tags), *widths]), _WORDS_AT_ONCE)

    def hinted(self, text: Text) -> tuple[Array, Array]:
        return self.hints.of(text, self.tags) if self.hints else super().hinted(text)

    def updated(self, examples: Examples, changed: Array) -> "Ensemble | None":
        tagger = self.tagger and self.tagger.updated(examples, changed)
        if self.tagger and not tagger:
            return None
        scored = examples.over(self.scored_tags) if self.experts else examples
        experts = [new for each in self.experts if (new := each.updated(scored, changed))]
        if len(experts) < len(self.experts):
            return None
        hints = self.hints and self.hints.recounted(examples)
        output = self.output and self.output.taught(examples)
        return replace(self, tagger=tagger, experts=experts, output=output, hints=hints)

    @property
    def knows_words(self) -> bool:
        return self._ranks_words or self.reads_output

    @property
    def reads_output(self) -> bool:
        return self.output is not None

    @cached_property
    def _ranks_words(self) -> bool:
        """A tagger that has seen only punctuation would call every word that."""
        if self.has_head_start or not self.tagger:
            return self.has_head_start
        return not self.hints or self.hints.answers_suffice or bool(self.settings.lexicon.tags)

    @property
    def has_head_start(self) -> bool:
        """Whether it has suggestions for words before any is answered."""
        own = self.tagger.tags if self.tagger else ()
        offers = self.vectors is not None and len(self.scored_tags) > len(own)
        return offers or any(expert.suggests_tags for expert in self.experts)

    @property
    def learned_tags(self) -> Sequence[str]:
        if self.tagger and not self.vectors:
            return self.tagger.tags
        return self.scored_tags if self.vectors else ()

    @property
    def has_vectors(self) -> bool:
        return self.vectors is not None

    @property
    def encoder_helps(self) -> bool | None:
        return self.vectors.helps if self.vectors else None

    @property
    def is_guided(self) -> bool:
        return any(isinstance(expert, Related) for expert in self.experts)

    @property
    def calibration(self) -> tuple[float, float] | None:
        is_unchanged = not (self.experts or self.weighting or self.output)
        return self.tagger.calibration if self.tagger and is_unchanged else None

    @property
    def kind(self) -> str:
        return ENSEMBLE

    def state(self) -> ModelState:
        """It leaves out what holds for one project only: hints, output, vectors `at_hand`."""
        use = self.vectors if self.vectors and not self.vectors.at_hand else None
        experts = [each for each in self.experts if use or not each.needs_vectors]
        state: ModelState = {
            "name": self.name,
            "scored_tags": len(self.scored_tags),
            "tagger": self.tagger,
            "experts": [each.kind for each in experts],
            "weighting": self.weighting and _as_data(self.weighting),
            "vector_weighting": use and _as_data(use.weighting),
        }
        for number, expert in enumerate(experts):
            state |= prefixed(f"expert_{number}_", expert.state())
        if use and self.settings.encoder:
            state |= use.inputs.state() | encoder_state(self.settings.encoder)
        return state

    @classmethod
    def restore(cls, name: str, tags: Sequence[str], settings: Settings, state: ModelState) -> Self:
        """`settings.encoder` is the one at hand."""
        experts = [
            EXPERTS[kind].restore(unprefixed(f"expert_{number}_", state))
            for number, kind in enumerate(state["experts"])
        ]
        weighting, use = None, None
        if state["weighting"]:
            count = sum(not expert.needs_vectors for expert in experts)
            weighting = _restored_weighting(state["weighting"], count)
        if state["vector_weighting"] and settings.encoder:
            check_encoder(settings.encoder, state)
            with_vectors = _restored_weighting(state["vector_weighting"], len(experts))
            use = VectorUse(Inputs.restore(state), with_vectors)
        else:
            settings = replace(settings, encoder=None)
        scored, tagger = tags[: state["scored_tags"]], state["tagger"]
        if tagger and not set(tagger.tags) <= set(scored):
            raise ValueError("tags")
        model = cls(str(state["name"]), scored, settings, tagger, experts, weighting, use)
        model.tags = tuple(tags)
        return model


def _as_data(weighting: Weighting) -> dict[str, Any]:
    return weighting._asdict() | {"weights": weighting.weights.tolist()}


def _restored_weighting(data: dict[str, Any], experts: int) -> Weighting:
    weights, ceiling, floor = np.array(data["weights"], float), data["ceiling"], data["floor"]
    fits = weights.shape == (1 + experts,) and np.isfinite(weights).all()
    if not (fits and 0 < ceiling <= 1 and 0 <= floor <= 1):
        raise ValueError("weighting")
    return Weighting(weights, ceiling, floor)
