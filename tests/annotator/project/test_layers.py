"""Storing features and lemmas beside the tag."""

import pytest
from samples import at, exported, fill

from annotator.corpus.layers import FEATS, LEMMA, UPOS
from annotator.errors import UserError
from annotator.project.edits import answers, layering, restructuring
from annotator.project.project import Project

TEXT = """\
# sent_id = a
# text = Ducks and swim
1\tDucks\tduck\tNOUN\t_\tNumber=Plur\t_\t_\t_\t_
2\tand\tand\tCCONJ\t_\t_\t_\t_\t_\t_
3\tswim\t_\t_\t_\t_\t_\t_\t_\t_

"""


@pytest.fixture
def layered(tmp_path):
    with Project.create(tmp_path / "layered.tagloom", layers=[UPOS, FEATS, LEMMA]) as made:
        yield made


def values(project, layer, row=0):
    return project.state(at(project, row, 0).sentence)[layer].values


def test_a_blank_beside_a_tag_means_no_features_and_the_file_comes_back(layered):
    fill(layered, TEXT, "a.conllu")
    assert values(layered, FEATS) == ["Number=Plur", "_", ""]
    assert values(layered, LEMMA) == ["duck", "and", ""]
    assert layered.outline.decided.tolist() == [2]
    assert exported(layered) == TEXT


def test_in_a_file_without_features_a_blank_is_undecided(layered):
    fill(layered, TEXT.replace("Number=Plur", "_"), "a.conllu")
    assert values(layered, FEATS) == ["", "", ""]


@pytest.mark.parametrize("given", [{UPOS: "VERB"}, {FEATS: "_"}, {UPOS: "X", FEATS: "_"}])
def test_undecided_and_empty_stay_apart_through_an_export(layered, given):
    fill(layered, TEXT, "a.conllu")
    answers.confirm(layered, {at(layered, 0, 2): given})
    fill(layered, exported(layered), "b.conllu")
    assert values(layered, FEATS, 1) == values(layered, FEATS)
    assert values(layered, FEATS)[2] == given.get(FEATS, "")


def test_an_analysis_is_sorted_checked_and_undone_as_one(layered):
    place = at(fill(layered, TEXT, "a.conllu"), 0, 2)
    for bad in ({FEATS: "number=plural"}, {FEATS: "A=B|A=C"}, {LEMMA: "a\tb"}):
        with pytest.raises(UserError):
            answers.confirm(layered, {place: {UPOS: "VERB", **bad}})
    assert exported(layered) == TEXT
    answers.confirm(layered, {place: {UPOS: "VERB", FEATS: "Tense=Pres|Mood=Ind"}})
    assert layered.snapshot()[FEATS].values_of("swim") == [("Mood=Ind|Tense=Pres", 1)]
    layered.undo()
    assert exported(layered) == TEXT
    assert layered.snapshot()[FEATS].values_of("swim") == []


def test_a_malformed_feature_stops_the_import_and_names_the_word(layered):
    with pytest.raises(UserError, match=r"Ducks.*“plural” is not a feature"):
        fill(layered, TEXT.replace("Number=Plur", "plural"), "a.conllu")
    assert not layered.outline.documents


def test_a_layer_added_later_takes_the_imported_values(project):
    fill(project, TEXT, "a.conllu").snapshot()
    layering.add_layers(project, [LEMMA])
    assert values(project, LEMMA) == ["duck", "and", ""]
    assert project.snapshot()[LEMMA].values_of("ducks") == [("duck", 1)]
    project.undo()
    assert project.layers == (UPOS,)
    assert project.snapshot().asked == (UPOS,)
    assert exported(project) == TEXT


def test_values_move_with_their_words(layered):
    restructuring.insert_word(fill(layered, TEXT, "a.conllu"), at(layered, 0, 0), "The")
    assert values(layered, LEMMA) == ["", "duck", "and", ""]
