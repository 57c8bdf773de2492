"""A simulated annotator, who knows the gold values and counts what answering costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from annotator.corpus.layers import Analysis, Layer
from annotator.corpus.sentence import Source
from annotator.learning.suggestions.sentences import DOUBTFUL, GUESS
from annotator.project.snapshot import Snapshot
from annotator.review.visits import Visit
from taggers.data.text import Array, Examples
from taggers.layers import Analyser, Analyses, LayeredExamples


@dataclass
class Tally:
    sentences_opened: int = 0
    looked_at: int = 0
    corrections: int = 0
    keystrokes: int = 0


class SimulatedAnnotator:
    """Answers all of a word's open layers at once, as one key does in the window.

    A wrong suggestion costs one correction if another candidate is wholly right, and else one for
    each wrong part. `error_rate` is the share of words that get one wrong value.
    """

    def __init__(self, gold: Mapping[Layer, Examples], blank: Snapshot, error_rate: float) -> None:
        self.tally = Tally()
        self.has_parts = len(gold) > 1 or not blank.asked[0].is_tag
        """Whether an answer is an analysis with parts, rather than just a tag."""
        self.parts_judged = self.parts_corrected = 0
        self._gold, self._blank, self._text = gold, blank, blank.text
        self._stored = {layer: blank[layer].stored.copy() for layer in blank.asked}
        self._open = {layer: blank[layer].is_open().copy() for layer in blank.asked}
        self._errs = np.random.default_rng(0).random(len(blank.text)) < error_rate
        self._last_row = -1

    def snapshot(self) -> Snapshot:
        """It holds only the answers given so far."""
        layers = {}
        for layer, stored in self._stored.items():
            blank = self._blank[layer]
            sources = np.where(stored >= 0, Source.CONFIRMED, blank.sources).astype(np.uint8)
            layers[layer] = replace(blank, stored=stored.copy(), sources=sources)
        return replace(self._blank, layers=layers)

    def visit(self, model: Analyser | None, visit: Visit) -> None:
        waiting, analyses = list(visit.words), self._analysed(model, visit.row)
        while waiting:
            word = waiting.pop(0)
            if not self._answer(visit.row, word, analyses):
                self.tally.keystrokes += 1
            elif analyses := self._analysed(model, visit.row):
                doubts = (1 - analyses.whole) * self._unanswered(visit.row)
                waiting = visit.after_correction(word, waiting, doubts)

    def read(self, model: Analyser | None, row: int, words: Sequence[int]) -> None:
        """Judge these words. One key accepts all the right tags; an analysis takes a key each."""
        analyses, accepted = self._analysed(model, row), 0
        for word in words:
            if not self._answer(row, word, analyses):
                accepted += 1
                continue
            # Reaching the word takes a key too, unless the cursor stops there by itself.
            passed_over = analyses and len(words) > 1 and analyses.whole[word] >= DOUBTFUL
            self.tally.keystrokes += bool(passed_over and not self.has_parts)
            analyses = self._analysed(model, row)
        self.tally.keystrokes += accepted if self.has_parts else min(accepted, 1)

    def _unanswered(self, row: int) -> Array:
        span = slice(*self._text.starts[row : row + 2])
        return np.asarray(np.any([is_open[span] for is_open in self._open.values()], axis=0))

    def _analysed(self, model: Analyser | None, row: int) -> Analyses | None:
        """The sentence as the window would show it now."""
        if not model:
            return None
        answers = {
            layer: Examples(self._text, self._gold[layer].tags, stored)
            for layer, stored in self._stored.items()
        }
        given = LayeredExamples(self._text, answers).select(np.array([row]))
        return model.analyse(given.text, given)

    def _intended(self, position: int, offered: Sequence[Analysis]) -> dict[Layer, str]:
        """The gold values of the open layers. An error takes the likeliest wrong value."""
        gold = {layer: each for layer, each in self._gold.items() if self._open[layer][position]}
        values = {layer: each.tags[each.labels[position]] for layer, each in gold.items()}
        if self._errs[position]:
            rivals = [(layer, analysis[layer]) for analysis in offered for layer in gold]
            for layer, each in gold.items():
                rivals.append((layer, each.tags[(each.labels[position] + 1) % len(each.tags)]))
            for layer, value in rivals:
                if value != values[layer] and value in gold[layer].tags:
                    return values | {layer: value}
        return values

    def _answer(self, row: int, word: int, analyses: Analyses | None) -> bool:
        """Whether the answer was a correction. The keys that accept are the caller's to count."""
        position = int(self._text.starts[row]) + word
        offered = [values for values, _ in analyses.suggested(word)] if analyses else []
        values, wrong = self._intended(position, offered), []
        for layer, value in values.items():
            self._stored[layer][position] = self._gold[layer].tags.index(value)
            self._open[layer][position] = False
            shown = analyses and offered and analyses.confidence(layer)[word] >= GUESS
            if not shown or offered[0][layer] != value:
                wrong.append(value)
        self.tally.sentences_opened += row != self._last_row
        self._last_row = row
        self.tally.looked_at += 1
        self.parts_judged += len(values)
        self.parts_corrected += len(wrong)
        if any(values.items() <= analysis.items() for analysis in offered):
            self.tally.corrections += bool(wrong)
            self.tally.keystrokes += bool(wrong)
        else:
            self.tally.corrections += len(wrong)
            # A key to choose the part if there are parts, up to three letters, and Enter.
            self.tally.keystrokes += sum(self.has_parts + min(len(each), 3) + 1 for each in wrong)
        return bool(wrong)
