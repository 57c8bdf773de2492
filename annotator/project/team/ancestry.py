"""The base of one fact in two files, and the versions that it has once they are merged."""

from collections.abc import Collection
from typing import Any

from annotator.corpus.sentence import Source
from annotator.project.storage import versions
from annotator.project.storage.versions import ORIGINAL, Version, Versions
from annotator.project.team.lines import Given, Line


def _essence(value: Any) -> Any:
    """Two files that read a value from the same text differ in its time, and a handout's
    sentence may have blank cells.
    """
    if isinstance(value, Given) and value.source != Source.CONFIRMED:
        return value._replace(time=0)
    return (value.packed_ids, value.joined_forms) if isinstance(value, Line) else value


def _is_among(version: Version, others: Versions) -> bool:
    if version.id == ORIGINAL:
        return any(_essence(version.value) == _essence(other.value) for other in others)
    return any(version.id == other.id for other in others)


def unseen(theirs: Versions, ours: Versions) -> list[Version]:
    return [version for version in theirs if not _is_among(version, ours)]


class Ancestry:
    def __init__(self, merged_steps: Collection[int]) -> None:
        self._merged_steps = merged_steps

    def _is_seen(self, version: Version, ours: Versions) -> bool:
        return version.id in self._merged_steps or _is_among(version, ours)

    def base(self, ours: Versions, theirs: Versions) -> Version | None:
        """Their latest version that we have seen."""
        return next((each for each in reversed(theirs) if self._is_seen(each, ours)), None)

    def has_news(self, ours: Versions, theirs: Versions) -> bool:
        return not all(self._is_seen(each, ours) for each in theirs)


def united(ours: Versions, theirs: Versions, result: Any) -> list[Version]:
    """Those of both. If neither side's latest is the outcome of all, one more says what is."""
    new = unseen(theirs, ours)
    both = sorted([*ours, *new], key=lambda version: (version.depth, version.id))
    are_concurrent = new and unseen(ours, theirs)
    if not are_concurrent and (both[-1].value if both else None) == result:
        return both
    content = result.block if isinstance(result, Line) else result
    new_id = versions.derived_id(sorted(version.id for version in both), content)
    return versions.extended(both, new_id, result)
