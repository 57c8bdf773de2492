"""WebAnno TSV 3, as INCEpTION exports it. Its first lines name the columns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from annotator.corpus.sentence import Sentence
from annotator.formats.columns import layout, word_rows
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import CERTAIN, NO_FIT, Fit
from annotator.formats.options import Options
from annotator.wording import tr

_HEADINGS = {"PosValue": "xpos", "coarseValue": "upos", "Lemma": "lemma", "POS": "pos"}


def fit(file: InputFile, options: Options) -> Fit:
    signed = any(line.startswith("#FORMAT=WebAnno TSV 3") for line in file.head[:10])
    return Fit(CERTAIN, tr("a WebAnno header")) if signed else NO_FIT


def _header(file: InputFile) -> list[str]:
    header = ["id", "offsets", "word"]
    for line in file.head:
        if line.startswith(("#T_SP=", "#T_CH=", "#T_RL=")):
            kind, *features = line.split("|")
            layer = kind.rpartition(".")[2]
            names = [layer if name == "value" else name for name in features or [layer]]
            header += [_HEADINGS.get(name, name) for name in names]
    return header


def _values(cell: str) -> list[str]:
    """Of the annotations stacked in a cell, without their numbers. A star has no value."""
    stacked = re.findall(r"((?:\\.|[^|\[])+)(?:\[[\d_]+\])?", cell)
    return [value for value in dict.fromkeys(stacked) if value != "*"]


def _lines(file: InputFile) -> Iterator[word_rows.Line]:
    header = _header(file)
    for number, line in file.lines():
        cells = [cell.strip(" ") for cell in line.rstrip(" \t").split("\t")]
        if len(cells) < 3 or line[0] == "#":
            yield number, ""
        elif "." in cells[0]:
            file.account.leave_out(tr("annotations of parts of words"))
        else:
            stacks = list(map(_values, cells[3:]))
            for name, stack in zip(header[3:], stacks, strict=False):
                if len(stack) > 1 and name in _HEADINGS.values():
                    note = tr("Line {0}: “{1}” has several values ({2}), and was given none.")
                    file.account.warn(note.format(number, cells[2][:40], ", ".join(stack)[:60]))
            values = [cells[2], *(stack[0] if len(stack) == 1 else "" for stack in stacks)]
            yield number, ["", "", *(re.sub(r"\\(\W|_)", r"\1", cell) for cell in values)]


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    rows = (cells for _, cells in _lines(file) if isinstance(cells, list))
    header = _header(file)
    if not {"xpos", "upos", "pos"} & set(header):
        header.append("pos")  # with no such layer, the words are untagged
    options = replace(options, word_column=options.word_column or "3")
    found = layout.find(file, options, list(islice(rows, layout.SAMPLE_ROWS)), header)
    return word_rows.sentences(_lines(file), found, file, options, marked=True)
