"""The word panel of Review, which also shows the form's earlier answers in context."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame

from annotator.project.storage.history import Place
from annotator.quality.hits import Hits, earlier_answers
from annotator.ui.canvas.concordance import Concordance
from annotator.ui.requests import ShowPlace
from annotator.ui.session import Session
from annotator.ui.widgets.panes import lines_high
from annotator.ui.word_editor.word_panel import WordPanel
from annotator.wording import tr

_MOST_LINES = 4


class VisitPanel(WordPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.earlier = earlier = Concordance(session, tr("Earlier answers"), scale=0.68)
        earlier.horizontalHeader().hide()
        earlier.setFrameShape(QFrame.Shape.NoFrame)
        earlier.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # F3 and Search list them for the keyboard
        earlier.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        earlier.opened.connect(lambda place: session.request(ShowPlace(place)))
        earlier.hide()
        self._parts.insertWidget(self._parts.indexOf(self.before) + 1, earlier)

    def show_before(self, place: Place, blind: bool) -> None:
        super().show_before(place, blind)
        predictions, hits = self._session.predictions, self.earlier.lines.hits
        found: Hits | None = None
        layer, form = self._session.project.layers[0], self._session.form(place)
        if predictions and not blind and layer in predictions.snapshot.layers:
            found = earlier_answers(predictions.snapshot, layer, form, place, _MOST_LINES)
        if not (found and hits and _same_lines(found, hits)):
            self.earlier.show_hits(found)
            self._fit_earlier()

    def _fit_earlier(self) -> None:
        """On a low screen the candidates come first."""
        count = min(self.earlier.lines.rowCount(), max(int(lines_high(self) - 23) // 3, 0))
        self.earlier.setFixedHeight(count * self.earlier.verticalHeader().defaultSectionSize())
        self.earlier.setVisible(count > 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_earlier()


def _same_lines(new: Hits, old: Hits) -> bool:
    return (
        new.snapshot.words is old.snapshot.words
        and new.layer == old.layer
        and np.array_equal(new.positions, old.positions)
        and np.array_equal(new.shown.stored[new.positions], old.shown.stored[old.positions])
    )
