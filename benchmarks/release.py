"""The CPU time and peak memory of commands, beside those of the last release, taken from git."""

import json
import os
import random
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from benchmarks.corpora import FOLDER
from benchmarks.projects import enlarged
from benchmarks.tables import Tables, table

RELEASE = "14098ee"
ROOT = Path(__file__).parent.parent
_COLUMNS = {"lemma": 2, "upos": 3, "xpos": 4, "feats": 5}
_FEW_ANSWERS = 20
# A child's own peak starts from its parent's size, so a small process stands between.
_PROBE = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
    "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)"
)
Figures = Iterator[tuple[str, float, float]]
"""What was done, its CPU seconds, and its peak megabytes."""


class Case(NamedTuple):
    corpus: str
    words: int
    layers: tuple[str, ...]
    imported: float
    """The share of the sentences that come with their values."""
    answered: float
    """The share of the words that are then answered."""


CASES = {
    "Sindhi, half imported": Case("sindhi", 37_000, ("upos",), 0.5, 0),
    "Sindhi, 5% answered": Case("sindhi", 37_000, ("upos",), 0, 0.05),
    "Croatian, 200,000 words": Case(
        "croatian", 200_000, ("upos", "xpos", "feats", "lemma"), 0.5, 0
    ),
}


def unpack_release(folder: Path) -> Path:
    archive = folder / "release.zip"
    subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(folder / "release")
    return folder / "release"


def _python(tree: Path, *arguments: object) -> list[str]:
    """The words that it prints, and then its seconds and megabytes. Bytecode is kept, as it is in
    an installation.
    """
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", _PROBE, sys.executable, *map(str, arguments)]
    return subprocess.check_output(command, cwd=tree, env=environment, text=True).split()


def _command(tree: Path, *arguments: object) -> tuple[float, float]:
    *_, seconds, megabytes = _python(tree, "-m", "annotator", *arguments)
    return float(seconds), float(megabytes)


def four_words(tree: Path, folder: Path) -> Figures:
    """The median of five runs. The first of all also compiles the kernels."""
    text, model = folder / "four.txt", folder / "four.model"
    text.write_text("The/DET dog/NOUN barks/VERB ./PUNCT\n")
    for name, *rest in ("train", text, "-o", model), ("tag", model, text, "-o", folder / "o.txt"):
        yield f"`{name}` on four words", *sorted(_command(tree, name, *rest) for _ in range(5))[2]


def _write_corpus(case: Case, path: Path) -> list[list[object]]:
    """Returns the right answers to its open words, in random order."""
    file = CorpusFile(FOLDER / case.corpus / "train.conllu", Options())
    rows = ([row for row in sentence.rows if row[0].isdecimal()] for sentence in file)
    sentences = enlarged([[(row[1], row) for row in each] for each in rows], case.words)
    chance, lines, answers = random.Random(0), [], []
    for number, sentence in enumerate(sentences):
        is_imported = chance.random() < case.imported
        for word, (form, row) in enumerate(sentence):
            cells = [str(word + 1), form, *"_" * 8]
            values = [row[_COLUMNS[layer]] for layer in case.layers]
            if is_imported:
                for layer, value in zip(case.layers, values, strict=True):
                    cells[_COLUMNS[layer]] = value
            elif "_" not in values:
                answers.append([number, word, *values])
            lines.append("\t".join(cells))
        lines.append("")
    path.write_text("\n".join(lines) + "\n", "utf-8")
    chance.shuffle(answers)
    return answers


def in_project(tree: Path, folder: Path, case: Case) -> Figures:
    project, corpus = folder / "corpus.tagloom", folder / "corpus.conllu"
    answers = _write_corpus(case, corpus)

    def answer(count: int, *options: str) -> list[str]:
        (given := folder / "answers.json").write_text(json.dumps(answers[:count]))
        del answers[:count]
        return _python(tree, "-P", ROOT / "benchmarks" / "answering.py", project, given, *options)

    _command(tree, "new", project, "--layers", ",".join(case.layers))
    _command(tree, "import", project, corpus)
    answer(int(case.answered * case.words))
    yield "the first `status`", *_command(tree, "status", project)
    yield "`status` again", *_command(tree, "status", project)
    *_, seconds, _, megabytes = answer(_FEW_ANSWERS, "--timed")
    sheet = folder / "sheet.csv"
    yield f"`ask` after {_FEW_ANSWERS} answers", *_command(tree, "ask", project, "-o", sheet)
    yield "update and plan after an answer", float(seconds), float(megabytes)


def _all_figures(tree: Path, folder: Path) -> Figures:
    folder.mkdir()
    yield from four_words(tree, folder)
    for name, case in CASES.items():
        (folder / name).mkdir()
        for what, *figures in in_project(tree, folder / name, case):
            yield f"{name}: {what}", *figures


def run(folder: Path) -> Tables:
    before = _all_figures(unpack_release(folder), folder / "before")
    rows = [
        [what, f"{old:.2f} s", f"{new:.2f} s", f"{old_peak:,.0f} MB", f"{new_peak:,.0f} MB"]
        for (what, old, old_peak), (_, new, new_peak) in zip(
            before, _all_figures(ROOT, folder / "now"), strict=True
        )
    ]
    yield "release", table(["", "time then", "now", "memory then", "now"], rows)
