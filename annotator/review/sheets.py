"""Questions in a spreadsheet, for a speaker who has no Tagloom."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from annotator.corpus.layers import Kind, Layer, checked
from annotator.corpus.sentence import DECIDED, Source
from annotator.corpus.tagset import tag_fault
from annotator.errors import UserError
from annotator.formats.files.input_file import InputFile
from annotator.formats.office.rewriting import is_rewriting
from annotator.formats.office.spreadsheet import cell, find_header, read_rows, save_table
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.sentences import GUESS, in_doubt
from annotator.project.edits.answers import confirm
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.review import visits
from annotator.wording import tr
from taggers.data.text import Array

_WHERE = ("document", "sentence", "word_number", "left", "word", "right")
HEADER = (*_WHERE, "suggestion", "confidence", "tag")
"""For parts of speech alone."""
_IN_DOUBT, _ACCEPT = "in_doubt", "accept"
_YES = {"x", "y", "yes", "ok", "1", "1.0", "true", "✓"}
_CONTEXT = 12


def _context(forms: Sequence[str], word: int) -> tuple[str, str]:
    return " ".join(forms[max(0, word - _CONTEXT) : word]), " ".join(
        forms[word + 1 : word + 1 + _CONTEXT]
    )


def questions(predictions: CorpusPredictions, count: int) -> Array:
    """Positions, visit by visit. Once every sentence is visited, further words fill the sheet."""
    text = predictions.snapshot.text
    planned = visits.plan(predictions, count)
    asked = [text.starts[visit.row] + word for visit in planned for word in visit.words]
    if len(asked) < count:
        asked = list(dict.fromkeys([*asked, *visits.worthiest_words(predictions, count)]))[:count]
    positions = np.array(asked, np.int64)
    turns = {row: turn for turn, row in enumerate(dict.fromkeys(text.sentence_of(positions)))}
    turn = np.array([turns[row] for row in text.sentence_of(positions)], np.int64)
    return positions[np.lexsort((positions, turn))]


def _chosen(project: Project, layers: Sequence[Layer]) -> Sequence[Layer]:
    for layer in layers:
        if layer not in project.layers:
            raise UserError(tr("The project has no layer {0}.").format(layer.name))
    return [layer for layer in project.layers if layer in layers or not layers]


def _headings(project: Project, layer: Layer) -> tuple[str, str]:
    """Those of a layer's suggestion and of its answer."""
    if layer == project.tagset_layer:
        return "suggestion", "tag"
    return f"{layer.name}_suggestion", layer.name


def _header(project: Project, layers: Sequence[Layer]) -> list[str]:
    others = [
        name
        for layer in layers
        if layer != project.tagset_layer
        for name in _headings(project, layer)
    ]
    first = HEADER if project.tagset_layer in layers else _WHERE
    return [*first, *others, *([_IN_DOUBT, _ACCEPT] if others else [])]


def _suggestions(
    project: Project, predictions: CorpusPredictions, layers: Sequence[Layer], position: int
) -> dict[str, object]:
    """Cells by heading. A decided layer shows its value."""
    cells, shares, blind = dict[str, object](), dict[Layer, float](), project.settings.blind
    for layer in layers:
        stored, scored = predictions.snapshot[layer], predictions[layer]
        heading = _headings(project, layer)[0]
        if stored.sources[position] >= DECIDED:
            cells[heading] = stored.values[stored.stored[position]]
            continue
        shares[layer] = 0 if blind else float(scored.confidence[position])
        if shares[layer] >= GUESS:
            cells[heading] = scored.values[scored.best[position]]
            if layer == project.tagset_layer:
                cells["confidence"] = round(shares[layer], 2)
    return cells | {_IN_DOUBT: " ".join(layer.name for layer in in_doubt(shares))}


def ask(
    project: Project,
    predictions: CorpusPredictions,
    count: int,
    path: Path,
    layers: Sequence[Layer] = (),
) -> int:
    """Write the next questions, about these layers or else all. Returns how many there were."""
    layers = _chosen(project, layers)
    positions = questions(predictions.asking(layers), count)
    if not len(positions):
        raise UserError(tr("There is nothing to ask: the project has no undecided words."))
    words, header = predictions.snapshot.words, _header(project, layers)
    predictions = predictions.rescored(np.unique(words.text.sentence_of(positions)))

    def rows() -> Iterator[Sequence[object]]:
        yield header
        for position, place in zip(positions.tolist(), words.places(positions), strict=True):
            document, number = project.outline.locate(place.sentence)
            forms = project.state(place.sentence).forms
            left, right = _context(forms, place.word)
            where = document.name, number, place.word + 1, left, forms[place.word], right
            cells = _suggestions(project, predictions, layers, position)
            yield *where, *(cells.get(name, "") for name in header[len(where) :])

    save_table(path, rows())
    return len(positions)


@dataclass
class Answered:
    confirmed: int = 0
    problems: list[str] = field(default_factory=list)
    """A line for each row that was left out."""


