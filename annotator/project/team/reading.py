"""Reading a colleague's file, whatever its kind, as one side of a merge."""

import json
import time
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from annotator.corpus.layers import TAG_COLUMNS, Layer
from annotator.corpus.sentence import Source
from annotator.formats.files.sqlite_file import is_database
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project import accuracy
from annotator.project.edits import documents
from annotator.project.project import Project
from annotator.project.storage import merges, originals, word_ids
from annotator.project.team import handout_export, sent_tags
from annotator.project.team.file_values import FileValues, numbered
from annotator.project.team.lines import Line
from annotator.project.team.work import Document, Work, of_store
from annotator.wording import tr
from taggers.errors import Progress, silent


def read_work(
    path: Path, options: Options, into: Project | None = None, progress: Progress = silent
) -> Work:
    """Its part of speech counts as the layer that `options` has for the tags."""
    tagset_layer = TAG_COLUMNS[options.column]
    if is_database(path):
        ours = {each.identity for each in merges.documents(into.store)} if into else None
        with Project(path, writable=False) as project:
            return _of_project(project, tagset_layer, ours)
    file = FileValues(path, list(CorpusFile(path, options, progress)))
    if any(map(handout_export.has_note, file.sentences)):
        merged_steps = merges.merged_steps(into.store) if into else set()
        return handout_export.read(file, tagset_layer, merged_steps)
    skipped = []
    if into:
        with into.store.lock:
            held = of_store(into.store, into.settings, into.tagset_layer)
        skipped = sent_tags.take_from_xpos(held, file.sentences, path.name)
        sent_tags.rename(held, file.sentences)
    work = _of_plain_file(file, options.layers or [tagset_layer], tagset_layer)
    return replace(work, skipped=skipped)


def _of_project(project: Project, tagset_layer: Layer, ours: Collection[int] | None) -> Work:
    """With the original files of the documents that are not `ours`."""
    work = of_store(project.store, project.settings, tagset_layer)
    for each in merges.documents(project.store):
        if each.visible and ours is not None and each.identity not in ours:
            origin = originals.origin_of(project.store, each.id, whole=False)
            work.documents[each.identity] = Document(each.digest, origin)
    if project.is_handout and accuracy.is_of_all_words(project):
        wording = tr("{0}: its audit describes that handout only, so just its answers are taken.")
        work.skipped.append(wording.format(project.path.name))
    return work


def _of_plain_file(file: FileValues, layers: Sequence[Layer], tagset_layer: Layer) -> Work:
    person, now = documents.unused_name(file.path.stem), int(time.time())
    numbers = numbered(layers, tagset_layer)
    work = Work(file.path, {number: layer for layer, number in numbers.items()}, person=person)
    work.is_plain, work.has_all_columns = True, False
    for index, sentence in enumerate(file.sentences):
        shown = file.of(index, layers)
        rows = [
            [word, numbers[layer], person, 0, value, Source.IMPORTED.value, now, 0, 0]
            for word, values in enumerate(shown)
            for layer, value in values.items()
        ]
        line = Line.of(0, f"{index + 1:08x}", word_ids.new_ids(len(shown)), sentence)
        work.lines.append(replace(line, opinions=json.dumps(rows)))
    return work
