"""Named weights that a script under `benchmarks/` has fitted and written to a JSON file."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from taggers.data.text import Array

Evidence = Mapping[str, Array]
"""Named clues, each with a number for every item."""
Weights = Mapping[str, float]
"""By the clues' names."""


def read_weights(path: Path) -> Weights:
    return dict(json.loads(path.read_text("utf-8"))["weights"])


def weighted_sum(evidence: Evidence, weights: Weights) -> Array:
    return np.asarray(sum(clue * np.float64(weights[name]) for name, clue in evidence.items()))
