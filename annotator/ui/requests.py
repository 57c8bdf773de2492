"""What a menu, a key or a view can ask of the window."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from PySide6.QtCore import QPoint

from annotator.corpus.editing import Recut
from annotator.project.storage.history import Place
from annotator.quality.hits import Hits

Offer = tuple[str, Callable[[], object]]
"""A button beside a notice: its text, and what it does."""


class ActionId(StrEnum):
    """An action of the menus. Users' keys are saved under these values, so never change one."""

    NEW_PROJECT = "new_project"
    OPEN_FILE = "open_file"
    CLOSE_PROJECT = "close_project"
    IMPORT_FILES = "import_files"
    IMPORT_FOLDER = "import_folder"
    UPDATE = "update"
    EXPORT = "export"
    EXPORT_FINISHED = "export_finished"
    SET_GOAL = "set_goal"
    NEXT_STEP = "next_step"
    START_AUDIT = "start_audit"
    WRITE_REPORT = "write_report"
    SAVE_COPY = "save_copy"
    RESTORE = "restore"
    CLOSE = "close"
    UNDO = "undo"
    REDO = "redo"
    RETYPE_WORD = "retype_word"
    SPLIT_WORD = "split_word"
    MERGE_WORDS = "merge_words"
    INSERT_WORD = "insert_word"
    DELETE_WORD = "delete_word"
    EDIT_LEMMA = "edit_lemma"
    EDIT_GLOSS = "edit_gloss"
    EDIT_TRANSLATION = "edit_translation"
    REPEAT_SPLITS = "repeat_splits"
    MARK_NOT_WORD = "mark_not_word"
    EDIT_SPELLING = "edit_spelling"
    EDIT_FEATURES = "edit_features"
    EDIT_SECOND_TAG = "edit_second_tag"
    CHOOSE_LAYERS = "choose_layers"
    SPLIT_SENTENCE = "split_sentence"
    JOIN_SENTENCES = "join_sentences"
    DELETE_SENTENCE = "delete_sentence"
    RENAME_DOCUMENT = "rename_document"
    REMOVE_DOCUMENT = "remove_document"
    EDIT_TAGSET = "edit_tagset"
    EDIT_GUIDELINES = "edit_guidelines"
    EDIT_RULES = "edit_rules"
    EDIT_PREFERENCES = "edit_preferences"
    ACCEPT = "accept"
    CONFIRM_SENTENCE = "confirm_sentence"
    SKIP = "skip"
    GO_BACK = "go_back"
    SHOW_RECENT = "show_recent"
    CLEAR_TAG = "clear_tag"
    COPY_WORD = "copy_word"
    COPY_SENTENCE = "copy_sentence"
    FLAG_WORD = "flag_word"
    SHOW_SIMILAR = "show_similar"
    ASK = "ask"
    ANSWER = "answer"
    HAND_OUT = "hand_out"
    SEND_BACK = "send_back"
    MERGE = "merge"
    SHOW_AGREEMENT = "show_agreement"
    SHOW_ANNOTATE = "show_annotate"
    SHOW_REVIEW = "show_review"
    SHOW_SEARCH = "show_search"
    SHOW_LEXICON = "show_lexicon"
    SHOW_MODELS = "show_models"
    SHOW_PEOPLE = "show_people"
    FIND_WORDS = "find_words"
    GO_TO_SENTENCE = "go_to_sentence"
    NEXT_CONTROL = "next_control"
    SWITCH_DOCUMENTS = "switch_documents"
    ZOOM_IN = "zoom_in"
    ZOOM_OUT = "zoom_out"
    SWITCH_THEME = "switch_theme"
    SHOW_MANUAL = "show_manual"
    SHOW_KEYS = "show_keys"
    SHOW_ABOUT = "show_about"


@dataclass(frozen=True)
class Announce:
    """A notice that stays."""

    text: str
    offer: Offer | None = None
    problem: bool = False
    lasting: bool = False
    """It stays through the next changes too, until it is closed or its offer is taken."""


@dataclass(frozen=True)
class Flash:
    """A passing word in the status line."""

    text: str


@dataclass(frozen=True)
class OpenPaths:
    """A project, or the files to start one from."""

    paths: Sequence[Path]


@dataclass(frozen=True)
class OpenDemo:
    code: str


@dataclass(frozen=True)
class ShowPlace:
    place: Place


@dataclass(frozen=True)
class ShowHits:
    hits: Hits


@dataclass(frozen=True)
class HandOutAnswers:
    """One person's, for second looks by someone else."""

    name: str


@dataclass(frozen=True)
class OfferLikeCuts:
    """Some words were just cut so."""

    recut: Recut


@dataclass(frozen=True)
class ShowWordMenu:
    point: QPoint


@dataclass(frozen=True)
class ShowDocumentMenu:
    point: QPoint


Request = (
    ActionId
    | Announce
    | Flash
    | OpenPaths
    | OpenDemo
    | ShowPlace
    | ShowHits
    | HandOutAnswers
    | OfferLikeCuts
    | ShowWordMenu
    | ShowDocumentMenu
)
