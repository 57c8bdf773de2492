"""A file's first sentences, drawn as Annotate will draw them."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from annotator.corpus.language import Language
from annotator.corpus.sentence import Source, Word
from annotator.ui.flow import flow
from annotator.ui.preferences import Preferences
from annotator.ui.word_painter import Look, WordPainter
from annotator.ui.wording import tr

_MARGIN = 12


class Preview(QWidget):
    def __init__(self, preferences: Preferences, language: Language) -> None:
        super().__init__()
        self._style, self._language = Preferences(font=preferences.font, text_size=18), language
        self.sentences: list[list[Word]] = []
        self.setAccessibleName(tr("Preview"))
        self.setMinimumHeight(120)

    def show_sentences(self, sentences: list[list[Word]]) -> None:
        self.sentences = sentences
        self.setAccessibleDescription(
            " ".join(f"{word.form} {word.tag}" for own in sentences[:1] for word in own)
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        tags = {word.tag for own in self.sentences for word in own}
        words, room, y = (
            WordPainter(self._style, tags, self.devicePixelRatioF()),
            self.width() - 2 * _MARGIN,
            4,
        )
        height = words.line_height if any(tags) else 2 * words.size
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(words.colours.page))
            for sentence in self.sentences:
                forms = [word.form for word in sentence[:200]]
                backwards = self._language.runs_right_to_left(" ".join(forms))
                laid = flow(
                    forms, [min(words.width(form), room) for form in forms], room, backwards
                )
                for index, word in enumerate(sentence[:200]):
                    cell = QRectF(
                        _MARGIN + laid.lefts[index],
                        y + laid.line_of[index] * height,
                        laid.widths[index],
                        height,
                    )
                    if cell.bottom() <= self.height():
                        words.word(
                            painter,
                            cell,
                            word.form,
                            backwards,
                            word.tag,
                            Look.CONFIDENT if word.source == Source.SUGGESTED else Look.DECIDED,
                        )
                y += len(laid.lines) * height + 8
                painter.fillRect(0, y - 4, self.width(), 1, QColor(words.colours.line))
