"""The table `versions`: the values that each changed fact has had. Writing needs a transaction.

Every change to a fact adds a version with a random id, and so does undoing it. Versions are never
dropped, and a merge copies them. So for each fact, the latest version that two files share is the
base against which both have changed it, whatever way it travelled.

Most facts never change, and have no row: such a fact has one version, `ORIGINAL`, which another
file recognises by its value. A first answer and an import therefore store nothing here.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from annotator.project.storage.schema import AMONG
from annotator.project.storage.store import Damaged, Store

ORIGINAL = 0
_LONGEST_PLAIN = 400
"""A longer history is compressed, since the versions of a sentence are much alike."""
_LONGEST = 2**27


class Version(NamedTuple):
    id: int
    depth: int
    """Greater than that of every version that its file had when it was made."""
    value: Any
    """None if the fact was removed."""


Versions = Sequence[Version]
"""Those of one fact, the latest last."""


def derived_id(*parts: object) -> int:
    """For a version that must have the same id wherever it is made."""
    return int.from_bytes(hashlib.blake2b(json.dumps(parts).encode(), digest_size=6).digest()) + 1


def original(value: Any) -> list[Version]:
    return [] if value is None else [Version(ORIGINAL, 0, value)]


def extended(versions: Versions, new_id: int, value: Any) -> list[Version]:
    return [*versions, Version(new_id, versions[-1].depth + 1 if versions else 1, value)]


def packed(versions: Versions) -> str:
    text = json.dumps(versions, ensure_ascii=False, separators=(",", ":"))
    if len(text) <= _LONGEST_PLAIN:
        return text
    return base64.b64encode(zlib.compress(text.encode())).decode()


def unpacked(text: str) -> list[Version]:
    """Raises `ValueError` or `TypeError` if they are damaged."""
    if not text.startswith("["):
        try:
            text = zlib.decompressobj().decompress(base64.b64decode(text), _LONGEST).decode()
        except zlib.error as error:
            raise ValueError(text) from error
    return [Version(int(id_), int(depth), value) for id_, depth, value in json.loads(text)]


def read(store: Store, facts: Iterable[str]) -> dict[str, list[Version]]:
    rows = store.rows(f"SELECT * FROM versions WHERE fact {AMONG}", json.dumps(list(facts)))
    try:
        return {fact: unpacked(text) for fact, text in rows}
    except (ValueError, TypeError, AttributeError) as error:
        raise Damaged(store.path) from error


def read_packed(store: Store) -> dict[str, str]:
    return dict(store.rows("SELECT * FROM versions"))


def put(store: Store, changed: Mapping[str, Versions]) -> None:
    rows = ((fact, packed(versions)) for fact, versions in changed.items())
    store.run_many("REPLACE INTO versions VALUES (?, ?)", rows)


def forget(store: Store, facts: Iterable[str]) -> None:
    store.run(f"DELETE FROM versions WHERE fact {AMONG}", json.dumps(list(facts)))
