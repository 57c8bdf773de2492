"""Joining each layer's tagger to the analyses that the earlier layers have given."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from taggers.data.layer import Layer
from taggers.data.parts import value_of
from taggers.data.text import NO_TAG, Array, Text, numbered
from taggers.errors import Progress
from taggers.layers.analyses import AnalysisTable, Column, OneLayer
from taggers.layers.examples import LayeredExamples, given_labels
from taggers.model import Model, Prediction

_WEIGHT = 0.5
"""How much a layer's tagger counts in the choice of the earlier layers' values."""
_SMOOTHING = 0.02
_USUAL = 3
"""So many tags that go with a part of speech are considered even if the tagger ranks none."""
_UNRANKED = 2e-3
_OVERRULED = 1e-3
"""What is left of a tag's probability if the word's value is fixed as another."""


@dataclass(frozen=True, eq=False)
class LayerTagger:
    """One layer's tagger, and how often its tags went with the values of earlier layers."""

    layer: Layer
    tagger: Model | None
    together: Mapping[Layer, Array]
    """For each earlier layer, [its value, this tagger's tag]: how many words had both."""

    @classmethod
    def counted(
        cls, layer: Layer, tagger: Model | None, examples: LayeredExamples, earlier: list[Self]
    ) -> Self:
        together = {}
        if tagger and earlier:
            own = examples.for_tagger(layer).over(tagger.tags).labels
            for other in earlier:
                theirs = examples.layers[other.layer].over(other.values).labels
                both = (own >= 0) & (theirs >= 0)
                together[other.layer] = np.zeros((len(other.values), len(tagger.tags)), np.float32)
                np.add.at(together[other.layer], (theirs[both], own[both]), 1)
        return cls(layer, tagger, together)

    @cached_property
    def _numbered(self) -> tuple[list[str], Array]:
        return numbered([value_of(tag) for tag in self.tagger.tags] if self.tagger else [""])

    @property
    def values(self) -> list[str]:
        return self._numbered[0]

    @cached_property
    def _fits(self) -> dict[Layer, Array]:
        """P(earlier value | tag). A last row stands for values that are new to the model."""
        fits = {}
        for layer, counts in self.together.items():
            counts = np.vstack((counts, np.zeros_like(counts[:1])))
            base = (counts.sum(axis=1, keepdims=True) + 1) / (counts.sum() + len(counts))
            fits[layer] = (counts + _SMOOTHING * base) / (counts.sum(axis=0) + _SMOOTHING)
        return fits

    @cached_property
    def _usual(self) -> Prediction:
        """For each value of the first layer, the commonest tags and their shares."""
        counts = next(iter(self.together.values()))
        counts = np.vstack((counts, counts.sum(axis=0)))
        labels = np.argsort(-counts, axis=1, kind="stable")[:, :_USUAL]
        shares = np.take_along_axis(counts, labels, axis=1) / (counts.sum(axis=1)[:, None] + 1)
        return Prediction(labels, shares)

    def alone(self, text: Text, fixed: LayeredExamples | None, progress: Progress) -> OneLayer:
        """The analyses of a model whose only layer is this one of tags."""
        assert self.tagger
        values, given = given_labels(self.layer, self.values, text, fixed)
        if len(values) == len(self.values):
            return OneLayer(self.layer, values, self.tagger.predict(text, given, progress))
        is_new = given >= len(self.values)
        ranked = self.tagger.predict(text, np.where(is_new, NO_TAG, given), progress)
        ranked.fix(np.where(is_new, given, NO_TAG))
        return OneLayer(self.layer, values, ranked)

    def extend(
        self, analyses: AnalysisTable, text: Text, fixed: LayeredExamples | None, ranked: Prediction
    ) -> AnalysisTable:
        """Add this layer. With h an analysis so far, t a tag and p the probabilities from `rank`,

        Q(h, t) = p(t) · P(h | t)    and    P(h, t) ∝ P(h)^(1-w) · Q(h)^w · Q(t | h)
        """
        values, given = given_labels(self.layer, self.values, text, fixed)
        ceiling = ranked.probabilities.sum(axis=1).clip(max=1)
        ranked.labels[:, 0] = ranked.labels[:, 0].clip(0)  # so that every word has a tag
        ranked.probabilities[:, 0] += 1e-9
        tags, chances = self._options(analyses, ranked)  # rows × options
        parents, option = np.nonzero((tags >= 0) & (chances > 0))
        tags, joint = tags[parents, option], chances[parents, option].astype(np.float64)
        labels, wanted = self._numbered[1][tags], given[analyses.words[parents]]
        joint[(wanted >= 0) & (wanted != labels)] *= _OVERRULED
        for layer, fits in self._fits.items():
            joint *= fits[analyses.columns[layer].labels[parents].clip(max=len(fits) - 1), tags]
        support = np.bincount(parents, joint)[parents]
        weight = _WEIGHT * ceiling[analyses.words[parents]] if self.together else 0
        shares = analyses.shares[parents] ** (1 - weight) * support**weight * joint / support
        column = Column(
            values, np.where(wanted >= 0, wanted, labels), np.where(given >= 0, 1, ceiling)
        )
        return analyses.extended(self.layer, column, parents, shares)

    def rank(self, text: Text, fixed: LayeredExamples | None, progress: Progress) -> Prediction:
        """The tagger's ranking, for `extend` to use up. Only this looks at a word's neighbours."""
        if not self.tagger:
            return Prediction.empty(len(text))
        known = None
        if fixed and self.layer in fixed.layers:
            known = fixed.for_tagger(self.layer).over(self.tagger.tags).labels
        return self.tagger.predict(text, known, progress)

    def _options(self, analyses: AnalysisTable, ranked: Prediction) -> tuple[Array, Array]:
        tags, chances = ranked.labels[analyses.words], ranked.probabilities[analyses.words]
        if not self.together:
            return tags, chances
        main = next(iter(analyses.columns.values())).labels.clip(max=len(self._usual.labels) - 1)
        return (
            np.hstack((tags, self._usual.labels[main])),
            np.hstack((chances, _UNRANKED * self._usual.probabilities[main])),
        )
