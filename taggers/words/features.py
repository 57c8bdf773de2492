"""What the segmenter asks about a gap: whether a word ends there, and whether a sentence does.

The features and their order are part of the model file's format. The priors and variances are the
same for every language. They were chosen on parts of the corpora that no benchmark reports.
"""

from collections.abc import Iterator

import numpy as np

from taggers.data.text import Array
from taggers.words.gaps import Gaps
from taggers.words.letters import Letters
from taggers.words.regression import Feature
from taggers.words.vocabulary import Vocabulary

_WIDE, _MEDIUM, _NARROW = 1.2, 0.5, 0.3
"""Variances. A feature with a wide one learns more from each answer."""
_LONGEST_KNOWN = 10
"""Known words around a gap are looked for up to this length."""
_WINDOWS = [(1, 0), (2, 0), (3, 0), (4, 0), (0, 1), (0, 2), (0, 3), (0, 4)]
_SPANNING_WINDOWS = [(1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (1, 3)]
"""How many characters before a gap and after it make one feature."""


def _rough(counts: Array) -> Array:
    """0, 1, 2 to 3, 4 to 7, or more."""
    return np.searchsorted([1, 2, 4, 8], counts, "right")


def _log(counts: Array) -> Array:
    """The rounded binary logarithm. It is −1 for none."""
    return np.asarray(np.round(np.log2(np.maximum(counts, 0) + 0.5)).astype(np.int64))


def cut_prior(gaps: Gaps, at: Array) -> Array:
    """The log odds of a cut by the rules alone. They are least sure beside a mark inside a word."""
    letters, after, before = gaps.letters, gaps.after[at], gaps.before[at]
    by_dictionary = letters.is_letter[before - 1] & letters.is_letter[after]
    by_mark = letters.is_mark[before - 1] | letters.is_mark[after]
    if_cut = np.where(before < after, 7.0, np.where(by_dictionary, 2.0, 3.0))
    if_whole = np.where(letters.kinds[before - 1] == ord("'"), -1.2, np.where(by_mark, -2.0, -4.5))
    return np.where(gaps.is_cut[at], if_cut, if_whole)


class _Known:
    """Looks stretches of a text up. In training, an answer must not vouch for itself."""

    def __init__(self, letters: Letters, vocabulary: Vocabulary, own_ends: Array | None) -> None:
        self._letters, self._vocabulary, self._own_ends = letters, vocabulary, own_ends

    def status(self, begins: Array, ends: Array) -> Array:
        """Whether a stretch is an answered word (never, once, more), and whether it is listed."""
        hashes = self._letters.hashes(begins, ends)
        answered = self._vocabulary.answered.count(hashes)
        if self._own_ends is not None:
            answered = answered - (self._own_ends[begins] == ends)
        is_listed = self._vocabulary.listed.count(hashes) > 0
        return np.asarray(np.minimum(answered, 2) + 3 * is_listed)

    def longest_around(self) -> tuple[Array, Array, Array]:
        """By position, the lengths of the longest known words that end at, start at and span it."""
        is_space = self._letters.is_space
        ending, starting, spanning = np.zeros((3, len(is_space)), np.int64)
        begins = np.flatnonzero(~is_space)
        for length in range(2, _LONGEST_KNOWN + 1):
            begins = begins[~is_space[begins + length - 1]]
            found = begins[self.status(begins, begins + length) > 0]
            starting[found], ending[found + length] = length, length
            for inside in range(1, length):
                spanning[found + inside] = length
        return ending, starting, spanning


class _Sides:
    """*Left* and *right* lie on each side of a gap, as far as the next cut by the rules.

    Left runs from `begin` to `before`, and right from `after` to `end`. Each array has one value
    for each gap.
    """

    def __init__(self, gaps: Gaps, at: Array) -> None:
        self.letters, self.before, self.after = gaps.letters, gaps.before[at], gaps.after[at]
        left_token, right_token = gaps.token[np.maximum(at - 1, 0)], gaps.token[at]
        self.begin = np.minimum(gaps.token_begins[left_token], self.before)
        self.end = gaps.token_ends[right_token]
        self.left = self.letters.hashes(self.begin, self.before)
        self.right = self.letters.hashes(self.after, self.end)
        self.left_length = np.minimum(self.before - self.begin, 6)
        self.right_length = np.minimum(self.end - self.after, 6)
        tokens = self.letters.hashes(gaps.token_begins, gaps.token_ends)
        self.previous_token = tokens[np.maximum(left_token - 1, 0)]
        self.next_token = tokens[np.minimum(right_token + 1, len(tokens) - 1)]


def cut_features(
    gaps: Gaps, at: Array, vocabulary: Vocabulary, own_ends: Array | None = None
) -> Iterator[Feature]:
    """For the gaps `at`. In training, `own_ends` has each answered word's end at its beginning."""
    sides = _Sides(gaps, at)
    # What is learned inside words says little of the gaps at spaces, or of those the rules cut.
    sort = gaps.is_cut[at] + 2 * (sides.before < sides.after)
    for group in (
        _of_characters(sides),
        _of_sides(sides),
        _of_known_words(sides, _Known(gaps.letters, vocabulary, own_ends)),
        _of_uncut_text(sides, vocabulary),
        _of_usual_edges(sides, vocabulary),
    ):
        for parts, variance in group:
            yield Feature((sort, *parts), variance)


def _of_characters(sides: _Sides) -> Iterator[Feature]:
    letters, before, after = sides.letters, sides.before, sides.after
    kinds = [letters.kinds[position] for position in (before - 2, before - 1, after, after + 1)]
    for low, high in [(1, 2), (2, 3), (1, 3), (0, 3), (1, 4), (0, 4)]:
        yield Feature(tuple(kinds[low:high]), _WIDE)
    for back, ahead in _WINDOWS:
        begin, end = (before - back, before) if back else (after, after + ahead)
        yield Feature((letters.hashes(begin, end),), _WIDE)
    for back, ahead in _SPANNING_WINDOWS:
        yield Feature((letters.hashes(before - back, after + ahead),), _WIDE)
    for position in (before - 2, after + 1, after + 2):
        yield Feature((letters.codes[position],), _MEDIUM)


def _of_sides(sides: _Sides) -> Iterator[Feature]:
    hashes, codes = sides.letters.hashes, sides.letters.codes
    left, right, begin, end = sides.left, sides.right, sides.begin, sides.end
    for side in (left, right):
        yield Feature((side,), 2 * _WIDE)
    for length in (sides.left_length, sides.right_length):
        yield Feature((length,), _WIDE)
    for parts in [
        (sides.left_length, codes[sides.before - 1]),
        (sides.right_length, codes[sides.after]),
        (left, right),
        (left, codes[sides.after]),
        (left, hashes(sides.after, sides.after + 2)),
        (right, codes[sides.before - 1]),
        (left, sides.right_length),
        (right, sides.left_length),
    ]:
        yield Feature(parts, _MEDIUM)
    for context in [
        (sides.left_length, sides.right_length),
        (left, codes[end - 1]),
        (left, hashes(end - 2, end)),
        (right, hashes(begin, begin + 2)),
        (left, sides.previous_token),
        (right, sides.next_token),
        (left, right, hashes(begin - 2, begin)),
        (left, right, hashes(begin - 3, begin)),
    ]:
        yield Feature(context, _NARROW)


def _of_known_words(sides: _Sides, known: _Known) -> Iterator[Feature]:
    of_left = known.status(sides.begin, sides.before)
    of_right = known.status(sides.after, sides.end)
    of_whole = known.status(sides.begin, sides.end)
    ending, starting, spanning = known.longest_around()
    ending, starting, spanning = ending[sides.before], starting[sides.after], spanning[sides.after]
    for parts in [
        (of_whole,),
        (of_left, sides.left_length),
        (of_right, sides.right_length),
        (of_left, of_right, of_whole),
        (sides.left, of_right > 0, of_whole > 0),
        (sides.right, of_left > 0, of_whole > 0),
        (ending,),
        (starting,),
        (spanning,),
        (_rough(ending), _rough(starting), _rough(spanning)),
        (sides.left, _rough(starting)),
    ]:
        yield Feature(parts, _NARROW)


def _of_uncut_text(sides: _Sides, vocabulary: Vocabulary) -> Iterator[Feature]:
    """A side that also stands alone, or beside other letters, is likelier to be a word."""
    hashes, left, right = sides.letters.hashes, sides.left, sides.right
    begin, before, after, end = sides.begin, sides.before, sides.after, sides.end
    ending_in, beginning_with = vocabulary.endings.count, vocabulary.beginnings.count
    # How many tokens have this side with another letter across the gap.
    other_heads = _rough(ending_in(right) - ending_in(hashes(before - 1, end)))
    other_tails = _rough(beginning_with(left) - beginning_with(hashes(begin, after + 1)))
    left_alone, right_alone = vocabulary.seen.count(left), vocabulary.seen.count(right)
    whole = hashes(begin, end)
    for parts in [
        (other_heads, right_alone, sides.right_length),
        (other_tails, left_alone, sides.left_length),
        (left, other_heads > 0, right_alone),
        (right, other_tails > 0, left_alone),
        (sides.left_length, ending_in(whole) > 1, other_heads > 0),
        (sides.right_length, beginning_with(whole) > 1, other_tails > 0),
    ]:
        yield Feature(parts, _NARROW)
    for lost in (1, 2):  # the side may have another affix at its far end
        short_end, short_begin = np.maximum(end - lost, after), np.minimum(begin + lost, before)
        as_stem, with_left = (beginning_with(hashes(at, short_end)) for at in (after, begin))
        lengths = np.minimum(sides.left_length, 3), sides.right_length
        yield Feature((*lengths, as_stem > 0, with_left > 1), _NARROW)
        as_stem, with_right = (ending_in(hashes(short_begin, at)) for at in (before, end))
        lengths = np.minimum(sides.right_length, 4), sides.left_length
        yield Feature((*lengths, as_stem > 0, with_right > 1), _NARROW)


def _of_usual_edges(sides: _Sides, vocabulary: Vocabulary) -> Iterator[Feature]:
    """Whether tokens often begin as *right* does, and end as *left* does."""
    hashes, begin, end = sides.letters.hashes, sides.begin, sides.end
    # By the number of letters taken from the side: how many tokens begin or end with them, and
    # how many others do so with all of the opposite side still attached.
    like_right, like_left, behind_left, ahead_of_right = {}, {}, {}, {}
    for size in (2, 3, 4):
        stop, start = np.minimum(sides.after + size, end), np.maximum(sides.before - size, begin)
        like_right[size] = vocabulary.beginnings.count(hashes(sides.after, stop))
        like_left[size] = vocabulary.endings.count(hashes(start, sides.before))
        if size < 4:
            behind_left[size] = vocabulary.beginnings.count(hashes(begin, stop)) - 1
            ahead_of_right[size] = vocabulary.endings.count(hashes(start, end)) - 1
    for side, length, alone, attached in [
        (sides.left, sides.left_length, like_right, behind_left),
        (sides.right, sides.right_length, like_left, ahead_of_right),
    ]:
        for size in (3, 4):
            yield Feature((length, _rough(alone[size])), _NARROW)
            yield Feature((side, _rough(alone[size])), _NARROW)
        for size in (2, 3):
            odds = _log(alone[size]) - _log(attached[size])
            yield Feature((np.minimum(length, 4), odds), _NARROW)
        yield Feature((length, _rough(alone[3]), _rough(attached[2])), _NARROW)


def end_prior(gaps: Gaps, at: Array, unspaced: bool) -> Array:
    """The log odds of a sentence end by the rules alone, at gaps between words."""
    after, before = gaps.after[at], gaps.before[at]
    unmarked = np.where(unspaced & (before < after), -3.0, -7.0)
    if_no_end = np.where(gaps.letters.is_mark[before - 1], -3.0, unmarked)
    return np.where(gaps.is_end[at], 2.0, if_no_end)


def end_features(gaps: Gaps, cuts: Array, chosen: Array) -> Iterator[Feature]:
    """For the `chosen` ones among `cuts`, which are all the gaps at which words begin."""
    letters, (begins, ends) = gaps.letters, gaps.spans(cuts)
    words = letters.hashes(begins, ends)
    # A word's shape is the kinds of its first and last characters.
    shapes = letters.kinds[begins] * np.uint64(2**21 + 1) + letters.kinds[ends - 1]
    at = cuts[chosen]
    # The two words before the gap, and the two after it.
    second_last, last, first, second = (
        np.clip(chosen + step, 0, len(cuts) - 1) for step in (-2, -1, 0, 1)
    )
    is_spaced = gaps.before[at] < gaps.after[at]
    # Words, abbreviations and marks are learned apart, and so are the ends that the rules found.
    is_mark, ends_in_mark = letters.is_mark[begins[last]], letters.is_mark[ends[last] - 1]
    sort = gaps.is_end[at] + 2 * ends_in_mark + 4 * is_mark
    word = np.where(is_mark, second_last, last)  # the last word, looking past one mark
    # How many words have passed since the rules' last sentence end, and are left until the next.
    rule_ends = np.append(np.flatnonzero(gaps.is_end[cuts]), len(cuts))
    since = chosen - rule_ends[np.maximum(np.searchsorted(rule_ends, chosen) - 1, 0)]
    until = rule_ends[np.searchsorted(rule_ends, chosen, "right")] - chosen

    wide = [
        (is_spaced, shapes[last]),
        (is_spaced, shapes[last], shapes[first]),
        (shapes[first],),
        (shapes[second_last], shapes[last]),
        (is_spaced, words[last]),
        (is_spaced, words[first]),
        (words[second_last], words[last]),
    ]
    medium = [
        (shapes[second_last], shapes[last], shapes[first]),
        (shapes[last], shapes[first], shapes[second]),
        (words[last], words[first]),
        (np.minimum(ends[word] - begins[word], 5), shapes[word]),
        (_rough(since),),
        (_rough(until),),
        (_rough(until), shapes[first]),
    ]
    for quote in "\"'`":
        is_quote = letters.codes[begins] == ord(quote)
        passed = np.append(0, np.cumsum(is_quote))
        is_open = (passed[chosen] - passed[chosen - since]) % 2
        medium.append((is_open, is_quote[last], is_quote[first]))
    narrow = [
        (words[first], words[second]),
        (is_spaced, words[word]),
        (is_spaced, letters.hashes(begins[first], begins[first] + 2)),
        *((is_spaced, letters.hashes(ends[word] - size, ends[word])) for size in (1, 2, 3)),
    ]
    for group, variance in [(wide, _WIDE), (medium, _MEDIUM), (narrow, _NARROW)]:
        for parts in group:
            yield Feature((sort, *parts), variance)
