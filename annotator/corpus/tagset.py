"""Tags, the built-in tagsets, and the mapping to UPOS."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from annotator.corpus import limits, multext_east
from annotator.folders import RESOURCES
from annotator.wording import QT_TR_NOOP, tr

BUILT_IN = {
    "upos": "Universal Dependencies (UPOS)",
    "bis": QT_TR_NOOP("BIS, for Indian languages"),
    "sranan": "Sranan Tongo",
}


@dataclass(frozen=True)
class Tag:
    name: str
    description: str = ""
    upos: str = ""
    key: str = ""
    """The annotator's own shortcut for this tag."""


def tag_fault(name: str) -> str | None:
    """Why this cannot be a tag, if it cannot."""
    if not name or name == "_":
        return tr("a tag cannot be empty or “_”.")
    if len(name) > limits.TAG_CHARACTERS:
        return tr("a tag is longer than the limit of {0} characters.").format(limits.TAG_CHARACTERS)
    if re.search(r"[\s\0-\x1f\ud800-\udfff]", name):
        return tr("the tag {0!r} contains a space or a control character.").format(name)
    return None


@cache
def built_in(name: str) -> tuple[Tag, ...]:
    """Its file has a header, and then a tag, its description and its UPOS tag on each line."""
    _, *lines = (RESOURCES / "tagsets" / f"{name}.tsv").read_text("utf-8").splitlines()
    return tuple(Tag(*line.split("\t")) for line in lines)


@cache
def universal_tags() -> frozenset[str]:
    return frozenset(tag.name for tag in built_in("upos"))


def plain_spelling(name: str) -> str:
    """Files spell one BIS tag as N_NN, N__NN or N-NN."""
    return re.sub(r"[_-]+", "_", name.upper())


def near_twins(names: Iterable[str]) -> list[tuple[str, ...]]:
    """The groups of tags that differ only in spelling, such as `noun` and `NOUN`."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(plain_spelling(name), []).append(name)
    return [tuple(group) for group in groups.values() if len(group) > 1]


def nearest_spelling(typed: str, known: Iterable[str]) -> str | None:
    """The known tag or feature that may have been meant: its near twin, or one a slip away."""
    by_spelling = {plain_spelling(name): name for name in known}
    close = difflib.get_close_matches(plain_spelling(typed), by_spelling, n=1, cutoff=0.75)
    return by_spelling[close[0]] if close else None


@cache
def _known() -> dict[str, Tag]:
    return {tag.name: tag for tag in (*built_in("bis"), *built_in("upos"))}


def described(name: str) -> Tag:
    """A tag that came without a tagset, with what the standard tagsets say about it."""
    if known := _known().get(plain_spelling(name)):
        return Tag(name, known.description, known.upos)
    if multext_east.TAG.fullmatch(name):
        classes = {tag.name: tag for tag in built_in("multext-east")}
        if known := classes.get(name[:2]) or classes.get(name[0]):
            words = *multext_east.inflection(name), known.description
            return Tag(name, " ".join(words), multext_east.upos_by_attributes(name) or known.upos)
    return Tag(name)


def completed(tag: Tag, known: Tag | None = None) -> Tag:
    """With the description and UPOS tag that it lacks, from `known` or the standard tagsets."""
    known = known or described(tag.name)
    return Tag(tag.name, tag.description or known.description, tag.upos or known.upos, known.key)


def likely_match(name: str, tagset: list[str]) -> str | None:
    """The tag that a stray one probably means: the same but for spelling, or for its prefix."""
    plain = plain_spelling(name)
    same = [tag for tag in tagset if plain_spelling(tag) == plain]
    found = same or [tag for tag in tagset if plain_spelling(tag).endswith(f"_{plain}")]
    return found[0] if len(found) == 1 else None
