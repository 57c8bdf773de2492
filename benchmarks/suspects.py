"""How well `check` finds tags that were changed on purpose."""

from pathlib import Path

import numpy as np

from annotator.corpus.layers import UPOS
from annotator.learning.training.learner import Recipe
from annotator.quality import suspects
from annotator.review.simulation.replay import replay
from benchmarks.corpora import CORPORA, Tagged
from benchmarks.tables import Tables, percent, table
from taggers import Settings
from taggers.data.text import Array, Examples


def _spoiled(gold: Examples, known: Array, seed: int) -> tuple[Array, list[int]]:
    """Change 2% of the `known` labels. Returns their positions, and those of the suspects."""
    random, words, labels = np.random.default_rng(seed), gold.text.words, known.copy()
    tagged = np.flatnonzero(known >= 0)
    changed = random.choice(tagged, len(tagged) // 50, replace=False)
    for position in changed:
        elsewhere = np.setdiff1d(gold.labels[words == words[position]], gold.labels[position])
        anything = np.setdiff1d(np.arange(len(gold.tags)), gold.labels[position])
        labels[position] = random.choice(elsewhere if len(elsewhere) else anything)
    found = suspects.find(Examples(gold.text, gold.tags, labels), Settings())
    return changed, [suspect.position for suspect in found]


def precision(sentences: Tagged, seed: int) -> float:
    """Of as many top suspects as there are changed words, the share that are changed words."""
    gold = Examples.of(sentences)
    changed, found = _spoiled(gold, gold.labels, seed)
    return float(np.isin(changed, found[: len(changed)]).mean())


def after_review(sentences: Tagged) -> tuple[float, float]:
    """The shares of right and of changed answers suspected, once the corpus is 90% right."""
    gold, shares = Examples.of(sentences), []
    known = replay({UPOS: gold}, Recipe(), target=0.9).predictions.snapshot[UPOS].stored
    for seed in range(10):
        changed, found = _spoiled(gold, known, seed)
        caught = np.isin(changed, found).sum()
        right = np.count_nonzero(known >= 0) - len(changed)
        shares.append(((len(found) - caught) / right, caught / len(changed)))
    return tuple(np.mean(shares, axis=0))


def run(folder: Path) -> Tables:
    names = ("Croatian UPOS", "Sindhi UPOS")
    rows = [
        [name, *(f"{percent(precision(CORPORA[name].train, seed), 1)}%" for seed in (1, 2, 3))]
        for name in names
    ]
    yield "suspects", table(["corpus", "seed 1", "seed 2", "seed 3"], rows)
    rows = [
        [name, *(f"{percent(share, 1)}%" for share in after_review(CORPORA[name].train))]
        for name in names
    ]
    yield "young suspects", table(["corpus", "right answers", "changed answers"], rows)
