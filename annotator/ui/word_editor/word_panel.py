"""Everything about the word in focus, beside the text."""

import html
from collections.abc import Collection
from datetime import datetime

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from annotator.corpus.layers import (
    FEATS,
    GLOSS,
    LEMMA,
    MARKS,
    UPOS,
    XPOS,
    Kind,
    Layer,
    caption,
    cell_of,
)
from annotator.corpus.origin import ANCHOR
from annotator.corpus.sentence import DECIDED, DEPREL, HEAD, MISC, Source
from annotator.learning.suggestions.sentences import Ranking
from annotator.project import guidelines
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.ui.action_table import bindings, key_label
from annotator.ui.canvas import features
from annotator.ui.requests import ActionId
from annotator.ui.session import Session
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import Part, boxed, button, column, isolated, label, row
from annotator.ui.widgets.panes import lines_high, lines_wide
from annotator.ui.word_editor.analyses import WordOffer
from annotator.ui.word_editor.analysis_list import LayerButtons
from annotator.ui.word_editor.cut_panel import CutPanel
from annotator.ui.word_editor.part_editor import PartEditor
from annotator.ui.word_editor.tag_picker import TagPicker
from annotator.wording import tr

_EDIT_ACTIONS = {
    FEATS: ActionId.EDIT_FEATURES,
    LEMMA: ActionId.EDIT_LEMMA,
    GLOSS: ActionId.EDIT_GLOSS,
}


def further_tag_layers(project: Project) -> list[Layer]:
    return [layer for layer in project.layers if layer.is_tag and layer != project.tagset_layer]


