"""Reading an answered sheet: each answer goes to its word, as the kind of look that it was."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from annotator.corpus.layers import Kind, Layer, checked
from annotator.corpus.sentence import Source
from annotator.corpus.tagset import tag_fault
from annotator.errors import UserError
from annotator.formats.files.input_file import InputFile
from annotator.formats.office.rewriting import is_rewriting
from annotator.formats.office.spreadsheet import cell, find_header, read_rows
from annotator.project import accuracy
from annotator.project.accuracy import Check
from annotator.project.edits.answers import Asked, put_answers
from annotator.project.project import Project
from annotator.project.storage import tag_names
from annotator.project.storage.history import Place
from annotator.project.storage.opinions import RULING
from annotator.project.storage.questions import Purpose
from annotator.review.queues import audit
from annotator.review.sheets import by_record, by_text, columns
from annotator.review.sheets.by_record import Recorded
from annotator.review.sheets.by_text import Cells
from annotator.wording import tr

_YES = {"x", "y", "yes", "ok", "1", "1.0", "true", "✓"}


@dataclass
class Answered:
    confirmed: int = 0
    """The words whose answers the project now has."""
    problems: list[str] = field(default_factory=list)
    """A line for each row that was left out."""
    to_settle: int = 0
    """The words, outside an audit, on which this sheet differs from an earlier answer."""


class _Answer(NamedTuple):
    """A row's value in one layer, and what is to be stored of it. It may be there already."""

    value: str
    asked: Asked | None = None
    checks: tuple[Check, Check] | None = None
    """In an audit: as it was, and as it is to be."""


def _rows(project: Project, file: InputFile, layers: Sequence[Layer]) -> dict[int, Cells]:
    names = columns.header(project, project.layers)
    headings = {name: [re.sub("_+", "_", name)] for name in names}
    found, header, rows = find_header(read_rows(file), headings, columns.WHERE)
    wanted = [columns.headings(project, layer)[1] for layer in layers]
    if not found.keys() & wanted:
        needed = ", ".join([*columns.WHERE, *wanted])
        raise file.error(tr("is not a question sheet: it needs the columns {0}.").format(needed))
    return {
        line: {name: cell(cells, column) for name, column in found.items()}
        for line, cells in rows
        if cells != header and any(cells)
    }


def _located(
    project: Project, rows: Mapping[int, Cells], name: str
) -> Iterator[tuple[int, tuple[Place, Recorded | None] | UserError]]:
    """Each line's word and recorded question, or why it has none. Unfilled rows help too."""
    recorded = by_record.find(project, rows, name)
    ids = [each.question.word_id for each in recorded.values() if isinstance(each, Recorded)]
    places, key = project.find_words(ids) if ids else {}, project.language.spelling.key
    # An unknown row among recorded ones was changed by hand, and nothing says what it means.
    others = {line: row for line, row in rows.items() if line not in recorded}
    for line, found in by_text.find(project, others, search=len(others) > len(recorded)).items():
        yield line, found if isinstance(found, UserError) else (found, None)
    for line, each in recorded.items():
        if isinstance(each, UserError):
            yield line, each
        elif not (place := places.get(each.question.word_id)):
            message = tr("“{0}” is not in this project, or was since deleted, split or joined.")
            yield line, UserError(message.format(each.question.word))
        elif key(form := project.state(place.sentence).forms[place.word]) != key(
            each.question.word
        ):
            message = tr("“{0}” has since been retyped as “{1}”.")
            yield line, UserError(message.format(each.question.word, form))
        else:
            yield line, (place, each)


def _written(project: Project, row: Cells, layers: Sequence[Layer]) -> dict[Layer, str]:
    """What was typed, and in an accepted row the suggestions for the other layers."""
    accepted = row.get(columns.ACCEPT, "")
    if accepted and accepted.lower() not in _YES:
        raise UserError(
            tr("“{0}” is no answer in the column accept. Write x, or nothing.").format(accepted)
        )
    written = {}
    for layer in layers:
        suggested, typed = (row.get(name, "") for name in columns.headings(project, layer))
        if value := typed or (suggested if accepted else ""):
            written[layer] = value
    if accepted and not written:
        raise UserError(tr("there is no suggestion to accept."))
    return written


