"""The table `marks`: notes on words, which follow them through edits and undo.

What writes must be called within a transaction.
"""

from annotator.corpus.layers import Layer
from annotator.project.storage.history import Place
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Store

FLAG = "flag"
"""The annotator's note."""
KEPT = "kept"
"""A suspect value that the annotator has found right."""
AUDIT, TURN, BLIND_ANSWER = "audit", "audit_turn", "audit_answer"
"""Of a word in the audit's sample: the value under test, its turn, and the auditor's value."""
_AT = "sentence = ? AND word = ? AND kind = ?"


def kind_for(settings: ProjectSettings, kind: str, layer: Layer | None) -> str:
    """The stored kind of a mark that holds a value of this layer."""
    return f"{kind} {layer.name}" if layer and layer != settings.tagset_layer else kind


def value_at(store: Store, place: Place, kind: str) -> str | None:
    value: str | None = store.value(f"SELECT value FROM marks WHERE {_AT}", *place, kind)
    return value


def read(store: Store, kind: str) -> dict[Place, str]:
    rows = store.rows("SELECT sentence, word, value FROM marks WHERE kind = ?", kind)
    return {Place(sentence, word): value for sentence, word, value in rows}


def put(store: Store, place: Place, kind: str, value: str | None) -> None:
    """None removes the mark."""
    if value is None:
        store.run(f"DELETE FROM marks WHERE {_AT}", *place, kind)
    else:
        store.run("REPLACE INTO marks VALUES (?, ?, ?, ?)", *place, kind, value)


def remove_audit(store: Store) -> None:
    store.run("DELETE FROM marks WHERE kind LIKE ?", f"{AUDIT}%")


def rename_tag(store: Store, old: str, new: str) -> None:
    """In the marks that hold a tag of the tagset."""
    sql = "UPDATE marks SET value = ? WHERE value = ? AND kind IN (?, ?, ?)"
    store.run(sql, new, old, KEPT, AUDIT, BLIND_ANSWER)
