"""Running text, in plain files."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import regex

from annotator.corpus.language.tokenizer import Tokenizer, sentence_of
from annotator.corpus.sentence import Sentence
from annotator.formats.account import Account
from annotator.formats.files.input_file import InputFile
from annotator.formats.options import Options
from annotator.wording import tr
from taggers.words import noticing
from taggers.words.patterns import IN_DICTIONARY
from taggers.words.tokens import LINE_END, LONGEST_RUN, PARAGRAPH_END

_CLOSERS = "\"'”’»“)] \u200e\u200f"
_NO_STOPS = regex.compile(r"[\p{Thai}\p{Lao}]+")
"""The scripts that have no mark for the end of a sentence."""


def _remark(sample: str, tokenizer: Tokenizer, new_letters: str) -> str:
    """What the user should know about how this text is cut, or ""."""
    if tokenizer.rules.legacy_font:
        return tr(
            "This seems to be typed for a legacy font, such as Kruti Dev, Preeti or TSCII, which "
            "draws Latin letters and symbols as another script. Its words were kept whole, but "
            "will not show in that script or match a lexicon. Convert the text to Unicode with a "
            "converter for its font, such as SIL Converters, and import it again."
        )
    if new_letters:
        return tr(
            "This spelling seems to use {0} as a letter, so words were not cut there."
        ).format(" ".join(new_letters))
    if tokenizer.segmenter or not tokenizer.rules.unspaced:
        return ""
    if IN_DICTIONARY.search(sample):
        return tr(
            "This script has no spaces between words, so they were found with Unicode’s "
            "dictionary. Check the words before you tag them."
        )
    return tr(
        "This script has no spaces between words, so whole phrases were taken for words. "
        "Split them, or import tokenized text."
    )


def sentences_of(
    pieces: Iterable[str], options: Options, place: list[int], account: Account
) -> Iterator[Sentence]:
    """`place` holds the line of the last piece that was taken."""
    pieces, start, size = iter(pieces), [], 0
    for piece in pieces:
        start.append((place[0], piece))
        if (size := size + len(piece)) >= noticing.SAMPLE:
            break

    def again() -> Iterator[str]:
        for place[0], piece in start:
            yield piece
        yield from pieces

    tokenizer = options.tokenizer()
    sample, named = "".join(piece for _, piece in start)[: noticing.SAMPLE], tokenizer.rules.letters
    tokenizer.notice(sample)
    if remark := _remark(sample, tokenizer, tokenizer.rules.letters.removeprefix(named)):
        account.warn(remark)
    new_paragraph, was_cut = True, False
    for tokens in tokenizer.tokens(again()):
        if was_cut:
            account.warn(
                tr(
                    "Text with no sentence ends was cut every {0} words. To keep sentences whole, "
                    "put each on a line of its own."
                ).format(LONGEST_RUN)
            )
        last = tokens[-1]._replace(space=" " if tokens[-1].space else "")
        sentence = sentence_of([*tokens[:-1], last], place[0])
        if new_paragraph:
            sentence.comments.append("# newpar")
        new_paragraph = tokens[-1].space == PARAGRAPH_END
        was_cut = len(tokens) >= LONGEST_RUN and LINE_END not in tokens[-1].space
        yield sentence


def _wrap_width(head: list[str], ends: str) -> int | None:
    """The width at which the text was hard-wrapped, if most lines stop in mid-sentence."""
    ends += "|"
    inner = [(line, following) for line, following in pairwise(head) if line and following]
    unfinished = [pair for pair in inner if pair[0].rstrip(_CLOSERS)[-1:] not in ends]
    if not inner or 2 * len(unfinished) < len(inner):
        return None
    text = "".join(head)[:2000]
    if 2 * sum(map(len, _NO_STOPS.findall(text))) > len(text):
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
