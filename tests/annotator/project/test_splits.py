"""A form's split is offered for its other occurrences."""

import pytest
from samples import at, exported, fill, give_tags

from annotator.corpus.editing import Split
from annotator.corpus.layers import UPOS
from annotator.learning.cuts import proposals
from annotator.project.edits import restructuring
from annotator.project.project import Project

RAW = "Vino del mar. Del sol y del mar. Es del rey."
DEL = Split("del", ("de", "el"))
TREEBANK = """\
1-2\tal\t_\t_\t_\t_\t_\t_\t_\t_
1\ta\t_\tADP\t_\t_\t_\t_\t_\t_
2\tel\t_\tDET\t_\t_\t_\t_\t_\t_
3\tmar\t_\tNOUN\t_\t_\t_\t_\t_\t_

"""


def forms(project, row):
    return " ".join(project.state(at(project, row, 0).sentence).forms)


@pytest.mark.parametrize(
    ("pieces", "multiword", "ranged"),
    [(["de", "el"], False, True), (["de", "l"], False, False), (["de", "l"], True, True)],
)
def test_the_written_text_survives_a_split(project, pieces, multiword, ranged):
    restructuring.split_word(fill(project, "Vino del."), at(project, 0, 1), pieces, multiword)
    assert "# text = Vino del.\n" in exported(project)
    assert ("2-3\tdel\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n" in exported(project)) == ranged


def test_the_undecided_occurrences_are_split_in_one_step_and_tags_move(project):
    fill(project, RAW)
    give_tags(project, {at(project, 2, 1): "ADP", at(project, 1, 4): "NOUN"})
    restructuring.split_word(project, at(project, 0, 1), DEL.pieces)
    before, found = exported(project), proposals.like(project, DEL.as_recut())
    assert found.ticks.tolist() == [True, True, False]
    restructuring.recut(project, found.chosen(found.ticks), listed=True)
    assert [forms(project, 1), forms(project, 2)] == ["De el sol y de el mar .", "Es del rey ."]
    assert project.state(at(project, 1, 0).sentence)[UPOS].values[6] == "NOUN"
    project.undo()
    assert exported(project) == before


def test_a_later_import_is_offered_a_split_unless_it_was_undone(project):
    restructuring.split_word(fill(project, RAW), at(project, 0, 1), ["de", "l"])
    older = project.outline.ids.tolist()
    found = proposals.everywhere(fill(project, "DEL cielo.", "b.txt"), older)
    assert found.chosen(found.ticks) == {at(project, 3, 0): Split("DEL", ("DE", "L")).as_recut()}
    project.undo()
    project.undo()
    assert proposals.everywhere(project) is None


def test_a_treebanks_tokens_are_offered_for_older_text(project):
    older = fill(project, "Voy al mar.").outline.ids.tolist()
    found = proposals.everywhere(fill(project, TREEBANK, "b.conllu"), older)
    assert found.chosen(found.ticks) == {
        at(project, 0, 1): Split("al", ("a", "el"), True).as_recut()
    }


def test_a_piece_of_a_token_is_not_split_again(project):
    restructuring.split_word(fill(project, "Vino del mar."), at(project, 0, 1), ["del", "el"])
    assert proposals.everywhere(project) is None


def test_the_command_tells_of_splits_and_applies_them_if_asked(run, write, tmp_path):
    run("new", "p.tagloom")
    raw = write("b.txt", "Voy al mar.")
    run("import", "p.tagloom", raw)
    told = run("import", "p.tagloom", write("a.conllu", TREEBANK)).err
    assert "1, such as al = a + el" in told
    run("import", "p.tagloom", raw, "--split")
    with Project(tmp_path / "p.tagloom") as project:
        assert forms(project, 0) == "Voy a el mar ."
