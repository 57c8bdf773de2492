"""What the keys and the mouse do where words are tagged: in Text and in Review."""

from PySide6.QtCore import QEvent, QModelIndex, QObject, Qt
from PySide6.QtGui import QInputMethodEvent, QKeyEvent

from annotator.project.storage.history import Place
from annotator.ui.action_table import all_actions, bindings
from annotator.ui.canvas.sentence_view import SentenceView
from annotator.ui.requests import ActionId, Flash, ShowWordMenu
from annotator.ui.session import Session
from annotator.ui.widgets import keyboard
from annotator.ui.widgets.controls import reporting
from annotator.ui.word_editor.answering_pane import AnsweringPane
from annotator.ui.word_editor.word_panel import WordPanel
from annotator.wording import tr

_ARROWS = {
    "Left": (-1, 0),
    "Right": (1, 0),
    "Up": (0, -1),
    "Down": (0, 1),
    "PgUp": (0, -6),
    "PgDown": (0, 6),
}


class Tagging(AnsweringPane):
    def __init__(self, session: Session, view: SentenceView, panel: WordPanel) -> None:
        super().__init__(session, view, panel)
        view.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        view.installEventFilter(self)
        panel.picker.field.installEventFilter(self)
        view.clicked.connect(self._clicked)
        view.double_clicked.connect(lambda: session.request(ActionId.ACCEPT))
        view.menu_wanted.connect(lambda point: session.request(ShowWordMenu(point)))
        panel.picker.chosen.connect(self._choose)
        panel.picker.analyses.clicked.connect(self._analysis_clicked)

    @property
    def _tagged(self) -> bool:
        """Whether the project has a part of speech among its layers."""
        return self.project.tagset_layer in self.project.layers

    def _clicked(self, place: Place) -> None:
        with reporting(self):
            self.panel.picker.field.clear()
            self.focus_on(place, scroll=False)

    def _analysis_clicked(self, index: QModelIndex) -> None:
        with reporting(self):
            self._choose_numbered(index.row() + 1)

    def _choose(self, tag: str) -> None:
        with reporting(self):
            self.give({self.project.tagset_layer: tag})

    def other_key(self, key: str) -> bool:
        """Whether the subclass has a use of its own for this key."""
        return False

    def restyle(self) -> None:
        super().restyle()
        keys = bindings(self.session.preferences)
        self._keys = {
            keys[action.id]: action.id
            for action in all_actions()
            if action.in_text and keys[action.id]
        }

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is not self.view:
            return self._number_in_filter(event)
        if isinstance(event, QInputMethodEvent):
            with reporting(self):
                self._composed(event)
            return True
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        with reporting(self):
            return self._key(event)
        return True

    def _number_in_filter(self, event: QEvent) -> bool:
        """In the empty filter a digit still chooses a candidate, unless a tag starts with it."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        picker, number = self.panel.picker, keyboard.digit(event)
        numbered = len(picker.analyses.choices or self.candidates)
        if not number or number > numbered or picker.field.text():
            return False
        if any(tag.startswith(event.text()) for tag in self.project.tagset):
            return False
        self.view.setFocus()
        with reporting(self):
            self._choose_numbered(number)
        return True

    def _composed(self, event: QInputMethodEvent) -> None:
        """What an input method sends counts as typed."""
        text, picker = event.commitString().strip(), self.panel.picker
        if not self.place:
            return
        if len(text) == 1 and text.isdecimal() and not picker.field.text():
            picker.compose(QInputMethodEvent())  # the digit may be showing as unfinished text
            self._choose_numbered(int(text))
        elif self.cutting.question:
            return
        elif self._tagged:
            picker.compose(event)
        elif text:
            self._type_first_part(text)

    def _type_first_part(self, text: str) -> None:
        """With no part of speech to find, typing changes the project's first layer."""
        self.edit_part(self.project.layers[0])
        self.panel.editor.field.insert(text)

    def _choose_numbered(self, number: int) -> None:
        if self.cutting.question:
            self.cutting.choose(number)
        elif analyses := self.panel.picker.analyses.choices:
            if 0 < number <= len(analyses):
                self.give(analyses[number - 1].values)
        elif 0 < number <= len(self.candidates):
            self._choose(self.candidates[number - 1].tag)

    def _key_of_cut(self, key: str, event: QKeyEvent, place: Place) -> bool:
        """While a cut is in question, no key gives a tag."""
        if key == "Space":
            self.cutting.open(place)
        elif (number := keyboard.digit(event)) is not None:
            self.cutting.choose(number)
        elif keyboard.typed(event) or any(tag.key == key for tag in self.project.tagset.values()):
            self.session.request(Flash(tr("First say where the words are: press a number.")))
        else:
            return False
        return True

    def _key(self, event: QKeyEvent) -> bool:
        key, place = keyboard.key_name(event), self.place
        if not place or (event.key() in (Qt.Key.Key_unknown, 0) and not event.text()):
            return False
        if self.other_key(key):
            return True
        if key in self._keys:
            self.session.request(self._keys[key])
        elif self.cutting.question and self._key_of_cut(key, event, place):
            return True
        elif bound := next(
            (tag for tag in self.project.tagset.values() if tag.key and tag.key == key), None
        ):
            self._choose(bound.name)
        elif (number := keyboard.digit(event)) is not None:
            self._choose_numbered(number)
        elif keyboard.typed(event) and not self._tagged:
            self._type_first_part(event.text())
        elif keyboard.typed(event):
            self.panel.picker.type(event)
        elif key in _ARROWS:
            self.focus_on(self.view.neighbour(*_ARROWS[key]) or place)
        elif key.removeprefix("Ctrl+") in ("Home", "End"):
            end = key.endswith("End")
            sentence = int(self.view.ids[-end]) if key.startswith("Ctrl") else place.sentence
            self.focus_on(Place(sentence, end * (len(self.session.state(sentence).forms) - 1)))
        else:
            return False
        return True
