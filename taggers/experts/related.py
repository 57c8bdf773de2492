"""A related corpus as an expert: a CRF that was trained on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from taggers.data.related import RelatedCorpus, romanised_text
from taggers.data.settings import Settings
from taggers.data.text import Array, Examples, Text, renumber
from taggers.errors import Progress
from taggers.experts.expert import LEAST_LEFT, Batch, Expert, spread_shares
from taggers.model import Model, ModelState
from taggers.registry import model_class

_MOST_TO_ADAPT_TO = 20_000
"""Words. With so many answers, a related corpus counts for little."""
_ADAPTING_ROUNDS = 2
_TABLE_SMOOTHING = 2.0

_TRAINED = WeakKeyDictionary[RelatedCorpus, dict[bool, Model]]()


def trained_on(corpus: RelatedCorpus, romanises: bool, progress: Progress) -> Model:
    """It is trained once, and kept for as long as the corpus is."""
    kept = _TRAINED.setdefault(corpus, {})
    if romanises not in kept:
        examples = corpus.examples
        if romanises:
            examples = replace(examples, text=romanised_text(examples.text))
        kept[romanises] = model_class("crf").train("crf", examples, Settings(), progress)
    return kept[romanises]


@dataclass(frozen=True, eq=False)
class Related(Expert):
    crf: Model
    romanises: bool
    """Whether it reads text in a rough Latin spelling, because the scripts differ."""

    def _spelled(self, text: Text) -> Text:
        return romanised_text(text) if self.romanises else text

    def _answers(self, examples: Examples, sentences: Array) -> Examples:
        answers = examples.select(sentences)
        return replace(answers, text=self._spelled(answers.text))

    def _shares(self, batch: Batch, fixed: Array | None, tags: Sequence[str]) -> Array:
        """[word, tag]: the CRF's probabilities."""
        ranked = self.crf.predict(self._spelled(batch.text), fixed).at(batch.positions)
        labels = renumber(ranked.labels, self.crf.tags, tags)
        return spread_shares(replace(ranked, labels=labels), len(tags))

    def state(self) -> ModelState:
        return {"crf": self.crf, "romanises": self.romanises}


@dataclass(frozen=True, eq=False)
class SameTagset(Related):
    """Its CRF suggests tags before any answer, and then learns from the answers too."""

    kind = "related"
    untaught: Model | None = None
    """The CRF as it was before any answer."""

    @property
    def suggests_tags(self) -> bool:
        return True

    def scores(self, batch: Batch) -> Array:
        """On a tag that its corpus lacks, it follows the tagger."""
        fixed = renumber(batch.fixed, batch.tags, self.crf.tags)
        shares, lacked = self._shares(batch, fixed, batch.tags), ~np.isin(batch.tags, self.crf.tags)
        if lacked.any() and batch.ranked.probabilities.any():
            of_tagger = spread_shares(batch.ranked, len(batch.tags))[:, lacked]
            shares *= (1 - of_tagger.sum(axis=1, keepdims=True)).clip(LEAST_LEFT)
            shares[:, lacked] = of_tagger
        return np.asarray(np.log(shares))

    def taught(self, examples: Examples, progress: Progress) -> Self:
        crf = untaught = self.untaught or self.crf
        answers = self._answers(examples, _sampled(examples))
        for _ in range(_ADAPTING_ROUNDS if len(answers.text) else 0):
            crf = crf.updated(answers, np.arange(answers.text.sentence_count)) or crf
        return replace(self, crf=crf, untaught=untaught)

    def updated(self, examples: Examples, changed: Array) -> Self | None:
        sentences = np.union1d(_sampled(examples), changed)
        answers = self._answers(examples, sentences)
        crf = self.crf.updated(answers, np.searchsorted(sentences, changed))
        return replace(self, crf=crf) if crf else None

    @classmethod
    def restore(cls, state: ModelState) -> Self:
        return cls(state["crf"], bool(state["romanises"]))


@dataclass(frozen=True, eq=False)
class OtherTagset(Related):
    """The answers show which tags go with its own. That changes slowly, so updates skip it."""

    kind = "related in another tagset"
    table: Array | None = None
    """[its tag, our tag]: how much likelier its tag makes ours. None until it is taught."""

    def scores(self, batch: Batch) -> Array:
        assert self.table is not None
        return np.asarray(np.log(self._shares(batch, None, self.crf.tags) @ self.table))

    def taught(self, examples: Examples, progress: Progress) -> Self:
        answers = self._answers(examples, _sampled(examples))
        ranked, tagged = self.crf.predict(answers.text), answers.labels >= 0
        counts = np.zeros((len(self.crf.tags) + 1, len(answers.tags)))  # the last row is `NO_TAG`'s
        cells = ranked.labels[tagged], answers.labels[tagged, None]
        np.add.at(counts, cells, ranked.probabilities[tagged])
        base = (counts.sum(axis=0) + 1) / (counts.sum() + len(answers.tags))
        counts = counts[:-1] + _TABLE_SMOOTHING * base
        table = counts / counts.sum(axis=1, keepdims=True) / base
        return replace(self, table=table.astype(np.float32))

    def state(self) -> ModelState:
        return super().state() | {"table": self.table}

    @classmethod
    def restore(cls, state: ModelState) -> Self:
        if state["table"].min() <= 0:
            raise ValueError("table")
        return cls(state["crf"], bool(state["romanises"]), state["table"])


def _sampled(examples: Examples) -> Array:
    """The sentences with a tag, or some of them at even steps."""
    sentences = examples.tagged_sentences()
    step = 1 + len(examples.text.positions(sentences)) // _MOST_TO_ADAPT_TO
    return sentences[::step]