def _place(project: Project, row: dict[str, str]) -> Place:
    """Raises UserError unless the row still describes a word of the project."""
    key = project.language.spelling.key

    def same(text: str, written: str) -> bool:
        return key(text).split() == key(written).split() or is_rewriting(text, written)

    named = [each for each in project.outline.documents if same(each.name, row["document"])]
    named = [document for document in named if document.name == row["document"]] or named
    if len(named) > 1:
        raise UserError(
            tr("“{0}” may be any of the documents {1}.").format(
                row["document"], ", ".join(each.name for each in named)
            )
        )
    if not named:
        raise UserError(tr("the project has no document “{0}”.").format(row["document"]))
    numbers = [
        re.fullmatch(r"(\d{1,9})([.,]0+)?", row[name]) for name in ("sentence", "word_number")
    ]
    sentence, word = (int(found[1]) - 1 if found else -1 for found in numbers)
    if not 0 <= sentence < len(named[0].rows):
        raise UserError(tr("{0} has no sentence “{1}”.").format(named[0].name, row["sentence"]))
    place = Place(int(project.outline.ids[named[0].rows[sentence]]), word)
    forms = project.state(place.sentence).forms
    if not 0 <= word < len(forms):
        raise UserError(
            tr("sentence {0} has no word “{1}”.").format(sentence + 1, row["word_number"])
        )
    if not same(forms[word], row["word"]):
        raise UserError(
            tr("word {0} of sentence {1} is not “{2}”, but “{3}”.").format(
                word + 1, sentence + 1, row["word"], forms[word]
            )
        )
    for side, now in zip(("left", "right"), _context(forms, word), strict=True):
        if not same(now, row[side]):
            raise UserError(
                tr(
                    "the words around “{0}” have changed: the sheet has “{1}”, the project “{2}”."
                ).format(row["word"], row[side], now)
            )
    return place


def _tag(project: Project, written: str) -> str:
    same: list[str] = [tag for tag in project.tagset if tag.lower() == written.lower()]
    same = same or [tag for tag in project.tagset if is_rewriting(tag, written)]
    if written not in project.tagset and len(same) == 1:
        return same[0]
    if written not in project.tagset and not project.settings.open_tagset:
        raise UserError(tr("“{0}” is not in the tagset.").format(written))
    if fault := tag_fault(written):
        raise UserError(fault)
    return written


def _written(project: Project, row: dict[str, str], layers: Sequence[Layer]) -> dict[Layer, str]:
    """What was typed, and in an accepted row the suggestions for the other layers."""
    accepted = row.get(_ACCEPT, "")
    if accepted and accepted.lower() not in _YES:
        raise UserError(
            tr("“{0}” is no answer in the column accept. Write x, or nothing.").format(accepted)
        )
    written = {}
    for layer in layers:
        suggested, typed = (row.get(name, "") for name in _headings(project, layer))
        if value := typed or (suggested if accepted else ""):
            written[layer] = value
    if accepted and not written:
        raise UserError(tr("there is no suggestion to accept."))
    return written


def _value(project: Project, place: Place, layer: Layer, written: str, word: str) -> str:
    """Raises UserError if it is malformed, or a person has since decided otherwise."""
    state = project.state(place.sentence)
    if layer.kind == Kind.TEXT and written == word:
        written = state.forms[place.word]  # a spreadsheet rewrites a number alike in both cells
    value = _tag(project, written) if layer == project.tagset_layer else checked(layer, written)
    stored = state[layer].values[place.word]
    if state[layer].sources[place.word] >= Source.IMPORTED and stored != value:
        raise UserError(tr("“{0}” has since been tagged {1}.").format(word, stored))
    return value


def answer(
    project: Project,
    path: Path,
    encoding: str = "",
    annotator: str = "",
    layers: Sequence[Layer] = (),
) -> Answered:
    """Confirm what was filled in, in these layers or else all, as one undo step."""
    file, layers = InputFile(path, encoding, project.language.code_page), _chosen(project, layers)
    headings = {name: [name] for name in _header(project, project.layers)}
    columns, header, rows = find_header(read_rows(file), headings, _WHERE)
    wanted = [_headings(project, layer)[1] for layer in layers]
    if not columns.keys() & wanted:
        needed = ", ".join([*_WHERE, *wanted])
        raise file.error(tr("is not a question sheet: it needs the columns {0}.").format(needed))
    result, answers, disputed = Answered(), dict[Place, dict[Layer, str]](), set[Place]()
    for number, cells in rows:
        row = {name: cell(cells, column) for name, column in columns.items()}
        try:
            if cells == header or not (written := _written(project, row, layers)):
                continue
            place = _place(project, row)
            given = {
                layer: _value(project, place, layer, value, row["word"])
                for layer, value in written.items()
            }
            known = answers.setdefault(place, {})
            for layer, value in given.items():
                if known.setdefault(layer, value) != value:
                    disputed.add(place)
                    message = tr("an earlier row tags the same word {0}; neither is used.")
                    raise UserError(message.format(known[layer]))
        except UserError as problem:
            result.problems.append(str(file.error(str(problem), number)))
    answers = {place: given for place, given in answers.items() if place not in disputed}
    confirm(project, answers, tr("Answers from {0}").format(path.name), annotator)
    result.confirmed = len(answers)
    return result
