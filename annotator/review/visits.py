"""Choosing visits: which sentence to open next, and which of its words are worth their time."""

import heapq
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project.team.assignment import Assignment
from annotator.review.effort import COSTS, Costs
from annotator.review.second_looks import SecondLooks
from taggers.data.text import Array, offsets

_UPCOMING_WORDS = 60
_POOL_WORDS = 40_000
"""Only the most doubtful sentences of a longer text are weighed, so that choosing stays quick."""
_REACH = 0.2
"""How much a word gains from the doubt on its form's other occurrences, as an exponent."""
_WHILE_THERE = 0.25
"""Once a sentence is open, a word is asked if it pays at this share of the visit's rate. The rate
falls as the work goes on, and coming back for the word would mean reading the sentence again."""
_SETTLING_ANSWERS = 2
"""A form with this many answers keeps half its worth elsewhere while another answer is awaited."""
_LEAST_KEPT = 0.3
_LONGEST_VISIT, _LONGEST_FIRST_VISIT = 20, 8
"""The model learns only between visits, and the first are short so that suggestions come soon."""
_NEIGHBOURS = 2
_UNSETTLED = 0.05
"""A word that was left out is asked after all only if a correction adds so much to its doubt."""
_LEAST_DOUBT = 1e-4
"""So that there is a visit as long as a word is open."""
_SUSPECTS = 1000
"""The sentences of so many of the likeliest errors join the pool of a longer text."""
_AGAIN, _SETTLING_WORTH = 2.0, 0.5
"""Against an open word's doubt, the worth of finding a wrong answer and of settling a difference.
Learning removes some doubt for nothing, but never a wrong answer."""
_WHILE_THERE_AGAIN = 0.5
"""As `_WHILE_THERE`, for a second look. It gains from waiting, since the model improves."""


@dataclass(frozen=True, eq=False)
class Visit:
    row: int
    """The sentence, in the predictions that the visit was planned from."""
    words: tuple[int, ...]
    """Those to ask, in the order of the sentence."""
    floors: Array
    """For each word of the sentence, the doubt above which it is worth asking."""
    second_looks: frozenset[int] = frozenset()
    """Those of `words` that have an answer, and are to be asked again without showing it."""
    to_settle: frozenset[int] = frozenset()
    """Those of `words` whose answers differ."""

    def after_correction(
        self, corrected: int, waiting: Collection[int], doubts: Sequence[float] | Array
    ) -> list[int]:
        """The words to ask from now on. `doubts` are those with the corrected tag in place."""
        near = range(max(corrected - _NEIGHBOURS, 0), corrected + _NEIGHBOURS + 1)
        doubtful = [
            word for word in near[: len(doubts) - near.start] if doubts[word] > self.floors[word]
        ]
        answered = self.second_looks | self.to_settle
        kept = [word for word in waiting if word not in near or word in answered]
        return sorted({*doubtful, *kept})


def _assigned_rows(
    predictions: CorpusPredictions, size: int, assignment: Assignment, suspect: Array
) -> Array:
    """A handout's most doubtful sentences, and all in which an answer is required."""
    assigned, blind = assignment.over(len(predictions.open))
    is_assigned = predictions.sentences_with(assigned)
    doubtful = replace(predictions, sentence_doubt=predictions.sentence_doubt * is_assigned)
    required = np.flatnonzero(predictions.sentences_with(blind & predictions.open))
    rows = np.union1d(np.union1d(doubtful.most_doubtful(size), suspect), required)
    return np.asarray(rows[is_assigned[rows]])


