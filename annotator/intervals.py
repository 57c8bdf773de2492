"""How far a share that was counted in a sample may lie from the truth."""

import math

_Z = 1.96


def wilson(count: float, total: float) -> tuple[float, float]:
    """The ends of Wilson's 95% interval for `count` in `total`. Neither need be whole."""
    share, weight = count / total, _Z**2 / total
    centre = (share + weight / 2) / (1 + weight)
    half = _Z * math.sqrt(max(share * (1 - share), 0) / total + weight / (4 * total)) / (1 + weight)
    return max(centre - half, 0), min(centre + half, 1)
