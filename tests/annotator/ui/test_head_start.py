"""The offer of the pretrained model in a new project, and what is said when it does not help."""

import threading

import pytest
from driving import choosing, click, dialogs, open_text, press
from samples import TAGGED

from annotator.errors import UserError
from annotator.learning.encoder import files
from annotator.learning.training import recipe
from annotator.ui.widgets.controls import select
from taggers.errors import silent
from taggers.layers import Analyser

CROATIAN = "Ljudi koji su u gradu znaju što će biti."


@pytest.fixture
def downloads(small_model, monkeypatch):
    """The names of the files that were downloaded."""
    names = []

    def download(address, target, size, progress):
        names.append(target.name)
        target.write_bytes((small_model / target.name).read_bytes())

    monkeypatch.setattr(files, "download", download)
    return names


@pytest.fixture
def start(window, write, monkeypatch):
    def start(then):
        def fill_in(dialog):
            click(dialog, "Add files")
            then(dialog)
            dialog.accept()

        choosing(monkeypatch, write("a.txt", CROATIAN))
        with dialogs(window, fill_in):
            press("Ctrl+N")
        return window.workspace.session.project

    return start


def test_nothing_is_downloaded_unless_the_offer_is_ticked(start, window, downloads):
    def look(dialog):
        assert "1.1 GB" in dialog.pretrained.text()
        assert dialog.prospect.text().startswith("It has read Croatian")

    assert not start(look).settings.pretrained
    assert window.workspace.session.fetching is None
    assert not downloads


def test_ticking_the_offer_downloads_it_and_turns_it_on(
    start, window, qtbot, downloads, monkeypatch
):
    seen, download = threading.Event(), files.download
    monkeypatch.setattr(files, "download", lambda *given: seen.wait(60) and download(*given))
    project = start(lambda dialog: dialog.pretrained.click())
    assert "Fetching the pretrained model" in window.status.text()
    seen.set()
    qtbot.waitUntil(lambda: recipe.uses_pretrained(project))
    qtbot.waitUntil(lambda: "Fetching" not in window.status.text())
    assert downloads == list(files.description().files)


def test_a_failed_download_leaves_a_working_project(start, window, qtbot, monkeypatch):
    def fail(*given):
        raise UserError("No connection.")

    monkeypatch.setattr(files, "download", fail)
    project = start(lambda dialog: dialog.pretrained.click())
    qtbot.waitUntil(lambda: "No connection" in window.notice.words.text())
    qtbot.waitUntil(lambda: bool(window.workspace.review.asked), timeout=60_000)
    assert not project.settings.pretrained


@pytest.mark.parametrize(("code", "used"), [("hr", True), ("srn", False)])
def test_a_model_that_is_here_is_proposed_if_it_has_read_the_language(
    start, small_model, code, used
):
    def choose(dialog):
        select(dialog.languages, code)
        dialog.languages.typed_in.emit()

    files.install(silent, small_model)
    assert recipe.uses_pretrained(start(choose)) == used


def test_opening_a_text_offers_it_too_and_asks_before_downloading(window, write, qtbot, downloads):
    window._dispatch.projects.open_path(write("a.txt", CROATIAN))
    assert "knows this language" in window.notice.words.text()
    with dialogs(window, lambda dialog: click(dialog, "Download")):
        window.notice.offer.click()
    qtbot.waitUntil(lambda: recipe.uses_pretrained(window.workspace.session.project))


def test_where_it_does_not_help_turning_it_off_is_offered(
    window, qtbot, tmp_path, small_model, monkeypatch, run
):
    verdict = property(lambda model: False if model.has_vectors else None)
    monkeypatch.setattr(Analyser, "encoder_helps", verdict)
    files.install(silent, small_model)
    project = open_text(window, tmp_path, TAGGED + "a/_ dog/_\n").session.project
    recipe.choose_pretrained(project, True)
    qtbot.waitUntil(lambda: "does not know" in window.notice.words.text(), timeout=200_000)
    assert "does not help" in window.status.text()
    assert "--off" in run("status", project.path).err
    window.notice.offer.click()
    assert not project.settings.pretrained
