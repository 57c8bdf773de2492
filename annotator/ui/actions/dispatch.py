"""The callback of each action, and when it is enabled."""

from collections.abc import Callable
from functools import partial

from annotator.corpus.layers import FEATS, GLOSS, LEMMA
from annotator.ui.actions.comfort import ComfortCommands
from annotator.ui.actions.edits import EditCommands
from annotator.ui.actions.files import FileCommands
from annotator.ui.actions.goal import GoalCommands
from annotator.ui.actions.host import Host
from annotator.ui.actions.layers import LayerCommands
from annotator.ui.actions.projects import ProjectCommands
from annotator.ui.actions.team import TeamCommands
from annotator.ui.actions.words import WordCommands
from annotator.ui.requests import ActionId
from annotator.ui.word_editor.tagging import Tagging
from annotator.ui.workspace import Workspace

Callback = Callable[[], object]
_WHILE_TAGGING: dict[ActionId, Callable[[Tagging], object]] = {
    ActionId.ACCEPT: lambda view: view.accept(),
    ActionId.CONFIRM_SENTENCE: lambda view: view.confirm_sentence(),
    ActionId.SKIP: lambda view: view.skip(),
    ActionId.GO_BACK: lambda view: view.go_back(),
    ActionId.CLEAR_TAG: lambda view: view.clear_tag(),
    ActionId.COPY_WORD: lambda view: view.copy_word(),
    ActionId.COPY_SENTENCE: lambda view: view.copy_sentence(),
}
"""These are enabled only in a view in which words are tagged."""


class Dispatch:
    def __init__(self, window: Host) -> None:
        self._window = window
        self.projects = ProjectCommands(window)
        self.words: WordCommands | None = None
        self.follow(None)

    def follow(self, workspace: Workspace | None) -> None:
        """A project was opened or closed."""
        self._callbacks = self._at_any_time()
        if self.words:
            self.words.stop_looking()
        self.words = WordCommands(workspace) if workspace else None
        if workspace and self.words:
            self._callbacks |= self._in_a_project(workspace, self.words)

    @property
    def _tagging(self) -> Tagging | None:
        return self._window.workspace.tagging if self._window.workspace else None

    def enabled(self, action: ActionId) -> bool:
        return action in self._callbacks or (action in _WHILE_TAGGING and bool(self._tagging))

    def run(self, action: ActionId) -> None:
        if action in self._callbacks:
            self._callbacks[action]()
        elif action in _WHILE_TAGGING and self._tagging:
            _WHILE_TAGGING[action](self._tagging)

    def _at_any_time(self) -> dict[ActionId, Callback]:
        window, projects, comfort = self._window, self.projects, ComfortCommands(self._window)
        return {
            ActionId.NEW_PROJECT: projects.new_project,
            ActionId.OPEN_FILE: projects.open_file,
            ActionId.CLOSE: window.close,
            ActionId.NEXT_CONTROL: window.focusNextChild,
            ActionId.EDIT_PREFERENCES: comfort.edit_preferences,
            ActionId.ZOOM_IN: comfort.zoom_in,
            ActionId.ZOOM_OUT: comfort.zoom_out,
            ActionId.SWITCH_THEME: comfort.switch_theme,
            ActionId.SHOW_MANUAL: comfort.show_manual,
            ActionId.SHOW_KEYS: comfort.show_keys,
            ActionId.SHOW_ABOUT: comfort.show_about,
        }

    def _in_a_project(self, workspace: Workspace, words: WordCommands) -> dict[ActionId, Callback]:
        window, projects = self._window, self.projects
        edits, layers = EditCommands(workspace), LayerCommands(workspace)
        files, team = FileCommands(workspace), TeamCommands(workspace)
        goal, is_handout = GoalCommands(workspace), workspace.session.project.is_handout
        return {
            **({ActionId.SEND_BACK: team.send_back} if is_handout else {}),
            ActionId.UPDATE: team.update,
            ActionId.CLOSE_PROJECT: window.close_project,
            ActionId.SAVE_COPY: projects.save_copy,
            ActionId.RESTORE: projects.restore,
            ActionId.IMPORT_FILES: files.import_files,
            ActionId.IMPORT_FOLDER: files.import_folder,
            ActionId.EXPORT: files.export,
            ActionId.EXPORT_FINISHED: partial(files.export, finished=True),
            ActionId.SET_GOAL: goal.set_goal,
            ActionId.NEXT_STEP: goal.take_next_step,
            ActionId.START_AUDIT: workspace.start_audit,
            ActionId.WRITE_REPORT: files.write_report,
            ActionId.UNDO: edits.undo,
            ActionId.REDO: edits.redo,
            ActionId.RETYPE_WORD: edits.retype_word,
            ActionId.SPLIT_WORD: words.cut_by_hand,
            ActionId.MERGE_WORDS: words.join_with_next,
            ActionId.INSERT_WORD: edits.insert_word,
            ActionId.DELETE_WORD: edits.delete_word,
            ActionId.EDIT_LEMMA: partial(layers.edit, LEMMA),
            ActionId.EDIT_GLOSS: partial(layers.edit, GLOSS),
            ActionId.EDIT_TRANSLATION: edits.edit_translation,
            ActionId.REPEAT_SPLITS: words.list_like_cuts,
            ActionId.MARK_NOT_WORD: words.mark_not_word,
            ActionId.EDIT_SPELLING: words.edit_spelling,
            ActionId.EDIT_FEATURES: partial(layers.edit, FEATS),
            ActionId.EDIT_SECOND_TAG: layers.edit_second_tag,
            ActionId.CHOOSE_LAYERS: layers.choose_layers,
            ActionId.SPLIT_SENTENCE: edits.split_sentence,
            ActionId.JOIN_SENTENCES: edits.join_sentences,
            ActionId.DELETE_SENTENCE: edits.delete_sentence,
            ActionId.RENAME_DOCUMENT: edits.rename_document,
            ActionId.REMOVE_DOCUMENT: edits.remove_document,
            ActionId.EDIT_TAGSET: edits.edit_tagset,
            ActionId.EDIT_GUIDELINES: edits.edit_guidelines,
            ActionId.EDIT_RULES: edits.edit_rules,
            ActionId.FLAG_WORD: edits.flag_word,
            ActionId.ASK: team.ask,
            ActionId.ANSWER: team.answer,
            ActionId.HAND_OUT: team.hand_out,
            ActionId.MERGE: team.merge,
            ActionId.SHOW_AGREEMENT: team.show_agreement,
            ActionId.SHOW_SIMILAR: workspace.show_similar,
            ActionId.SHOW_RECENT: workspace.show_recent,
            ActionId.SHOW_ANNOTATE: workspace.show_annotate,
            ActionId.SHOW_REVIEW: workspace.show_review,
            ActionId.SHOW_SEARCH: workspace.show_search,
            ActionId.SHOW_LEXICON: partial(workspace.show_view, "lexicon"),
            ActionId.SHOW_MODELS: partial(workspace.show_view, "models"),
            ActionId.SHOW_PEOPLE: partial(workspace.show_view, "people"),
            ActionId.FIND_WORDS: workspace.find_words,
            ActionId.GO_TO_SENTENCE: workspace.go_to_sentence,
            ActionId.SWITCH_DOCUMENTS: workspace.switch_documents,
        }
