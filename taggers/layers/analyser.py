"""A model of any layers: a tagger for each one of tags or features, and a learner for each text."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Self

import numpy as np

from taggers.data.layer import LEMMA, STANDARD_LAYERS, UPOS, XPOS, Kind, Layer, in_order
from taggers.data.settings import Settings
from taggers.data.text import Array, Examples, Text
from taggers.errors import Progress, TaggerError, part_of, silent
from taggers.layers.analyses import Analyses, AnalysisTable
from taggers.layers.examples import LayeredExamples
from taggers.layers.joining import LayerTagger
from taggers.layers.lemmas import Answers, Lemmatiser, ListedLemmas, trust_in_output
from taggers.model import Model, ModelState, Prediction

Allows = Callable[[Mapping[Layer, str]], bool]
"""Whether an analysis keeps to a project's rules."""
ANALYSER = "analyser"
"""Its name in a model file."""
_JOINING_COST, _TAGS_PER_COST = 4, 150
"""Joining a layer to the others takes about four times as long as tagging. So do 600 more tags."""


class Analyser(Model):
    """As a `Model`, it tags its first layer. `analyse` gives every layer."""

    def __init__(
        self,
        name: str,
        tag_layers: Sequence[LayerTagger],
        text_layers: Sequence[Lemmatiser],
        settings: Settings,
        allows: Allows | None = None,
    ) -> None:
        super().__init__(name, tag_layers[0].values if tag_layers else [""], settings)
        self._tag_layers, self._text_layers, self._allows = tag_layers, text_layers, allows
        self.taggers = {each.layer: each.tagger for each in tag_layers}
        """For each layer of tags or features, its model, or None if it has nothing to suggest."""
        self.described = (*self.taggers, *(each.layer for each in text_layers))
        self.layers = tuple(layer.name for layer in self.described)
        self._first = self.taggers.get(self.described[0])
        self._is_plain = bool(self._first and len(self.layers) == 1 and self.described[0].is_tag)

    @classmethod
    def of(cls, model: Model, layer: Layer) -> "Analyser":
        """A plain tagger as the analyser of that layer. An analyser stays as it is."""
        if isinstance(model, Analyser):
            return model
        return cls(model.name, [LayerTagger(layer, model, {})], [], model.settings)

    @classmethod
    def around(
        cls,
        name: str,
        taggers: Mapping[Layer, Model | None],
        examples: LayeredExamples,
        settings: Settings,
        lemmas: ListedLemmas | None = None,
        allows: Allows | None = None,
    ) -> Self:
        """For the examples' layers, given their trained taggers. The rest is only counting."""
        tag_layers: list[LayerTagger] = []
        text_layers = []
        for layer in examples.layers:
            if layer.kind == Kind.TEXT:
                listed = lemmas if lemmas is not None and layer == LEMMA else {}
                answers = Answers.of(examples, layer)
                trust = trust_in_output(examples, layer)
                text_layers.append(Lemmatiser(layer, answers, settings, listed, trust))
            else:
                tagger = taggers.get(layer)
                tag_layers.append(LayerTagger.counted(layer, tagger, examples, tag_layers))
        return cls(name, tag_layers, text_layers, settings, allows)

    def updated_layers(self, examples: LayeredExamples, changed: Array) -> "Analyser | None":
        """A copy that has also learned the `changed` sentences, or None if it must start anew.

        A tag or a bundle of features that it `lacks` counts as undecided.
        """
        if tuple(examples.layers) != self.described:
            return None
        taggers = dict(self.taggers)
        for layer, tagger in self.taggers.items():
            own = examples.for_tagger(layer)
            taggers[layer] = tagger.updated(own, changed) if tagger else None
            if not taggers[layer] and (tagger or (own.labels >= 0).any()):
                return None
        return self.with_taggers(taggers, examples)

    def with_taggers(
        self, taggers: Mapping[Layer, Model | None], examples: LayeredExamples
    ) -> "Analyser":
        """Like this one, but around taggers that have learned these examples."""
        return self.around(self.name, taggers, examples, self.settings, self._lemmas, self._allows)

    def lacks(self, examples: LayeredExamples) -> bool:
        """Whether the examples have a value that only training anew would let it suggest."""
        return any(
            set(examples.for_tagger(layer).used_tags()) - set(tagger.learned_tags if tagger else ())
            for layer, tagger in self.taggers.items()
        )

    def analyse(
        self, text: Text, fixed: LayeredExamples | None = None, progress: Progress = silent
    ) -> Analyses:
        """Rank every word's analyses. They keep the values that are `fixed`, even new ones."""
        if self._is_plain:
            return self._tag_layers[0].alone(text, fixed, progress)
        rankings = (
            each.rank(text, fixed, part_of(progress, done, len(self.layers)))
            for done, each in enumerate(self._tag_layers)
        )
        return self._joined(text, fixed, rankings)

    def rank_hidden(
        self, examples: LayeredExamples, hidden: Array, progress: Progress = silent
    ) -> Iterator[tuple[Layer, Sequence[str], Prediction]]:
        """For each layer, its values, and how the words at these positions rank them.

        Those words are given only their earlier layers. All other words keep what they have.
        """
        text, unseen = examples.text, examples.without(hidden)
        if self._is_plain:
            layer, analyses = self.described[0], self.analyse(text, unseen, progress)
            yield layer, analyses.top(layer).values, analyses.prediction(layer).at(hidden)
            return
        # Each tagger reads the text twice, without its answers and with them. The rest of the work
        # is word by word, so it is done for the hidden words alone.
        words, everyone, rankings = examples.alone(hidden), np.arange(len(hidden)), []
        count = 2 * len(self._tag_layers)
        steps = (part_of(progress, done, count) for done in range(count))
        for each in self._tag_layers:
            rankings.append(each.rank(text, unseen, next(steps)).at(hidden))
        for done, layer in enumerate(self.described):
            if 0 < done <= len(rankings):
                known = self._tag_layers[done - 1].rank(text, examples, next(steps))
                rankings[done - 1] = known.at(hidden)
            given = words.without(everyone, kept=self.described[:done])
            table = self._joined(words.text, given, (each.at(everyone) for each in rankings))
            yield layer, table.columns[layer].values, table.prediction(layer)

    def _joined(
        self, text: Text, fixed: LayeredExamples | None, rankings: Iterator[Prediction]
    ) -> AnalysisTable:
        """`rankings` has one for each layer of tags or features."""
        table = AnalysisTable.blank(len(text))
        for tag_layer, ranked in zip(self._tag_layers, rankings, strict=True):
            table = tag_layer.extend(table, text, fixed, ranked)
        for text_layer in self._text_layers:
            table = text_layer.extend(table, text, fixed)
        return table.narrowed(self._allows) if self._allows else table

    def annotate(
        self, words: Sequence[str], fixed: Mapping[int, Mapping[str, str]] | None = None
    ) -> list[dict[str, str]]:
        """Each word's likeliest values, by layer. `fixed` maps positions to known values."""
        return [ranked[0][0] for ranked in self.analyses(words, fixed)]

    def analyses(
        self, words: Sequence[str], fixed: Mapping[int, Mapping[str, str]] | None = None
    ) -> list[list[tuple[dict[str, str], float]]]:
        """Each word's likeliest analyses with their probabilities, best first."""
        if isinstance(words, str):
            raise TaggerError("Give a sentence as a list of words, not as one string.")
        sentence = [(word, (fixed or {}).get(position, {})) for position, word in enumerate(words)]
        given = LayeredExamples.of([sentence], self.described)
        return [
            [
                ({layer.name: value for layer, value in values.items()}, probability)
                for values, probability in ranked
            ]
            for ranked in map(self.analyse(given.text, given).ranked, range(len(words)))
        ]

    def hints(self, text: Text, layer: Layer) -> tuple[Sequence[str], Array, Array]:
        """The layer's tags, and `Model.hinted`. It costs next to nothing."""
        tagger = self.taggers.get(layer) or self
        return tagger.tags, *tagger.hinted(text)

    def calibration_of(self, layer: Layer) -> tuple[float, float] | None:
        tagger = self.taggers.get(layer)
        return tagger.calibration if tagger else None

    @property
    def simplest(self) -> Model:
        """What to save for others to use: one part of speech needs no more than its tagger."""
        return self._first if self._first and self.described in ((UPOS,), (XPOS,)) else self

    @property
    def cost(self) -> float:
        """About how long a word takes, against a tagger with a small tagset."""
        tags = sum(len(tagger.tags) for tagger in self.taggers.values() if tagger)
        per_layer = 1 if self._is_plain else _JOINING_COST
        return len(self.layers) * (per_layer + tags / _TAGS_PER_COST)

    @property
    def knows_words(self) -> bool:
        if self.described[0].is_tag:
            return bool(self._first and self._first.knows_words)
        knows_texts = any(each.answers.forms or each.trust for each in self._text_layers)
        return knows_texts or any(self.taggers.values())

    @property
    def output_layers(self) -> set[Layer]:
        """Those in which it weighs another tagger's output."""
        layers = {layer for layer, each in self.taggers.items() if each and each.reads_output}
        return layers | {each.layer for each in self._text_layers if each.trust}

    @property
    def has_vectors(self) -> bool:
        return any(tagger and tagger.has_vectors for tagger in self.taggers.values())

    @property
    def encoder_helps(self) -> bool | None:
        return self._first.encoder_helps if self._first else None

    @property
    def is_guided(self) -> bool:
        return bool(self._first and self._first.is_guided)

    @property
    def kind(self) -> str:
        return ANALYSER

    @property
    def _lemmas(self) -> ListedLemmas:
        return next((each.listed for each in self._text_layers if each.layer == LEMMA), {})

    def rules(self) -> Sequence[object]:
        return self._first.rules() if self._first else ()

    def unhandled(self, text: Text) -> Array:
        return self._first.unhandled(text) if self._first else super().unhandled(text)

    def _predict(self, text: Text, fixed: Array, progress: Progress) -> Prediction:
        if not self.taggers:
            prediction = Prediction.empty(len(text))
            prediction.labels[:, 0] = 0  # the tag "", with no confidence
            return prediction
        first = self.described[0]
        given = LayeredExamples(text, {first: Examples(text, self.tags, fixed)})
        return self.analyse(text, given, progress).prediction(first)

    def state(self) -> ModelState:
        """A standard layer is described by its name, and any other by all its fields."""
        keys = _keys_in_file(self.described)
        state: ModelState = {
            "layers": [key if key in STANDARD_LAYERS else layer for layer, key in keys.items()],
            "listed_lemmas": dict(self._lemmas),
        }
        for each in self._tag_layers:
            state[keys[each.layer]] = each.tagger
            for earlier, counts in each.together.items():
                state[f"{keys[earlier]}_with_{keys[each.layer]}"] = counts
        return state | {keys[each.layer]: each.answers for each in self._text_layers}

    @classmethod
    def restore(cls, name: str, tags: Sequence[str], settings: Settings, state: ModelState) -> Self:
        layers = tuple(map(_restored_layer, state["layers"]))
        if not layers or layers != in_order(layers):
            raise ValueError("layers")
        keys, text_layers = _keys_in_file(layers), []
        tag_layers: list[LayerTagger] = []
        for layer, key in keys.items():
            if layer.kind == Kind.TEXT:
                listed = state["listed_lemmas"] if layer == LEMMA else {}
                text_layers.append(_restored_text_layer(layer, state[key], listed, settings))
                continue
            tagger, together = state[key], {}
            for earlier in tag_layers if tagger else ():
                counts = state[f"{keys[earlier.layer]}_with_{key}"].astype(np.float32)
                if counts.shape != (len(earlier.values), len(tagger.tags)) or counts.min() < 0:
                    raise ValueError("the layers do not fit together")
                together[earlier.layer] = counts
            tag_layers.append(LayerTagger(layer, tagger, together))
        name = next((each.tagger.name for each in tag_layers if each.tagger), "auto")
        model = cls(name, tag_layers, text_layers, settings)
        model.annotate(["a"])  # `candidates` would try no layer if all are texts
        return model


def _keys_in_file(layers: Sequence[Layer]) -> dict[Layer, str]:
    """A made-up name might clash with another key, so such a layer goes by its number."""
    return {
        layer: layer.name if layer in STANDARD_LAYERS.values() else f"layer_{number}"
        for number, layer in enumerate(layers)
    }


def _restored_layer(described: str | list[str]) -> Layer:
    if isinstance(described, str):
        return STANDARD_LAYERS[described]
    name, kind, place = map(str, described)
    return Layer(name, Kind(kind), place)


def _restored_text_layer(
    layer: Layer, columns: Sequence[list[object]], listed: ListedLemmas, settings: Settings
) -> Lemmatiser:
    answers = Answers._make(columns)
    if len(set(map(len, columns))) != 1 or min(answers.counts, default=1) < 1:
        raise ValueError(layer.name)
    listed = {
        key: [(str(tag), str(lemma)) for tag, lemma in entries] for key, entries in listed.items()
    }
    return Lemmatiser(layer, answers, settings, listed)
