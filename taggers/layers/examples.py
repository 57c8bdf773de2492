"""Examples in several layers."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from taggers.data.clues import GLOSSES, MORPHEMES, output_of
from taggers.data.layer import GLOSS, STANDARD_LAYERS, Kind, Layer, in_order
from taggers.data.parts import BUNDLE_MARK
from taggers.data.text import NO_TAG, Array, Clue, Examples, Text, label_array
from taggers.errors import TaggerError

_MOST_BUNDLES = 1500
"""A tagger's time grows with the square of its tags. Rarer ones than these are never suggested."""

AnalysedSentence = Sequence[tuple[str, Mapping[str, str | None]]]


@dataclass(frozen=True, eq=False)
class LayeredExamples:
    """One text with labels in each layer, `in_order`. Any word may lack any of them."""

    text: Text
    layers: Mapping[Layer, Examples]

    @classmethod
    def of(cls, sentences: Iterable[AnalysedSentence], layers: Sequence[Layer | str]) -> Self:
        """From (form, values by layer's name) pairs. An absent, None or "" value is undecided."""
        kept = [sentence for sentence in sentences if sentence]
        text = Text.of([[form for form, _ in sentence] for sentence in kept])
        by_layer = {}
        for layer in _described(layers):
            given = [values.get(layer.name) for sentence in kept for _, values in sentence]
            tags = sorted({value for value in given if value})
            if broken := [value for value in tags if "\t" in value or "\n" in value]:
                raise TaggerError(f"The {layer.name} {broken[0]!r} has a tab or a line break.")
            by_layer[layer] = Examples(text, tags, label_array(given, tags))
        return cls(text, by_layer)

    @property
    def main(self) -> Examples:
        """Those of the first layer, which is the part of speech if there is one."""
        return next(iter(self.layers.values()))

    def select(self, sentences: Array) -> "LayeredExamples":
        text, positions = self.text.select(sentences), self.text.positions(sentences)
        layers = {layer: examples.at(text, positions) for layer, examples in self.layers.items()}
        return LayeredExamples(text, layers)

    def alone(self, positions: Array) -> "LayeredExamples":
        """These words, each as a sentence of its own."""
        apart = replace(self.text, starts=np.arange(len(self.text) + 1))
        return self._of(apart).select(positions)

    def weighted(self, weights: Mapping[Layer, Array]) -> "LayeredExamples":
        """With `Examples.weights` in these layers."""
        layers = {layer: replace(self.layers[layer], weights=weights[layer]) for layer in weights}
        return LayeredExamples(self.text, {**self.layers, **layers})

    def with_clues(self, clues: Mapping[str, Clue]) -> "LayeredExamples":
        return self._of(self.text.with_clues(clues))

    def for_other_texts(self) -> "LayeredExamples":
        """Without the clues that a text to be tagged lacks: output, and glosses that are to be
        suggested.
        """
        names = self.text.clues.keys() - map(output_of, self.layers)
        names -= {GLOSSES, MORPHEMES} if GLOSS in self.layers else set()
        if len(names) == len(self.text.clues):
            return self
        return self._of(replace(self.text, clues={name: self.text.clues[name] for name in names}))

    def _of(self, text: Text) -> "LayeredExamples":
        if text is self.text:
            return self
        layers = {layer: replace(examples, text=text) for layer, examples in self.layers.items()}
        return LayeredExamples(text, layers)

    def without(self, positions: Array, kept: Collection[Layer] = ()) -> "LayeredExamples":
        """The same text, with these words undecided in all layers but those `kept`."""
        layers = dict(self.layers)
        for layer in layers.keys() - kept:
            labels = layers[layer].labels.copy()
            labels[positions] = NO_TAG
            layers[layer] = replace(layers[layer], labels=labels)
        return LayeredExamples(self.text, layers)

    def with_untagged(self, sentences: Sequence[Sequence[str]]) -> "LayeredExamples":
        """These examples, and after them sentences that are undecided in every layer."""
        if not sentences:
            return self
        text = Text.of([*map(self.text.sentence, range(self.text.sentence_count)), *sentences])
        undecided = np.full(len(text) - len(self.text), NO_TAG, np.int32)
        clues = {
            name: Clue(clue.values, np.concatenate((clue.labels, undecided)))
            for name, clue in self.text.clues.items()
        }
        text = text.with_clues(clues)
        layers = {
            layer: Examples(text, examples.tags, np.concatenate((examples.labels, undecided)))
            for layer, examples in self.layers.items()
        }
        return LayeredExamples(text, layers)

    def values(self, layer: Layer) -> list[str]:
        """Each word's value, or "" if it is undecided."""
        examples = self.layers[layer]
        values: list[str] = np.array([*examples.tags, ""], object)[examples.labels].tolist()
        return values

    def for_tagger(self, layer: Layer) -> Examples:
        """What the layer's tagger learns. Features are joined to the part of speech."""
        examples = self.layers[layer]
        if layer.kind != Kind.FEATURES:
            return examples
        decided = np.flatnonzero(examples.labels >= 0)
        classes = [*self.main.tags, ""] if next(iter(self.layers)).is_tag else [""]
        word_class = self.main.labels[decided].astype(np.int64) % len(classes)
        pairs, which, counts = np.unique(
            examples.labels[decided].astype(np.int64) * len(classes) + word_class,
            return_inverse=True,
            return_counts=True,
        )
        joined = [
            classes[pair % len(classes)] + BUNDLE_MARK + examples.tags[pair // len(classes)]
            for pair in pairs.tolist()
        ]
        commonest = np.argsort(-counts, kind="stable")[:_MOST_BUNDLES]
        tags = sorted(joined[index] for index in commonest.tolist())
        labels = np.full(len(self.text), NO_TAG, np.int32)
        labels[decided] = label_array(joined, tags)[which]
        return replace(examples, tags=tags, labels=labels)


def _described(layers: Sequence[Layer | str]) -> tuple[Layer, ...]:
    found = [STANDARD_LAYERS.get(each) if isinstance(each, str) else each for each in layers]
    if not found or None in found:
        raise TaggerError(f"Give a list of layers. Choose from: {', '.join(STANDARD_LAYERS)}.")
    described = in_order(filter(None, found))
    if len({layer.name for layer in described}) < len(described):
        raise TaggerError("Two of the layers have the same name.")
    return described


def given_labels(
    layer: Layer, values: list[str], text: Text, fixed: LayeredExamples | None
) -> tuple[list[str], Array]:
    """`values` followed by the fixed ones that it lacks, and each word's label among them."""
    if not fixed or layer not in fixed.layers:
        return values, np.full(len(text), NO_TAG, np.int32)
    examples = fixed.layers[layer]
    used = np.flatnonzero(np.bincount(examples.labels + 1)[1:])
    given = [examples.tags[label] for label in used.tolist()]
    values = list(dict.fromkeys([*values, *given]))
    renumbered = np.full(len(examples.tags) + 1, NO_TAG, np.int32)  # the last is for `NO_TAG`
    renumbered[used] = label_array(given, values)
    return values, renumbered[examples.labels]
