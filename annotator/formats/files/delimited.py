"""Rows of cells in CSV and TSV files. Cells are always text, and never formulas."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, takewhile
from pathlib import Path

from annotator.corpus import limits
from annotator.formats.files.input_file import InputFile
from annotator.wording import tr

NumberedRow = tuple[int, list[str]]

_FORMULA = re.compile(r"'*[=+\-@].", re.DOTALL)
_QUOTED = re.compile(r'"(?:[^"]|"")+"')
_CELL = re.compile(r'"(?![\t\n])(?:[^"]|"")++"(?=[\t\n]|\Z)|[^\t\n]*')
_FENCE = re.compile(r"(```|~~~)[`~]* ?[\w-]*")
_MARKDOWN_RULE = re.compile(r"\|?( *:?-+:? *\|)+( *:?-+:?)?")
_LINES_IN_A_CELL = 30


def guarded(cell: str) -> str:
    """With an apostrophe before a cell that a spreadsheet would take for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell


def without_quotes(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


def unfenced(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[tuple[int, str]]:
    """If the table was pasted between Markdown's ``` lines, only what stands between them."""
    top = takewhile(lambda line: "\t" not in line, file.head[:8])
    return _inside_fences(lines, file) if any(map(_FENCE.fullmatch, top)) else iter(lines)


def _inside_fences(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[tuple[int, str]]:
    inside, blocks = False, 0
    for number, line in lines:
        if _FENCE.fullmatch(line.strip()):
            inside = not inside
            blocks += inside
            if inside and blocks > 1:
                yield number, ""
        elif inside:
            yield number, line
        elif line.strip():
            file.account.leave_out(tr("the text outside the ``` lines"))


def _head(file: InputFile) -> list[str]:
    return [line for _, line in unfenced(enumerate(file.head[:200], 1), file) if line][:50]


def delimiter(file: InputFile) -> str:
    lines = _head(file)
    if lines and re.fullmatch(r"sep=.", lines[0]):
        return lines[0][-1]
    if any(_MARKDOWN_RULE.fullmatch(line) for line in lines[:12] if len(line) < 2000):
        return "|"
    unquoted = [re.sub(r'(?<![^,;])"[^\t]{0,2000}?"(?![^,;])', "", line) for line in lines]
    best = max("\t;,", key=lambda each: sum(each in line for line in unquoted))
    found = sum(best in line for line in unquoted)
    return best if 2 * found >= len(lines) or file.extension == ".csv" else " "


def has_quoting(file: InputFile) -> bool:
    """Whether a tab-separated file quotes as spreadsheets do, and so has no bare quotation mark."""
    if not any('"' in line for line in file.head):
        return False
    rows = _tabbed_rows(enumerate(file.head, 1), _width(file))
    cells = [cell for _, row in rows for cell in row if cell]
    quoted = [cell for cell in cells if '"' in cell]
    needed = any(re.search('[",;\t\n ]', cell[1:-1]) for cell in quoted)
    return all(map(_QUOTED.fullmatch, quoted)) and (needed or 3 * len(quoted) > len(cells))


def read_rows(file: InputFile) -> Iterator[NumberedRow]:
    separator, lines = delimiter(file), unfenced(file.lines(), file)
    if separator in "\t ":
        rows: Iterator[NumberedRow] = (
            (number, [without_quotes(cell) if cell[:1] == '"' else cell for cell in cells])
            for number, cells in _tabbed_rows(lines, _width(file))
        )
    elif separator == "|" and not file.head[0].startswith("sep="):
        rows = _markdown_rows(lines)
    else:
        rows = _csv_rows(lines, separator, file)
    for number, cells in rows:
        trimmed = [cell.strip(" \t\n") for cell in cells]
        yield number, list(map(unguarded, trimmed)) if "'" in "".join(trimmed) else trimmed


def _width(file: InputFile) -> int:
    """How many cells most rows have. The head's lines have lost their empty last cells."""
    widths = Counter(line.count("\t") + 1 for _, line in islice(file.lines(), 50) if "\t" in line)
    return max(widths, key=widths.__getitem__, default=1)


def _tabbed_rows(lines: Iterator[tuple[int, str]], width: int) -> Iterator[NumberedRow]:
    """Cells keep their quotes. A quotation mark is a word, unless the row needs it to quote."""
    ahead: deque[tuple[int, str]] = deque()
    while numbered := (ahead.popleft() if ahead else next(lines, None)):
        number, line = numbered
        cells = line.split("\t")
        opens = '"' in line and any(
            cell[:1] == '"' != cell and not _QUOTED.fullmatch(cell) for cell in cells
        )
        if opens:
            ahead.extend(islice(lines, _LINES_IN_A_CELL - len(ahead)))
            following = [text for _, text in ahead]
            joined = _quoted_cells("\n".join([line, *following]))
            taken = following[: sum(cell.count("\n") for cell in joined)]
            whole_rows = all(text.count("\t") + 1 == width for text in [line, *taken] if text)
            if len(joined) <= width and not whole_rows and len(joined) > 1:
                for _ in taken:
                    ahead.popleft()
                yield number, joined
                continue
        if len(cells) == 1:
            cells = re.split(r" {2,}" if "  " in line.strip() else " ", line.strip())
        yield number, cells


def _quoted_cells(text: str) -> list[str]:
    """The first row, whose quoted cells may hold tabs and line breaks."""
    cells, start = [], 0
    while found := _CELL.match(text, start):
        cells.append(found[0])
        start = found.end() + 1
        if text[found.end() : start] != "\t":
            break
    return cells


def _markdown_rows(lines: Iterable[tuple[int, str]]) -> Iterator[NumberedRow]:
    for number, line in lines:
        line = line.strip()
        if not line:
            yield number, []
        elif "|" in line and not ("--" in line and _MARKDOWN_RULE.fullmatch(line)):
            cells = re.split(r"(?<!\\)\|", re.sub(r"^\||(?<!\\)\|$", "", line))
            yield number, [cell.replace("\\|", "|") for cell in cells]


def _csv_rows(
    lines: Iterable[tuple[int, str]], separator: str, file: InputFile
) -> Iterator[NumberedRow]:
    numbers: list[int] = []  # of the lines in the row being read

    def texts() -> Iterator[str]:
        for number, line in lines:
            numbers.append(number)
            yield line.rstrip(" ") + "\n"

    try:
        for cells in csv.reader(texts(), delimiter=separator, strict=True):
            if not (numbers[0] == 1 and cells[:1] and cells[0].startswith("sep=")):
                yield numbers[0], cells
            numbers.clear()
    except csv.Error as error:
        cause = tr('a quotation mark is not closed. In CSV the word " is written as """".')
        if "field limit" in str(error) and len(numbers) == 1:
            cause = tr("a cell is far longer than a word’s limit of {0:,} characters.").format(
                limits.WORD_CHARACTERS
            )
        raise file.error(cause, numbers[0]) from error


def write_rows(path: Path, rows: Iterable[Sequence[object]], kind: str) -> None:
    # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
    with path.open("w", encoding="utf-8-sig" if kind == "csv" else "utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="," if kind == "csv" else "\t", lineterminator="\n")
        for row in rows:
            writer.writerow(guarded(value) if isinstance(value, str) else value for value in row)
