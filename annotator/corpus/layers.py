"""What a layer's values may be, and how CoNLL-U holds them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from annotator.corpus import sentence
from annotator.corpus.gloss import escaped, one_line, unescaped
from annotator.corpus.sentence import DECIDED, Row, Source, form_fault, misc, set_misc
from annotator.corpus.tagset import tag_fault
from annotator.errors import UserError
from annotator.wording import capitalised, tr
from taggers.data.layer import FEATS as FEATS
from taggers.data.layer import GLOSS as GLOSS
from taggers.data.layer import LEMMA as LEMMA
from taggers.data.layer import STANDARD_LAYERS as STANDARD_LAYERS
from taggers.data.layer import UPOS as UPOS
from taggers.data.layer import XPOS as XPOS
from taggers.data.layer import Kind as Kind
from taggers.data.layer import Layer as Layer
from taggers.data.layer import in_order as in_order

NO_FEATURES = "_"
"""A decided value. An undecided one is "" in every layer."""
MARKS = ("Suggested", "Harvested", "Empty", "Undecided")
"""The notes in MISC that say of which layers a word's value is not simply as written."""
TAG_COLUMNS = {sentence.UPOS: UPOS, sentence.XPOS: XPOS}
"""The layers that a tagset can describe, by their CoNLL-U columns."""
_IN_COLUMNS = TAG_COLUMNS | {sentence.FEATS: FEATS, sentence.LEMMA: LEMMA}
_COLUMNS = {layer.place: column for column, layer in _IN_COLUMNS.items()}
_NAME, _KEY = re.compile(r"[a-z][a-z0-9_]*"), re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_FEATURE = re.compile(
    r"([A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?)=([A-Z0-9][A-Za-z0-9]*(?:,[A-Z0-9][A-Za-z0-9]*)*)"
)


Analysis = Mapping[Layer, str]
"""A word's values, in some or all of a project's layers."""


def caption(layer: Layer) -> str:
    """What the window calls the layer."""
    return {FEATS: tr("Features"), LEMMA: tr("Lemma"), GLOSS: tr("Gloss")}.get(layer, layer.place)


def column_of(layer: Layer) -> int | None:
    """Its CoNLL-U column, or None for a layer in MISC."""
    return _COLUMNS.get(layer.place)


def as_data(layer: Layer) -> int | list[str]:
    """How files describe a layer in JSON: by its column's number, or else in full."""
    return column_of(layer) or list(layer)


def from_data(data: object) -> Layer:
    """The inverse of `as_data`. Raises `ValueError` for anything else."""
    match data:
        case int(column) if column in _IN_COLUMNS:
            return _IN_COLUMNS[column]
        case [str(name), str(kind), str(key)] if _NAME.fullmatch(name) and _KEY.fullmatch(key):
            return Layer(name, Kind(kind), key)
    raise ValueError(f"not a layer: {data!r}")


def parse_layers(text: str, known: Iterable[Layer] = ()) -> tuple[Layer, ...]:
    """From a list such as `upos,feats`, of the standard layers or the `known` ones."""
    by_name = STANDARD_LAYERS | {layer.name: layer for layer in known}
    names = text.lower().replace(",", " ").split()
    if not names or not set(names) <= by_name.keys():
        message = tr("“{0}” is not a list of layers. Choose from: {1}.")
        raise UserError(message.format(text, ", ".join(by_name)))
    return in_order(by_name[name] for name in names)


def parse_features(text: str) -> dict[str, str]:
    """Each feature's value, by name. Raises `UserError` unless they are as UD writes them."""
    features: dict[str, str] = {}
    for item in [] if text.strip() == NO_FEATURES else text.split("|"):
        if not (found := _FEATURE.fullmatch(item.strip())):
            message = tr(
                "“{0}” is not a feature. Write Name=Value in Latin letters, each with a capital, "
                "as in Case=Nom|Number=Sing, or _ for no features."
            )
            raise UserError(message.format(item.strip()[:60]))
        values = ",".join(sorted(set(found[2].split(",")), key=str.lower))
        if features.setdefault(found[1], values) != values:
            raise UserError(tr("The feature {0} is given twice.").format(found[1]))
    return features


