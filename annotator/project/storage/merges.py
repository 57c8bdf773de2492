"""What a merge asks of a project file. What writes needs a transaction."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from annotator.corpus.sentence import Source
from annotator.project.storage import facts, tag_names, versioning
from annotator.project.storage.history import Place
from annotator.project.storage.schema import AMONG
from annotator.project.storage.settings import TAGSET_NUMBER
from annotator.project.storage.store import Store

_PROJECT_TABLES = "tag_names", "tagset", "own_entries", "documents", "settings"


class StoredDocument(NamedTuple):
    id: int
    name: str
    digest: str
    visible: int
    identity: int


def documents(store: Store) -> list[StoredDocument]:
    return list(map(StoredDocument._make, store.rows("SELECT * FROM documents ORDER BY id")))


def all_sentences(store: Store) -> list[Any]:
    """In order: the document's identity, the place, word ids, forms, CoNLL-U, the JSON of its
    rows of `tags` and of its marks that are merged, and the id.
    """
    return store.rows(
        """SELECT identity, place, word_ids, forms, conllu,
            (SELECT json_group_array(json_array(
                word, layer, annotator, ruling, tag, source, time, overruled, manner
            )) FROM tags WHERE sentence = sentences.id),
            (SELECT json_group_array(json_array(word, kind, value)) FROM marks
                WHERE sentence = sentences.id AND substr(kind, 1, 4) IN ('flag', 'kept', 'cut')),
            sentences.id
        FROM sentences JOIN documents ON documents.id = document
        WHERE visible ORDER BY document, place"""
    )


def project_facts(store: Store) -> dict[str, Any]:
    """As `facts.of_project` gives them."""
    rows = {table: store.rows(f"SELECT * FROM {table}") for table in _PROJECT_TABLES}
    return facts.of_project(rows, tag_names.read(store), versioning.tagset_layer(store))


def place_after(store: Store, document: int, place: str) -> str | None:
    sql = "SELECT min(place) FROM sentences WHERE document = ? AND place > ?"
    following: str | None = store.value(sql, document, place)
    return following


def delete_opinions(store: Store, keys: Iterable[tuple[Place, int, str, int]]) -> None:
    """Each is given by its word, its layer's number, its annotator and its look."""
    sql = """DELETE FROM tags
        WHERE sentence = ? AND word = ? AND layer = ? AND annotator = ? AND ruling = ?"""
    store.run_many(sql, [(*place, *rest) for place, *rest in keys])


def tags_in_use(store: Store) -> set[str]:
    """Those of the tagset that any word has, even in a removed document."""
    sql = "SELECT DISTINCT tag FROM tags WHERE layer = ? AND NOT overruled"
    return set(store.column(sql, TAGSET_NUMBER))


def annotators(store: Store) -> set[str]:
    return set(store.column("SELECT DISTINCT annotator FROM tags"))


def answer_times(store: Store) -> set[tuple[int, int, str, int]]:
    """The sentence, the word, the annotator and the time of each answer."""
    sql = "SELECT sentence, word, annotator, time FROM tags WHERE source = ?"
    return set(store.rows(sql, Source.CONFIRMED.value))


def merged_steps(store: Store) -> set[int]:
    """Those that were taken in under format 2. Their versions count as seen."""
    return set(store.column("SELECT identity FROM merged"))


def answerers(store: Store) -> list[str]:
    """The people who have given an answer."""
    sql = "SELECT DISTINCT annotator FROM tags WHERE source = ? ORDER BY 1"
    return store.column(sql, Source.CONFIRMED.value)


def packed_word_ids(store: Store, sentences: Iterable[int]) -> dict[int, str]:
    sql = f"SELECT id, word_ids FROM sentences WHERE id {AMONG}"
    return dict(store.rows(sql, json.dumps(list(sentences))))


def all_forms(store: Store) -> list[tuple[int, str]]:
    """Each sentence's document, by its identity, and its forms with tabs between."""
    sql = "SELECT identity, forms FROM sentences JOIN documents ON documents.id = document"
    return store.rows(f"{sql} WHERE visible")
