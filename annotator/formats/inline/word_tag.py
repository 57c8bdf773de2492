"""A sentence on each line as word/TAG: bare, after an ILCI id, or between <Sentence> lines."""

import html
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice

import regex

from annotator.corpus.sentence import Sentence, Word
from annotator.corpus.tagset import built_in, plain_spelling
from annotator.errors import UserError
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import LIKELY, NO_FIT, POSSIBLE, Fit
from annotator.formats.grouping import Entry, grouped
from annotator.formats.options import Options
from annotator.formats.plain_tags import (
    VISIBLE_SPACE,
    look_like_tags,
    mostly,
    read_word,
    tag_cell,
    tokens,
)
from annotator.formats.tag_signs import are_codes
from annotator.wording import tr

SEPARATORS = {"wordtag": "/", "wordtag-underscore": "_", "wordtag-backslash": "\\"}
OPENING = re.compile(r"""<Sentence\s+id\s*=\s*["']?([^"'>]*)["']?[^>]*>""", re.IGNORECASE)
_MARKUP = re.compile(
    rf"{OPENING.pattern}|</Sentence>|^</?(?:Corpora|document)\b.*>$", re.IGNORECASE
)
_CAPITALS = re.compile(r"[A-Z]+(?:_+[A-Z]+){1,3}")
_FENCE = re.compile(r"```\w*\s*")
_TAG_THEN_NO_BREAK = re.compile(r"([/\\|_][A-Z_$]{2,20})\xa0")
_NO_TAG_YET = re.compile(r"\S_(\s|$)")
_SENTENCE_END = regex.compile(r"\p{Sentence_Terminal}$")
_TITLE_SAMPLE = 2000
_CHUNK_MARK = re.compile(r"(?:[\[({]{1,2}[A-Z-]*|\]{1,2}_?[A-Z]*|[)}]{1,2}|={5,})")
_ATTACHED_BRACKETS = re.compile(r"(?<!\S)\[(?=\w)|(?<=[A-Za-z$])\](?!\S)")
_BETWEEN_PARTS = re.compile(r"(?<=\w)[|+](?=\w)")


@lru_cache(maxsize=4096)
def _is_bis_tag(text: str) -> bool:
    return text[:1] != "_" and plain_spelling(text) in {tag.name for tag in built_in("bis")}


def split_token(token: str, separator: str, known: frozenset[str]) -> tuple[str, str]:
    """At the last separator, unless the tag itself seems to hold one, as BIS tags do."""
    if token.count(separator) < 2:
        form, _, tag = token.partition(separator)
        return (form, tag) if form and tag else (token, "")
    if token.endswith(f"{separator}_") and len(token) > 2:
        return token[:-2], "_"
    cuts = [cut for cut in range(1, len(token) - 1) if token[cut] == separator]
    if not cuts:
        return token, ""
    rests = {cut: token[cut + 1 :].removesuffix("?") for cut in cuts[-8:]}
    fitting = [cut for cut, rest in rests.items() if rest in known]
    if not fitting and separator == "_":
        fitting = [cut for cut, rest in rests.items() if _is_bis_tag(rest)]
        fitting = fitting or [cut for cut, rest in rests.items() if _CAPITALS.fullmatch(rest)]
    cut = fitting[0] if fitting else cuts[-1]
    return token[:cut], token[cut + 1 :]


def _tagged_parts(token: str, separator: str) -> list[tuple[str, str]]:
    """Of a compound such as `rain/n|coat/n`, each of whose parts has a tag; else empty."""
    if token.count(separator) < 2:
        return []
    parts = [split_token(part, separator, frozenset()) for part in _BETWEEN_PARTS.split(token)]
    return parts if len(parts) > 1 and all(tag for _, tag in parts) else []


def _is_chunked(lines: list[str], separator: str) -> bool:
    """Whether brackets with no tag enclose phrases, as in `[ the/DT kite/NN ]`."""
    words = [word for line in lines for word in tokens(line)][:2000]
    marks = [word for word in words if _CHUNK_MARK.fullmatch(word)]
    tags = _tags_of([word for word in words if word not in marks], separator)
    attached = any(tag.endswith("]") and tag[0].isalpha() and "[" not in tag for tag in tags)
    return (len(marks) > 1 or attached) and len(tags) >= 0.95 * (len(words) - len(marks))


