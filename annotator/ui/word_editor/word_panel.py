"""Everything about the word in focus, beside the text."""

import html
from collections.abc import Collection
from datetime import datetime

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from annotator.corpus.layers import Analysis, Layer
from annotator.corpus.sentence import DECIDED, DEPREL, FEATS, HEAD, LEMMA, MISC, UPOS, XPOS, Source
from annotator.project import guidelines
from annotator.project.storage.history import Place
from annotator.ui.action_table import bindings, key_label
from annotator.ui.requests import ActionId
from annotator.ui.session import Session
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import Part, button, column, isolated, label, row
from annotator.ui.widgets.panes import lines_high, lines_wide
from annotator.ui.word_editor.analyses import Offer
from annotator.ui.word_editor.analysis_list import LayerButtons
from annotator.ui.word_editor.part_editor import PartEditor
from annotator.ui.word_editor.tag_picker import TagPicker
from annotator.wording import tr


class WordPanel(QWidget):
    part_wanted = Signal(object)
    """The annotator wants to change this layer alone."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._whole_form, self._suggestion = session, "", ""
        self.form, self.status = label(), label(role="quiet", wrap=True)
        self.description, self.before = label(wrap=True), label(wrap=True)
        self.details = label(role="quiet", wrap=True)
        self.guideline = label(wrap=True)
        self._analysis: Analysis = {}
        self._keys = ""
        self.layers, self.editor = LayerButtons(self.part_wanted.emit), PartEditor()
        self.layers.hide()
        self.editor.hide()
        self._notes = {self.description: 0, self.guideline: 17, self.before: 17, self.details: 29}
        """What stands under the candidates, with the height, in lines, that the panel needs."""
        self.picker = TagPicker(lambda: session.project.tagset)
        self.accept_button = button(tr("Accept"), lambda: session.request(ActionId.ACCEPT), "main")
        self.sentence_button = button(
            tr("Confirm sentence"), lambda: session.request(ActionId.CONFIRM_SENTENCE)
        )
        self.sentence_button.setAccessibleName(tr("Confirm sentence"))
        buttons = (
            self.accept_button,
            button(tr("Skip"), lambda: session.request(ActionId.SKIP)),
            self.sentence_button,
        )
        for each in buttons:
            each.setProperty("compact", True)
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the keys with the text
        for text in (self.form, self.status, *self._notes):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            text.setAlignment(
                Qt.AlignmentFlag.AlignTop
                | Qt.AlignmentFlag.AlignLeft
                | Qt.AlignmentFlag.AlignAbsolute
            )
        # Fixed heights above the candidates keep them in the same place under the mouse.
        self.status.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.form.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.status.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        parts: list[Part] = [self.form, self.status, self.layers, self.picker, *self._notes]
        self._parts = column(
            *parts, row(*buttons, spacing=4), margin=10, spacing=6, grow=self.picker
        )
        self._parts.insertWidget(self._parts.indexOf(self.picker), self.editor, 1)
        self.setLayout(self._parts)
        self.picker.pointed.connect(self._describe_tag)
        self.restyle()  # first: a style sheet brings back the font that it saw when measuring

    def restyle(self) -> None:
        font = theme.text_font(self._session.preferences)
        font.setPixelSize(26)
        self.form.setFont(font)
        self.form.setFixedHeight(50)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a low screen the candidates come first."""
        roomy = lines_wide(self) >= 16
        self.sentence_button.setText(tr("Confirm sentence") if roomy else tr("Sentence"))
        self.status.setVisible(lines_high(self) >= 24)
        self.form.setVisible(lines_high(self) >= 20)
        for note in self._notes:
            self._say(note, note.text())
        self._show_form(self._whole_form)

    def _say(self, note: QLabel, text: str) -> None:
        """A note takes the room that its text needs, up to a quarter of the panel."""
        note.setText(text)
        if shown := bool(text) and lines_high(self) >= self._notes[note]:
            metrics = note.fontMetrics()
            room = QRect(0, 0, self.width() - 2 * self._parts.contentsMargins().left(), 0)
            needed = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()
            most = self.height() // 4 // metrics.lineSpacing() * metrics.lineSpacing()
            note.setFixedHeight(min(needed, most) + 2)
        note.setVisible(shown)

    def _describe_tag(self) -> None:
        """In full, because the list cuts it short."""
        pointed, tagset = self.picker.highlighted, self._session.project.tagset
        tag = tagset.get(pointed.name if pointed else self._suggestion)
        text = f"{tag.name}: {isolated(tag.description)}" if tag and tag.description else ""
        bundle = "" if pointed else self._analysis.get(Layer.FEATS, "").strip("_")
        if self._session.project.other_layers and (lines_high(self) < 20 or self.editing):
            text = bundle = ""  # the room goes to the candidates
        self._say(self.description, "\n".join(filter(None, [text, bundle.replace("|", " ")])))
        self._show_guidelines(pointed.name if pointed else self._suggestion, bool(pointed))

    def _show_guidelines(self, tag: str, alone: bool) -> None:
        project = self._session.project
        analysis = {**({} if alone else self._analysis), Layer(project.column): tag}
        found = guidelines.for_analysis(project, analysis)
        text = "\n".join(f"{name}: {isolated(words)}" for name, words in found)
        if text != self.guideline.text():
            self._say(self.guideline, text)
            whole = "<br>".join(map(html.escape, text.split("\n")))
            self.guideline.setToolTip(whole and f"<p>{whole}</p>")

    @property
    def editing(self) -> bool:
        return not self.editor.isHidden()

    def show_editor(self, shown: bool) -> None:
        """In the candidates' place."""
        self.editor.setVisible(shown)
        self.picker.setVisible(not shown)
        self._describe_tag()

    def show_analyses(self, offer: Offer, doubted: Collection[Layer]) -> None:
        project = self._session.project
        if not project.other_layers and self.layers.isHidden():
            return
        self._analysis = offer.suggestion
        self.picker.analyses.offer(offer.choices, project.layers)
        self.picker.tagged = project.column in project.layers
        keys = bindings(self._session.preferences)
        labels = {
            **dict.fromkeys(Layer, key_label(keys[ActionId.EDIT_SECOND_TAG])),
            Layer(project.column): tr("type a tag"),
            Layer.FEATS: key_label(keys[ActionId.EDIT_FEATURES]),
            Layer.LEMMA: key_label(keys[ActionId.EDIT_LEMMA]),
        }
        self._keys = "  ".join(
            f"{each.caption}:\u00a0{labels[each]}" for each in project.other_layers
        )
        self.layers.mark(project.layers, doubted, labels)
        self.layers.setVisible(bool(project.other_layers))

    def _show_form(self, form: str) -> None:
        self._whole_form, metrics = form, self.form.fontMetrics()
        self.form.setText(metrics.elidedText(form, Qt.TextElideMode.ElideMiddle, self.width() - 24))

    def show_word(self, place: Place | None, blind: bool, suggestion: str) -> None:
        self._suggestion = suggestion
        self._describe_tag()
        self.setEnabled(place is not None)
        self._show_form(self._session.form(place) if place else "")
        if place is None:
            for each in (self.status, *self._notes):
                each.clear()
            return
        layered = self._session.project.other_layers
        status = self._layer_status if layered else self._status
        self.status.setText(status(place, blind, bool(suggestion)))
        self.picker.field.setPlaceholderText(  # on a low screen, only this says how to answer
            tr("Type to find a tag") if suggestion else tr("Type a tag, then Enter")
        )
        self._say(self.details, "" if blind else self._details(place))
        self.show_before(place, blind)

    def show_before(self, place: Place, blind: bool) -> None:
        predictions = self._session.predictions
        main = (
            predictions and not blind and predictions.snapshot.of(self._session.project.layers[0])
        )
        counts = main.tags_of(self._session.form(place)) if main else []
        listed = "  ".join(f"{tag.replace('|', ' ')}\u00a0×{count:,}" for tag, count in counts[:5])
        never = tr("Not answered before") if predictions and not blind else ""
        self._say(self.before, tr("Answered before: {0}").format(listed) if counts else never)

    def _layer_status(self, place: Place, blind: bool, suggested: bool) -> str:
        """What is asked, over the keys that change one part."""
        state, layers = self._session.shown(place.sentence, blind), self._session.project.layers
        sources = [state.of(layer).sources[place.word] for layer in layers]
        if Source.CONFLICT in sources:
            text = tr("Annotators disagree. Choose one.")
        elif min(sources) >= DECIDED:
            text = tr("Decided in every layer")
        elif blind:
            text = tr("Suggestions are hidden.")
        elif self.layers.doubted:
            text = tr("In doubt: {0}").format(
                ", ".join(each.caption for each in self.layers.doubted)
            )
        else:
            text = tr("Suggested, not confirmed")
        return f"{text}\n{self._keys}"

    def _status(self, place: Place, blind: bool, suggested: bool) -> str:
        session, state = self._session, self._session.shown(place.sentence, blind)
        source, tag = state.sources[place.word], state.tags[place.word]
        if source == Source.CONFLICT:
            return tr("Annotators disagree. Choose a tag to settle it.")
        if source <= Source.SUGGESTED:
            if suggested:
                return tr("Suggested, not confirmed")
            how = (
                tr("Press a number, or type a tag and Enter.")
                if self.picker.shares
                else tr("Type the start of a tag, then Enter.")
            )
            why = tr("Suggestions are hidden.") if blind else tr("No suggestion yet.")
            return f"{why}\n{how}"
        opinions = [
            opinion
            for opinion in session.project.opinions([place.sentence])
            if opinion.word == place.word and opinion.tag == tag
        ]
        last = max(opinions, key=lambda opinion: (opinion.source, opinion.time))
        wording = {
            Source.CONFIRMED: tr("{0}, confirmed by {1} on {2}"),
            Source.IMPORTED: tr("{0}, imported from {1} on {2}"),
            Source.HARVESTED: tr("{0}, harvested from {1} on {2}"),
        }[source]
        return wording.format(
            tag, isolated(last.annotator), f"{datetime.fromtimestamp(last.time):%Y-%m-%d %H:%M}"
        )

    def _details(self, place: Place) -> str:
        project = self._session.project
        cells = project.sentence(place.sentence).word_rows()[place.word]
        note = project.state(place.sentence).flags.get(place.word)
        names = {
            LEMMA: tr("Lemma"),
            UPOS: "UPOS",
            XPOS: "XPOS",
            HEAD: tr("Head"),
            DEPREL: tr("Relation"),
            FEATS: tr("Features"),
            MISC: tr("Other"),
        }
        marks = ("Space", "Suggested=", "Harvested=", "Empty=", "Undecided=", "Gloss=")
        cells[MISC] = (
            "|".join(item for item in cells[MISC].split("|") if not item.startswith(marks)) or "_"
        )
        parts = [
            f"{name}:\u00a0{isolated(cells[at].replace('|', ' '))}"
            for at, name in names.items()
            if cells[at] != "_" and at not in (project.column, *project.layers)
        ]
        flagged = (
            []
            if note is None
            else [tr("Flagged: {0}").format(isolated(note)) if note else tr("Flagged")]
        )
        return "\n".join(filter(None, [*flagged, " · ".join(parts)]))