class _Reader:
    """Turns what a row says into answers. It raises `UserError` for a row that must be left out."""

    def __init__(self, project: Project, annotator: str) -> None:
        self._project, self._me = project, annotator or project.annotator
        self._names = tag_names.read(project.store)

    def _todays_name(self, name: str, recorded: Recorded | None) -> str:
        """A sheet knows the tags by the names that they had when it was written."""
        if recorded and name in recorded.sheet.tags:
            return self._names.name(recorded.sheet.tags[name])
        return name if name in self._project.tagset else self._names.renamed.get(name, name)

    def _tag(self, written: str, recorded: Recorded | None) -> str:
        tagset = self._project.tagset
        if (tag := self._todays_name(written, recorded)) in tagset:
            return tag
        names = {*tagset, *(recorded.sheet.tags if recorded else [written.upper()])}
        alike = [name for name in names if name.lower() == written.lower()]
        alike = alike or [name for name in names if is_rewriting(name, written)]
        if len(meant := {self._todays_name(name, recorded) for name in alike} & {*tagset}) == 1:
            return meant.pop()
        if not self._project.settings.open_tagset:
            raise UserError(tr("“{0}” is not in the tagset.").format(written))
        if fault := tag_fault(written):
            raise UserError(fault)
        return written

    def answer(
        self, place: Place, layer: Layer, written: str, row: Cells, recorded: Recorded | None
    ) -> _Answer | None:
        """None for a layer that the audit did not ask about."""
        project, word = self._project, row["word"]
        heading = columns.headings(project, layer)[0]
        shown = (recorded.question.shown if recorded else row).get(heading, row.get(heading, ""))
        purpose = recorded.question.purpose if recorded else None
        was_asked = not recorded or layer.name in recorded.question.layers
        settles = (
            columns.BETWEEN_VALUES in shown
            and was_asked
            and purpose in (None, Purpose.SETTLE, Purpose.SETTLE_AUDIT)
        )
        state = project.state(place.sentence)
        is_disputed = state[layer].sources[place.word] == Source.CONFLICT
        settles = settles and (layer.is_tag or is_disputed or bool(recorded))
        if settles and columns.BETWEEN_VALUES in written and written == row.get(heading):
            raise UserError(tr("“{0}” is a difference to settle. Write one value.").format(written))
        if layer == project.tagset_layer:
            value, shown = self._tag(written, recorded), self._todays_name(shown, recorded)
        elif layer.kind == Kind.TEXT and written == word:
            value = checked(layer, state.forms[place.word])  # a spreadsheet rewrites both alike
        else:
            value = checked(layer, written)
        if purpose in (Purpose.AUDIT, Purpose.SETTLE_AUDIT):
            settling = purpose == Purpose.SETTLE_AUDIT
            return self._in_audit(place, layer, value, word, settling) if was_asked else None
        stored, source = state[layer].values[place.word], state[layer].sources[place.word]
        if settles and is_disputed:
            return _Answer(value, Asked(settles=True))
        is_open = source < Source.IMPORTED and not is_disputed
        if is_open or (not was_asked and stored == shown):
            return _Answer(value, Asked({layer: shown}, settles=settles))
        if settles or not was_asked:
            if stored != value:
                raise _since_tagged(word, stored)
            return _Answer(value)
        return self._further_look(place, layer, value, shown, word, recorded)

    def _further_look(
        self,
        place: Place,
        layer: Layer,
        value: str,
        shown: str,
        word: str,
        recorded: Recorded | None,
    ) -> _Answer:
        """For a word that has an answer, which the row did not show. It overrules nothing."""
        earlier = {tuple(each) for each in recorded.question.earlier} if recorded else set()
        since = [
            each
            for each in self._project.opinions([place.sentence], layer)
            if each.place == place
            and each.trusted
            and (layer.name, each.annotator, each.ruling) not in earlier
        ]
        if any((each.annotator, each.value) == (self._me, value) for each in since):
            return _Answer(value)  # the sheet was read before
        for each in since:
            is_final = each.ruling == RULING and not each.overruled and each.value != value
            if is_final or each.annotator == self._me:
                raise _since_tagged(word, each.value)
        return _Answer(value, Asked({layer: shown}, second_look=True))

    def _in_audit(
        self, place: Place, layer: Layer, value: str, word: str, settling: bool
    ) -> _Answer:
        project = self._project
        sampled = accuracy.sampled_by_place(project).get(place)
        check = sampled.checks.get(layer) if sampled and accuracy.is_of_all_words(project) else None
        if not check or (settling and not check.differs):
            raise UserError(tr("the project’s audit no longer asks this of “{0}”.").format(word))
        given, by = (check.settled, check.settler) if settling else (check.answer, check.auditor)
        if given is None:
            step = audit.with_settlement if settling else audit.with_answer
            return _Answer(value, checks=(check, step(check, value, self._me)))
        if (given, by) != (value, self._me):
            message = tr("the audit already has an answer for “{0}”, from {1}.")
            raise UserError(message.format(word, by))
        return _Answer(value)


