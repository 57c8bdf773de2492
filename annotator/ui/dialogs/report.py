"""Asking for the report's title, authors and licence, and writing it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from annotator.learning.suggestions.sentences import best_values
from annotator.quality import report
from annotator.quality.report import Credits
from annotator.ui.dialogs.guidelines import GuidelinesDialog
from annotator.ui.requests import Announce
from annotator.ui.session import Session
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.controls import button, label, line_edit
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr


class ReportDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, tr("Write a corpus report"), tr("Write…"))
        project = session.project
        saved = Credits.of(project)
        self._fields = (
            line_edit(tr("Title"), saved.title, project.path.stem),
            line_edit(tr("Authors"), saved.authors),
            line_edit(tr("Licence"), saved.licence, tr("For example, CC BY-SA 4.0")),
        )
        note = tr(
            "A web page to publish with the corpus. It gives the audit, agreement, the tagger’s "
            "scores, the tags’ counts and your guidelines, and it names the annotators."
        )
        edit = button(tr("Guidelines…"), lambda: GuidelinesDialog(self, project).ask())
        self.arrange(label(note, wrap=True), form(*self._fields), extra=[edit])

    @property
    def credits(self) -> Credits:
        return Credits(*(field.text().strip() for field in self._fields))


def write_report(parent: QWidget, session: Session) -> None:
    project, dialog = session.project, ReportDialog(parent, session)
    if not dialog.ask():
        return
    dialog.credits.save(project)
    chooser = Chooser(parent, session.preferences)
    if path := chooser.target(tr("Write a corpus report"), f"{project.path.stem}.html"):
        # The window exports with this model, so the counts are those of its export.
        suggest = partial(best_values, session.model) if session.model else None
        work = partial(report.write, project, path, suggest=suggest)
        wait_for(parent, tr("Writing the report…"), work)
        session.request(Announce(tr("Saved {0}. It opens in any web browser.").format(path)))
