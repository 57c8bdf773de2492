"""Choosing a project's layers, and taking their values from the text as it was imported."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from annotator.corpus.layers import (
    FEATS,
    LEMMA,
    TAG_COLUMNS,
    Layer,
    cell_of,
    checked,
    column_of,
    in_order,
    read_value,
    write_value,
)
from annotator.corpus.sentence import MISC, Sentence, Source, Word
from annotator.errors import UserError
from annotator.project.project import Project
from annotator.project.storage import opinions
from annotator.project.storage.opinions import Opinion
from annotator.wording import tr
from taggers.errors import Progress, silent


def has_features(sentence: Sentence) -> bool:
    return any(cell_of(row, FEATS) != "_" for row in sentence.word_rows())


def mark_suggested(sentence: Sentence, asked: Iterable[Layer], with_features: bool) -> None:
    """Mark the values as a tagger's, also in the layers that the project may ask about later."""
    layers = dict.fromkeys([*TAG_COLUMNS.values(), FEATS, LEMMA, *asked])
    with_features = with_features or has_features(sentence)
    for row in sentence.word_rows():
        # What `_` means depends on the tags, so all values are read before any is marked.
        values = {layer: read_value(row, layer, with_features)[0] for layer in layers}
        for layer, value in values.items():
            if value:
                write_value(row, layer, value, Source.SUGGESTED, with_features)


class ImportedValues:
    """Makes opinions of the values in one document's sentences, and counts the malformed ones."""

    def __init__(self, annotator: str, with_features: bool) -> None:
        self._annotator, self._with_features = annotator, with_features
        self._now = int(time.time())
        self.malformed = 0

    def of_tags(
        self, sentence_id: int, layer: Layer, words: Sequence[Word], renamed: Mapping[str, str]
    ) -> Iterator[Opinion]:
        for index, word in enumerate(words):
            if tag := renamed.get(word.tag, word.tag):
                at = sentence_id, index, layer, self._annotator
                yield Opinion(*at, 0, tag, word.source.value, self._now)

    def of_layers(
        self, sentence_id: int, layers: Iterable[Layer], sentence: Sentence
    ) -> Iterator[Opinion]:
        rows = sentence.word_rows()
        notes = "".join([row[MISC] for row in rows])
        for layer in layers:
            if not column_of(layer) and layer.place not in notes:
                continue
            for index, row in enumerate(rows):
                value, source = read_value(row, layer, self._with_features)
                try:
                    value = value and checked(layer, value)
                except UserError:
                    value, self.malformed = "", self.malformed + 1
                if value:
                    at = sentence_id, index, layer, self._annotator
                    yield Opinion(*at, 0, value, source.value, self._now)


def add_layers(project: Project, layers: Iterable[Layer], progress: Progress = silent) -> int:
    """As one undo step. Returns how many malformed values of the text were left undecided."""
    with project.action(tr("Add a layer")):
        return put_layers(project, layers, progress)


def put_layers(project: Project, layers: Iterable[Layer], progress: Progress = silent) -> int:
    """`add_layers`, within an action."""
    first, outline, malformed = project.tagset_layer, project.outline, 0
    asked = in_order(sorted([*project.layers, *layers], key=lambda layer: layer != first))
    if first not in asked and set(asked) & set(TAG_COLUMNS.values()):
        raise UserError(tr("Add the layer {0} first.").format(first.name))
    project.change_settings(layers=asked)
    settings = replace(project.settings, layers=asked)
    to_read = [layer for layer in asked if layer not in project.stored_layers]
    for document in outline.documents if to_read else ():
        ids = outline.ids[document.rows.start : document.rows.stop].tolist()
        with_features = any(has_features(project.sentence(each)) for each in ids)
        values = ImportedValues(document.name, with_features)
        for row, sentence in zip(document.rows, ids, strict=True):
            progress(row / len(outline.ids))
            found = values.of_layers(sentence, to_read, project.sentence(sentence))
            opinions.put(project.store, settings, found)
        malformed += values.malformed
    return malformed
