"""The callback of each action, and when it is enabled."""

from collections.abc import Callable
from typing import NamedTuple

from annotator.ui.actions.comfort import ComfortCommands
from annotator.ui.actions.edits import EditCommands
from annotator.ui.actions.files import FileCommands
from annotator.ui.actions.goal import GoalCommands
from annotator.ui.actions.host import Host
from annotator.ui.actions.layers import LayerCommands
from annotator.ui.actions.projects import ProjectCommands
from annotator.ui.actions.team import TeamCommands
from annotator.ui.requests import ActionId
from annotator.ui.word_editor.tagging import Tagging
from annotator.ui.workspace import Workspace


class Callback(NamedTuple):
    run: Callable[[], object]
    enabled: Callable[[], bool] = lambda: True


class Dispatch:
    def __init__(self, window: Host) -> None:
        self._window = window
        self.projects, self.comfort = ProjectCommands(window), ComfortCommands(window)
        self._callbacks = self._at_any_time()

    def follow(self, workspace: Workspace | None) -> None:
        """A project was opened or closed."""
        self._callbacks = self._at_any_time()
        if workspace:
            self._callbacks |= self._in_a_project(workspace)

    def enabled(self, action: ActionId) -> bool:
        return action in self._callbacks and self._callbacks[action].enabled()

    def run(self, action: ActionId) -> None:
        if self.enabled(action):
            self._callbacks[action].run()

    def _at_any_time(self) -> dict[ActionId, Callback]:
        window, projects, comfort = self._window, self.projects, self.comfort
        return {
            ActionId.NEW_PROJECT: Callback(projects.new_project),
            ActionId.OPEN_FILE: Callback(projects.open_file),
            ActionId.CLOSE: Callback(window.close),
            ActionId.NEXT_CONTROL: Callback(window.focusNextChild),
            ActionId.EDIT_PREFERENCES: Callback(comfort.edit_preferences),
            ActionId.ZOOM_IN: Callback(comfort.zoom_in),
            ActionId.ZOOM_OUT: Callback(comfort.zoom_out),
            ActionId.SWITCH_THEME: Callback(comfort.switch_theme),
            ActionId.SHOW_MANUAL: Callback(comfort.show_manual),
            ActionId.SHOW_KEYS: Callback(comfort.show_keys),
            ActionId.SHOW_ABOUT: Callback(comfort.show_about),
        }

    def _in_a_project(self, workspace: Workspace) -> dict[ActionId, Callback]:
        window, projects = self._window, self.projects
        edits, files, team = (
            EditCommands(workspace),
            FileCommands(workspace),
            TeamCommands(workspace),
        )

        goal = GoalCommands(workspace)
        layers = LayerCommands(workspace)

        def while_tagging(run: Callable[[Tagging], object]) -> Callback:
            return Callback(
                run=lambda: workspace.tagging and run(workspace.tagging),
                enabled=lambda: workspace.tagging is not None,
            )

        return {
            ActionId.CLOSE_PROJECT: Callback(window.close_project),
            ActionId.SAVE_COPY: Callback(projects.save_copy),
            ActionId.RESTORE: Callback(projects.restore),
            ActionId.IMPORT_FILES: Callback(files.import_files),
            ActionId.IMPORT_FOLDER: Callback(files.import_folder),
            ActionId.EXPORT: Callback(files.export),
            ActionId.EXPORT_FINISHED: Callback(files.export_finished),
            ActionId.SET_GOAL: Callback(goal.set_goal),
            ActionId.NEXT_STEP: Callback(goal.take_next_step),
            ActionId.START_AUDIT: Callback(workspace.start_audit),
            ActionId.WRITE_REPORT: Callback(files.write_report),
            ActionId.UNDO: Callback(edits.undo),
            ActionId.REDO: Callback(edits.redo),
            ActionId.RETYPE_WORD: Callback(edits.retype_word),
            ActionId.SPLIT_WORD: Callback(edits.split_word),
            ActionId.MERGE_WORDS: Callback(edits.merge_words),
            ActionId.INSERT_WORD: Callback(edits.insert_word),
            ActionId.DELETE_WORD: Callback(edits.delete_word),
            ActionId.EDIT_LEMMA: Callback(edits.edit_lemma),
            ActionId.EDIT_GLOSS: Callback(edits.edit_gloss),
            ActionId.EDIT_TRANSLATION: Callback(edits.edit_translation),
            ActionId.REPEAT_SPLITS: Callback(edits.repeat_splits),
            ActionId.EDIT_FEATURES: Callback(layers.edit_features),
            ActionId.EDIT_SECOND_TAG: Callback(layers.edit_second_tag),
            ActionId.CHOOSE_LAYERS: Callback(layers.choose_layers),
            ActionId.SPLIT_SENTENCE: Callback(edits.split_sentence),
            ActionId.JOIN_SENTENCES: Callback(edits.join_sentences),
            ActionId.DELETE_SENTENCE: Callback(edits.delete_sentence),
            ActionId.RENAME_DOCUMENT: Callback(edits.rename_document),
            ActionId.REMOVE_DOCUMENT: Callback(edits.remove_document),
            ActionId.EDIT_TAGSET: Callback(edits.edit_tagset),
            ActionId.EDIT_GUIDELINES: Callback(edits.edit_guidelines),
            ActionId.EDIT_RULES: Callback(edits.edit_rules),
            ActionId.FLAG_WORD: Callback(edits.flag_word),
            ActionId.ACCEPT: while_tagging(lambda view: view.accept()),
            ActionId.CONFIRM_SENTENCE: while_tagging(lambda view: view.confirm_sentence()),
            ActionId.SKIP: while_tagging(lambda view: view.skip()),
            ActionId.GO_BACK: while_tagging(lambda view: view.go_back()),
            ActionId.CLEAR_TAG: while_tagging(lambda view: view.clear_tag()),
            ActionId.ASK: Callback(team.ask),
            ActionId.ANSWER: Callback(team.answer),
            ActionId.HAND_OUT: Callback(team.hand_out),
            ActionId.MERGE: Callback(team.merge),
            ActionId.SHOW_AGREEMENT: Callback(team.show_agreement),
            ActionId.SHOW_SIMILAR: Callback(workspace.show_similar),
            ActionId.SHOW_ANNOTATE: Callback(workspace.show_annotate),
            ActionId.SHOW_REVIEW: Callback(workspace.show_review),
            ActionId.SHOW_SEARCH: Callback(workspace.show_search),
            ActionId.SHOW_LEXICON: Callback(workspace.show_lexicon),
            ActionId.SHOW_MODELS: Callback(workspace.show_models),
            ActionId.FIND_WORDS: Callback(workspace.find_words),
            ActionId.GO_TO_SENTENCE: Callback(workspace.go_to_sentence),
            ActionId.SWITCH_DOCUMENTS: Callback(workspace.switch_documents),
        }
