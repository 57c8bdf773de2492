"""Finding the recorded question that a row answers.

A sheet has no column for an identity, so a row is known by the cells that were written. Several
sheets may have had the same row for different words, or for different purposes; the file's other
rows then tell which sheet it is.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from annotator.errors import UserError
from annotator.formats.office.rewriting import is_rewriting
from annotator.project.project import Project
from annotator.project.storage import questions
from annotator.project.storage.questions import Question, Sheet
from annotator.review.sheets.by_text import Cells, Comparison, may_be_rewritten, number
from annotator.wording import tr

_TEXTS = ("word", "left", "right", "document")


class Recorded(NamedTuple):
    sheet: Sheet
    question: Question


def _matches(project: Project, rows: Mapping[int, Cells]) -> dict[int, list[tuple[int, Question]]]:
    """By line: the questions that were written with the row's place and words."""
    text = Comparison(project)
    asked = defaultdict[object, list[tuple[int, Question]]](list)
    numbers = {number(row["sentence"]) for row in rows.values()}
    for sheet, question in questions.about_sentences(project.store, numbers):
        place = question.sentence, question.word_number
        for key in ("document", text.rough(question.document)), text.words(question.word), None:
            asked[place, key].append((sheet, question))
    found = {}
    for line, row in rows.items():
        place = number(row["sentence"]), number(row["word_number"])
        # A spreadsheet may have made a date of the document's name, and of the word as well.
        word = None if may_be_rewritten(row["word"]) else text.words(row["word"])
        candidates = asked[place, ("document", text.rough(row["document"]))] or asked[place, word]
        matching = [
            (sheet, question)
            for sheet, question in candidates
            if all(text.same(getattr(question, name), row[name]) for name in _TEXTS)
        ]
        exact = [each for each in matching if each[1].document == row["document"]]
        if matching:
            found[line] = exact or matching
    return found


def _shows_the_same(question: Question, row: Cells) -> bool:
    cells = ((shown, row.get(name, "")) for name, shown in question.shown.items())
    return all(shown == cell or is_rewriting(shown, cell) for shown, cell in cells)


def _names_several_words(candidates: Iterable[Recorded]) -> bool:
    return len({each.question.word_id for each in candidates}) > 1


def find(project: Project, rows: Mapping[int, Cells], name: str) -> dict[int, Recorded | UserError]:
    """By line, for the rows that were recorded. `name` is that of the file."""
    matches = _matches(project, rows)
    explained = defaultdict[int, set[tuple[int, str]]](set)
    for line, matching in matches.items():
        for sheet, question in matching:
            explained[sheet].add((line, "words"))
            if _shows_the_same(question, rows[line]):
                explained[sheet].add((line, "suggestions"))
    sheets = questions.sheets(project.store, explained)
    # A sheet is ruled out if another explains all the cells that it does, and more.
    possible = {
        sheet
        for sheet, own in explained.items()
        if not any(own < other for other in explained.values())
    }

    def fit(sheet: int) -> tuple[int, bool, bool, int]:
        """Among sheets that ask about the same word: the best explanation, and then the newest."""
        is_complete = sum(part == "words" for _, part in explained[sheet]) >= sheets[sheet].size
        return len(explained[sheet]), is_complete, sheets[sheet].name == name, sheet

    fits = {sheet: fit(sheet) for sheet in possible}
    found: dict[int, Recorded | UserError] = {}
    for line, matching in matches.items():
        left = [Recorded(sheets[sheet], each) for sheet, each in matching if sheet in possible]
        if _names_several_words(left):
            left = [each for each in left if each.sheet.name == name] or left
        if _names_several_words(left):
            message = tr(
                "this row was written for more than one “{0}”, so it is not certain which."
            )
            found[line] = UserError(message.format(rows[line]["word"]))
        else:
            found[line] = max(left, key=lambda each: fits[each.sheet.id])
    return found
