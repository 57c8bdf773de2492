"""The Lexicon view: forms by frequency, with the tags that each may have."""

from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QTableView

from annotator.project.edits import lexicons
from annotator.project.project import Change
from annotator.project.snapshot import Snapshot
from annotator.quality import vocabulary
from annotator.ui.session import Session
from annotator.ui.views.lexicon.commands import LexiconCommands
from annotator.ui.widgets import keyboard, theme
from annotator.ui.widgets.controls import (
    boxed,
    button,
    column,
    combo,
    heading,
    label,
    line_edit,
    menu_button,
    on,
    reporting,
    row,
    stack,
)
from annotator.ui.widgets.jobs import wait_for
from annotator.ui.widgets.listing import ROOT, Index, Listing
from annotator.ui.widgets.notices import EmptyState, Hint
from annotator.ui.widgets.panes import Pane, fit_side
from annotator.ui.widgets.tables import plain_table
from annotator.ui.word_editor.tag_picker import TagPicker
from annotator.wording import counted, tr
from taggers.errors import Progress


class _Forms(Listing):
    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(
            parent, (tr("Word"), tr("Occurs"), tr("In the lexicon"), tr("In the corpus"))
        )
        self._session = session
        self.keys: list[str] = []
        self.snapshot: Snapshot | None = None

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.keys)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        key, place = self.keys[index.row()], index.column()
        if role == Qt.ItemDataRole.FontRole and place == 0:
            return theme.text_font(self._session.preferences, 0.8)
        if role != Qt.ItemDataRole.DisplayRole or not self.snapshot:
            return None
        if place == 1:
            return f"{len(self.snapshot.words.occurrences(key)):,}"
        if place == 2:
            return "  ".join(lexicons.readings(self._session.project, key)) or "–"
        if place == 3:
            counts = self.snapshot[self._session.project.tagset_layer].values_of(key)
            return "   ".join(f"{tag} ×{count:,}" for tag, count in counts[:6])
        return key


class LexiconView(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._project = session, session.project
        self.commands = LexiconCommands(self, session)
        self.field = line_edit(tr("Find a word"), placeholder=tr("Find a word"))
        kinds = {
            "all": tr("All words"),
            "unknown": tr("Not in the lexicon"),
            "ambiguous": tr("With several tags"),
            "denied": tr("Tagged against the lexicon"),
        }
        self.filter = combo(tr("Show"), kinds)
        self.summary = label(role="quiet", wrap=True)
        self.table = QTableView()
        self.forms = _Forms(session, self.table)
        self.table.setModel(self.forms)
        plain_table(self.table, tr("Words"))
        advice = tr("Import some text, or change the filter above.")
        self._pages = stack(self.table, EmptyState(tr("No words to show"), advice))
        self.picker = TagPicker(lambda: self._project.tagset)
        self._side = side = boxed(
            column(heading(tr("Tags of this word"), 1), self.picker, grow=self.picker)
        )
        buttons = button(tr("Harvest"), self.commands.harvest), self._file_button()
        middle = row(self._pages, side, spacing=10, grow=self._pages)
        body = column(
            row(self.field, self.filter, *buttons, grow=self.field),
            middle,
            self.summary,
            margin=10,
            grow=middle,
        )
        hint = Hint(
            session.preferences,
            "lexicon",
            tr(
                "List the possible tags of the commonest words, and suggestions appear before "
                "you have tagged anything. Type or click "
                "a tag to add or remove it. Harvest tags every sentence whose words all have "
                "exactly one."
            ),
        )
        self.setLayout(column(hint, body, spacing=0, grow=body))
        self.entry = self.table
        self.table.installEventFilter(self)
        on(self.field.textEdited, self, self.refill)
        on(self.field.returnPressed, self, self.table.setFocus)
        on(self.filter.activated, self, self.refill)
        on(self.table.selectionModel().currentRowChanged, self, self._show_entry)
        self.picker.chosen.connect(self._toggle)
        self.picker.left.connect(self.table.setFocus)
        session.changed.connect(self._changed)
        session.restyled.connect(self._restyle)
        self._restyle()

    def _file_button(self) -> QPushButton:
        slots = {
            tr("Load a lexicon…"): self.commands.load,
            tr("Export the lexicon…"): self.commands.export,
            tr("Load compounds…"): self.commands.load_compounds,
            tr("Remove the loaded lexicon"): lambda: lexicons.unload(self._project),
        }
        made = menu_button(tr("Files"), slots)
        self._remove = made.menu().actions()[-1]
        return made

    def resizeEvent(self, event: QResizeEvent) -> None:
        fit_side(self._side, self, 16)
        room = self.width() - self._side.width()
        for place, share in enumerate((0.22, 0.13, 0.28)):
            self.table.setColumnWidth(place, round(room * share))

    def _restyle(self) -> None:
        self.table.verticalHeader().setDefaultSectionSize(
            2 * theme.text_font(self._session.preferences, 0.8).pixelSize()
        )

    @property
    def key(self) -> str:
        line = self.table.currentIndex().row()
        return self.forms.keys[line] if line >= 0 else ""

    def showEvent(self, event: QShowEvent) -> None:
        with reporting(self):
            self.refill()

    def _changed(self, change: Change) -> None:
        """An edited word keeps its line, even if the filter would now leave it out."""
        if self.isVisible() and change.tables - {"own_entries", "tagset"}:
            self.refill()
        self._show_entry()
        self.table.viewport().update()

    def refill(self) -> None:
        project = self._project
        kind = self.filter.currentData()
        current = self.key
        start = self.field.text().strip()

        def work(progress: Progress) -> tuple[Snapshot, list[str]]:
            snapshot = project.snapshot(progress)
            return snapshot, vocabulary.keys(project, snapshot, start, kind)

        found = wait_for(self, tr("Listing words…"), work)
        self.forms.beginResetModel()
        self.forms.snapshot, self.forms.keys = found
        self.forms.endResetModel()
        keys, name = self.forms.keys, lexicons.loaded_name(project)
        self._pages.setCurrentIndex(0 if keys else 1)
        self._side.setVisible(bool(keys))
        self.table.setCurrentIndex(
            self.forms.index(keys.index(current) if current in keys else 0, 0)
        )
        self._remove.setEnabled(bool(name))
        self.summary.setText(
            counted(len(keys), tr("One word"), tr("{0} words"))
            + (tr(" · lexicon loaded from {0}").format(name) if name else "")
        )
        self._show_entry()

    def _show_entry(self) -> None:
        self.picker.setEnabled(bool(self.key))
        self.picker.ticked = list(lexicons.readings(self._project, self.key)) if self.key else []
        self.picker.refill()

    def _toggle(self, tag: str) -> None:
        with reporting(self):
            old = self.picker.ticked
            new = [other for other in old if other != tag] if tag in old else [*old, tag]
            lexicons.set_entry(self._project, self.key, new)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent) or not self.key:
            return False
        if keyboard.typed(event):
            self.picker.type(event)
        elif keyboard.key_name(event) == "Return":
            self.table.selectRow(self.table.currentIndex().row() + 1)
        else:
            return False
        return True
