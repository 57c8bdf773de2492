"""What a random sample says of a corpus's accuracy, when the auditor errs too."""

import math

from annotator.intervals import wilson

_MOST_SLIPS = 0.4
"""So that the allowance for slips stays finite, whatever an auditor does."""
_SMALLEST_SAMPLE, _SAMPLE_STEP = 200, 50
_USUAL_SLIPS = 0.03
"""Assumed when a sample is proposed. The result uses the auditor's own rate."""


def slip_rate(taken_back: int, answered: int) -> float:
    """From how many blind answers were taken back on settling. It is never quite 0."""
    return min((taken_back + 0.5) / (answered + 1), _MOST_SLIPS)


def interval(
    errors: float, answered: int, words: float = math.inf, slips: float = 0.0
) -> tuple[float, float]:
    """The 95% interval of the accuracy of `words` words, from a random sample of them.

    The auditor is wrong on the share `slips` of their answers, blind or settling. An error then
    passes if either answer slips, and a right word is counted wrong only if both do.
    """
    rate, missed, invented = errors / answered, 2 * slips, slips**2
    # Sampling every word leaves only that part of the variance which is the auditor's.
    auditors_part = min(missed + invented / rate, 1) if rate else float(slips > 0)
    variance_left = 1 - min(answered / words, 1) * (1 - auditors_part)
    if not variance_left:
        return 1 - rate, 1 - rate
    size = answered / variance_left
    # Half a word each way, or the interval would be too short where errors are few.
    fewest = wilson(max(rate * size - 0.5, 0), size)[0]
    most = wilson(min(rate * size + 0.5, size), size)[1]
    return max(1 - most / (1 - missed), 0), min(1 - fewest + invented, 1)


def proposed_size(words: int, goal: float, expected: float | None) -> int:
    """The smallest sample whose interval leaves the goal out, if it finds what is expected.

    A corpus that is expected to be near the goal, or of which nothing is known, is taken to have
    half, or one and a half times, the errors that the goal allows. No sample decides a closer case
    at a bearable cost.
    """
    margin = (1 - goal) / 2
    if expected is None or expected >= goal:
        supposed = goal + margin
    else:
        supposed = min(expected, goal - margin)
    for size in range(_SMALLEST_SAMPLE, words, _SAMPLE_STEP):
        low, high = interval((1 - supposed) * size, size, words, _USUAL_SLIPS)
        if not low < goal <= high:
            return size
    return words
