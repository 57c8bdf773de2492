"""Undo and redo, kept in the file.

While a step is recorded, temporary triggers log the old state of each row that changes. Putting
those rows back is logged in the same way, which turns an undone step into one that can be redone.
Doing, undoing and redoing each give the changed facts new versions, which is all that merges go by.
"""

import json
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import NamedTuple

from annotator.project.storage import versioning
from annotator.project.storage.schema import LOGGED
from annotator.project.storage.store import Damaged, Store

MOST_STEPS = 20_000
NO_IDENTITY = 0
"""That of a step from format 1."""


class Place(NamedTuple):
    """A word: the id of its sentence, and its index there from 0."""

    sentence: int
    word: int


class UndoStep(NamedTuple):
    id: int
    label: str
    place: Place | None


def _new_identity() -> int:
    return secrets.randbits(48) + 1


def _triggers(table: str) -> Iterator[str]:
    keys, others = (names.split() for names in LOGGED[table])

    def log(row: str, existed: int) -> str:
        values = ", ".join(f"{row}.{name}" for name in keys + others * existed)
        return f"""INSERT INTO changes (step, name, subject, existed, old)
            SELECT step, '{table}', {row}.{keys[0]}, {existed}, json_array({values})
            FROM recording;"""

    for event, body in [
        ("INSERT", log("new", 0)),
        ("DELETE", log("old", 1)),
        ("UPDATE", log("old", 1)),  # no edit updates a key column
    ]:
        yield f"""CREATE TEMP TRIGGER {table}_{event} AFTER {event} ON main.{table}
            WHEN EXISTS (SELECT 1 FROM recording) BEGIN {body} END"""


class History:
    def __init__(self, store: Store) -> None:
        self._store = store
        if store.writable:
            store.run("PRAGMA recursive_triggers=ON")  # so that REPLACE logs the row it deletes
            store.run("CREATE TEMP TABLE recording (step INTEGER)")
            for table in LOGGED:
                for trigger in _triggers(table):
                    store.run(trigger)

    def next_step(self, redo: bool) -> UndoStep | None:
        """The step that undo, or redo, would take."""
        last_done = "SELECT id FROM steps WHERE NOT undone ORDER BY id DESC LIMIT 1"
        which = f"id > coalesce(({last_done}), 0) ORDER BY id" if redo else f"id = ({last_done})"
        rows = self._store.rows(
            f"SELECT id, label, sentence, word FROM steps WHERE {which} LIMIT 1"
        )
        for number, label, sentence, word in rows:
            return UndoStep(number, label, None if sentence is None else Place(sentence, word))
        return None

    @contextmanager
    def _logging(self, step: int) -> Iterator[None]:
        self._store.run("INSERT INTO recording VALUES (?)", step)
        yield
        self._store.run("DELETE FROM recording")

    @contextmanager
    def recording(self, label: str, place: Place | None) -> Iterator[UndoStep]:
        """Within a transaction. A step that changes nothing is not kept, and spares the redos."""
        store, redo = self._store, self.next_step(redo=True)
        values = label, *(place or (None, None)), _new_identity()
        number = store.run("INSERT INTO steps VALUES (NULL, ?, 0, ?, ?, ?)", *values)
        with self._logging(number):
            yield UndoStep(number, label, place)
        dropped = [(number, number)]
        if tables := store.column("SELECT DISTINCT name FROM changes WHERE step = ?", number):
            dropped = [(0, number - MOST_STEPS)]
            dropped += [(redo.id, number - 1)] if redo else []
            if "merged" not in tables:
                versioning.record(store, number, _new_identity())
        store.run_many("DELETE FROM steps WHERE id BETWEEN ? AND ?", dropped)
        store.run_many("DELETE FROM changes WHERE step BETWEEN ? AND ?", dropped)

    def reverse(self, step: UndoStep) -> None:
        """Within a transaction: undo a step that is done, or redo one that is undone."""
        store = self._store
        changes = store.rows(
            "SELECT name, existed, old FROM changes WHERE step = ? ORDER BY id DESC", step.id
        )
        store.run("DELETE FROM changes WHERE step = ?", step.id)
        store.run("UPDATE steps SET undone = NOT undone WHERE id = ?", step.id)
        with self._logging(step.id):
            self._restore(changes)
        if self._is_merge(step.id):
            versioning.forget_merge(store, step.id, self.touched(step))
        else:
            versioning.record(store, step.id, _new_identity())

    def mark_as_merge(self) -> None:
        """Within a step that writes the versions of all that it changes by itself."""
        if self._store.value("SELECT 1 FROM changes WHERE step = (SELECT step FROM recording)"):
            self._store.run("INSERT INTO merged VALUES (?)", _new_identity())

    def _is_merge(self, step: int) -> bool:
        sql = "SELECT 1 FROM changes WHERE step = ? AND name = 'merged' LIMIT 1"
        return bool(self._store.value(sql, step))

    def _restore(self, changes: Sequence[tuple[str, int, str]]) -> None:
        for (table, existed), run in groupby(changes, lambda change: change[:2]):
            if table not in LOGGED:
                raise Damaged(self._store.path)
            keys, others = (names.split() for names in LOGGED[table])
            sql = f"DELETE FROM {table} WHERE {' AND '.join(f'{key} = ?' for key in keys)}"
            if existed:
                sql = f"REPLACE INTO {table} VALUES ({', '.join('?' * len(keys + others))})"
            self._store.run_many(sql, (json.loads(old) for _, _, old in run))

    def forget(self) -> None:
        """Within a transaction."""
        self._store.run("DELETE FROM steps")
        self._store.run("DELETE FROM changes")

    def touched(self, step: UndoStep) -> dict[str, set[int | str]]:
        """For each table that the step changed, the first key of each changed row."""
        sql = "SELECT DISTINCT name, subject FROM changes WHERE step = ?"
        touched: dict[str, set[int | str]] = {}
        for table, subject in self._store.rows(sql, step.id):
            touched.setdefault(table, set()).add(subject)
        return touched
