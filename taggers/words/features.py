"""What the segmenter asks about a gap: whether a word ends there, and whether a sentence does.

The features and their order are part of the model file's format.
"""

from collections.abc import Iterator

import numpy as np

from taggers.data.text import Array
from taggers.words.gaps import Gaps
from taggers.words.letters import Letters
from taggers.words.regression import Feature
from taggers.words.vocabulary import Vocabulary

P = dict(kind=1.0, gram=0.3, piece=0.5, status=0.3, conj=0.3, ctx=0.2, dic=0.3, var=0.3, inner=-4.0, mark=-2.0, cut=3.0, dcut=2.0, space=7.0,
   e_tok=1.0,e_conj=0.5,e_kind=1.0,e_word=0.3,e_end=3.0,e_mark=-3.0,e_plain=-7.0,e_un=-3.0)
_LONGEST_KNOWN = 10
"""Known words around a gap are looked for up to this length."""


def _rough(counts: Array) -> Array:
    """0, 1, 2 to 3, 4 to 7, or more."""
    return np.searchsorted([1, 2, 4, 8], counts, "right")


def cut_prior(gaps: Gaps, at: Array) -> Array:
    """The log odds of a cut by the rules alone. They are least sure beside a mark inside a word."""
    letters, after, before = gaps.letters, gaps.after[at], gaps.before[at]
    in_letters = letters.is_letter[before - 1] & letters.is_letter[after]
    by_mark = letters.is_mark[before - 1] | letters.is_mark[after]
    if_cut = np.where(before < after, P["space"], np.where(in_letters, P["dcut"], P["cut"]))
    return np.where(gaps.is_cut[at], if_cut, np.where(by_mark, P["mark"], P["inner"]))


class _Known:
    """Looks stretches of a text up. In training, an answer must not vouch for itself."""

    def __init__(self, letters: Letters, vocabulary: Vocabulary, own_ends: Array | None) -> None:
        self._letters, self._vocabulary, self._own_ends = letters, vocabulary, own_ends

    def answered(self, begins: Array, ends: Array) -> Array:
        counts = self._vocabulary.answered.count(self._letters.hashes(begins, ends))
        return counts if self._own_ends is None else counts - (self._own_ends[begins] == ends)

    def listed(self, begins: Array, ends: Array) -> Array:
        return self._vocabulary.listed.count(self._letters.hashes(begins, ends)) > 0

    def status(self, begins: Array, ends: Array) -> Array:
        """Whether a stretch is an answered word (never, once, more), and whether it is listed."""
        return np.minimum(self.answered(begins, ends), 2) + 3 * self.listed(begins, ends)

    def longest_around(self) -> tuple[Array, Array, Array]:
        """By position, the lengths of the longest known words that end at, start at and span it."""
        size = len(self._letters.codes)
        ending, starting, spanning = np.zeros((3, size), np.int64)
        is_space = self._letters.is_space
        begins = np.flatnonzero(~is_space)
        for length in range(2, _LONGEST_KNOWN + 1):
            begins = begins[~is_space[begins + length - 1]]
            found = begins[self.status(begins, begins + length) > 0]
            starting[found], ending[found + length] = length, length
            for inside in range(1, length):
                spanning[found + inside] = length
        return ending, starting, spanning


