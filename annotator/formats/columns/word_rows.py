"""Turning rows of cells into sentences, once their layout is known."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from annotator.corpus.language.tokenizer import LONGEST_RUN
from annotator.corpus.sentence import (
    FEATS,
    FORM,
    LEMMA,
    UPOS,
    XPOS,
    Row,
    Sentence,
    Source,
    new_row,
    set_space_after,
    set_tag,
)
from annotator.formats import extras
from annotator.formats.columns import cell_kinds
from annotator.formats.columns.layout import Layout, heading
from annotator.formats.files.input_file import InputFile
from annotator.formats.grouping import Piece, gathered, punctuated
from annotator.formats.options import Options
from annotator.formats.plain_tags import without_direction_marks
from annotator.wording import tr

Line = tuple[int, list[str] | str]
"""A line's number and its cells. Text is a boundary, as in a `Piece`, or `GLUE`."""
GLUE = "<g/>"
UNDEFINED = "__UNDEF__"
"""CWB's word for a missing value. In a vertical file, it stands for undecided features."""
_RANGE = re.compile(r"\d+[-.]\d+")


def has_empty_rows(emptiness: Iterable[bool]) -> bool:
    """Whether empty rows divide the words. One at the end counts only after a short sentence."""
    words = empty = 0
    for is_empty in emptiness:
        if empty and not is_empty:
            return True
        words += not is_empty
        empty += bool(words) and is_empty
    return empty == 1 and words <= LONGEST_RUN


def is_numbered(layout: Layout, sample: Sequence[Sequence[str]]) -> bool:
    """Whether sentence ids, or row numbers that start again, mark the sentences."""
    at = layout.roles.get("number")
    cells = [] if at is None else cell_kinds.column(sample, at)
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 12]
    return "sentence" in layout.roles or any(after <= before for before, after in pairwise(numbers))


def sentences(
    lines: Iterable[Line],
    layout: Layout,
    file: InputFile,
    options: Options,
    marked: bool,
    plain: bool = False,
) -> Iterator[Sentence]:
    """In a `plain` format, `NOUN?` is a suggestion."""
    if layout.roles.keys() & {"sentence", "number"}:
        lines = _divided(lines, layout, file)
    translations: dict[int, dict[str, str]] = {}
    column = extras.tag_column(layout.roles, options.column)
    pieces = _pieces(lines, layout, file, column, plain, translations)
    for sentence in gathered(pieces if marked else punctuated(pieces, options, file.account)):
        for row in sentence.rows if translations else ():
            extras.fill_translations(sentence, translations.pop(id(row), {}))
        yield sentence


def _same_digits(name: str) -> str:
    """1, 01, 1.0 and a full-width or Arabic one name the same sentence."""
    name = without_direction_marks(name).removesuffix(".0")
    return re.sub(r"\d{1,18}", lambda digits: str(int(digits[0])), name)


def _divided(lines: Iterable[Line], layout: Layout, file: InputFile) -> Iterator[Line]:
    """With a boundary where the sentence's id changes or the row numbers start again."""
    sentence, document, number = map(layout.roles.get, ("sentence", "document", "number"))
    width = max(layout.roles.values()) + 1
    written, name, previous = ("", ""), ("", ""), -1
    for line, cells in lines:
        if isinstance(cells, str) or cells in layout.headers:
            if cells and cells != GLUE:
                written = name = ("", "")
            yield line, cells
            continue
        padded = cells if len(cells) >= width else cells + [""] * width
        if sentence is not None and padded[sentence]:
            now = ("" if document is None else padded[document], padded[sentence])
            if now != written:
                written, before = now, name
                name = (_same_digits(now[0]) or name[0], _same_digits(now[1]))
                if name != before:
                    yield line, ""
        if number is not None:
            cell = padded[number]
            if cell.isdecimal() and len(cell) < 12:
                if sentence is None and int(cell) <= min(previous, 1):
                    yield line, ""
                previous = int(cell)
            elif _RANGE.fullmatch(cell):
                file.account.leave_out(tr("multiword tokens and empty nodes"))
                continue
        yield line, cells


def _read_lemma_mark(row: Row) -> None:
    """`go?` is a suggestion, unless the question mark is the form's own."""
    lemma = row[LEMMA]
    if len(lemma) > 1 and (lemma[:-1] == row[FORM] or not row[FORM].endswith("?")):
        set_tag(row, LEMMA, lemma[:-1], Source.SUGGESTED)


def _pieces(
    lines: Iterable[Line],
    layout: Layout,
    file: InputFile,
    column: int,
    plain: bool,
    translations: dict[int, dict[str, str]],
) -> Iterator[Piece]:
    """`translations` gains those that stand beside a word, by the `id` of its row."""
    roles = layout.roles
    more = {name: at for name, at in roles.items() if name in extras.NAMES}
    translated = {name: at for name, at in roles.items() if extras.is_translation(name)}
    word_at, width = roles["word"], max(roles.values()) + 1
    tag_at, source_at, features_at = map(roles.get, ("tag", "source", "features"))
    targets = {"lemma": LEMMA, "other tag": UPOS + XPOS - column}
    copied = [(roles[role], target) for role, target in targets.items() if role in roles]
    headers = [[heading(cell) for cell in header if cell] for header in layout.headers]
    headings = {each[word_at].lower() for each in layout.headers if word_at < len(each)}
    row: Row = new_row("")
    for line, cells in lines:
        if isinstance(cells, str):
            if cells == GLUE:
                set_space_after(row, "")
            else:
                yield line, cells
            continue
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        if not all(map(str.isprintable, cells)):
            cells = list(map(without_direction_marks, cells))
        form = cells[word_at]
        if form.lower() in headings and [heading(cell) for cell in cells if cell] in headers:
            yield line, ""
            continue
        row = new_row(form)
        tag, source = "" if tag_at is None else cells[tag_at], Source.IMPORTED
        if layout.spans:
            tag = "" if tag == "O" else tag[2:] if cell_kinds.SPAN.match(tag) else tag
        if source_at is not None:
            source = extras.TAG_SOURCES.get(cells[source_at].lower(), source)
        elif plain and tag[-1:] == "?" and len(tag) > 1:
            tag, source = tag[:-1], Source.SUGGESTED
        if tag and tag != "_":
            set_tag(row, column, tag, source)
        for at, target in copied:
            if cells[at] and cells[at] != "<unknown>":
                row[target] = cells[at] if target == LEMMA else "_".join(cells[at].split()) or "_"
        if features_at is not None and cells[features_at] not in ("", "_", "-"):
            if extras.FEATURE_BUNDLE.fullmatch(cells[features_at]):
                row[FEATS] = "|".join(sorted(cells[features_at].split("|"), key=str.lower))
            else:
                file.account.leave_out(tr("features that are not written as Name=Value"))
        if more:
            named = {name: cells[at] for name, at in more.items()}
            if plain and named.get("feats") == UNDEFINED:
                named["feats"] = ""
            if plain and named.get("feats_source") == "_":
                named["feats_source"] = ""
            extras.fill_from_columns(row, named, file.account)
        elif plain and row[LEMMA][-1] == "?":
            _read_lemma_mark(row)
        if any(cells[at] for at in translated.values()):
            translations[id(row)] = {name: cells[at] for name, at in translated.items()}
        yield line, row
