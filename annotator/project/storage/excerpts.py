"""Cutting a copy of a project down to a handout. What writes needs a transaction."""

import json
from collections.abc import Collection

from annotator.project.storage import marks
from annotator.project.storage.history import Place
from annotator.project.storage.schema import AMONG
from annotator.project.storage.store import Store

TASK = "task"
"""A kind of mark, for a handout's words that are not simply assigned."""
CONTEXT, BLIND = "context", "blind"
"""Its values: the word is only there to be read and learned from, or must be answered blind."""


def keep_only(store: Store, sentences: Collection[int], related: Collection[int]) -> None:
    """These sentences and related corpora, with no undo history, bookmarks, handouts or audit."""
    ids = json.dumps(list(sentences))
    store.run(f"DELETE FROM sentences WHERE id NOT {AMONG}", ids)
    for table in ("tags", "marks", "states"):
        store.run(f"DELETE FROM {table} WHERE sentence NOT {AMONG}", ids)
    store.run("DELETE FROM documents WHERE id NOT IN (SELECT document FROM states)")
    store.run("DELETE FROM originals WHERE document NOT IN (SELECT id FROM documents)")
    store.run(f"DELETE FROM related WHERE id NOT {AMONG}", json.dumps(list(related)))
    for table in ("steps", "changes", "bookmarks", "handouts"):
        store.run(f"DELETE FROM {table}")
    store.run("DELETE FROM marks WHERE kind = ?", TASK)
    marks.remove_audit(store)


def erase_answers(store: Store, places: Collection[Place], but_in: Collection[int]) -> None:
    """These words' marks, and their opinions in all but the layers with these numbers."""
    at, spared = "sentence = ? AND word = ?", json.dumps(list(but_in))
    sql = f"DELETE FROM tags WHERE {at} AND layer NOT {AMONG}"
    store.run_many(sql, ((*place, spared) for place in places))
    store.run_many(f"DELETE FROM marks WHERE {at}", places)
    # An original gives its tags away in many places, such as its morphemes' categories.
    store.run("DELETE FROM originals")
    store.run("UPDATE questions SET shown = '{}'")


def put_tasks(store: Store, places: Collection[Place], task: str) -> None:
    store.run_many("REPLACE INTO marks VALUES (?, ?, ?, ?)", ((*at, TASK, task) for at in places))


def compact(store: Store) -> None:
    """Outside a transaction. Until then, what was deleted can still be read from the file."""
    store.run("VACUUM")
