"""What the buttons of the Lexicon view do."""

from functools import partial

from PySide6.QtWidgets import QWidget

from annotator.formats.lexicons.loading import read_compounds
from annotator.project.edits import documents, harvesting, lexicons
from annotator.ui.dialogs.table_export import export_table
from annotator.ui.requests import Announce
from annotator.ui.session import Session
from annotator.ui.views.lexicon.dialog import LexiconDialog
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import counted, tr
from taggers.errors import Progress, part_of


class LexiconCommands:
    def __init__(self, view: QWidget, session: Session) -> None:
        self._view, self._session, self._project = view, session, session.project
        self._chooser = Chooser(view, session.preferences)

    def load(self) -> None:
        if not (path := self._chooser.file(tr("Load a lexicon"))):
            return
        dialog = LexiconDialog(self._view, path, documents.project_options(self._project))
        if not dialog.ask():
            return
        opened = dialog.opener()

        def work(progress: Progress) -> str:
            file = opened(part_of(progress, 0, 2))
            entries = file.entries()
            lexicons.keep(self._project, path.name, entries, part_of(progress, 1, 2))
            count = counted(len(entries), tr("Loaded one word."), tr("Loaded {0} words."))
            return " ".join([count, file.account.summary(), *file.account.warnings])

        self._session.request(Announce(wait_for(self._view, tr("Loading the lexicon…"), work)))

    def export(self) -> None:
        rows = partial(lexicons.rows, self._project)
        export_table(self._view, self._session, tr("Export the lexicon"), "lexicon", rows)

    def load_compounds(self) -> None:
        if path := self._chooser.file(tr("Load compounds, one on each line")):
            compounds = read_compounds(path)
            with self._project.action(tr("Load compounds")):
                self._project.change_settings(compounds=tuple(compounds))
            count = counted(len(compounds), tr("Loaded one compound."), tr("Loaded {0} compounds."))
            effect = tr("In text that you import from now on, each is kept as one word.")
            self._session.request(Announce(f"{count} {effect}"))

    def harvest(self) -> None:
        project = self._project
        result = wait_for(
            self._view,
            tr("Harvesting…"),
            lambda progress: harvesting.harvest(project, lexicons.read(project), progress),
        )
        count = counted(
            result.kept, tr("One sentence was tagged."), tr("{0} sentences were tagged.")
        )
        rest = tr(
            "Left for you: {0:,} with a word that the lexicon lacks, and {1:,} with a word that "
            "has several tags."
        )
        self._session.request(Announce(f"{count} {rest.format(result.unknown, result.ambiguous)}"))
