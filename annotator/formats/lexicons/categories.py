"""FLEx's categories, which its dictionaries give by name and its texts by abbreviation."""

from collections.abc import Collection, Mapping

from annotator.corpus.tagset import built_in


def as_tag(name: str) -> str:
    return "_".join(name.split())


def _abbreviation(name: str, tagset: Collection[str]) -> str:
    """FLEx's usual one, or else the only tag that the name begins with, as `ideo` for Ideophone."""
    usual = {as_tag(tag.description).lower(): tag.name for tag in built_in("flex")}
    beginnings = [tag for tag in tagset if len(tag) > 2 and name.lower().startswith(tag)]
    abbreviation = usual.get(name.lower(), "")
    is_other = len(beginnings) == 1 and beginnings[0] not in usual.values()
    return beginnings[0] if is_other and abbreviation not in tagset else abbreviation


def abbreviations(
    names: Collection[str], tagset: Collection[str], declared: Mapping[str, str] | None = None
) -> dict[str, str]:
    """What to call a dictionary's categories, if the tagset has more of them abbreviated than not.

    `declared` are the abbreviations of the dictionary's own list of categories.
    """
    found = {
        name: (declared or {}).get(name) or _abbreviation(name, tagset)
        for name in names
        if name not in tagset
    }
    shared = sum(tag in tagset for tag in found.values())
    if not shared or shared < len(names) - len(found):
        return {}
    return {name: tag for name, tag in found.items() if tag}
