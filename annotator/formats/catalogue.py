"""Every format by name, with its reader, its writer and its traits."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import Any

from annotator.corpus.sentence import Sentence
from annotator.errors import UserError
from annotator.formats import frequencies
from annotator.formats.columns import conllu, sentence_rows, ssf, table, vertical, webanno
from annotator.formats.files.input_file import InputFile
from annotator.formats.files.output_file import write_lines
from annotator.formats.fit import CERTAIN, NO_FIT, Fit
from annotator.formats.inline import analyses, joined, jsonl, parallel, prose, text, word_tag
from annotator.formats.interlinear import elan, elan_writing, flex, flex_writing, toolbox
from annotator.formats.office import spreadsheet, word_document
from annotator.formats.options import Options
from annotator.formats.xml import tei
from annotator.wording import QT_TR_NOOP, tr

CONLLU = "conllu"
_SENTENCE_ROWS = "sentence-rows"
_OFFICE = ("docx", "xlsx", "odt", "ods")
_Write = Callable[[Path, Iterable[Sentence], int], None]
_GLOSSED = ("lemmas", "the marks of suggested lemmas", "glosses", "translations")
_LAYERS = (*_GLOSSED, "features", "the other tag column")


def _only_by_name(file: InputFile, options: Options) -> Fit:
    return NO_FIT


class Shape(Enum):
    """How a format's words and tags are arranged, as far as the rest of the program cares."""

    CONLLU = auto()
    """The project's own form, so sentences go in and out unchanged."""
    ROWS = auto()
    """A word on each row, in columns that the user can choose by number."""
    PARTS = auto()
    """Each word is followed by its parts, among which the user can choose the tag by number."""
    PROSE = auto()
    """Running text with no tags."""
    OTHER = auto()


@dataclass(frozen=True)
class Format:
    title: str
    extensions: tuple[str, ...]
    read: Callable[[InputFile, Options], Iterator[Sentence]] | None
    write: _Write | None = None
    holds: tuple[str, ...] = ()
    """What it keeps besides words and tags, in the words of `writing.contents`."""
    fit: Callable[[InputFile, Options], Fit] = _only_by_name
    """How well a file's first lines fit. It must be quick, and is asked of every text file."""
    shape: Shape = Shape.OTHER
    rewrite: Callable[[Path, Iterable[Sentence], int, Path], list[str]] | None = None
    """In place of `write`, where changes go into a document's original. It is also given the
    file's final name, and returns notes for the user."""
    write_as_tsv: _Write | None = None
    """In place of `write` for a file named .tsv, which a spreadsheet may open."""
    has_tag_columns: bool = False
    """Whether it has both UPOS and XPOS, so that `Options.column` chooses between them."""
    has_lines_between_words: bool = False
    """Whether other lines divide a sentence's `ROWS`, so that a word's line cannot be counted."""
    fits_plain_text: bool = False
    """Whether a file that is no corpus may well be detected as this format, without tags."""

    @property
    def is_conllu(self) -> bool:
        return self.shape == Shape.CONLLU


def _document_fit(file: InputFile, options: Options) -> Fit:
    return Fit(CERTAIN, tr("a word processor’s document"))


def _lines(make: Callable[[Iterable[Sentence], int], Iterator[str]]) -> _Write:
    return lambda path, sentences, column: write_lines(path, make(sentences, column))


def _table(title: str, kind: str) -> Format:
    def write(path: Path, sentences: Iterable[Sentence], column: int) -> None:
        spreadsheet.write_rows(path, table.rows(sentences, column), kind)

    holds = (*_LAYERS, "harvest marks")
    return Format(
        title, (f".{kind}",), table.read, write, holds, partial(table.fit, kind), Shape.ROWS
    )


def _word_tag(name: str) -> Format:
    separator = word_tag.SEPARATORS[name]
    write = _lines(partial(word_tag.lines, separator=separator))
    fit = partial(word_tag.fit, name)
    return Format(f"word{separator}TAG", (".txt", ".pos"), word_tag.read, write, fit=fit)


def _vertical(name: str, title: str, extensions: tuple[str, ...], **traits: Any) -> Format:
    fit = partial(vertical.fit, name)
    return Format(title, extensions, vertical.read, fit=fit, shape=Shape.ROWS, **traits)


