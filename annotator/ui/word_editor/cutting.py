"""Splitting and joining words in place, by hand or in answer to a question."""

import regex
from PySide6.QtCore import QObject, Signal

from annotator.corpus.editing import Recut
from annotator.corpus.language.clusters import check_pieces
from annotator.errors import UserError
from annotator.learning.cuts.doubts import CutQuestion
from annotator.project.edits import restructuring, splits
from annotator.project.storage.history import Place
from annotator.ui.action_table import bindings, key_label
from annotator.ui.canvas.flow import word_is_right_to_left
from annotator.ui.canvas.sentence_view import SentenceView
from annotator.ui.requests import ActionId, OfferLikeCuts
from annotator.ui.session import Session
from annotator.ui.widgets.controls import on, reporting
from annotator.ui.word_editor.cut_field import CutField
from annotator.ui.word_editor.word_panel import WordPanel
from annotator.wording import tr
from taggers.words.tokens import Token

_INNER_MARK = regex.compile(r"(?<=\w)\p{P}(?=\w)")


class Cutting(QObject):
    answered = Signal()
    """The question has its answer."""

    def __init__(self, session: Session, view: SentenceView, panel: WordPanel) -> None:
        super().__init__(view)
        self._session, self._project = session, session.project
        self._view, self._panel = view, panel
        self.question: CutQuestion | None = None
        self._choices: list[Recut | None] = []
        """The likeliest first. None leaves the words as they are."""
        self._sentence, self._words = 0, range(0)
        """What is in the box."""
        self.field = field = CutField(view.viewport())
        field.taken.connect(self.take)
        field.left.connect(self.close)
        field.extended.connect(self._extend)
        on(field.textChanged, view, self._show)
        view.scrolled.connect(self._place_field)
        panel.cuts.chosen.connect(self.choose)

    @property
    def editing(self) -> bool:
        return not self.field.isHidden()

    def ask(self, question: CutQuestion | None) -> None:
        if question is not self.question:
            self.question = question
            self._choices = list(question.options) if question else []
            if question:
                self._choices.insert(int(question.chance > 0.5), None)
            self._show()

    def _forms(self, sentence: int, words: range) -> list[str]:
        return self._session.state(sentence).forms[words.start : words.stop]

    def _asked_words(self) -> range:
        if not (question := self.question):
            return range(0)
        return range(question.place.word, question.place.word + question.length)

    def _show(self) -> None:
        panel, view = self._panel.cuts, self._view
        view.being_cut = self._words if self.editing else self._asked_words()
        view.viewport().update()
        if self.editing:
            panel.show_typed(self.field.text().split())
        elif self.question:
            standing = self._forms(self.question.place.sentence, self._asked_words())
            cuts = [choice.words if choice else standing for choice in self._choices]
            panel.show_question(cuts, self._choices.index(None), self._keys())
        self._panel.show_cuts(self.editing or bool(self.question))

    def _keys(self) -> str:
        bound = bindings(self._session.preferences)
        actions = ActionId.ACCEPT, ActionId.CONFIRM_SENTENCE
        text = tr(
            "{0} takes the first, and a number any other. Space lets you cut it yourself.\n\n"
            "{1} says that all the words of the sentence are right as they are."
        )
        return text.format(*(key_label(bound[action]) for action in actions))

    def choose(self, number: int) -> None:
        """Answer the question with one of its lines, counted from 1."""
        if self.question and not self.editing and 0 < number <= len(self._choices):
            with reporting(self._view):
                self._answer(self.question, self._choices[number - 1])

    def _answer(self, question: CutQuestion, recut: Recut | None) -> None:
        if recut:
            self._recut(question.place, recut)
        else:
            restructuring.keep_cut(self._project, question.place, question.length)
        self.answered.emit()

    def keep_sentence(self) -> None:
        if question := self.question:
            sentence = question.place.sentence
            length = len(self._session.state(sentence).forms)
            restructuring.keep_cut(self._project, Place(sentence, 0), length)
            self.answered.emit()

    def _recut(self, place: Place, recut: Recut) -> None:
        restructuring.recut(self._project, {place: recut})
        self._session.request(OfferLikeCuts(recut))

    def join_with_next(self, place: Place) -> None:
        question, old = (
            self.question,
            self._forms(place.sentence, range(place.word, place.word + 2)),
        )
        restructuring.merge_words(self._project, place)
        self._session.request(OfferLikeCuts(Recut(tuple(old), (Token(self._session.form(place)),))))
        if question:
            self.answered.emit()

    def open(self, place: Place) -> None:
        """The box starts with the question's words, or with the whole token that has this word."""
        words = self._asked_words() or range(place.word, place.word + 1)
        self._sentence, self._words = place.sentence, self._whole_tokens(place.sentence, words)
        text = " ".join(self._forms(self._sentence, self._words))
        mark = _INNER_MARK.search(text)
        caret = text.index(" ") if " " in text else mark.end() if mark else len(text)
        in_sentence = self._session.right_to_left(self._session.state(place.sentence).forms)
        self._view.reveal()
        backwards = word_is_right_to_left(text, in_sentence)
        self.field.start(text, caret, self._view.words.font, backwards)
        self._place_field()
        self._show()

    def _whole_tokens(self, sentence: int, words: range) -> range:
        tokens = self._session.multiword_tokens(sentence)
        first, last = (tokens.get(word) for word in (words[0], words[-1]))
        return range(
            first.words.start if first else words.start, (last.words if last else words).stop
        )

    def _extend(self, side: int) -> None:
        word = self._words.start - 1 if side < 0 else self._words.stop
        if not self._project.has(Place(self._sentence, word)):
            return
        added = self._whole_tokens(self._sentence, range(word, word + 1))
        text, more = self.field.text(), " ".join(self._forms(self._sentence, added))
        before, after = (more, text) if side < 0 else (text, more)
        self._words = range(min(added.start, self._words.start), max(added.stop, self._words.stop))
        self.field.put(before + after, len(before))
        self._place_field()

    def _place_field(self) -> None:
        if self.editing:
            self.field.lie_over(self._view.forms_box(self._sentence, self._words))

    def close(self) -> None:
        if self.editing:
            had_keys = self.field.hasFocus()
            self.field.finish(self._view if had_keys else None)
            self._show()

    def take(self, multiword: bool = False) -> None:
        """If the cut cannot be saved, the box stays open and the panel says why."""
        place, question = Place(self._sentence, self._words.start), self.question
        try:
            recut = self._typed(place, multiword)
        except UserError as error:
            self._panel.cuts.show_problem(str(error))
            return
        self.close()
        with reporting(self._view):
            if recut:
                self._recut(place, recut)
            if question and recut:
                self.answered.emit()
            elif question:
                self._answer(question, None)

    def _typed(self, place: Place, multiword: bool) -> Recut | None:
        """None if nothing was changed."""
        pieces, old = self.field.text().split(), self._forms(self._sentence, self._words)
        if pieces == old and not multiword:
            return None
        check_pieces(pieces, old)
        return splits.typed(self._project, place, len(old), pieces, multiword)
