"""The main window: it holds the welcome screen or one project, and carries out requests."""

from pathlib import Path
from typing import assert_never

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent

from annotator.errors import diagnosed, explain
from annotator.formats.files.sqlite_file import is_database
from annotator.project.project import Project
from annotator.project.storage.store import Damaged, NotSaved
from annotator.ui.actions.dispatch import Dispatch
from annotator.ui.actions.files import FileCommands
from annotator.ui.actions.host import Host
from annotator.ui.actions.syncing import SyncWatch
from annotator.ui.actions.team import TeamCommands
from annotator.ui.preferences import Preferences
from annotator.ui.requests import (
    ActionId,
    Announce,
    Flash,
    HandOutAnswers,
    OfferLikeCuts,
    OpenDemo,
    OpenPaths,
    Request,
    ShowDocumentMenu,
    ShowHits,
    ShowPlace,
    ShowWordMenu,
)
from annotator.ui.session import Session
from annotator.ui.shell.menus import Menus
from annotator.ui.shell.welcome import Welcome, icon
from annotator.ui.status import StatusLine
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import column, every, reporting, scrolling, stack
from annotator.ui.widgets.notices import Notice
from annotator.ui.widgets.panes import Pane
from annotator.ui.workspace import Workspace
from annotator.wording import tr

_WORD_MENU = (
    ActionId.CONFIRM_SENTENCE,
    ActionId.CLEAR_TAG,
    ActionId.FLAG_WORD,
    ActionId.SHOW_SIMILAR,
    None,
    ActionId.COPY_WORD,
    ActionId.COPY_SENTENCE,
    None,
    ActionId.RETYPE_WORD,
    ActionId.SPLIT_WORD,
    ActionId.MERGE_WORDS,
    ActionId.MARK_NOT_WORD,
    ActionId.INSERT_WORD,
    ActionId.DELETE_WORD,
    ActionId.EDIT_LEMMA,
    ActionId.EDIT_FEATURES,
    ActionId.EDIT_GLOSS,
    None,
    ActionId.SPLIT_SENTENCE,
    ActionId.JOIN_SENTENCES,
    ActionId.EDIT_TRANSLATION,
    ActionId.DELETE_SENTENCE,
)
_DOCUMENT_MENU = (ActionId.IMPORT_FILES, ActionId.RENAME_DOCUMENT, ActionId.REMOVE_DOCUMENT)


