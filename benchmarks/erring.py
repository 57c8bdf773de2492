"""What a corpus costs when its annotators err, and whether the estimate knows of their errors."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from annotator.corpus.layers import UPOS
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.learner import Recipe
from annotator.review import second_looks
from annotator.review.effort import COSTS, Costs
from annotator.review.simulation.annotator import FAULTLESS, STANDARD, Person
from annotator.review.simulation.replay import Replay, replay, right_words
from annotator.review.status.unmeasured import unmeasured
from benchmarks import by_sheets
from benchmarks.corpora import CORPORA, FOLDER, Tagged, opening, read
from benchmarks.tables import Tables, percent, table
from taggers.data.text import Examples

NAMES = ("Croatian", "Sindhi", "Punjabi")
_WORDS, _BATCH, _GOAL = 5000, 100, 0.98
_CONVINCED_SHARE, _CHECKED_SHARE = 0.02, 0.2
"""Of the words."""


def _text(name: str) -> Tagged:
    return opening(CORPORA[f"{name} UPOS"].train, _WORDS)


def _replayed(gold: Examples, people: Sequence[Person], **how: Any) -> Replay:
    return replay({UPOS: gold}, Recipe(), batch=_BATCH, people=people, **how)


def seconds(result: Replay, costs: Costs = COSTS) -> float:
    """Per 100 words, to the goal. It is read off between the two points on either side."""
    best_so_far = np.maximum.accumulate([point.accuracy for point in result.curve])
    times = [result.seconds(point, costs) for point in result.curve]
    return float(np.interp(_GOAL, best_so_far, times, right=math.nan))


def seems_reached(predictions: CorpusPredictions) -> bool:
    estimate = predictions.expected_accuracy or 0
    return estimate >= _GOAL and unmeasured(predictions).allows(estimate, _GOAL)


def to_the_goal(gold: Examples, person: Person) -> tuple[Replay, float, float]:
    """Until it is reached and has seemed so, with the time and the gap when it first seemed so."""
    estimates: list[float | None] = []

    def watch(predictions: CorpusPredictions) -> None:
        estimates.append(predictions.expected_accuracy if seems_reached(predictions) else None)

    result = _replayed(
        gold, [person], watch=watch, until=lambda now: any(estimates) or seems_reached(now)
    )
    watch(result.predictions)
    for estimate, point in zip(estimates, result.curve, strict=True):
        if estimate:
            return result, result.seconds(point), estimate - point.accuracy
    return result, math.nan, math.nan


def _points(gap: float | None) -> str:
    return "–" if gap is None else f"{100 * gap:+.1f}"


def second_looks_pay(folder: Path) -> Tables:
    times, claims = [], []
    for name in NAMES:
        gold = Examples.of(_text(name))
        with patch.object(second_looks, "_FEWEST_LOOKS", math.inf):
            never_again = seconds(_replayed(gold, [FAULTLESS]))
        runs = [to_the_goal(gold, person) for person in (STANDARD, FAULTLESS)]
        erring, faultless = (seconds(result) for result, _, _ in runs)
        ratios = f"{erring / faultless:.2f}", f"{faultless / never_again - 1:+.1%}"
        times.append([name, f"{erring:.0f}", f"{faultless:.0f}", *ratios])
        claims.append([name, *(c for _, time, gap in runs for c in (f"{time:.0f}", _points(gap)))])
    headings = ["standard annotator", "faultless", "ratio", "faultless: lost to second looks"]
    yield "erring", table(["corpus", *headings], times)
    headings = ["standard: seconds", "gap", "faultless: seconds", "gap"]
    yield "seems reached", table(["corpus", *headings], claims)


def slow_reading(folder: Path) -> Tables:
    rows, slow = [], Costs(reading=COSTS.judging)
    for name in NAMES:
        gold = Examples.of(_text(name))
        whole = _replayed(gold, [FAULTLESS], strategy="doubtful-sentences")
        visits = seconds(_replayed(gold, [FAULTLESS], costs=slow), slow)
        change = f"{visits / seconds(whole, slow) - 1:+.1%}"
        rows.append([name, f"{visits:.0f}", f"{seconds(whole, slow):.0f}", change])
    yield "slow reading", table(["corpus", "visits", "doubtful sentences", "change"], rows)


def convinced(gold: Examples, name: str, seed: int) -> Person:
    """A standard annotator who gives some forms the same wrong tag every time."""
    random, words, labels = np.random.default_rng(seed), gold.text.words, gold.labels.copy()
    counts, left = np.bincount(words), _CONVINCED_SHARE * len(words)
    for form in random.permutation(len(counts)).tolist():
        if counts[form] <= left:
            others = np.setdiff1d(np.arange(len(gold.tags)), gold.labels[words == form])
            labels[words == form], left = random.choice(others), left - counts[form]
    return STANDARD._replace(beliefs={UPOS: labels}, name=name)


def _alone_then_checked(gold: Examples, first: Person, second: Person) -> dict[str, Replay]:
    """One person until the goal seems reached, and then so many questions for another."""
    alone = _replayed(gold, [first], target=0.5, until=seems_reached)
    start = alone.predictions.snapshot
    enough = len(start[UPOS].looks) + _CHECKED_SHARE * len(gold.text)

    def is_done(now: CorpusPredictions) -> bool:
        return len(now.snapshot[UPOS].looks) >= enough

    checked = _replayed(gold, [second], target=0.5, until=is_done, start=start, seed=1)
    return {"A alone": alone, "then B": checked}


def convictions(folder: Path) -> Tables:
    rows = []
    for name in NAMES:
        gold = Examples.of(_text(name))
        first, second = convinced(gold, "A", 0), convinced(gold, "B", 1)
        assert first.beliefs
        believed = first.beliefs[UPOS]
        for who, result in _alone_then_checked(gold, first, second).items():
            left = (result.predictions.snapshot[UPOS].stored == believed) & (
                believed != gold.labels
            )
            shares = result.predictions.expected_accuracy, result.curve[-1].accuracy
            cells = f"{result.seconds():.0f}", *(percent(each, 1) for each in shares), left.sum()
            rows.append([name, who, *cells])
    headings = ["seconds", "estimate", "true", "answers by A's convictions"]
    yield "convictions", table(["corpus", "who", *headings], rows)


def real_annotators(folder: Path) -> Tables:
    """The simulated people answer as the two did. Only sentences with the same words are used."""
    both = (read(FOLDER / "sindhi" / f"annotator_{each}.conllu") for each in "ab")
    alike = [
        pair
        for pair in zip(*both, strict=True)
        if [form for form, _ in pair[0]] == [form for form, _ in pair[1]]
        and all(tag for sentence in pair for _, tag in sentence)
    ]
    tags = sorted({tag for pair in alike for sentence in pair for _, tag in sentence})
    a, b = (Examples.of(sentences).over(tags) for sentences in zip(*alike, strict=True))
    people = [Person(beliefs={UPOS: own.labels}, name=name) for name, own in (("A", a), ("B", b))]
    differ, rows = a.labels != b.labels, []
    for who, result in _alone_then_checked(a, *people).items():
        scored = result.predictions.rescored(np.arange(a.text.sentence_count))
        agreeing = [float(right_words(scored, UPOS, own).mean()) for own in (a, b)]
        shares = (percent(each, 1) for each in (result.predictions.expected_accuracy, *agreeing))
        found = f"{result.curve[-1].settled} of {differ.sum()}"
        rows.append([who, f"{result.seconds():.0f}", *shares, found])
    headings = ["seconds", "estimate", "agrees with A", "with B", "differences settled"]
    yield "real annotators", table(["who answers", *headings], rows)


def through_sheets(folder: Path, names: Sequence[str] = NAMES) -> Tables:
    rows = []
    for name in names:
        erring, faultless = (
            by_sheets.annotate(folder / f"{name}{person.slips}", _text(name), person, 0.03)
            for person in (STANDARD, FAULTLESS)
        )
        times = f"{erring.seconds:.0f}", f"{faultless.seconds:.0f}"
        ratio = f"{erring.seconds / faultless.seconds:.2f}"
        rows.append([name, *times, ratio, _points(erring.gap), _points(faultless.gap)])
    headings = ["standard annotator", "faultless", "ratio", "gap: standard", "faultless"]
    yield "by sheets", table(["corpus", *headings], rows)


def run(folder: Path) -> Tables:
    for part in second_looks_pay, slow_reading, convictions, real_annotators, through_sheets:
        yield from part(folder)
