"""The actions that suit the program to its user: preferences, keys and help."""

from annotator import __version__
from annotator.ui.actions.host import Host
from annotator.ui.dialogs.keys import KeySheet
from annotator.ui.dialogs.manual import Manual
from annotator.ui.dialogs.preferences import TEXT_SIZES, edit_preferences
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import heading, label
from annotator.ui.widgets.dialogs import Dialog
from annotator.wording import tr


class ComfortCommands:
    def __init__(self, window: Host) -> None:
        self._window, self._preferences = window, window.preferences

    def _apply(self) -> None:
        self._preferences.save()
        self._window.bind_keys()
        if workspace := self._window.workspace:
            workspace.session.name_annotator()
            workspace.session.restyled.emit()

    def edit_preferences(self) -> None:
        if edit_preferences(self._window, self._preferences):
            theme.apply(self._preferences.theme)
            self._apply()

    def switch_theme(self) -> None:
        self._preferences.theme = "light" if theme.colours() is theme.DARK else "dark"
        theme.apply(self._preferences.theme)
        self._apply()

    def zoom_in(self) -> None:
        larger = [size for size in TEXT_SIZES if size > self._preferences.text_size]
        self._preferences.text_size = min(larger, default=TEXT_SIZES[-1])
        self._apply()

    def zoom_out(self) -> None:
        smaller = [size for size in TEXT_SIZES if size < self._preferences.text_size]
        self._preferences.text_size = max(smaller, default=TEXT_SIZES[0])
        self._apply()

    def show_keys(self) -> None:
        KeySheet(self._window, self._preferences).ask()
        self._apply()

    def show_manual(self) -> None:
        Manual(self._window).ask()

    def show_about(self) -> None:
        dialog = Dialog(self._window, tr("About Tagloom"))
        text = tr(
            "Free software under the MIT licence. It works offline, and uses Qt under the "
            "LGPL. The demo texts are model-written and model-labelled."
        )
        dialog.arrange(heading(f"Tagloom {__version__}", 1.4), label(text, wrap=True))
        dialog.ask()