def _without_chunk_marks(line: str) -> str:
    words = (word for word in tokens(line) if not _CHUNK_MARK.fullmatch(word))
    return _ATTACHED_BRACKETS.sub("", " ".join(words))


def _tags_of(words: list[str], separator: str) -> list[str]:
    return [tag for word in words if (tag := split_token(word, separator, frozenset())[1])]


def _separator(lines: Iterable[str]) -> str | None:
    words = [word for line in lines for word in tokens(_MARKUP.sub(" ", line))][:2000]
    words = [word for word in words if not _CHUNK_MARK.fullmatch(word)]
    scores = {}
    for separator in "/\\_":
        tags = _tags_of(words, separator)
        every_word = len(tags) == len(words) > 1 and "//" not in words[0]
        if tags and len(tags) >= 0.7 * len(words) and (look_like_tags(tags) or every_word):
            scores[separator] = len(tags) + (separator != "_") * 0.2 * len(words)
    return max(scores, key=scores.__getitem__, default=None)


def _after_id(line: str) -> tuple[str, str]:
    name, *rest = re.split(r"\t" if "\t" in line else " +", line, maxsplit=1)
    return name, "".join(rest)


def _title_lines(lines: list[str]) -> int:
    """How many lines stand above an ILCI file's first sentence."""
    return next((index for index, line in enumerate(lines[:4]) if "\\" in line), 0)


@lru_cache(maxsize=1)  # each of the formats asks in turn
def detect(file: InputFile) -> str | None:
    lines = [line for line in file.head if line and not _FENCE.fullmatch(line)][:300]
    if any(OPENING.match(line) for line in lines):
        return "sentences" if _separator(lines) else None
    pairs = [_after_id(line) for line in lines[_title_lines(lines) :]]
    named = mostly([bool(re.fullmatch(r"[^\s/\\]*\d[^\s/\\]*", name)) for name, _ in pairs], 0.5)
    separator = _separator(rest for _, rest in pairs)
    tabbed = mostly(["\t" in line for line in lines], 0.5)
    spaced = tabbed and any(" " in rest for _, rest in pairs)
    untagged_start = tabbed and not any(str(separator) in name for name, _ in pairs)
    if separator and (separator == "\\" or spaced) and (named or untagged_start):
        return "ilci"
    untitled = lines[1:] if lines and not re.search(r"[/\\_]", lines[0]) else lines
    separator = None if tabbed else _separator(untitled)
    return next((name for name, mark in SEPARATORS.items() if mark == separator), None)


def fit(name: str, file: InputFile, options: Options) -> Fit:
    if name == "ilci" and file.extension == ".ilci":
        return Fit(LIKELY + 0.15, tr("its extension"))
    found = detect(file)
    if found == name:
        return Fit(LIKELY + 0.1, tr("a tag joined to each word"))
    if not found and name in SEPARATORS and _partly_tagged(file, SEPARATORS[name]):
        return Fit(POSSIBLE, tr("tags on some words"))
    return NO_FIT


def _partly_tagged(file: InputFile, separator: str) -> bool:
    words = [word for line in file.head[:200] for word in tokens(line)][:2000]
    tags = _tags_of(words, separator)
    return len(tags) > max(3, 0.15 * len(words)) and are_codes(tags)


def without_fence_lines(file: InputFile) -> Iterator[tuple[int, str]]:
    """The numbered lines, without the Markdown fences that come with pasted text."""
    for number, line in file.lines():
        if line.startswith("```") and _FENCE.fullmatch(line):
            file.account.leave_out(tr("Markdown fences"))
        else:
            yield number, line


def tagged_lines(file: InputFile) -> Iterator[tuple[int, str]]:
    """A no-break space after a tag divides words, though one within a word does not."""
    for number, line in without_fence_lines(file):
        yield number, _TAG_THEN_NO_BREAK.sub(r"\1 ", line) if "\xa0" in line else line


