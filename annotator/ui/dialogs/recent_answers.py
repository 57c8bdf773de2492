"""A list of the annotator's latest answers, from which to go back to one."""

from collections.abc import Collection
from datetime import datetime

from PySide6.QtWidgets import QWidget

from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.project.storage import recent
from annotator.project.storage.history import Place
from annotator.ui.session import Session
from annotator.ui.widgets.controls import isolated, on
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.tables import fill_table, table
from annotator.ui.word_editor.analysis_list import spelled_out
from annotator.wording import tr

_MOST = 100
_CONTEXT = 4


class RecentAnswers(Dialog):
    """The `hidden` words are being asked blind, so they are left out."""

    def __init__(self, parent: QWidget, session: Session, hidden: Collection[Place]) -> None:
        project = session.project
        latest = recent.latest(project.store, project.annotator, _MOST)
        listed = [each for each in latest if project.has(each.place) and each.place not in hidden]
        self.places = [each.place for each in listed]
        if not self.places:
            raise UserError(tr("You have given no answers in this project yet."))
        super().__init__(parent, tr("Recent answers"), tr("Go back to it"))
        headings = [tr("When"), tr("Word"), tr("Answer"), "", tr("In context")]
        self.table = table(tr("Recent answers"), headings)
        fill_table(self.table, [_row(session, each) for each in listed])
        self.table.setCurrentCell(0, 0)
        self.arrange(self.table, grow=self.table)
        self.widen(50, 28)
        on(self.table.itemDoubleClicked, self, self.accept)

    @property
    def chosen(self) -> Place:
        return self.places[self.table.currentRow()]


def _row(session: Session, answer: recent.RecentAnswer) -> list[str]:
    state, word = session.state(answer.place.sentence), answer.place.word
    values = {
        layer: "≠" if stored.sources[word] == Source.CONFLICT else stored.values[word]
        for layer, stored in state.layers.items()
        if stored.sources[word] > Source.SUGGESTED
    }
    when = datetime.fromtimestamp(answer.time)
    is_today = when.date() == datetime.now().date()
    before, after = state.forms[:word][-_CONTEXT:], state.forms[word + 1 :][:_CONTEXT]
    context = " ".join([*before, f"[{state.forms[word]}]", *after])
    return [
        f"{when:%H:%M}" if is_today else f"{when:%Y-%m-%d}",
        state.forms[word],
        spelled_out(values),
        tr("very quick") if answer.hasty else "",
        isolated(context),
    ]
