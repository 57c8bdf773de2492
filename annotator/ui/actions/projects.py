"""Making, opening, copying and restoring projects."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from annotator import folders
from annotator.corpus.language.profiles import Language
from annotator.corpus.layers import XPOS, Layer
from annotator.corpus.tagset import Tag, built_in
from annotator.errors import FileError, UserError
from annotator.formats.files.sqlite_file import is_database
from annotator.learning.encoder.languages import has_read
from annotator.learning.file_tagging import is_model
from annotator.project import demo, recovery, starting
from annotator.project.edits import documents
from annotator.project.project import Project
from annotator.project.storage import backups
from annotator.project.storage.store import Damaged, InUse
from annotator.ui.actions.files import FileCommands
from annotator.ui.actions.host import Host
from annotator.ui.actions.importing import run_import
from annotator.ui.actions.layers import LayerCommands
from annotator.ui.actions.words import WordCommands
from annotator.ui.dialogs.new_project import NewProject
from annotator.ui.dialogs.tag_file import tag_with_model
from annotator.ui.requests import Offer
from annotator.ui.status import words_decided
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.controls import label, list_box
from annotator.ui.widgets.dialogs import Dialog, ask_yes
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr
from taggers.errors import Progress
from taggers.storage import disk


def _when(backup: backups.Backup) -> str:
    return f"{backup.time.astimezone():%Y-%m-%d %H:%M:%S}"


def _described(found: Sequence[backups.Backup], progress: Progress) -> list[str]:
    lines = []
    for index, backup in enumerate(found):
        progress(index / len(found))
        try:
            with Project(backup.path, writable=False) as project:
                contents = words_decided(project.outline)
        except UserError:
            contents = tr("damaged")
        lines.append(f"{_when(backup)}    {contents}")
    return lines


def _head_start(project: Project) -> str:
    """The offer of the pretrained model, if that may be of use."""
    if project.outline.decided.sum() == project.outline.words.sum():
        return ""
    if has_read(project.language):
        return tr("A pretrained model (1.1 GB) knows this language.")
    if project.language.code == "default":
        return tr("A pretrained model (1.1 GB) may know this language.")
    return ""


class ProjectCommands:
    def __init__(self, window: Host) -> None:
        self._window = window
        self._chooser = Chooser(window, window.preferences)

    def _project(self) -> Project:
        assert self._window.workspace
        return self._window.workspace.session.project

    def new_project(self) -> None:
        dialog = NewProject(self._window, self._window.preferences)
        if dialog.ask():
            tagset_layer = XPOS if dialog.tagsets.currentData() == "xpos" else None
            path = dialog.path
            try:
                self._start(
                    dialog.files,
                    path,
                    dialog.language,
                    dialog.tagset,
                    tagset_layer,
                    dialog.layers,
                    dialog.author.currentData(),
                )
            finally:  # the project may be there although its import failed
                workspace = self._window.workspace
                made = workspace and workspace.session.project.path.resolve() == path.resolve()
                if workspace and made and dialog.pretrained.isChecked():
                    option = workspace.models.pretrained
                    (option.fetch if dialog.must_download else option.offer)()

    def _start(
        self,
        files: Sequence[Path],
        path: Path | None = None,
        language: Language | None = None,
        tagset: Sequence[Tag] | None = None,
        tagset_layer: Layer | None = None,
        choose_layers: Callable[[Layer], Sequence[Layer]] = lambda tagset_layer: [tagset_layer],
        suggested: bool = False,
    ) -> None:
        """What is None is told from the files. If they cannot be read, the import dialog opens."""
        try:
            found = wait_for(
                self._window, tr("Reading…"), lambda progress: starting.guess(files, language)
            )
        except FileError as error:
            if not path and not error.flag:  # no option can mend it, so make no project
                raise
            found = None
        guess = found or starting.guess([])
        tagset = (built_in(guess.tagset) if guess.tagset else ()) if tagset is None else tagset
        path = path or starting.free_path(folders.projects(), files[0].stem)
        tagset_layer = tagset_layer or guess.tagset_layer([tag.name for tag in tagset])
        layers = choose_layers(tagset_layer)
        project = Project.create(
            path, language or guess.language, tagset, layers, tagset_layer=tagset_layer
        )
        workspace = self._window.show_project(project)
        options = replace(documents.project_options(project), suggested=suggested)
        if not found:
            FileCommands(workspace).import_paths(files)
        elif files and (done := run_import(self._window, project, files, options)):
            told = "" if language else guess.described()
            saved = tr("The project is saved as {0}.").format(path)
            unused = any(not layer.is_tag for layer in guess.layers - set(project.layers))
            offer: Offer | None = None
            if unused and not language:
                offer = tr("Annotate more layers…"), LayerCommands(workspace).choose_layers
            head_start = "" if language or offer else _head_start(project)  # or a dialog offered it
            if head_start:
                offer = tr("Use it…"), lambda: workspace.models.pretrained.offer()
            self._window.announce(" ".join(filter(None, [told, done, saved, head_start])), offer)
            FileCommands(workspace).check_font()
            WordCommands(workspace).offer_after_import(())

    def open_file(self) -> None:
        if path := self._chooser.file(tr("Open a project, or a text or corpus to start one from")):
            self.open_path(path)

    def open_path(self, *paths: Path) -> None:
        path, window = paths[0], self._window
        if is_model(path):
            language = self._project().language if window.workspace else None
            if done := tag_with_model(window, window.preferences, language, path):
                window.announce(done)
            return
        if not is_database(path) and path.suffix.lower() != ".tagloom":
            self._start(paths)
            return
        if self._window.workspace and disk.is_same(self._project().path, path):
            self._window.close_project()
        try:
            self._window.show_project(Project(path))
        except InUse as error:
            self._window.announce(
                str(error), (tr("Work on a copy…"), lambda: self._copy_closed(path)), problem=True
            )
        except Damaged as error:
            if not (backup := recovery.last_good(path)):
                raise
            question = tr(
                "{0} The last good backup is from {1}. The damaged file is kept among the backups."
            ).format(error, _when(backup))
            if ask_yes(
                self._window, tr("The project is damaged"), question, tr("Restore the backup")
            ):
                self._restore(path, backup)

    def open_demo(self, code: str) -> None:
        self._window.close_project()
        self._window.show_project(demo.open_demo(code))
        self._window.flash(
            tr("The demo text is model-written, and its first sentences are model-labelled.")
        )

    def _copy_closed(self, path: Path) -> None:
        with Project(path, writable=False) as project:
            self._copy(project, then_open=True)

    def _copy(self, project: Project, then_open: bool) -> None:
        target = self._chooser.target(
            tr("Save a copy"), tr("{0} copy").format(project.path.stem) + ".tagloom"
        )
        if target:
            wait_for(self._window, tr("Copying…"), partial(project.store.copy_to, target))
            text = tr("A copy is in {0}.")
            if then_open:
                self.open_path(target)
                text = tr("You are now working in {0}.")
            self._window.announce(text.format(target))

    def save_copy(self) -> None:
        self._copy(self._project(), then_open=False)

    def move_to_copy(self) -> None:
        self._copy(self._project(), then_open=True)

    def restore(self) -> None:
        path = self._project().path
        if not (found := backups.listed(path)):
            raise UserError(
                tr("There is no backup yet. One is made every ten minutes while you work.")
            )
        dialog = Dialog(self._window, tr("Restore a backup"), tr("Restore"))
        lines = wait_for(self._window, tr("Reading…"), partial(_described, found))
        listed = list_box(tr("Backups"), lines, spacing=2)
        listed.setCurrentRow(0)
        note = tr(
            "The project goes back to how it was then. Its present state becomes a backup too, "
            "so nothing is lost."
        )
        dialog.arrange(label(note, wrap=True), listed, grow=listed)
        if dialog.ask():
            self._window.close_project()
            self._restore(path, found[listed.currentRow()])

    def _restore(self, path: Path, backup: backups.Backup) -> None:
        try:
            wait_for(
                self._window, tr("Restoring…"), lambda progress: recovery.restore(path, backup)
            )
        finally:
            self._window.show_project(Project(path))
        self._window.announce(tr("The backup from {0} is restored.").format(_when(backup)))
