"""The annotator's name, the font and the theme."""

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QCheckBox, QWidget

from annotator.project.project import login_name
from annotator.ui.preferences import Preferences
from annotator.ui.widgets.controls import combo, line_edit
from annotator.ui.widgets.dialogs import Dialog, form
from annotator.wording import tr

TEXT_SIZES = (14, 16, 18, 20, 22, 25, 28, 32, 36, 42, 48, 56)


def edit_preferences(parent: QWidget, preferences: Preferences) -> bool:
    dialog = Dialog(parent, tr("Preferences"), tr("OK"))
    name = line_edit(tr("Your name"), preferences.annotator, login_name())
    fonts = {"": tr("The system’s"), **{family: family for family in QFontDatabase.families()}}
    sizes = {pixels: str(pixels) for pixels in TEXT_SIZES}
    themes = {"system": tr("As the system has it"), "light": tr("Light"), "dark": tr("Dark")}
    font = combo(tr("Font of the text"), fonts, preferences.font)
    size = combo(tr("Size of the text"), sizes, preferences.text_size)
    theme = combo(tr("Theme"), themes, preferences.theme)
    hints = QCheckBox(tr("Show the hints again in the next project I open"))
    dialog.arrange(form(name, font, size, theme), hints)
    if not dialog.ask():
        return False
    preferences.annotator = name.text().strip()
    preferences.font = font.currentData()
    preferences.text_size = size.currentData()
    preferences.theme = theme.currentData()
    if hints.isChecked():
        preferences.dismissed = []
    return True
