"""Whether the default tagger is the better one at every size of project."""

from pathlib import Path
from statistics import fmean

import taggers
from benchmarks.corpora import CORPORA, Tagged, accuracy, forms, opening, rotations
from benchmarks.tables import Tables, table

_SIZES = (30, 100, 300, 1000, 3000)
_SCORED_WORDS = 600


def lead_over_hmm(sentences: Tagged, words: int) -> float:
    """Both learn from the start of each rotation of the text, and are scored on its end."""
    leads = []
    for text in rotations(sentences):
        learned, scored = opening(text, words), opening(text[::-1], _SCORED_WORDS)
        auto, hmm = (
            accuracy(taggers.train(learned, name).tag_sentences(forms(scored)), scored)
            for name in ("auto", "hmm")
        )
        leads.append(auto - hmm)
    return fmean(leads)


def run(folder: Path) -> Tables:
    rows = []
    for name, corpus in CORPORA.items():
        room = sum(map(len, corpus.train)) - _SCORED_WORDS
        leads = [
            f"{100 * lead_over_hmm(corpus.train, size):+.1f}" if size < room else ""
            for size in _SIZES
        ]
        rows.append([name, *leads])
    yield "sizes", table(["tagged words", *(f"{size:,}" for size in _SIZES)], rows)
