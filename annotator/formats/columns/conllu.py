"""CoNLL-U. A valid file is written back byte for byte."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile

from annotator.corpus import limits
from annotator.corpus.sentence import FORM, ID, UPOS, XPOS, Row, Sentence
from annotator.corpus.tagset import universal_tags
from annotator.formats import own_tags
from annotator.formats.account import column_phrase
from annotator.formats.files import delimited
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import CERTAIN, NO_FIT, SURE, Fit, by_extension
from annotator.formats.options import Options
from annotator.formats.plain_tags import without_direction_marks
from annotator.wording import tr

_ID = re.compile(r"[0-9]{1,6}(?:[-.][0-9]{1,6})?")
_NAMES = ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"]
_PLUS = "# global.columns"


def _cells(line: str) -> Row:
    cells = line.split("\t")
    if len(cells) != 10:
        cells = line.strip(" \t").split("\t")
    if len(cells) < 10 and len(spaced := re.split(r"[ \t]+", line.strip(" \t"))) == 10:
        return spaced
    if len(cells) < 10 and len(spaced := re.split(r" {2,}|\t", line.strip(" \t"))) == 10:
        return spaced
    return [cell.strip(" ") for cell in cells] if " " in line else cells


def _title_lines(file: InputFile) -> int:
    """How many lines of prose or headings stand above the first sentence."""
    title = 0
    for number, line in enumerate(file.head[:8], 1):
        cells = _cells(line)
        if len(cells) >= 8 and _ID.fullmatch(cells[ID]):
            return title
        if line.startswith(("# sent_id", "# text =", "# newdoc", _PLUS)):
            return title
        if line.startswith("<") or ("\t" in line and line[0] != "#" and cells[ID].upper() != "ID"):
            break
        title = number if line and line[0] != "#" else title
    return 0


def fit(file: InputFile, options: Options) -> Fit:
    head = file.head[_title_lines(file) :]
    first = next((line for line in head if line and not line.startswith("#")), "")
    cells = _cells(first)
    starts = re.fullmatch(r"1(-\d+)?|0\.1", cells[ID]) and ("\t" in first or "_" in cells)
    commented = any(line.startswith(("# sent_id", "# text =")) for line in head)
    if starts and (len(cells) == 10 or (commented and 8 <= len(cells) <= 11)):
        return Fit(SURE + 0.1, tr("ten numbered columns"))
    return by_extension(file, ".conllu", score=SURE + 0.1)


def _declared(file: InputFile) -> list[str]:
    line = next((line for line in file.head[:10] if line.startswith(_PLUS)), "")
    return line.partition("=")[2].upper().split()


def fit_plus(file: InputFile, options: Options) -> Fit:
    if _declared(file) in ([], _NAMES):
        return NO_FIT
    return Fit(CERTAIN, tr("a first line that names the columns"))


def read_plus(file: InputFile, options: Options) -> Iterator[Sentence]:
    """CoNLL-U Plus names its columns. The standard ones are kept."""
    names = _declared(file) or _NAMES
    if "FORM" not in names:
        raise file.error(tr("names no FORM column in its first line."), 1)
    places = {name: at for at, name in enumerate(names)}
    if wanted := options.tag_column.upper():
        numbered = {str(at + 1): at for at in range(len(names))} | places
        if wanted not in numbered:
            raise file.error(tr("has no column “{0}”.").format(options.tag_column))
        places[_NAMES[options.column]] = numbered[wanted]
    order = [places.get(name) for name in _NAMES]
    for at, name in enumerate(names):
        if at not in order:
            file.account.leave_out(column_phrase(at, name))

    def standard() -> Iterator[tuple[int, str]]:
        words = 0
        for number, line in _body(file):
            if not line.strip(" \t"):
                words = 0
            elif line[0] != "#" or ("ID" not in places and line.count("\t") == len(names) - 1):
                cells = line.strip(" \t").split("\t") if "\t" in line else line.split()
                if len(cells) != len(names):
                    cause = tr("has {0} columns, where the first line names {1}.")
                    raise file.error(cause.format(len(cells), len(names)), number)
                words += 1
                row = ["_" if at is None else cells[at] for at in order]
                row[ID] = row[ID] if "ID" in places else str(words)
                line = "\t".join(row)
            if not line.startswith(_PLUS):
                yield number, line

    return _with_tags(standard, file, options)


def _body(file: InputFile) -> Iterator[tuple[int, str]]:
    if title := _title_lines(file):
        file.account.leave_out(tr("the title"))
    lines = delimited.unfenced(file.lines(), file)
    return (each for each in lines if each[0] > title) if title else lines


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    return _with_tags(lambda: _body(file), file, options)


def _only_in_xpos(lines: Iterable[tuple[int, str]]) -> bool:
    """Whether UPOS is empty throughout, and XPOS has a language's own tags."""
    tags = set()
    for _, line in lines:
        cells = line.split("\t", XPOS + 1)
        if len(cells) > XPOS + 1 and line[0] != "#":
            if cells[UPOS] != "_" or own_tags.NOTE in cells[-1]:
                return False
            tags.add(cells[XPOS])
    return not tags <= universal_tags() | {"_", ""}


