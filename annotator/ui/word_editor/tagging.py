"""The text, the word panel and the tagging keys: what Text and Review have in common."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QResizeEvent

from annotator.corpus.layers import Analysis, Layer
from annotator.corpus.sentence import DECIDED, Source
from annotator.errors import UserError
from annotator.learning.suggestions.sentences import (
    Ranking,
    choices,
    rank,
    shown_tag,
    without_answer,
)
from annotator.project.edits import answers
from annotator.project.project import Change
from annotator.project.storage.history import Place
from annotator.ui.canvas.sentence_view import SentenceView
from annotator.ui.requests import ActionId, ShowWordMenu
from annotator.ui.session import Session
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import reporting
from annotator.ui.widgets.panes import fit_side
from annotator.ui.word_editor import analyses
from annotator.ui.word_editor.analysis_list import spelled_out
from annotator.ui.word_editor.keyed import Keyed
from annotator.ui.word_editor.word_panel import WordPanel
from annotator.wording import tr
from taggers.model import Candidate


class Tagging(Keyed):
    """A subclass says where the focus goes after an answer, and lays the parts out."""

    panel_lines = 18
    """The word panel's width, in lines of the interface's font."""

    def __init__(self, session: Session, view: SentenceView, panel: WordPanel) -> None:
        super().__init__()
        self.session, self.project = session, session.project
        self.view, self.panel = view, panel
        self.candidates: Ranking = []
        """What the digit keys give. They stay as they are while the focus does."""
        self.offer = analyses.Offer()
        """In a project with layers, the candidates are these whole analyses."""
        self._given: dict[Layer, str] = {}
        """The parts answered since the focus came to its word. An audit shows no other."""
        self._answering = False
        self._predictions = session.predictions
        self.view.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        self.view.installEventFilter(self)
        self.view.clicked.connect(self._clicked)
        self.view.double_clicked.connect(lambda: session.request(ActionId.ACCEPT))
        self.view.menu_wanted.connect(lambda point: session.request(ShowWordMenu(point)))
        self.panel.picker.chosen.connect(self._picked)
        self.panel.picker.left.connect(self.view.setFocus)
        self.panel.picker.analyses.clicked.connect(self._analysis_clicked)
        self.panel.part_wanted.connect(self.edit_part)
        self.panel.editor.given.connect(self._part_edited)
        self.panel.editor.left.connect(self._close_editor)
        session.changed.connect(self._project_changed)
        session.reported.connect(self._worker_reported)
        session.restyled.connect(self.restyle)
        self.entry = self.view
        self.restyle()

    def restyle(self) -> None:
        super().restyle()
        self.view.restyle()
        self.panel.restyle()

    def resizeEvent(self, event: QResizeEvent) -> None:
        fit_side(self.panel, self, self.panel_lines)

    @property
    def blind(self) -> bool:
        return self.session.blind

    def focus_on(self, place: Place | None, scroll: bool = True) -> None:
        if (place, self.blind) != (self.view.focus, self.view.blind):
            self._given = {}
            self._close_editor()
        self.view.focus, self.view.blind = place, self.blind
        self._offer_analyses(place)
        self.candidates, notes = self._candidates(place) if place and self._tagged else ([], {})
        self.view.focus_ranking = self.candidates
        self.panel.picker.offer(self.candidates, notes)
        self.panel.show_word(place, self.blind, self.suggestion)
        self.panel.accept_button.setEnabled(bool(self.suggestion or self.offer.shown))
        self.panel.sentence_button.setEnabled(not self.blind)
        if scroll:
            self.view.reveal()
        self.view.viewport().update()
        spoken = (
            [
                self.session.form(place),
                spelled_out(self.offer.suggestion) or self.suggestion,
                self.panel.status.text(),
            ]
            if place
            else [tr("Sentences")]
        )
        self.view.setAccessibleName(", ".join(filter(None, spoken)))

    def _offer_analyses(self, place: Place | None) -> None:
        self.offer, doubted = analyses.Offer(), list[Layer]()
        if place and self.project.other_layers:
            doubted = list(self.doubted(place))
            proposed = [{layer: value} for layer in doubted[:1] for value in self.proposed(place)]
            self.offer = analyses.offer(self.session, place, self.blind, self._given, proposed)
        self.view.focus_parts = self.offer.shown
        self.panel.show_analyses(self.offer, doubted)

    def doubted(self, place: Place) -> Sequence[Layer]:
        """The layers in which this word wants an answer."""
        return analyses.in_doubt(self.session, place)

    def _candidates(self, place: Place) -> tuple[Ranking, dict[str, str]]:
        """With a note beside some of them: in a conflict, who chose each."""
        session = self.session
        tagset = self.project.tagset
        notes = dict[str, str]()
        if self.project.other_layers:  # they order the filter's tags
            tags = [each.values.get(Layer(self.project.column), "") for each in self.offer.choices]
            return choices([], filter(None, tags), tagset if self.blind else ()), notes
        state = session.shown(place.sentence, self.blind)
        model = None if self.blind else session.model
        source = state.sources[place.word]
        if source >= DECIDED:
            ranking = rank(model, [without_answer(state, place.word)])[0][place.word]
            if proposed := self.proposed(place):  # this model has learned the tag in question
                ranking = [Candidate(tag, 0) for tag, _ in ranking]
            return choices(ranking, [state.tags[place.word], *proposed], tagset), notes
        if self.blind:
            return choices([], [], tagset), notes
        ranking = session.rankings([place.sentence])[0][place.word]
        if source == Source.CONFLICT:
            for opinion in self.project.opinions([place.sentence]):
                if opinion.word == place.word and opinion.trusted and not opinion.overruled:
                    notes[opinion.tag] = ", ".join(
                        filter(None, [notes.get(opinion.tag), opinion.annotator])
                    )
            return choices([Candidate(tag, 0) for tag, _ in ranking], notes, tagset), notes
        # With no suggestion nothing is numbered, so the first model reorders nothing.
        return choices(
            ranking, [], self._given_before(place) + list(tagset)
        ) if ranking else [], notes

    def _given_before(self, place: Place) -> list[str]:
        """The form's earlier tags. The newest may be unknown to the model for a moment."""
        predictions = self.session.predictions
        counts = predictions.snapshot.tags_of(self.session.form(place)) if predictions else []
        return [tag for tag, _ in counts if tag in self.project.tagset]

    @property
    def suggestion(self) -> str:
        """The tag that the word in focus shows, which Enter accepts."""
        if self.project.other_layers:
            return self.offer.suggestion.get(Layer(self.project.column), "")
        if not (place := self.place) or not self.candidates:
            return ""
        decided = self.session.shown(place.sentence, self.blind).sources[place.word] >= DECIDED
        return self.candidates[0].tag if decided else shown_tag(self.candidates)

    def accept(self) -> None:
        if not (place := self.place):
            return
        if self.panel.editing:
            self.panel.editor.take()
        elif self.project.other_layers:
            self._accept_analysis(place)
        elif self.suggestion:
            self.choose(self.suggestion)
        else:
            self.panel.picker.setFocus()

    def _accept_analysis(self, place: Place) -> None:
        """With nothing new to accept, the first part that lacks a suggestion is asked for."""
        known = {**analyses.decided_parts(self.session, place, self.blind), **self._given}
        missing = [layer for layer in self.doubted(place) if layer not in self.offer.shown]
        if missing and self.offer.suggestion == known:
            self.edit_part(missing[0])
        else:
            self.give(self.offer.suggestion)

    def choose(self, tag: str) -> None:
        self.give({Layer(self.project.column): tag})

    def give(self, analysis: Analysis) -> None:
        """Answer some or all layers. If the word stays, a part that has no suggestion is asked."""
        if not (place := self.place) or not analysis:
            return
        given = {**self._given, **analysis}
        self._given = given if len(given) < len(self.project.layers) else {}
        self.record(place, analysis)
        if self.place == place and self.project.other_layers:
            missing = [each for each in self.doubted(place) if each not in self.offer.shown]
            if missing and missing[0] != self.project.column:
                self.edit_part(missing[0])

    def edit_part(self, layer: Layer) -> None:
        if not (place := self.place):
            return
        if layer == self.project.column:
            self._close_editor()
            self.panel.picker.setFocus()
            return
        likely, others = analyses.part_values(self.session, place, layer, self.offer, self.blind)
        value, font = self.offer.suggestion.get(layer, ""), self.font()
        if layer == Layer.LEMMA:
            value, font = value or likely[0], theme.text_font(self.session.preferences, 0.8)
        self.panel.editor.start(layer, value, likely, others, font)
        self.panel.show_editor(True)
        self.panel.accept_button.setEnabled(True)
        self.panel.editor.setFocus()

    def _close_editor(self) -> None:
        if self.panel.editing:
            self.view.setFocus()
            self.panel.show_editor(False)

    def _part_edited(self, layer: Layer, value: str) -> None:
        """If it cannot be saved, the editor comes back with what was typed."""
        self._close_editor()
        with reporting(self):
            try:
                self.give({layer: value})
            except UserError:
                self.panel.show_editor(True)
                self.panel.editor.setFocus()
                raise

    def _analysis_clicked(self, index: QModelIndex) -> None:
        with reporting(self):
            self._choose_numbered(index.row() + 1)

    @contextmanager
    def answering(self) -> Iterator[None]:
        """For a change after which the focus moves, so that it need not be refreshed first."""
        self._answering = True
        try:
            yield
        finally:
            self._answering = False

    def confirm_sentence(self) -> None:
        """Every undecided word gets the tag that it shows."""
        if not (place := self.place):
            return
        if self.project.other_layers:
            self._confirm_analyses(place)
            return
        state = self.session.state(place.sentence)
        rankings = self.session.rankings([place.sentence])[0]
        shown = ["" if self.blind else shown_tag(ranking) for ranking in rankings]
        shown[place.word] = self.suggestion
        tags = {
            Place(state.id, word): tag
            for word, tag in enumerate(shown)
            if state.sources[word] < Source.IMPORTED
        }
        if missing := [
            word
            for word, tag in tags.items()
            if not tag or state.sources[word.word] == Source.CONFLICT
        ]:
            self.focus_on(missing[0])
            raise UserError(tr("This word needs a tag before the sentence can be confirmed."))
        with self.answering():
            answers.confirm(self.project, tags, tr("Confirm a sentence"))
        self.answered(Place(state.id, len(shown) - 1), {})

    def _confirm_analyses(self, place: Place) -> None:
        """Only in the layers that are shown, since nobody has seen the others."""
        session = self.session
        if self.blind and not session.blind:
            raise UserError(tr("An audit takes one word at a time."))
        try:
            shown = analyses.as_shown(session, place, self.offer, session.shown_layers, self.blind)
        except analyses.Unanswered as error:
            self.focus_on(error.place)
            raise
        with self.answering():
            answers.confirm_analyses(self.project, shown, tr("Confirm a sentence"))
        self.answered(place._replace(word=len(session.state(place.sentence).forms) - 1), {})

    def clear_tag(self) -> None:
        if self.place:
            answers.clear(self.project, self.place)

    def record(self, place: Place, analysis: Analysis) -> None:
        """Store an answer, and move on if the word wants no other."""
        raise NotImplementedError

    def skip(self) -> None:
        raise NotImplementedError

    def go_back(self) -> None:
        raise NotImplementedError

    def go_to(self, place: Place) -> None:
        """Show this word, if it belongs in this view."""
        raise NotImplementedError

    def proposed(self, place: Place) -> list[str]:
        """Tags to offer straight after a decided word's own."""
        return []

    def answered(self, place: Place, analysis: Analysis) -> None:
        """The analysis is empty after a whole sentence."""
        raise NotImplementedError

    def changed(self, change: Change) -> None:
        """The project changed in some other way than by an answer given here."""
        raise NotImplementedError

    def reported(self) -> None:
        """The worker has news."""

    def _project_changed(self, change: Change) -> None:
        if "tagset" in change.tables:
            self.view.restyle()
        if not self._answering:
            self._given = {}
            if change.restructured or "settings" in change.tables:
                self._close_editor()  # its word or its layer may be gone
            self.changed(change)

    def _worker_reported(self) -> None:
        self.reported()
        place, predictions = self.place, self.session.predictions
        if not place or not self.isVisible() or predictions is self._predictions:
            return
        self._predictions = predictions
        if self.session.model and self._lacks_suggestions():
            self.focus_on(place, scroll=False)
        self.panel.show_before(place, self.blind)
        self.view.viewport().update()

    def _lacks_suggestions(self) -> bool:
        if self.project.other_layers:
            whole = [
                each for each in self.offer.choices if len(each.values) == len(self.project.layers)
            ]
            return not whole and not self.blind and not self.panel.picker.field.text()
        return not self.candidates

    def _clicked(self, place: Place) -> None:
        with reporting(self):
            self.panel.picker.field.clear()
            self.focus_on(place, scroll=False)

    def _picked(self, tag: str) -> None:
        with reporting(self):
            self.choose(tag)
