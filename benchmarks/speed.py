"""Training and tagging speed, features included, as ratios to CRFsuite."""

from functools import partial
from pathlib import Path

import taggers
from benchmarks import peers
from benchmarks.corpora import CORPORA, accuracy, forms
from benchmarks.tables import Tables, percent, table, timed

_TRAINERS = {"lbfgs": "L-BFGS", "ap": "averaged perceptron", "pa": "passive-aggressive"}


def run(folder: Path) -> Tables:
    taggers.train([[("a", "A"), ("b", "B")]]).tag(["a"])  # loads the compiled kernels
    rows = []
    for name in ("Sindhi UPOS", "Croatian XPOS"):
        corpus = CORPORA[name]
        text, words = forms(corpus.test), sum(map(len, corpus.test))
        training, model = timed(partial(taggers.train, corpus.train), 3)
        tagging, tags = timed(partial(model.tag_sentences, text), 5)
        rows.append(
            [
                name,
                "`auto`",
                percent(accuracy(tags, corpus.test)),
                f"{training:.2f} s",
                "",
                f"{words / tagging:,.0f}",
                "",
            ]
        )
        for algorithm, title in _TRAINERS.items():
            their_training, tagger = peers.trained_crfsuite(name, algorithm)
            their_tagging, tags = timed(partial(tagger, text), 3)
            rows.append([
                "", f"CRFsuite, {title}", percent(accuracy(tags, corpus.test)),
                f"{their_training:.1f} s", f"{their_training / training:.1f}×",
                f"{words / their_tagging:,.0f}", f"{their_tagging / tagging:.1f}×",
            ])  # fmt: skip
    yield (
        "speed",
        table(
            [
                "corpus",
                "tagger",
                "accuracy",
                "training",
                "ours is faster",
                "words a second",
                "ours is faster",
            ],
            rows,
        ),
    )
