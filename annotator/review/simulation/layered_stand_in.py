"""A simulated annotator of whole analyses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import Source
from annotator.learning.suggestions.proposing import Proposal, proposals_at
from annotator.learning.suggestions.sentences import GUESS
from annotator.learning.training.analysing import WholeWords
from annotator.project.snapshot import Snapshot
from annotator.review.simulation.annotator import Tally
from annotator.review.visits import Visit
from taggers.data.text import Array, Examples
from taggers.layers import Analyses, LayeredExamples
from taggers.model import Model


class LayeredStandIn:
    """Answers all of a word's open layers at once, as one key does in the window.

    A wrong first candidate costs one correction if another candidate is wholly right, and else
    one for each wrong part. `error_rate` is the share of words that get one wrong value.
    """

    def __init__(
        self, gold: Mapping[Layer, Examples], blank: Snapshot, main: Layer, error_rate: float
    ) -> None:
        self.tally = Tally()
        self.parts_judged = self.parts_corrected = 0
        self._gold, self._blank, self._main, self._text = gold, blank, main, blank.text
        self._stored = {layer: blank.of(layer).stored.copy() for layer in gold}
        self._open = {layer: blank.of(layer).is_open() for layer in gold}
        self._errs = np.random.default_rng(0).random(len(blank.text)) < error_rate
        self._last_row = -1

    def snapshot(self) -> Snapshot:
        """It holds only the answers given so far."""

        def answered(layer: Layer) -> Snapshot:
            blank = self._blank.of(layer)
            if layer not in self._gold:
                return blank
            stored = self._stored[layer].copy()
            sources = np.where(stored >= 0, Source.CONFIRMED, blank.sources).astype(np.uint8)
            return replace(blank, stored=stored, sources=sources)

        others = {layer: answered(layer) for layer in self._blank.others}
        return replace(answered(self._main), others=others)

    def visit(self, model: Model | None, visit: Visit) -> None:
        waiting, analyses = list(visit.words), self._analysed(model, visit.row)
        while waiting:
            word = waiting.pop(0)
            if self._answer(visit.row, word, analyses) and analyses:
                analyses = self._analysed(model, visit.row)
                assert analyses
                doubts = (1 - analyses.whole) * self._unanswered(visit.row)
                waiting = visit.after_correction(word, waiting, doubts)

    def read(self, model: Model | None, row: int, words: Sequence[int]) -> None:
        analyses = self._analysed(model, row)
        for word in words:
            if self._answer(row, word, analyses):
                analyses = self._analysed(model, row)

    def _unanswered(self, row: int) -> Array:
        span = slice(*self._text.starts[row : row + 2])
        return np.asarray(np.any([each[span] for each in self._open.values()], axis=0))

    def _analysed(self, model: Model | None, row: int) -> Analyses | None:
        if not isinstance(model, WholeWords):
            return None
        answers = {
            layer.code: Examples(self._text, self._gold[layer].tags, stored)
            for layer, stored in self._stored.items()
        }
        return model.analyse(LayeredExamples(self._text, answers).select(np.array([row])))

    def _intended(self, position: int, offered: Sequence[Proposal]) -> dict[Layer, str]:
        """The gold values of the open layers. An error takes the likeliest wrong one."""
        values = {
            layer: gold.tags[gold.labels[position]]
            for layer, gold in self._gold.items()
            if self._open[layer][position]
        }
        if self._errs[position]:
            rivals = [(layer, each.values[layer]) for each in offered for layer in values]
            rivals += [(layer, tag) for layer in values for tag in self._gold[layer].tags[:2]]
            for layer, value in rivals:
                if value != values[layer] and value in self._gold[layer].tags:
                    return values | {layer: value}
        return values

    def _answer(self, row: int, word: int, analyses: Analyses | None) -> bool:
        """Whether the answer was a correction."""
        position = int(self._text.starts[row]) + word
        offered = proposals_at(analyses, word) if analyses else []
        values = self._intended(position, offered)
        for layer, value in values.items():
            self._stored[layer][position] = self._gold[layer].tags.index(value)
            self._open[layer][position] = False
        wrong = [
            value
            for layer, value in values.items()
            if not analyses
            or not offered
            or offered[0].values[layer] != value
            or analyses.confidence(layer.code)[word] < GUESS
        ]
        listed = any(values.items() <= each.values.items() for each in offered)
        self.tally.sentences_opened += row != self._last_row
        self._last_row = row
        self.tally.looked_at += 1
        self.tally.corrections += bool(wrong) if listed else len(wrong)
        self.tally.keystrokes += 1 if listed else sum(min(len(each), 3) + 2 for each in wrong)
        self.parts_judged += len(values)
        self.parts_corrected += len(wrong)
        return bool(wrong)
