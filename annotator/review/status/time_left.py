"""The modelled time that visits will still take to reach a goal."""

import numpy as np

from annotator.folders import RESOURCES
from annotator.learning.suggestions.forecast import Forecast
from annotator.review.effort import COSTS
from taggers.data.fitted import Evidence, read_weights, weighted_sum

WEIGHTS_FILE = RESOURCES / "fitted" / "time_left.json"
WEIGHTS = read_weights(WEIGHTS_FILE)
"""With `evidence`, they give the log of the seconds per word."""
_FEWEST_ALLOWED = 0.002


def evidence(forecast: Forecast, goal: float) -> Evidence:
    """Logs of shares of the corpus. The goal must not be reached yet.

    `to_ask` is what it would take if the model learned nothing more. The others tell how much it
    will learn, and how thinly the last errors are spread.
    """
    excess = forecast.errors - (1 - goal)
    shares = {
        "to_ask": float(np.interp(excess, forecast.removed, forecast.asked)),
        "errors": forecast.errors,
        "allowed": max(1 - goal, _FEWEST_ALLOWED),
        "decided": forecast.decided,
    }
    logs = {name: np.log(max(share, 1 / forecast.words)) for name, share in shares.items()}
    return {"constant": np.array(1.0), **logs}


def seconds(forecast: Forecast, goal: float) -> float:
    """Never more than it takes to answer every word anew."""
    if forecast.accuracy >= goal:
        return 0.0
    words = forecast.words
    # Each word judged, and each error found by a second look and settled in a visit of its own.
    errors = forecast.errors * words
    at_most = COSTS.seconds(forecast.sentences + errors, words + errors, words + errors)
    per_word = np.exp(weighted_sum(evidence(forecast, goal), WEIGHTS))
    return min(words * float(per_word), at_most)