def join_features(features: Mapping[str, str]) -> str:
    items = (f"{name}={value}" for name, value in features.items())
    return "|".join(sorted(items, key=str.lower)) or NO_FEATURES


@lru_cache(maxsize=20_000)
def checked(layer: Layer, value: str) -> str:
    """The value as it is stored. Raises `UserError` if the layer cannot hold it."""
    if layer.kind == Kind.FEATURES:
        return join_features(parse_features(value))
    if layer.is_tag and (fault := tag_fault(value)):
        raise UserError(capitalised(fault))
    if layer.kind == Kind.TEXT and not column_of(layer) and value.strip():
        return one_line(value)
    if form_fault(value):
        message = tr("A {0} cannot be empty or very long, or have a tab or a line break.")
        raise UserError(message.format(caption(layer).lower()))
    return value.strip(" ")


def cell_of(row: Row, layer: Layer) -> str:
    """A word's value as it is written, with `_` for a blank."""
    if column := _COLUMNS.get(layer.place):
        return row[column]
    written = misc(row, layer.place)
    return unescaped(written) if written else "_"


def is_written(rows: Sequence[Row], layer: Layer, values: Sequence[str]) -> bool:
    """Whether the rows plainly hold just these values, with no mark of this layer on any."""
    if layer.place in "".join([row[sentence.MISC] for row in rows]):
        return False
    column = column_of(layer)
    return [row[column] for row in rows] == values if column else not any(values)


def _blank_is_a_value(row: Row, layer: Layer, has_features: bool) -> bool:
    """What an unmarked `_` is taken for."""
    if layer == LEMMA:
        return row[sentence.FORM] == "_"
    return (
        layer == FEATS
        and has_features
        and any(sentence.source_of(row, column) >= DECIDED for column in TAG_COLUMNS)
    )


def is_marked(row: Row, mark: str, layer: Layer) -> bool:
    return layer.place in misc(row, mark).split(",")


def set_mark(row: Row, mark: str, layer: Layer, wanted: bool) -> None:
    if wanted or mark in row[sentence.MISC]:
        others = set(misc(row, mark).split(",")) - {"", layer.place}
        set_misc(row, mark, ",".join(sorted(others | {layer.place} if wanted else others)))


def read_value(row: Row, layer: Layer, has_features: bool) -> tuple[str, Source]:
    """A word's value as written, or "" if it is undecided.

    `_` means "no features" if the word has a part of speech and the file `has_features` on some
    word. A mark in MISC can say otherwise: `Undecided=FEATS` or `Empty=FEATS`.
    """
    if (cell := cell_of(row, layer)) != "_":
        return cell, sentence.marked_source(row, layer.place)
    if layer.is_tag:
        return "", Source.NONE
    if is_marked(row, "Suggested", layer):
        return "_", Source.SUGGESTED
    decided = is_marked(row, "Empty", layer) or (
        _blank_is_a_value(row, layer, has_features) and not is_marked(row, "Undecided", layer)
    )
    return ("_", Source.IMPORTED) if decided else ("", Source.NONE)


def write_value(row: Row, layer: Layer, value: str, source: Source, has_features: bool) -> None:
    """The inverse of `read_value`. Write the parts of speech first, since `_` depends on them."""
    cell = value or "_"
    if column := column_of(layer):
        row[column] = cell
    elif cell != cell_of(row, layer):
        set_misc(row, layer.place, "" if cell == "_" else escaped(cell))
    sentence.mark_source(row, layer.place, source if value else Source.NONE)
    if not layer.is_tag:
        assumed = cell == "_" and _blank_is_a_value(row, layer, has_features)
        set_mark(row, "Undecided", layer, assumed and not value)
        set_mark(row, "Empty", layer, value == "_" and source >= DECIDED and not assumed)
