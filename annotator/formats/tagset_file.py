"""Reading a user's tagset file, which people type in many ways."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from annotator.corpus import limits
from annotator.corpus.tagset import BUILT_IN, Tag, built_in, completed, tag_fault
from annotator.errors import UserError
from annotator.formats.account import Account, column_phrase
from annotator.formats.files.delimited import NumberedRow, delimiter
from annotator.formats.files.input_file import InputFile
from annotator.formats.listed_tags import WORD_CLASSES, mean_likeness, stands_out, visible
from annotator.formats.office import workbook
from annotator.formats.office.spreadsheet import cell, find_header, read_rows
from annotator.wording import tr

_HEADINGS = {
    "tag": ("tag", "tags", "pos_tag", "xpos", "abbreviation", "abbr", "code", "label", "pos"),
    "description": ("description", "meaning", "name", "gloss", "category", "part_of_speech"),
    "upos": ("upos",),
}
_LIST_MARK = re.compile(r"(?:[-*•]|\d+[.)])\s+")
# The ways to type a tag and its description on a line. The one that fits most lines is taken.
_TYPED = [
    re.compile(r"(?P<tag>\S+?)\s*:(?:\s+(?P<description>.*))?"),
    re.compile(r"(?P<tag>\S+)\s+(?:[-–—]+|->|→)\s+(?P<description>.*)"),
    re.compile(r"(?P<tag>[^\s=]+)\s*=\s*(?P<description>[^=]*[a-z] [^=]*|\w+)"),
    re.compile(r"(?P<description>[^\sA-Z].*?|.[^A-Z].*?)\s+\((?P<tag>[A-Z][^\sa-z]*)\)"),
    re.compile(r"(?P<description>[^:]+):\s+(?P<tag>[A-Z][^\sa-z]*)"),
]
_TITLE = re.compile(r"(?i)\b(tag ?sets?|tags|parts of speech)\b")


class _TagRow(NamedTuple):
    line: int
    tag: str
    description: str
    upos: str


def _most(flags: list[bool]) -> bool:
    return 2 * sum(flags) > len(flags)


def _typed_rows(lines: list[tuple[int, str]]) -> list[NumberedRow] | None:
    """Lines such as `NN: noun` or `noun (NN)`, if most are."""
    filled = [line for _, line in lines if line]
    pattern = max(_TYPED, key=lambda each: sum(bool(each.fullmatch(line)) for line in filled))
    if not _most([bool(pattern.fullmatch(line)) for line in filled]):
        return None
    return [
        (number, [found["tag"], found["description"] or ""])
        if (found := pattern.fullmatch(line))
        else (number, line.split(maxsplit=1))
        for number, line in lines
    ]


def _rows(file: InputFile) -> list[NumberedRow]:
    most = 10 * limits.TAGS  # room for repeated tags and empty rows
    if file.is_workbook:
        return list(islice(workbook.read_rows(file, ("description", "meaning")), most))
    lines = [(number, line.strip()[:2000]) for number, line in islice(file.lines(), most)]
    filled = [line for _, line in lines if line]
    if filled and re.match(r"<\?xml|<\w+[ >].*[=<]|[\[{]\s*[\"{]|\\\w+ ", filled[0]):
        raise file.error(tr("is not a list of tags. Put a tag on each line."))
    if _most([line[0] == "|" == line[-1] for line in filled]):  # a Markdown table
        return [
            (number, [each.strip(" `") for each in line.strip("|").split("|")])
            for number, line in lines
            if line.strip("|-: ")
        ]
    if len(filled) == 1:
        listed = re.split(r"[,;]?\s+|[,;]", filled[0])
        if len(listed) > 2 and mean_likeness(listed) > 0.85:
            return [(number, [tag]) for number, line in lines if line for tag in listed]
    if _most(["\t" in line for line in filled]):
        return list(islice(read_rows(file), most))
    if _most([bool(_LIST_MARK.match(line)) for line in filled]):
        lines = [(number, _LIST_MARK.sub("", line, 1)) for number, line in lines]
    # In “NN noun, singular” the comma belongs to the description.
    spaced = delimiter(file) == " " or (
        file.extension != ".csv" and _most([bool(re.match(r'[^\s,;"]+ ', line)) for line in filled])
    )
    if not spaced:
        return list(islice(read_rows(file), most))
    return _typed_rows(lines) or [(number, line.split(maxsplit=1)) for number, line in lines]


def _columns(rows: list[list[str]]) -> dict[str, int]:
    """With no header: the tags come first, unless numbers or descriptions clearly do."""
    first, second, third = ([cell(cells, index) for cells in rows] for index in range(3))
    if mean_likeness(second) > 0.85:
        worded = not _most(list(map(str.isupper, first))) and any(" " in each for each in first)
        worded = worded or _most([len(each) > 3 and each.lower() in WORD_CLASSES for each in first])
        if _most([bool(re.fullmatch(r"\d+\.?", each)) for each in first]):
            if _most([not each.islower() for each in second]) or any(third):
                return {"tag": 1, "description": 2, "upos": 3}
        elif worded and _most(list(map(str.isupper, second))) and _longer(first, second):
            return {"tag": 1, "description": 0, "upos": 2}
    return {"tag": 0, "description": 1, "upos": 2}


def _longer(first: list[str], second: list[str]) -> bool:
    return sum(map(len, first)) > 1.5 * sum(map(len, second))


def _is_heading(row: _TagRow, rows: list[_TagRow], after_gap: bool) -> bool:
    """A title, a header that we do not know, or the heading of a group of tags."""
    others = [other for other in rows[:60] if other is not row]
    if len(others) < 2:
        return False
    text, first = f"{row.tag} {row.description}", row is rows[0]
    if first and _TITLE.search(text) and rows[1].line > row.line + 1:
        return True
    alone = not row.description and _most([bool(other.description) for other in others])
    if (first or alone) and (" " in row.tag or _TITLE.match(text)):
        return True
    if alone and re.fullmatch(r"\w{4,}:|[-=_*#`]{3,}", row.tag):
        return True
    described = [other.tag for other in others if other.description]
    tags = described or [other.tag for other in others]
    # Among NN and VB, “Open classes” is a heading, but “Prep preposition” is a tag.
    abbreviates = row.description.lower().startswith(row.tag[:3].lower())
    return (first or alone or after_gap) and stands_out(row.tag, tags) and not abbreviates


def _tag_rows(file: InputFile) -> Iterator[_TagRow]:
    columns, header, below = find_header(iter(_rows(file)), _HEADINGS, ["tag"])
    filled = [
        (number, cells)
        for number, cells in below
        if any(cells)
        and cells != header
        and number > file.title_lines
        and not (cells[0].startswith("# ") or (cells[0] == "#" and " " in cell(cells, 1)))
    ]
    columns = columns or _columns([cells for _, cells in filled])
    rows = [
        _TagRow(number, *(visible(cell(cells, columns.get(field))) for field in _HEADINGS))
        for number, cells in filled
    ]
    if _most([len(row.tag) > 1 and row.tag.endswith(":") for row in rows]):
        rows = [row._replace(tag=row.tag.removesuffix(":") or ":") for row in rows]
    file.account.tags = column_phrase(columns["tag"])
    previous, taken = 0, []
    for row in rows:
        if not row.tag or (not header and _is_heading(row, rows, row.line > previous + 1)):
            text = f"{row.tag} {row.description}".strip()[:60]
            file.account.leave_out(tr("line {0} (“{1}”)").format(row.line, text))
        else:
            taken.append(row.tag)
            yield row
        previous = row.line
    if len(taken) > 2 * len(set(taken)) or (
        not header and mean_likeness(taken) < 0.3 and sum(map(len, taken)) > 4 * len(taken)
    ):
        file.account.warn(
            tr("These may not be tags: {0}. If another column has them, head it “tag”.").format(
                ", ".join(list(dict.fromkeys(taken))[:5])
            )
        )


def read_tagset(
    path: Path, encoding: str = "", code_page: str = "", account: Account | None = None
) -> list[Tag]:
    """A tag on each row, then optionally its description and its UPOS tag. Fills in `account`."""
    file = InputFile(path, encoding, code_page)
    file.account = account or file.account
    tags: dict[str, Tag] = {}
    for number, name, description, upos in _tag_rows(file):
        if fault := tag_fault(name):
            raise file.error(fault, number)
        upos = upos if upos.isupper() and upos.isalpha() else ""
        tags.setdefault(name, Tag(name, " ".join(description.split()), upos))
        if len(tags) > limits.TAGS:
            cause = tr("has more than the limit of {0:,} tags.")
            raise file.error(cause.format(limits.TAGS), number)
    if not tags:
        raise file.error(tr("holds no tags."))
    file.account.show_tags(list(tags))
    return list(tags.values())


def find_tagset(name: str, encoding: str = "", account: Account | None = None) -> list[Tag]:
    """A built-in tagset, or the one in a file."""
    if name.lower() in BUILT_IN and not Path(name).is_file():
        return list(built_in(name.lower()))
    if not Path(name).exists():
        raise UserError(
            tr("{0}: no such file or tagset. Built in: {1}.").format(name, ", ".join(BUILT_IN))
        )
    return list(map(completed, read_tagset(Path(name), encoding, account=account)))
