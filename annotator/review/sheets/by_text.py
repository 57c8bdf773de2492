"""Finding a row's word by its text, for a sheet of which the project has no record."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise

import numpy as np

from annotator.errors import UserError
from annotator.formats.office.rewriting import is_rewriting
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.project.storage.outline import Document
from annotator.review.sheets import columns
from annotator.wording import tr

Cells = Mapping[str, str]
"""A row, by heading."""
_TELLING = 5
"""So many words in a run identify a place, even where its sentence was split or joined."""


def number(cell: str) -> int:
    """A sentence's or word's number, or 0 if the cell is none."""
    if not re.fullmatch(r"\d{1,9}([.,]\d+)?([Ee]\+?0?\d)?", cell):
        return 0
    value = float(cell.replace(",", "."))
    return int(value) if value.is_integer() else 0


def may_be_rewritten(cell: str) -> bool:
    """Whether it is a number, a date or the like, as a spreadsheet program makes of some texts."""
    return is_rewriting(cell, cell) or cell.startswith("#")


class Comparison:
    """Whether a cell is a text of the project, as a spreadsheet program may have saved it."""

    def __init__(self, project: Project) -> None:
        self._key = project.language.spelling.key
        self.words = cache(self._words)

    def _words(self, text: str) -> tuple[str, ...]:
        return tuple(self._key(text).split())

    def same(self, text: str, cell: str) -> bool:
        return self.words(text) == self.words(cell) or is_rewriting(text, cell)

    def rough(self, name: str) -> str:
        """The same for `007` and `7`, so that a document is found without comparing all."""
        return " ".join(self.words(name)).lstrip("'0")


class _Finder:
    def __init__(self, project: Project) -> None:
        self._project, self._text = project, Comparison(project)
        self._starts = [document.rows.start for document in project.outline.documents]
        self._by_name = defaultdict[str, list[Document]](list)
        for document in project.outline.documents:
            self._by_name[self._text.rough(document.name)].append(document)

    def _named(self, cell: str, among_all: bool = False) -> list[Document]:
        documents = self._project.outline.documents
        candidates = documents if among_all else self._by_name[self._text.rough(cell)]
        named = [each for each in candidates if self._text.same(each.name, cell)]
        return [each for each in named if each.name == cell] or named

    def sentence_number(self, place: Place) -> int:
        row = self._project.outline.row(place.sentence) or 0
        return row - self._starts[bisect_right(self._starts, row) - 1] + 1

    def knows(self, name: str) -> bool:
        return bool(self._named(name))

    def as_stated(self, row: Cells, among_all: bool = False) -> Place:
        """Raises `UserError` unless the row's numbers still lead to its words."""
        project, same = self._project, self._text.same
        if not (named := self._named(row["document"], among_all)):
            raise UserError(tr("the project has no document “{0}”.").format(row["document"]))
        if len(named) > 1:
            message = tr("“{0}” may be any of the documents {1}.")
            raise UserError(message.format(row["document"], ", ".join(each.name for each in named)))
        sentence, word = number(row["sentence"]), number(row["word_number"])
        if not 0 < sentence <= len(named[0].rows):
            raise UserError(tr("{0} has no sentence “{1}”.").format(named[0].name, row["sentence"]))
        place = Place(int(project.outline.ids[named[0].rows[sentence - 1]]), word - 1)
        forms = project.state(place.sentence).forms
        if not 0 < word <= len(forms):
            message = tr("sentence {0} has no word “{1}”.")
            raise UserError(message.format(sentence, row["word_number"]))
        if not same(forms[place.word], row["word"]):
            message = tr("word {0} of sentence {1} is not “{2}”, but “{3}”.")
            raise UserError(message.format(word, sentence, row["word"], forms[place.word]))
        for side, now in zip(("left", "right"), columns.context(forms, place.word), strict=True):
            if not same(now, row[side]):
                message = tr(
                    "the words around “{0}” have changed: the sheet has “{1}”, the project “{2}”."
                )
                raise UserError(message.format(row["word"], row[side], now))
        return place

    def resembles_stated(self, row: Cells) -> bool:
        """Whether the sentence with the row's number has most of its words, as after an edit."""
        named, sentence = self._named(row["document"]), number(row["sentence"])
        if len(named) != 1 or not 0 < sentence <= len(named[0].rows):
            return False
        state = self._project.state(int(self._project.outline.ids[named[0].rows[sentence - 1]]))
        written = set(self._text.words(f"{row['left']} {row['word']} {row['right']}"))
        return 2 * len(written & {*self._text.words(" ".join(state.forms))}) > len(written)

    def anywhere(self, row: Cells) -> list[Place]:
        """Where the row's words stand in a run: in its document, or in any if that is gone.
        Two places are enough to tell that it is ambiguous.
        """
        words, named = self._project.snapshot().words, self._named(row["document"])
        left, word, right = (row[name].split() for name in ("left", "word", "right"))
        forms, starts = [*left, *word, *right], words.text.starts
        keys = [words.key_numbers.get(words.spelling.key(form)) for form in forms]
        if len(word) != 1 or None in keys or (len(forms) < _TELLING and not named):
            return []
        rarest = int(np.argmin(words.frequencies[np.array(keys)]))
        begins = words.occurrences(forms[rarest]) - rarest
        rows = named[0].rows if len(named) == 1 else range(words.text.sentence_count)
        begins = begins[(begins >= starts[rows.start]) & (begins + len(keys) <= starts[rows.stop])]
        for offset, key in enumerate(keys):
            begins = begins[words.key_at[begins + offset] == key]
        if len(forms) < _TELLING:
            sentences = words.text.sentence_of(begins)
            is_whole = (starts[sentences] == begins) & (starts[sentences + 1] == begins + len(keys))
            begins = begins[is_whole]
        return words.places(begins[:2] + len(left))


