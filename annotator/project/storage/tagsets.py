"""The table `tagset`. What writes must be called within a transaction."""

from dataclasses import astuple

from annotator.corpus.tagset import Tag
from annotator.project.storage.store import Store


def read(store: Store) -> dict[str, Tag]:
    rows = store.rows("SELECT tag, description, upos, shortcut FROM tagset ORDER BY place")
    return {row[0]: Tag(*row) for row in rows}


def count(store: Store) -> int:
    return int(store.value("SELECT count(*) FROM tagset"))


def put(store: Store, tag: Tag, in_place_of: str = "") -> None:
    """A new tag goes last, unless it takes another's place in the order."""
    store.run(
        """REPLACE INTO tagset VALUES (?, ?, ?, ?, coalesce(
            (SELECT place FROM tagset WHERE tag = ?), (SELECT max(place) + 1 FROM tagset), 0))""",
        *astuple(tag),
        in_place_of or tag.name,
    )


def free_shortcut(store: Store, key: str) -> None:
    store.run("UPDATE tagset SET shortcut = '' WHERE shortcut = ?", key)


def delete(store: Store, name: str) -> None:
    store.run("DELETE FROM tagset WHERE tag = ?", name)
