"""What can go wrong in training, and how a long job reports and stops."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called now and then with the share of the work done. It may raise `Cancelled`."""


class TaggerError(Exception):
    """A problem with the caller's input. The message is one line, fit to show a user."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


def silent(share: float) -> None:
    """The progress callback of a caller who does not watch."""


def part_of(progress: Progress, index: float, count: float) -> Progress:
    """The callback for step `index` (from 0) of `count` equal steps."""
    return lambda share: progress((index + share) / count)
