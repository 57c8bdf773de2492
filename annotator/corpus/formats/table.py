"""CSV, TSV and xlsx tables with a word on each row."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from annotator.corpus.formats.grouping import Entry, grouped
from annotator.corpus.formats.options import Options
from annotator.corpus.formats.plain_tags import look_like_tags, mostly
from annotator.corpus.input_file import InputFile
from annotator.corpus.sentence import XPOS, Sentence, Source, Word
from annotator.corpus.spreadsheet import NumberedRow, cell, find_header, read_rows
from annotator.errors import FileError
from annotator.wording import tr

HEADINGS = {
    "word": ("word", "form", "token", "words", "tokens", "wordform", "word_form"),
    "tag": ("tag", "pos", "upos", "pos_tag", "postag", "tags", "label", "part_of_speech", "xpos"),
    "sentence": ("sentence", "sentence_id", "sent_id", "sent", "sentence_#", "sentence_number"),
    "document": ("document", "doc", "doc_id"),
    "lemma": ("lemma",),
    "source": ("source",),
}
_BARE_ROW = re.compile(r'[^\t,;]{1,40}[,;]"?([^\s,;"]+)"?|"[^\t]+"\t"([^\s"]+)"')
SOURCES = {"suggested": Source.SUGGESTED, "harvested": Source.HARVESTED}


def has_header(file: InputFile) -> bool:
    words = HEADINGS["word"]
    if not any(
        name in line.lower() for line in file.head[:12] if len(line) < 500 for name in words
    ):
        return False
    try:
        columns, header, _ = find_header(read_rows(file), HEADINGS, ["word"])
    except FileError:
        return False  # running text need not parse as a table
    return len(columns) > 1 and 2 * len(columns) >= len(header) - 2


def is_bare_table(file: InputFile) -> bool:
    """Words and tags with no header, as a spreadsheet saves them."""
    rows = [line for line in file.head if line]
    found = [_BARE_ROW.fullmatch(line) for line in rows]
    return mostly(list(map(bool, found)), 0.7) and look_like_tags(
        [match[1] or match[2] for match in found if match]
    )


def _layout(file: InputFile, options: Options) -> tuple[dict[str, int], Iterator[NumberedRow]]:
    headings = {**HEADINGS, "tag": ("xpos",) * (options.column == XPOS) + HEADINGS["tag"]}
    columns, header, rows = find_header(read_rows(file), headings, ["word"])
    first = list(islice(rows, 200))
    filled = [cells for _, cells in first if any(cells)]
    width = max(map(len, [header, *filled]))
    if not columns:
        numbered = width > 2 and all(cells[0].isdigit() for cells in filled)
        columns = {"sentence": 0, "word": 1, "tag": 2} if numbered else {"word": 0, "tag": 1}
        if numbered and [cells[0] for cells in filled[:3]] == ["1", "2", "3"]:
            del columns["sentence"]
        tags = [cell(cells, columns["tag"]) for cells in filled]
        if (
            any(tags)
            and not options.tag_column
            and not look_like_tags([tag for tag in tags if tag])
        ):
            raise file.error(
                tr(
                    "has no header that names the columns. Head them “word” and “tag”, or name "
                    "the tag column."
                ),
                flag="--tag-column",
            )
    if wanted := options.tag_column.lower():
        names = [name.lower() for name in header]
        if wanted in names:
            columns["tag"] = names.index(wanted)
        elif wanted.isdecimal() and 0 < int(wanted) <= width:
            columns["tag"] = int(wanted) - 1
        else:
            raise file.error(tr("has no column “{0}”.").format(options.tag_column))
    elif "tag" not in columns and len([name for name in header if name]) > len(columns):
        raise file.error(
            tr("has no column headed “tag”. Name the tag column."), flag="--tag-column"
        )
    return columns, chain(first, rows)


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    columns, rows = _layout(file, options)
    first = list(islice(rows, 3000))
    numbered = "sentence" in columns

    def entries() -> Iterator[Entry]:
        current = ("", "")
        for number, cells in chain(first, rows):
            form, tag, sentence, document, lemma, source = (
                cell(cells, columns.get(field)) for field in HEADINGS
            )
            if not any(cells):
                if not numbered:
                    yield Entry(number)
                continue
            if sentence and (document, sentence) != current:
                current = (document, sentence)
                yield Entry(number)
            origin = SOURCES.get(source.lower(), Source.IMPORTED)
            yield Entry(number, Word(form, "" if tag == "_" else tag, origin, lemma))

    return grouped(entries(), options, numbered or any(not any(cells) for _, cells in first[1:]))


def rows(sentences: Iterable[Sentence], column: int) -> Iterator[Sequence[object]]:
    yield "sentence", "word_number", "word", "tag", "lemma", "source"
    for number, sentence in enumerate(sentences, 1):
        for place, word in enumerate(sentence.words(column), 1):
            source = word.source.label if word.source in SOURCES.values() else ""
            yield number, place, word.form, word.tag, word.lemma, source
