"""Toolbox's "standard format": fields that each begin a line with a backslash and a marker."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

MARKER = re.compile(r"\\([^\s\\]+)(?:[ \t]|$)")


class MarkedField(NamedTuple):
    marker: str
    lines: list[str]
    """As written after the marker and one space, since interlinear text aligns by position."""
    line: int

    @property
    def value(self) -> str:
        return " ".join(" ".join(self.lines).split())


def fields(lines: Iterable[tuple[int, str]]) -> Iterator[MarkedField]:
    """A line with no marker continues its field. Toolbox's own fields (`\\_sh`) are left out."""
    field = None
    for number, line in lines:
        if match := MARKER.match(line):
            if field:
                yield field
            field = (
                None if match[1][0] == "_" else MarkedField(match[1], [line[match.end() :]], number)
            )
        elif field and line.strip():
            field.lines.append(line)
    if field:
        yield field


def records(lines: Iterable[tuple[int, str]], marker: str = "") -> Iterator[list[MarkedField]]:
    """A record starts at each `marker`, which by default is the file's first."""
    record: list[MarkedField] = []
    for field in fields(lines):
        marker = marker or field.marker
        if field.marker == marker and record:
            yield record
            record = []
        record.append(field)
    if record:
        yield record
