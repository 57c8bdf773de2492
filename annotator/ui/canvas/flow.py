"""Laying words out in lines, in either direction. Plain geometry, with no Qt."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from annotator.corpus.language.profiles import direction_of

_direction = lru_cache(maxsize=20_000)(direction_of)


def word_is_right_to_left(form: str, sentence_is: bool) -> bool:
    return _direction(form) < 0 if _direction(form) else sentence_is and not form[:1].isdigit()


def reading_order(forms: Sequence[str], right_to_left: bool) -> list[int]:
    """The words from the line's starting edge. A phrase in the other direction reads its own
    way.
    """
    against = 1 if right_to_left else -1
    order = list[int]()
    run = list[int]()
    for index, form in enumerate(forms):
        if _direction(form) == against:
            run.append(index)
        else:
            order += [*reversed(run), index]
            run = []
    return order + run[::-1]


@dataclass(frozen=True)
class Flow:
    forms: Sequence[str]
    right_to_left: bool
    lines: list[list[int]]
    """Each line's words, from left to right."""
    line_of: list[int]
    lefts: list[float]
    widths: Sequence[float]

    def centre(self, word: int) -> float:
        return self.lefts[word] + self.widths[word] / 2

    def nearest(self, line: int, x: float) -> int:
        return min(
            self.lines[line],
            key=lambda word: max(self.lefts[word] - x, x - self.lefts[word] - self.widths[word]),
        )


def flow(forms: Sequence[str], widths: Sequence[float], room: float, right_to_left: bool) -> Flow:
    starts, used = [0], 0.0
    for index, width in enumerate(widths):
        if used and used + width > room:
            starts.append(index)
            used = 0
        used += width
    lines, line_of, lefts = [], [0] * len(forms), [0.0] * len(forms)
    for number, (begin, end) in enumerate(zip(starts, [*starts[1:], len(forms)], strict=True)):
        order = [begin + offset for offset in reading_order(forms[begin:end], right_to_left)]
        used = 0
        for word in order:
            line_of[word] = number
            lefts[word] = room - used - widths[word] if right_to_left else used
            used += widths[word]
        lines.append(order[::-1] if right_to_left else order)
    return Flow(forms, right_to_left, lines, line_of, lefts, widths)
