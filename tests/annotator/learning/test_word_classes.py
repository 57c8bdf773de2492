"""A tagset's mapping to UPOS gives it the head start that UPOS has."""

import pytest
from samples import RAW, TAGGED, fill, pairs

from annotator.corpus.layers import XPOS
from annotator.corpus.tagset import Tag, built_in
from annotator.formats.related import RelatedFile
from annotator.learning.encoder import files
from annotator.learning.training import recipe
from annotator.learning.training.shapes import word_classes
from annotator.project.edits import related
from annotator.project.project import Project
from taggers.encoders import starter
from taggers.errors import silent

BIS = word_classes(built_in("bis"))


@pytest.fixture
def in_bis(tmp_path):
    with Project.create(tmp_path / "p.tagloom", tagset=built_in("bis"), layers=(XPOS,)) as project:
        yield fill(project, RAW, "raw.txt")


def test_the_usual_tag_is_the_standards_first_until_the_answers_favour_another():
    shuffled = word_classes(Tag(tag.name) for tag in reversed(built_in("bis")))
    assert starter.usual_tags(shuffled, {"V_VM_VF": 3})["VERB"] == "V_VM"
    assert starter.usual_tags(shuffled, {"V_VM_VF": 4})["VERB"] == "V_VM_VF"


@pytest.mark.parametrize("classes", [{"N": "NOUN", "V": "VERB"}, word_classes(built_in("upos"))])
def test_upos_itself_and_a_mapping_of_few_classes_have_no_usual_tags(classes):
    assert not starter.usual_tags(classes, {})


def test_only_a_usual_tag_means_one_of_the_starters():
    found = starter.meanings(["N_NST", "N_NN", "JJ"], starter.usual_tags(BIS, {}))
    assert found.tolist() == [-1, starter.UPOS.index("NOUN"), starter.UPOS.index("ADJ")]


def test_the_starter_offers_the_usual_tags_before_any_answer(in_bis, small_model):
    files.install(silent, small_model)
    recipe.choose_pretrained(in_bis, True)
    model = recipe.fresh_model(in_bis)
    assert model.knows_words
    assert set(model.tags) == set(starter.usual_tags(BIS, {}).values())


def test_a_related_corpus_in_upos_suggests_the_usual_tags(in_bis):
    related.add(in_bis, [RelatedFile("kin.txt", pairs(TAGGED * 3))])
    assert recipe.fresh_model(in_bis).tag(["the", "dog", "sleeps"]) == ["DM_DMD", "N_NN", "V_VM"]
