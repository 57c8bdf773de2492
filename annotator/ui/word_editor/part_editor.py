"""Changing a word in one layer: features, a text such as the lemma, or a further tag."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent

from annotator.corpus.layers import FEATS, NO_FEATURES, Kind, Layer, caption, checked
from annotator.corpus.tagset import Tag
from annotator.corpus.validation import universal_features
from annotator.errors import UserError
from annotator.project.rules import single_features
from annotator.ui.canvas import features
from annotator.ui.widgets import keyboard
from annotator.ui.widgets.controls import column, label, line_edit, list_box, on
from annotator.ui.widgets.new_values import allowed_features, allowed_tag
from annotator.ui.widgets.panes import Pane, lines_high, shrinkable
from annotator.ui.word_editor.tag_matching import matches
from annotator.wording import tr

_MOST_LINES = 60


class Completion(NamedTuple):
    text: str
    value: str
    whole: bool = True
    """Otherwise it is one feature, to put among the others."""


class PartEditor(Pane):
    given = Signal(object, str)
    """A layer, and its well-formed value. A text may be "", which removes it."""
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.layer = FEATS
        self.lines: list[Completion] = []
        self._likely: Sequence[str] = ()
        self._values: Sequence[str] = ()
        self._features: list[str] = []
        self._accepted: dict[Layer, list[str]] = {}
        """What was saved here, which the corpus's values may not include yet."""
        self._typing = False
        self.title, self.problem = label(wrap=True), label(role="problem", wrap=True)
        self.field, self.list = line_edit(tr("Value")), list_box(tr("Candidates"), spacing=2)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        shrinkable(self.list)
        parts = self.title, self.field, self.problem, self.list
        self.setLayout(column(*parts, spacing=4, grow=self.list))
        self.entry = self.field
        self.field.installEventFilter(self)
        on(self.field.textEdited, self, self._edited)
        on(self.list.itemClicked, self, self.take)

    def start(
        self, layer: Layer, value: str, likely: Sequence[str], others: Sequence[str], font: QFont
    ) -> None:
        """`likely` values are listed at once. The `others` are found by typing."""
        self.layer, self._likely = layer, likely
        self._values = [*filter(None, [*likely, *others, value, *self._accepted.get(layer, ())])]
        self._typing = False
        self.field.setAccessibleName(caption(layer))
        for widget in (self.field, self.list):
            widget.setFont(font)
        if layer.kind == Kind.FEATURES:
            seen = (item for bundle in self._values for item in features.items(bundle))
            self._features = list(dict.fromkeys([*seen, *universal_features()]))
            self.field.setText("".join(f"{item} " for item in features.items(value)))
            self.field.setPlaceholderText(tr("Type, or Enter for none"))
        else:
            self.field.setText(value)
            self.field.setPlaceholderText("")
            self.field.selectAll()
        self._refill()

    def _edited(self) -> None:
        self._typing = True
        self._refill()

    @property
    def _typed_feature(self) -> str:
        return features.item_at(self.field.text(), self.field.cursorPosition())

    def _refill(self) -> None:
        self.problem.hide()
        self.title.show()
        text, title = self.field.text().strip(), caption(self.layer)
        if self.layer.kind == Kind.FEATURES:
            self.lines, pointed = self._feature_lines()
            done = [item for item in features.items(text) if item != self._typed_feature]
            title = f"{title}: {' '.join(done)}" if done else title
        elif self.layer.is_tag and self._typing and text:
            found = [tag.name for tag in matches(text, [*map(Tag, dict.fromkeys(self._values))])]
            new = [] if text in found else [Completion(tr("{0} (new)").format(text), text)]
            self.lines, pointed = [Completion(name, name) for name in found] + new, True
        else:
            self.lines, pointed = [Completion(value, value) for value in self._likely], False
        del self.lines[_MOST_LINES:-1]
        self.title.setText(title)
        self.list.clear()
        self.list.addItems([line.text for line in self.lines])
        self.list.setCurrentRow(0 if pointed and self.lines else -1)

    def _feature_lines(self) -> tuple[list[Completion], bool]:
        """Whole bundles, or the completions of a feature; and whether Enter takes the first."""
        typed = self._typed_feature
        if typed in ("", NO_FEATURES):
            bundles = [each for each in self._likely if each != NO_FEATURES]
            lines = [Completion(each.replace("|", " "), each) for each in bundles]
            return [Completion(tr("No features"), NO_FEATURES), *lines], False
        lines = [
            Completion(item, item, False) for item in features.completions(typed, self._features)
        ]
        if typed not in self._features and _is_feature(typed):
            lines.append(Completion(tr("{0} (new)").format(typed), typed, False))
        return lines, True

    def _pointed(self) -> Completion | None:
        return self.lines[row] if (row := self.list.currentRow()) >= 0 else None

    def _complete(self, line: Completion) -> None:
        if line.whole:
            bundle = self.layer.kind == Kind.FEATURES
            self.field.setText(f"{line.value.replace('|', ' ')} " if bundle else line.value)
        else:
            self.field.setText(
                features.completed(self.field.text(), self._typed_feature, line.value)
            )
        self._refill()

    def take(self) -> None:
        """A feature that was only begun is completed, and another may follow it."""
        if line := self._pointed():
            begun = not line.whole and line.value != self._typed_feature
            self._complete(line)
            if begun:
                return
        try:
            value = self._allowed(self._value())
        except UserError as error:
            self.show_error(error)
            return
        if value is None:
            self.field.setFocus()
            return
        if self.layer.kind != Kind.TEXT and value not in self._values:
            self._accepted.setdefault(self.layer, []).append(value)
        self.given.emit(self.layer, value)

    def _allowed(self, value: str) -> str | None:
        """None if it has something new that the annotator did not mean to add."""
        if self.layer.kind == Kind.FEATURES:
            known = {each for item in self._features for each in single_features(item)}
            bundle = allowed_features(self, value, known)
            return bundle and features.bundle_of(bundle)
        return allowed_tag(self, value, self._values) if self.layer.is_tag else value

    def _value(self) -> str:
        text = self.field.text().strip(" ")
        if self.layer.kind == Kind.FEATURES:
            return features.bundle_of(text)
        return checked(self.layer, text) if text or self.layer.is_tag else ""

    def show_error(self, error: UserError) -> None:
        self.title.setVisible(lines_high(self) >= 12)  # on a low screen, its room is needed
        self.problem.setText(str(error))
        self.problem.show()

    def _wants_latin(self, event: QKeyEvent) -> bool:
        """Under another script's layout, as in the tag filter. A text may be in any script."""
        text = keyboard.typed(event)
        if self.layer.kind == Kind.TEXT or text.isascii() or not keyboard.latin(event):
            return False
        known = "".join(self._values).casefold()
        return self.layer.kind == Kind.FEATURES or (bool(known) and text.casefold() not in known)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        key, line = keyboard.key_name(event), self._pointed()
        if step := {"Up": -1, "Down": 1, "PgUp": -10, "PgDown": 10}.get(key):
            row = self.list.currentRow() + step
            self.list.setCurrentRow(max(-1, min(row, len(self.lines) - 1)))
        elif key == "Return":
            self.take()
        elif key == "Esc":
            self.left.emit()
        elif line and (key == "Tab" or (event.text() in (" ", "|") and not line.whole)):
            self._complete(line)
        elif self._wants_latin(event):
            self.field.insert(keyboard.latin(event))
        else:
            return key == "Tab"
        return True


def _is_feature(text: str) -> bool:
    try:
        features.bundle_of(text)
    except UserError:
        return False
    return True
