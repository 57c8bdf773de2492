"""Remembering the suggestions that went out in an export, to tell corrections from them later.

An export only reads its project, so they are kept in the cache of this computer.
"""

import gzip
import json
import time
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import accumulate
from pathlib import Path

from annotator import folders
from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED
from annotator.project.project import Project
from annotator.project.storage import merges, word_ids
from annotator.project.storage.states import SentenceState
from annotator.project.storage.store import path_key
from annotator.system import safe_name

_KEPT, _ROOM = 3, 2**21
"""A project's latest so many exports are remembered, and earlier ones that fit in these bytes."""

Suggest = Callable[[list[SentenceState], Layer], list[list[str]]]
Sent = dict[tuple[str, int], str]
"""One export's suggestions, by the layer's name and the word's identity."""


def _folder(project: Project) -> Path:
    name = project.settings.identity or path_key(project.path)
    return folders.cache("suggestions") / safe_name(f"_{name[:40]}")


@contextmanager
def remembered(project: Project, suggest: Suggest | None) -> Iterator[Suggest | None]:
    """Gives a `suggest` that takes notes, which are stored if the export succeeds."""
    sent: dict[str, dict[str, str]] = defaultdict(dict)

    def noting(states: list[SentenceState], layer: Layer) -> list[list[str]]:
        assert suggest
        found = suggest(states, layer)
        ids = merges.packed_word_ids(project.store, (state.id for state in states))
        for state, values in zip(states, found, strict=True):
            pairs = zip(values, state[layer].sources, strict=True)
            own = [value if source < DECIDED else "" for value, source in pairs]
            if any(own) and state.id in ids:
                sent[layer.name][ids[state.id]] = "\t".join(own)
        return found

    yield noting if suggest else None
    if sent:
        with suppress(OSError):  # an update then says that it cannot tell
            (folder := _folder(project)).mkdir(exist_ok=True)
            packed = gzip.compress(json.dumps(sent).encode(), compresslevel=1)
            (folder / f"{time.time_ns()}.json.gz").write_bytes(packed)
            earlier = sorted(folder.iterdir(), reverse=True)[_KEPT:]
            sizes = accumulate(each.stat().st_size for each in earlier)
            for old in [each for each, size in zip(earlier, sizes, strict=True) if size > _ROOM]:
                old.unlink()


def recalled(project: Project) -> Iterator[Sent]:
    """For each export that is remembered, the latest first."""
    paths = []
    with suppress(OSError):
        paths = sorted(_folder(project).iterdir(), reverse=True)
    for path in paths:
        with suppress(OSError, EOFError, zlib.error, ValueError, AttributeError):
            yield {
                (layer, word): value
                for layer, own in json.loads(gzip.decompress(path.read_bytes())).items()
                for ids, values in own.items()
                for word, value in zip(word_ids.unpacked(ids), values.split("\t"), strict=True)
                if value
            }
