"""Tags' identities, which outlast renaming. What writes needs a transaction.

A tag's identity is the name that it first had, so two files that add the same tag agree on it. The
table `tag_names` lists only the tags that were renamed, or merged into another. A new tag that
takes a name which another has given up gets a number after it, as in `NOUN 2`.
"""

from collections.abc import Mapping
from itertools import count

from annotator.project.storage.store import Store


class TagNames:
    def __init__(self, renamed: Mapping[str, str]) -> None:
        self.renamed = dict(renamed)
        """Today's name, by identity."""
        # Of several tags that were merged, the one that kept its name stands for all.
        last_wins = sorted(renamed, key=lambda each: (_first_name(each) == renamed[each], each))
        self._identities = {renamed[identity]: identity for identity in last_wins}

    def name(self, identity: str) -> str:
        return self.renamed.get(identity) or _first_name(identity)

    def identity(self, name: str) -> str:
        if name in self._identities:
            return self._identities[name]
        if name not in self.renamed:
            return name
        numbered = (f"{name} {number}" for number in count(2))
        return next(each for each in numbered if each not in self.renamed)


def _first_name(identity: str) -> str:
    return identity.partition(" ")[0]


def read(store: Store) -> TagNames:
    return TagNames(dict(store.rows("SELECT identity, name FROM tag_names")))


def write(store: Store, new: TagNames) -> None:
    old = read(store).renamed
    gone = [(identity,) for identity in old.keys() - new.renamed.keys()]
    store.run_many("DELETE FROM tag_names WHERE identity = ?", gone)
    store.run_many("REPLACE INTO tag_names VALUES (?, ?)", new.renamed.items() - old.items())


def after_renaming(names: TagNames, old: str, new: str, merging: bool) -> TagNames:
    """If `merging`, there is a tag called `new` already."""
    moved = [each for each, name in names.renamed.items() if name == old]
    moved += [names.identity(name) for name in ((old, new) if merging else (old,))]
    return TagNames(names.renamed | dict.fromkeys(moved, new))


def rename(store: Store, old: str, new: str, merging: bool) -> None:
    write(store, after_renaming(read(store), old, new, merging))
