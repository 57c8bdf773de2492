"""Choosing what the ticked hits are to get: a layer, and a tag, features or a lemma."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QCompleter, QStackedWidget, QWidget

from annotator.corpus.layers import Layer
from annotator.corpus.tagset import Tag, described
from annotator.project.project import Project
from annotator.project.rules import single_features
from annotator.quality.retagging import with_features
from annotator.ui.widgets.controls import (
    STRETCH,
    boxed,
    column,
    combo,
    label,
    line_edit,
    on,
    select,
)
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
        self._in_use: Sequence[str] = ()
        self.layers = combo(tr("Layer"), {})
        self.picker = TagPicker(self._tagset)
        self.field = line_edit(tr("New value"))
        self._completions = QStringListModel(self)
        completer = QCompleter(self._completions, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.field.setCompleter(completer)
        self.keep = QCheckBox(tr("Keep their other features"))
        self.keep.setChecked(True)
        self._hint = label(tr("Case=Nom sets a feature; Case= removes it."), "quiet", wrap=True)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.picker)
        self._pages.addWidget(boxed(column(self.field, self.keep, self._hint, STRETCH, spacing=4)))
        self.setLayout(column(self.layers, self._pages, grow=self._pages))
        on(self.layers.activated, self, self._turn)
        on(self.field.returnPressed, self, self.chosen.emit)
        self.field.textChanged.connect(self._typed)
        self.picker.chosen.connect(self._picked)
        self.follow_project()

    @property
    def layer(self) -> Layer:
        return Layer(self.layers.currentData())

    def follow_project(self) -> None:
        """A layer may have been added, or that undone."""
        layers = self._project.layers
        if list(layers) != [self.layers.itemData(line) for line in range(self.layers.count())]:
            self.layers.clear()
            for layer in layers:
                self.layers.addItem(layer.caption, layer.value)
            self.layers.setVisible(len(layers) > 1)
            self._turn()

    def offer(self, in_use: Sequence[str]) -> None:
        """The values that the corpus has in the chosen layer."""
        self._in_use = in_use
        if self.layer == Layer.FEATS:
            in_use = sorted({feature for bundle in in_use for feature in single_features(bundle)})
        self._completions.setStringList([] if self.layer.is_tag else list(in_use))
        self.picker.refill()

    def choose_tag(self, tag: str) -> None:
        """In the first layer."""
        if self.layers.currentIndex():
            select(self.layers, self._project.layers[0].value)
            self._turn()
        if self.layer.is_tag:
            self._picked(tag)
        else:
            self.field.setText(tag)

    def applied_to(self, shown: Sequence[str]) -> list[str]:
        """What becomes of each of these values."""
        if self.layer == Layer.FEATS and self.keep.isChecked():
            return with_features(shown, self.value)
        return [self.value] * len(shown)

    def _tagset(self) -> Mapping[str, Tag]:
        if not self.layers.count() or self.layer == self._project.column:
            return self._project.tagset
        return {name: described(name) for name in sorted(self._in_use) if self.layer.is_tag}

    def _turn(self) -> None:
        self.value, self.picker.ticked = "", []
        self.field.clear()
        self.field.setPlaceholderText(self.layer.caption)
        self._pages.setCurrentIndex(int(not self.layer.is_tag))
        self.keep.setVisible(self.layer == Layer.FEATS)
        self._hint.setVisible(self.layer == Layer.FEATS)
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
