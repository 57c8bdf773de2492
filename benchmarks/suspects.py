"""How well `check` finds tags that were changed on purpose."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from annotator.corpus.layers import UPOS
from annotator.learning.training.learner import Recipe
from annotator.project.snapshot import LayerSnapshot
from annotator.project.storage.opinions import Manner
from annotator.quality import suspects
from annotator.review.simulation.replay import replay
from benchmarks.corpora import CORPORA, Tagged
from benchmarks.tables import Tables, percent, table
from taggers import Settings
from taggers.data.text import Array, Examples


def _spoiled(gold: Examples, known: Array, seed: int) -> tuple[Array, Array]:
    """Change 2% of the `known` labels. Returns their positions, and all the labels."""
    random, words, labels = np.random.default_rng(seed), gold.text.words, known.copy()
    tagged = np.flatnonzero(known >= 0)
    changed = random.choice(tagged, len(tagged) // 50, replace=False)
    for position in changed:
        elsewhere = np.setdiff1d(gold.labels[words == words[position]], gold.labels[position])
        anything = np.setdiff1d(np.arange(len(gold.tags)), gold.labels[position])
        labels[position] = random.choice(elsewhere if len(elsewhere) else anything)
    return changed, labels


def precision(sentences: Tagged, seed: int) -> float:
    """Of as many top suspects as there are changed words, the share that are changed words."""
    gold = Examples.of(sentences)
    changed, labels = _spoiled(gold, gold.labels, seed)
    found = suspects.in_file(replace(gold, labels=labels), Settings())
    return float(np.isin(changed, [each.position for each in found[: len(changed)]]).mean())


def _changed(layer: LayerSnapshot, changed: Array, labels: Array) -> LayerSnapshot:
    """As if these words had been answered so, by a correction of the suggestion."""
    looks = layer.looks
    rows = looks.rows.pick(looks.indexes(changed))
    rows = rows.pick(np.unique(rows.position, return_index=True)[1])
    manner = np.where(rows.manner == Manner.ACCEPTED, np.uint8(Manner.CORRECTED), rows.manner)
    rows = rows._replace(label=labels[rows.position], manner=manner)
    return replace(layer, stored=labels, looks=looks.replaced(changed, rows, looks.authors))


def after_review(sentences: Tagged, seeds: int = 10) -> tuple[float, float]:
    """The shares of right and of changed answers suspected, once the corpus is 90% right."""
    gold, shares = Examples.of(sentences), []
    young = replay({UPOS: gold}, Recipe(), target=0.9).predictions.snapshot
    for seed in range(seeds):
        changed, labels = _spoiled(gold, young[UPOS].stored, seed)
        spoiled = replace(young, layers={UPOS: _changed(young[UPOS], np.sort(changed), labels)})
        found = suspects.find(suspects.weigh(spoiled, Recipe())[UPOS], Settings())
        caught = np.isin(changed, [each.position for each in found]).sum()
        right = np.count_nonzero(labels >= 0) - len(changed)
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
