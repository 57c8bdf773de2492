"""A merge takes what the other side changed, and only that."""

import json
import shutil

import pytest
from samples import FIXTURES, TAGGED, TREES, at, conllu, exported, fill, tags
from team import content, export_of, flags, forms, handed, values

from annotator.corpus.layers import FEATS, GLOSS, LEMMA, UPOS, Kind, Layer
from annotator.corpus.sentence import Source
from annotator.corpus.tagset import Tag
from annotator.errors import FileError
from annotator.project import guidelines
from annotator.project.edits import answers, layering, restructuring, tagsets
from annotator.project.edits.translations import set_translation
from annotator.project.guidelines import Guideline, Subject
from annotator.project.project import Project
from annotator.project.storage import history
from annotator.project.team import merging

both_ways = pytest.mark.parametrize(
    "back", [lambda path: path, export_of], ids=["project", "export"]
)


def answer(project, row, word, tag):
    answers.confirm(project, {at(project, row, word): {UPOS: tag}})


def source(project, row, word):
    return project.state(at(project, row, 0).sentence)[UPOS].sources[word]


@both_ways
def test_the_owners_later_changes_outlast_an_untouched_handout(project, back):
    answer(fill(project, TAGGED), 0, 0, "PRON")
    answer(project, 0, 1, "PROPN")
    (path,) = handed(project, "ben")
    answers.clear(project, at(project, 0, 0))
    answer(project, 0, 1, "ADJ")
    assert merging.merge(project, [back(path)]) == merging.Merged()
    assert tags(project, 0)[:2] == ["", "ADJ"]


@both_ways
def test_what_one_side_changed_is_taken_and_what_both_changed_is_a_conflict(project, back):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        for word in range(3):
            answer(ben, 0, word, "X")
        answers.clear(ben, at(ben, 0, 3))
        answers.flag(ben, at(ben, 1, 1), "a name?")
    answer(project, 0, 1, "ADJ")
    answers.clear(project, at(project, 0, 2))
    merged = merging.merge(project, [back(path)])
    assert (merged.tags, merged.conflicts, merged.cleared, merged.flags) == (3, 1, 1, 2)
    assert tags(project, 0)[:4] == ["X", "", "X", ""]
    assert source(project, 0, 1) == Source.CONFLICT
    assert flags(project) == {
        "cat": "a name?",
        "sees": "Cleared by one annotator, and answered by another",
    }


@both_ways
def test_lemmas_glosses_and_translations_come_back(project, back):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        answers.set_value(ben, at(ben, 0, 2), LEMMA, "see")
        answers.set_value(ben, at(ben, 0, 1), GLOSS, "pas")
        set_translation(ben, at(ben, 0, 0), "Pas vidi mačku.")
        wanted = exported(ben)
    assert merging.merge(project, [back(path)]).texts == 3
    assert exported(project) == wanted


@both_ways
@pytest.mark.parametrize("layer", [LEMMA, GLOSS])
def test_two_lemmas_or_glosses_for_a_word_are_a_conflict(project, layer, back):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        answers.set_value(ben, at(ben, 0, 2), layer, "see")
    answers.set_value(project, at(project, 0, 2), layer, "sees")
    assert merging.merge(project, [back(path)]) == merging.Merged(conflicts=1, texts=1)
    given = {each.annotator: each.value for each in project.opinions([1], layer)}
    assert given == {"ben": "see", project.annotator: "sees"}


