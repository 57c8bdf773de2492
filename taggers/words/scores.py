"""F1 of words, sentences and tags from raw text, as the CoNLL 2018 shared task counts them."""

from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, pairwise
from typing import NamedTuple

from taggers.words.answers import kept, running
from taggers.words.letters import letter_count
from taggers.words.tokens import PARAGRAPH_END, CutSentence, Token, text_of, words_of

Sentences = Sequence[Sequence[Token]]
_IN_PARAGRAPH = 10


class Matches(NamedTuple):
    """Counts, which add over several texts."""

    right: int = 0
    found: int = 0
    wanted: int = 0

    def plus(self, other: "Matches") -> "Matches":
        return Matches(*(ours + theirs for ours, theirs in zip(self, other, strict=True)))

    @property
    def f1(self) -> float | None:
        return 2 * self.right / (self.found + self.wanted) if self.wanted else None


def run_together(sentences: Sentences) -> str:
    """Their raw text, with ten sentences to a paragraph."""
    texts = [text_of(each.tokens) for each in running(map(CutSentence, sentences))]
    starts = range(0, len(texts), _IN_PARAGRAPH)
    return PARAGRAPH_END.join("".join(texts[at : at + _IN_PARAGRAPH]).strip() for at in starts)


def _length(tokens: Iterable[Token]) -> int:
    return sum(letter_count(kept(token.form)) for token in tokens)


def _token_ends(tokens: Sequence[Token]) -> dict[int, tuple[int, int]]:
    """By the letters that have passed, how many tokens and words have."""
    letters = accumulate((_length([token]) for token in tokens), initial=0)
    words = accumulate((len(token.words) for token in tokens), initial=0)
    return dict(zip(letters, enumerate(words), strict=True))


def aligned(found: Sentences, wanted: Sentences) -> Iterator[tuple[int, int]]:
    """The words that two cuts of one text share, as pairs of their numbers in the whole text.

    A word must cover the same letters. Around multiword tokens it must be spelled the same.
    """
    ours, theirs = ([token for each in side for token in each] for side in (found, wanted))
    our_ends, their_ends = _token_ends(ours), _token_ends(theirs)
    for begin, end in pairwise(sorted(our_ends.keys() & their_ends.keys())):
        (our_first, our_word), (their_first, their_word) = our_ends[begin], their_ends[begin]
        our_run, their_run = (
            ours[our_first : our_ends[end][0]],
            theirs[their_first : their_ends[end][0]],
        )
        if any(token.parts for token in our_run + their_run):
            spelled = [[word.lower() for word in words_of(run)] for run in (our_run, their_run)]
            for one, other, size in SequenceMatcher(
                None, spelled[0], spelled[1], False
            ).get_matching_blocks():
                yield from ((our_word + one + n, their_word + other + n) for n in range(size))
        elif len(our_run) == len(their_run) == 1:
            yield our_word, their_word


def word_matches(found: Sentences, wanted: Sentences) -> Matches:
    sizes = (sum(len(words_of(each)) for each in side) for side in (found, wanted))
    return Matches(sum(1 for _ in aligned(found, wanted)), *sizes)


def sentence_matches(found: Sentences, wanted: Sentences) -> Matches:
    ours, theirs = (
        set(pairwise(accumulate(map(_length, side), initial=0))) for side in (found, wanted)
    )
    return Matches(len(ours & theirs), len(found), len(wanted))
