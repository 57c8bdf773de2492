"""Choosing what the ticked hits are to get: a layer, and a value in it."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QWidget

from annotator.corpus.layers import NO_FEATURES, Kind, Layer, caption, checked
from annotator.corpus.tagset import Tag, described
from annotator.corpus.validation import universal_features
from annotator.project.project import Project
from annotator.project.rules import single_features
from annotator.quality.retagging import with_features
from annotator.ui.widgets.controls import (
    STRETCH,
    boxed,
    check_box,
    column,
    combo,
    label,
    line_edit,
    on,
    stack,
)
from annotator.ui.widgets.new_values import allowed_features
from annotator.ui.word_editor.tag_picker import TagPicker
from annotator.wording import tr
from taggers.model import Candidate


class NewValue(QWidget):
    layer_changed = Signal()
    edited = Signal()
    chosen = Signal()
    """The value is complete."""

    def __init__(self, project: Project) -> None:
        super().__init__()
        self._project, self.value = project, ""
        self._listed: Sequence[Layer] = ()
        self._in_use: Sequence[str] = ()
        self.layers = combo(tr("Layer"), {})
        self.picker = TagPicker(self._tagset)
        self.field = line_edit(tr("New value"))
        self._completions = QStringListModel(self)
        completer = QCompleter(self._completions, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.field.setCompleter(completer)
        self.keep = check_box(tr("Keep their other features"), True)
        self._hint = label(tr("Case=Nom sets a feature; Case= removes it."), "quiet", wrap=True)
        typing = boxed(column(self.field, self.keep, self._hint, STRETCH, spacing=4))
        self._pages = stack(self.picker, typing)
        self.setLayout(column(self.layers, self._pages, grow=self._pages))
        on(self.layers.activated, self, self._turn)
        on(self.field.returnPressed, self, self.chosen.emit)
        self.field.textChanged.connect(self._typed)
        self.picker.chosen.connect(self._picked)
        self.follow_project()

    @property
    def layer(self) -> Layer:
        return self._listed[self.layers.currentIndex()]

    def follow_project(self) -> None:
        """Lists every stored layer, the asked ones first. One may have been added or undone."""
        layers = tuple(dict.fromkeys([*self._project.layers, *self._project.stored_layers]))
        if layers != self._listed:
            self._listed = layers
            self.layers.clear()
            self.layers.addItems([caption(layer) for layer in layers])
            self._turn()

    def offer(self, in_use: Sequence[str]) -> None:
        """The values that the corpus has in the chosen layer."""
        self._in_use = in_use
        if self.layer.kind == Kind.FEATURES:
            in_use = sorted({feature for bundle in in_use for feature in single_features(bundle)})
        self._completions.setStringList([] if self.layer.is_tag else list(in_use))
        self.picker.refill()

    def choose_tag(self, tag: str) -> None:
        """In the first layer."""
        if self.layers.currentIndex():
            self.layers.setCurrentIndex(0)
            self._turn()
        if self.layer.is_tag:
            self._picked(tag)
        else:
            self.field.setText(tag)

    def is_meant(self) -> bool:
        """Asks about any feature that is new. A new tag was asked about when it was picked."""
        if self.layer.kind != Kind.FEATURES:
            return True
        self.applied_to([NO_FEATURES])  # what is malformed is refused first
        known = {each for bundle in self._in_use for each in single_features(bundle)}
        meant = allowed_features(self, self.value, {*known, *universal_features()})
        if meant:
            self.field.setText(meant)
        return bool(meant)

    def applied_to(self, shown: Sequence[str]) -> list[str]:
        """What becomes of each of these values."""
        if self.layer.kind == Kind.FEATURES and self.keep.isChecked():
            return with_features(shown, self.value)
        return [checked(self.layer, self.value)] * len(shown)

    def _tagset(self) -> Mapping[str, Tag]:
        if not self._listed or self.layer == self._project.tagset_layer:
            return self._project.tagset
        return {name: described(name) for name in sorted(self._in_use) if self.layer.is_tag}

    def forget(self) -> None:
        """A value that was chosen for some hits is not offered for others."""
        self.value, self.picker.ticked = "", []
        self.field.clear()

    def _turn(self) -> None:
        self.forget()
        self.field.setPlaceholderText(caption(self.layer))
        self._pages.setCurrentIndex(int(not self.layer.is_tag))
        self.keep.setVisible(self.layer.kind == Kind.FEATURES)
        self._hint.setVisible(self.layer.kind == Kind.FEATURES)
        self.layer_changed.emit()

    def _typed(self, text: str) -> None:
        self.value = text.strip()
        self.edited.emit()

    def _picked(self, tag: str) -> None:
        self.value = tag
        self.picker.ticked = [tag] if tag else []
        self.picker.offer(list[Candidate]())
        self.edited.emit()
        self.chosen.emit()
