"""Which of a vertical file's own structure lines end its sentences, judged by where they stand."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import regex

MARKUP = re.compile(r"</?([^\W\d][\w:.-]*)([\s#][^\t]*)?/?>|<[?!][^\t]*>|<#? ?\d[\d.:-]*>")
_STOP = regex.compile(r"\S*\p{Sentence_Terminal}(\s|$)")
_FEWEST_WORDS = 3
"""On average. An element with fewer is a chunk, unless it often ends in a stop."""


class Divisions(NamedTuple):
    names: frozenset[str]
    """Of the elements and markers at which a sentence ends, in lower case."""
    mark_all: bool
    """Whether one of them stands at every sentence's end."""


def divisions(lines: Iterable[str]) -> Divisions:
    """An element that encloses every word, or a marker that usually follows a stop."""
    opened, closed, enclosed, at_stop = (Counter[str]() for _ in range(4))
    inside, words, stops, after_stop = set[str](), 0, 0, True
    for line in filter(None, lines):
        if not (markup := MARKUP.fullmatch(line)):
            after_stop = bool(_STOP.match(line))
            words, stops = words + 1, stops + after_stop
            enclosed.update(inside)
        elif line[1] == "/":
            closed[name := markup[1].lower()] += 1
            inside.discard(name)
        elif line[1] not in "?!" and not line.endswith("/>"):
            opened[name := (markup[1] or "").lower()] += 1
            at_stop[name] += after_stop
            inside.add(name)
    enclosing = [
        name
        for name in closed
        if enclosed[name] >= 0.95 * words
        and (words >= _FEWEST_WORDS * opened[name] or 3 * (at_stop[name] - 1) >= opened[name])
    ]
    markers = [name for name in opened if not closed[name] and at_stop[name] >= 0.7 * opened[name]]
    mark_all = any(1 < opened[name] >= 0.8 * stops for name in enclosing)
    return Divisions(frozenset([*enclosing, *markers]), mark_all)
