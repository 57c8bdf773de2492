"""The translation of the sentence in focus, under the text."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from annotator.corpus.translation import translation
from annotator.project.storage.history import Place
from annotator.ui.canvas.wrapped_text import in_quotes
from annotator.ui.session import Session
from annotator.ui.widgets.controls import tooltip
from annotator.wording import tr

_LONGEST = 2000


class TranslationLine(QLabel):
    """It appears with the first translation and then stays, so that the text does not jump."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAccessibleName(tr("Translation"))
        self.setWordWrap(True)
        self.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeading)
        self.setContentsMargins(12, 4, 12, 0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 6)
        self.hide()

    def follow(self, place: Place | None) -> None:
        text = ""
        if place and self._session.project.has(place):
            text = translation(self._session.sentence(place.sentence))[:_LONGEST]
        self.setText(text and in_quotes(text))
        self.setToolTip(text and tooltip(text))
        if text:
            self.show()
