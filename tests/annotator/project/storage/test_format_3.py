"""Files that the second release saved open whole, with their history.

The release itself made the fixtures. In `edited-2.tagloom` the owner imported, removed and renamed
documents, edited lemmas, glosses, words and sentences, handed out `handout-2.tagloom`, changed a
gloss, added features and wrote `sheet-2.csv`. Five later steps are undone, the first of which added
lemmas as a layer. `edited-2.json` has what the release showed at each step, the last one first.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from samples import FIXTURES, at, exported, tags
from team import export_of, flags, forms, values

from annotator.corpus.layers import FEATS, GLOSS, LEMMA
from annotator.corpus.sentence import Source
from annotator.corpus.translation import translation
from annotator.project.edits import answers, restructuring
from annotator.project.project import Project
from annotator.project.storage import copies, schema, sentences
from annotator.project.team import merging
from annotator.review import sheets


@pytest.fixture
def old(tmp_path):
    return lambda name: Path(shutil.copy(FIXTURES / name, tmp_path))


@pytest.fixture
def owner(old):
    with Project(old("edited-2.tagloom")) as project:
        yield project


def shown(project):
    splits = json.loads(json.dumps(sentences.own_splits(project.store)))
    layers = [layer.name for layer in project.layers]
    return {"export": exported(project), "layers": layers, "splits": splits}


def test_every_old_step_is_undone_and_redone_as_in_the_release(owner):
    wanted = json.loads((FIXTURES / "edited-2.json").read_text("utf-8"))
    assert shown(owner) == wanted[5]
    while owner.redo():
        pass
    found = [shown(owner)]
    while owner.undo():
        found.append(shown(owner))
    assert found == wanted
    for step in reversed(wanted[:-1]):
        owner.redo()
        assert shown(owner) == step


def test_a_handouts_words_are_found_though_it_was_converted_apart(owner, old):
    with Project(old("handout-2.tagloom")) as ben:
        assert ben.word_ids(1) == owner.word_ids(1)
        ids = [each for sentence in ben.outline.ids.tolist() for each in ben.word_ids(sentence)]
    assert len(set(ids)) == len(ids) == 16
    before = owner.word_ids(3)
    merging.merge(owner, [ben.path])
    assert owner.word_ids(3)[1:] == before  # Ben has inserted a first word


def test_a_new_sentence_never_takes_the_id_of_one_that_undo_can_bring_back(old):
    path = old("handout-2.tagloom")
    with closing(sqlite3.connect(path)) as connection:
        ((last,),) = connection.execute("SELECT seq FROM sqlite_sequence WHERE name = 'sentences'")
    with Project(path) as ben:
        assert ben.outline.ids.max() < last
        restructuring.split_sentence(ben, at(ben, 0, 3))
        assert at(ben, 1, 0).sentence == last + 1


@pytest.mark.parametrize("redone", [0, 1], ids=["lemmas not asked", "lemmas asked"])
@pytest.mark.parametrize("way", ["project", "old export", "new export"])
def test_an_old_handout_brings_its_lemmas_and_glosses(owner, old, way, redone):
    path = old("handout-2.conllu" if way == "old export" else "handout-2.tagloom")
    path = export_of(path) if way == "new export" else path
    if redone:
        owner.redo()
    merged = merging.merge(owner, [path])
    assert (merged.tags, merged.texts) == ((3, 4) if redone else (1, 6))
    assert (merged.conflicts, merged.sentences, merged.skipped, flags(owner)) == (1, 1, [], {})
    assert (forms(owner)[2], tags(owner, 2)[3]) == ("The Ducks do n't sleep .", "PART")
    assert values(owner, 0, LEMMA)[:2] == ["ir", "de"]
    assert values(owner, 2, LEMMA)[:4] == ["", "duck", "", "not"]
    assert values(owner, 0, GLOSS)[:4] == ["", "", "", "river"]
    assert values(owner, 2, GLOSS)[:3] == ["", "", "NEG"]
    assert owner.state(1)[GLOSS].sources[0] == Source.CONFLICT
    standing = [each for each in owner.opinions([1], GLOSS) if not each.overruled]
    assert {each.value for each in standing if each.annotator == "ben"} == {"walk", "river"}
    assert translation(owner.sentence(2)) == "They are 10,000."
    assert merging.merge(owner, [path]) == merging.Merged(conflicts=1)


def test_work_goes_on_in_an_old_handout_that_was_merged(owner, old):
    path = old("handout-2.tagloom")
    merging.merge(owner, [path])
    with Project(path) as ben:
        answers.set_value(ben, at(ben, 0, 3), GLOSS, "stream")
        answers.set_value(ben, at(ben, 0, 1), LEMMA, "del")
    assert merging.merge(owner, [path]) == merging.Merged(conflicts=1, texts=2)
    assert (values(owner, 0, GLOSS)[3], values(owner, 0, LEMMA)[1]) == ("stream", "del")


def test_clearing_an_old_lemma_is_no_clash_where_lemmas_have_become_a_layer(owner, old):
    owner.redo()
    with Project(old("handout-2.tagloom")) as ben:
        answers.set_value(ben, at(ben, 0, 1), LEMMA, "")
    merging.merge(owner, [ben.path])
    assert (values(owner, 0, LEMMA)[1], flags(owner)) == ("", {})


def test_an_old_handout_follows_what_the_owner_renamed_joined_and_retyped(old):
    """The owner doubled “the” and handed out, then joined two sentences, retyped “Smth” and
    renamed NOUN to N. Ben tagged each “the”, and “Smth” as NOUN.
    """
    with Project(old("renamed-2.tagloom")) as owner:
        assert merging.merge(owner, [old("renamed-2-ben.tagloom")]).tags == 3
        assert forms(owner) == ["the the dog runs", "Ask him Smith came"]
        assert (tags(owner, 0), tags(owner, 1)) == (["X", "DET", "N", ""], ["", "", "N", ""])
        assert "NOUN" not in owner.tagset
        owner.undo()
        owner.undo()
        merging.merge(owner, [old("renamed-2-ben.tagloom")])
        assert tags(owner, 1)[2] == "NOUN"


def test_an_old_sheet_is_read(owner, write):
    text = (FIXTURES / "sheet-2.csv").read_text("utf-8")
    result = sheets.answer(
        owner, write("a.csv", text.replace(",,,,_,,", ",,,PART,_,Polarity=Neg,", 1))
    )
    assert (result.confirmed, result.problems) == (1, [])
    assert (tags(owner, 2)[2], values(owner, 2, FEATS)[2]) == ("PART", "Polarity=Neg")


def test_hidden_layers_stay_hidden(old):
    path = old("edited-2.tagloom")
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("""REPLACE INTO bookmarks VALUES ('hidden_layers', '[5, "glosses"]')""")
    with Project(path) as project:
        assert project.bookmarks().hidden_layers == ("feats", "gloss")


def test_an_unchanged_copy_in_the_old_format_is_not_offered_for_merging(owner):
    shutil.copy(FIXTURES / "edited-2.tagloom", owner.path.with_stem("edited-2 copy"))
    assert copies.Lookout(owner.store).copies() == []


def test_a_project_of_todays_format_opens_as_it_was_saved(owner, old):
    path = old(f"project-{schema.VERSION}.tagloom")
    before = path.read_bytes()
    with Project(path) as project:
        assert path.read_bytes() == before
        assert values(project, 0, GLOSS)[0] == "depart"
        project.undo()
        assert shown(project) == shown(owner)
        assert project.word_ids(1) == owner.word_ids(1)
