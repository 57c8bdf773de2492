"""What the scripts that fit weights have in common."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from taggers.data.fitted import Evidence, Weights
from taggers.data.text import Array


def matrix(evidence: Evidence, names: Sequence[str]) -> Array:
    """[item, clue]."""
    return np.column_stack([evidence[name] for name in names]).astype(float)


def write_weights(path: Path, script: str, names: Sequence[str], values: Array) -> Weights:
    weights = dict(zip(names, values.round(2).tolist(), strict=True))
    content = {"written_by": f"python -m benchmarks.{script}", "weights": weights}
    path.write_text(json.dumps(content, indent=2) + "\n", "utf-8")
    print(path, weights)
    return weights
