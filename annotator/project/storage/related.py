"""The table of related corpora. Its rows never change, so undo covers only which are in use."""

import json
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from annotator.project.storage.schema import AMONG
from annotator.project.storage.store import Damaged, Store
from taggers.data.related import RelatedCorpus, related_corpora
from taggers.data.text import TaggedSentence

_LARGEST_UNPACKED = 2**27


class Kept(NamedTuple):
    id: int
    name: str
    words: int


def listed(store: Store, ids: Sequence[int]) -> list[Kept]:
    sql = f"SELECT id, name, words FROM related WHERE id {AMONG} ORDER BY id"
    return list(map(Kept._make, store.rows(sql, json.dumps(ids))))


def packed(sentences: Sequence[TaggedSentence]) -> bytes:
    return zlib.compress(json.dumps(sentences).encode())


def keep(store: Store, name: str, words: int, content: bytes) -> int:
    """Within a transaction. Returns its id; the same content is not kept twice."""
    known: int | None = store.value("SELECT id FROM related WHERE sentences = ?", content)
    return known or store.run("INSERT INTO related VALUES (NULL, ?, ?, ?)", name, words, content)


def read(store: Store, ids: Sequence[int]) -> tuple[RelatedCorpus, ...]:
    sql = f"SELECT sentences FROM related WHERE id {AMONG} ORDER BY id"
    try:
        return _unpacked(tuple(store.column(sql, json.dumps(ids))))
    except (zlib.error, ValueError, TypeError) as error:
        raise Damaged(store.path) from error


@lru_cache(maxsize=1)
def _unpacked(contents: tuple[bytes, ...]) -> tuple[RelatedCorpus, ...]:
    """The same objects each time, so that what was trained on them is kept."""
    return related_corpora(
        json.loads(zlib.decompressobj().decompress(each, _LARGEST_UNPACKED)) for each in contents
    )
