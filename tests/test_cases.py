"""Inputs of the kinds that break other annotation tools."""

import signal
import subprocess
import sys
from pathlib import Path

import conllu
import pytest
from driving import answer, click, open_text, press, settle
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QLabel
from samples import TAGGED, TREES, at, exported, fill, pairs, read, tags

import taggers
from annotator.corpus import writing
from annotator.corpus.language import language
from annotator.corpus.sentence import UPOS, Sentence, Word
from annotator.corpus.tagset import Tag
from annotator.errors import UserError
from annotator.project import answers, restructuring
from annotator.project.project import Project
from annotator.quality import report, search
from annotator.ui.flow import reading_order


def test_tagging_a_latin_word_in_a_sindhi_sentence_moves_no_word(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "هي 25 PDF آهن.", profile=language("sd"))
    project, view = workspace.session.project, workspace.annotate.view

    def lefts(view):
        return [view.cell(at(project, 0, word)).left() for word in range(5)]

    before = lefts(view)
    press("Left", "Left")
    answer("NOUN")
    settle(qtbot, workspace)
    assert tags(project, 0)[2] == "NOUN"
    assert lefts(view) == before == sorted(before, reverse=True)
    press("Ctrl+2")
    assert lefts(workspace.review.view) == sorted(lefts(workspace.review.view), reverse=True)
    assert reading_order(project.state(1).forms, True) == [
        0,
        1,
        2,
        3,
        4,
    ]  # as search lines are drawn
    assert 'dir="rtl"' in report.page(project)


def test_two_indic_words_are_two_words(write):
    assert read(write("a.txt", "ਪੰਜਾਬੀ മലയാളം")) == [[("ਪੰਜਾਬੀ", ""), ("മലയാളം", "")]]


def test_a_danda_is_a_token_and_ends_a_sentence(write):
    assert [[form for form, _ in each] for each in read(write("a.txt", "ਉਹ ਆਇਆ। ਮੈਂ ਗਿਆ।"))] == [
        ["ਉਹ", "ਆਇਆ", "।"],
        ["ਮੈਂ", "ਗਿਆ", "।"],
    ]


def test_a_spelled_out_chillu_is_kept_and_found_by_the_other_spelling(project):
    assert "1\tഅവന്\u200d\t" in exported(fill(project, "അവന്\u200d"))
    assert search.search(project, project.snapshot(), "അവൻ").positions.tolist() == [0]


def test_changing_one_tag_changes_one_cell(project):
    answers.confirm(fill(project, TREES, "a.conllu"), {at(project, 0, 3): "PROPN"})
    assert exported(project) == TREES.replace("\tNOUN\t", "\tPROPN\t")


def test_empty_nodes_and_bare_comments_come_back(project):
    assert exported(fill(project, TREES, "a.conllu")) == TREES


def test_merging_the_words_of_a_range_removes_it_and_renumbers(project):
    restructuring.merge_words(fill(project, TREES, "a.conllu"), at(project, 0, 1))
    first = conllu.parse(exported(project))[0]
    assert [(word["id"], word["form"], word["head"]) for word in first][:4] == [
        (1, "Vamos", 0),
        (2, "del", 3),
        ((2, ".", 1), "va", None),
        (3, "río", 1),
    ]


def test_a_split_sentence_gets_its_own_text_and_id(project, write):
    fill(
        project,
        "# sent_id = 1\n# text = Mi kon. Yu go.\n"
        + "".join(
            f"{n}\t{form}" + "\t_" * 7 + ("\tSpaceAfter=No\n" if form in ("kon", "go") else "\t_\n")
            for n, form in enumerate(["Mi", "kon", ".", "Yu", "go", "."], 1)
        ),
        "a.conllu",
    )
    restructuring.split_sentence(project, at(project, 0, 3))
    first, second = (each.metadata for each in conllu.parse(exported(project)))
    assert (first["text"], second["text"]) == ("Mi kon.", "Yu go.")
    assert first["sent_id"] != second["sent_id"]


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
def test_a_tag_survives_scrolling_away_and_being_killed(project):
    fill(project, TAGGED * 200).close()
    code = """
import os, pathlib, signal, sys
sys.path.append("tests")
from PySide6.QtWidgets import QApplication
from annotator.ui.preferences import Preferences
from annotator.ui.window import Window
from driving import answer, press
app, window = QApplication([]), Window(Preferences())
window.show()
window.perform("open_path", pathlib.Path(sys.argv[1]))
app.processEvents()
answer("PRON")
press("Ctrl+End")
os.kill(os.getpid(), signal.SIGKILL)"""
    assert (
        subprocess.run(
            [sys.executable, "-c", code, project.path],
            cwd=Path(__file__).parent.parent,
            check=False,
        ).returncode
        == -signal.SIGKILL
    )
    with Project(project.path) as reopened:
        assert tags(reopened, 0)[0] == "PRON"


