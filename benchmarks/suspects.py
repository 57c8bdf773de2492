"""How well `check` finds tags that were changed on purpose."""

from pathlib import Path

import numpy as np

from annotator.quality import suspects
from benchmarks.corpora import CORPORA, Tagged
from benchmarks.tables import Tables, percent, table
from taggers import Settings
from taggers.text import Examples


def precision(sentences: Tagged, seed: int) -> float:
    """Change 2% of the tags; of as many top suspects, the share that are changed words."""
    gold, random = Examples.of(sentences), np.random.default_rng(seed)
    words, labels = gold.text.words, gold.labels.copy()
    changed = random.choice(len(labels), len(labels) // 50, replace=False)
    for position in changed:
        elsewhere = np.setdiff1d(gold.labels[words == words[position]], gold.labels[position])
        anything = np.setdiff1d(np.arange(len(gold.tags)), gold.labels[position])
        labels[position] = random.choice(elsewhere if len(elsewhere) else anything)
    found = suspects.find(Examples(gold.text, gold.tags, labels), Settings())[: len(changed)]
    return float(np.isin(changed, [suspect.position for suspect in found]).mean())


def run(folder: Path) -> Tables:
    rows = [
        [name, *(f"{percent(precision(CORPORA[name].train, seed), 1)}%" for seed in (1, 2, 3))]
        for name in ("Croatian UPOS", "Sindhi UPOS")
    ]
    yield "suspects", table(["corpus", "seed 1", "seed 2", "seed 3"], rows)