class Window(Host):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__(preferences)
        self._damage_told = False
        self._dispatch = Dispatch(self)
        theme.apply(preferences.theme)
        self.sync = SyncWatch(self)
        self.welcome = Welcome(preferences, self.perform)
        self._pages = stack(scrolling(self.welcome))
        self.advice = Notice()
        """For a notice that lasts, which others must not replace."""
        strips = self.advice, self.notice, self.sync
        self._centre = Pane(column(self._pages, *strips, spacing=0, grow=self._pages), self.welcome)
        self.setCentralWidget(self._centre)
        self.status = StatusLine(self.perform)
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().setSizeGripEnabled(False)
        self.menus = Menus(self, self.perform, self._name_steps)
        self.bind_keys()
        self.setWindowIcon(icon())
        self.setAcceptDrops(True)
        self.setMinimumSize(620, 320)
        if not self.restoreGeometry(QByteArray.fromHex(preferences.geometry.encode())):
            room = self.screen().availableSize()
            self.resize(min(1360, room.width() - 16), min(860, room.height() - 40))
            if room.height() < 600:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        every(20_000, self, self._show_status)
        self.close_project()

    def perform(self, request: Request) -> None:
        with reporting(self):
            self._carry_out(request)

    def _carry_out(self, request: Request) -> None:
        workspace = self.workspace
        match request:
            case ActionId():
                self._dispatch.run(request)
            case Announce(text, offer, lasting=True):
                self.advice.say(text, offer=offer, once=True)
            case Announce(text, offer, problem):
                self.announce(text, offer, problem)
            case Flash(text):
                self.flash(text)
            case OpenPaths(paths):
                self._dispatch.projects.open_path(*paths)
            case OpenDemo(code):
                self._dispatch.projects.open_demo(code)
            case ShowPlace(place):
                if workspace:
                    workspace.show_place(place)
            case ShowHits(hits):
                if workspace:
                    workspace.show_hits(hits)
            case HandOutAnswers(name):
                if workspace:
                    TeamCommands(workspace).hand_out(answers_of=name)
            case OfferLikeCuts(recut):
                if self._dispatch.words:
                    self._dispatch.words.look_for_like_cuts(recut)
            case ShowWordMenu(point):
                self.menus.pop_up(_WORD_MENU, point)
            case ShowDocumentMenu(point):
                self.menus.pop_up(_DOCUMENT_MENU, point)
            case _:
                assert_never(request)

    def bind_keys(self) -> None:
        self.menus.bind(self.preferences)
        self._show_status()

    def _enable_menus(self) -> None:
        self.menus.enable(self._dispatch.enabled)

    def _follow_view(self) -> None:
        self._centre.entry = self.workspace.current_view if self.workspace else self.welcome
        self._enable_menus()

    def _name_steps(self) -> None:
        self.menus.name_steps(self.workspace.session.project if self.workspace else None)

    def show_project(self, project: Project) -> Workspace:
        self.close_project()
        session = Session(project, self.preferences)
        try:
            self.workspace = workspace = Workspace(session)
        except BaseException as error:
            cause = diagnosed(error)  # while the project is still open
            session.close({})
            raise cause from None
        self._dispatch.follow(workspace)
        self.sync.watch(project)
        self.saved, self._damage_told = True, False
        session.wanted.connect(self.perform)
        session.changed.connect(self._changed)
        session.reported.connect(self._show_status)
        workspace.currentChanged.connect(self._follow_view)
        self._pages.addWidget(workspace)
        self._pages.setCurrentWidget(workspace)
        self._follow_view()
        workspace.current_view.setFocus()
        workspace.point_out_twins()
        self.setWindowTitle(f"{project.path.stem} – Tagloom")
        self.preferences.remember(project.path)
        self._show_status()
        FileCommands(workspace).check_font()
        return workspace

    def close_project(self) -> None:
        workspace, self.workspace = self.workspace, None
        self._dispatch.follow(None)
        rescued = self.sync.stop()
        if workspace:
            workspace.hide()
            workspace.shut_down()
            self._pages.removeWidget(workspace)
            workspace.deleteLater()
        self.notice.hide()
        self.advice.hide()
        if rescued:
            self.announce(rescued, problem=True)
        self.welcome.refresh()
        self.welcome.setFocus()
        self.setWindowTitle("Tagloom")
        self._follow_view()
        self._show_status()

    def _changed(self) -> None:
        self.saved = True
        self.notice.hide()
        self.statusBar().clearMessage()
        self._show_status()

    def _show_status(self) -> None:
        self.status.describe(self.workspace.session if self.workspace else None, self.saved)
        if self.workspace and self.workspace.session.report.damaged and not self._damage_told:
            self._damage_told = True
            self.show_error(Damaged(self.workspace.session.project.path))

    def show_error(self, error: BaseException) -> None:
        error, offer = diagnosed(error), None
        if self.workspace and isinstance(error, NotSaved):
            self.saved = False
            offer = (tr("Save a copy and work there…"), self._dispatch.projects.move_to_copy)
        elif (
            self.workspace
            and isinstance(error, Damaged)
            and error.path == self.workspace.session.project.path
        ):
            offer = tr("Restore a backup…"), self._dispatch.projects.restore
        self.announce(explain(error), offer, problem=True)
        self.statusBar().clearMessage()
        self._show_status()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            (self.notice if self.notice.isVisible() else self.advice).hide()
            self._centre.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Later, so that the program that the files came from does not wait for our dialogs."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            QTimer.singleShot(0, self, lambda: self._take_dropped(paths))

    def _take_dropped(self, paths: list[Path]) -> None:
        with reporting(self):
            if self.workspace and not is_database(paths[0]):
                FileCommands(self.workspace).import_paths(paths)
            else:
                self._dispatch.projects.open_path(*paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.close_project()
        self.preferences.geometry = bytes(self.saveGeometry().toHex().data()).decode()
        self.preferences.save()
