"""Giving a project of format 2 identities and versions, as if it had always recorded them.

Both follow from its undo history. Copies and handouts are converted apart, so nothing is random:
a version's id is the identity of its step.
"""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from annotator.corpus.alignment import same_words
from annotator.project.storage import tag_names, versioning, versions, word_ids
from annotator.project.storage.schema import AMONG, LOGGED
from annotator.project.storage.store import Store
from annotator.project.storage.tag_names import TagNames
from annotator.project.storage.versioning import Changed, Moment

_DIGEST = 12
"""An export from format 2 has only so many digits of its document's digest."""


def _hashed(name: str) -> int:
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=7).digest())


def document_identity(document: int, digest: str) -> int:
    return _hashed(f"{digest[:_DIGEST]} {document}")


def first_ids(digest: str, sentence: int, forms: str) -> list[int]:
    """For the earliest version of a sentence that a file has. They depend on the words' forms and
    not on their places, so two files that begin at different versions agree on most words.
    """
    ids, earlier = [], Counter[str]()
    for form in forms.split("\t"):
        ids.append(_hashed(f"{digest[:_DIGEST]} {sentence} {earlier[form]} {form}"))
        earlier[form] += 1
    return ids


def _steps(store: Store, tables: Sequence[str]) -> Iterator[tuple[int, int, int, Changed]]:
    """The id, the identity and whether it is undone, and the logged rows of some tables."""
    rows = store.rows(
        f"""SELECT step, identity, undone, name, existed, old FROM changes
        JOIN steps ON steps.id = step WHERE name {AMONG} ORDER BY step, changes.id""",
        json.dumps(tables),
    )
    for (step, identity, undone), own in groupby(rows, itemgetter(0, 1, 2)):
        yield step, identity, undone, versioning.logged([each[3:] for each in own])


def _replayed(store: Store, tables: Sequence[str]) -> list[tuple[int, int, int, Changed, Changed]]:
    """As `_steps`, but with the rows both before and after each step, the oldest first."""
    steps, found = list(_steps(store, tables)), []
    done = [each for each in reversed(steps) if not each[2]]
    for path in done, [each for each in steps if each[2]]:
        passed: Changed = defaultdict(dict)  # the rows that differ from the present by now
        for step, identity, undone, far in path:
            near = versioning.present(store, far)
            for table, rows in far.items():
                near[table] |= {key: passed[table][key] for key in rows if key in passed[table]}
                passed[table] |= rows
            found.append((step, identity, undone, *((near, far) if undone else (far, near))))
    return sorted(found, key=itemgetter(0))


def carry_ids(store: Store) -> None:
    """Every stored and logged sentence has its `first_ids`. Let words keep theirs through edits."""
    latest: dict[int, list[int]] = {}  # for each sentence that a step has changed so far

    def ids_of(row: Any) -> list[int]:
        return latest.get(row[0]) or word_ids.unpacked(row[5])

    today = None
    for step, identity, undone, before, after in _replayed(store, ["sentences"]):
        if undone and today is None:
            today = dict(latest)
        old, new = (
            sorted(filter(None, side["sentences"].values()), key=itemgetter(1, 2))
            for side in (before, after)
        )
        old_ids = {row[0]: ids_of(row) for row in old}
        latest |= _carried(old, old_ids, new, f"{identity or step}")
        store.run_many(
            """UPDATE changes SET old = json_set(old, '$[5]', ?)
            WHERE step = ? AND name = 'sentences' AND subject = ? AND existed""",
            [
                (word_ids.packed(latest[row[0]] if undone else old_ids[row[0]]), step, row[0])
                for row in (new if undone else old)
            ],
        )
    rows = (
        (word_ids.packed(ids), id_) for id_, ids in (latest if today is None else today).items()
    )
    store.run_many("UPDATE sentences SET word_ids = ? WHERE id = ?", rows)


def _carried(
    old: list[Any], old_ids: dict[int, list[int]], new: list[Any], step: str
) -> dict[int, list[int]]:
    """The ids of the `new` rows. Words move only between a sentence and those made or lost next."""
    kept = old_ids.keys() & {row[0] for row in new}
    runs: dict[object, tuple[list[Any], list[Any]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((old, new)):
        first = None
        for row in rows:
            first = row[0] if row[0] in kept else first
            runs[row[1], first][side].append(row)
    found = {}
    for before, after in runs.values():
        ids = [each for row in before for each in old_ids[row[0]]]
        was, now = ([form for row in own for form in row[3].split("\t")] for own in (before, after))
        origins, first = {to: ids[at] for at, to in same_words(was, now).items()}, 0
        for row in after:
            own = range(first, first := first + row[3].count("\t") + 1)
            found[row[0]] = [
                origins.get(word) or _hashed(f"{step} {row[0]} {word}") for word in own
            ]
    return found


def restate_renames(store: Store) -> None:
    """A step renamed a tag if it put a new one in the place of one that it removed."""
    names = TagNames({})
    for step, _, undone, before, after in _replayed(store, ["tagset"]):
        old, new = (list(filter(None, side["tagset"].values())) for side in (before, after))
        if len(old) != 1 or len(new) != 1 or old[0][0] == new[0][0] or old[0][4] != new[0][4]:
            continue
        earlier, names = names, tag_names.after_renaming(names, old[0][0], new[0][0], False)
        for identity, name in names.renamed.items() - earlier.renamed.items():
            restored = name if undone else earlier.renamed.get(identity)
            row = json.dumps([identity, restored] if restored else [identity])
            sql = "INSERT INTO changes VALUES (NULL, ?, 'tag_names', ?, ?, ?)"
            store.run(sql, step, identity, bool(restored), row)
        if not undone:
            tag_names.write(store, names)


def add_versions(store: Store) -> None:
    """For the steps that are done, once all else is converted."""
    steps = [each for each in _replayed(store, list(LOGGED)) if not each[2]]
    ids: dict[int, str] = {}  # of each sentence that some step changes, as they are by now
    for *_, before, _ in reversed(steps):
        ids |= {row[0]: row[5] for row in before.get("sentences", {}).values() if row}

    def ids_of(sentence: int) -> list[int]:
        if sentence in ids:
            return word_ids.unpacked(ids[sentence])
        return versioning.stored_ids(store, sentence)

    names = TagNames({})
    for step, identity, _, before, after in steps:
        earlier, names = names, versioning.names_with(names, after)
        change = versioning.difference(store, Moment(before, earlier), Moment(after, names), ids_of)
        # A step from format 1 has no identity. What it did is the same in every copy.
        new_id = identity or versions.derived_id(step, sorted(change.after.items()))
        versioning.add_versions(store, change, new_id)
        ids |= {row[0]: row[5] for row in after.get("sentences", {}).values() if row}
