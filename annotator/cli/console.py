"""Results go to standard output; progress and warnings to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from annotator.formats.account import Account
from taggers.errors import Progress, silent


def warn(message: str) -> None:
    print(message, file=sys.stderr)


def give_account(path: Path, account: Account) -> None:
    for line in (account.summary(), *account.warnings):
        warn(f"{path}: {line}")


def warn_left_out(parts: Sequence[str]) -> None:
    if parts:
        warn(f"This format cannot hold, and so leaves out: {', '.join(parts)}.")


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield silent
        return
    from tqdm import tqdm

    with tqdm(
        total=1.0, desc=title, leave=False, delay=0.5, bar_format="{l_bar}{bar}| {elapsed}"
    ) as bar:

        def show(share: float) -> None:
            bar.update(min(share, 1) - bar.n)

        yield show


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, ensure_ascii=False, allow_nan=False))


def _shown(value: object) -> str:
    return "-" if value is None else f"{value:.4f}" if isinstance(value, float) else str(value)


def print_table(rows: Iterable[Sequence[object]]) -> None:
    cells = [[_shown(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def print_records(records: Sequence[Mapping[str, object]]) -> None:
    """A table with a row for each, headed by the keys of the first."""
    headings = [key.replace("_", " ") for key in records[0]]
    print_table([headings, *(list(record.values()) for record in records)])


def print_breakdown(heading: str, figures: Mapping[str, Mapping[str, object]]) -> None:
    """After a blank line, a table with a row of figures for each layer, or each tag."""
    if figures:
        print()
        print_records([{heading: name, **row} for name, row in figures.items()])


def print_result(result: Mapping[str, Any], as_json: bool) -> None:
    """As text, only the figures: lists and nested tables are the caller's to print."""
    if as_json:
        print_json(result)
    else:
        print_table(
            (name.replace("_", " "), value)
            for name, value in result.items()
            if not isinstance(value, list | dict)
        )