def _since_tagged(word: str, value: str) -> UserError:
    if not value:
        return UserError(tr("the answers for “{0}” have since changed, and differ.").format(word))
    return UserError(tr("“{0}” has since been tagged {1}.").format(word, value))


def _store(
    project: Project, answers: Mapping[Place, Mapping[Layer, _Answer]], label: str, annotator: str
) -> None:
    values = defaultdict[Layer, dict[Place, str]](dict)
    asked = defaultdict[Layer, dict[Place, Asked]](dict)
    with project.action(label, next(iter(answers))):
        for place, given in answers.items():
            for layer, each in given.items():
                if each.checks:
                    audit.put(project, *each.checks)
                elif each.asked:
                    values[layer][place], asked[layer][place] = each.value, each.asked
        for layer, own in values.items():
            put_answers(project, layer, own, annotator, asked[layer])


def _count_disputed(project: Project, answers: Mapping[Place, Mapping[Layer, _Answer]]) -> int:
    return sum(
        any(
            each.asked
            and project.state(place.sentence)[layer].sources[place.word] == Source.CONFLICT
            for layer, each in given.items()
        )
        for place, given in answers.items()
    )


def answer(
    project: Project,
    path: Path,
    encoding: str = "",
    annotator: str = "",
    layers: Sequence[Layer] = (),
) -> Answered:
    """Take what was filled in, in these layers or else all, as one undo step."""
    file = InputFile(path, encoding, project.language.code_page)
    layers = columns.chosen_layers(project, layers)
    rows, reader = _rows(project, file, layers), _Reader(project, annotator)
    located = dict(_located(project, rows, path.name))
    problems, answers, disputed = [], dict[Place, dict[Layer, _Answer]](), set[Place]()
    for line, row in rows.items():
        try:
            if not (written := _written(project, row, layers)):
                continue
            if isinstance(found := located[line], UserError):
                raise found
            place, recorded = found
            given = {
                layer: each
                for layer, value in written.items()
                if (each := reader.answer(place, layer, value, row, recorded))
            }
            for layer, each in given.items():
                known = answers.setdefault(place, {}).setdefault(layer, each)
                if known.value != each.value:
                    disputed.add(place)
                    message = tr("an earlier row tags the same word {0}; neither is used.")
                    raise UserError(message.format(known.value))
        except UserError as problem:
            problems.append(str(file.error(str(problem), line)))
    answers = {place: given for place, given in answers.items() if place not in disputed}
    if answers:
        _store(project, answers, tr("Answers from {0}").format(path.name), annotator)
    return Answered(len(answers), problems, _count_disputed(project, answers))
