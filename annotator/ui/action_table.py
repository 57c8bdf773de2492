"""The one table of actions, which feeds the menus, the keys, the key sheet and docs/keys.md."""

from typing import NamedTuple

from PySide6.QtGui import QKeySequence

from annotator import system
from annotator.ui.preferences import Preferences
from annotator.ui.requests import ActionId
from annotator.wording import tr

# Qt calls ⌘ Ctrl.
_ON_MACOS = {
    ActionId.FLAG_WORD: "Ctrl+Shift+M",
    ActionId.SHOW_SIMILAR: "Ctrl+Shift+F",
    ActionId.INSERT_WORD: "Ctrl+Shift+I",
    ActionId.CLEAR_TAG: "Ctrl+Backspace",
    ActionId.DELETE_WORD: "Ctrl+Shift+Backspace",
}
"""There ⌘M minimises, F3 is Mission Control, and most keyboards lack Ins and Del."""
_TAKEN_BY_MACOS = {"Ctrl+H", "Ctrl+Alt+H", "Ctrl+M", "Ctrl+Space", "Ctrl+Tab", "Ctrl+`"}
_TAKEN_ELSEWHERE = {"Alt+F4", "Alt+Space", "Alt+Tab"}


class Action(NamedTuple):
    """How an action is shown. What it does, and when, is in `actions.dispatch`."""

    id: ActionId
    text: str
    key: str = ""
    in_text: bool = False
    """Its key works only where words are tagged, and is free for other uses elsewhere."""