class Pool:
    """The words of the sentences that may be visited. Arrays have a cell for each such word."""

    def __init__(
        self,
        predictions: CorpusPredictions,
        size: int,
        annotator: str = "",
        costs: Costs = COSTS,
        assignment: Assignment | None = None,
    ) -> None:
        snapshot, text = predictions.snapshot, predictions.snapshot.text
        self.second_looks = second_looks = SecondLooks(predictions, annotator)
        suspect = text.sentence_of(second_looks.candidates(max(_SUSPECTS, size // 40)))
        self.rows = np.union1d(predictions.most_doubtful(size), suspect)
        if assignment:
            self.rows = _assigned_rows(predictions, size, assignment, suspect)
        self.positions = text.positions(self.rows)
        self.assigned = np.ones(len(self.positions), bool)
        self.required = ~self.assigned
        """In a handout, the open words that must be answered whatever their doubt."""
        if assignment:
            self.assigned, asked_blind = (
                each[self.positions] for each in assignment.over(len(text))
            )
            self.required = asked_blind & snapshot.is_open(self.positions)
        self.starts = offsets(text.starts[self.rows + 1] - text.starts[self.rows])
        keys, self.forms = np.unique(snapshot.words.key_at[self.positions], return_inverse=True)
        self.answers = snapshot.decided_by_key[keys]
        """For each form, how many of its words are decided."""
        answers = self.answers[self.forms]
        right = predictions.confidence[self.positions] * predictions.cut_rightly(self.positions)
        doubt = np.maximum(1.0 - right, _LEAST_DOUBT)
        unscored = predictions.confidence[self.positions] == 0
        doubt[unscored] /= 1 + 10 * answers[unscored]  # an answer will most likely settle these
        doubt[self.required] = 1
        self.doubt = doubt * snapshot.is_open(self.positions) * self.assigned
        in_pool = np.bincount(self.forms, minlength=len(keys))
        forms_doubt = np.bincount(self.forms, self.doubt, len(keys))
        forms_doubt = forms_doubt * snapshot.words.frequencies[keys] / in_pool
        elsewhere = np.maximum(forms_doubt[self.forms] - self.doubt, 0)
        self.gain = (1 + elsewhere / (1 + answers)) ** _REACH
        """From 1 up: how much an answer teaches about other words. Worth is doubt times gain."""
        self.to_settle = second_looks.to_settle(self.positions) & self.assigned
        found = second_looks.worth(self.positions) * self.assigned
        self.again = _AGAIN * found + _SETTLING_WORTH * self.to_settle
        """The worth of asking a word that has been answered."""
        self.opening = costs.opening + costs.reading * np.diff(self.starts)
        """For each sentence, the seconds that it takes to open and read it."""
        # A blind answer has to be chosen, and a slip in it makes a difference to settle.
        blind = costs.correcting + second_looks.slips * costs.seconds(1, 1, 1)
        self.seconds = max(costs.asking, 1e-6) + blind * (found > 0)
        """What asking each word adds to a visit."""

    def span(self, index: int) -> slice:
        return slice(self.starts[index], self.starts[index + 1])

    def rates(self) -> Array:
        """For each sentence, the worth that its best visit removes in a second."""
        count, worth = len(self.rows), self.doubt * self.gain + self.again
        sentence = np.repeat(np.arange(count), np.diff(self.starts))
        rates = np.zeros(count)
        for _ in range(3):  # each round leaves out the words that would lower the rate
            asked = worth > rates[sentence] * self.seconds
            seconds = self.opening + np.bincount(sentence, self.seconds * asked, count)
            rates = np.bincount(sentence, worth * asked, count) / seconds
        return rates


class _Planner:
    """Visits in turn, each chosen in the knowledge that those before it will be answered."""

    def __init__(self, pool: Pool, costs: Costs) -> None:
        self._pool = pool
        self._asks_all = costs.asking == 0
        """If judging a word takes no longer than reading it, a visit leaves nothing out."""
        longest = _LONGEST_VISIT if pool.answers.any() else _LONGEST_FIRST_VISIT
        self._longest = len(pool.forms) if self._asks_all else longest
        self._awaited = np.zeros(len(pool.answers))
        """For each form, how often it is asked in the visits so far."""
        self._repeatable, self._repeats_due = pool.second_looks.repeats(pool.positions)

    def _weights(self, span: slice) -> Array:
        """What multiplies each word's doubt. An awaited answer may settle a form everywhere."""
        forms = self._pool.forms[span]
        answers, awaited = self._pool.answers[forms], self._awaited[forms]
        kept = np.maximum(answers / (answers + _SETTLING_ANSWERS), _LEAST_KEPT**awaited)
        return np.asarray(np.where(awaited > 0, kept, self._pool.gain[span]))

    def _best_rate(self, index: int) -> float:
        """The most worth for a second, over visits to the k words that pay best."""
        pool, span = self._pool, self._pool.span(index)
        worth = pool.doubt[span] * self._weights(span) + pool.again[span]
        best = np.argsort(-worth / pool.seconds[span])[: self._longest]
        seconds = pool.opening[index] + np.cumsum(pool.seconds[span][best])
        return float((np.cumsum(worth[best]) / seconds).max())

    def best_sentences(self, most: int) -> Iterator[tuple[int, float]]:
        """With their rates. A rate only ever falls, so one that is still the best is not stale."""
        rates = self._pool.rates()
        promising = np.argsort(-rates, kind="stable")[: min(most, np.count_nonzero(rates))]
        heap = list(zip((-rates[promising]).tolist(), promising.tolist(), strict=True))
        while heap:
            _, index = heapq.heappop(heap)
            rate = self._best_rate(index)
            if heap and rate < -heap[0][0]:
                heapq.heappush(heap, (-rate, index))
            else:
                yield index, rate

    def _floors(self, span: slice, rate: float) -> Array:
        """For each word, the doubt above which it pays."""
        pool = self._pool
        forms, doubt, weights = pool.forms[span], pool.doubt[span], self._weights(span)
        floors = _WHILE_THERE * rate * pool.seconds[span] / weights
        floors[doubt == 0] = np.inf
        if not self._asks_all:
            worthiest = np.argsort(-doubt * weights, kind="stable")
            is_first = np.zeros(len(forms), bool)
            is_first[worthiest[np.unique(forms[worthiest], return_index=True)[1]]] = True
            floors[~is_first & (pool.answers[forms] == 0)] = np.inf  # a new form is asked once
        floors[pool.required[span]] = 0
        return np.asarray(floors)

    def _with_repeat(self, span: slice, words: Array) -> Array:
        """A visit takes one of the random repeats that are due, since it is there anyway."""
        authors = self._repeatable[span]
        for word in np.flatnonzero((authors >= 0) & self._pool.assigned[span]).tolist():
            if self._repeats_due[authors[word]] > 0:
                self._repeats_due[authors[word]] -= 1
                return words if word in words else np.append(words, word)
        return words

    def visit(self, index: int, rate: float, most: int) -> Visit:
        pool, span = self._pool, self._pool.span(index)
        forms, doubt, again = pool.forms[span], pool.doubt[span], pool.again[span]
        floors, seconds = self._floors(span, rate), pool.seconds[span]
        pays = (doubt > floors) | (again > _WHILE_THERE_AGAIN * rate * seconds)
        best = np.argsort(-(doubt * self._weights(span) + again) / seconds, kind="stable")
        words = np.sort(self._with_repeat(span, best[pays[best]][: self._longest])[:most])
        self._awaited[forms[words[doubt[words] > 0]]] += 1
        left_out = np.setdiff1d(np.arange(len(forms)), words)
        floors[left_out] = np.maximum(floors[left_out], doubt[left_out] + _UNSETTLED)
        to_settle = frozenset(words[pool.to_settle[span][words]].tolist())
        second_looks = frozenset(words[doubt[words] == 0].tolist()) - to_settle
        return Visit(int(pool.rows[index]), tuple(words.tolist()), floors, second_looks, to_settle)


def plan(
    predictions: CorpusPredictions,
    words: int,
    whole: bool = False,
    annotator: str = "",
    costs: Costs = COSTS,
    assignment: Assignment | None = None,
) -> list[Visit]:
    """The next visits, best first, up to so many words. The last is cut short unless `whole`.

    They are for this annotator, or else for whoever answered last. In a handout they keep to
    its `assignment`.
    """
    pool = Pool(predictions, max(_POOL_WORDS, 100 * words), annotator, costs, assignment)
    planner = _Planner(pool, costs)
    visits, left = [], words
    for index, rate in planner.best_sentences(max(300, 3 * words)):
        visits.append(planner.visit(index, rate, len(predictions.confidence) if whole else left))
        if (left := left - len(visits[-1].words)) <= 0:
            break
    return visits


def upcoming(
    predictions: CorpusPredictions, annotator: str = "", assignment: Assignment | None = None
) -> list[Visit]:
    """Enough visits for the window, however long the worker takes over the next ones."""
    return plan(
        predictions, _UPCOMING_WORDS, whole=True, annotator=annotator, assignment=assignment
    )


def worthiest_words(
    predictions: CorpusPredictions,
    count: int,
    annotator: str = "",
    assignment: Assignment | None = None,
) -> Array:
    """Positions, with no regard to sentences. A form comes up again only after the other forms.

    They are open words, or if none is left the answers that are likeliest to be wrong.
    """
    pool = Pool(predictions, max(_POOL_WORDS, 100 * count), annotator, assignment=assignment)
    worth = pool.doubt * pool.gain
    if not worth.any():
        worth = pool.second_looks.worth(pool.positions, patient=False) * pool.assigned
        worth += pool.to_settle
        return np.asarray(pool.positions[np.argsort(-worth)[: min(count, np.count_nonzero(worth))]])
    ranked = np.argsort(-worth, kind="stable")[: np.count_nonzero(worth)]
    is_repeat = np.ones(len(ranked), bool)
    is_repeat[np.unique(pool.forms[ranked], return_index=True)[1]] = False
    return np.asarray(pool.positions[ranked[np.argsort(is_repeat, kind="stable")][:count]])
