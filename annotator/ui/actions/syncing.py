"""Keeping up with a sync service that replaces or copies the open project."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFrame

from annotator.errors import UserError, explain
from annotator.project.project import Project
from annotator.project.storage import copies
from annotator.project.storage.copies import Copy, Lookout, Rescue
from annotator.ui.actions.host import Host
from annotator.ui.actions.team import TeamCommands
from annotator.ui.widgets.controls import button, label, reporting, row
from annotator.ui.widgets.jobs import Job, wait_for
from annotator.wording import tr
from taggers.errors import Progress

LOOK_MILLISECONDS = 1000


class _Seen(NamedTuple):
    replaced: bool = False
    copies: Sequence[Copy] = ()


def _look(lookout: Lookout, progress: Progress) -> _Seen:
    try:
        if lookout.replaced():
            return _Seen(replaced=True)
        lookout.keep_spare(progress)
        return _Seen(copies=lookout.copies())
    except UserError:  # other parts of the window report a project that cannot be read
        return _Seen()


class SyncWatch(QFrame):
    """It shows as the offer to merge a copy. Unlike a notice, that stays while the work goes on."""

    def __init__(self, window: Host) -> None:
        super().__init__()
        self._window = window
        self._watched: tuple[Project, Lookout] | None = None
        self._job: Job[_Seen] | None = None
        self._offered: Sequence[Copy] = ()
        self._stuck = False
        self.setObjectName("hint")
        self.words = label(wrap=True)
        buttons = button(tr("Merge…"), self._merge), button(tr("Leave it"), self._settle)
        self.setLayout(row(self.words, *buttons, margin=8, grow=self.words))
        self.hide()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)

    def watch(self, project: Project) -> None:
        self._watched, self._stuck = (project, Lookout(project.store)), False
        self._timer.start(LOOK_MILLISECONDS)

    def stop(self) -> str:
        """Before the project closes. Returns what to tell, if its file was only just replaced."""
        watched, self._watched = self._watched, None
        self._timer.stop()
        self._end_look()
        self._offer(())
        if not watched or not watched[0].store.was_replaced():
            return ""
        try:
            return _told(watched[0], copies.rescue(watched[0].store))
        except (UserError, OSError) as error:
            return explain(error)

    def _end_look(self) -> None:
        job, self._job = self._job, None
        if job:
            job.cancelled = True
            job.thread.join()

    def _tick(self) -> None:
        if not self._watched or (self._job and self._job.thread.is_alive()):
            return
        project, lookout = self._watched
        job, self._job = self._job, None
        with reporting(self._window):
            seen = job.result() if job else _Seen(copies=self._offered)
            self._offer(seen.copies)
            # A dialog or a menu that is open belongs to the project as it was.
            busy = QApplication.activeModalWidget() or QApplication.activePopupWidget()
            if seen.replaced and not busy and not self._stuck:
                self._reopen(project)
                return
        self._job = Job(partial(_look, lookout))

    def _offer(self, found: Sequence[Copy]) -> None:
        self._offered = found[:1]
        for copy in self._offered:
            text = tr("“{0}” is a copy of this project, with work that was not done in this one.")
            self.words.setText(text.format(copy.path.name))
        self.setVisible(bool(found))

    def _merge(self) -> None:
        if workspace := self._window.workspace:
            offered = self._offered
            if TeamCommands(workspace).merge_files([copy.path for copy in offered]):
                self._settle(offered)

    def _settle(self, offered: Sequence[Copy] = ()) -> None:
        if self._watched:
            self._end_look()  # it would offer them once more
            copies.settle(self._watched[0].store, offered or self._offered)
            self._offer(())

    def _reopen(self, project: Project) -> None:
        window = self._window
        self._stuck = True  # if our work cannot be kept, it stays open
        try:
            rescue = wait_for(
                window, tr("Keeping your work…"), partial(copies.rescue, project.store)
            )
        except (UserError, OSError) as error:
            raise project.store.not_saved(
                tr("the file was replaced, and your work could not be kept beside it")
            ) from error
        told = [_told(project, rescue)]
        if not window.saved:
            told.append(tr("The last action was not carried out."))
        assert window.workspace
        view, place = window.workspace.currentIndex(), window.workspace.annotate.place
        self._watched = None
        window.close_project()
        try:
            window.show_project(Project(project.path))
            told.append(tr("The new file is open."))
        except UserError as error:
            told.append(str(error))
            if rescue.path and rescue.path != project.path:
                window.show_project(Project(rescue.path))
                told.append(tr("You are now working in {0}.").format(rescue.path.name))
        if workspace := window.workspace:  # the file remembers where the other computer was
            if place and workspace.session.project.has(place):
                workspace.show_place(place)
            workspace.setCurrentIndex(view)
        window.announce(" ".join(told), problem=rescue.path != project.path)


def _told(project: Project, rescue: Rescue) -> str:
    what = tr("Another program, such as a sync service, replaced the project’s file.")
    if rescue.path == project.path:
        kept = tr("It has all of your work.")
    elif not rescue.path:
        kept = tr("It lacks your latest work. File → Restore a backup has the earlier states.")
    else:
        name = (
            rescue.path.name if rescue.path.parent == project.path.resolve().parent else rescue.path
        )
        kept = (
            tr("Your work is kept in “{0}”.")
            if rescue.whole
            else tr("Your work is kept in “{0}”, except for your last few actions.")
        ).format(name)
    return f"{what} {kept}"
