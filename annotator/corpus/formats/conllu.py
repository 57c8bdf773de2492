"""CoNLL-U. A valid file is written back byte for byte."""

import re
from collections.abc import Iterable, Iterator

from annotator.corpus import limits
from annotator.corpus.formats.options import Options
from annotator.corpus.input_file import InputFile
from annotator.corpus.sentence import FORM, ID, Row, Sentence
from annotator.wording import tr

_ID = re.compile(r"[0-9]{1,6}(?:[-.][0-9]{1,6})?")


def _cells(line: str) -> Row:
    cells = line.split("\t")
    if len(cells) != 10:
        cells = line.strip(" \t").split("\t")
    if len(cells) < 10 and len(spaced := re.split(r"[ \t]+", line.strip(" \t"))) == 10:
        return spaced
    if len(cells) < 10 and len(spaced := re.split(r" {2,}|\t", line.strip(" \t"))) == 10:
        return spaced
    return [cell.strip(" ") for cell in cells] if " " in line else cells


def recognises(file: InputFile) -> bool:
    first = next((line for line in file.head if line and not line.startswith("#")), "")
    cells = _cells(first)
    if len(cells) < 10:
        return cells[0] == "1" and any(
            line.startswith(("# sent_id", "# text =")) for line in file.head
        )
    return bool(re.fullmatch(r"1(-\d+)?|0\.1", cells[0])) and ("\t" in first or "_" in cells)


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    sentence, words = Sentence(), 0
    for number, line in file.lines():
        if not line.strip(" \t"):
            if sentence.rows:
                yield _whole(sentence, words, file)
                sentence, words = Sentence(), 0
            continue
        sentence.line = sentence.line or number
        if len(sentence.rows) + len(sentence.comments) > 3 * limits.SENTENCE_WORDS:
            raise file.error(
                tr("a sentence is longer than {0:,} words.").format(limits.SENTENCE_WORDS), number
            )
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
            raise file.error(
                tr("expected word {0}, but the id is “{1}”.{2}").format(words + 1, row[ID], hint),
                number,
            )
        if "" in row:
            if not row[FORM]:
                raise file.error(tr("the word is empty."), number)
            row = [cell or "_" for cell in row]
        sentence.rows.append(row)
    if sentence.rows:
        yield _whole(sentence, words, file)


def _whole(sentence: Sentence, words: int, file: InputFile) -> Sentence:
    if not words:
        raise file.error(tr("the sentence has no words."), sentence.line)
    for row in sentence.rows if len(sentence.rows) > words else ():
        first, _, last = row[ID].partition("-")
        if last and not 0 < int(first) <= int(last) <= words:
            raise file.error(
                tr("the range {0} names words that are missing.").format(row[ID]), sentence.line
            )
    return sentence


def lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    return (sentence.block() + "\n" for sentence in sentences)
