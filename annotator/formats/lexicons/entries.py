"""A lexicon's entries, as they are read and as a project keeps them."""

from taggers.data.lexicon import Lexicon

LexiconRow = tuple[int, str, str, str]
"""Line, form, tag and lemma."""
Entries = dict[str, str]
"""By lookup key: `tag<TAB>lemma` for each reading, joined by newlines. Compact, for millions."""


def readings_of(entry: str) -> dict[str, str]:
    """Each tag of an entry, with its lemma."""
    return {
        tag: lemma for tag, _, lemma in (each.partition("\t") for each in entry.split("\n")) if tag
    }


def as_lexicon(entries: Entries) -> Lexicon:
    return Lexicon.of_keys(
        (key, readings_of(entry) if "\n" in entry else (entry.partition("\t")[0],))
        for key, entry in entries.items()
    )