class WordPanel(QWidget):
    part_wanted = Signal(object)
    """The annotator wants to change this layer alone."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._whole_form = session, ""
        self.form, self.status = label(), label(role="quiet", wrap=True)
        self.description, self.before = label(wrap=True), label(wrap=True)
        self.details = label(role="quiet", wrap=True)
        self.guideline = label(wrap=True)
        self._offer = WordOffer()
        self._keys = ""
        """The line that says which key changes which layer."""
        self.layers, self.editor = LayerButtons(self.part_wanted.emit), PartEditor()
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
        self._of_tags, self.cuts = boxed(self._parts), CutPanel(session)
        self.cuts.hide()
        self.setLayout(column(self._of_tags, self.cuts))
        self.picker.pointed.connect(self._describe_tag)
        self.restyle()  # first: a style sheet brings back the font that it saw when measuring

    def restyle(self) -> None:
        font = theme.text_font(self._session.preferences)
        font.setPixelSize(26)
        self.form.setFont(font)
        self.form.setFixedHeight(50)
        self._follow_layers()

    def _follow_layers(self) -> None:
        project, bound = self._session.project, bindings(self._session.preferences)
        actions = _EDIT_ACTIONS | dict.fromkeys(
            further_tag_layers(project), ActionId.EDIT_SECOND_TAG
        )
        keys = {each: key_label(bound[actions[each]]) for each in project.layers if each in actions}
        self._keys = "  ".join(f"{caption(layer)}:\u00a0{key}" for layer, key in keys.items())
        keys[project.tagset_layer] = tr("type a tag")
        self.layers.rebuild({layer: keys.get(layer, "") for layer in project.layers})
        self.layers.setVisible(project.layers != (project.tagset_layer,))
        self.picker.tagged = project.tagset_layer in project.layers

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
        project, pointed = self._session.project, self.picker.highlighted
        analysis = {project.tagset_layer: pointed.name} if pointed else self._offer.suggestion
        tag = project.tagset.get(analysis.get(project.tagset_layer, ""))
        lines = [f"{tag.name}: {isolated(tag.description)}"] if tag and tag.description else []
        for layer, value in analysis.items():
            if layer.kind == Kind.FEATURES:
                lines.append(" ".join(features.items(value)))
        if self.editing or (self.picker.analyses.choices and lines_high(self) < 20):
            lines = []  # the room goes to the candidates
        self._say(self.description, "\n".join(filter(None, lines)))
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
        self.accept_button.setEnabled(shown or bool(self._offer.shown))
        if shown:
            self.editor.setFocus()

    def show_cuts(self, shown: bool) -> None:
        """In place of all that is about tags."""
        if shown == self.cuts.isHidden():
            self._of_tags.setVisible(not shown)
            self.cuts.setVisible(shown)

    def show_offer(self, offer: WordOffer, tags: Ranking, doubted: Collection[Layer]) -> None:
        project, self._offer = self._session.project, offer
        if tuple(self.layers.buttons) != project.layers:
            self._follow_layers()
        self.layers.mark(doubted)
        layers = tuple(dict.fromkeys([*project.layers, *doubted]))
        tags_alone = layers == (project.tagset_layer,)  # the list of tags shows those
        self.picker.analyses.offer(() if tags_alone else offer.choices, layers)
        self.picker.offer(tags, alone=offer.settling)
        self.accept_button.setEnabled(self.editing or bool(offer.shown))

    def _show_form(self, form: str) -> None:
        self._whole_form, metrics = form, self.form.fontMetrics()
        self.form.setText(metrics.elidedText(form, Qt.TextElideMode.ElideMiddle, self.width() - 24))

    def show_word(self, place: Place | None, blind: bool) -> None:
        self.sentence_button.setEnabled(not blind)
        self.setEnabled(place is not None)
        self._show_form(self._session.form(place) if place else "")
        if place is None:
            for each in (self.status, *self._notes):
                each.clear()
            return
        self.status.setText(self._status(place, blind))
        suggestion = self._offer.shown.get(self._session.project.tagset_layer)
        self.picker.field.setPlaceholderText(  # on a low screen, only this says how to answer
            tr("Type to find a tag") if suggestion else tr("Type a tag, then Enter")
        )
        self._say(self.details, "" if blind else self._details(place))
        self.show_before(place, blind)

    def show_before(self, place: Place, blind: bool) -> None:
        predictions = self._session.predictions
        first = self._session.project.layers[0]
        answered = predictions.snapshot.layers.get(first) if predictions and not blind else None
        counts = answered.values_of(self._session.form(place)) if answered else []
        listed = "  ".join(f"{tag.replace('|', ' ')}\u00a0×{count:,}" for tag, count in counts[:5])
        never = tr("Not answered before") if predictions and not blind else ""
        self._say(self.before, tr("Answered before: {0}").format(listed) if counts else never)

    def _status(self, place: Place, blind: bool) -> str:
        """How the word stands, over a line on the keys."""
        state, layers = self._session.shown(place.sentence, blind), self._session.project.layers
        sources = [state[layer].sources[place.word] for layer in (*layers, *self.layers.doubted)]
        keys = self._keys
        if place.word in state.not_words:
            return tr("Marked as not a word, so it is not asked.")
        if self._offer.settling or Source.CONFLICT in sources:
            text = tr("The answers differ. Choose one.")
        elif min(sources) >= DECIDED:
            text = tr("Decided in every layer") if keys else self._origin(place, layers[0])
        elif blind:
            text = tr("Suggestions are hidden.")
        elif self.layers.doubted and keys:
            text = tr("In doubt: {0}").format(", ".join(map(caption, self.layers.doubted)))
        elif sources[0] == Source.SUGGESTED and state[layers[0]].values[place.word]:
            imported = state[layers[0]].values[place.word]
            text = tr("Not confirmed. The imported tagger says {0}.").format(imported)
        else:
            text = tr("Suggested, not confirmed") if self._offer.shown else tr("No suggestion yet.")
        if not keys and not self._offer.shown:
            keys = (
                tr("Press a number, or type a tag and Enter.")
                if self.picker.shares
                else tr("Type the start of a tag, then Enter.")
            )
        return f"{text}\n{keys}".strip()

    def _origin(self, place: Place, layer: Layer) -> str:
        """Who gave a decided value, and when."""
        value = self._session.state(place.sentence)[layer].values[place.word]
        opinions = [
            opinion
            for opinion in self._session.project.opinions([place.sentence], layer)
            if opinion.word == place.word and opinion.value == value
        ]
        last = max(opinions, key=lambda opinion: (opinion.source, opinion.time))
        wording = {
            Source.CONFIRMED: tr("{0}, confirmed by {1} on {2}"),
            Source.IMPORTED: tr("{0}, imported from {1} on {2}"),
            Source.HARVESTED: tr("{0}, harvested from {1} on {2}"),
        }[self._session.state(place.sentence)[layer].sources[place.word]]
        when = f"{datetime.fromtimestamp(last.time):%Y-%m-%d %H:%M}"
        return wording.format(value, isolated(last.annotator), when)

    def _details(self, place: Place) -> str:
        """The word's flag, and whatever it has beside the layers that stand under it."""
        project, state = self._session.project, self._session.state(place.sentence)
        cells = self._session.sentence(place.sentence).word_rows()[place.word]
        values = {
            caption(layer): cell_of(cells, layer)
            for layer in (LEMMA, UPOS, XPOS, FEATS)
            if layer not in (project.tagset_layer, *project.layers)
        }
        if LEMMA not in project.layers:
            in_conflict = state[LEMMA].sources[place.word] == Source.CONFLICT
            values[caption(LEMMA)] = "≠" if in_conflict else state[LEMMA].values[place.word]
        if GLOSS not in project.layers:  # a long one is cut short under its word
            values[caption(GLOSS)] = state[GLOSS].values[place.word]
        keys = ANCHOR, *MARKS, *(each.place for each in state.layers)
        own = ("Space", *(f"{key}=" for key in keys))
        other = "|".join(item for item in cells[MISC].split("|") if not item.startswith(own))
        values |= {tr("Head"): cells[HEAD], tr("Relation"): cells[DEPREL], tr("Other"): other}
        line = " · ".join(
            f"{name}:\u00a0{isolated(value.replace('|', ' '))}"
            for name, value in values.items()
            if value not in ("", "_")
        )
        if (note := state.flags.get(place.word)) is None:
            return line
        flagged = tr("Flagged: {0}").format(isolated(note)) if note else tr("Flagged")
        return f"{flagged}\n{line}".strip()
