"""Choosing the layers that a project annotates, and those that stand under its words."""

from collections.abc import Collection

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from annotator.corpus.layers import GLOSS, STANDARD_LAYERS, UPOS, XPOS, Layer, caption, in_order
from annotator.project.project import Project
from annotator.ui.widgets.controls import check_box, label, on
from annotator.ui.widgets.dialogs import Dialog
from annotator.wording import tr


class LayersDialog(Dialog):
    def __init__(self, parent: QWidget, project: Project, hidden: Collection[Layer]) -> None:
        super().__init__(parent, tr("Layers"), tr("OK"))
        self._first = project.layers[0]
        titles = {
            UPOS: tr("Universal part of speech (UPOS)"),
            XPOS: tr("The language’s own tags (XPOS)"),
        }
        self.annotated: dict[Layer, QCheckBox] = {}
        self.shown: dict[Layer, QCheckBox] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        for line, layer in enumerate(in_order([*STANDARD_LAYERS.values(), *project.layers])):
            title = titles.get(layer, caption(layer)).replace("&", "&&")
            annotated = self.annotated[layer] = check_box(title, layer in project.layers)
            annotated.setEnabled(layer not in project.layers)
            shown = self.shown[layer] = check_box(tr("Show under the word"), layer not in hidden)
            shown.setAccessibleName(tr("Show {0} under the word").format(caption(layer)))
            on(annotated.toggled, self, self._offer_showing)
            grid.addWidget(annotated, line, 0)
            grid.addWidget(shown, line, 1)
        note = tr(
            "Tick a layer to have it suggested and asked too. It starts with the values that your "
            "files had. Only Undo takes a layer away again."
        )
        self.arrange(label(note, wrap=True), grid)
        self._offer_showing()

    def _offer_showing(self) -> None:
        """The first layer is always shown. Glosses can be shown even if they are not asked."""
        for layer, box in self.shown.items():
            box.setVisible(layer in (*self.layers, GLOSS) and layer != self._first)

    @property
    def layers(self) -> list[Layer]:
        return [layer for layer, box in self.annotated.items() if box.isChecked()]

    @property
    def hidden(self) -> list[Layer]:
        return [layer for layer, box in self.shown.items() if not box.isChecked()]
