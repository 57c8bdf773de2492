"""Saving a view's table as a spreadsheet."""

from collections.abc import Callable, Iterable, Sequence

from PySide6.QtWidgets import QWidget

from annotator.formats.office.spreadsheet import save_table
from annotator.ui.requests import Announce
from annotator.ui.session import Session
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr
from taggers.errors import Progress

Rows = Callable[[Progress], Iterable[Sequence[object]]]


def export_table(view: QWidget, session: Session, title: str, name: str, rows: Rows) -> None:
    """Asks where to save it, proposing `name`. `rows` is called on another thread."""
    if path := Chooser(view, session.preferences).target(title, f"{name}.csv", ".xlsx", ".tsv"):
        wait_for(view, tr("Exporting…"), lambda progress: save_table(path, rows(progress)))
        session.request(Announce(tr("Saved {0}").format(path)))
