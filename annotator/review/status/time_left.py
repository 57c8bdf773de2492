"""The modelled time that visits will still take to reach a goal."""

import numpy as np

from annotator.learning.suggestions.forecast import Forecast
from annotator.review.effort import COSTS
from taggers.data.text import Array

WEIGHTS = np.array([1.26, 0.45, 0.65, -0.43, 0.23])
"""For `evidence`, giving the log of seconds per word. From `python -m benchmarks.fit_standing`."""
_FEWEST_ALLOWED = 0.002


def evidence(forecast: Forecast, goal: float) -> Array:
    """Logs of shares of the corpus. The goal must not be reached yet.

    `to_ask` is what it would take if the model learned nothing more. The others tell how much it
    will learn, and how thinly the last errors are spread.
    """
    excess = forecast.errors - (1 - goal)
    to_ask = np.interp(excess, forecast.removed, forecast.asked)
    allowed = max(1 - goal, _FEWEST_ALLOWED)
    shares = np.array([to_ask, forecast.errors, allowed, forecast.decided])
    return np.append(1, np.log(np.maximum(shares, 1 / forecast.words)))


def seconds(forecast: Forecast, goal: float) -> float:
    """Never more than it takes to read every undecided word."""
    if forecast.accuracy >= goal:
        return 0.0
    words = forecast.words
    undecided = float(forecast.asked[-1]) * words
    at_most = COSTS.seconds(min(forecast.sentences, undecided), undecided, forecast.errors * words)
    return min(words * float(np.exp(evidence(forecast, goal) @ WEIGHTS)), at_most)
