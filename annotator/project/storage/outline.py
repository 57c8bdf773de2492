"""The order and progress of all sentences, as arrays, so that a large project opens at once."""

import json
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from annotator.project.storage.schema import AMONG
from annotator.project.storage.store import Store
from taggers.data.text import Array, offsets


class Document(NamedTuple):
    id: int
    name: str
    rows: range
    """Its sentences' places in the outline."""


def rows_by_id(ids: Array) -> Array:
    """The inverse of `ids`, with -1 for an id that is absent, and one spare -1 at the end."""
    rows = np.full(int(ids.max(initial=0)) + 2, -1, np.int64)
    rows[ids] = np.arange(len(ids))
    return rows


@dataclass(frozen=True, eq=False)
class Outline:
    documents: list[Document]
    ids: Array
    words: Array
    decided: Array
    flagged: Array
    _rows: Array

    @classmethod
    def read(cls, store: Store) -> Self:
        """One string for each column is several times faster than a row for each sentence."""
        sql = """SELECT group_concat(sentence), group_concat(words), group_concat(decided),
            group_concat(flagged) FROM (SELECT sentence, words, decided, flagged FROM states
            WHERE document = ? ORDER BY place)"""
        named = store.rows("SELECT id, name FROM documents WHERE visible ORDER BY id")
        parts = [
            np.array(
                [
                    np.fromstring(text or "", np.int64, sep=",")
                    for text in store.rows(sql, document_id)[0]
                ]
            )
            for document_id, _ in named
        ]
        starts = offsets([part.shape[1] for part in parts]).astype(int).tolist()
        documents = [
            Document(document_id, name, range(*starts[n : n + 2]))
            for n, (document_id, name) in enumerate(named)
        ]
        ids, words, decided, flagged = np.hstack([np.zeros((4, 0), np.int64), *parts])
        return cls(documents, ids, words, decided, flagged, rows_by_id(ids))

    def recounted(self, store: Store, sentences: Collection[int]) -> "Outline":
        decided, flagged = self.decided.copy(), self.flagged.copy()
        sql = f"SELECT sentence, decided, flagged FROM states WHERE sentence {AMONG}"
        for sentence, *counts in store.rows(sql, json.dumps(list(sentences))):
            if (row := self.row(sentence)) is not None:
                decided[row], flagged[row] = counts
        return replace(self, decided=decided, flagged=flagged)

    def row(self, sentence: int) -> int | None:
        row = int(self._rows[min(sentence, len(self._rows) - 1)])
        return row if row >= 0 else None

    def rows(self, sentences: Array) -> Array:
        return np.asarray(self._rows[sentences])

    def locate(self, sentence: int) -> tuple[Document, int]:
        """The sentence's document, and its number there from 1."""
        row = int(self._rows[sentence])
        document = next(each for each in self.documents if row in each.rows)
        return document, row - document.rows.start + 1
