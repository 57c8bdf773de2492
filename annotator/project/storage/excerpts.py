"""Cutting a copy of a project down to a handout. What writes needs a transaction."""

import json
from collections.abc import Collection

from annotator.project.storage import marks
from annotator.project.storage.schema import AMONG
from annotator.project.storage.store import Store


def keep_only(store: Store, sentences: Collection[int], related: Collection[int]) -> None:
    """These sentences and related corpora, with no history, bookmarks or audit."""
    ids = json.dumps(list(sentences))
    store.run(f"DELETE FROM sentences WHERE id NOT {AMONG}", ids)
    for table in ("tags", "marks", "states"):
        store.run(f"DELETE FROM {table} WHERE sentence NOT {AMONG}", ids)
    store.run("DELETE FROM documents WHERE id NOT IN (SELECT document FROM states)")
    store.run("DELETE FROM originals WHERE document NOT IN (SELECT id FROM documents)")
    store.run(f"DELETE FROM related WHERE id NOT {AMONG}", json.dumps(list(related)))
    # So that the owner's project, or a later handout, can be merged into this one too.
    store.run("REPLACE INTO merged SELECT identity FROM steps WHERE NOT undone AND identity")
    for table in ("steps", "changes", "bookmarks"):
        store.run(f"DELETE FROM {table}")
    marks.remove_audit(store)


def erase_answers(store: Store, but_in: Collection[int]) -> None:
    """All marks, and the opinions in all but the layers with these numbers."""
    store.run(f"DELETE FROM tags WHERE layer NOT {AMONG}", json.dumps(list(but_in)))
    store.run("DELETE FROM marks")
    # An original gives its tags away in many places, such as its morphemes' categories.
    store.run("DELETE FROM originals")


def compact(store: Store) -> None:
    """Outside a transaction. Until then, what was deleted can still be read from the file."""
    store.run("VACUUM")
