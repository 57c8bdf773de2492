"""Features as they are shown and typed. Plain text, with no Qt."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache

from annotator.corpus.layers import FEATS, NO_FEATURES, checked
from annotator.corpus.validation import universal_features

_ITEM = re.compile(r"[^\s|]+")


def items(text: str) -> list[str]:
    """The features of a bundle, between bars or spaces."""
    return [item for item in _ITEM.findall(text) if item != NO_FEATURES]


def name_of(item: str) -> str:
    return item.partition("=")[0]


@cache
def _told_by_value() -> set[str]:
    """The universal features whose value no other has, and which does not look like a tag."""
    values = {item: item.partition("=")[2] for item in universal_features() if "[" not in item}
    counts = Counter(values.values())
    return {item for item, value in values.items() if counts[value] == 1 and not value.isupper()}


def short(item: str) -> str:
    """The value alone, if that tells which feature is meant."""
    name, _, value = item.partition("=")
    if value == "Yes":
        return name
    plain, bracket, owner = name.partition("[")
    return f"{value}{bracket}{owner}" if f"{plain}={value}" in _told_by_value() else item


@lru_cache(maxsize=5000)
def compact(bundle: str) -> str:
    return "–" if bundle == NO_FEATURES else " ".join(map(short, items(bundle)))


def item_at(text: str, cursor: int) -> str:
    """The feature that is being typed."""
    found = (each[0] for each in _ITEM.finditer(text) if each.start() < cursor <= each.end())
    return next(found, "")


def completions(typed: str, known: Iterable[str]) -> list[str]:
    """The features that `typed` may stand for: `acc`, `case` and `c=a` all find Case=Acc."""
    name, equals, value = typed.casefold().partition("=")

    def fits(item: str) -> bool:
        its_name, _, its_value = item.casefold().partition("=")
        if equals:
            return its_name.startswith(name) and its_value.startswith(value)
        return its_name.startswith(name) or its_value.startswith(name)

    found = filter(fits, dict.fromkeys(known))
    return sorted(found, key=lambda item: item.casefold() != typed.casefold())


def completed(text: str, typed: str, item: str) -> str:
    """With `item` in place of what was typed, and of any other value of that feature."""
    kept = [each for each in items(text) if each != typed and name_of(each) != name_of(item)]
    return " ".join(sorted([*kept, item], key=str.lower)) + " "


def bundle_of(text: str) -> str:
    """As it is stored. Raises `UserError` if a feature is malformed or has two values."""
    return checked(FEATS, "|".join(items(text)) or NO_FEATURES)
