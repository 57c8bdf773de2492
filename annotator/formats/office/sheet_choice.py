"""Which sheets of a workbook hold its table."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from annotator.formats.account import Account
from annotator.wording import tr

MOST_ROWS = 1_048_576
WORD_HEADINGS = ("word", "form", "token", "words", "tokens")


class Sheet(NamedTuple):
    title: str
    is_visible: bool
    top: list[list[str]]
    """What `top_rows` gives."""


def top_rows(rows: Iterable[Iterable[object]]) -> list[list[str]]:
    """The filled cells of the first rows, in lower case."""
    return [
        [str(value).strip().lower() for value in row if value not in (None, "")]
        for row in islice(rows, 20)
    ]


def choose(sheets: Sequence[Sheet], headings: Collection[str], account: Account) -> list[int]:
    """The first visible sheet with one of `headings`, or else with a table, and those with the
    same header. The others are noted as left out.
    """
    headers = [
        next((row for row in sheet.top if len(row) > 1 and set(row) & set(headings)), None)
        for sheet in sheets
    ]
    visible = [at for at, sheet in enumerate(sheets) if sheet.is_visible] or range(len(sheets))

    def promise(at: int) -> tuple[bool, int]:
        # Two columns are enough to tell a table from a cover sheet.
        return bool(headers[at]), min(max(map(len, sheets[at].top), default=0), 2)

    first = max(visible, key=promise)
    chosen = [at for at in visible if headers[at] == headers[first]] if headers[first] else [first]
    for at, sheet in enumerate(sheets):
        if at not in chosen and any(sheet.top):
            phrase = tr("the sheet “{0}”") if at in visible else tr("the hidden sheet “{0}”")
            account.leave_out(phrase.format(sheet.title))
    if len(chosen) > 1:
        note = tr(
            "The sheets {0} have the same header, and were all read. Hide any to leave it out."
        )
        account.warn(note.format(", ".join(f"“{sheets[at].title}”" for at in chosen)))
    return chosen