def _with_tags(
    lines: Callable[[], Iterator[tuple[int, str]]], file: InputFile, options: Options
) -> Iterator[Sentence]:
    sentences = _sentences(lines(), file)
    file.account.tags = _NAMES[options.column]
    if options.column != UPOS:
        return sentences
    if _only_in_xpos(lines()):
        first_comments = takewhile(lambda line: line[:1] in "#", (line for _, line in lines()))
        if own_tags.MOVED in first_comments:
            wanted = options.column_named or not options.column_chosen
        else:
            wanted = not (options.keeps_xpos or options.column_chosen)
        if wanted:
            file.account.tags = tr("XPOS, as UPOS is empty")
            return own_tags.from_xpos(sentences)
        file.account.tags = tr("UPOS, which is empty (the tags in XPOS were not taken)")
    return own_tags.from_notes(sentences)


def _sentences(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[Sentence]:
    sentence, words = Sentence(), 0
    for number, line in lines:
        if not line.strip(" \t"):
            if sentence.rows:
                yield _whole(sentence, words, file)
                sentence, words = Sentence(), 0
            continue
        sentence.line = sentence.line or number
        if len(sentence.rows) + len(sentence.comments) > 3 * limits.SENTENCE_WORDS:
            cause = tr("a sentence is longer than {0:,} words.")
            raise file.error(cause.format(limits.SENTENCE_WORDS), number)
        if line.startswith("#"):
            sentence.comments.append(line)
            continue
        row = _cells(line)
        if len(row) != 10:
            raise file.error(tr("has {0} columns, where CoNLL-U has 10.").format(len(row)), number)
        if row[ID] == str(words + 1):
            words += 1
        elif not _ID.fullmatch(row[ID]) or row[ID].isdigit():
            hint = tr(" Is a blank line missing?") if row[ID] == "1" else ""
            cause = tr("expected word {0}, but the id is “{1}”.{2}")
            raise file.error(cause.format(words + 1, row[ID], hint), number)
        if "" in row:
            if not row[FORM]:
                raise file.error(tr("the word is empty."), number)
            row = [cell or "_" for cell in row]
        if not row[UPOS].isascii():
            row[UPOS] = without_direction_marks(row[UPOS])
        sentence.rows.append(row)
    if sentence.rows:
        yield _whole(sentence, words, file)


def _whole(sentence: Sentence, words: int, file: InputFile) -> Sentence:
    if not words:
        raise file.error(tr("the sentence has no words."), sentence.line)
    for row in sentence.rows if len(sentence.rows) > words else ():
        first, _, last = row[ID].partition("-")
        if last and not 0 < int(first) <= int(last) <= words:
            cause = tr("the range {0} names words that are missing.")
            raise file.error(cause.format(row[ID]), sentence.line)
    return sentence


def lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    return (sentence.block() + "\n" for sentence in sentences)
