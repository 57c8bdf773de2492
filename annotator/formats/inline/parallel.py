"""A run of words and a run of as many tags: after a tab, on the next line, or in another file."""

from collections.abc import Iterator
from itertools import zip_longest

from annotator.corpus.sentence import Sentence
from annotator.formats.account import column_phrase
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import LIKELY, NO_FIT, SURE, Fit
from annotator.formats.grouping import Entry, grouped
from annotator.formats.inline.word_tag import without_fence_lines
from annotator.formats.options import Options
from annotator.formats.plain_tags import mostly, read_word, tokens
from annotator.formats.tag_signs import are_codes, known_share
from annotator.wording import tr

_SAMPLE_LINES = 200


def _line_for_line(words: list[str], tags: list[str]) -> bool:
    """Whether the second lines hold a tag for each word of the first."""
    pairs = list(zip(map(tokens, words), map(tokens, tags), strict=False))
    forms, codes = ([cell for pair in pairs for cell in pair[side]] for side in (0, 1))
    if not mostly([len(right) > 1 for _, right in pairs], 0.5):
        return False
    if known_share(codes) > 0.8 > known_share(forms):
        return True
    few = 2 * len(set(codes)) <= len(set(forms))
    even = mostly([len(left) == len(right) for left, right in pairs], 0.9)
    return even and (few or are_codes(codes) > are_codes(forms))


def _tabbed(file: InputFile) -> tuple[int, int] | None:
    """The columns of the words and of the tags."""
    lines = file.filled_head[:_SAMPLE_LINES]
    rows = [line.split("\t") for line in lines if "\t" in line]
    if 2 * len(rows) < len(lines) or not rows:
        return None
    width = min(*map(len, rows), 4)
    orders = [(left, right) for left in range(width) for right in range(width) if left != right]
    for words, tags in orders:
        if _line_for_line([row[words] for row in rows], [row[tags] for row in rows]) and any(
            " " in row[words] for row in rows
        ):
            return words, tags
    return None


def fit(file: InputFile, options: Options) -> Fit:
    lines = file.filled_head[:_SAMPLE_LINES]
    if _tabbed(file):
        return Fit(SURE + 0.03, tr("a sentence, a tab and its tags"))
    codes = [token for line in lines[1::2] for token in tokens(line)]
    capitals = len(lines) > 3 and mostly([code == code.upper() for code in codes])
    coded = are_codes(codes) and (capitals or known_share(codes) > 0.5)
    if coded and _line_for_line(lines[::2], lines[1::2]):
        return Fit(LIKELY + 0.05, tr("a line of tags under each line of words"))
    return NO_FIT


def _entries(file: InputFile, number: int, words: str, tags: str) -> Iterator[Entry]:
    forms, codes = tokens(words), tokens(tags)
    if len(forms) != len(codes):
        cause = tr("the numbers of words ({0}) and of tags ({1}) differ.")
        raise file.error(cause.format(len(forms), len(codes)), number)
    return (Entry(number, read_word(*pair)) for pair in zip(forms, codes, strict=True))


def _after_tab(file: InputFile, words: int, tags: int) -> Iterator[Entry]:
    file.account.words, file.account.tags = column_phrase(words), column_phrase(tags)
    started = False
    for number, line in without_fence_lines(file):
        cells = [*line.split("\t"), "", "", ""]
        if not line.strip():
            continue
        heading = " " not in cells[words] and not cells[tags].isupper()
        if not started and (heading or not cells[tags].strip()):
            file.account.leave_out(tr("the heading in line {0}").format(number))
            continue
        started = True
        for at, cell in enumerate(cells):
            if cell and at not in (words, tags):
                file.account.leave_out(column_phrase(at))
        yield Entry(number)
        yield from _entries(file, number, cells[words], cells[tags])


def _on_next_line(file: InputFile) -> Iterator[Entry]:
    file.account.words, file.account.tags = tr("every other line"), tr("the line under the words")
    lines = (each for each in without_fence_lines(file) if each[1].strip())
    for number, words in lines:
        yield Entry(number)
        yield from _entries(file, number, words, next(lines, (0, ""))[1])


def _in_other_file(file: InputFile, tags: InputFile) -> Iterator[Entry]:
    file.account.words, file.account.tags = file.path.name, tags.path.name
    by_line = any(len(tokens(line)) > 1 for line in tags.head)
    both = zip_longest(file.lines(), tags.lines(), fillvalue=(0, ""))
    for number, ((_, words), (_, codes)) in enumerate(both, 1):
        forms = tokens(words) if by_line or not words.strip() else [words.strip()]
        cells = tokens(codes)
        if len(forms) != len(cells):
            cause = tr("the numbers of words here ({0}) and of tags in {1} ({2}) differ.")
            raise file.error(cause.format(len(forms), tags.path.name, len(cells)), number)
        if by_line or not forms:
            yield Entry(number)
        yield from (Entry(number, read_word(*pair)) for pair in zip(forms, cells, strict=True))


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    if options.tags_file:
        tags = InputFile(options.tags_file, code_page=options.language.code_page)
        marked = any(len(tokens(line)) != 1 for line in tags.head)
        return grouped(_in_other_file(file, tags), options, marked)
    columns = _tabbed(file)
    return grouped(_after_tab(file, *columns) if columns else _on_next_line(file), options)


def holds_only_tags(file: InputFile, options: Options) -> bool:
    cells = [token for line in file.filled_head[:_SAMPLE_LINES] for token in tokens(line)][:2000]
    if len(cells) < 3:
        return False
    repeated_capitals = len(cells) >= 100 and len(set(cells)) <= min(40, len(cells) // 5)
    share = known_share(cells, options.tagset)
    return share > 0.8 or (repeated_capitals and share > 0.3 and all(c == c.upper() for c in cells))
