"""Running text once it is cut."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

LINE_END, PARAGRAPH_END = "\n", "\n\n"
LONGEST_RUN = 200
"""Text with no sentence ends is cut after so many words, so that it can be annotated."""

ANSWERED = 1.0
"""The trust in a token that a person split or joined, or that a tokenized file has."""
TAGGED = 0.2
"""The trust in a token that a person tagged as it stood."""


class Token(NamedTuple):
    """A stretch of the text, as it is written."""

    form: str
    space: str = " "
    """What follows it in the text."""
    parts: tuple[str, ...] = ()
    """The words of a multiword token, which need not spell it: `de` and `le` for `du`."""

    @property
    def words(self) -> tuple[str, ...]:
        return self.parts or (self.form,)


class CutSentence(NamedTuple):
    """A sentence to learn from, of which perhaps only a few tokens are known to be right."""

    tokens: Sequence[Token]
    trust: Sequence[float] | None = None
    """For each token, from 0 (nobody has looked at it) to `ANSWERED`. None trusts them all.

    It covers the gaps inside the token and at its two ends, and whether a sentence ends there.
    """

    @property
    def trusts(self) -> Sequence[float]:
        return [ANSWERED] * len(self.tokens) if self.trust is None else self.trust


def text_of(tokens: Iterable[Token]) -> str:
    return "".join([token.form + token.space for token in tokens])


def words_of(tokens: Iterable[Token]) -> list[str]:
    return [word for token in tokens for word in token.words]
