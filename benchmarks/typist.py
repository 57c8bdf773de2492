"""Opens a project in the real window, answers by key events, and prints timings as JSON.

It runs as a process of its own: python -m benchmarks.typist PROJECT MODE, where the mode is
first-run, untagged, reading or settled.
"""

import json
import os
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from annotator.project.edits import answers
from annotator.project.storage.history import Place
from annotator.ui.preferences import Preferences
from annotator.ui.requests import OpenPaths
from annotator.ui.session import Session
from annotator.ui.shell.start import share_threads_fairly
from annotator.ui.shell.window import Window
from annotator.ui.views.search.view import Search
from annotator.ui.word_editor.tagging import Tagging


def pause(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def until(condition: Callable[[], object]) -> None:
    while not condition():
        pause(0.01)


def press(view: QWidget, key: Qt.Key) -> float:
    """Milliseconds until the key's effect is saved and painted.

    The key is due at a set moment, so time that the window's thread spends on anything else counts.
    """
    due = time.perf_counter() + 0.06
    pause(0.06)
    due = min(due, time.perf_counter())
    QTest.keyClick(view, key)
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - due)


def first_hits(view: Search, query: str) -> float:
    """Milliseconds until some hits are painted, or the search ends with none."""
    painted = []

    class Watch(QObject):
        def eventFilter(self, watched: QObject, event: QEvent) -> bool:
            if event.type() == QEvent.Type.Paint:
                painted.append(time.perf_counter())
            return False

    view.show_hits(None)
    view.field.setText(query)
    pause(0.06)
    view.lines.viewport().installEventFilter(watch := Watch())
    began = time.perf_counter()
    QTest.keyClick(view.field, Qt.Key.Key_Return)
    QApplication.processEvents()
    view.lines.viewport().removeEventFilter(watch)
    return 1000 * ([*painted, time.perf_counter()][0] - began)


def summary(times: list[float]) -> list[float]:
    return [float(value) for value in np.percentile(times, [50, 99])]


def retrain_in_full(session: Session) -> None:
    """Changing an answer makes the worker start again from nothing."""
    project = session.project
    row = int(np.flatnonzero(project.outline.decided)[-1])
    place = Place(int(project.outline.ids[row]), 0)
    tag = project.state(place.sentence)[project.tagset_layer].values[0]
    other = next(each for each in project.tagset if each != tag)
    answers.confirm(project, {place: {project.tagset_layer: other}})


def answer(tagging: Tagging, count: int, retraining: bool = False) -> list[float]:
    """Every fifth answer is a correction. A word with no candidates is skipped."""
    times = []
    for number in range(count):
        if retraining and number % 10 == 0:
            retrain_in_full(tagging.session)
        if len(tagging.candidates) < 2:
            key = Qt.Key.Key_Tab
        else:
            key = Qt.Key.Key_Return if tagging.suggestion and number % 5 else Qt.Key.Key_2
        times.append(press(tagging.view, key))
    return times


def main() -> None:
    path, mode = Path(sys.argv[1]), sys.argv[2]
    app, window, result = QApplication([]), Window(Preferences(annotator="typist")), {}
    share_threads_fairly(window)
    window.resize(1366, 768)
    window.show()
    began = time.perf_counter()
    window.perform(OpenPaths([path]))
    app.processEvents()
    result["opening"] = time.perf_counter() - began
    result["shown"] = time.time()
    workspace = window.workspace
    session, view = workspace.session, workspace.annotate.view
    if mode == "untagged":
        workspace.show_review()
        until(lambda: workspace.review.asked and workspace.review.suggestion)
    else:
        workspace.show_annotate()
        until(lambda: workspace.annotate.suggestion and session.model)
    app.processEvents()
    result["suggested"] = time.time()
    if mode == "first-run":
        result["retraining"] = summary(answer(workspace.annotate, 60))
    elif mode == "reading":
        until(lambda: session.report.reading)
        result["reading"] = summary(answer(workspace.annotate, 300))
        until(lambda: session.report.reading is None)
        result["read"] = time.perf_counter() - began
    elif mode == "settled":
        until(lambda: session.model.name == "auto" and not session.report.busy)
        pause(3)  # for the backup
        result["idle"] = summary([press(view, Qt.Key.Key_Tab) for _ in range(200)])
        result["retraining"] = summary(answer(workspace.annotate, 500, retraining=True))
        workspace.show_review()
        until(lambda: workspace.review.asked)
        result["question"] = summary(answer(workspace.review, 500, retraining=True))
        workspace.show_search()
        queries = session.form(workspace.annotate.place), "*a", "/.*a.*e/", "tag:N* tag:V*"
        result["search"] = max(first_hits(workspace.search, query) for query in queries)
    began = time.perf_counter()
    window.close()
    result["closing"] = time.perf_counter() - began
    result["memory"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps(result), flush=True)
    os._exit(0)  # as the application does while Numba may still be compiling


if __name__ == "__main__":
    main()
