"""What the UD validator would say of an export, with each line opening its word."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from annotator.project.exporting import Objection
from annotator.project.project import Project
from annotator.ui.widgets.controls import button, label, on
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.tables import fill_table, table
from annotator.wording import counted, tr

_MOST_OF_A_KIND, _MOST_LINES = 50, 2000


class Objections(Dialog):
    """If it is left by opening a word, that word's line is `opened`."""

    def __init__(self, parent: QWidget, project: Project, found: Sequence[Objection]) -> None:
        super().__init__(parent, tr("What the UD validator would say"), tr("Export anyway…"))
        self.opened: Objection | None = None
        self._shown: list[Objection] = []
        kinds = Counter[str]()
        for each in found:
            kinds[each.message] += 1
            if kinds[each.message] <= _MOST_OF_A_KIND and len(self._shown) < _MOST_LINES:
                self._shown.append(each)
        headings = [tr("Document"), tr("Sentence"), tr("Word"), tr("Message")]
        self.lines = table(tr("Messages"), headings)
        rows = []
        for each in self._shown:
            document, number = project.outline.locate(each.place.sentence)
            rows.append([document.name, str(number), each.form, each.message])
        fill_table(self.lines, rows)
        self.lines.setCurrentCell(0, 0)
        on(self.lines.activated, self, self._open)
        summary = counted(
            len(found),
            tr("The validator would have one message about the morphology."),
            tr("The validator would have {0} messages about the morphology."),
        )
        if len(self._shown) < len(found):
            summary += " " + tr("The first {0} of each kind are listed.").format(_MOST_OF_A_KIND)
        limits = tr(
            "Each language’s own lists of features and auxiliaries are not checked. For those, "
            "export with a placeholder tree, and run the validator itself."
        )
        self.arrange(
            label(summary, wrap=True),
            self.lines,
            label(limits, "quiet", wrap=True),
            grow=self.lines,
            extra=[button(tr("Open the word"), self._open)],
        )
        self.go.setDefault(False)  # Enter opens a word
        self.go.setAutoDefault(False)
        self.widen(48, 26)
        self.lines.setFocus()

    def _open(self) -> None:
        self.opened = self._shown[max(self.lines.currentRow(), 0)]
        self.reject()
