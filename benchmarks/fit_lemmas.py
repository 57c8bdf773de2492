"""Fits the weights by which a lemma is chosen to the donor languages, and writes them.

Run it after changing the clues in `taggers/layers/lemmas.py`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from annotator.formats.options import Options
from annotator.learning.training.layer_files import read_layers
from benchmarks.corpora import FOLDER
from benchmarks.fitting import matrix, write_weights
from taggers.data.keys import Spelling
from taggers.data.layer import FEATS, LEMMA, UPOS
from taggers.data.text import Array
from taggers.layers import LayeredExamples, lemmas
from taggers.layers.analyses import AnalysisTable, Column

_SIZES = (500, 2000, 8000)
"""Words to learn from. At most four fifths of a file are used."""
_STEPS, _RIDGE = 12, 1e-4


class Choices(NamedTuple):
    """A row for each option of each case."""

    clues: Array
    case: Array
    right: Array
    """The share of the held-out words that are of this case and have this lemma."""


def _choices(training: LayeredExamples, held_out: LayeredExamples) -> Choices:
    """The held-out words come with their true tags."""
    words = len(held_out.text)
    columns = {
        layer: Column([*examples.tags, ""], examples.labels, np.ones(words))
        for layer, examples in held_out.layers.items()
        if layer != LEMMA
    }
    learner = lemmas.Lemmatiser(LEMMA, lemmas.Answers.of(training, LEMMA), Spelling(), {})
    cases = learner.cases(AnalysisTable(np.arange(words), np.ones(words), columns), held_out.text)
    word, option = cases.pairs()
    is_right = (
        np.array(cases.lemmas)[cases.option[option]] == np.array(held_out.values(LEMMA))[word]
    )
    right = np.bincount(option, is_right) / words
    return Choices(matrix(cases.evidence, list(lemmas.WEIGHTS)), cases.case, right)


def donor_choices() -> Iterator[Choices]:
    for path in sorted((FOLDER / "donors").glob("*.conllu")):
        examples = read_layers([path], Options(), (UPOS, FEATS, LEMMA))
        if len(examples.layers[LEMMA].used_tags()) < 100:  # a treebank without lemmas
            continue
        sentences = np.arange(examples.text.sentence_count)
        cut = len(sentences) * 4 // 5
        for size in _SIZES:
            first = sentences[:cut][examples.text.starts[:cut] < size]
            yield _choices(examples.select(first), examples.select(sentences[cut:]))


def fitted(runs: list[Choices]) -> Array:
    """A softmax over each case's options, by Newton's method. Every run counts alike."""
    weights = np.zeros(len(lemmas.WEIGHTS))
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
        weights += np.linalg.solve(curvature, slope)
    return weights


if __name__ == "__main__":
    names = list(lemmas.WEIGHTS)
    write_weights(lemmas.WEIGHTS_FILE, "fit_lemmas", names, fitted(list(donor_choices())))
