"""The word in focus, what is offered for it, and the ways to answer it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication

from annotator.corpus.layers import Analysis, Kind, Layer, caption
from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.learning.suggestions.sentences import DOUBTFUL, Ranking, choices, shown_tag
from annotator.project.edits import answers, step_names
from annotator.project.edits.answers import Asked
from annotator.project.project import Change
from annotator.project.storage.history import Place
from annotator.review.queues.following import SentenceWatch, Successors
from annotator.ui.canvas.sentence_view import SentenceView
from annotator.ui.requests import ActionId, Announce, Flash
from annotator.ui.session import Session
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import reporting
from annotator.ui.widgets.panes import Pane, fit_side
from annotator.ui.word_editor import analyses
from annotator.ui.word_editor.analysis_list import spelled_out
from annotator.ui.word_editor.annotator_name import require_name
from annotator.ui.word_editor.cutting import Cutting
from annotator.ui.word_editor.word_panel import WordPanel, further_tag_layers
from annotator.wording import tr
from taggers.model import Candidate


class AnsweringPane(Pane):
    """A subclass says where the focus goes after an answer, and lays the parts out."""

    panel_lines = 18
    """The word panel's width, in lines of the interface's font."""

    def __init__(self, session: Session, view: SentenceView, panel: WordPanel) -> None:
        super().__init__()
        self.session, self.project = session, session.project
        self.view, self.panel = view, panel
        self.offer = analyses.WordOffer()
        """For the word in focus. It stays as it is while the focus does."""
        self.candidates: Ranking = []
        """The tags that lead the list of tags: those of the offer, then some of the tagset's."""
        self._given: dict[Layer, str] = {}
        """The parts answered since the focus came to its word. A blind question shows no other."""
        self._answering = False
        self._watch = SentenceWatch(self.project)
        self.cutting = Cutting(session, view, panel)
        self._predictions = session.predictions
        self.panel.picker.left.connect(self.view.setFocus)
        self.panel.part_wanted.connect(self.edit_part)
        self.panel.editor.given.connect(self._part_edited)
        self.panel.editor.left.connect(self._close_editor)
        session.changed.connect(self._project_changed)
        session.reported.connect(self._worker_reported)
        session.restyled.connect(self.restyle)
        self.entry = self.view
        self.restyle()

    def restyle(self) -> None:
        self.view.restyle()
        self.panel.restyle()

    def resizeEvent(self, event: QResizeEvent) -> None:
        fit_side(self.panel, self, self.panel_lines)

    @property
    def place(self) -> Place | None:
        return self.view.focus if self.view.focus and self.project.has(self.view.focus) else None

    @property
    def blind(self) -> bool:
        return self.session.blind

    @property
    def word_is_blind(self) -> bool:
        """Whether nothing may hint at a value for the word in focus."""
        return self.blind or bool(self.place and self.session.is_blind_word(self.place))

    def focus_on(self, place: Place | None, scroll: bool = True) -> None:
        if (place, self.blind) != (self.view.focus, self.view.blind):
            self._given = {}
            self._close_editor()
            self.cutting.close()
        self.view.focus, self.view.blind = place, self.blind
        if place:
            self._watch.watch(place.sentence)
        doubted = list(self.doubted(place)) if place else []
        self.offer = analyses.WordOffer()
        if place:
            proposed, rivals = self.proposed(place), self.rivals(place)
            self.offer = analyses.offer(
                self.session, place, self.word_is_blind, self._given, doubted, proposed, rivals
            )
        shares = self.offer.shares(self.project.tagset_layer)
        rest = (
            self.project.tagset
            if (shares or self.word_is_blind) and not self.offer.settling
            else ()
        )
        self.candidates = choices(list(map(Candidate._make, shares.items())), [], rest)
        self.view.focus_parts = self.offer.shown
        self.panel.show_offer(self.offer, self.candidates, doubted)
        self.panel.show_word(place, self.word_is_blind)
        if scroll:
            self.view.reveal()
        self.view.viewport().update()
        spoken = [tr("Sentences")]
        if place:
            suggestion = spelled_out(self.offer.suggestion)
            spoken = [self.session.form(place), suggestion, self.panel.status.text()]
        self.view.setAccessibleName(", ".join(filter(None, spoken)))

    def doubted(self, place: Place) -> Sequence[Layer]:
        """The layers in which this word wants an answer."""
        return analyses.doubtful_layers(self.session, place)

    @property
    def suggestion(self) -> str:
        """The tag that the word in focus shows."""
        return self.offer.suggestion.get(self.project.tagset_layer, "")

    def _unsuggested(self, layers: Sequence[Layer]) -> Layer | None:
        return next((layer for layer in layers if layer not in self.offer.shown), None)

    def accept(self) -> None:
        """With nothing new to accept, the first layer that lacks a suggestion is asked for."""
        if not (place := self.place):
            return
        if self.cutting.editing:
            self.cutting.take()
            return
        self._require_word(place)
        known = {**analyses.decided_parts(self.session, place, self.word_is_blind), **self._given}
        missing = self._unsuggested(self.doubted(place) or self.project.layers)
        if self.panel.editing:
            self.panel.editor.take()
        elif self.offer.settling:
            self.session.request(Flash(tr("Press the number of the right answer.")))
        elif missing and self.offer.suggestion == known:
            self.edit_part(missing)
        else:
            self.give(self.offer.suggestion)

    def give(self, analysis: Analysis) -> None:
        """Answer some or all layers. If the word stays, a part that has no suggestion is asked."""
        if not (place := self.place) or not analysis:
            return
        self._require_word(place)
        how = self._how_asked(place, analysis)
        require_name(self, self.session)
        given = {**self._given, **analysis}
        self._given = {} if given.keys() >= set(self.project.layers) else given
        self.record(place, analysis, how)
        self._mention_haste()
        missing = self._unsuggested(self.doubted(place)) if self.place == place else None
        if missing and missing != self.project.tagset_layer:
            self.edit_part(missing)

    def _require_word(self, place: Place) -> None:
        if place.word in self.session.state(place.sentence).not_words:
            raise UserError(tr("This is marked as not a word. The Edit menu takes the mark off."))

    def _how_asked(self, place: Place, analysis: Analysis) -> Asked:
        """A guess that is too weak to stand under the word is still in view, as candidate 1."""
        offer, shown = self.offer, {}
        if not self.word_is_blind and not offer.settling:
            shown = {**(offer.choices[0].values if offer.choices else {}), **offer.suggestion}
        doubtful = analysis.items() <= shown.items() and any(
            layer not in offer.shown or offer.shown[layer].probability < DOUBTFUL
            for layer in analysis
        )
        return Asked(shown, hasty=self.session.clock.answer(place.sentence, doubtful))

    def _mention_haste(self) -> None:
        if self.session.clock.should_warn():
            text = tr(
                "You are accepting doubtful suggestions very quickly. These are the words that "
                "Tagloom most often gets wrong, so each is worth a moment. Answers that come "
                "faster than they can be read count for less, and may be asked again."
            )
            offer = tr("Recent answers…"), lambda: self.session.request(ActionId.SHOW_RECENT)
            self.session.request(Announce(text, offer, lasting=True))

    def require_values_in_view(self) -> None:
        """For an action that would show, or change unseen, what the question hides."""
        if self.blind and not self.session.blind:
            raise UserError(tr("The tags are hidden for this question. Answer or skip it first."))

    def next_tag_layer(self) -> Layer | None:
        """The second tag layer, or the one after that which is being edited."""
        layers = further_tag_layers(self.project)
        if self.panel.editing and self.panel.editor.layer in layers:
            layers = layers[layers.index(self.panel.editor.layer) + 1 :] + layers
        return layers[0] if layers else None

    def edit_part(self, layer: Layer) -> None:
        """Open the editor for any stored layer, whether it is asked or not."""
        if not (place := self.place):
            return
        if layer == self.project.tagset_layer:
            self._close_editor()
            self.panel.picker.setFocus()
            return
        blind = self.word_is_blind and layer in self.project.layers
        likely, others = analyses.part_values(self.session, place, layer, self.offer, blind)
        stored = self.session.shown(place.sentence, blind)[layer].values[place.word]
        value, font = self.offer.suggestion.get(layer, stored), self.font()
        if layer.kind == Kind.TEXT:
            value = value or next(iter(likely), "")
            font = theme.text_font(self.session.preferences, 0.8)
        self.panel.editor.start(layer, value, likely, others, font)
        self.panel.show_editor(True)

    def _close_editor(self) -> None:
        if self.panel.editing:
            self.view.setFocus()
            self.panel.show_editor(False)

    def _part_edited(self, layer: Layer, value: str) -> None:
        """If it cannot be saved, the editor comes back with what was typed."""
        self._close_editor()
        with reporting(self):
            try:
                if value and layer in self.project.layers:
                    self.give({**self._confirmed_with(layer), layer: value})
                elif place := self.place:
                    self._set_value(place, layer, value)
            except UserError:
                self.panel.show_editor(True)
                raise

    def _confirmed_with(self, edited: Layer) -> Analysis:
        """The word's other suggestions, if this part is the last in doubt and the word is left."""
        place = self.place
        if not place or self.word_is_blind or self.offer.settling:
            return {}
        if set(self.doubted(place)) - {edited}:
            return {}
        decided = analyses.decided_parts(self.session, place)
        return {
            layer: value
            for layer, value in self.offer.suggestion.items()
            if layer not in decided and layer in self.session.shown_layers
        }

    def _set_value(self, place: Place, layer: Layer, value: str) -> None:
        """In a layer that is not asked; or with a blank, which clears the value, in any."""
        if layer in self.project.layers:
            self.require_values_in_view()
        require_name(self, self.session)
        if not value:
            answers.clear(self.project, place, [layer])
            return
        stored = self.session.state(place.sentence)[layer].values[place.word]
        asked = {place: Asked({layer: stored})}
        answers.confirm(self.project, {place: {layer: value}}, asked=asked)

    @contextmanager
    def answering(self) -> Iterator[None]:
        """For a change after which the focus moves, so that it need not be refreshed first."""
        self._answering = True
        try:
            yield
        finally:
            self._answering = False

    def confirm_sentence(self) -> None:
        """Every undecided word gets what it shows. Nobody has seen the hidden layers."""
        if not (focus := self.place):
            return
        self.require_values_in_view()
        words = range(len(self.session.state(focus.sentence).forms))
        places = [Place(focus.sentence, word) for word in words]
        not_words = self.session.state(focus.sentence).not_words
        asked_about = (place for place in places if place.word not in not_words)
        shown = {place: values for place in asked_about if (values := self._to_confirm(place))}
        doubtful = sum(bool(analyses.doubtful_layers(self.session, place)) for place in shown)
        hasty = self.session.clock.answer(focus.sentence, doubtful > 0, doubtful, len(shown))
        asked = {
            place: Asked(values, hasty=hasty, in_bulk=not hasty) for place, values in shown.items()
        }
        name = step_names.quoted(" ".join(self.session.state(focus.sentence).forms))
        require_name(self, self.session)
        with self.answering():
            answers.confirm(self.project, shown, tr("Confirm {0}").format(name), asked=asked)
        self.answered(places[-1], {})
        self._mention_haste()

    def _to_confirm(self, place: Place) -> Analysis:
        """A word's unconfirmed values, as shown. If one is missing, the focus goes to the word."""
        state, found = self.session.state(place.sentence), {}
        for layer in self.session.shown_layers:
            source = state[layer].sources[place.word]
            if source >= Source.IMPORTED or layer not in self.project.layers:
                continue
            if place == self.place:
                found[layer] = self.offer.suggestion.get(layer, "")
            elif not self.blind:
                ranking = self.session.suggestions(place.sentence).rankings[layer][place.word]
                found[layer] = shown_tag(self.view.worth_showing(ranking, source))
            if not found.get(layer) or source == Source.CONFLICT:
                self.focus_on(place)
                text = tr("This word needs a value for {0} before the sentence can be confirmed.")
                raise UserError(text.format(caption(layer)))
        return found

    def copy_word(self) -> None:
        if place := self.place:
            QApplication.clipboard().setText(self.session.form(place))
            self.session.request(Flash(tr("Copied the word.")))

    def copy_sentence(self) -> None:
        if place := self.place:
            QApplication.clipboard().setText(self.session.sentence(place.sentence).text())
            self.session.request(Flash(tr("Copied the sentence.")))

    def clear_tag(self) -> None:
        if place := self.place:
            self.require_values_in_view()
            require_name(self, self.session)
            answers.clear(self.project, place)

    def record(self, place: Place, analysis: Analysis, how: Asked) -> None:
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
        """Values to offer straight after a decided word's own."""
        return []

    def rivals(self, place: Place) -> list[Analysis]:
        """The analyses that this view asks to have settled."""
        return []

    def answered(self, place: Place, analysis: Analysis) -> None:
        """The analysis is empty after a whole sentence."""
        raise NotImplementedError

    def follow(self, successors: Successors) -> None:
        """The words of the sentence in focus were edited. The focus stays with its word."""
        if self.view.focus and (now := successors.get(self.view.focus)):
            self.view.focus = now[0]

    def changed(self, change: Change) -> None:
        """The project changed in some other way than by an answer given here."""
        raise NotImplementedError

    def reported(self) -> None:
        """The worker has news."""

    def _project_changed(self, change: Change) -> None:
        if "tagset" in change.tables:
            self.view.restyle()
        if change.restructured:
            self.cutting.close()
            self.follow(self._watch.follow(change))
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
        if self.session.model and self._lacks_suggestions() and not self.cutting.question:
            self.focus_on(place, scroll=False)
        self.panel.show_before(place, self.word_is_blind)
        self.view.viewport().update()

    def _lacks_suggestions(self) -> bool:
        whole = any(len(each.values) == len(self.project.layers) for each in self.offer.choices)
        wanted = not (whole or self.word_is_blind or self.offer.settling)
        return wanted and not self.panel.picker.field.text()
