"""Writing a question sheet, and keeping a record of what it asks."""

import random
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.errors import UserError
from annotator.formats.office.spreadsheet import save_table
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.sentences import GUESS, in_doubt
from annotator.project import accuracy
from annotator.project.project import Project
from annotator.project.storage import questions as stored_questions
from annotator.project.storage import tag_names
from annotator.project.storage.history import Place
from annotator.project.storage.opinions import Opinion
from annotator.project.storage.questions import Purpose, Question
from annotator.project.team import assignment
from annotator.review import visits
from annotator.review.sheets import columns
from annotator.wording import tr
from taggers.data.text import Array


class _Row(NamedTuple):
    place: Place
    purpose: Purpose
    layers: Sequence[Layer]
    """Those that have no decided value in view."""
    doubted: Sequence[Layer]
    shown: Mapping[str, object] = {}
    """Cells by heading."""


def _planned(
    predictions: CorpusPredictions,
    count: int,
    annotator: str,
    assigned: assignment.Assignment | None = None,
) -> tuple[Array, set[int]]:
    """What `questions` returns, and those of them that are planned as second looks."""
    text = predictions.snapshot.text
    planned = visits.plan(predictions, count, annotator=annotator, assignment=assigned)
    asked = [text.starts[visit.row] + word for visit in planned for word in visit.words]
    again = {int(text.starts[visit.row]) + word for visit in planned for word in visit.second_looks}
    if len(asked) < count:
        further = visits.worthiest_words(predictions, count, annotator, assigned)
        asked = list(dict.fromkeys([*asked, *further]))[:count]
    positions = np.array(asked, np.int64)
    turns = {row: turn for turn, row in enumerate(dict.fromkeys(text.sentence_of(positions)))}
    turn = np.array([turns[row] for row in text.sentence_of(positions)], np.int64)
    return positions[np.lexsort((positions, turn))], again


def questions(predictions: CorpusPredictions, count: int, annotator: str = "") -> Array:
    """Positions, visit by visit. Once every sentence is visited, further words fill the sheet."""
    return _planned(predictions, count, annotator)[0]


def _in_random_order(values: Collection[str]) -> str:
    return columns.BETWEEN_VALUES.join(random.sample(sorted(values), len(values)))


def _answers(project: Project, places: Iterable[Place]) -> Mapping[Place, list[Opinion]]:
    sentences, found = {place.sentence for place in places}, defaultdict[Place, list[Opinion]](list)
    for layer in project.layers:
        for opinion in project.opinions(sentences, layer):
            if opinion.trusted:
                found[opinion.place].append(opinion)
    return found


def _row(
    project: Project, predictions: CorpusPredictions, position: int, given: Sequence[Opinion]
) -> _Row:
    """A decided layer shows its value, a disputed one its values, an open one its suggestion."""
    snapshot = predictions.snapshot
    place = snapshot.words.place(position)
    is_blind = project.settings.blind or assignment.of(project).is_blind(place)
    cells, shares, disputed = dict[str, object](), dict[Layer, float](), list[Layer]()
    for layer in snapshot.asked:
        stored, scored = snapshot[layer], predictions[layer]
        heading = columns.headings(project, layer)[0]
        if stored.sources[position] >= DECIDED:
            cells[heading] = stored.values[stored.stored[position]]
        elif stored.sources[position] == Source.CONFLICT:
            values = {each.value for each in given if each.layer == layer and not each.overruled}
            cells[heading] = _in_random_order(values)
            disputed.append(layer)
        else:
            shares[layer] = 0 if is_blind else float(scored.confidence[position])
            if shares[layer] >= GUESS:
                cells[heading] = scored.values[scored.best[position]]
                if layer == project.tagset_layer:
                    cells["confidence"] = round(shares[layer], 2)
    purpose = Purpose.SETTLE if disputed else Purpose.ANSWER
    return _Row(place, purpose, [*disputed, *shares], [*disputed, *in_doubt(shares)], cells)


def _write(project: Project, path: Path, layers: Sequence[Layer], rows: Sequence[_Row]) -> None:
    header = columns.header(project, layers)
    given, outline = _answers(project, (row.place for row in rows)), project.outline
    starts = [document.rows.start for document in outline.documents]
    table, asked = list[Sequence[object]]([header]), list[Question]()
    for place, purpose, open_layers, doubted, shown in rows:
        if (row := outline.row(place.sentence)) is None:
            raise UserError(tr("The text has changed, and that word is no longer there."))
        document = outline.documents[int(np.searchsorted(starts, row, "right")) - 1]
        forms = project.state(place.sentence).forms
        left, right = columns.context(forms, place.word)
        numbers = row - document.rows.start + 1, place.word + 1
        where = document.name, *numbers, left, forms[place.word], right
        cells = {**shown, columns.IN_DOUBT: " ".join(layer.name for layer in doubted)}
        table.append([*where, *(cells.get(name, "") for name in header[len(where) :])])
        asked.append(
            Question(
                project.word_ids(place.sentence)[place.word],
                *where,
                purpose,
                [layer.name for layer in open_layers],
                [(each.layer.name, each.annotator, each.ruling) for each in given[place]],
                {name: str(shown.get(name, "")) for name in columns.shown(project, layers)},
            )
        )
    if not asked or not project.store.writable:
        save_table(path, table)
        return
    names = tag_names.read(project.store)
    tags = {tag: names.identity(tag) for tag in project.tagset}
    with project.store.transaction():  # so that a sheet which cannot be written leaves no record
        stored_questions.add(project.store, path.name, tags, asked)
        save_table(path, table)


def ask(
    project: Project,
    predictions: CorpusPredictions,
    count: int,
    path: Path,
    layers: Sequence[Layer] = (),
    annotator: str = "",
) -> int:
    """Write the next questions, about these layers or else all. Returns how many there were.

    `annotator` is who will answer. A project that is open only for reading keeps no record of the
    sheet, and so asks for no second looks.
    """
    layers = columns.chosen_layers(project, layers)
    predictions = predictions.asking(layers)
    positions, again = _planned(predictions, count, annotator, assignment.of_handout(project))
    snapshot = predictions.snapshot
    again.update(positions[snapshot.sources[positions] >= DECIDED].tolist())
    if not project.store.writable:
        positions = positions[~np.isin(positions, list(again))]
    if not len(positions):
        raise UserError(tr("There is nothing to ask: the project has no undecided words."))
    predictions = predictions.rescored(np.unique(snapshot.text.sentence_of(positions)))
    places = snapshot.words.places(positions)
    given = _answers(project, places)
    rows = [
        _Row(place, Purpose.SECOND_LOOK, layers, layers)
        if position in again
        else _row(project, predictions, position, given[place])
        for position, place in zip(positions.tolist(), places, strict=True)
    ]
    _write(project, path, layers, rows)
    return len(rows)


def ask_audit(project: Project, path: Path) -> int:
    """Write the audit's blind questions and differences that are open. Returns how many."""
    rows = []
    for word in accuracy.sample(project):
        if layers := word.unanswered:
            rows.append(_Row(word.place, Purpose.AUDIT, layers, layers))
        elif layers := word.unsettled:
            cells = {
                columns.headings(project, layer)[0]: _in_random_order(word.checks[layer].values)
                for layer in layers
            }
            rows.append(_Row(word.place, Purpose.SETTLE_AUDIT, layers, layers, cells))
    _write(project, path, project.layers, rows)
    return len(rows)
