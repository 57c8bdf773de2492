"""A preview of a lexicon file, in which its layout and encoding can be corrected."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from annotator.errors import UserError
from annotator.formats.fit import Ambiguous
from annotator.formats.lexicons.loading import LEXICON_FORMATS, LexiconFile
from annotator.formats.options import Options
from annotator.ui.dialogs.import_files import encoding_box
from annotator.ui.widgets.controls import combo, label, on, select
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.tables import fill_table, table
from annotator.wording import tr
from taggers.errors import Progress


class LexiconDialog(Dialog):
    def __init__(self, parent: QWidget, path: Path, options: Options) -> None:
        super().__init__(parent, tr("Load {0}").format(path.name), tr("Load"))
        self._open = partial(LexiconFile, path, options.language, options=options)
        titles = {name: tr(title) for name, title in LEXICON_FORMATS.items()}
        self.layouts = combo(tr("Layout"), {"": tr("Tell from the file"), **titles})
        self.encoding = encoding_box()
        self.rows = table(tr("Preview"), [tr("Word"), tr("Tag"), tr("Lemma")])
        self.summary = label(wrap=True)
        self._rivals = ""
        fields = form(self.layouts, self.encoding)
        self.arrange(fields, self.rows, self.summary, grow=self.rows)
        self.widen(34, 28)
        for box in (self.layouts, self.encoding):
            on(box.activated, self, self.refresh)
        self.refresh()

    def opener(self) -> Callable[[Progress], LexiconFile]:
        """Opens the file as it is shown, on any thread."""
        return partial(self._open, self.layouts.currentData(), self.encoding.currentData())

    def refresh(self) -> None:
        self.problem.hide()
        try:
            file = self._open(self.layouts.currentData(), self.encoding.currentData())
            fill_table(self.rows, file.preview())
        except Ambiguous as rivals:
            self._show_rivals(rivals)
            return
        except UserError as error:
            fill_table(self.rows, [])
            self.summary.clear()
            self.show_error(error)
        else:
            self.summary.setText(file.account.summary())
            if doubts := " ".join([self._rivals, *file.account.warnings]).strip():
                self.show_error(UserError(doubts))
        self.go.setEnabled(self.rows.rowCount() > 0)

    def _show_rivals(self, rivals: Ambiguous) -> None:
        """Say what each makes of the file, and preview the first."""
        lines = [tr("The file fits several layouts. Choose the right one above.")]
        for reading in rivals.readings:
            rows = self._open(reading.options.format, self.encoding.currentData()).preview()
            word = next((word for word, _, lemma in rows if word != lemma), rows[0][0])
            lines.append(tr("{0}: “{1}” is a word.").format(reading.label, word))
        self._rivals = "\n".join(lines)
        select(self.layouts, rivals.readings[0].options.format)
        self.refresh()
