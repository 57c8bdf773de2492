"""Carrying out an import in the window, and asking about repeated files and stray tags."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from annotator.corpus.tagset import likely_match
from annotator.formats.fit import Ambiguous
from annotator.formats.options import Options
from annotator.learning.cuts import cutter
from annotator.project.edits import documents
from annotator.project.edits.documents import Survey
from annotator.project.project import Project
from annotator.project.team.updating import documents_in
from annotator.ui.dialogs.readings import ask_which_reading
from annotator.ui.widgets.controls import boxed, button, combo, isolated, label, scrolling
from annotator.ui.widgets.dialogs import Dialog, ask_yes, form
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import counted, tr

_MOST_STRAYS = 200


def ask_about_strays(
    parent: QWidget, project: Project, strays: Counter[str]
) -> dict[str, str] | None:
    dialog = Dialog(parent, tr("Tags outside the tagset"), tr("Import"))
    choices = {
        "": tr("Add it to the tagset"),
        **{tag: tr("Read it as {0}").format(tag) for tag in project.tagset},
    }
    boxes, lines = {}, form()
    for tag, count in strays.most_common(_MOST_STRAYS):
        boxes[tag] = combo(tag, choices, likely_match(tag, list(project.tagset)))
        words = counted(count, tr("one word"), tr("{0} words"))
        lines.addRow(label(f"{isolated(tag)} ({words})"), boxes[tag])
    if len(strays) > _MOST_STRAYS:
        lines.addRow(label(tr("The rarer tags will be added to the tagset."), "quiet"))
    rows = scrolling(boxed(lines))
    dialog.arrange(
        label(tr("These tags are not in the project’s tagset."), wrap=True), rows, grow=rows
    )
    dialog.widen(32, min(9 + 2 * len(strays), 32))
    if not dialog.ask():
        return None
    return {tag: box.currentData() for tag, box in boxes.items() if box.currentData()}


def _survey(
    parent: QWidget, project: Project, paths: Sequence[Path], options: Options, answers: set[str]
) -> list[Survey]:
    """An answer to which reading is right also holds for later files that ask the same."""
    while True:
        try:
            return wait_for(
                parent,
                tr("Reading…"),
                lambda progress: documents.survey(paths, options, project, progress, answers),
            )
        except Ambiguous as question:
            if not (chosen := ask_which_reading(parent, question)):
                return []
            answers.add(chosen.flag)


def _versions_of(parent: QWidget, project: Project, surveys: Sequence[Survey]) -> list[str]:
    if len(surveys) != 1 or surveys[0].options.suggested:  # an update would trust its tags
        return []
    path, options = surveys[0].path, surveys[0].options
    return wait_for(parent, tr("Comparing…"), lambda _: documents_in(project, path, options))


def _imports_all_the_same(
    parent: QWidget, path: Path, names: Sequence[str], update: Callable[[Path], object]
) -> bool:
    """If the user chooses to update instead, that is carried out."""
    dialog, updating = Dialog(parent, tr("Already imported"), tr("Import again")), list[Path]()

    def choose_update() -> None:
        updating.append(path)
        dialog.reject()

    question = tr(
        "The project already has the text of {0}, as {1}. You can bring the file’s changes into "
        "it, and will see them first, or import a second copy."
    )
    listed = ", ".join(map(isolated, names[:5])) + "…" * (len(names) > 5)
    dialog.cancel.setText(tr("Leave out"))
    offer = button(tr("Update from the file…"), choose_update)
    dialog.arrange(label(question.format(isolated(path.name), listed), wrap=True), extra=[offer])
    dialog.cancel.setFocus()
    is_wanted = dialog.ask()
    if updating:
        update(path)
    return is_wanted


def run_import(
    parent: QWidget,
    project: Project,
    paths: Sequence[Path],
    options: Options,
    answers: Collection[str] = (),
    update: Callable[[Path], object] | None = None,
) -> str:
    """Returns a line about what was imported, or "" if the user thought better of it.

    `update` is offered for a single file that is a version of some of the project's documents.
    """
    options = wait_for(parent, tr("Reading…"), partial(cutter.as_learned, project, options, paths))
    surveys = _survey(parent, project, paths, options, set(answers))
    if update and (names := _versions_of(parent, project, surveys)):
        if not _imports_all_the_same(parent, surveys[0].path, names, update):
            return ""
    elif repeats := [isolated(each.path.name) for each in surveys if each.repeats]:
        question = tr("The project already has the contents of {0}. Import a second copy?").format(
            ", ".join(repeats[:5]) + "…" * (len(repeats) > 5)
        )
        if not ask_yes(
            parent, tr("Already imported"), question, tr("Import again"), tr("Leave out")
        ):
            surveys = [each for each in surveys if not each.repeats]
    doubts = [
        f"{isolated(each.path.name)}: {line}" for each in surveys for line in each.account.warnings
    ]
    doubt = "\n".join(doubts[:4] + ["…"] * (len(doubts) > 4))
    if not surveys or (
        doubt and not ask_yes(parent, tr("Is this read rightly?"), doubt, tr("Import anyway"))
    ):
        return ""
    strays = documents.strays(project, surveys)
    mapping = ask_about_strays(parent, project, strays) if strays else {}
    if mapping is None:
        return ""
    wait_for(parent, tr("Importing…"), partial(documents.add, project, surveys, mapping))
    accounts = list(dict.fromkeys(each.account.summary() for each in surveys))
    if dictionary := surveys[0].dictionary:
        accounts.insert(0, tr("{0} is now the lexicon.").format(isolated(dictionary[0])))
    return " ".join([summary(surveys), *accounts[:2]])


def summary(surveys: Sequence[Survey]) -> str:
    sentences = sum(survey.sentences for survey in surveys)
    words = sum(survey.words for survey in surveys)
    tagged = sum(survey.tags.total() for survey in surveys)
    text = (
        tr("Imported {0} with {1}, {2:,} of them tagged.")
        if tagged
        else tr("Imported {0} with {1}.")
    )
    if tagged and surveys[0].options.suggested:
        text = tr("Imported {0} with {1}, {2:,} of them with a tagger’s suggestion.")
    return text.format(
        counted(sentences, tr("one sentence"), tr("{0} sentences")),
        counted(words, tr("one word"), tr("{0} words")),
        tagged,
    )
