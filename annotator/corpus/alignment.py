"""Finding the same sentences in two versions of a text, without ever misaligning words."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import NamedTuple

from taggers.data.keys import Spelling

_LEAST_SHARE = 0.6
"""So many of its letters must be the same, for a word among other changed ones to be recognised."""


class Named(NamedTuple):
    name: str
    forms: Sequence[str]


@dataclass(frozen=True)
class Alignment:
    pairs: list[tuple[int, int]]
    """Our index and theirs, for sentences with the same words."""
    retokenized: list[int]
    """Their sentences that we have too, but cut into other words."""
    unmatched: list[int]


def align(ours: Sequence[Named], theirs: Sequence[Named]) -> Alignment:
    """By id and words; then by words alone, in order; then by letters or id, only to report."""
    key = Spelling().key
    sides = [
        [(sentence.name, key("\t".join(sentence.forms))) for sentence in side]
        for side in (ours, theirs)
    ]
    free, waiting = list(range(len(ours))), list(range(len(theirs)))

    def match(by: Callable[[str, str], Hashable]) -> list[tuple[int, int]]:
        queues: dict[Hashable, deque[int]] = defaultdict(deque)
        for index in free:
            queues[by(*sides[0][index])].append(index)
        pairs = [
            (queue.popleft(), index)
            for index in waiting
            if (wanted := by(*sides[1][index])) and (queue := queues.get(wanted))
        ]
        free[:] = sorted(set(free) - {paired for paired, _ in pairs})
        waiting[:] = sorted(set(waiting) - {other for _, other in pairs})
        return pairs

    pairs = match(lambda name, words: (name, words)) + match(lambda name, words: words)
    similar = match(lambda name, words: "".join(words.split())) + match(lambda name, words: name)
    return Alignment(sorted(pairs), sorted(other for _, other in similar), waiting)


def same_words(old: Sequence[str], new: Sequence[str], retyped: bool = True) -> dict[int, int]:
    """For each old word that is still there, its new index. It may have been `retyped`."""
    if old == new:
        return {index: index for index in range(len(old))}
    keys, found = Spelling().keys, dict[int, int]()
    matcher = SequenceMatcher(None, keys(old), keys(new), autojunk=False)
    for kind, begin, end, new_begin, new_end in matcher.get_opcodes():
        if kind == "equal" or (retyped and _is_retyped(old[begin:end], new[new_begin:new_end])):
            found.update(zip(range(begin, end), range(new_begin, new_end), strict=True))
    return found


def _is_retyped(old: Sequence[str], new: Sequence[str]) -> bool:
    """Word for word. Several in a row may as well have been cut in other places."""
    if len(old) != len(new) or "".join(old) == "".join(new):
        return False
    likeness = (SequenceMatcher(None, *pair).ratio() for pair in zip(old, new, strict=True))
    return len(old) == 1 or min(likeness) >= _LEAST_SHARE