def test_two_translations_of_a_sentence_are_both_in_its_flag(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        set_translation(ben, at(ben, 0, 0), "a")
    set_translation(project, at(project, 0, 0), "b")
    merging.merge(project, [path])
    assert flags(project) == {"the": "Translation: a / Translation: b"}


MOOD = Layer("mood", Kind.TAG, "Mood")


@both_ways
@pytest.mark.parametrize("blind", [False, True])
def test_a_made_up_layer_is_handed_out_merged_and_exported(project, blind, back):
    layering.add_layers(fill(project, TAGGED), [MOOD])
    answers.confirm(project, {at(project, 0, 0): {MOOD: "calm"}})
    (path,) = handed(project, "ben", blind=blind)
    with Project(path) as ben:
        assert values(ben, 0, MOOD)[0] == ("" if blind else "calm")
        answers.confirm(ben, {at(ben, 0, word): {MOOD: "glad"} for word in (1, 2)})
    answers.confirm(project, {at(project, 0, 2): {MOOD: "sad"}})
    assert merging.merge(project, [back(path)]) == merging.Merged(tags=2, conflicts=1)
    assert values(project, 0, MOOD)[:3] == ["calm", "glad", ""]
    assert "\tMood=glad\n" in exported(project)


def test_a_made_up_layer_that_they_added_comes_back(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        layering.add_layers(ben, [MOOD])
        answers.confirm(ben, {at(ben, 0, 1): {MOOD: "glad"}})
    assert merging.merge(project, [path]) == merging.Merged(tags=1, layers=["mood"])
    assert values(project, 0, MOOD)[1] == "glad"


@both_ways
def test_words_keep_their_ids_when_their_sentence_is_retokenized(project, back):
    (path,) = handed(fill(project, TAGGED), "ben")
    before = project.word_ids(1)
    with Project(path) as ben:
        restructuring.insert_word(ben, at(ben, 0, 0), "the")
        restructuring.split_sentence(ben, at(ben, 0, 4))
    merging.merge(project, [back(path)])
    after = project.word_ids(1) + project.word_ids(at(project, 1, 0).sentence)
    assert (after[2:], len(set(after))) == (before[1:], 7)
    assert before[0] in after[:2]


def test_a_sentence_that_they_deleted_may_have_been_joined_to_one_that_they_worked_on(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        restructuring.delete_sentence(ben, 2)
        answer(ben, 1, 1, "AUX")
    restructuring.join_sentences(project, 2)
    assert not merging.merge(project, [path]).skipped
    assert tags(project, 1)[5] == "AUX"


def test_a_lemma_becomes_an_answer_where_lemmas_have_become_a_layer(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        answers.set_value(ben, at(ben, 0, 2), LEMMA, "see")
    layering.add_layers(project, [LEMMA])
    merging.merge(project, [path])
    assert project.state(1)[LEMMA].values[2] == "see"


def test_a_layer_a_document_and_conventions_that_they_added_come_back(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        layering.add_layers(ben, [FEATS])
        answers.confirm(ben, {at(ben, 0, 1): {FEATS: "Number=Sing"}})
        answer(fill(ben, "New words.", "more.txt"), 5, 0, "ADJ")
        tagsets.save_tags(ben, [Tag("CL", "classifier"), Tag("NOUN", "theirs")])
        guidelines.save(ben, {Subject(UPOS, "CL"): Guideline("After numbers.")})
    tagsets.save_tags(project, [Tag("NOUN", "ours")])
    merged = merging.merge(project, [path])
    assert (merged.layers, merged.documents, merged.conventions) == (["feats"], 1, 2)
    assert merged.skipped == [
        "test-ben.tagloom: both sides changed the tag NOUN, and yours was kept. Theirs: theirs"
    ]
    assert project.state(1)[FEATS].values[1] == "Number=Sing"
    assert (forms(project)[5], tags(project, 5)[0]) == ("New words .", "ADJ")
    assert (project.tagset["CL"].description, project.tagset["NOUN"].description) == (
        "classifier",
        "ours",
    )
    assert guidelines.read(project) == {Subject(UPOS, "CL"): Guideline("After numbers.")}
    with Project(path) as ben:
        answer(ben, 5, 1, "NOUN")
    assert merging.merge(project, [path]).documents == 0
    assert tags(project, 5)[:2] == ["ADJ", "NOUN"]
    project.undo()
    project.undo()
    assert (len(project.outline.documents), project.layers) == (1, (UPOS,))


@both_ways
def test_tags_go_to_the_right_copy_of_a_repeated_sentence(project, back):
    _, path = handed(fill(project, "Yes.\n\n" * 4), "ana", "ben", overlap=0)
    with Project(path) as ben:
        answer(ben, 1, 0, "INTJ")
    merging.merge(project, [back(path)])
    assert [tags(project, row)[0] for row in range(4)] == ["", "", "", "INTJ"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_project_and_its_export_are_one_annotator(project, order):
    (path,) = handed(fill(project, "One two."), "ben")
    with Project(path) as ben:
        answer(ben, 0, 0, "NUM")
    first, second = [path, export_of(path)][::order]
    merging.merge(project, [first])
    once = content(project)
    merging.merge(project, [second])
    assert content(project) == once
    assert project.store.column("SELECT annotator FROM tags") == ["ben"]


def test_an_export_that_was_edited_elsewhere_brings_those_edits(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    back = export_of(path)
    back.write_text(back.read_text("utf-8").replace("sees\t_\tVERB", "sees\tsee\tAUX"), "utf-8")
    answer(project, 0, 0, "PRON")
    assert merging.merge(project, [back]) == merging.Merged(tags=1, texts=1)
    assert tags(project, 0)[:3] == ["PRON", "NOUN", "AUX"]


def test_suggestions_in_an_export_are_no_answers(project):
    (path,) = handed(fill(project, "One two."), "ben")
    back = export_of(path, suggest=lambda states, _: [["NUM"] * len(s.forms) for s in states])
    assert merging.merge(project, [back]) == merging.Merged()


@pytest.mark.parametrize("harm", ['"line":[[', '"line":[1,"a","z","1+1",["a"],""],"x":[', '"s":['])
def test_a_damaged_comment_is_named_and_changes_nothing(project, harm):
    (path,) = handed(fill(project, TAGGED), "ben")
    back, before = export_of(path), content(project)
    back.write_text(back.read_text("utf-8").replace('"line":[', harm), "utf-8")
    with pytest.raises(FileError, match=r"sentence 1: its comment .* is damaged"):
        merging.merge(project, [back])
    assert content(project) == before


def test_an_imported_or_finished_export_has_no_comment_for_merging(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    assert "tagloom_handout" not in export_of(path, unmarked=True).read_text("utf-8")
    text = export_of(path).read_text("utf-8")
    assert "tagloom_handout" in text
    assert "tagloom_handout" not in exported(fill(project, text, "again.conllu"))


EDITS = {
    "retype": lambda p: restructuring.retype(p, at(p, 0, 0), "Vais"),
    "split": lambda p: restructuring.split_word(p, at(p, 0, 0), ["Vam", "nos"]),
    "merge": lambda p: restructuring.merge_words(p, at(p, 0, 1)),
    "insert": lambda p: restructuring.insert_word(p, at(p, 0, 0), "Ya"),
    "delete": lambda p: restructuring.delete_word(p, at(p, 0, 4)),
    "split sentence": lambda p: restructuring.split_sentence(p, at(p, 0, 5)),
    "join": lambda p: restructuring.join_sentences(p, 1),
}


@both_ways
@pytest.mark.parametrize("blind", [False, True])
@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_their_tokens_are_taken_as_if_the_owner_had_made_the_edit(project, edit, blind, back):
    (path,) = handed(fill(project, TREES, "a.conllu"), "ben", blind=blind)
    with Project(path) as ben:
        edit(ben)
    answer(project, 0, 3, "PROPN")
    with Project(shutil.copy(project.path, path.with_name("alone.tagloom"))) as alone:
        edit(alone)
        wanted = forms(alone), [tags(alone, row) for row in range(len(alone.outline.ids))]
        trees = [
            [row[6:9] for row in alone.sentence(each).rows] for each in alone.outline.ids.tolist()
        ]
    assert merging.merge(project, [back(path)]).sentences
    ids = project.outline.ids.tolist()
    assert (forms(project), [tags(project, row) for row in range(len(ids))]) == wanted
    assert [[row[6:9] for row in project.sentence(each).rows] for each in ids] == trees


@both_ways
@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_their_answers_follow_words_that_the_owner_has_moved(project, edit, back):
    (path,) = handed(fill(project, TREES, "a.conllu"), "ben")
    with Project(path) as ben:
        answer(ben, 0, 5, "PART")
        answer(ben, 1, 1, "SYM")
    edit(project)
    merging.merge(project, [back(path)])
    states = project.states(project.outline.ids.tolist()).values()
    found = {
        form: tag
        for each in states
        for form, tag in zip(each.forms, each[UPOS].values, strict=True)
    }
    assert (found["no"], found["10 000"], flags(project)) == ("PART", "SYM", {})


def test_an_answer_for_a_word_that_is_gone_is_kept_in_a_flag(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        answer(ben, 1, 2, "AUX")
        restructuring.insert_word(ben, at(ben, 2, 0), "so")
    restructuring.split_word(project, at(project, 1, 2), ["sleep", "s"])
    restructuring.retype(project, at(project, 2, 0), "We")
    merging.merge(project, [path])
    assert flags(project) == {
        "sleep": "sleeps: AUX (ben)",
        "We": "Tokenized differently elsewhere: so we duck .",
    }


def test_a_deleted_sentence_goes_unless_the_other_side_worked_on_it(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        answer(ben, 4, 0, "X")
        restructuring.delete_sentence(ben, 2)
        restructuring.delete_sentence(ben, 3)
    answer(project, 2, 1, "AUX")
    restructuring.delete_sentence(project, 5)
    merging.merge(project, [path])
    assert [text[:7] for text in forms(project)] == ["the dog", "we duck", "the duc", "we feed"]
    assert (tags(project, 3)[0], len(project.marks("flag"))) == ("X", 2)


def test_an_answer_in_a_deleted_sentence_never_lands_in_a_similar_neighbour(project):
    _, path = handed(fill(project, "He sleeps here. She sleeps here."), "ana", "ben", overlap=0)
    with Project(path) as ben:
        answer(ben, 0, 1, "VERB")
    restructuring.delete_sentence(project, 2)
    merging.merge(project, [path])
    assert [tags(project, row)[1] for row in range(2)] == ["", "VERB"]


def test_sentences_that_only_a_handout_has_side_by_side_are_not_joined(project):
    _, path = handed(fill(project, TAGGED), "ana", "ben", overlap=0.2, blind=True)
    with Project(path) as ben:
        restructuring.join_sentences(ben, 1)
        answer(ben, 0, 6, "X")
        form = ben.state(1).forms[6]
    before = forms(project)
    merging.merge(project, [path])
    assert forms(project) == before
    (given,) = (each for each in project.opinions(range(1, 6), UPOS) if each.annotator == "ben")
    assert project.state(given.sentence).forms[given.word] == form


def test_a_second_round_takes_only_what_is_new(project):
    _, path = handed(fill(project, TAGGED), "ana", "ben", overlap=0.2)
    with Project(path) as ben:
        restructuring.split_sentence(ben, at(ben, 0, 3))
        answers.flag(ben, at(ben, 0, 0), "why?")
        answer(ben, 0, 0, "X")
    merging.merge(project, [path])
    answers.flag(project, at(project, 0, 0), None)
    answer(project, 0, 0, "DET")
    with Project(path) as ben:
        answer(ben, 1, 1, "PROPN")
    assert merging.merge(project, [path]) == merging.Merged(tags=1, conventions=1)
    assert (tags(project, 0)[0], tags(project, 1)[1], flags(project)) == ("DET", "PROPN", {})


def test_a_handout_takes_in_the_owners_later_work(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    answer(project, 0, 0, "PRON")
    with Project(path) as ben:
        assert merging.merge(ben, [project.path]) == merging.Merged(tags=1)
    answer(project, 0, 0, "X")
    assert merging.merge(project, [path]) == merging.Merged()


def test_a_handout_needs_no_undo_history(project, monkeypatch):
    (path,) = handed(fill(project, TAGGED), "ben")
    monkeypatch.setattr(history, "MOST_STEPS", 2)
    with Project(path) as ben:
        answers.clear(ben, at(ben, 1, 0))
        for word in range(4):
            answer(ben, 0, word, "X")
    assert merging.merge(project, [path]) == merging.Merged(tags=4, cleared=1, conventions=1)


@pytest.mark.parametrize("forgets", [False, True])
def test_a_copy_of_the_project_merges_like_a_handout(project, tmp_path, forgets):
    fill(project, TAGGED)
    for word in range(3):
        answer(project, 0, word, "X")
    if forgets:
        project.forget_history()
    copy = shutil.copy(project.path, tmp_path / "p (conflicted copy).tagloom")
    with Project(copy) as other:
        answer(other, 0, 1, "SYM")
        answer(other, 1, 0, "SYM")
    answers.clear(project, at(project, 0, 0))
    answer(project, 0, 1, "PART")
    merged = merging.merge(project, [copy])
    assert (merged.conflicts, merged.doubts) == (1, [])
    assert (tags(project, 0)[:3], tags(project, 1)[0]) == (["", "", "X"], "SYM")


def test_a_handout_made_by_the_release_merges(tmp_path):
    """Its annotator changed the first tag, and flagged and gave a lemma to the second word."""
    handout = shutil.copy(FIXTURES / "handout-1.tagloom", tmp_path)
    with Project(tmp_path / shutil.copy(FIXTURES / "project-1.tagloom", tmp_path)) as owner:
        answers.clear(owner, at(owner, 0, 2))
        paths = [tmp_path / handout]
        assert merging.merge(owner, paths) == merging.Merged(
            tags=1, flags=1, texts=1, conventions=1
        )
        assert tags(owner, 0)[:3:2] == ["X", ""]
        answers.flag(owner, at(owner, 0, 1), None)
        assert merging.merge(owner, paths) == merging.Merged()
    assert (tmp_path / handout).read_bytes() == (FIXTURES / "handout-1.tagloom").read_bytes()


def test_a_project_with_a_tag_that_cannot_be_is_refused_as_damaged(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        answer(ben, 0, 0, "X")
        with ben.store.transaction():
            ben.store.run("UPDATE tags SET tag = 'a\tb' WHERE annotator = 'ben'")
    with pytest.raises(FileError, match="is damaged"):
        merging.merge(project, [path])


def stories(write, tmp_path):
    for folder, tag in ("one", "NOUN"), ("two", "VERB"):
        (tmp_path / folder).mkdir()
        write(f"{folder}/story.tsv", f"word\ttag\nducks\t{tag}\nswim\tVERB\n")
    return tmp_path / "one/story.tsv", tmp_path / "two/story.tsv"


def test_two_files_of_one_name_are_two_annotators_and_one_path_is_one(
    project, run, write, tmp_path
):
    one, two = stories(write, tmp_path)
    fill(project, "ducks swim").close()
    run("merge", project.path, one)
    foreseen = run("merge", project.path, two, "--dry-run", "--json").out
    result = run("merge", project.path, two, "--json")
    assert (json.loads(result.out)["conflicts"], result.out) == (1, foreseen)
    assert "counts as “two/story”" in result.err
    two.write_bytes(one.read_bytes())
    assert json.loads(run("merge", project.path, two, "--json").out)["conflicts"] == 0
    assert json.loads(run("agree", project.path, "--json").out)["annotators"] == [
        "story",
        "two/story",
    ]


def test_an_option_says_that_two_files_are_one_persons(project, run, write, tmp_path):
    one, two = stories(write, tmp_path)
    fill(project, "ducks swim").close()
    run("merge", project.path, one)
    result = json.loads(run("merge", project.path, two, "--annotator", "story", "--json").out)
    assert (result["tags"], result["conflicts"]) == (1, 0)


def test_an_imported_file_is_the_same_annotator_when_it_is_merged(project, write):
    fill(project, "ducks/NOUN swim/VERB", "story.txt")
    path = write("story.txt", "ducks/NOUN swim/NOUN")
    assert merging.merge(project, [path]) == merging.Merged(tags=1)


def test_a_corpus_file_brings_only_the_layers_that_are_asked(tmp_path, write):
    path = write("story.conllu", conllu("ducks duck NOUN _ _; swim swim VERB _ _"))
    with Project.create(tmp_path / "p.tagloom", layers=[LEMMA]) as project:
        assert merging.merge(fill(project, "ducks swim"), [path]) == merging.Merged(tags=2)
        assert (values(project, 0, LEMMA), values(project, 0, UPOS)) == (["duck", "swim"], ["", ""])


def test_an_unrelated_project_under_the_same_login_is_someone_else(project, tmp_path):
    answer(fill(project, "ducks swim"), 0, 0, "NOUN")
    with Project.create(tmp_path / "other.tagloom") as other:
        answer(fill(other, "ducks swim"), 0, 0, "VERB")
    merged = merging.merge(project, [other.path])
    assert (merged.conflicts, merged.doubts[0].other_name) == (1, f"other/{project.annotator}")
    with Project(other.path) as again:
        answer(again, 0, 0, "NOUN")
    assert merging.merge(project, [other.path]) == merging.Merged(tags=1)


@both_ways
def test_agreement_counts_only_independent_answers(project, run, back):
    paths = handed(fill(fill(project, TAGGED), "One two.", "raw.txt"), "ana", "ben")

    def files():
        return [back(path, f"{path.stem}.conllu") if back is export_of else path for path in paths]

    assert "nothing to compare" in run("agree", *files(), status=1).err
    for path, tag in zip(paths, ("NUM", "NOUN"), strict=True):
        with Project(path) as each:
            for row, word, given in (0, 0, "X"), (5, 0, "NUM"), (5, 1, tag):
                answer(each, row, word, given)
    found = json.loads(run("agree", *files(), "--json").out)
    assert (found["words"], found["agreement"]) == (2, 0.5)


def test_copies_of_one_project_do_not_agree_by_what_they_share(project, run, tmp_path):
    fill(project, TAGGED).close()
    copy = shutil.copy(project.path, tmp_path / "copy.tagloom")
    assert "nothing to compare" in run("agree", project.path, copy, status=1).err
