"""Who gets which documents."""

import re
from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from annotator.project.storage.outline import Document
from annotator.ui.widgets.controls import label, line_edit, number_box, on
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.tick_list import TickList
from annotator.wording import tr


class HandOutDialog(Dialog):
    def __init__(self, parent: QWidget, documents: Sequence[Document]) -> None:
        super().__init__(parent, tr("Hand out documents"), tr("Choose a folder…"))
        names = {document.id: document.name for document in documents}
        self._names = line_edit(tr("Annotators"), placeholder=tr("Names, with commas between"))
        self.documents = TickList(tr("Documents"), names, ticked=names)
        self.overlap = number_box(tr("Given to everyone"), 0, 100, 10, " %")
        self.blind = QCheckBox(tr("Show them no suggestions, and nobody else’s tags"))
        note = tr(
            "Each annotator gets a project file. The part that everyone gets shows how well they "
            "agree."
        )
        rows = form(self._names, self.documents, self.overlap)
        self.arrange(label(note, wrap=True), rows, self.blind)
        self.go.setEnabled(False)
        on(self._names.textChanged, self, lambda: self.go.setEnabled(bool(self.people)))

    @property
    def people(self) -> list[str]:
        return [name.strip() for name in re.split("[,،]", self._names.text()) if name.strip()]
