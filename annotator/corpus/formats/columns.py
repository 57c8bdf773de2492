"""One word on each line: TnT and HunPos, CRF++, TreeTagger, and CWB vertical files."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from annotator.corpus.formats.grouping import Entry, grouped
from annotator.corpus.formats.options import Options
from annotator.corpus.formats.plain_tags import (
    TAG_LIKE,
    VISIBLE_SPACE,
    look_like_tags,
    mostly,
    read_word,
    tag_cell,
)
from annotator.corpus.input_file import InputFile
from annotator.corpus.sentence import Sentence
from annotator.wording import tr

_STRUCTURE = re.compile(r"</?(s|p|doc|text|corpus|g|sentence)(\s[^\t]*)?/?>", re.IGNORECASE)
_NAME = re.compile(r"""\bid\s*=\s*["']?([^"'>]*)""")


def _is_row(line: str) -> bool:
    comment = line.startswith("%%") and "\t" not in line
    return bool(line) and not comment and not _STRUCTURE.fullmatch(line)


def _width(file: InputFile) -> int:
    """How many columns most rows have."""
    rows = [line for line in file.head if _is_row(line)]
    tabbed = [line.count("\t") + 1 for line in rows if "\t" in line]
    widths = tabbed or [len(re.split(" +", line)) for line in rows] or [1]
    return Counter(widths).most_common(1)[0][0]


def _cells(line: str, width: int) -> list[str]:
    if "\t" in line:
        return [cell.strip(" ") for cell in line.split("\t")]
    cells = re.split(" +", line.strip(" "))
    spare = len(cells) - width + 1  # the first cells belong to a form with spaces in it
    return [" ".join(cells[:spare]), *cells[spare:]] if spare > 1 else cells


def _sample(file: InputFile) -> tuple[list[list[str]], int]:
    """The first rows, and how many leading columns only number the words."""
    width = _width(file)
    rows = [_cells(line, width) for line in file.head if _is_row(line)]
    numbered = width > 2 and all(row[0].isdigit() for row in rows) and rows[0][0] in ("0", "1")
    return [row[numbered:] for row in rows], int(numbered)


def detect(file: InputFile) -> str | None:
    lines = [line for line in file.head if _is_row(line)]
    (rows, _) = _sample(file)
    if not rows:
        return None
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if not mostly(["\t" in line for line in lines], 0.5):
        single = all(" " not in line for line in lines) and not any(
            re.search(r"\w\w[.!?,।۔؟]$", line) for line in lines[-1:]
        )
        if width == 1 and (single or any("\t" in line for line in lines)):
            return "tnt" if len(lines) > 1 else None
        alike = mostly([len(re.split(" +", line)) == _width(file) for line in lines], 0.7)
        columns = [
            [row[index] for row in rows if len(row) == width] for index in (min(1, width - 1), -1)
        ]
        capitals = len(lines) > 3 or all(cell.isupper() for cell in columns[1])
        if not (
            1 < width <= min(40, 2 * len(lines))
            and alike
            and capitals
            and any(map(look_like_tags, columns))
        ):
            return None
    elif mostly([len(row[0].split()) > 4 or len(row[-1].split()) > 4 for row in rows], 0.5):
        return None
    if any(re.match(r"<doc\b", line) for line in file.head):
        return "vertical"
    if width <= 2:
        return "crfpp" if any(VISIBLE_SPACE in row[0] for row in rows) else "tnt"
    full = [row for row in rows if len(row) == width]
    last = [row[-1] for row in full]
    lemmas = [row[-1][:1].lower() == row[0][:1].lower() or row[-1] == "<unknown>" for row in full]
    second_only = look_like_tags([row[1] for row in full]) and not look_like_tags(last)
    return "treetagger" if mostly(lemmas, 0.5) or second_only else "crfpp"


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    width, (_, skipped) = _width(file), _sample(file)
    at = -1 if options.format == "crfpp" else 1
    if options.tag_column:
        if not options.tag_column.isdecimal() or not skipped + 1 < int(options.tag_column) <= width:
            raise file.error(
                tr("has no tag column “{0}”; give 2 to {1}.").format(options.tag_column, width)
            )
        at = int(options.tag_column) - 1 - skipped
    has_lemmas = options.format in ("treetagger", "vertical") and at != 2
    tabbed = any("\t" in line for line in file.head)

    def entries() -> Iterator[Entry]:
        for number, line in file.lines():
            bare = line.strip(" \t")
            if number <= file.title_lines and tabbed:
                continue
            if not _is_row(bare):
                if not bare or re.match(r"</?(s|sentence)\b", bare, re.IGNORECASE):
                    name = _NAME.search(bare)
                    yield Entry(number, None, html.unescape(name[1]) if name else "")
                continue
            cells = _cells(line.rstrip(" "), width)[skipped:] or [""]
            if tabbed and "\t" not in line and not TAG_LIKE.fullmatch(cells[at % len(cells)]):
                cells = [bare]
            if options.format == "vertical":
                cells = [html.unescape(cell) for cell in cells]
            elif options.format == "crfpp":
                cells[0] = cells[0].replace(VISIBLE_SPACE, " ")
            while len(cells) > 1 and not cells[-1]:
                cells.pop()
            tag = cells[at] if len(cells) > max(at, 1) else ""
            lemma = cells[2] if has_lemmas and len(cells) > 2 else ""
            yield Entry(number, read_word(cells[0], tag, lemma))

    marked = any(
        not line or line.lower().startswith(("</s", "<s"))
        for line in file.head[file.title_lines + 1 :]
    )
    return grouped(entries(), options, marked)


def lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    for sentence in sentences:
        yield from (f"{word.form}\t{tag_cell(word)}" for word in sentence.words(column))
        yield ""


def crfpp_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    """CRF++ splits columns at spaces too, so a space in a form is made visible."""
    return (line.replace(" ", VISIBLE_SPACE) for line in lines(sentences, column))


def treetagger_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    for sentence in sentences:
        for word in sentence.words(column):
            yield f"{word.form}\t{tag_cell(word)}\t{word.lemma or '<unknown>'}"
        yield ""


def vertical_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    count = 0
    for sentence in sentences:
        document = sentence.comment("newdoc id")
        if document or not count:
            count += 1
            yield ("</doc>\n" if count > 1 else "") + f'<doc id="{html.escape(document or "1")}">'
        name = sentence.comment("sent_id")
        yield f'<s id="{html.escape(name)}">' if name else "<s>"
        for word in sentence.words(column):
            cells = (word.form, tag_cell(word), word.lemma or "_")
            yield "\t".join(html.escape(cell, quote=False) for cell in cells)
            if not word.space:
                yield "<g/>"
        yield "</s>"
    if count:
        yield "</doc>"
