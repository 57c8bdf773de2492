"""A simulated annotator, who knows the gold values and counts what answering costs."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import Analysis, Layer
from annotator.corpus.sentence import Source
from annotator.learning.suggestions.sentences import DOUBTFUL, GUESS
from annotator.project.edits.answers import Asked
from annotator.project.looks import Author, Rows
from annotator.project.snapshot import LayerSnapshot, Snapshot
from annotator.project.storage.opinions import FIRST, RULING, SECOND_LOOK, Manner
from annotator.review.effort import COSTS
from annotator.review.visits import Visit
from taggers.data.text import NO_TAG, Array, Examples
from taggers.layers import Analyser, Analyses


class Person(NamedTuple):
    """How a simulated annotator errs."""

    slips: float = 0.0
    """The share of answers that get one wrong value, the likeliest that the model offers."""
    anchoring: float = 0.0
    """The share of wrong suggestions that are accepted."""
    beliefs: Mapping[Layer, Array] | None = None
    """The labels that they hold to be right, where those are not the gold ones: convictions."""
    name: str = "A"


FAULTLESS = Person()
STANDARD = Person(slips=0.03, anchoring=0.1)


@dataclass
class Tally:
    sentences_opened: int = 0
    looked_at: int = 0
    corrections: int = 0
    keystrokes: int = 0
    only_read: int = 0
    second_looks: int = 0
    settled: int = 0


class _Record:
    """The answers in one layer, as a project would keep them."""

    def __init__(self, start: LayerSnapshot, people: Sequence[Person]) -> None:
        self._last = start
        self.stored, self.sources = start.stored.copy(), start.sources.copy()
        self._authors = [*start.looks.authors, *(Author(each.name, True) for each in people)]
        self._new: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        self.rivals = {
            int(at[0]): np.unique(start.looks.rows.label[start.looks.indexes(at)]).tolist()
            for at in start.conflicts[:, None]
            if len(start.looks.indexes(at))
        }
        """The labels of each word that is in conflict."""

    def add(self, position: int, label: int, by: str, ruling: int, manner: int, time: int) -> None:
        author = self._authors.index(Author(by, True))
        self._new[position].append((position, label, author, ruling, manner, time, 0, 0))
        if ruling == SECOND_LOOK and label != self.stored[position]:
            self.rivals[position] = [int(self.stored[position]), label]
            self.stored[position], self.sources[position] = NO_TAG, Source.CONFLICT
        else:
            self.rivals.pop(position, None)
            self.stored[position], self.sources[position] = label, Source.CONFIRMED

    def now(self) -> LayerSnapshot:
        return replace(self._last, stored=self.stored, sources=self.sources)

    def snapshot(self) -> LayerSnapshot:
        if self._new:
            looks, positions = self._last.looks, np.array(sorted(self._new))
            new = Rows.of(*zip(*(row for rows in self._new.values() for row in rows), strict=True))
            rows = Rows.joined([looks.rows.pick(looks.indexes(positions)), new])
            looks = looks.replaced(positions, rows, self._authors)
            stored, sources = self.stored.copy(), self.sources.copy()
            self._last = replace(self._last, stored=stored, sources=sources, looks=looks)
            self._new.clear()
        return self._last


class SimulatedAnnotator:
    """Answers all of a word's open layers at once, as one key does in the window.

    A wrong suggestion costs one correction if another candidate is wholly right, and else one for
    each wrong part. A second look or a settling has no one suggestion, so it counts as corrected.
    """

    def __init__(
        self, gold: Mapping[Layer, Examples], start: Snapshot, people: Sequence[Person], seed: int
    ) -> None:
        self.tally = Tally()
        self.person = people[0]
        """Whose turn it is."""
        self.has_parts = len(gold) > 1 or not start.asked[0].is_tag
        """Whether an answer is an analysis with parts, rather than just a tag."""
        self.parts_judged = self.parts_corrected = 0
        self._gold, self._start, self._text = gold, start, start.text
        self._records = {layer: _Record(start[layer], people) for layer in start.asked}
        self._began = int(start[start.asked[0]].looks.rows.time.max(initial=0))
        self._seed, self._answered = seed, Counter[int]()
        self._last_row, self._unjudged = -1, set[int]()

    def snapshot(self) -> Snapshot:
        """It holds only the answers given so far."""
        layers = {layer: record.snapshot() for layer, record in self._records.items()}
        return replace(self._start, layers={**self._start.layers, **layers})

    def visit(self, model: Analyser | None, visit: Visit) -> None:
        waiting, analyses = list(visit.words), self._analysed(model, visit.row)
        while waiting:
            word = waiting.pop(0)
            if word in visit.second_looks or word in visit.to_settle:
                self._answer_again(model, visit.row, word)
            elif not self._answer(visit.row, word, analyses):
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
        least = np.min([record.sources[span] for record in self._records.values()], axis=0)
        return np.asarray(least <= Source.SUGGESTED)

    def _analysed(
        self, model: Analyser | None, row: int, hidden: Sequence[int] = ()
    ) -> Analyses | None:
        """The sentence as the window would show it now, without the answers to `hidden` words."""
        if not model:
            return None
        layers = {layer: record.now() for layer, record in self._records.items()}
        now = replace(self._start, layers={**self._start.layers, **layers})
        given = now.examples.select(np.array([row])).without(np.array(hidden, np.int64))
        return model.analyse(given.text, given)

    def _errs(self, position: int) -> tuple[bool, bool]:
        """Whether this answer slips, and whether it is anchored. All strategies share the luck."""
        self._answered[position] += 1
        slip, anchor = np.random.default_rng(
            [self._seed, position, self._answered[position]]
        ).random(2)
        return slip < self.person.slips, anchor < self.person.anchoring

    def _believed(self, position: int, layers: Sequence[Layer]) -> dict[Layer, str]:
        beliefs, gold = self.person.beliefs or {}, self._gold
        return {
            layer: gold[layer].tags[beliefs.get(layer, gold[layer].labels)[position]]
            for layer in layers
        }

    def _slipped(self, values: dict[Layer, str], offered: Sequence[Analysis]) -> dict[Layer, str]:
        """With the likeliest other value in one layer."""
        rivals = [(layer, analysis[layer]) for analysis in offered for layer in values]
        for layer, value in values.items():
            tags = self._gold[layer].tags
            rivals.append((layer, tags[(tags.index(value) + 1) % len(tags)]))
        for layer, value in rivals:
            if value != values[layer] and value in self._gold[layer].tags:
                return values | {layer: value}
        return values

    def _answer(self, row: int, word: int, analyses: Analyses | None) -> bool:
        """Whether the answer was a correction. The keys that accept are the caller's to count."""
        position = int(self._text.starts[row]) + word
        layers = [
            layer
            for layer, record in self._records.items()
            if record.sources[position] <= Source.SUGGESTED
        ]
        offered = [values for values, _ in analyses.suggested(word)] if analyses else []
        shown = {
            layer: offered[0][layer]
            for layer in layers
            if analyses and offered and analyses.confidence(layer)[word] >= GUESS
        }
        believed, (slips, is_anchored) = self._believed(position, layers), self._errs(position)
        values = self._slipped(believed, offered) if slips else dict(believed)
        for layer, value in shown.items() if is_anchored else ():
            if value != believed[layer] and value in self._gold[layer].tags:
                values[layer] = value
        for layer, value in values.items():
            self._record(position, layer, value, FIRST, Asked(shown).manner(layer, value))
        wrong = [value for layer, value in values.items() if shown.get(layer) != value]
        self._count(row, word, values, wrong, offered)
        return bool(wrong)

    def _answer_again(self, model: Analyser | None, row: int, word: int) -> None:
        """Settle the word if it is in conflict, or else take a second look."""
        position, records = int(self._text.starts[row]) + word, self._records
        disputed = [layer for layer, record in records.items() if position in record.rivals]
        analyses = self._analysed(model, row, [word])
        offered = [values for values, _ in analyses.suggested(word)] if analyses else []
        rivals = [
            {
                layer: self._gold[layer].tags[records[layer].rivals[position][at]]
                for layer in disputed
            }
            for at in (0, 1)
        ]
        values, (slips, _) = (
            self._believed(position, disputed or list(records)),
            self._errs(position),
        )
        if slips:
            values = self._slipped(values, rivals if disputed else offered)
        look = (RULING, Manner.SETTLED) if disputed else (SECOND_LOOK, Manner.BLIND)
        for layer, value in values.items():
            self._record(position, layer, value, *look)
        self.tally.settled += bool(disputed)
        self.tally.second_looks += not disputed
        self._count(row, word, values, list(values.values()), rivals if disputed else [])

    def _record(self, position: int, layer: Layer, value: str, ruling: int, manner: int) -> None:
        tally, label = self.tally, self._gold[layer].tags.index(value)
        spent = COSTS.seconds(tally.sentences_opened, tally.looked_at, tally.corrections)
        time = self._began + int(spent)
        self._records[layer].add(position, label, self.person.name, ruling, manner, time)

    def _count(
        self, row: int, word: int, values: Analysis, wrong: list[str], offered: Sequence[Analysis]
    ) -> None:
        if row != self._last_row:
            self._last_row = row
            self._unjudged = set(range(self._text.starts[row + 1] - self._text.starts[row]))
            self.tally.sentences_opened += 1
            self.tally.only_read += len(self._unjudged)
        self.tally.only_read -= word in self._unjudged
        self._unjudged.discard(word)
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
