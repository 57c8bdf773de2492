"""Words' identities: random numbers that stay with a word through the edits around it.

An imported sentence's words are numbered in a run, so a sentence stores its ids as runs:
`1f3a+4 77c0+1` is four ids from 0x1f3a on, and then 0x77c0.
"""

import secrets
from collections.abc import Iterable, Iterator


def new_ids(count: int) -> list[int]:
    first = secrets.randbits(62)
    return list(range(first, first + count))


def packed(ids: Iterable[int]) -> str:
    found: list[range] = []
    for word_id in ids:
        continues = found and found[-1].stop == word_id
        found.append(range(found.pop().start if continues else word_id, word_id + 1))
    return " ".join(f"{run.start:x}+{len(run)}" for run in found)


def runs(text: str) -> Iterator[range]:
    for run in text.split():
        first, _, count = run.partition("+")
        yield range(int(first, 16), int(first, 16) + int(count))


def unpacked(text: str) -> list[int]:
    return [word_id for run in runs(text) for word_id in run]
