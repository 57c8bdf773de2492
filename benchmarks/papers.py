"""The five papers' experiments, on our corpora. No lexicon draws on a test file's tags."""

import subprocess
from collections import defaultdict
from pathlib import Path

from annotator.corpus.language.profiles import Language
from annotator.formats.lexicons.entries import as_lexicon
from annotator.formats.lexicons.loading import read_entries
from benchmarks.corpora import CORPORA, FOLDER, Tagged, forms, read
from benchmarks.tables import Tables, percent, table
from taggers import Lexicon, Settings
from taggers.data.text import Examples
from taggers.evaluation.trials import cross_validate, evaluate

ANALYSER = Path("/usr/share/apertium/apertium-hbs-eng/hbs-eng.automorf.bin")
SRANAN = {"hybrid-k": 0.76, "hybrid-a": 0.73, "hybrid-b": 0.75, "hybrid": 0.79}


def lexicon_of(sentences: Tagged) -> Lexicon:
    entries = defaultdict(set)
    for sentence in sentences:
        for form, tag in sentence:
            entries[form].add(tag)
    return Lexicon.of(entries)


def analysed(sentences: list[list[str]], path: Path) -> Lexicon:
    """What Apertium's analyser says about these forms. It sees no tags."""
    words = "\n".join(
        sorted({form for sentence in sentences for form in sentence if form.isalpha()})
    )
    path.write_bytes(
        subprocess.run(
            ["lt-proc", ANALYSER], input=f"{words}\n".encode(), capture_output=True, check=True
        ).stdout
    )
    return as_lexicon(read_entries(path, Language()))


def sranan_f(tagger: str, samples: int) -> float:
    folder = FOLDER / "sranan"
    training = [sentence for n in range(samples) for sentence in read(folder / f"t{n + 1}.tsv")]
    lexicon = as_lexicon(read_entries(folder / "lexicon.tsv", Language()))
    scores = evaluate(
        Examples.of(training),
        Examples.of(read(folder / "test.tsv")),
        tagger,
        Settings(lexicon),
        ["PNCT"],
    )
    return scores.summary()["macro_f1"]


def _held_out(training: Tagged, test: Tagged, tagger: str, lexicon: Lexicon | None = None) -> dict:
    settings = Settings(lexicon) if lexicon else Settings()
    return evaluate(Examples.of(training), Examples.of(test), tagger, settings).summary()


def _ladder() -> str:
    rows = []
    for rung in range(7):
        folds = [
            cross_validate(Examples.of(CORPORA[name].train), 10, f"crf-{rung}").summary()["folds"]
            for name in ("Sindhi UPOS", "Marathi XPOS")
        ]
        rows.append(
            [
                f"`crf-{rung}`",
                *(
                    percent(figures[name])
                    for figures in folds
                    for name in ("mean", "best", "spread")
                ),
            ]
        )
    return table(
        ["tagger", "Sindhi mean", "best", "spread", "Marathi mean", "best", "spread"], rows
    )


def _fuzzy() -> str:
    rows = []
    for name in ("Malayalam UPOS", "Marathi XPOS"):
        plain, fuzzy = (
            cross_validate(Examples.of(CORPORA[name].train), 5, tagger).summary()
            for tagger in ("hmm", "fuzzy")
        )
        figures = [
            percent(summary[measure])
            for measure in ("accuracy", "unknown_accuracy")
            for summary in (plain, fuzzy)
        ]
        rows.append([name, *figures, f"{100 * (fuzzy['accuracy'] - plain['accuracy']):+.2f}"])
    return table(["corpus", "`hmm`", "`fuzzy`", "`hmm`, unknown", "`fuzzy`, unknown", "net"], rows)


def _bigram() -> str:
    corpus, rows = CORPORA["Punjabi UPOS"], []
    for tagger in ("bigram", "bigram-joint", "hmm"):
        found = _held_out(corpus.train, corpus.test, tagger, lexicon_of(corpus.train))
        rows.append(
            [
                f"`{tagger}`",
                percent(found["accuracy"]),
                *(percent(found["ambiguous"][name]) for name in ("precision", "recall", "f1")),
            ]
        )
    return table(["tagger", "all words", "ambiguous: precision", "recall", "F"], rows)


def _modes() -> str:
    corpus, rows = CORPORA["Croatian XPOS"], []
    half = corpus.train[: len(corpus.train) // 2]
    lexicon = lexicon_of(corpus.train)
    modes = [
        ("none", "hmm", None),
        ("3.1", "hmm-resolve", lexicon),
        ("3.2", "hmm", lexicon),
        ("3.3", "hmm-clean", lexicon),
        ("3.4", "hmm-correct", lexicon),
    ]
    for section, tagger, given in modes:
        found = _held_out(half, corpus.test, tagger, given)
        rows.append(
            [
                section,
                f"`{tagger}`",
                *(
                    percent(found[f"{name}accuracy"])
                    for name in ("", "known_", "unknown_", "coarse_")
                ),
            ]
        )
    return table(["lexicon", "tagger", "accuracy", "known", "unknown", "part of speech"], rows)


def _analyser(folder: Path) -> str:
    corpus = CORPORA["Croatian XPOS"]
    lexicon = analysed(forms(corpus.train + corpus.test), folder / "analyses.txt")
    without, with_it = (
        _held_out(corpus.train, corpus.test, "crf", given)["accuracy"] for given in (None, lexicon)
    )
    row = [
        "`crf`",
        percent(without),
        percent(with_it),
        f"{percent(1 - (1 - with_it) / (1 - without), 1)}%",
    ]
    return table(["tagger", "without", "with Apertium", "fewer errors"], [row])


def run(folder: Path) -> Tables:
    rows = [
        [f"`{name}`", *(f"{sranan_f(name, n):.2f}" for n in range(1, 5)), theirs]
        for name, theirs in SRANAN.items()
    ]
    yield "sranan", table(["tagger", "1 sample", "2", "3", "4", "the paper, 4"], rows)
    yield "analyser", _analyser(folder)
    yield "fuzzy", _fuzzy()
    yield "bigram", _bigram()
    yield "modes", _modes()
    yield "ladder", _ladder()
