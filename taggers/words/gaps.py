"""The gaps between a text's letters, and what the rules made of each."""

from collections.abc import Iterable, Sequence

import numpy as np

from taggers.data.text import Array
from taggers.words.letters import MARGIN, Letters
from taggers.words.tokens import LINE_END, LONGEST_RUN, Token


class Gaps:
    """A gap lies before each character that is not a space. Gap 0 is the start of the text.

    A text has the same gaps however it is cut, so their numbers tie one cut to another.
    """

    def __init__(self, first_cut: Iterable[Sequence[Token]]) -> None:
        """From the sentences as the rules cut them."""
        sentences = list(first_cut)
        tokens = [token for sentence in sentences for token in sentence]
        self.letters = Letters("".join([t.form + " " if t.space else t.form for t in tokens]))
        self.after: Array = np.flatnonzero(~self.letters.is_space)
        """For each gap, the position of the character after it."""
        self.before: Array = np.append(MARGIN - 1, self.after[:-1] + 1)[: len(self.after)]
        """Where the text before each gap ends. It is less than `after` if the gap is a space."""

        lengths = np.array([len(token.form) for token in tokens], np.int64)
        spaced = np.array([bool(token.space) for token in tokens], bool)
        self.token_ends: Array = MARGIN + np.cumsum(lengths + spaced) - spaced
        self.token_begins: Array = self.token_ends - lengths
        self.spaces = dict(zip(self.token_ends.tolist(), (t.space for t in tokens), strict=True))
        """The original spacing, by the position at which it begins."""
        self.token: Array = np.searchsorted(self.token_begins, self.after, "right") - 1
        """For each gap, the rules' token that has the character after it."""
        self.is_cut: Array = self.token_begins[self.token] == self.after

        starts = np.cumsum([len(sentence) for sentence in sentences], dtype=np.int64)[:-1]
        gaps = np.searchsorted(self.after, self.token_begins[starts])
        self.is_line_end: Array = np.zeros(len(self), bool)
        self.is_line_end[:1] = True
        self.is_line_end[gaps] = [LINE_END in each[-1].space for each in sentences[:-1]]
        self.is_end: Array = self.is_line_end.copy()
        """Whether the rules found a sentence end there, and did not just cut a long run."""
        self.is_end[gaps] |= np.array([len(each) < LONGEST_RUN for each in sentences[:-1]], bool)

    def __len__(self) -> int:
        return len(self.after)

    def spans(self, cuts: Array) -> tuple[Array, Array]:
        """Where the pieces begin and end, if these gaps are cut. The first of them is gap 0."""
        return self.after[cuts], np.append(self.before[cuts[1:]], self.after[-1] + 1)
