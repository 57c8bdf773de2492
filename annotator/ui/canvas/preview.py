"""A file's first sentences, drawn as the Text view will draw them."""

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from annotator.corpus.language.profiles import Language
from annotator.corpus.sentence import Source, Word
from annotator.ui.canvas.flow import flow
from annotator.ui.canvas.word_painter import Cell, Look, WordPainter
from annotator.ui.preferences import Preferences
from annotator.wording import tr

_MARGIN = 12


def _cell(word: Word, left: float, width: float) -> Cell:
    look = Look.CONFIDENT if word.source == Source.SUGGESTED else Look.DECIDED
    return Cell(_MARGIN + left, width, word.form, ((word.tag, look),))


class Preview(QWidget):
    def __init__(self, preferences: Preferences, language: Language) -> None:
        super().__init__()
        self._style = Preferences(font=preferences.font, text_size=18)
        self._language = language
        self.sentences: list[list[Word]] = []
        self.setAccessibleName(tr("Preview"))
        self.setMinimumHeight(120)

    def show_sentences(self, sentences: list[list[Word]]) -> None:
        self.sentences = sentences
        self.setAccessibleDescription(
            " ".join(f"{word.form} {word.tag}" for sentence in sentences[:1] for word in sentence)
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        tags = {word.tag for sentence in self.sentences for word in sentence}
        words = WordPainter(self._style, tags, self.devicePixelRatioF())
        room = self.width() - 2 * _MARGIN
        y = 4
        height = words.line_height if any(tags) else 2 * words.size
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(words.colours.page))
            for sentence in self.sentences:
                forms = [word.form for word in sentence[:200]]
                backwards = self._language.runs_right_to_left(" ".join(forms))
                laid = flow(
                    forms, [min(words.width(form), room) for form in forms], room, backwards
                )
                for line in laid.lines:
                    if y + height <= self.height():
                        cells = tuple(
                            _cell(sentence[word], laid.lefts[word], laid.widths[word])
                            for word in line
                        )
                        painter.drawPixmap(0, y, words.line(cells, "", backwards, self.width(), 0))
                    y += height
                y += 8
                painter.fillRect(0, y - 4, self.width(), 1, QColor(words.colours.line))
