"""The parts of a structured tag, so that `Ncmsn` can learn from `Ncmsg` and `V_VM` from
`V_VAUX`.
"""

import re

BUNDLE_MARK = "\t"
"""Joins a part of speech and its features into one tag. No other tag can hold it."""
_POSITIONAL = re.compile(r"[A-Z][a-z0-9-]*")
_SEPARATORS = re.compile(r"[_\-.+|:<>]+")


def value_of(tag: str) -> str:
    """A tagger's tag as a value of its layer: features lose their part of speech."""
    return tag.rpartition(BUNDLE_MARK)[2]


def coarse_tag(tag: str) -> str:
    """The word class: the first letter of a positional tag, the first field of a separated one."""
    if _POSITIONAL.fullmatch(tag):
        return tag[0]
    return next((field for field in _SEPARATORS.split(tag) if field), tag)


def leading_part(tag: str, depth: int) -> str:
    """The tag up to so many letters, if it is positional, or else so many fields."""
    if _POSITIONAL.fullmatch(tag):
        return tag[:depth]
    ends = [found.start() for found in _SEPARATORS.finditer(tag) if found.start()]
    return tag[: ends[depth - 1]] if depth <= len(ends) else tag


def tag_parts(tag: str) -> list[str]:
    """Names for what this tag may share with others, its word class first."""
    if BUNDLE_MARK in tag:
        word_class, _, bundle = tag.partition(BUNDLE_MARK)
        return [word_class, *(f"feature {feature}" for feature in bundle.split("|"))]
    coarse = coarse_tag(tag)
    if _POSITIONAL.fullmatch(tag):
        values = [(place, value) for place, value in enumerate(tag) if place and value != "-"]
        parts = [f"{coarse} {place} {value}" for place, value in values]
        # Agreement features close the tag in every word class, so they are counted from its end.
        parts += [f"end {len(tag) - place} {value}" for place, value in values[1:][-3:]]
        return [coarse, *parts]
    fields = [field for field in _SEPARATORS.split(tag) if field]
    return list(dict.fromkeys([coarse, *(f"field {field}" for field in fields[1:])]))
