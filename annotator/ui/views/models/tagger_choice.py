"""The list of taggers: a few in a linguist's words, and every variant one step further in."""

from PySide6.QtWidgets import QComboBox, QWidget

from annotator.learning.training import recipe
from annotator.project.project import Project
from annotator.ui.widgets.controls import label, list_box, on, select
from annotator.ui.widgets.dialogs import Dialog
from annotator.wording import QT_TR_NOOP, tr
from taggers.registry import TAGGERS

PLAIN_NAMES = {
    "auto": QT_TR_NOOP("Spelling and context (recommended)"),
    "hmm": QT_TR_NOOP("Word endings and tag order"),
    "hybrid": QT_TR_NOOP("A small lexicon and rules"),
    "crf-0": QT_TR_NOOP("Each word’s commonest tag"),
}
_MORE = ""


def title(name: str) -> str:
    if name in PLAIN_NAMES:
        return tr(PLAIN_NAMES[name])
    return f"{name}: {TAGGERS[name].summary}" if name in TAGGERS else name


class TaggerChoice(QComboBox):
    def __init__(self, project: Project) -> None:
        super().__init__()
        self._project = project
        self.setAccessibleName(tr("Suggestions come from"))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMinimumWidth(120)
        on(self.activated, self, self._chosen)

    def refresh(self) -> None:
        """The project's tagger is listed too, if it is one of the variants."""
        current = self._project.tagger
        names = [*dict.fromkeys([*PLAIN_NAMES, current]), _MORE]
        if names != [self.itemData(index) for index in range(self.count())]:
            self.clear()
            for name in names:
                self.addItem(title(name) if name else tr("All taggers, from the papers…"), name)
        select(self, current)

    def _chosen(self) -> None:
        try:
            if name := self.currentData() or _ask_variant(self, self._project.tagger):
                recipe.choose_tagger(self._project, name)
        finally:
            self.refresh()


def _ask_variant(parent: QWidget, current: str) -> str:
    dialog, names = Dialog(parent, tr("All taggers"), tr("Use this tagger")), list(TAGGERS)
    lines = [f"{name}: {method.summary}" for name, method in TAGGERS.items()]
    listed = list_box(tr("Taggers"), lines, spacing=1)
    listed.setCurrentRow(names.index(current) if current in names else 0)
    listed.itemDoubleClicked.connect(dialog.accept)
    note = tr("These repeat published experiments. To build a corpus, “auto” is the one to use.")
    dialog.arrange(label(note, wrap=True), listed, grow=listed)
    dialog.widen(36, 30)
    return names[listed.currentRow()] if dialog.ask() else ""