def without_title(file: InputFile, entries: Iterator[Entry]) -> Iterator[Entry]:
    """A line or two without tags or a stop are a title if every word below has its tag."""
    first = list(islice(entries, _TITLE_SAMPLE))
    words = [(entry.line, entry.word) for entry in first if entry.word]
    start = next((line for line, word in words if word.tag), 0)
    above = sorted({line for line, _ in words if line < start})
    texts = [file.head[line - 1] for line in above if line <= len(file.head)]
    if texts and not any(map(_NO_TAG_YET.search, texts)):
        below = [word for line, word in words if line >= start]
        if (
            len(above) <= 2
            and not _SENTENCE_END.search(texts[-1])
            and all(word.tag for word in below)
        ):
            file.account.leave_out(tr("the title “{0}”").format(" ".join(texts)[:60]))
            first = [entry for entry in first if entry.line >= start]
        else:
            doubt = tr("Line {0} has no tags. If it is a title, delete it from the file.")
            file.account.warn(doubt.format(above[0]))
    yield from chain(first, entries)


def in_blocks(file: InputFile, entries: Iterator[Entry]) -> Iterator[Entry]:
    """`entries` end a sentence at each line. With a word on each, only blank lines do."""
    if any(" " in line or "\t" in line for line in file.head) or "" not in file.head[1:-1]:
        yield from entries
        return
    blank = False
    for entry in entries:
        if entry.word or blank:
            yield entry
        blank = not entry.word


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    ilci, wrapped = options.format == "ilci", options.format == "sentences"
    sample = [_after_id(line)[1] if ilci else line for line in file.head[_title_lines(file.head) :]]
    separator = _separator(sample) if options.format in ("wordtag", "ilci", "sentences") else None
    separator = separator or SEPARATORS.get(options.format, "\\" if ilci else "_")
    file.account.words = file.account.tags = tr("written as {0}").format(f"word{separator}TAG")

    chunked = _is_chunked(sample, separator)
    # The Penn Treebank starts a new line at each chunk.
    filled = [line for line in sample if line]
    ends = [separator + "." in line[-4:] for line in filled]
    by_chunk = chunked and any(ends) and not mostly(ends, 0.5)
    if chunked:
        file.account.leave_out(tr("the brackets around phrases"))

    def entries() -> Iterator[Entry]:
        started, compounds = False, []
        for number, line in tagged_lines(file):
            line = line.strip(" \t")
            if ilci:
                name, line = _after_id(line)
                if not started and separator not in line:
                    if name:
                        file.account.leave_out(tr("the heading in line {0}").format(number))
                    continue
                started = True
                yield Entry(number, None, name)
            elif not wrapped:
                yield from [Entry(number)] * (not by_chunk or line.startswith("="))
            elif opening := OPENING.match(line):
                yield Entry(number, None, html.unescape(opening[1]))
            line = _MARKUP.sub(" ", line) if wrapped else line
            for token in tokens(_without_chunk_marks(line) if chunked else line):
                parts = _tagged_parts(token, separator)
                if parts:
                    note = tr("Compounds such as “{0}” have a tag on each part, and were split.")
                    compounds.append(token[:40])
                    file.account.warn(note.format(compounds[0]))
                for form, tag in parts or [split_token(token, separator, options.tagset)]:
                    yield Entry(number, read_word(form.replace(VISIBLE_SPACE, " "), tag))

    if ilci or wrapped:
        return grouped(entries(), options)
    return grouped(in_blocks(file, without_title(file, entries())), options, marked=not by_chunk)


def _joined(word: Word, separator: str) -> str:
    form, tag = word.form.replace(" ", VISIBLE_SPACE), tag_cell(word)
    token = f"{form}{separator}{tag}"
    read_back = _tagged_parts(token, separator) or [split_token(token, separator, frozenset())]
    if VISIBLE_SPACE in word.form or read_back != [(form, tag)]:
        message = tr(
            "“{0}” would not read back as the word “{1}” with the tag “{2}”. Choose another "
            "separator or format."
        )
        raise UserError(message.format(token, word.form, tag))
    return token


def _line(words: list[Word], separator: str) -> str:
    return " ".join(_joined(word, separator) for word in words)


def lines(sentences: Iterable[Sentence], column: int, separator: str) -> Iterator[str]:
    return (_line(sentence.words(column), separator) for sentence in sentences)


def ilci_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    for number, sentence in enumerate(sentences, 1):
        words = _line(sentence.words(column), "\\")
        yield f"{sentence.comment('sent_id') or number}\t{words}"


def opening(sentence: Sentence, number: int) -> str:
    return f'<Sentence id="{html.escape(sentence.comment("sent_id") or str(number))}">'


def wrapped_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    for number, sentence in enumerate(sentences, 1):
        yield from (opening(sentence, number), _line(sentence.words(column), "_"), "</Sentence>")
