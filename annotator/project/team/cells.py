"""Merging what a sentence holds beside its words and its layers: other cells, and comments.

One side's sentences are the frame. What the other side changed is put into it, cell by cell. Where
both changed a cell, ours stays, and a note has theirs.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from annotator.corpus.layers import MARKS, Layer
from annotator.corpus.origin import ANCHOR
from annotator.corpus.sentence import (
    FEATS,
    FORM,
    HANDOUT_COMMENT,
    HEAD,
    ID,
    LEMMA,
    MISC,
    UPOS,
    XPOS,
    Row,
    Sentence,
)
from annotator.corpus.translation import set_translation, translation, translations
from annotator.wording import tr

_COLUMNS = {"LEMMA": LEMMA, "UPOS": UPOS, "XPOS": XPOS, "FEATS": FEATS}
_TREE = "HEAD, DEPREL, DEPS"

Notes = dict[int, list[str]]
"""By word, what its flag is to say."""


class Text(NamedTuple):
    """A passage as one side has it."""

    sentences: list[Sentence]
    ids: list[list[int]]

    def shape(self) -> list[tuple[list[int], list[str]]]:
        """Its words and sentence boundaries, to be compared."""
        return sorted(zip(self.ids, map(Sentence.forms, self.sentences), strict=True))

    def differs_from(self, base: "Text") -> bool:
        """Whether a translation or a tree was given since. The words must be the same."""
        work, at_base = (
            [(translation(each), [row[HEAD:MISC] for row in each.word_rows()]) for each in side]
            for side in (self.sentences, base.sentences)
        )
        return work != at_base

    def rows(self) -> dict[int, Row]:
        pairs = zip(self.ids, self.sentences, strict=True)
        return {
            word: row
            for own, each in pairs
            for word, row in zip(own, each.word_rows(), strict=True)
        }


def cells_of(row: Row) -> dict[str, str]:
    """An item of MISC is kept whole, under its key."""
    found = {name: row[column] for name, column in _COLUMNS.items() if row[column] != "_"}
    if row[HEAD:MISC] != ["_"] * 3:
        found[_TREE] = "\t".join(row[HEAD:MISC])
    return found | {item.partition("=")[0]: item for item in row[MISC].split("|") if item != "_"}


def put_cell(row: Row, name: str, value: str | None) -> None:
    if name in _COLUMNS:
        row[_COLUMNS[name]] = value or "_"
    elif name == _TREE:
        row[HEAD:MISC] = value.split("\t") if value else ["_"] * 3
    else:
        items = {item.partition("=")[0]: item for item in row[MISC].split("|") if item != "_"}
        row[MISC] = "|".join(filter(None, (items | {name: value or ""}).values())) or "_"


def comments_of(sentence: Sentence) -> dict[str, list[str]]:
    """By name, apart from the translation that is shown and what follows from the words."""
    rest = Sentence(list(sentence.comments))
    set_translation(rest, "")
    found = defaultdict(list)
    for line in rest.comments:
        found[line[1:].partition("=")[0].strip()].append(line)
    return {name: own for name, own in found.items() if name not in ("text", HANDOUT_COMMENT)}


def put_comment(sentence: Sentence, name: str, lines: list[str]) -> None:
    old = comments_of(sentence).get(name, [])
    opens = name.startswith(("newdoc", "newpar"))
    at = sentence.comments.index(old[0]) if old else 0 if opens else len(sentence.comments)
    kept = [line for line in sentence.comments if line not in old]
    sentence.comments = [*kept[:at], *lines, *kept[at:]]


def content_of(sentence: Sentence) -> object:
    """To compare two, whatever the order of their comments and of the items in MISC."""
    rows = [(row[ID], row[FORM], cells_of(row)) for row in sentence.rows]
    return rows, comments_of(sentence), translation(sentence)


def count_differences(one: Sentence, other: Sentence) -> int:
    """In the cells and comments of two sentences with the same words."""
    pairs: list[tuple[Mapping[str, object], ...]] = [(comments_of(one), comments_of(other))]
    pairs += zip(map(cells_of, one.word_rows()), map(cells_of, other.word_rows()), strict=True)
    return sum(own.get(name) != new.get(name) for own, new in pairs for name in {*own, *new})


def _other_rows(text: Text) -> list[Row]:
    return [row for each in text.sentences for row in each.rows if not row[ID].isdigit()]


def _translation_note(text: str) -> str:
    return tr("Translation: {0}").format(text or tr("none"))


def _changed_note(name: str, theirs: str | None) -> str:
    shown = " ".join((theirs or tr("none")).split())
    return tr("Changed on both sides: {0}. The other has: {1}").format(name, shown)


class CellMerge:
    """Changes the sentences of the `frame`, which is `ours` or `theirs`."""

    def __init__(self, base: Text, ours: Text, theirs: Text, frame: Text) -> None:
        self._base, self._ours, self._theirs, self._frame = base, ours, theirs, frame
        self._other = theirs if frame is ours else ours
        self.notes: Notes = defaultdict(list)
        self.translations = 0
        """How many of ours changed."""
        self.cells = 0
        """How many of their other cells and comments were taken."""
        self.left_heads = 0
        """How many of their heads differ, and are not taken from a file of this kind."""

    def words(self, layers: Collection[Layer], all_columns: bool) -> None:
        """The cells of these `layers` only tell what was imported, so they stay ours."""
        kept = {*(layer.place for layer in layers), *MARKS, ANCHOR}
        base, ours, theirs = (side.rows() for side in (self._base, self._ours, self._theirs))
        # Heads are numbers, so they can only be compared between sentences with the same words.
        same_words = self._ours.ids == self._theirs.ids
        for word, row in self._frame.rows().items():
            if word not in ours or word not in theirs:
                continue
            was, held, now = (
                cells_of(side[word]) if word in side else {} for side in (base, ours, theirs)
            )
            for name in dict.fromkeys([*held, *now]):
                own, new = held.get(name), now.get(name)
                if own == new or (name == _TREE and not same_words):
                    continue
                is_ours = name in kept or not (all_columns or name.startswith("Space"))
                is_taken = not is_ours and own == was.get(name)
                if not (is_ours or is_taken or new == was.get(name)):
                    self.notes[word].append(_changed_note(name, new))
                self.cells += is_taken
                self.left_heads += name == _TREE and is_ours and new is not None
                put_cell(row, name, new if is_taken else own)
        if same_words and all_columns:
            self._ranges()
        elif all_columns:
            self._note_lost_tree(base)
        for sentence in self._frame.sentences:
            if self.cells and sentence.comment("text"):
                sentence.set_comment("text", sentence.text())

    def _ranges(self) -> None:
        """And empty nodes."""
        was, held, now = map(_other_rows, (self._base, self._ours, self._theirs))
        if now in (was, held):
            return
        if held != was:
            self.notes[self._frame.ids[0][0]].append(
                _changed_note(tr("multiword tokens"), " ".join(row[FORM] for row in now))
            )
            return
        self.cells += 1
        for own, other in zip(self._frame.sentences, self._theirs.sentences, strict=True):
            rows = iter(own.word_rows())
            own.rows = [next(rows) if row[ID].isdigit() else row for row in other.rows]

    def _note_lost_tree(self, base: Mapping[int, Row]) -> None:
        other = self._other.rows()
        if self._other.ids == self._base.ids and any(
            row[HEAD:MISC] != base[word][HEAD:MISC] for word, row in other.items()
        ):
            tree = ", ".join(
                " ".join([row[ID], row[FORM], *row[HEAD : HEAD + 2]]) for row in other.values()
            )
            note = tr("Its tree was changed elsewhere, for other words: {0}").format(tree)
            self.notes[self._frame.ids[0][0]].append(note)

    def comments(self, all_columns: bool) -> None:
        """Those of the other side go to the sentence that has its first surviving word."""
        bases = {word: each for each, ids in zip(*self._base, strict=True) for word in ids}
        hosts = {word: each for each, ids in zip(*self._frame, strict=True) for word in ids}
        firsts = {ids[0] for ids in self._frame.ids}
        before = {translation(each) for each in self._ours.sentences}
        for sentence, ids in zip(*self._other, strict=True):
            base = next((bases[word] for word in ids if word in bases), Sentence())
            word = next((word for word in ids if word in hosts), self._frame.ids[0][0])
            self._translation(base, sentence, hosts[word], word)
            if self._other.ids == self._base.ids and (all_columns or self._other is self._ours):
                self._others(base, sentence, hosts[word], word, word in firsts)
        after = [translation(each) for each in self._frame.sentences]
        self.translations = sum(text not in before for text in after if text or len(after) == 1)

    def _translation(self, base: Sentence, other: Sentence, host: Sentence, word: int) -> None:
        """A sentence shows one, so of two the first in the alphabet, and the flag has both."""
        was, held, now = map(translation, (base, host, other))
        if now in (was, held) or (not now and self._other.ids != self._base.ids):
            return
        if held != was:
            self.notes[word] += [_translation_note(held), _translation_note(now)]
            now = min(filter(None, (held, now)))
        language = next((code for code, text in translations(other).items() if text == now), "")
        set_translation(host, now, language)

    def _others(
        self, base: Sentence, other: Sentence, host: Sentence, word: int, opens: bool
    ) -> None:
        """Unless the `word` `opens` its host, the host keeps its own name."""
        was, held, now = map(comments_of, (base, host, other))
        is_theirs = self._other is self._theirs
        for name in dict.fromkeys([*now, *was]):
            if now.get(name) in (was.get(name), held.get(name)) or (
                name == "sent_id" and not opens
            ):
                continue
            if clashes := held.get(name) != was.get(name):
                theirs = (now if is_theirs else held).get(name, [])
                self.notes[word].append(_changed_note(name, " ".join(theirs)))
            if not (clashes and is_theirs):
                put_comment(host, name, now.get(name, []))
                self.cells += is_theirs
