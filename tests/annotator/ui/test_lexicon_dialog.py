"""The preview of a lexicon file."""

from annotator.formats.options import Options
from annotator.ui.views.lexicon.dialog import LexiconDialog
from annotator.ui.widgets.controls import select
from taggers.errors import silent


def test_rival_layouts_are_both_shown_and_the_chosen_one_is_loaded(qtbot, write):
    dialog = LexiconDialog(None, write("l.tsv", "sang\tsing\tVERB\nmen\tman\tNOUN\n"), Options())
    qtbot.addWidget(dialog)
    assert "Lemma, word, tag: “sing”" in dialog.problem.text()
    assert "Word, lemma, tag: “sang”" in dialog.problem.text()
    select(dialog.layouts, "form-lemma-tag")
    dialog.refresh()
    assert "Words: column 1" in dialog.summary.text()
    assert list(dialog.opener()(silent).entries()) == ["sang", "men"]
