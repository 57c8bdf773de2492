"""Long work on a thread of its own, with progress and a way to cancel."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QTimer
from PySide6.QtWidgets import QApplication, QProgressBar, QWidget

from annotator.ui.widgets.controls import button, every, label, reporting, row
from annotator.ui.widgets.dialogs import Dialog
from annotator.wording import tr
from taggers.errors import Cancelled, Progress

Result = TypeVar("Result")
_POLL_MILLISECONDS = 40


class Job(Generic[Result]):
    """The work touches no widget. The window's thread polls it, so no signal crosses threads."""

    def __init__(self, work: Callable[[Progress], Result]) -> None:
        self.share, self.cancelled = 0.0, False
        self._outcome: list[Result] = []
        self._error: BaseException = Cancelled()
        self.thread = threading.Thread(target=self._run, args=(work,), name="job", daemon=True)
        self.thread.start()

    def _progress(self, share: float) -> None:
        self.share = share
        if self.cancelled:
            raise Cancelled

    def _run(self, work: Callable[[Progress], Result]) -> None:
        try:
            self._outcome.append(work(self._progress))
        except Exception as error:
            self._error = error

    def result(self) -> Result:
        if not self._outcome:
            raise self._error
        return self._outcome[0]


def _bar(name: str) -> QProgressBar:
    bar = QProgressBar()
    bar.setAccessibleName(name)
    bar.setTextVisible(False)
    return bar


def _show_share(bar: QProgressBar, share: float) -> None:
    bar.setRange(0, 1000 if share else 0)
    bar.setValue(round(1000 * min(share, 1)))


class _Waiting(Dialog):
    def __init__(self, parent: QWidget, title: str, job: Job[Any]) -> None:
        super().__init__(parent, title)
        self._job, self._bar = job, _bar(title)
        self.go.setText(tr("Cancel"))
        self.arrange(label(title), self._bar)
        self._timer = every(_POLL_MILLISECONDS, self, self._poll)

    def _poll(self) -> None:
        _show_share(self._bar, self._job.share)
        if not self._job.thread.is_alive():
            self._timer.stop()
            super().done(0)

    def done(self, result: int) -> None:
        """Closing in any way cancels, and the dialog stays until the work has stopped."""
        self._job.cancelled = True
        self.go.setEnabled(False)


def wait_for(parent: QWidget, title: str, work: Callable[[Progress], Result]) -> Result:
    """Returns the work's result, or raises its error. A dialog appears only if it takes a while."""
    job = Job(work)
    job.thread.join(0.15)
    if job.thread.is_alive():
        _Waiting(QApplication.activeModalWidget() or parent.window(), title, job).ask()
        job.thread.join()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.MetaCall)  # the changes that it made
    return job.result()


class JobBar(QWidget):
    """For work that goes on while the annotator does other things. Hidden while there is none."""

    def __init__(self) -> None:
        super().__init__()
        self._job: Job[Any] | None = None
        self._then: Callable[[Any], object]
        self._title, self._bar = label(), _bar(tr("Progress"))
        self.setLayout(
            row(self._title, self._bar, button(tr("Cancel"), self.cancel), grow=self._bar)
        )
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        self.hide()

    @property
    def running(self) -> bool:
        return self._job is not None

    @property
    def share(self) -> float | None:
        return self._job.share if self._job else None

    def start(
        self, title: str, work: Callable[[Progress], Result], then: Callable[[Result], object]
    ) -> None:
        self.cancel()
        self._job, self._then = Job(work), then
        self._title.setText(title)
        self._timer.start()
        self.show()

    def cancel(self) -> None:
        job, self._job = self._job, None
        self._timer.stop()
        self.hide()
        if job:
            job.cancelled = True
            job.thread.join(0.5)

    def _poll(self) -> None:
        if job := self._job:
            _show_share(self._bar, job.share)
            if not job.thread.is_alive():
                self.cancel()
                with reporting(self):
                    self._then(job.result())
