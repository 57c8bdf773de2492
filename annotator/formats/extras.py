"""What a word has besides its form, tag and lemma, as named cells for formats other than CoNLL-U.

The cells are `upos` or `xpos` (whichever is not the tag), `feats` and `gloss`. A cell such as
`feats_source` repeats that layer's mark in MISC: `suggested`, `harvested`, `empty` or `undecided`.
"""

import marshal
import re
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from annotator.corpus import layers
from annotator.corpus.gloss import gloss_of, set_gloss
from annotator.corpus.layers import FEATS, GLOSS, LEMMA, MARKS, UPOS, XPOS, cell_of, set_mark
from annotator.corpus.sentence import COLUMNS, MISC, Row, Sentence, Source, Word
from annotator.corpus.sentence import FEATS as FEATS_COLUMN
from annotator.corpus.translation import comment_name, translations
from annotator.formats.account import Account
from annotator.wording import tr

FEATURE_BUNDLE = re.compile(r"[\w\[\]]+=[^\s|=]+(\|[\w\[\]]+=[^\s|=]+)*")
TAG_SOURCES = {"suggested": Source.SUGGESTED, "harvested": Source.HARVESTED}
"""What the cell `source` can say of the tag."""
SOURCE_NAMES = {layer: f"{name}_source" for name, layer in layers.STANDARD_LAYERS.items()}
NAMES = ("upos", "xpos", "feats", "gloss", *SOURCE_NAMES.values())
_OTHER_TAG = {COLUMNS[UPOS.name]: XPOS, COLUMNS[XPOS.name]: UPOS}
_TRANSLATION = "translation"


def tag_column(names: Collection[str], wanted: int) -> int:
    """Where a file's tags belong: in the other column, if a cell of its own fills this one."""
    is_taken = layers.TAG_COLUMNS[wanted].name in names
    return COLUMNS[_OTHER_TAG[wanted].name] if is_taken else wanted


def source_cell(word: Word) -> str:
    return word.source.label if word.source in TAG_SOURCES.values() else ""


def cells_of(row: Row, column: int) -> dict[str, str]:
    """The word's filled cells, by name. `column` holds the tag, which is not among them."""
    other = _OTHER_TAG[column]
    cells = {layer.name: cell for layer in (other, FEATS) if (cell := cell_of(row, layer)) != "_"}
    if row[MISC] not in ("_", "SpaceAfter=No"):
        if gloss := gloss_of(row):
            cells["gloss"] = gloss
        for mark in (each for each in MARKS if each in row[MISC]):
            for layer in (other, FEATS, LEMMA, GLOSS):
                if layers.is_marked(row, mark, layer):
                    cells[SOURCE_NAMES[layer]] = mark.lower()
    return cells


def fill(row: Row, cells: Mapping[str, str], account: Account) -> None:
    """The inverse of `cells_of`, for a row that has its form, tag and lemma."""
    for name, column in COLUMNS.items():
        if tag := "_".join(cells.get(name, "").split()):
            row[column] = tag
    if FEATURE_BUNDLE.fullmatch(features := cells.get("feats", "").strip()):
        row[FEATS_COLUMN] = features
    elif features not in ("", "_"):
        account.leave_out(tr("features that are not written as Name=Value"))
        set_mark(row, "Undecided", FEATS, True)
    if (gloss := re.sub(r"[\t\n\r\0]+", " ", cells.get("gloss", "")).strip(" ")) not in ("", "_"):
        set_gloss(row, gloss)
    for layer, name in SOURCE_NAMES.items():
        if (mark := cells.get(name, "").strip().capitalize()) in MARKS:
            # Somebody may have filled in a value, and left the mark.
            outdated = mark in ("Empty", "Undecided") and cell_of(row, layer) != "_"
            set_mark(row, mark, layer, not outdated)


def fill_from_columns(row: Row, cells: Mapping[str, str], account: Account) -> None:
    """The inverse of `Extras.cells`, where `_` is no features and an empty cell is undecided."""
    fill(row, cells, account)
    features = cells.get("feats")
    source = cells.get("feats_source", "").lower()
    if features == "" or (features == "_" and source in ("", "undecided")):
        layers.write_value(row, FEATS, features, Source.IMPORTED, has_features=True)


def translation_name(language: str) -> str:
    return f"{_TRANSLATION}_{language}" if language else _TRANSLATION


def is_translation(name: str) -> bool:
    return name.partition("_")[0] == _TRANSLATION and len(name) <= len(_TRANSLATION) + 4


def translation_cells(sentence: Sentence) -> dict[str, str]:
    return {translation_name(code): text for code, text in translations(sentence).items()}


def fill_translations(sentence: Sentence, cells: Mapping[str, str]) -> None:
    for name, text in cells.items():
        if is_translation(name) and text.strip():
            sentence.set_comment(comment_name(name.partition("_")[2]), " ".join(text.split()))


@dataclass
class Extras:
    """The cells that a whole corpus needs, for formats where every word has the same ones."""

    column: int
    names: list[str] = field(default_factory=list)
    translations: list[str] = field(default_factory=list)
    has_features: bool = False

    def cells(self, row: Row) -> list[str]:
        if not self.names:
            return []
        cells = cells_of(row, self.column)
        cells["feats"] = layers.read_value(row, FEATS, self.has_features)[0]
        return [cells.get(name, "") for name in self.names]


@contextmanager
def surveyed(
    sentences: Iterable[Sentence], column: int
) -> Iterator[tuple[Extras, Iterator[Sentence]]]:
    """A header must name every column, so the sentences wait in a file until all are seen."""
    used, languages, count = set[str](), set[str](), 0
    other = _OTHER_TAG[column]
    other_column = COLUMNS[other.name]
    with tempfile.TemporaryFile() as waiting:
        for sentence in sentences:
            # Most words are alike in what they have, and one of each kind is enough.
            rows = sentence.word_rows()
            kinds = {
                (row[other_column] == "_", row[FEATS_COLUMN] == "_", row[MISC]): row for row in rows
            }
            used.update(name for row in kinds.values() for name in cells_of(row, column))
            languages.update(translation_cells(sentence))
            marshal.dump(sentence.block(), waiting)
            count += 1
        extras = Extras(column, translations=sorted(languages), has_features="feats" in used)
        for layer in (other, FEATS):
            if used & {layer.name, SOURCE_NAMES[layer]}:
                extras.names += [layer.name, SOURCE_NAMES[layer]]
        extras.names += [name for name in ("lemma_source", "gloss", "gloss_source") if name in used]
        waiting.seek(0)
        yield extras, (Sentence.parse(marshal.load(waiting)) for _ in range(count))
