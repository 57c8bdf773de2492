"""Dual coordinate descent for logistic regression (Yu, Huang and Lin 2011)."""

import math

from taggers.data.text import Array
from taggers.learners.jit import kernel


@kernel
def descend(
    weights: Array,
    slots: Array,
    variances: Array,
    signs: Array,
    prior: Array,
    trust: Array,
    pulls: Array,
    order: Array,
) -> None:
    """One pass over the cases. It changes `weights`, and `pulls`, which are the dual variables.

    At the optimum, each case has moved each of its weights by sign × variance × pull, where

        pull = trust / (1 + exp(margin)),    margin = sign × (prior + the sum of its weights).

    Each step makes that true of one case, by bisection on its pull.
    """
    reach = variances.sum()  # how far a pull of 1 moves the case's own margin
    for case in order:
        log_odds = prior[case]
        for feature in range(len(variances)):
            log_odds += weights[slots[case, feature]]
        without_own = signs[case] * log_odds - reach * pulls[case]
        low, high = 0.0, trust[case] / (1 + math.exp(min(without_own, 50.0)))
        while (high - low) * reach > 1e-3:
            pull = (low + high) / 2
            if pull * (1 + math.exp(min(without_own + reach * pull, 50.0))) > trust[case]:
                high = pull
            else:
                low = pull
        if low != pulls[case]:
            step = signs[case] * (low - pulls[case])
            pulls[case] = low
            for feature in range(len(variances)):
                weights[slots[case, feature]] += step * variances[feature]
