"""Whether an audit's 95% interval holds the truth, when the auditor slips."""

from pathlib import Path

import numpy as np

from annotator.project.accuracy import estimate
from annotator.project.audit_statistics import proposed_size, slip_rate
from benchmarks.tables import Tables, percent, table

ACCURACIES = (0.7, 0.8, 0.9, 0.95, 0.98, 0.99)
WORDS = 5000


def coverage(
    accuracy: float,
    size: int,
    same_error: float,
    runs: int,
    words: int = WORDS,
    slips: float = 0.03,
) -> float:
    """The share of simulated audits of `size` words whose interval holds the true accuracy.

    On a wrong word, the share `same_error` of the blind slips give the very value of the corpus.
    A slip in settling takes the corpus's value if that is wrong, and another if it is right.
    """
    random, wrong_words = np.random.default_rng(0), round(words * (1 - accuracy))
    wrong = random.hypergeometric(wrong_words, words - wrong_words, size, runs)
    slipped_on_wrong = random.binomial(wrong, slips)
    repeated = random.binomial(slipped_on_wrong, same_error)
    passed = random.binomial(wrong - slipped_on_wrong, slips)
    passed_too = random.binomial(slipped_on_wrong - repeated, slips)
    slipped_on_right = random.binomial(size - wrong, slips)
    invented = random.binomial(slipped_on_right, slips)
    errors = wrong - repeated - passed - passed_too + invented
    taken_back = slipped_on_right - invented + passed + slipped_on_wrong - repeated
    truth, held = 1 - wrong_words / words, 0
    for found, back in zip(errors.tolist(), taken_back.tolist(), strict=True):
        result = estimate(found, size, words, slip_rate(back, size))
        held += result.low <= truth <= result.high
    return held / runs


def run(folder: Path) -> Tables:
    sizes = 100, 200, proposed_size(WORDS, 0.98, None), 2000, WORDS

    def cell(accuracy: float, size: int) -> str:
        worst = min(coverage(accuracy, size, same_error, 10_000) for same_error in (0, 0.3, 1))
        return f"{percent(worst, 1)}%"

    rows = [[f"{each:.0%}", *(cell(each, size) for size in sizes)] for each in ACCURACIES]
    yield "audit", table(["true accuracy", *(f"{size:,} words" for size in sizes)], rows)
