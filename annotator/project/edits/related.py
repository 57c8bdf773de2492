"""The related corpora that a project keeps, apart from its own text and tags.

The setting `related` lists those in use. Their rows never change, so undo covers only the setting.
"""

import json
import zlib
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from annotator.errors import UserError
from annotator.formats.related import RelatedFile
from annotator.project.project import Project
from annotator.project.storage.states import AMONG
from annotator.project.storage.store import Damaged
from annotator.wording import tr
from taggers.data.related import RelatedCorpus, related_corpora

_SETTING = "related"
_LARGEST_UNPACKED = 2**27


class Kept(NamedTuple):
    id: int
    name: str
    words: int


def _ids(project: Project) -> str:
    return json.dumps(project.setting(_SETTING) or [])


def listed(project: Project) -> list[Kept]:
    sql = f"SELECT id, name, words FROM related WHERE id {AMONG} ORDER BY id"
    return list(map(Kept._make, project.store.rows(sql, _ids(project))))


def add(project: Project, files: Sequence[RelatedFile]) -> None:
    """As one undo step. A file that the project has already is not taken twice."""
    store = project.store
    packed = [zlib.compress(json.dumps(file.sentences).encode()) for file in files]
    with project.action(tr("Add a related corpus")):
        ids = [each.id for each in listed(project)]
        for file, content in zip(files, packed, strict=True):
            ids.append(
                store.value("SELECT id FROM related WHERE sentences = ?", content)
                or store.run(
                    "INSERT INTO related VALUES (NULL, ?, ?, ?)", file.name, file.words, content
                )
            )
        project.put_setting(_SETTING, sorted(set(ids)) or None)


def remove(project: Project, ids: Collection[int]) -> None:
    with project.action(tr("Remove a related corpus")):
        left = [each.id for each in listed(project) if each.id not in ids]
        project.put_setting(_SETTING, left or None)


def named(project: Project, name: str) -> list[int]:
    kept = listed(project)
    if found := [each.id for each in kept if each.name == name]:
        return found
    names = ", ".join(each.name for each in kept) or tr("none")
    raise UserError(
        tr("There is no related corpus “{0}”. The project has: {1}.").format(name, names)
    )


def read(project: Project) -> tuple[RelatedCorpus, ...]:
    sql = f"SELECT sentences FROM related WHERE id {AMONG} ORDER BY id"
    try:
        return _unpacked(tuple(project.store.column(sql, _ids(project))))
    except (zlib.error, ValueError, TypeError) as error:
        raise Damaged(project.path) from error


@lru_cache(maxsize=1)
def _unpacked(packed: tuple[bytes, ...]) -> tuple[RelatedCorpus, ...]:
    """The same objects each time, so that what was trained on them is kept."""
    return related_corpora(
        json.loads(zlib.decompressobj().decompress(each, _LARGEST_UNPACKED)) for each in packed
    )
