"""Tags joined to their words in the less usual ways: word|TAG, word<TAG>, word|lemma|TAG…"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from annotator.corpus.sentence import Sentence
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import LIKELY, NO_FIT, Ambiguous, Fit, Reading
from annotator.formats.grouping import Entry, grouped
from annotator.formats.inline.word_tag import in_blocks, tagged_lines, without_title
from annotator.formats.options import Options
from annotator.formats.plain_tags import mostly, read_word
from annotator.formats.tag_signs import are_codes, are_span_labels, examples
from annotator.wording import tr


class _Style(NamedTuple):
    shown: str
    pattern: re.Pattern[str]
    """Matches a word with its tag or, failing that, a `bare` word."""
    usual_in_prose: bool
    """Then only tags in capitals are believed."""


def _style(shown: str, pattern: str, usual_in_prose: bool = True) -> _Style:
    return _Style(shown, re.compile(rf"{pattern}|(?P<bare>[^ \t]+)"), usual_in_prose)


_FORM, _TAG, _END = r"(?P<form>[^ \t]{1,200})", r"(?P<tag>[^\s<>]{1,40}?)", r"(?![^ \t])"
_STYLES = [
    _style("<TAG>word</TAG>", rf"<{_TAG}> ?(?P<form>[^<>]{{1,200}}?) ?</(?P=tag)>"),
    _style("word<TAG>", rf"(?P<form>[^ \t]{{1,200}}?) ?<(?!/){_TAG}>(?!<\w)", False),
    *(
        _style(f"word{left}TAG{right}", rf"{_FORM} ?\{left}{_TAG}\{right}{_END}")
        for left, right in ("[]", "()", "{}")
    ),
    *(_style(f"word{mark}TAG", rf"{_FORM}\{mark}{_TAG}{_END}", False) for mark in "|#^~"),
    *(
        _style(f"word{mark}TAG", rf"{_FORM}{re.escape(mark)}{_TAG}{_END}")
        for mark in ("::", *":=@+*%")
    ),
    _style("word-TAG", rf"(?P<form>[^ \t]{{1,200}}?)-(?P<tag>[A-Z][A-Z_$-]*|[^\w\s]){_END}"),
    *(_style(f"word {mark}TAG", rf"{_FORM} {re.escape(mark)} ?{_TAG}{_END}") for mark in "/\\|_"),
    _style("TAG/word", rf"(?P<tag>[A-Z][A-Z_$-]{{1,20}}|[^\w\s])/{_FORM}"),
]
_SAMPLE_LINES = 60


def _sample(file: InputFile) -> list[str]:
    return [line[:1000] for line in file.filled_head][:_SAMPLE_LINES]


def _best_style(lines: list[str]) -> _Style | None:
    for style in _STYLES:
        found = [match for line in lines for match in style.pattern.finditer(line)]
        tagged = [match for match in found if not match["bare"]]
        if len(tagged) < max(2, 0.7 * len(found)):
            continue
        forms, tags = [each["form"] for each in tagged], [each["tag"] for each in tagged]
        if are_codes(forms) and not are_codes(tags):
            continue
        throughout = len(tagged) >= max(0.95 * len(found), 2 * len(lines))
        if are_codes(tags) or (throughout and not style.usual_in_prose):
            return style
    return None


def _factors(lines: list[str]) -> tuple[str, list[list[str]]]:
    """The mark and the columns, where every word has the same three or more parts."""
    tokens = [token for line in lines for token in line.split()]
    for mark in "|/":
        parts = [token.split(mark) for token in tokens]
        width = Counter(map(len, parts)).most_common(1)[0][0] if parts else 0
        whole = [each for each in parts if len(each) == width and all(each)]
        if width > 2 and len(whole) >= max(3, 0.9 * len(tokens)):
            columns = [list(cells) for cells in zip(*whole, strict=True)]
            if any(map(are_codes, columns[1:])):
                return mark, columns
    return "", []


def fit(file: InputFile, options: Options) -> Fit:
    lines = _sample(file)
    if mostly(["\t" in line for line in lines], 0.5):
        return NO_FIT
    if _factors(lines)[0]:
        return Fit(LIKELY + 0.13, tr("words of several parts"))
    style = _best_style(lines)
    if not style:
        return NO_FIT
    # A style with a slash in it must outscore plain word/TAG.
    return Fit(LIKELY + (0.12 if "/" in style.shown else 0.09), style.shown)


def _tag_part(file: InputFile, options: Options, columns: list[list[str]]) -> int:
    if wanted := options.tag_column:
        if not wanted.isdecimal() or not 1 < int(wanted) <= len(columns):
            cause = tr("has no tag column “{0}”; give 2 to {1}.")
            raise file.error(cause.format(wanted, len(columns)))
        return int(wanted) - 1
    coded = [at for at in range(1, len(columns)) if are_codes(columns[at])]
    coded = [at for at in coded if not are_span_labels(columns[at])] or coded
    if len(coded) > 1:
        label = tr("Tags from part {0} ({1})")
        readings = [
            Reading.with_tags(label.format(at + 1, examples(columns[at])), options, at + 1)
            for at in coded
        ]
        raise Ambiguous(file.path, tr("has several tags on each word."), readings)
    return coded[0]


def _by_parts(file: InputFile, options: Options) -> Iterator[Entry]:
    mark, columns = _factors(_sample(file))
    at = _tag_part(file, options, columns)
    file.account.words = tr("part {0} of each word").format(1)
    file.account.tags = tr("part {0} of each word").format(at + 1)
    for other in set(range(1, len(columns))) - {at}:
        file.account.leave_out(tr("part {0} ({1})").format(other + 1, examples(columns[other])))
    for number, line in tagged_lines(file):
        yield Entry(number)
        for token in line.split():
            parts = token.rsplit(mark, len(columns) - 1)
            if len(parts) < len(columns) or token.count(mark) >= len(columns):
                cause = tr("“{0}” does not have {1} parts, as the other words do.")
                raise file.error(cause.format(token[:40], len(columns)), number)
            yield Entry(number, read_word(parts[0], parts[at]))


def _by_style(file: InputFile) -> Iterator[Entry]:
    style = _best_style(_sample(file))
    if not style:
        raise file.error(tr("has no tags joined to its words."), flag="--format")
    file.account.words = file.account.tags = tr("written as {0}").format(style.shown)
    for number, line in tagged_lines(file):
        yield Entry(number)
        for match in style.pattern.finditer(line):
            yield Entry(number, read_word(match["bare"] or match["form"], match["tag"] or ""))


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    entries = _by_parts(file, options) if _factors(_sample(file))[0] else _by_style(file)
    return grouped(in_blocks(file, without_title(file, entries)), options)
