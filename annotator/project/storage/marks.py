"""The table `marks`: notes on words, which follow them through edits and undo.

What writes must be called within a transaction.
"""

import json

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import Source
from annotator.project.storage.history import Place
from annotator.project.storage.schema import AMONG
from annotator.project.storage.settings import ProjectSettings
from annotator.project.storage.store import Store

FLAG = "flag"
"""The annotator's note."""
KEPT = "kept"
"""A suspect value that the annotator has found right."""
CUT = "cut"
"""A person has said where this word begins or ends. The value is one of the next four."""
BY_HAND, FROM_LIST, AT_SENTENCE_END = "by hand", "from a list", "at a sentence end"
DECLINED = "declined"
"""A recut of it was unticked in a list, which does not say that it is right as it stands."""
AUDIT, TURN, BLIND_ANSWER = "audit", "audit_turn", "audit_answer"
"""Of a word in the audit's sample: the value under test, its turn, and the auditor's value."""
SETTLED = "audit_settled"
"""The value that was chosen where the blind answer differs from the one under test."""
ORIGINS, AUDITOR, SETTLER = "audit_origins", "audit_auditor", "audit_settler"
"""Who stood behind the value under test, who answered blind, and who settled."""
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


def read_audit(store: Store) -> dict[Place, dict[str, str]]:
    """Each sampled word's marks, by their stored kinds."""
    found: dict[Place, dict[str, str]] = {}
    sql = "SELECT sentence, word, kind, value FROM marks WHERE kind LIKE ?"
    for sentence, word, kind, value in store.rows(sql, f"{AUDIT}%"):
        found.setdefault(Place(sentence, word), {})[kind] = value
    return found


def count_opinions_outside_audit(store: Store, settings: ProjectSettings, since: int) -> list[int]:
    """In the asked layers: how many are not overruled, and how many of those are this recent."""
    numbers = json.dumps(list(map(settings.number_of, settings.layers)))
    sql = f"""SELECT count(*), coalesce(sum(time >= ?), 0) FROM tags
        WHERE NOT overruled AND layer {AMONG} AND NOT EXISTS (SELECT 1 FROM marks
            WHERE marks.sentence = tags.sentence AND marks.word = tags.word AND kind = ?)"""
    return list(store.rows(sql, since, numbers, TURN)[0])


def annotators_to_audit(store: Store) -> list[str]:
    """Those who have an answer or an imported value in the corpus."""
    sql = "SELECT DISTINCT annotator FROM tags WHERE source >= ? AND NOT overruled ORDER BY 1"
    return store.column(sql, Source.IMPORTED.value)


def remove_audit(store: Store) -> None:
    store.run("DELETE FROM marks WHERE kind LIKE ?", f"{AUDIT}%")


def rename_tag(store: Store, old: str, new: str) -> None:
    """In the marks that hold a tag of the tagset."""
    sql = "UPDATE marks SET value = ? WHERE value = ? AND kind IN (?, ?, ?, ?)"
    store.run(sql, new, old, KEPT, AUDIT, BLIND_ANSWER, SETTLED)
