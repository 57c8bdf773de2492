"""Fits the weights by which a lemma is chosen to donor and training files, and writes them.

Run it after changing the clues in `taggers/layers/lemmas.py`. Keep the result only if the lemmas in
`benchmarks.layers` are no less accurate.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import taggers
from annotator.formats.options import Options
from annotator.learning.layer_files import read_layers
from benchmarks.corpora import FOLDER
from benchmarks.fitting import matrix, write_weights
from taggers.data.keys import Spelling
from taggers.data.layer import FEATS, LEMMA, UPOS
from taggers.data.text import Array
from taggers.layers import LayeredExamples, lemmas
from taggers.layers.analyses import AnalysisTable

_RUNS = ((500, (UPOS, FEATS)), (3000, (UPOS, FEATS)), (10_000, ()))
"""How many words to learn from, and in which layers besides the lemma."""
_HELD_OUT_WORDS = 3000
_STEPS, _RIDGE = 12, 1e-4
_HELD = {"answered": 1.5, "times_answered": 0.55}
"""Not fitted, because a person expects the lemma that they gave to come first next time."""


class Choices(NamedTuple):
    """A row for each option of each case."""

    clues: Array
    case: Array
    right: Array
    """The share of the held-out words that are of this case and have this lemma."""


def _choices(training: LayeredExamples, held_out: LayeredExamples) -> Choices:
    """The held-out words have the tags that a model gives them, as they do in use."""
    text, tags = held_out.text, dict(training.layers)
    del tags[LEMMA]
    analyses = AnalysisTable.blank(len(text))
    if tags:
        analyses = taggers.train_layers(LayeredExamples(training.text, tags)).analyse(text)
    learner = lemmas.Lemmatiser(LEMMA, lemmas.Answers.of(training, LEMMA), Spelling(), {})
    cases = learner.cases(analyses, text)
    row, choice = cases.pairs()
    gold = np.array(held_out.values(LEMMA), object)[analyses.words[row]]
    is_right = np.array(cases.lemmas, object)[cases.option[choice]] == gold
    right = np.bincount(choice, is_right * analyses.shares[row]) / len(text)
    return Choices(matrix(cases.evidence, list(lemmas.WEIGHTS)), cases.case, right)


def all_choices() -> Iterator[Choices]:
    for path in sorted([*FOLDER.glob("donors/*.conllu"), *FOLDER.glob("*/train.conllu")]):
        examples = read_layers([path], Options(), (UPOS, FEATS, LEMMA))
        if len(examples.layers[LEMMA].used_tags()) < 100:  # a treebank without lemmas
            continue
        starts = examples.text.starts[:-1]
        is_held_out = starts >= max(len(examples.text) - _HELD_OUT_WORDS, 0.8 * len(examples.text))
        held_out = examples.select(np.flatnonzero(is_held_out))
        for words, layers in _RUNS:
            first = examples.select(np.flatnonzero(~is_held_out & (starts < words)))
            kept = {layer: first.layers[layer] for layer in (*layers, LEMMA)}
            yield _choices(LayeredExamples(first.text, kept), held_out)


def fitted(runs: list[Choices]) -> Array:
    """A softmax over each case's options, by Newton's method. Every run counts alike."""
    weights = np.array([_HELD.get(name, 0.0) for name in lemmas.WEIGHTS])
    free = [place for place, name in enumerate(lemmas.WEIGHTS) if name not in _HELD]
    for _ in range(_STEPS):
        slope, curvature = -_RIDGE * weights, _RIDGE * np.eye(len(weights))
        for clues, case, right in runs:
            chances = np.exp(clues @ weights)
            chances /= np.bincount(case, chances)[case]
            means = np.column_stack([np.bincount(case, chances * clue) for clue in clues.T])
            centred = clues - means[case]
            expected = chances * np.bincount(case, right)[case]
            slope += centred.T @ right
            curvature += (centred.T * expected) @ centred
        weights[free] += np.linalg.solve(curvature[np.ix_(free, free)], slope[free])
    return weights


if __name__ == "__main__":
    names = list(lemmas.WEIGHTS)
    write_weights(lemmas.WEIGHTS_FILE, "fit_lemmas", names, fitted(list(all_choices())))
