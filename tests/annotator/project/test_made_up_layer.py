"""A layer is data: declaring one is all that it takes."""

from samples import TAGGED, at, exported, fill

from annotator.corpus.layers import GLOSS, UPOS, Kind, Layer
from annotator.corpus.sentence import Source
from annotator.learning.suggestions.sentences import best_values
from annotator.learning.training.recipe import fresh_model
from annotator.project.edits import answers, restructuring
from annotator.project.project import Project
from annotator.project.team import handouts, merging

ANIMACY = Layer("animacy", Kind.TAG, "Animacy")


def test_a_made_up_layer_is_annotated_undone_merged_suggested_and_exported(tmp_path):
    with Project.create(tmp_path / "own.tagloom", layers=[UPOS, ANIMACY]) as project:
        dog, cat = at(fill(project, TAGGED), 0, 1), at(project, 0, 4)
        answers.confirm(project, {dog: {ANIMACY: "Wrong"}})
        project.undo()
        assert "Animacy" not in exported(project)
        answers.confirm(project, {dog: {ANIMACY: "Animal"}})
        (path,) = handouts.hand_out(project, tmp_path, ["student"])
        with Project(path) as handout:
            answers.confirm(handout, {cat: {ANIMACY: "Animal"}})
        assert merging.merge(project, [path]).tags == 1
        assert {each.annotator for each in project.opinions([cat.sentence], ANIMACY)} == {
            project.annotator,
            "student",
        }
        second = project.state(at(project, 1, 0).sentence)
        assert best_values(fresh_model(project), [second], ANIMACY)[0][1] == "Animal"
        text = exported(project)
    assert text.count("Animacy=Animal") == 2
    with Project.create(tmp_path / "again.tagloom", layers=[UPOS, ANIMACY]) as again:
        state = fill(again, text, "export.conllu").state(at(again, 0, 0).sentence)
        assert state[ANIMACY].values == ["", "Animal", "", "", "Animal", ""]


def test_a_gloss_that_is_not_asked_has_an_author_and_follows_its_word(project):
    fill(
        project,
        "1\tdel\t_\t_\t_\t_\t_\t_\t_\tGloss=of\n2\trío\t_\t_\t_\t_\t_\t_\t_\t_\n",
        "a.conllu",
    )
    answers.set_value(project, at(project, 0, 1), GLOSS, "river|stream")
    restructuring.split_word(project, at(project, 0, 0), ["de", "el"])
    state = project.state(at(project, 0, 0).sentence)
    assert state[GLOSS].values == ["of", "", "river|stream"]
    assert state[GLOSS].sources[2] == Source.CONFIRMED
    assert r"Gloss=river\pstream" in exported(project)
    answers.set_value(project, at(project, 0, 0), GLOSS, " ")
    assert "Gloss=of" not in exported(project)
