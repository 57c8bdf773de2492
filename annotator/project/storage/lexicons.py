"""The tables of loaded lexicons, and of the annotator's own entries over them.

An entry has a line for each reading: its tag, a tab, and its lemma. A dictionary's lines
end in another tab and a gloss.
"""

import json
from collections.abc import Mapping

import numpy as np

from annotator.project.storage.store import Damaged, Store
from taggers.data.lexicon import EMPTY_LEXICON, Lexicon
from taggers.errors import Progress

_ROWS_AT_ONCE = 50_000


def add(
    store: Store, name: str, lexicon: Lexicon, entries: Mapping[str, str], progress: Progress
) -> int:
    """In short transactions. It has no effect until the settings name the returned id."""
    arrays = lexicon.hashes.astype("<u8").tobytes(), lexicon.class_of.astype("<i4").tobytes()
    with store.transaction():
        sql = "INSERT INTO lexicons VALUES (NULL, ?, ?, ?, ?)"
        lexicon_id = store.run(sql, name, *arrays, json.dumps(lexicon.classes))
    keys = sorted(entries)
    for begin in range(0, len(keys), _ROWS_AT_ONCE):
        progress(begin / len(keys))
        with store.transaction():
            run = {key: entries[key] for key in keys[begin : begin + _ROWS_AT_ONCE]}
            sql = "INSERT INTO entries SELECT ?, key, value FROM json_each(?)"
            store.run(sql, lexicon_id, json.dumps(run, ensure_ascii=False))
    return lexicon_id


def purge(store: Store, in_use: int) -> None:
    """Erase the other lexicons that no undo or redo can bring back."""
    past = store.column(
        """SELECT json_extract(old, '$[1]') FROM changes
        WHERE name = 'settings' AND subject = 'lexicon'"""
    )
    for lexicon_id in store.column("SELECT id FROM lexicons"):
        if lexicon_id != in_use and str(lexicon_id) not in past:
            with store.transaction():
                store.run("DELETE FROM entries WHERE lexicon = ?", lexicon_id)
                store.run("DELETE FROM lexicons WHERE id = ?", lexicon_id)


def name_of(store: Store, lexicon_id: int) -> str:
    return store.value("SELECT name FROM lexicons WHERE id = ?", lexicon_id) or ""


def read(store: Store, lexicon_id: int, renamed: Mapping[str, str]) -> Lexicon:
    sql = "SELECT hashes, class_of, classes FROM lexicons WHERE id = ?"
    for hashes, class_of, listed in store.rows(sql, lexicon_id):
        try:
            classes = [
                tuple(sorted({renamed.get(tag, tag) for tag in tags}))
                for tags in json.loads(listed)
            ]
            return Lexicon(np.frombuffer(hashes, "<u8"), np.frombuffer(class_of, "<i4"), classes)
        except (ValueError, TypeError) as error:
            raise Damaged(store.path) from error
    return EMPTY_LEXICON


def loaded_entry(store: Store, lexicon_id: int, key: str) -> str:
    sql = "SELECT entry FROM entries WHERE lexicon = ? AND key = ?"
    return store.value(sql, lexicon_id, key) or ""


def dictionary_entries(store: Store, lexicon_id: int) -> list[tuple[str, str]]:
    """All keys and entries, if they have glosses. A list of inflected words may be huge."""
    sql = "SELECT key, entry FROM entries WHERE lexicon = ?"
    first = store.rows(f"{sql} LIMIT 1", lexicon_id)
    has_glosses = any(entry.partition("\n")[0].count("\t") > 1 for _, entry in first)
    return list(store.rows(sql, lexicon_id)) if has_glosses else []


def keys_between(store: Store, lexicon_id: int, first: str, stop: str, limit: int) -> list[str]:
    """Of both kinds of entry, in order. A `limit` of -1 is none."""
    sql = """SELECT key FROM entries WHERE lexicon = ?1 AND key >= ?2 AND key < ?3
        UNION SELECT key FROM own_entries WHERE key >= ?2 AND key < ?3 ORDER BY 1 LIMIT ?4"""
    return store.column(sql, lexicon_id, first, stop, limit)


def own_entry(store: Store, key: str) -> str | None:
    entry: str | None = store.value("SELECT entry FROM own_entries WHERE key = ?", key)
    return entry


def own_entries(store: Store) -> dict[str, str]:
    return dict(store.rows("SELECT * FROM own_entries"))


def put_own_entry(store: Store, key: str, entry: str | None) -> None:
    """Within a transaction. None removes it, so that the loaded entry holds again."""
    if entry is None:
        store.run("DELETE FROM own_entries WHERE key = ?", key)
    else:
        store.run("REPLACE INTO own_entries VALUES (?, ?)", key, entry)


def rename_tag(store: Store, old: str, new: str) -> None:
    """Within a transaction, in the annotator's own entries."""
    sql = """UPDATE own_entries SET entry = substr(replace(char(10) || entry, ?1, ?2), 2)
        WHERE instr(char(10) || entry, ?1)"""
    store.run(sql, f"\n{old}\t", f"\n{new}\t")