_IDS = ("sentence ids",)
# For an extension that several formats share, the first one listed is written.
FORMATS = {
    CONLLU: Format(
        "CoNLL-U",
        (".conllu", ".conll"),
        conllu.read,
        _lines(conllu.lines),
        fit=conllu.fit,
        shape=Shape.CONLLU,
        has_tag_columns=True,
    ),
    "tnt": _vertical(
        "tnt",
        QT_TR_NOOP("One word per line (TnT, HunPos)"),
        (".tsv", ".tt", ".tnt"),
        write=_lines(vertical.lines),
        write_as_tsv=_lines(vertical.guarded_lines),
        fits_plain_text=True,
    ),
    "wordtag": _word_tag("wordtag"),
    "wordtag-underscore": _word_tag("wordtag-underscore"),
    "wordtag-backslash": _word_tag("wordtag-backslash"),
    "ilci": Format(
        "ILCI",
        (".ilci",),
        word_tag.read,
        _lines(word_tag.ilci_lines),
        _IDS,
        partial(word_tag.fit, "ilci"),
    ),
    "sentences": Format(
        QT_TR_NOOP("<Sentence id=…> blocks"),
        (".txt",),
        word_tag.read,
        _lines(word_tag.wrapped_lines),
        _IDS,
        partial(word_tag.fit, "sentences"),
    ),
    "ssf": Format("Shakti SSF", (".ssf",), ssf.read, _lines(ssf.lines), (*_IDS, "lemmas"), ssf.fit),
    "crfpp": _vertical(
        "crfpp",
        QT_TR_NOOP("CRF++ columns"),
        (".crf", ".data"),
        write=_lines(vertical.crfpp_lines),
        fits_plain_text=True,
    ),
    "treetagger": _vertical(
        "treetagger",
        QT_TR_NOOP("TreeTagger columns"),
        (".ttg",),
        write=_lines(vertical.treetagger_lines),
        holds=("lemmas", "the marks of suggested lemmas"),
    ),
    "columns": _vertical(
        "columns", QT_TR_NOOP("Columns in any order"), (".conll",), fits_plain_text=True
    ),
    "webanno": Format(
        "WebAnno TSV 3",
        (".tsv",),
        webanno.read,
        fit=webanno.fit,
        shape=Shape.ROWS,
        has_lines_between_words=True,
    ),
    "conllu-plus": Format(
        "CoNLL-U Plus",
        (".conllup",),
        conllu.read_plus,
        None,
        _IDS,
        conllu.fit_plus,
        has_tag_columns=True,
    ),
    "csv": _table(QT_TR_NOOP("CSV table"), "csv"),
    "tsv": _table(QT_TR_NOOP("TSV table"), "tsv"),
    "xlsx": _table(QT_TR_NOOP("Excel table"), "xlsx"),
    "ods": Format(
        QT_TR_NOOP("OpenDocument spreadsheet"),
        (".ods",),
        table.read,
        fit=partial(table.fit, "ods"),
        shape=Shape.ROWS,
    ),
    _SENTENCE_ROWS: Format(
        QT_TR_NOOP("A sentence on each row of a table"),
        (),
        sentence_rows.read,
        fit=sentence_rows.fit,
        fits_plain_text=True,
    ),
    "jsonl": Format(
        "JSON Lines",
        (".jsonl", ".ndjson"),
        jsonl.read,
        _lines(jsonl.lines),
        (*_IDS, *_LAYERS, "harvest marks"),
        partial(jsonl.fit, "jsonl"),
    ),
    "json": Format("JSON", (".json",), jsonl.read, holds=_IDS, fit=partial(jsonl.fit, "json")),
    "joined": Format(
        QT_TR_NOOP("word|TAG and the like"), (), joined.read, fit=joined.fit, shape=Shape.PARTS
    ),
    "parallel": Format(
        QT_TR_NOOP("Words, then their tags"),
        (".words", ".tok", ".tokens", ".tags", ".tag", ".labels"),
        parallel.read,
        fit=parallel.fit,
    ),
    "penn": Format(
        QT_TR_NOOP("Penn Treebank brackets"),
        (".mrg", ".ptb", ".psd"),
        analyses.read_trees,
        fit=analyses.trees_fit,
    ),
    "cg3": Format("Constraint Grammar", (".cg",), analyses.read_cohorts, fit=analyses.cohorts_fit),
    "apertium": Format(
        QT_TR_NOOP("Apertium stream"), (), analyses.read_stream, fit=analyses.stream_fit
    ),
    "vertical": _vertical(
        "vertical",
        QT_TR_NOOP("Sketch Engine / CWB vertical"),
        (".vert", ".vrt"),
        write=_lines(vertical.vertical_lines),
        holds=(*_IDS, *_LAYERS, "spacing"),
        has_lines_between_words=True,
    ),
    flex.NAME: Format(
        QT_TR_NOOP("FLEx interlinear text"),
        (".flextext",),
        flex.read,
        holds=(*_GLOSSED, "spacing"),
        fit=flex.fit,
        rewrite=flex_writing.write,
    ),
    elan.NAME: Format(
        "ELAN",
        (".eaf",),
        elan.read,
        holds=(*_LAYERS, "spacing"),
        fit=elan.fit,
        rewrite=elan_writing.write,
    ),
    "toolbox": Format(
        QT_TR_NOOP("Toolbox interlinear text"), (".tbt", ".sfm"), toolbox.read, fit=toolbox.fit
    ),
    "tei": Format(
        QT_TR_NOOP("TEI, and XML like it"), (".xml", ".tei"), tei.read, holds=_IDS, fit=tei.fit
    ),
    "lexicon": Format(QT_TR_NOOP("Frequency lexicon"), (".lex",), None, _lines(frequencies.lines)),
    "text": Format(
        QT_TR_NOOP("Running text"),
        (".txt",),
        text.read,
        fit=prose.fit,
        shape=Shape.PROSE,
        fits_plain_text=True,
    ),
    "text-lines": Format(
        QT_TR_NOOP("Running text, never joining lines"), (".txt",), text.read, shape=Shape.PROSE
    ),
    "docx": Format(
        QT_TR_NOOP("Word document"),
        (".docx",),
        word_document.read,
        fit=_document_fit,
        shape=Shape.PROSE,
    ),
    "odt": Format(
        QT_TR_NOOP("OpenDocument text"),
        (".odt",),
        word_document.read,
        fit=_document_fit,
        shape=Shape.PROSE,
    ),
}
READABLE = [name for name, entry in FORMATS.items() if entry.read]
WRITABLE = [name for name, entry in FORMATS.items() if entry.write or entry.rewrite]


def format_for(path: Path) -> str:
    """The format to write, by the extension."""
    for name in WRITABLE:
        if path.suffix.lower() in FORMATS[name].extensions:
            return name
    raise UserError(
        tr(
            "{0}: the extension names no format. End the name in .conllu, .tsv, .csv or .xlsx, or "
            "name the format."
        ).format(path),
        "--format",
    )


def candidates(file: InputFile) -> list[str]:
    """The formats that the file may be in. An Office file can only be in its own."""
    if file.office:
        return [file.office, *[_SENTENCE_ROWS] * file.is_workbook]
    return [name for name in READABLE if name not in _OFFICE]
