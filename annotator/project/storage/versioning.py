"""Giving a new version to each fact that a step has changed. It needs a transaction."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from annotator.corpus.layers import TAG_COLUMNS
from annotator.project.storage import facts, tag_names, versions, word_ids
from annotator.project.storage.facts import Row
from annotator.project.storage.schema import AMONG, LOGGED
from annotator.project.storage.store import Store
from annotator.project.storage.tag_names import TagNames

UNDATED = 0
"""The time of a lemma or a gloss from format 2, which recorded neither that nor its author."""
_OF_WORDS = "sentences", "tags", "marks"

Changed = dict[str, dict[tuple[Any, ...], Row | None]]
"""By table and by key, rows as they were at some time. None did not exist."""


class Moment(NamedTuple):
    """The project just before a step, or just after it."""

    rows: Changed
    """Those that the step changed."""
    names: TagNames


class Difference(NamedTuple):
    before: dict[str, Any]
    after: dict[str, Any]
    gone: set[int]
    """The words that left the text. Their facts are kept unchanged, in case they come back."""


def logged(changes: Sequence[tuple[str, int, str]]) -> Changed:
    """The rows as they were before these entries of the undo log, which come oldest first."""
    found: Changed = defaultdict(dict)
    for table, existed, old in changes:
        row = json.loads(old)
        key = tuple(row[: LOGGED[table][0].count(" ") + 1])
        found[table].setdefault(key, row if existed else None)
    return dict(found)


def present(store: Store, like: Changed) -> Changed:
    """The rows that now have these keys."""
    found: Changed = {}
    for table, keys in like.items():
        columns, found[table] = LOGGED[table][0].split(), dict.fromkeys(keys)
        firsts = json.dumps(list({key[0] for key in keys}))
        for row in store.rows(f"SELECT * FROM {table} WHERE {columns[0]} {AMONG}", firsts):
            if row[: len(columns)] in keys:
                found[table][row[: len(columns)]] = row
    return found


def names_with(names: TagNames, rows: Changed) -> TagNames:
    """As they are with these rows in place."""
    if "tag_names" not in rows:
        return names
    renamed = names.renamed | {key[0]: row and row[1] for key, row in rows["tag_names"].items()}
    return TagNames({identity: str(name) for identity, name in renamed.items() if name})


def tagset_layer(store: Store) -> str:
    column = store.value("SELECT value FROM settings WHERE name = 'column'")
    return TAG_COLUMNS[json.loads(column)].name


def stored_ids(store: Store, sentence: int) -> list[int]:
    return word_ids.unpacked(store.value("SELECT word_ids FROM sentences WHERE id = ?", sentence))


def difference(
    store: Store, before: Moment, after: Moment, unchanged_ids: Callable[[int], Sequence[int]]
) -> Difference:
    """`unchanged_ids` gives the words of a sentence whose text the step left alone."""
    unchanged_ids, sides, words = cache(unchanged_ids), [], []
    for changed, names in (before, after):
        rows = {table: list(filter(None, own.values())) for table, own in changed.items()}
        ids = {row[0]: word_ids.unpacked(row[5]) for row in rows.get("sentences", ())}
        found = facts.of_words(rows, lambda each: ids.get(each) or unchanged_ids(each))  # noqa: B023
        if rows.keys() - _OF_WORDS:
            found |= facts.of_project(rows, names, tagset_layer(store))
        if names.renamed:
            found = {key: facts.with_tags(key, each, names.identity) for key, each in found.items()}
        sides.append(found)
        words.append({word for own in ids.values() for word in own})
    return Difference(sides[0], sides[1], words[0] - words[1])


def add_versions(store: Store, change: Difference, new_id: int) -> None:
    before, after, gone = change
    keys = [key for key in before.keys() | after.keys() if before.get(key) != after.get(key)]
    known, changed = versions.read(store, keys), {}
    for key in keys:
        word, kind, _ = facts.parts(key)
        value, own = after.get(key), known.get(key) or versions.original(before.get(key))
        if word in gone and kind != facts.TEXT:
            changed[key] = own
        elif own[-1].value != value if own else not _is_recognisable(kind, value):
            changed[key] = versions.extended(own, new_id, value)
    versions.put(store, changed)


def _is_recognisable(kind: str, value: Any) -> bool:
    """Whether a new fact needs no version: nobody else can have made just this one."""
    return kind == facts.OPINION and value[2] != UNDATED


def _only_renames(store: Store, changes: Sequence[tuple[str, int, str]]) -> bool:
    """Unlike merging two tags, that leaves as many as there were."""
    tables = {table for table, _, _ in changes}
    if "tag_names" not in tables or "merged" in tables:
        return False
    before = logged([each for each in changes if each[0] == "tagset"])
    old, new = (side.get("tagset", {}).values() for side in (before, present(store, before)))
    return sum(map(bool, old)) == sum(map(bool, new))


def _of_step(store: Store, step: int) -> Difference:
    sql = "SELECT name, existed, old FROM changes WHERE step = ? AND name != 'versions' ORDER BY id"
    changes, names = store.rows(sql, step), tag_names.read(store)
    if _only_renames(store, changes):  # a tag is the same under its new name, on however many words
        changes = [each for each in changes if each[0] not in _OF_WORDS]
    rows = logged(changes)
    before, after = Moment(rows, names_with(names, rows)), Moment(present(store, rows), names)
    return difference(store, before, after, lambda sentence: stored_ids(store, sentence))


def record(store: Store, step: int, new_id: int) -> None:
    """After a step was done, undone or redone, and outside what the undo log covers."""
    add_versions(store, _of_step(store, step), new_id)


def forget_merge(store: Store, step: int, touched: Mapping[str, set[int | str]]) -> None:
    """After a merge was undone. What it brought counts as never seen, and can be merged again.

    Undo has put back the versions that the merge wrote. It wrote none for a first answer, but that
    may have got some since, from edits that are undone by now.
    """
    before, after, _ = _of_step(store, step)
    versions.forget(store, before.keys() - after.keys() - touched.get("versions", set()))
