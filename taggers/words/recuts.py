"""What a segmenter would do with sentences that are cut already, and how sure it is."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from taggers.data.text import Array
from taggers.errors import Progress, silent
from taggers.words.answers import Answers, kept, running
from taggers.words.noticing import noticed
from taggers.words.segmenter import Segmenter
from taggers.words.tokens import ANSWERED, CutSentence, Token, text_of

_SENTENCES_AT_ONCE = 1000
_MOST_OTHERS, _LEAST_FOR_OTHERS = 2, 0.04


class Recut(NamedTuple):
    """Other tokens for `tokens[first:stop]` of one sentence: a split, a join, or both."""

    sentence: int
    first: int
    stop: int
    tokens: tuple[Token, ...]
    chance: float
    """That its least likely change is right. Over one half, the segmenter would cut so itself."""
    others: tuple[tuple[Token, ...], ...] = ()
    """The next likeliest ways to cut the same tokens, each differing from it in one gap."""


class Verdict(NamedTuple):
    """The arrays have a value for each token of all the sentences, in their order."""

    recuts: list[Recut]
    """In the text's order. None overlaps another or changes an `ANSWERED` token."""
    miscut: Array
    """The chance that a gap inside the token, or at one of its ends, is cut wrongly."""
    sentence_ends: Array
    """The chance that a sentence ends after the token."""


def judge(
    segmenter: Segmenter,
    sentences: Sequence[CutSentence],
    least: float = 0.5,
    progress: Progress = silent,
) -> Verdict:
    """Recuts have a chance above `least`. With less than one half, doubtful cuts are among them."""
    starts = np.cumsum([0, *(len(each.tokens) for each in sentences)])
    verdict = Verdict([], np.zeros(starts[-1], np.float32), np.zeros(starts[-1], np.float32))
    for begin in range(0, len(sentences), _SENTENCES_AT_ONCE):
        progress(begin / len(sentences))
        batch = sentences[begin : begin + _SENTENCES_AT_ONCE]
        places = [
            (number, index)
            for number, sentence in enumerate(batch, begin)
            for index, token in enumerate(sentence.tokens)
            if kept(token.form)
        ]
        if not places:
            continue
        judged = _Judged(segmenter, running(batch))
        positions = [starts[number] + index for number, index in places]
        verdict.miscut[positions] = judged.miscut()
        verdict.sentence_ends[positions] = judged.sentence_ends()
        for first, stop, options, chance in judged.recuts(least):
            (number, first), (_, last) = places[first], places[stop - 1]
            space = sentences[number].tokens[last].space
            best, *others = ((*each[:-1], each[-1]._replace(space=space)) for each in options)
            verdict.recuts.append(Recut(number, first, last + 1, best, chance, tuple(others)))
    return verdict


class _Judged:
    """One run of sentences. Its tokens are numbered throughout."""

    def __init__(self, segmenter: Segmenter, sentences: Sequence[CutSentence]) -> None:
        self._segmenter = segmenter
        # The rules are told what the import noticed, or they would propose to undo that.
        tokens = [token for sentence in sentences for token in sentence.tokens]
        stopped = [form[:-1] for form, _, _ in tokens if form[-1] == "." and form[0].isalpha()]
        rules = noticed(segmenter.rules.adding(stopped), text_of(tokens))
        self._now = now = Answers(sentences, rules)
        self._bounds = np.array([*now.token_starts, len(now.gaps)])
        """Token n has the gaps from its own bound up to the next."""
        chances = segmenter.cut_chances(now.gaps)
        self._wrong = np.where(now.is_cut, 1 - chances, chances)
        """For each gap, the chance that it should be changed."""
        self._wrong[now.is_end | (now.trust >= ANSWERED)] = 0
        self._wrong[0] = 0

    def miscut(self) -> Array:
        inside = np.multiply.reduceat(1 - self._wrong, self._bounds[:-1])
        at_end = 1 - np.append(self._wrong, 0)[self._bounds[1:]]
        return np.asarray(1 - inside * at_end)

    def sentence_ends(self) -> Array:
        chances = self._segmenter.end_chances(self._now.gaps, self._now.cuts)
        return np.append(chances[np.searchsorted(self._now.cuts, self._bounds[1:-1])], 1)

    def recuts(self, least: float) -> Iterator[tuple[int, int, list[list[Token]], float]]:
        """Each with its first token, the token after its last, the ways to cut and its chance."""
        bounds, changed = self._bounds, self._changes(least)
        # The tokens that begin at a gap which stays cut. Each recut runs from one to the next.
        steady = np.flatnonzero(~np.append(changed, False)[bounds])
        has_change = np.logical_or.reduceat(changed, bounds[steady[:-1]])
        for run in np.flatnonzero(has_change).tolist():
            first, stop = steady[run : run + 2].tolist()
            own = slice(bounds[first], bounds[stop])
            options = [self._tokens(own, each) for each in self._options(own, changed[own])]
            yield first, stop, options, float(self._wrong[own][changed[own]].min())

    def _options(self, own: slice, changed: Array) -> list[Array]:
        """These changes, and then those with one of the most doubtful gaps the other way."""
        doubt = np.where(changed, 1 - self._wrong[own], self._wrong[own])
        doubt[0] = 0
        gaps = [gap for gap in np.argsort(-doubt, kind="stable") if doubt[gap] > _LEAST_FOR_OTHERS]
        others = (changed ^ (np.arange(len(changed)) == gap) for gap in gaps)
        return [changed, *[each for each in others if each.any()][:_MOST_OTHERS]]

    def _tokens(self, own: slice, changed: Array) -> list[Token]:
        gaps = self._now.gaps
        cuts = own.start + np.flatnonzero(self._now.is_cut[own] ^ changed)
        ends = np.append(gaps.before[cuts[1:]], gaps.after[own.stop - 1] + 1)
        return [token for _, token in self._segmenter.tokens(gaps, gaps.after[cuts], ends)]

    def _changes(self, least: float) -> Array:
        """The gaps that are likelier wrong than right, or else each token's most doubtful one.

        Of doubtful joins in a row only the likeliest is taken, or a phrase would become one word.
        """
        worst = np.maximum.reduceat(self._wrong, self._bounds[:-1])
        is_worst = self._wrong == np.repeat(worst, np.diff(self._bounds))
        joins = np.pad(self._wrong[self._bounds[:-1]], 1)
        is_worst[self._bounds[:-1]] &= (joins[1:-1] > joins[:-2]) & (joins[1:-1] >= joins[2:])
        return np.asarray((self._wrong > least) & (is_worst | (self._wrong > 0.5)))
