"""Whether the default tagger is the better one at every size of project, and how sure it is."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import taggers
from benchmarks.corpora import CORPORA, Tagged, accuracy, forms, opening, rotations
from benchmarks.tables import Tables, table
from taggers.building import Design, build
from taggers.data.text import Examples

_SIZES = (30, 100, 300, 1000, 3000)
_SCORED_WORDS = 600


def _splits(sentences: Tagged, words: int) -> Iterator[tuple[Tagged, Tagged]]:
    """The start of each rotation of the text, to learn from, and its end, to be scored on."""
    for text in rotations(sentences):
        yield opening(text, words), opening(text[::-1], _SCORED_WORDS)


def lead_over_hmm(sentences: Tagged, words: int) -> float:
    leads = []
    for learned, scored in _splits(sentences, words):
        auto, hmm = (
            accuracy(taggers.train(learned, name).tag_sentences(forms(scored)), scored)
            for name in ("auto", "hmm")
        )
        leads.append(auto - hmm)
    return fmean(leads)


def overconfidence(sentences: Tagged, words: int, tagger: str, calibrated: bool = False) -> float:
    """How far the mean confidence lies above the accuracy."""
    gaps = []
    for learned, scored in _splits(sentences, words):
        model = build(Examples.of(learned), Design(tagger, calibrates=calibrated))
        assert model
        test = Examples.of(scored).over(model.tags)
        ranked = model.predict(test.text)
        gaps.append(ranked.probabilities[:, 0].mean() - (ranked.labels[:, 0] == test.labels).mean())
    return fmean(gaps)


def _has_room(sentences: Tagged, words: int) -> bool:
    return words < sum(map(len, sentences)) - _SCORED_WORDS


def _gap(words: int, tagger: str, calibrated: bool) -> str:
    texts = [corpus.train for corpus in CORPORA.values() if _has_room(corpus.train, words)]
    gaps = [100 * overconfidence(text, words, tagger, calibrated) for text in texts]
    return f"{fmean(gaps):+.1f} ({min(gaps):+.0f} to {max(gaps):+.0f})"


def run(folder: Path) -> Tables:
    headings, rows = ["tagged words", *(f"{size:,}" for size in _SIZES)], []
    for name, corpus in CORPORA.items():
        leads = [
            f"{100 * lead_over_hmm(corpus.train, size):+.1f}"
            if _has_room(corpus.train, size)
            else ""
            for size in _SIZES
        ]
        rows.append([name, *leads])
    yield "sizes", table(headings, rows)
    models = {
        "`auto`": ("auto", False),
        "`hmm` in a project": ("hmm", True),
        "`hmm` from a model file": ("hmm", False),
    }
    rows = [[name, *(_gap(size, *model) for size in _SIZES)] for name, model in models.items()]
    yield "overconfidence", table(headings, rows)
