"""The model of a project that has more layers than a part of speech."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from annotator.corpus.layers import Layer
from annotator.learning.training.shapes import Assisted, tagger_of
from annotator.project.rules import Rules
from annotator.project.snapshot import Snapshot
from annotator.project.storage.states import SentenceState
from taggers.data.text import NO_TAG, Array, Examples, Text, label_array
from taggers.errors import Progress, silent
from taggers.layers import Analyser, Analyses, LayeredExamples
from taggers.model import Model, Prediction

_LAYER_COST = 4
"""Joining a layer to the analyses takes about so many times as long as tagging a word."""


def layers_of(snapshot: Snapshot, main: Layer) -> tuple[Layer, ...]:
    return (*([main] if snapshot.has_tags else []), *snapshot.others)


def has_answers(snapshot: Snapshot) -> bool:
    return any(layer.tagged_by_key.any() for layer in snapshot.annotated)


def layered_examples(snapshot: Snapshot, main: Layer) -> LayeredExamples:
    examples = {layer.code: snapshot.of(layer).examples for layer in layers_of(snapshot, main)}
    return LayeredExamples(snapshot.text, examples)


def by_layer(values: Mapping[str, str]) -> dict[Layer, str]:
    return {Layer[code.upper()]: value for code, value in values.items()}


def best_values(analyses: Analyses, layer: Layer) -> list[str]:
    """With "" where the layer has learned nothing that bears on the word."""
    words = zip(analyses.best(layer.code), analyses.confidence(layer.code).tolist(), strict=True)
    return [value if share else "" for value, share in words]


class WholeWords(Assisted):
    """An analyser, kept to the project's rules. As a `Model`, it tags the main part of speech."""

    def __init__(
        self, name: str, analyser: Analyser, main: Layer, rules: Rules, answered: bool
    ) -> None:
        """`name` is its taggers', and `answered` whether it has learned from any answer."""
        self.analyser, self.main, self._rules, self._answered = analyser, main, rules, answered
        self.layers = tuple(Layer[code.upper()] for code in analyser.layers)
        self.tagger = analyser.taggers.get(main.code)
        self._last: tuple[Sequence[SentenceState], Analyses] | None = None
        super().__init__(name, analyser.tags if self.tagger else (), analyser.settings)

    @property
    def learned(self) -> Model | None:
        if self.main in self.layers:
            return tagger_of(self.tagger)
        return self if self._answered else None

    def analyse(self, fixed: LayeredExamples, progress: Progress = silent) -> Analyses:
        analyses = self.analyser.analyse(fixed.text, fixed, progress)
        if not self._rules:
            return analyses
        return analyses.narrowed(lambda values: self._rules.allows(by_layer(values)))

    def analyse_states(self, states: Sequence[SentenceState]) -> Analyses:
        """Callers ask about the same sentences layer by layer, so the last result is kept."""
        if (last := self._last) and last[0] == states:
            return last[1]
        text, fixed = Text.of([state.forms for state in states]), {}
        for layer in self.layers:
            given: list[str | None] = []
            for state in states:
                own = state if layer == self.main else state.others.get(layer)
                given += own.trusted_tags() if own else [None] * len(state.forms)
            values = sorted(set(filter(None, given)))
            fixed[layer.code] = Examples(text, values, label_array(given, values))
        analyses = self.analyse(LayeredExamples(text, fixed))
        self._last = list(states), analyses
        return analyses

    def caught_up(self, snapshot: Snapshot, changed: Array) -> Self | None:
        """`updated`, in every layer."""
        analyser = self.analyser.updated_layers(layered_examples(snapshot, self.main), changed)
        if not analyser:
            return None
        return type(self)(self.name, analyser, self.main, self._rules, has_answers(snapshot))

    def without_hints(self, snapshot: Snapshot) -> Analyser:
        """What a model file can hold."""
        taggers = {layer: tagger_of(tagger) for layer, tagger in self.analyser.taggers.items()}
        return Analyser.around(taggers, layered_examples(snapshot, self.main), self.settings)

    @property
    def cost(self) -> float:
        """About how long a word takes, against a tagger with a small tagset."""
        tags = sum(len(tagger.tags) for tagger in self.analyser.taggers.values() if tagger)
        return len(self.layers) * (_LAYER_COST + tags / 150)

    def main_ranking(self, analyses: Analyses) -> Prediction:
        if not self.tagger:
            return Prediction.empty(len(analyses))
        ranked = analyses.prediction(self.main.code)
        known = (ranked.probabilities > 0) & (ranked.labels < len(self.tags))
        return replace(ranked, labels=np.where(known, ranked.labels, NO_TAG))

    def _predict(self, text: Text, fixed: Array, progress: Progress) -> Prediction:
        if not self.tagger:
            return Prediction.empty(len(text))
        return self.tagger.predict(text, fixed, progress)