def test_a_skipped_sentence_is_not_confirmed(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "a/DET? cat/NOUN?\nthe/DET? dog/NOUN?\n")
    settle(qtbot, workspace)
    press("Shift+Return", "Tab", "Tab")
    assert [
        [word["upos"] for word in each]
        for each in conllu.parse(exported(workspace.session.project))
    ] == [["DET", "NOUN"], ["_", "_"]]


def test_tagging_a_form_everywhere_in_a_large_project_is_one_step_and_the_window_paints(
    window, qtbot, tmp_path
):
    workspace = open_text(
        window, tmp_path, "Ovo je jedna duga i prilično obična stara rečenica. " * 20_000
    )
    project, ticks = workspace.session.project, []
    workspace.show_search()
    workspace.search.find_form("je", "AUX")
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(project.outline.decided.sum() == 0))
    timer.start()
    click(workspace.search, "Tag 20,000 as AUX")
    timer.stop()
    assert (project.outline.decided.sum(), any(ticks)) == (20_000, True)
    window.perform("undo")
    assert project.outline.decided.sum() == 0


def test_thousands_of_tags_suggest_the_wrong_column(run, write):
    run("new", "p")
    assert (
        "may be the wrong column"
        in run(
            "import", "p", write("a.tsv", "".join(f"w\tT{n}\n\n" for n in range(5000))), status=1
        ).err
    )
    assert (
        "may be the wrong column"
        in run("import", "p", write("b.tsv", "".join(f"w\tT{n}\n\n" for n in range(500)))).err
    )


def test_a_form_with_a_space_is_one_word(project):
    examples = fill(project, TREES, "a.conllu").snapshot().examples
    assert taggers.train(examples).tag(["Son", "10 000"]) == ["AUX", "NUM"]
    assert "2\t10 000\t10 000\tNUM" in exported(project)


@pytest.mark.parametrize("name", taggers.TAGGERS)
def test_an_unknown_word_does_not_spoil_the_rest(name):
    assert (
        taggers.train(pairs("mi/PRON waka/VERB ./PUNCT"), name).tag(["mi", "zzz", "."])[-1]
        == "PUNCT"
    )


def test_with_nothing_confirmed_the_window_explains_and_tagging_works(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "Mi waka.")
    settle(qtbot, workspace)
    assert "learns from your first answers" in workspace.annotate.panel.status.text()
    answer("PRON")
    assert tags(workspace.session.project, 0) == ["PRON", "", ""]


def test_slashes_in_forms(write):
    assert read(write("a.txt", "//PUNCT 1/2/NUM")) == [[("/", "PUNCT"), ("1/2", "NUM")]]


def test_a_tag_with_the_separator_is_refused(tmp_path):
    with pytest.raises(UserError, match="would not read back"):
        writing.write(
            tmp_path / "a.txt", [Sentence.of([Word("duck", "N/V")], UPOS)], UPOS, "wordtag"
        )


@pytest.mark.parametrize("header", ["", "word\ttag\n"])
def test_a_lone_quotation_mark_is_a_word(write, header):
    assert read(write("a.tsv", f'{header}"\tPUNCT\ngo\tVERB\n"\tPUNCT\n')) == [
        [('"', "PUNCT"), ("go", "VERB"), ('"', "PUNCT")]
    ]


def test_markup_and_formulas_stay_text(window, tmp_path):
    workspace = open_text(window, tmp_path, "<b>\tX\n=1+1\tX\n", "a.tsv")
    assert workspace.annotate.panel.form.text() == "<b>"
    assert {each.textFormat() for each in window.findChildren(QLabel)} == {Qt.TextFormat.PlainText}
    workspace.annotate.panel.picker.shown[0] = Tag("X", "<s>")
    tip = workspace.annotate.panel.picker.list.model().index(0).data(Qt.ItemDataRole.ToolTipRole)
    assert QTextDocumentFragment.fromHtml(tip).toPlainText() == "<s>"
    assert "<b>" not in report.page(workspace.session.project)
    for name in ("a.csv", "a.xlsx"):
        writing.write(tmp_path / name, [workspace.session.project.sentence(1)], UPOS)
        assert read(tmp_path / name) == [[("<b>", "X"), ("=1+1", "X")]]
    assert ",'=1+1," in (tmp_path / "a.csv").read_text("utf-8")
