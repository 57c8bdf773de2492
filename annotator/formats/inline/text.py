"""Running text, in plain files."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import regex

from annotator.corpus.language.tokenizer import LINE_END, LONGEST_RUN, PARAGRAPH_END, Tokenizer
from annotator.corpus.sentence import Sentence
from annotator.formats.account import Account
from annotator.formats.files.input_file import InputFile
from annotator.formats.options import Options
from annotator.wording import tr

_CLOSERS = "\"'”’»“)] \u200e\u200f"
_UNSPACED = regex.compile(
    r"[\p{Line_Break=SA}\p{Tibetan}\p{Javanese}\p{Balinese}]{16,}"
    r"|[\p{Han}\p{Hiragana}\p{Katakana}\p{Yi}]{7,}"
)
"""Runs too long to be one word, in the scripts that put no spaces between words."""
_SAMPLED_SENTENCES = 50


def _lacks_spaces(forms: list[str]) -> bool:
    runs = _UNSPACED.findall(" ".join(forms))
    return 3 * sum(map(len, runs)) > sum(map(len, forms))


def sentences_of(
    pieces: Iterable[str], options: Options, place: list[int], account: Account
) -> Iterator[Sentence]:
    tokenizer, new_paragraph = Tokenizer(options.language), True
    for number, words in enumerate(tokenizer.sentences(pieces)):
        if number < _SAMPLED_SENTENCES and _lacks_spaces([word.form for word in words]):
            account.warn(
                tr(
                    "This script has no spaces between words, so whole phrases were taken for "
                    "words. Put spaces between the words, or import tokenized text."
                )
            )
        if tokenizer.cuts:
            account.warn(
                tr(
                    "Text with no sentence ends was cut every {0} words. To keep sentences whole, "
                    "put each on a line of its own."
                ).format(LONGEST_RUN)
            )
            tokenizer.cuts = 0
        ends_paragraph = words[-1].space == PARAGRAPH_END
        words[-1] = words[-1]._replace(space=" " if words[-1].space else "")
        sentence = Sentence.of(words, options.column, line=place[0])
        if new_paragraph:
            sentence.comments.append("# newpar")
        new_paragraph = ends_paragraph
        yield sentence


def _wrap_width(head: list[str], ends: str) -> int | None:
    """The width at which the text was hard-wrapped, if most lines stop in mid-sentence."""
    ends += "|"
    inner = [(line, following) for line, following in pairwise(head) if line and following]
    unfinished = [pair for pair in inner if pair[0].rstrip(_CLOSERS)[-1:] not in ends]
    if not inner or 2 * len(unfinished) < len(inner):
        return None
    # People who type a sentence on each line leave out its stop, but seldom its question mark.
    stops = set(ends) - set("?!؟？！፧…")
    if not any(stops.intersection(line) for line in head) and not any(
        end + " " in line.strip() for line in head for end in ends
    ):
        return None
    capitals = sum(following.lstrip()[:1].isupper() for _, following in unfinished)
    if len(unfinished) >= 3 and capitals >= 0.8 * len(unfinished):
        return None
    return max(map(len, head))


def _lines(file: InputFile) -> Iterator[tuple[int, str, str]]:
    """Each line with text and the break after it. A piece of a long line ends between words."""
    pending, rest = None, ""
    for number, piece in chain(file.pieces(), [(0, "\n")]):
        piece, rest = rest + piece, ""
        if " " in piece and not piece.endswith("\n"):
            piece, _, rest = piece.rpartition(" ")
        if piece.strip():
            if pending:
                yield pending
            pending = (number, piece.strip(), LINE_END if piece.endswith("\n") else " ")
        elif pending:
            pending = (pending[0], pending[1], PARAGRAPH_END)
    if pending:
        yield pending


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    by_line, place = options.format == "text-lines", [1]
    width = None if by_line else _wrap_width(file.head, options.language.sentence_ends)

    def pieces() -> Iterator[str]:
        for (number, line, end), (_, following, _) in pairwise(chain(_lines(file), [(0, "", "")])):
            place[0] = number or place[0]
            if end == LINE_END and not by_line:
                # A line that had ample room for the next word was ended on purpose.
                full = width and 2 * (len(line) + len(following.partition(" ")[0])) >= width
                goes_on = following[:1].islower() and not line[:1].islower() and line[-1].isalpha()
                end = " " if full or goes_on else end
            yield line + end

    return sentences_of(pieces(), options, place, file.account)