def cut_features(
    gaps: Gaps, at: Array, vocabulary: Vocabulary, own_ends: Array | None = None
) -> Iterator[Feature]:
    """For the gaps `at`. In training, `own_ends` has each answered word's end at its beginning.

    *Left* and *right* are what lies on each side of a gap, as far as the next cut by the rules.
    """
    letters, after, before = gaps.letters, gaps.after[at], gaps.before[at]
    left_token, right_token = gaps.token[np.maximum(at - 1, 0)], gaps.token[at]
    begin, end = np.minimum(gaps.token_begins[left_token], before), gaps.token_ends[right_token]
    # What is learned inside words says little of the gaps at spaces, or of those the rules cut.
    sort = gaps.is_cut[at] + 2 * (before < after)
    left, right = letters.hashes(begin, before), letters.hashes(after, end)
    last, first = letters.codes[before - 1], letters.codes[after]
    left_length, right_length = np.minimum(before - begin, 6), np.minimum(end - after, 6)

    kinds = [letters.kinds[before - 2], letters.kinds[before - 1]]
    kinds += [letters.kinds[after], letters.kinds[after + 1]]
    for low, high in [(1, 2), (2, 3), (1, 3), (0, 3), (1, 4), (0, 4)]:
        yield Feature((sort, *kinds[low:high]), P["kind"])
    for back, ahead in [(1, 0), (2, 0), (3, 0), (4, 0), (0, 1), (0, 2), (0, 3), (0, 4)]:
        yield Feature((sort, letters.hashes(before - back, before), letters.hashes(after, after + ahead)), P["gram"])
    for back, ahead in [(1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (1, 3)]:
        yield Feature((sort, letters.hashes(before - back, after + ahead)), P["gram"])
    for position in (before - 2, after + 1, after + 2):
        yield Feature((sort, letters.codes[position]), P["gram"]/2)

    for parts in [(left,), (right,), (left, right), (left, first), (last, right), (left, right_length), (right, left_length)]:
        yield Feature((sort, *parts), P["piece"])
    yield Feature((sort, left_length, right_length), P["status"])
    yield Feature((sort, left, letters.hashes(after, after + 2)), P["piece"])
    yield Feature((sort, left, letters.codes[end - 1]), P["ctx"])
    yield Feature((sort, left, letters.hashes(end - 2, end)), P["ctx"])
    yield Feature((sort, right, letters.hashes(begin, begin + 2)), P["ctx"])
    tokens = letters.hashes(gaps.token_begins, gaps.token_ends)
    previous = tokens[np.maximum(left_token - 1, 0)]
    following = tokens[np.minimum(right_token + 1, len(tokens) - 1)]
    yield Feature((sort, previous, left), P["ctx"])
    yield Feature((sort, right, following), P["ctx"])
    yield Feature((sort, left, right, letters.hashes(begin - 3, begin)), P["ctx"])
    yield Feature((sort, left, right, letters.hashes(begin - 2, begin)), P["ctx"])

    known = _Known(letters, vocabulary, own_ends)
    of_left, of_right = known.status(begin, before), known.status(after, end)
    of_whole = known.status(begin, end)
    yield Feature((sort, of_whole), P["status"])
    yield Feature((sort, of_left, left_length), P["status"])
    yield Feature((sort, of_right, right_length), P["status"])
    yield Feature((sort, of_left, of_right, of_whole), P["status"])
    yield Feature((sort, left, of_right > 0, of_whole > 0), P["conj"])
    yield Feature((sort, right, of_left > 0, of_whole > 0), P["conj"])
    ending, starting, spanning = known.longest_around()
    ending, starting, spanning = ending[before], starting[after], spanning[after]
    for lengths in (ending, starting, spanning):
        yield Feature((sort, lengths), P["dic"])
    yield Feature((sort, _rough(ending), _rough(starting), _rough(spanning)), P["dic"])
    yield Feature((sort, left, _rough(starting)), P["dic"])

    # In the uncut text: how many other tokens end in *right*, or begin with *left*.
    endings, beginnings = vocabulary.endings, vocabulary.beginnings
    other_heads = _rough(endings.count(right) - endings.count(letters.hashes(before - 1, end)))
    other_tails = _rough(beginnings.count(left) - beginnings.count(letters.hashes(begin, after + 1)))
    alone_left, alone_right = vocabulary.seen.count(left), vocabulary.seen.count(right)
    whole = letters.hashes(begin, end)
    longer_heads, longer_tails = endings.count(whole) > 1, beginnings.count(whole) > 1
    yield Feature((sort, other_heads, alone_right, right_length), P["var"])
    yield Feature((sort, other_tails, alone_left, left_length), P["var"])
    yield Feature((sort, left, other_heads > 0, alone_right), P["var"])
    yield Feature((sort, right, other_tails > 0, alone_left), P["var"])
    yield Feature((sort, left_length, longer_heads, other_heads > 0), P["var"])
    yield Feature((sort, right_length, longer_tails, other_tails > 0), P["var"])


def end_prior(gaps: Gaps, at: Array, unspaced: bool) -> Array:
    """The log odds of a sentence end by the rules alone, at gaps between words."""
    is_mark, after, before = gaps.letters.is_mark, gaps.after[at], gaps.before[at]
    plain = np.where(unspaced & (before < after), P["e_un"], P["e_plain"])
    return np.where(gaps.is_end[at], P["e_end"], np.where(is_mark[before - 1], P["e_mark"], plain))


def end_features(gaps: Gaps, cuts: Array, chosen: Array) -> Iterator[Feature]:
    """For the `chosen` ones among `cuts`, which are all the gaps at which words begin."""
    letters, (begins, ends) = gaps.letters, gaps.spans(cuts)
    words = letters.hashes(begins, ends)
    # A word's shape is the kinds of its first and last characters.
    shapes = letters.kinds[begins] * np.uint64(2**21 + 1) + letters.kinds[ends - 1]
    at = cuts[chosen]
    second_last, last, first, second = (
        np.clip(chosen + step, 0, len(cuts) - 1) for step in (-2, -1, 0, 1)
    )
    is_spaced = gaps.before[at] < gaps.after[at]
    # Marks may end sentences in a text where a space alone never does, and the other way round.
    sort = gaps.is_end[at] + 2 * letters.is_mark[ends[last] - 1]
    # The last word, looking past one mark.
    word = np.where(letters.is_mark[begins[last]], second_last, last)
    word_length = np.minimum(ends[word] - begins[word], 5)
    # How many words have passed since the rules' last sentence end, and are left until the next.
    rule_ends = np.append(np.flatnonzero(gaps.is_end[cuts]), len(cuts))
    since = chosen - rule_ends[np.maximum(np.searchsorted(rule_ends, chosen) - 1, 0)]
    until = rule_ends[np.searchsorted(rule_ends, chosen, "right")] - chosen

    yield Feature((sort, is_spaced, shapes[last]), P["e_kind"])
    yield Feature((sort, is_spaced, shapes[last], shapes[first]), P["e_kind"])
    yield Feature((sort, shapes[first]), P["e_kind"])
    yield Feature((sort, shapes[second_last], shapes[last]), P["e_kind"])
    yield Feature((sort, shapes[second_last], shapes[last], shapes[first]), P["e_conj"])
    yield Feature((sort, shapes[last], shapes[first], shapes[second]), P["e_conj"])
    yield Feature((sort, is_spaced, words[last]), P["e_tok"])
    yield Feature((sort, is_spaced, words[first]), P["e_tok"])
    yield Feature((sort, words[second_last], words[last]), P["e_tok"])
    yield Feature((sort, words[last], words[first]), P["e_conj"])
    yield Feature((sort, words[first], words[second]), P["e_word"])
    yield Feature((sort, word_length, shapes[word]), P["e_conj"])
    yield Feature((sort, is_spaced, words[word]), P["e_word"])
    for length in (1, 2, 3):
        yield Feature((sort, is_spaced, letters.hashes(ends[word] - length, ends[word])), P["e_word"])
    yield Feature((sort, is_spaced, letters.hashes(begins[first], begins[first] + 2)), P["e_word"])
    yield Feature((sort, _rough(since)), P["e_conj"])
    yield Feature((sort, _rough(until)), P["e_conj"])
    yield Feature((sort, _rough(until), shapes[first]), P["e_conj"])
    for quote in "\"'`":
        # Whether the mark is open, counting from the rules' last sentence end.
        passed = np.append(0, np.cumsum(letters.codes[begins] == ord(quote)))
        is_open = (passed[chosen] - passed[chosen - since]) % 2
        beside = (letters.codes[begins[first]] == ord(quote)) + 2 * (letters.codes[begins[last]] == ord(quote))
        yield Feature((sort, is_open, beside), P["e_conj"])
