"""Tagging a file with a saved model, with or without an open project."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from annotator.corpus.language.profiles import Language
from annotator.errors import FileError
from annotator.formats.catalogue import CONLLU, FORMATS, WRITABLE
from annotator.formats.fit import Ambiguous
from annotator.formats.options import Options
from annotator.formats.writing import Written
from annotator.learning.file_tagging import FileTagger
from annotator.ui.dialogs.language_box import LanguageBox
from annotator.ui.dialogs.readings import ask_which_reading
from annotator.ui.preferences import Preferences
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.controls import check_box, combo, isolated, label
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import tr
from taggers.errors import Progress


class TaggingDialog(Dialog):
    def __init__(
        self, parent: QWidget, model: Path, source: Path, language: Language | None, usual: str
    ) -> None:
        super().__init__(parent, tr("Tag a file"), tr("Tag…"))
        self.languages = LanguageBox()
        if language:
            self.languages.choose(language)
        titles = {name: tr(FORMATS[name].title) for name in WRITABLE}
        self.format = combo(tr("Save as"), titles, usual or CONLLU)
        self.keep = check_box(tr("Keep the tags that the file has"), True)
        self.mark = check_box(tr("Mark the new tags as suggestions"), False)
        heading = tr("Tag {0} with the model {1}.").format(
            *map(isolated, (source.name, model.name))
        )
        fields = form(self.languages, self.format)
        self.arrange(label(heading, wrap=True), fields, self.keep, self.mark)
        self.check = self.languages.settle


def tag_with_model(
    parent: QWidget,
    preferences: Preferences,
    language: Language | None = None,
    model: Path | None = None,
) -> str:
    """Asks for the files. Returns what to announce, or "" if the user thought better of it."""
    chooser = Chooser(parent, preferences)
    if not (saved := model or chooser.file(tr("Choose a saved model"))):
        return ""
    tagger = wait_for(parent, tr("Reading…"), lambda progress: FileTagger(saved))
    if not (source := chooser.file(tr("Choose the file to tag"))):
        return ""
    dialog = TaggingDialog(parent, saved, source, language, preferences.export_format)
    if not dialog.ask():
        return ""
    name, keep, mark = dialog.format.currentData(), dialog.keep.isChecked(), dialog.mark.isChecked()
    options = Options(language=dialog.languages.language)
    proposed = tr("{0} tagged").format(source.stem) + FORMATS[name].extensions[0]
    if not (target := chooser.target(tr("Save the tagged file"), proposed)):
        return ""
    if target.resolve() == saved.resolve():
        raise FileError(target, tr("is the model. Pick another name."))

    def work(progress: Progress) -> Written:
        return tagger.tag(
            source, options, target, target_format=name, keep=keep, mark=mark, progress=progress
        )

    while True:
        try:
            left_out, notes = wait_for(parent, tr("Tagging…"), work)
            break
        except Ambiguous as question:
            if not (reading := ask_which_reading(parent, question)):
                return ""
            options = reading.options
    if left_out:
        notes.append(tr("This format leaves out: {0}.").format(", ".join(map(tr, left_out))))
    return " ".join([tr("The tagged file is {0}.").format(target), *notes])
