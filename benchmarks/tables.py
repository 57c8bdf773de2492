"""Markdown tables, and timing."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from time import perf_counter
from typing import TypeVar

Tables = Iterator[tuple[str, str]]
Result = TypeVar("Result")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def percent(share: float | None, digits: int = 2) -> str:
    return "–" if share is None else f"{100 * share:.{digits}f}"


def timed(work: Callable[[], Result], times: int = 1) -> tuple[float, Result]:
    """The median time, and the last result."""
    seconds = []
    for _ in range(times):
        began = perf_counter()
        result = work()
        seconds.append(perf_counter() - began)
    return sorted(seconds)[times // 2], result