def _locate(finder: _Finder, row: Cells, search: bool) -> tuple[Place, bool]:
    """The row's word, and whether it had to be searched for."""
    try:
        return finder.as_stated(row), False
    except UserError:
        places = finder.anywhere(row) if search else []
        if len(places) == 1:
            return places[0], True
        name = row["document"]
        if may_be_rewritten(name) and not finder.knows(name):
            return finder.as_stated(row, among_all=True), False
        if places:
            raise _ambiguous(row) from None
        raise


def _ambiguous(row: Cells) -> UserError:
    message = tr("the text has changed, and it is not certain which “{0}” is meant.")
    return UserError(message.format(row["word"]))


def _doubtful(
    project: Project, finder: _Finder, rows: Mapping[int, Cells], places: Mapping[int, Place]
) -> Iterator[int]:
    """Lines of one document whose sentences were renumbered, which may have met a twin of theirs.

    A row's words must be there only once, and in order with the other rows. An edited sentence
    leaves only its twin to be found, so a row that moved alone must not resemble its old place.
    """
    stated = {line: number(rows[line]["sentence"]) for line in places}
    now = {line: project.outline.row(place.sentence) or 0 for line, place in places.items()}
    row_of = {stated[line]: now[line] for line in places}
    shifts = Counter(row - sentence for sentence, row in row_of.items())
    pairs = pairwise(sorted(row_of))
    disordered = {each for pair in pairs if row_of[pair[0]] > row_of[pair[1]] for each in pair}
    for line, place in places.items():
        is_renumbered = finder.sentence_number(place) != stated[line]
        is_alone = shifts[now[line] - stated[line]] <= 1
        if len(finder.anywhere(rows[line])) > 1 or (
            is_renumbered
            and (stated[line] in disordered or (is_alone and finder.resembles_stated(rows[line])))
        ):
            yield line


def find(project: Project, rows: Mapping[int, Cells], search: bool) -> dict[int, Place | UserError]:
    """Each row's word, or why it has none, by line.

    With `search`, a word is also looked for if its sentence or document goes by another number or
    name by now.
    """
    finder, found = _Finder(project), dict[int, Place | UserError]()
    by_document, changed = defaultdict[str, dict[int, Place]](dict), set[str]()
    claims = defaultdict[Place, set[object]](set)
    for line, row in rows.items():
        try:
            place, searched = _locate(finder, row, search)
        except UserError as problem:
            found[line] = problem
            if search and finder.knows(row["document"]) and finder.anywhere(row):
                changed.add(row["document"])
            continue
        found[line] = by_document[row["document"]][line] = place
        claims[place].add((row["document"], number(row["sentence"]), number(row["word_number"])))
        if searched:
            changed.add(row["document"])
    for name in changed:
        places = by_document[name]
        shared = (line for line, place in places.items() if len(claims[place]) > 1)
        for line in {*shared, *_doubtful(project, finder, rows, places)}:
            found[line] = _ambiguous(rows[line])
    return found
