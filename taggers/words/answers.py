"""Sentences that are wholly or partly known to be right, as answers about their gaps."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import regex

from taggers.data.text import Array
from taggers.words.first_cut import FirstCut
from taggers.words.gaps import Gaps
from taggers.words.letters import letter_count
from taggers.words.patterns import CHUNK, DIRECTION_MARKS, INNER_SPACE, NO_SPACES
from taggers.words.respelling import Joint, joints_of, pieces_of, plain_joint
from taggers.words.rules import Rules
from taggers.words.tokens import CutSentence, Token, text_of

_CLOSING = regex.compile(r"[\p{Term}\p{Pe}\p{Pf}…]+")
_LEANS_LEFT = regex.compile(rf"{_CLOSING.pattern}|['’-]\p{{L}}+")  # also 's and -il
_LEANS_RIGHT = regex.compile(r"[\p{Ps}\p{Pi}¿¡]|\p{L}{1,2}['’]")  # also l'
_VISIBLE = regex.compile(r"\P{Cf}")


def kept(form: str) -> str:
    """What the rules keep of a form. They drop direction marks, and runs with nothing visible."""
    if form.isalpha():
        return form
    chunks = CHUNK.findall(DIRECTION_MARKS.sub("", form).replace(INNER_SPACE, " "))
    return " ".join(chunk for chunk, _ in chunks if _VISIBLE.search(chunk))


def _touch(left: str, right: str) -> bool:
    """Whether running text usually has no space between these tokens."""
    unspaced = NO_SPACES.match(left[-1:]) and NO_SPACES.match(right)
    return bool(unspaced or _LEANS_LEFT.fullmatch(right) or _LEANS_RIGHT.fullmatch(left))


def running(sentences: Iterable[CutSentence], respace: bool = False) -> list[CutSentence]:
    """The sentences as parts of one paragraph, with no token that the rules would drop.

    Many tokenized files have a space after every token. Learning from them alone, a segmenter
    would take each `word.` for an abbreviation. So `respace` sets every other such sentence as
    running text is usually set.
    """
    result: list[CutSentence] = []
    for sentence in sentences:
        tokens, trust = [], []
        for token, trusted in zip(sentence.tokens, sentence.trusts, strict=True):
            if form := kept(token.form):
                tokens.append(Token(form, " " if token.space else "", token.parts))
                trust.append(trusted)
        if not tokens:
            continue
        if respace and len(result) % 2 == 0 and all(token.space for token in tokens[:-1]):
            for index, (left, right) in enumerate(pairwise(tokens[:])):
                if _touch(left.form, right.form):
                    tokens[index] = left._replace(space="")
        if not (tokens[-1].form[-1] >= "\u3000" and _CLOSING.fullmatch(tokens[-1].form)):
            tokens[-1] = tokens[-1]._replace(space=" ")  # only full-width stops need no space
        result.append(CutSentence(tokens, trust))
    return result


class Answers:
    """For each gap of some `running` sentences, what they say of it and how far that is trusted."""

    def __init__(self, sentences: Sequence[CutSentence], rules: Rules) -> None:
        texts = [text_of(sentence.tokens) for sentence in sentences]
        self.gaps = Gaps(FirstCut(rules).sentences(["".join(texts)]))
        self.joints: list[Joint] = []
        self.token_starts: list[int] = []
        """The gap before each token."""
        lengths, trusts, ends = list[int](), list[float](), list[int]()
        gap = 0
        for sentence in sentences:
            previous, previous_trust = "", 0.0  # the last piece, if no space follows it
            for token, trust in zip(sentence.tokens, sentence.trusts, strict=True):
                pieces = (
                    pieces_of(token.form, token.parts) if len(token.parts) > 1 else (token.form,)
                )
                if not pieces:  # its words cannot be told by cuts
                    pieces, trust = (token.form,), 0.0
                if previous and max(trust, previous_trust):
                    self.joints.append(plain_joint(previous, pieces[0]))
                if trust and len(pieces) > 1:
                    self.joints += joints_of(pieces, token.parts)
                previous, previous_trust = "" if token.space else pieces[-1], trust
                self.token_starts.append(gap)
                for length in filter(None, map(letter_count, pieces)):
                    lengths.append(length)
                    trusts.append(trust)
                    gap += length
            ends.append(gap)

        self.cuts: Array = np.cumsum([0, *lengths[:-1]])
        """The gaps at which words begin."""
        self.word_trust: Array = np.array(trusts)
        self.is_cut: Array = np.zeros(gap, bool)
        self.is_cut[self.cuts] = True
        self.is_end: Array = np.zeros(gap, bool)
        self.is_end[ends[:-1]] = True
        self.trust: Array = np.repeat(self.word_trust, lengths)
        self.trust[self.cuts[1:]] = np.maximum(self.word_trust[1:], self.word_trust[:-1])
        self.trust[0] = 0
