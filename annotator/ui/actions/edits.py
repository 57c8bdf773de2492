"""The actions of the Edit menu that change the text, and the flag."""

from collections.abc import Callable

from PySide6.QtGui import QFont

from annotator.corpus.translation import translation
from annotator.project.edits import answers, documents, restructuring, translations
from annotator.project.project import Change
from annotator.project.storage.outline import Document
from annotator.ui.actions.commands import Commands
from annotator.ui.dialogs.guidelines import GuidelinesDialog
from annotator.ui.dialogs.rules import RulesDialog
from annotator.ui.dialogs.tagset_editor import TagsetEditor
from annotator.ui.requests import Announce, Flash
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import button, combo, isolated, label, line_edit
from annotator.ui.widgets.dialogs import Dialog, ask_text, form
from annotator.wording import tr
from taggers.errors import Progress

_LONGEST_SHOWN = 300


class EditCommands(Commands):
    @property
    def _font(self) -> QFont:
        return theme.text_font(self._session.preferences)

    def _reverse(self, work: Callable[[Progress], Change | None], done: str, nothing: str) -> None:
        change = self._wait(tr("One moment…"), work)
        self._session.request(Flash(done.format(change.label) if change else nothing))
        if change and change.place and (tagging := self._workspace.tagging):
            tagging.go_to(change.place)

    def undo(self) -> None:
        self._reverse(
            lambda progress: self._project.undo(),
            tr("Undone: {0}"),
            tr("There is nothing to undo."),
        )

    def redo(self) -> None:
        self._reverse(
            lambda progress: self._project.redo(),
            tr("Redone: {0}"),
            tr("There is nothing to redo."),
        )

    def retype_word(self) -> None:
        place = self._place()
        old = self._session.form(place)
        title, prompt = tr("Retype the word"), tr("The word keeps its tag.")
        new = ask_text(self._workspace, title, prompt, old, font=self._font)
        if new is not None and new != old:
            restructuring.retype(self._project, place, new)

    def edit_translation(self) -> None:
        place = self._place()
        sentence = self._project.sentence(place.sentence)
        field, text = line_edit(tr("Translation"), translation(sentence)), sentence.text()
        dialog = Dialog(self._workspace, tr("Edit the translation"), tr("OK"))
        dialog.check = lambda: translations.set_translation(self._project, place, field.text())
        shown = text[:_LONGEST_SHOWN] + "…" * (len(text) > _LONGEST_SHOWN)
        dialog.arrange(label(shown, wrap=True), field)
        dialog.widen(48, 0)
        dialog.ask()

    def insert_word(self) -> None:
        place = self._place()
        dialog = Dialog(self._workspace, tr("Insert a word"), tr("Insert"))
        word = line_edit(tr("Word"))
        shown = isolated(self._session.form(place))
        word.setFont(self._font)
        side = combo(
            tr("Where"), {1: tr("After {0}").format(shown), 0: tr("Before {0}").format(shown)}
        )
        dialog.arrange(form(word, side))
        if dialog.ask():
            place = place._replace(word=place.word + side.currentData())
            restructuring.insert_word(self._project, place, word.text())
            self._workspace.annotate.go_to(place)

    def delete_word(self) -> None:
        restructuring.delete_word(self._project, self._place())

    def split_sentence(self) -> None:
        restructuring.split_sentence(self._project, self._place())

    def join_sentences(self) -> None:
        restructuring.join_sentences(self._project, self._place().sentence)

    def delete_sentence(self) -> None:
        restructuring.delete_sentence(self._project, self._place().sentence)
        self._session.request(Flash(tr("The sentence was deleted. Undo brings it back.")))

    def flag_word(self) -> None:
        place = self._place()
        dialog = Dialog(self._workspace, tr("Flag this word"), tr("Flag"))
        old = self._session.state(place.sentence).flags.get(place.word)
        note = line_edit(tr("Note"), old or "", tr("A note, if you like"))

        def remove() -> None:
            answers.flag(self._project, place, None)
            dialog.reject()

        prompt = label(
            tr("Find flagged words again under Show, below the documents."), "quiet", wrap=True
        )
        dialog.arrange(
            note, prompt, extra=[] if old is None else [button(tr("Remove the flag"), remove)]
        )
        if dialog.ask():
            answers.flag(self._project, place, note.text().strip())

    def _document(self) -> Document:
        return (
            self._workspace.annotate.documents.chosen
            or self._project.outline.locate(self._place().sentence)[0]
        )

    def rename_document(self) -> None:
        document = self._document()
        name = ask_text(self._workspace, tr("Rename the document"), tr("New name"), document.name)
        if name is not None:
            documents.rename(self._project, document.id, name)

    def remove_document(self) -> None:
        document = self._document()
        documents.remove(self._project, document.id)
        self._session.request(
            Announce(
                tr("{0} was removed, with its tags.").format(isolated(document.name)),
                (tr("Undo"), self.undo),
            )
        )

    def edit_tagset(self) -> None:
        TagsetEditor(self._workspace, self._session).ask()

    def edit_guidelines(self) -> None:
        GuidelinesDialog(self._workspace, self._session.project).ask()

    def edit_rules(self) -> None:
        RulesDialog(self._workspace, self._session.project).ask()
