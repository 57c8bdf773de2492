"""The text: the tables of documents, of sentences, and of the annotator's splits.

What writes must be called within a transaction.
"""

import json
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from annotator.corpus.editing import Split
from annotator.corpus.sentence import Sentence
from annotator.project.storage import word_ids
from annotator.project.storage.history import Place
from annotator.project.storage.schema import AMONG
from annotator.project.storage.store import Store


class StoredSentence(NamedTuple):
    id: int | None
    """None for one that is yet to be written."""
    document: int
    place: str
    """Orders it within its document: the hexadecimal digits of a fraction."""
    sentence: Sentence
    word_ids: Sequence[int]


def read(store: Store, ids: Collection[int]) -> dict[int, StoredSentence]:
    sql = f"SELECT id, document, place, conllu, word_ids FROM sentences WHERE id {AMONG}"
    return {
        id_: StoredSentence(id_, document, place, Sentence.parse(block), word_ids.unpacked(ids))
        for id_, document, place, block, ids in store.rows(sql, json.dumps(list(ids)))
    }


def put(store: Store, stored: StoredSentence) -> int:
    """Adds or replaces a sentence, and returns its id."""
    sentence = stored.sentence
    texts = "\t".join(sentence.forms()), sentence.block(), word_ids.packed(stored.word_ids)
    return store.run("REPLACE INTO sentences VALUES (?, ?, ?, ?, ?, ?)", *stored[:3], *texts)


def rewrite(store: Store, sentence_id: int, sentence: Sentence) -> None:
    """Its words must be as they were."""
    sql = "UPDATE sentences SET conllu = ?1 WHERE id = ?2 AND conllu != ?1"
    store.run(sql, sentence.block(), sentence_id)


def delete(store: Store, sentence_id: int) -> None:
    store.run("DELETE FROM sentences WHERE id = ?", sentence_id)


def all_ids(store: Store) -> list[int]:
    """Those of removed documents too."""
    return store.column("SELECT id FROM sentences")


def next_id(store: Store) -> int:
    return int(store.value("SELECT seq + 1 FROM sqlite_sequence WHERE name = 'sentences'"))


def with_ranges(store: Store, ids: Sequence[int]) -> Iterator[tuple[int, str]]:
    """The id and the CoNLL-U of those that may have a multiword token."""
    sql = f"SELECT id, conllu FROM sentences WHERE id {AMONG} AND conllu GLOB '*[0-9]-[0-9]*'"
    for begin in range(0, len(ids), 2000):
        yield from store.rows(sql, json.dumps(ids[begin : begin + 2000]))


def find_words(store: Store, ids: Iterable[int]) -> dict[int, Place]:
    """Where those of these words stand that are still in the text. It reads every sentence."""
    wanted, found = sorted(set(ids)), {}
    for sentence, packed in store.rows(
        """SELECT sentences.id, word_ids FROM sentences JOIN documents ON documents.id = document
        WHERE visible"""
    ):
        before = 0  # words of the sentence before this run
        for run in word_ids.runs(packed):
            for word_id in wanted[bisect_left(wanted, run.start) : bisect_left(wanted, run.stop)]:
                found[word_id] = Place(sentence, before + word_id - run.start)
            before += len(run)
    return found


def add_document(
    store: Store, name: str, digest: str, visible: bool = False, identity: int = 0
) -> int:
    """Give the `identity` of one that comes from another copy of the project."""
    values = name, digest, visible, identity or word_ids.new_ids(1)[0]
    return store.run("INSERT INTO documents VALUES (NULL, ?, ?, ?, ?)", *values)


def show_document(store: Store, document: int, visible: bool) -> None:
    store.run("UPDATE documents SET visible = ? WHERE id = ?", visible, document)


def rename_document(store: Store, document: int, name: str) -> None:
    store.run("UPDATE documents SET name = ?1 WHERE id = ?2 AND name != ?1", name, document)


def names_by_digest(store: Store) -> dict[str, str]:
    return dict(store.rows("SELECT digest, name FROM documents WHERE visible"))


def purge_documents(store: Store) -> None:
    """Erase the hidden documents that no undo or redo can bring back, a transaction for each."""
    if not store.value("SELECT 1 FROM documents WHERE NOT visible"):
        return
    for document in store.column(
        """SELECT id FROM documents WHERE NOT visible
        AND id NOT IN (SELECT subject FROM changes WHERE name = 'documents')"""
    ):
        with store.transaction():
            within = "IN (SELECT sentence FROM states WHERE document = ?)"
            for table, column in [("tags", "sentence"), ("marks", "sentence"), ("sentences", "id")]:
                store.run(f"DELETE FROM {table} WHERE {column} {within}", document)
            store.run("DELETE FROM states WHERE document = ?", document)
            store.run("DELETE FROM originals WHERE document = ?", document)
            store.run("DELETE FROM documents WHERE id = ?", document)


def own_splits(store: Store) -> list[Split]:
    """How the annotator last split each form, the latest last."""
    rows = store.rows("SELECT form, pieces, multiword FROM splits ORDER BY turn")
    return [Split(form, tuple(pieces.split("\t")), bool(whole)) for form, pieces, whole in rows]


def keep_split(store: Store, split: Split) -> None:
    sql = "REPLACE INTO splits SELECT ?, ?, ?, coalesce(max(turn), 0) + 1 FROM splits"
    store.run(sql, split.form, "\t".join(split.pieces), split.multiword)