def menus() -> dict[str, list[list[Action]]]:
    """Each menu's groups of actions."""
    return {
        tr("&File"): [
            [
                Action(ActionId.NEW_PROJECT, tr("New project…"), "Ctrl+N"),
                Action(ActionId.OPEN_FILE, tr("Open…"), "Ctrl+O"),
                Action(ActionId.CLOSE_PROJECT, tr("Close project"), "Ctrl+W"),
            ],
            [
                Action(ActionId.IMPORT_FILES, tr("Import files…"), "Ctrl+I"),
                Action(ActionId.IMPORT_FOLDER, tr("Import a folder…")),
                Action(ActionId.UPDATE, tr("Update from a file…")),
                Action(ActionId.EXPORT, tr("Export the corpus…"), "Ctrl+E"),
                Action(ActionId.EXPORT_FINISHED, tr("Export the finished corpus…"), "Ctrl+Shift+E"),
                Action(ActionId.WRITE_REPORT, tr("Write a corpus report…")),
            ],
            [
                Action(ActionId.SAVE_COPY, tr("Save a copy…"), "Ctrl+Shift+S"),
                Action(ActionId.RESTORE, tr("Restore a backup…")),
            ],
            [Action(ActionId.CLOSE, tr("Quit"), "Ctrl+Q")],
        ],
        tr("&Edit"): [
            [
                Action(ActionId.UNDO, tr("Undo"), "Ctrl+Z"),
                Action(ActionId.REDO, tr("Redo"), "Ctrl+Shift+Z"),
            ],
            [
                Action(ActionId.COPY_WORD, tr("Copy the word"), "Ctrl+C", in_text=True),
                Action(
                    ActionId.COPY_SENTENCE, tr("Copy the sentence"), "Ctrl+Shift+C", in_text=True
                ),
            ],
            [
                Action(ActionId.RETYPE_WORD, tr("Retype the word…"), "F2"),
                Action(ActionId.SPLIT_WORD, tr("Split or join words"), "Ctrl+K"),
                Action(ActionId.MERGE_WORDS, tr("Merge with the next word"), "Ctrl+J"),
                Action(ActionId.REPEAT_SPLITS, tr("Cut other words alike…"), "F7"),
                Action(ActionId.MARK_NOT_WORD, tr("Mark or unmark as not a word"), "Ctrl+Shift+X"),
                Action(ActionId.INSERT_WORD, tr("Insert a word…"), "Ins", in_text=True),
                Action(ActionId.DELETE_WORD, tr("Delete the word"), "Ctrl+Del", in_text=True),
                Action(ActionId.EDIT_LEMMA, tr("Edit the lemma…"), "Ctrl+L"),
                Action(ActionId.EDIT_GLOSS, tr("Edit the gloss…"), "Ctrl+Shift+G"),
                Action(ActionId.EDIT_FEATURES, tr("Edit the features…"), "Ctrl+R"),
                Action(ActionId.EDIT_SECOND_TAG, tr("Edit the second tag…"), "Ctrl+P"),
            ],
            [
                Action(ActionId.SPLIT_SENTENCE, tr("Start a new sentence here"), "Ctrl+Shift+K"),
                Action(ActionId.JOIN_SENTENCES, tr("Join with the next sentence"), "Ctrl+Shift+J"),
                Action(ActionId.EDIT_TRANSLATION, tr("Edit the translation…"), "Ctrl+Shift+T"),
                Action(ActionId.DELETE_SENTENCE, tr("Delete the sentence")),
            ],
            [
                Action(ActionId.RENAME_DOCUMENT, tr("Rename the document…")),
                Action(ActionId.REMOVE_DOCUMENT, tr("Remove the document")),
            ],
            [
                Action(ActionId.EDIT_TAGSET, tr("Tagset…"), "Ctrl+T"),
                Action(ActionId.EDIT_GUIDELINES, tr("Guidelines…"), "Ctrl+Shift+D"),
                Action(ActionId.EDIT_RULES, tr("Rules…"), "Ctrl+Shift+R"),
                Action(ActionId.EDIT_SPELLING, tr("Abbreviations and letters…")),
                Action(ActionId.CHOOSE_LAYERS, tr("Layers…"), "Ctrl+Shift+L"),
                Action(ActionId.EDIT_PREFERENCES, tr("Preferences…"), "Ctrl+,"),
            ],
        ],
        tr("&Tag"): [
            [
                Action(ActionId.ACCEPT, tr("Accept the suggestion"), "Return", in_text=True),
                Action(
                    ActionId.CONFIRM_SENTENCE,
                    tr("Confirm the sentence"),
                    "Shift+Return",
                    in_text=True,
                ),
                Action(ActionId.SKIP, tr("Skip"), "Tab", in_text=True),
                Action(ActionId.GO_BACK, tr("Go back"), "Shift+Tab", in_text=True),
                Action(ActionId.SHOW_RECENT, tr("Recent answers…"), "Ctrl+B"),
                Action(ActionId.CLEAR_TAG, tr("Clear the tag"), "Del", in_text=True),
            ],
            [
                Action(ActionId.FLAG_WORD, tr("Flag with a note…"), "Ctrl+M"),
                Action(ActionId.SHOW_SIMILAR, tr("List similar words"), "F3"),
                Action(ActionId.START_AUDIT, tr("Audit the accuracy")),
                Action(ActionId.SET_GOAL, tr("Set the goal…")),
                Action(ActionId.NEXT_STEP, tr("Take the next step"), "Ctrl+Return"),
            ],
        ],
        tr("Tea&m"): [
            [
                Action(ActionId.ASK, tr("Write a question sheet…")),
                Action(ActionId.ANSWER, tr("Read an answered sheet…")),
            ],
            [
                Action(ActionId.HAND_OUT, tr("Hand out work…")),
                Action(ActionId.SEND_BACK, tr("Send it back…")),
                Action(ActionId.MERGE, tr("Merge colleagues’ work…")),
                Action(ActionId.SHOW_AGREEMENT, tr("Agreement…")),
            ],
        ],
        tr("&View"): [
            [
                Action(ActionId.SHOW_REVIEW, tr("Review"), "Ctrl+1"),
                Action(ActionId.SHOW_ANNOTATE, tr("Text"), "Ctrl+2"),
                Action(ActionId.SHOW_SEARCH, tr("Search"), "Ctrl+3"),
                Action(ActionId.SHOW_LEXICON, tr("Lexicon"), "Ctrl+4"),
                Action(ActionId.SHOW_MODELS, tr("Models"), "Ctrl+5"),
                Action(ActionId.SHOW_PEOPLE, tr("People"), "Ctrl+6"),
            ],
            [
                Action(ActionId.FIND_WORDS, tr("Find…"), "Ctrl+F"),
                Action(ActionId.GO_TO_SENTENCE, tr("Go to a sentence…"), "Ctrl+G"),
                Action(ActionId.NEXT_CONTROL, tr("Move to the next control"), "F6"),
            ],
            [
                Action(ActionId.SWITCH_DOCUMENTS, tr("Show or hide the documents"), "F4"),
                Action(ActionId.ZOOM_IN, tr("Larger text"), "Ctrl+="),
                Action(ActionId.ZOOM_OUT, tr("Smaller text"), "Ctrl+-"),
                Action(ActionId.SWITCH_THEME, tr("Light or dark"), "Ctrl+D"),
            ],
        ],
        tr("&Help"): [
            [
                Action(ActionId.SHOW_MANUAL, tr("Manual"), "F1"),
                Action(ActionId.SHOW_KEYS, tr("Keys…"), "Ctrl+/"),
                Action(ActionId.SHOW_ABOUT, tr("About Tagloom")),
            ]
        ],
    }


def fixed_keys() -> dict[str, str]:
    """Keys that cannot be rebound, with what they do."""
    return {
        "1 – 9": tr("Choose a candidate"),
        tr("Letters"): tr("Filter all tags by name or description; Enter takes the first"),
        tr("Arrows"): tr("Move between words, as they lie on the screen"),
        "Home, End, PgUp, PgDown": tr(
            "Move further; with {0}, to the first or last sentence"
        ).format("⌘" if system.MACOS else "Ctrl"),
        tr("Space"): tr("Tick or untick a line of a list"),
        "Esc": tr("Clear the filter, close a list or a notice, and return to the text"),
    }


def all_actions() -> list[Action]:
    return [action for groups in menus().values() for group in groups for action in group]


def bindings(preferences: Preferences) -> dict[ActionId, str]:
    usual = {action.id: action.key for action in all_actions()} | (
        _ON_MACOS if system.MACOS else {}
    )
    return {action: preferences.keys.get(action, key) for action, key in usual.items()}


def taken_keys() -> set[str]:
    """Those that the system or the menu bar acts on."""
    if system.MACOS:
        return _TAKEN_BY_MACOS
    return _TAKEN_ELSEWHERE | {QKeySequence.mnemonic(title).toString() for title in menus()} - {""}


def key_label(key: str) -> str:
    """As this system writes it."""
    return (
        QKeySequence(key)
        .toString(QKeySequence.SequenceFormat.NativeText)
        .replace("Return", "Enter")
    )
