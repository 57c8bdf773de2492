"""The Lexicon view: forms by frequency, with the tags that each may have."""

from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTableView, QWidget

from annotator.bootstrap.recipe import recipe_of
from annotator.corpus.lexicon_file import read_compounds
from annotator.corpus.spreadsheet import save_table
from annotator.project import lexicons
from annotator.project.project import Change
from annotator.project.snapshot import Snapshot
from annotator.ui import keyboard, theme
from annotator.ui.controls import (
    boxed,
    button,
    column,
    combo,
    heading,
    label,
    line_edit,
    on,
    plain_table,
    reporting,
    row,
)
from annotator.ui.dialogs import Chooser
from annotator.ui.jobs import wait_for
from annotator.ui.lexicon_dialog import ask_lexicon
from annotator.ui.listing import ROOT, Index, Listing
from annotator.ui.notices import EmptyState, Hint
from annotator.ui.session import Session
from annotator.ui.tag_picker import TagPicker
from annotator.ui.wording import tr
from taggers.errors import Progress, part_of
from taggers.hmm import contradictions


class _Forms(Listing):
    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(
            parent, (tr("Word"), tr("Occurs"), tr("Tags in the lexicon"), tr("Tags in the corpus"))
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
        return (
            "   ".join(f"{tag} ×{count:,}" for tag, count in self.snapshot.tags_of(key)[:6])
            if place
            else key
        )


class LexiconView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._project = session, session.project
        self._chooser = Chooser(self, session.preferences)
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
        for place, width in enumerate((13, 5, 16)):
            self.table.setColumnWidth(place, width * self.fontMetrics().height())
        self._pages = QStackedWidget()
        self._pages.addWidget(self.table)
        self._pages.addWidget(
            EmptyState(tr("No words to show"), tr("Import some text, or change the filter above."))
        )
        self.picker = TagPicker(lambda: self._project.tagset)
        side = boxed(column(heading(tr("Tags of this word"), 1), self.picker, grow=self.picker))
        side.setFixedWidth(16 * self.fontMetrics().height())
        self._remove = button(tr("Remove"), lambda: lexicons.unload(self._project))
        buttons = (
            button(tr("Load a lexicon…"), self.load),
            self._remove,
            button(tr("Export…"), self.export),
            button(tr("Compounds…"), self.load_compounds),
            button(tr("Harvest"), self.harvest),
        )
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
        self.setFocusProxy(self.table)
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
        start = project.language.spelling.key(self.field.text().strip())

        def work(progress: Progress) -> tuple[Snapshot, list[str]]:
            snapshot = project.snapshot(progress)
            words = snapshot.words
            order = np.argsort(-words.frequencies, kind="stable")[
                : np.count_nonzero(words.frequencies)
            ]
            keys = [words.keys[number] for number in order.tolist()]
            if start:
                keys = list(
                    dict.fromkeys(
                        [
                            *(key for key in keys if key.startswith(start)),
                            *lexicons.listed_keys(project, start, 200),
                            start,
                        ]
                    )
                )
            if kind == "denied":
                denied = {
                    found.form
                    for found in contradictions(snapshot.examples, recipe_of(project).settings)
                }
                keys = [key for key in keys if key in denied]
            elif kind != "all":
                sizes = map(len, lexicons.read(project).lookup(keys))
                keys = [
                    key
                    for key, size in zip(keys, sizes, strict=True)
                    if (size > 1 if kind == "ambiguous" else not size)
                ]
            return snapshot, keys

        found = wait_for(self, tr("Listing words…"), work)
        self.forms.beginResetModel()
        self.forms.snapshot, self.forms.keys = found
        self.forms.endResetModel()
        keys, name = self.forms.keys, lexicons.loaded_name(project)
        self._pages.setCurrentIndex(0 if keys else 1)
        self.table.setCurrentIndex(
            self.forms.index(keys.index(current) if current in keys else 0, 0)
        )
        self._remove.setVisible(bool(name))
        self.summary.setText(
            tr("{0:,} words").format(len(keys))
            + (tr(" · lexicon loaded from {0}").format(name) if name else "")
        )
        self._show_entry()

    def _show_entry(self) -> None:
        self.picker.setEnabled(bool(self.key))
        self.picker.ticked = list(lexicons.readings(self._project, self.key)) if self.key else []
        self.picker.refill()

    def _toggle(self, tag: str) -> None:
        with reporting(self):
            tags = list(self.picker.ticked)
            lexicons.set_entry(
                self._project,
                self.key,
                [other for other in tags if other != tag] if tag in tags else [*tags, tag],
            )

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

    def load(self) -> None:
        project = self._project
        if (path := self._chooser.file(tr("Load a lexicon"))) and (
            read := ask_lexicon(self, path, project.language)
        ):
            wait_for(
                self,
                tr("Loading the lexicon…"),
                lambda progress: lexicons.keep(
                    project, path.name, read(part_of(progress, 0, 2)), part_of(progress, 1, 2)
                ),
            )

    def export(self) -> None:
        project = self._project
        if path := self._chooser.target(tr("Export the lexicon"), "lexicon.csv", ".xlsx", ".tsv"):
            wait_for(
                self,
                tr("Exporting…"),
                lambda progress: save_table(path, lexicons.rows(project, progress)),
            )
            self._session.request("announce", tr("Saved {0}").format(path))

    def load_compounds(self) -> None:
        if path := self._chooser.file(tr("Load compounds, one on each line")):
            compounds = read_compounds(path)
            with self._project.action(tr("Load compounds")):
                self._project.put_setting("compounds", compounds)
            self._session.request(
                "announce",
                tr(
                    "{0:,} compounds will be kept as single words in text that you import from "
                    "now on."
                ).format(len(compounds)),
            )

    def harvest(self) -> None:
        project = self._project
        result = wait_for(
            self,
            tr("Harvesting…"),
            lambda progress: lexicons.harvest(project, lexicons.read(project), progress),
        )
        text = tr(
            "Of {0:,} unfinished sentences, {1:,} have unknown words and {2:,} have ambiguous "
            "words. The other {3:,} were tagged."
        )
        self._session.request(
            "announce", text.format(result.collected, result.unknown, result.ambiguous, result.kept)
        )
