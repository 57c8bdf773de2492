"""Rival readings of one file, side by side, for the user to choose from."""

from contextlib import suppress
from functools import partial
from itertools import islice

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton, QWidget

from annotator.corpus.sentence import Word
from annotator.errors import FileError
from annotator.formats.fit import Ambiguous, Reading
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.ui.canvas.preview import Preview
from annotator.ui.preferences import Preferences
from annotator.ui.widgets.controls import isolated, label
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr
from taggers.errors import Progress

_ACROSS = 2
_MOST = 4


def first_sentences(file: CorpusFile) -> list[list[Word]]:
    return [sentence.words(file.options.column) for sentence in islice(file, 12)]


def _glimpse(question: Ambiguous, options: Options, progress: Progress) -> list[list[Word]]:
    with suppress(FileError):  # if it is chosen, the import says what is wrong
        return first_sentences(CorpusFile(question.file, options, progress))
    return []


class Readings(QWidget):
    def __init__(self, parent: QWidget, question: Ambiguous, preferences: Preferences) -> None:
        super().__init__()
        self._readings, self.choices = question.readings, QButtonGroup(self)
        self.previews: list[Preview] = []
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        asking = tr("{0} {1} Which reading is right?")
        heading = label(asking.format(isolated(question.file.name), question.cause), wrap=True)
        grid.addWidget(heading, 0, 0, 1, _ACROSS)
        for index, reading in enumerate(self._readings):
            choice = QRadioButton(reading.label.replace("&", "&&"))
            choice.setMinimumWidth(1)
            choice.setChecked(not index)
            self.choices.addButton(choice, index)
            down, across = divmod(index, _ACROSS)
            grid.addWidget(choice, 1 + 2 * down, across)
            grid.setColumnStretch(across, 1)
            if index < _MOST:
                preview = Preview(preferences, reading.options.language)
                preview.setMinimumHeight(0)
                glimpse = partial(_glimpse, question, reading.options)
                preview.show_sentences(wait_for(parent, tr("Reading…"), glimpse))
                self.previews.append(preview)
                grid.addWidget(preview, 2 + 2 * down, across)
                grid.setRowStretch(2 + 2 * down, 1)

    @property
    def chosen(self) -> Reading:
        return self._readings[self.choices.checkedId()]


def ask_which_reading(parent: QWidget, question: Ambiguous) -> Reading | None:
    dialog = Dialog(parent, tr("Which reading is right?"), tr("Import"))
    readings = Readings(parent, question, Preferences.load())
    dialog.arrange(readings, grow=readings)
    dialog.widen(48, 24)
    return readings.chosen if dialog.ask() else None
