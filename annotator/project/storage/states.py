"""Each word's one tag, derived from everyone's opinions and kept in `states` for quick reading."""

import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from annotator.corpus.layers import Layer, in_order
from annotator.corpus.sentence import DECIDED, Source
from annotator.project.storage.store import Damaged, Store

LAYER = 0
"""In `tags`, the project's main part of speech. Any other layer has its `Layer`'s number."""
FLAG, KEPT, AUDIT = "flag", "kept", "audit"
AMONG = "IN (SELECT value FROM json_each(?))"

_SOURCES = {str(source.value): source for source in Source}


class Opinion(NamedTuple):
    """A row of `tags`."""

    sentence: int
    word: int
    layer: int
    annotator: str
    ruling: int
    """Given in sight of someone else's tag, so it does not count towards agreement."""
    tag: str
    source: int
    time: int
    overruled: int = 0

    @property
    def key(self) -> tuple[object, ...]:
        """The table's primary key."""
        return self[:5]

    @property
    def trusted(self) -> bool:
        return self.source >= Source.IMPORTED


PUT_OPINION = "REPLACE INTO tags VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"


@dataclass(frozen=True)
class SentenceState:
    """A sentence as the window shows it. A word with no tag, or in conflict, has the tag ""."""

    id: int
    forms: list[str]
    tags: list[str]
    sources: list[Source]
    flags: dict[int, str] = field(default_factory=dict)
    others: "dict[Layer, SentenceState]" = field(default_factory=dict)
    """The layers beside the main part of speech. Their `tags` are their values."""

    def of(self, layer: Layer) -> "SentenceState":
        """For any of the project's layers."""
        return self.others.get(layer, self)

    def trusted_tags(self) -> list[str | None]:
        return [t if s >= DECIDED else None for t, s in zip(self.tags, self.sources, strict=True)]


def settle(opinions: Sequence[tuple[str, int]]) -> tuple[str, int]:
    """The tag and source that follow from the (tag, source) pairs not overruled."""
    if len({tag for tag, source in opinions if source >= Source.IMPORTED}) > 1:
        return "", Source.CONFLICT.value
    return max(opinions, key=lambda opinion: opinion[1])


def layers_of(settings: dict[str, Any]) -> tuple[Layer, ...]:
    return in_order(map(Layer, settings.get("layers") or [settings["column"]]))


def _stored_layers(store: Store) -> list[int]:
    """The project's layers as `tags` numbers them, within the transaction that may change them."""
    rows = store.rows("SELECT name, value FROM settings WHERE name IN ('layers', 'column')")
    settings = {name: json.loads(value) for name, value in rows}
    return [LAYER if layer == settings["column"] else layer.value for layer in layers_of(settings)]


def _settled(size: int, opinions: dict[int, list[tuple[str, int]]]) -> tuple[list[str], list[int]]:
    tags, sources = [""] * size, [0] * size
    for word, given in opinions.items():
        tags[word], sources[word] = given[0] if len(given) == 1 else settle(given)
    return tags, sources


def refresh(store: Store, sentences: Collection[int]) -> None:
    """Within a transaction. A word counts as decided once it is so in every layer."""
    ids, layers = json.dumps(sorted(sentences)), _stored_layers(store)
    opinions: dict[tuple[int, int], dict[int, list[tuple[str, int]]]] = defaultdict(dict)
    for sentence, word, layer, tag, source in store.rows(
        f"""SELECT sentence, word, layer, tag, source FROM tags
        WHERE sentence {AMONG} AND NOT overruled""",
        ids,
    ):
        opinions[sentence, layer].setdefault(word, []).append((tag, source))
    flags = f"SELECT sentence, count(*) FROM marks WHERE sentence {AMONG} AND kind = ? GROUP BY 1"
    flagged, rows, layer_rows = dict(store.rows(flags, ids, FLAG)), [], []
    for sentence, document, place, forms in store.rows(
        f"SELECT id, document, place, forms FROM sentences WHERE id {AMONG}", ids
    ):
        size = forms.count("\t") + 1
        settled = {layer: _settled(size, opinions[sentence, layer]) for layer in {LAYER, *layers}}
        by_layer = [settled[layer][1] for layer in layers]
        least = by_layer[0] if len(layers) == 1 else map(min, *by_layer)
        counts = size, sum(source >= DECIDED for source in least), flagged.get(sentence, 0)
        texts = {
            layer: ("\t".join(tags), "".join(map(str, sources)))
            for layer, (tags, sources) in settled.items()
        }
        rows.append((sentence, document, place, *counts, forms, *texts.pop(LAYER)))
        layer_rows += [(sentence, layer, *text) for layer, text in texts.items()]
    for table in ("states", "layer_states"):
        store.run(f"DELETE FROM {table} WHERE sentence {AMONG}", ids)
    store.run_many("INSERT INTO states VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
    store.run_many("INSERT INTO layer_states VALUES (?, ?, ?, ?)", layer_rows)


def _state(sentence: int, forms: list[str], tags: str, sources: str) -> SentenceState:
    state = SentenceState(
        sentence, forms, tags.split("\t"), [_SOURCES[source] for source in sources]
    )
    if not len(state.forms) == len(state.tags) == len(state.sources):
        raise ValueError("the words and their tags differ in number")
    return state


def read(store: Store, sentences: Collection[int]) -> dict[int, SentenceState]:
    ids = json.dumps(list(sentences))
    with store.lock:
        rows = store.rows(
            f"SELECT sentence, forms, tags, sources FROM states WHERE sentence {AMONG}", ids
        )
        layer_rows = store.rows(f"SELECT * FROM layer_states WHERE sentence {AMONG}", ids)
        flags = store.rows(
            f"SELECT sentence, word, value FROM marks WHERE sentence {AMONG} AND kind = ?",
            ids,
            FLAG,
        )
    try:
        found = {row[0]: _state(row[0], row[1].split("\t"), *row[2:]) for row in rows}
        for sentence, layer, tags, sources in layer_rows:
            state = found[sentence]
            state.others[Layer(layer)] = _state(sentence, state.forms, tags, sources)
        for sentence, word, note in flags:
            found[sentence].flags[word] = note
    except (KeyError, AttributeError, TypeError, ValueError) as error:
        raise Damaged(store.path) from error
    return found
