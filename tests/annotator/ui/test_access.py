"""The window for everyone: by keyboard or mouse alone, on a small screen, in another language."""

import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from driving import (
    activate,
    answer,
    click,
    dialogs,
    open_text,
    press,
    settle,
)
from PySide6.QtCore import QLocale, QPoint, QSize, Qt, QTranslator
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMenu,
    QTabBar,
    QWidget,
)
from samples import TAGGED, tags

from annotator import wording
from annotator.corpus.tagset import described
from annotator.errors import UserError
from annotator.formats.catalogue import FORMATS
from annotator.project.edits import documents
from annotator.ui.actions.importing import ask_about_strays
from annotator.ui.requests import ActionId
from annotator.ui.shell import start
from annotator.ui.widgets import theme
from annotator.ui.workspace import VIEWS


def unnamed(parent):
    def named(widget):
        text = widget.text() if isinstance(widget, QAbstractButton) else ""
        part_of_named = isinstance(widget, QLineEdit | QTabBar) and widget.parent().accessibleName()
        return widget.accessibleName() or text or widget.focusProxy() or part_of_named

    stops = [
        widget
        for widget in parent.findChildren(QWidget)
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
    ]
    return [widget for widget in stops if widget.isVisible() and not named(widget)]


def test_controls_have_accessible_names(window, tmp_path):
    def look(dialog):
        assert unnamed(dialog) == []
        dialog.reject()

    workspace = open_text(window, tmp_path, TAGGED)
    for name in (
        "new_project",
        "export",
        "edit_tagset",
        "edit_preferences",
        "hand_out",
        "show_keys",
        "show_manual",
        "edit_translation",
        "show_about",
    ):
        with dialogs(window, look):
            window.perform(ActionId(name))
    press("Ctrl+L")
    assert workspace.annotate.panel.editing
    assert unnamed(workspace) == []
    for index in range(workspace.count()):
        workspace.setCurrentIndex(index)
        assert unnamed(workspace) == []


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_text_has_enough_contrast_whatever_its_hue(colours):
    def luminance(name):
        parts = [int(getattr(colours, name)[at : at + 2], 16) / 255 for at in (1, 3, 5)]
        return 0.05 + sum(
            weight * ((part + 0.055) / 1.055) ** 2.4
            for weight, part in zip((0.2126, 0.7152, 0.0722), parts, strict=True)
        )

    for ink, ground in [
        ("quiet", "panel"),
        ("accent", "tint"),
        ("doubt", "doubt_fill"),
        ("page", "conflict"),
        ("text", "doubt_fill"),
    ]:
        darker, lighter = sorted((luminance(ink), luminance(ground)))
        assert lighter / darker >= 4.5


def test_interface_strings_can_be_translated_with_qts_tools(qapp, project, tmp_path):
    def tool(name, *arguments):
        subprocess.run(
            [shutil.which(name, path=Path(sys.executable).parent) or name, *arguments],
            check=True,
            capture_output=True,
        )

    catalogue = tmp_path / "tagloom_hr.ts"
    tool("pyside6-lupdate", "-extensions", "py", Path(wording.__file__).parent, "-ts", catalogue)
    source = catalogue.read_text("utf-8")
    assert source.count("<source>") > 500
    assert "<source>Word document</source>" in source
    catalogue.write_text(
        source.replace('<translation type="unfinished">', "<translation>prijevod"), "utf-8"
    )
    tool("pyside6-lrelease", catalogue)
    start.load_translation(qapp, QLocale("hr"), tmp_path)
    try:
        assert wording.tr("New project…") == wording.tr(FORMATS["docx"].title) == "prijevod"
        with pytest.raises(UserError, match="prijevod"):
            documents.rename(project, 1, "")
    finally:
        wording.translate_with(str)
        for translator in qapp.findChildren(QTranslator):
            qapp.removeTranslator(translator)


def controls(view):
    kinds = QAbstractButton | QComboBox | QLineEdit | QAbstractItemView | QTabBar
    found = [widget for widget in view.findChildren(QWidget) if isinstance(widget, kinds)]
    return [widget for widget in found if widget.isVisible() and widget.isEnabled()]


@pytest.fixture(params=VIEWS)
def busy_view(request, window, qtbot, tmp_path):
    """Each view, with something in it."""
    workspace = open_text(window, tmp_path, TAGGED * 5 + "a/_ dog/_\n" * 3)
    settle(qtbot, workspace)
    window.perform(ActionId(f"show_{request.param}"))
    if request.param == "search":
        answer("DET *")
    elif request.param == "people":
        qtbot.waitUntil(lambda: bool(workspace.people.people), timeout=200_000)
    elif request.param == "models":
        press("Space")
        qtbot.waitUntil(lambda: workspace.models.results.isVisible(), timeout=200_000)
    activate(window)
    return workspace.current_view


def test_f6_reaches_every_control_and_escape_returns(busy_view):
    wanted = {
        widget for widget in controls(busy_view) if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
    }
    reached = set()
    for _ in range(len(wanted) + 5):
        press("F6")
        reached.add(QApplication.focusWidget())
    assert len(wanted) > 4
    assert wanted <= reached
    busy_view.window().workspace.tabBar().setFocus()
    press("Esc")
    assert QApplication.focusWidget() in controls(busy_view) or busy_view.view.hasFocus()


def test_tab_leads_through_the_stray_tags_to_the_buttons(window, tmp_path):
    project, reached = open_text(window, tmp_path, TAGGED).session.project, []

    def walk(dialog):
        for _ in range(4):
            reached.append(
                QApplication.focusWidget().accessibleName() or dialog.focusWidget().text()
            )
            press("Tab")
        dialog.reject()

    with dialogs(window, walk):
        ask_about_strays(window, project, Counter(NN=2, VB=1))
    assert reached == ["NN", "VB", "Cancel", "Import"]


def test_no_control_is_cut_off_at_1366_by_768_and_200_percent(window, busy_view):
    window.resize(683, 360)
    QTest.qWait(50)
    assert window.size() == QSize(683, 360)
    shown = [widget for widget in controls(busy_view) if not isinstance(widget, QHeaderView)]
    assert len(shown) > 4
    for control in shown:
        box = control.rect().translated(control.mapTo(busy_view, QPoint()))
        assert busy_view.rect().contains(box), control
        assert control.height() >= min(control.minimumSizeHint().height(), 24), control


def test_the_mouse_reaches_any_tag_of_a_large_tagset_through_short_menus(window, tmp_path):
    names = [f"N{a}{b}{c}{d}" for a in "cp" for b in "mfn" for c in "sp" for d in "ngdavli"]
    names += ["N", "V_VM", "V_VM_VF", "A&B", "Z"]
    workspace = open_text(window, tmp_path, "Kuća gori.", tagset=list(map(described, names)))
    click(workspace.annotate, "All")

    def leaves(menu):
        assert len(menu.actions()) <= 20
        for item in menu.actions():
            inner = QMenu.menuInAction(item)  # PySide 6.8's item.menu() would take the menu over
            yield from leaves(inner) if inner else [item]

    menu = QApplication.activePopupWidget()
    items = {item.text().partition("\t")[0].replace("&&", "&"): item for item in leaves(menu)}
    assert sorted(items) == sorted(names)
    assert items["Ncfsn"].text() == "Ncfsn\tfem. sg. nom. common noun"
    items["Ncfsn"].trigger()
    menu.close()
    assert tags(workspace.session.project, 0)[0] == "Ncfsn"
