"""A lexicon's entries, as they are read and as a project keeps them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from taggers.data.lexicon import Lexicon

LexiconRow = tuple[int, str, str, str]
"""Line, form, tag and lemma. A dictionary adds a gloss to the lemma, by `glossed`."""
Entries = dict[str, str]
"""By lookup key: `tag<TAB>lemma` for each reading, joined by newlines. Compact, for millions.

A dictionary's readings end in `<TAB>gloss`, and the key of a bound stem ends in a hyphen.
"""


class Sense(NamedTuple):
    tag: str
    lemma: str = ""
    gloss: str = ""


def glossed(lemma: str, gloss: str) -> str:
    return f"{' '.join(lemma.split())}\t{' '.join(gloss.split())}"


def senses_of(entry: str) -> list[Sense]:
    return [Sense(*line.split("\t", 2)) for line in entry.split("\n") if line[:1].strip()]


def readings_of(entry: str) -> dict[str, str]:
    """Each tag of an entry, with its lemma."""
    readings = (each.partition("\t") for each in entry.split("\n"))
    return {tag: rest.partition("\t")[0] for tag, _, rest in readings if tag}


def tags_of(entries: Entries) -> set[str]:
    return {tag for entry in entries.values() for tag in readings_of(entry)}


def with_tags_renamed(entries: Entries, renamed: Mapping[str, str]) -> Entries:
    def rewritten(entry: str) -> str:
        readings = (line.partition("\t") for line in entry.split("\n"))
        by_tag = {renamed.get(tag, tag): rest for tag, _, rest in readings}
        return "\n".join(f"{tag}\t{rest}" for tag, rest in by_tag.items())

    return {key: rewritten(entry) for key, entry in entries.items()}


def stems_of(entries: Iterable[tuple[str, str]]) -> dict[str, list[Sense]]:
    """A dictionary's free and bound stems, by key. A list of inflected words has none."""
    stems: dict[str, list[Sense]] = {}
    for key, entry in entries:
        if entry.partition("\n")[0].count("\t") > 1:
            stems.setdefault(key.rstrip("-"), []).extend(senses_of(entry))
    return stems


def as_lexicon(entries: Entries) -> Lexicon:
    lexicon = Lexicon.of_keys(
        (key, readings_of(entry) if "\n" in entry else (entry.partition("\t")[0],))
        for key, entry in entries.items()
    )
    first = next(iter(entries.items()), None)
    return (
        replace(lexicon, stems=stems_of(entries.items()))
        if first and stems_of([first])
        else lexicon
    )
