"""A simulated annotator, who knows the gold tags and counts what answering costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from annotator.corpus.sentence import Source
from annotator.learning.suggestions.sentences import DOUBTFUL, GUESS
from annotator.project.snapshot import Snapshot
from annotator.review.visits import Visit
from taggers.data.text import NO_TAG, Array, Examples, renumber
from taggers.model import Model, Prediction


@dataclass
class Tally:
    sentences_opened: int = 0
    looked_at: int = 0
    corrections: int = 0
    keystrokes: int = 0


class SimulatedAnnotator:
    """`error_rate` is the share of answers that are wrong. They give the likeliest wrong tag."""

    def __init__(self, gold: Examples, blank: Snapshot, error_rate: float) -> None:
        self.tally = Tally()
        self._gold, self._blank = gold, blank
        self._answers = np.full(len(gold.text), NO_TAG, np.int32)
        self._errs = np.random.default_rng(0).random(len(gold.text)) < error_rate
        self._last_row = -1

    def snapshot(self) -> Snapshot:
        """It holds only the answers given so far."""
        sources = np.where(self._answers >= 0, Source.CONFIRMED, self._blank.sources)
        return replace(self._blank, stored=self._answers.copy(), sources=sources.astype(np.uint8))

    def visit(self, model: Model | None, visit: Visit) -> None:
        waiting, ranked = list(visit.words), self._ranked(model, visit.row)
        while waiting:
            word = waiting.pop(0)
            corrected = self._answer(visit.row, word, ranked)
            self.tally.keystrokes += not corrected
            if corrected and model:
                ranked = self._ranked(model, visit.row)
                doubts = (1 - ranked.probabilities[:, 0]) * self._unanswered(visit.row)
                waiting = visit.after_correction(word, waiting, doubts)

    def read(self, model: Model | None, row: int, words: Sequence[int]) -> None:
        """Judge these words, and accept with one key all that were right."""
        ranked, corrections = self._ranked(model, row), 0
        for word in words:
            if self._answer(row, word, ranked):
                corrections += 1
                # Reaching the word takes a key too, unless the cursor stops there by itself.
                sure = ranked.probabilities[word, 0] >= DOUBTFUL
                self.tally.keystrokes += bool(len(words) > 1 and sure)
                ranked = self._ranked(model, row)
        self.tally.keystrokes += corrections < len(words)

    def _span(self, row: int) -> slice:
        return slice(*self._gold.text.starts[row : row + 2])

    def _unanswered(self, row: int) -> Array:
        return np.asarray(self._answers[self._span(row)] < 0)

    def _ranked(self, model: Model | None, row: int) -> Prediction:
        """The sentence as the window would show it now, with labels over the gold tags."""
        answers, tags = self._answers[self._span(row)], self._gold.tags
        if not model:
            return Prediction.empty(len(answers))
        sentence = self._gold.text.select(np.array([row]))
        ranked = model.predict(sentence, renumber(answers, tags, model.tags))
        return replace(ranked, labels=renumber(ranked.labels, model.tags, tags))

    def _answer(self, row: int, word: int, ranked: Prediction) -> bool:
        """Whether the answer was a correction."""
        position, offered = self._span(row).start + word, ranked.labels[word].tolist()
        label = int(self._gold.labels[position])
        if self._errs[position]:
            others = [*offered, (label + 1) % len(self._gold.tags)]
            label = next((other for other in others if other not in (label, NO_TAG)), label)
        self._answers[position] = label
        corrected = bool(label != offered[0] or ranked.probabilities[word, 0] < GUESS)
        self.tally.sentences_opened += row != self._last_row
        self._last_row = row
        self.tally.looked_at += 1
        if corrected:
            self.tally.corrections += 1
            typed = min(len(self._gold.tags[label]), 3) + 1
            self.tally.keystrokes += 1 if label in offered else typed
        return corrected
