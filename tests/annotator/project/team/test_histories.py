"""Merges that come after undo, renaming, earlier merges and handing on."""

import shutil

import pytest
from samples import TAGGED, at, fill, tags
from team import content, export_of, flags, forms, handed

from annotator.corpus.layers import FEATS, UPOS
from annotator.errors import FileError
from annotator.project import guidelines
from annotator.project.edits import answers, documents, layering, restructuring, tagsets
from annotator.project.edits.answers import Asked
from annotator.project.guidelines import Guideline, Subject
from annotator.project.project import Project
from annotator.project.storage import history
from annotator.project.team import merging

both_ways = pytest.mark.parametrize(
    "back", [lambda path: path, export_of], ids=["project", "export"]
)


def answer(project, row, word, tag, asked=None):
    place = at(project, row, word)
    answers.confirm(project, {place: {UPOS: tag}}, asked={place: asked} if asked else None)


@both_ways
def test_a_colleagues_undo_comes_with_the_next_merge(project, back):
    (path,) = handed(fill(project, TAGGED), "ben")
    before = content(project)
    with Project(path) as ben:
        answer(ben, 0, 0, "PRON")
        restructuring.delete_word(ben, at(ben, 1, 1))
    merging.merge(project, [back(path)])
    assert (tags(project, 0)[0], forms(project)[1]) == ("PRON", "a sleeps .")
    with Project(path) as ben:
        ben.undo()
        ben.undo()
    assert merging.merge(project, [back(path)]).sentences == 1
    assert content(project) == before


def test_what_a_colleague_did_and_undid_leaves_the_owners_changes_alone(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        answer(ben, 0, 0, "X")
        restructuring.delete_word(ben, at(ben, 1, 1))
        ben.undo()
        ben.undo()
    answer(project, 0, 0, "PRON")
    restructuring.delete_word(project, at(project, 1, 1))
    before = content(project)
    assert merging.merge(project, [path]) == merging.Merged()
    assert content(project) == before


def test_one_colleagues_undo_does_not_bring_back_a_tag_that_another_corrected(project):
    paths = handed(fill(project, TAGGED), "ana", "ben")
    for path in paths:
        with Project(path) as each:
            answer(each, 0, 0, "PRON")
    merging.merge(project, paths)
    with Project(paths[0]) as ana:
        ana.undo()
    assert merging.merge(project, paths).conflicts == 0
    assert tags(project, 0)[0] == "PRON"


def test_a_merge_that_skipped_something_does_not_repeat_what_it_took(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        guidelines.save(ben, {Subject(UPOS, "NOUN"): Guideline("Theirs.")})
        restructuring.delete_word(ben, at(ben, 0, 1))
    guidelines.save(project, {Subject(UPOS, "NOUN"): Guideline("Ours.")})
    assert len(merging.merge(project, [path]).skipped) == 1
    restructuring.insert_word(project, at(project, 0, 1), "dog")
    assert merging.merge(project, [path]) == merging.Merged()
    assert forms(project)[0] == "the dog sees a cat ."


def test_a_merge_that_was_undone_can_be_made_again_even_after_edits_on_top(project):
    (path,) = handed(fill(project, "One two."), "ben")
    with Project(path) as ben:
        answer(ben, 0, 0, "NUM")
    merging.merge(project, [path])
    answer(project, 0, 0, "X")
    project.undo()
    project.undo()
    assert tags(project, 0)[0] == ""
    with Project(path) as ben:
        merging.merge(ben, [project.path])
        assert tags(ben, 0)[0] == "NUM"
    assert merging.merge(project, [path]).tags == 1


@both_ways
@pytest.mark.parametrize(
    ("renames", "noun", "verb"),
    [
        (["NOUN N"], "N", "VERB"),
        (["NOUN T", "VERB NOUN", "T VERB"], "VERB", "NOUN"),
        (["NOUN VERB"], "VERB", "VERB"),
    ],
    ids=["renamed", "swapped", "merged"],
)
def test_answers_follow_tags_that_the_owner_has_renamed(project, back, renames, noun, verb):
    (path,) = handed(fill(fill(project, TAGGED), "Ducks swim.", "raw.txt"), "ben")
    for each in project, (ben := Project(path)):
        answer(each, 5, 0, "NOUN")
    answer(ben, 5, 1, "VERB")
    ben.close()
    for pair in renames:
        tagsets.rename_tag(project, *pair.split())
    tagset = dict(project.tagset)
    assert merging.merge(project, [back(path)]) == merging.Merged(tags=2)
    assert (tags(project, 5)[:2], project.tagset) == ([noun, verb], tagset)


def test_a_colleagues_renaming_comes_back_and_so_does_undoing_it(project):
    guidelines.save(fill(project, TAGGED), {Subject(UPOS, "NOUN"): Guideline("Things.")})
    (path,) = handed(project, "ben")
    answer(project, 0, 0, "NOUN")
    before, order = content(project), list(project.tagset)
    with Project(path) as ben:
        tagsets.rename_tag(ben, "NOUN", "N")
    assert merging.merge(project, [path]) == merging.Merged(conventions=1)
    assert tags(project, 0)[:2] == ["N", "N"]
    assert list(project.tagset) == [name.replace("NOUN", "N") for name in order]
    assert list(guidelines.read(project)) == [Subject(UPOS, "N")]
    with Project(path) as ben:
        ben.undo()
    merging.merge(project, [path])
    assert (content(project), list(project.tagset)) == (before, order)


@both_ways
def test_an_answer_never_goes_to_the_word_that_took_its_words_place(project, back):
    (path,) = handed(fill(project, "The dog runs."), "ben")
    with Project(path) as ben:
        answer(ben, 0, 1, "NOUN")
    restructuring.delete_word(project, at(project, 0, 1))
    restructuring.insert_word(project, at(project, 0, 1), "quickly")
    merging.merge(project, [back(path)])
    assert (tags(project, 0), flags(project)) == ([""] * 4, {"quickly": "dog: NOUN (ben)"})


@both_ways
def test_answers_follow_a_sentence_that_was_joined_and_retyped(project, back):
    (path,) = handed(fill(project, "Ask him.\n\nSmth."), "ben")
    with Project(path) as ben:
        answer(ben, 1, 0, "PROPN")
    restructuring.join_sentences(project, 1)
    restructuring.retype(project, at(project, 0, 3), "Smith")
    merging.merge(project, [back(path)])
    assert (forms(project), tags(project, 0)[3]) == (["Ask him . Smith ."], "PROPN")


def test_answers_do_not_duplicate_a_sentence_whose_only_word_was_split(project):
    (path,) = handed(fill(project, "Gimme\n\nNo."), "ben")
    with Project(path) as ben:
        answer(ben, 0, 0, "VERB")
    restructuring.split_word(project, at(project, 0, 0), ["Gim", "me"])
    merging.merge(project, [path])
    assert (forms(project), flags(project)) == (["Gim me", "No ."], {"Gim": "Gimme: VERB (ben)"})


def test_a_split_that_both_made_is_one_split(project):
    (path,) = handed(fill(project, "Gimme that."), "ben")
    for each in project, (ben := Project(path)):
        restructuring.split_word(each, at(each, 0, 0), ["Gim", "me"])
    answer(ben, 0, 1, "PRON")
    ben.close()
    assert merging.merge(project, [path]).tags == 1
    assert (tags(project, 0), flags(project)) == (["", "PRON", "", ""], {})


def test_nothing_depends_on_how_far_undo_reaches(project, tmp_path, monkeypatch):
    monkeypatch.setattr(history, "MOST_STEPS", 2)
    (path,) = handed(fill(project, TAGGED), "ben")
    copy = shutil.copy(project.path, tmp_path / "copy.tagloom")
    with Project(path) as ben, Project(copy) as other:
        answer(ben, 1, 1, "PROPN")
        fill(other, "New words.", "more.txt")
        restructuring.join_sentences(project, 1)
        for word in range(3):
            for each in project, other:
                answers.flag(each, at(each, 3, word), "")
    merged = merging.merge(project, [path, copy])
    assert (merged.skipped, merged.documents) == ([], 1)
    assert (tags(project, 0)[7], forms(project)[-1]) == ("PROPN", "New words .")


@pytest.mark.parametrize("order", [1, -1])
def test_a_handout_of_a_handout_merges_in_either_order(project, order):
    (first,) = handed(fill(project, "One two three."), "ana")
    with Project(first) as ana:
        answer(ana, 0, 0, "NOUN")
        answer(ana, 0, 1, "NOUN")
        (second,) = handed(ana, "ben")
    with Project(second) as ben:
        answer(ben, 0, 0, "NUM")
        answers.clear(ben, at(ben, 0, 1))
    for path in [first, second][::order]:
        merged = merging.merge(project, [path])
    assert (tags(project, 0)[:2], merged.conflicts, flags(project)) == (["NUM", ""], 0, {})


def test_a_handout_with_half_of_a_split_sentence_deletes_no_words(project):
    (first,) = handed(fill(project, "One two three four"), "ana")
    with Project(first) as ana:
        restructuring.split_sentence(ana, at(ana, 0, 2))
        answers.confirm(ana, {at(ana, 0, word): {UPOS: "NUM"} for word in (0, 1)})
        second, _ = handed(ana, "ben", "cy", overlap=0.5, blind=True)
    assert merging.merge(project, [export_of(first, only_complete=True)]).tags == 2
    assert forms(project) == ["One two three four"]
    merging.merge(project, [second])
    assert forms(project) == ["One two", "three four"]


@both_ways
def test_every_look_comes_back_with_its_manner_and_its_time(project, back):
    (path,) = handed(fill(project, "One two."), "ben")
    with Project(path) as ben:
        answer(ben, 0, 0, "NUM", Asked({UPOS: "NUM"}, hasty=True))
        answer(ben, 0, 0, "NOUN", Asked(second_look=True))
        given = ben.opinions([1], UPOS)
    assert merging.merge(project, [back(path)]).conflicts == 1
    assert project.opinions([1], UPOS) == given


def test_answers_in_a_document_that_was_removed_are_reported(project):
    (path,) = handed(fill(fill(project, TAGGED), "One two.", "raw.txt"), "ben")
    with Project(path) as ben:
        answer(ben, 5, 0, "NUM")
        documents.remove(ben, 1)
    documents.remove(project, 2)
    assert merging.merge(project, [path]).skipped == [
        "test-ben.tagloom: the document text was removed there, and stays.",
        "test-ben.tagloom: the document raw was removed here, so its answers were left out: 1.",
    ]
    assert len(project.outline.documents) == 1


def test_a_layer_that_both_added_brings_no_imported_value_twice(project):
    (path,) = handed(fill(project, "1\tA\t_\tX\t_\tCase=Nom\t_\t_\t_\t_\n", "a.conllu"), "ben")
    for each in project, (ben := Project(path)):
        layering.add_layers(each, [FEATS])
    ben.close()
    assert merging.merge(project, [path]) == merging.Merged()


def test_imports_and_first_answers_store_no_versions_of_words(project):
    answer(fill(fill(project, TAGGED), "One two.", "raw.txt"), 5, 0, "NOUN")
    assert project.store.column("SELECT fact FROM versions WHERE fact NOT LIKE ':%'") == []


def test_a_corpus_files_heads_are_not_dropped_in_silence(project, write):
    path = write("parsed.conllu", "1\tGo\t_\tVERB\t_\t_\t0\troot\t_\t_\n")
    merged = merging.merge(fill(project, "Go"), [path])
    assert (merged.tags, len(merged.skipped)) == (1, 1)
    assert "heads that differ were left out: 1" in merged.skipped[0]


def test_a_handout_holds_nothing_of_a_deleted_sentence(project):
    restructuring.delete_sentence(fill(project, "A secret.\n\nOne two."), 1)
    assert b"secret" not in handed(project, "ben")[0].read_bytes()


@pytest.mark.parametrize("harm", ["x", "[1]", "[[1,1,[5]]]", '[[1,1,["a","b","c"]]]'])
@pytest.mark.parametrize("kind", ["text", "opinion"])
def test_a_file_whose_versions_are_damaged_is_refused(project, kind, harm):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        answer(ben, 0, 0, "X")
        restructuring.retype(ben, at(ben, 0, 0), "a")
        with ben.store.transaction():
            ben.store.run("UPDATE versions SET history = ? WHERE instr(fact, ?)", harm, kind)
    before = content(project)
    with pytest.raises(FileError, match="is damaged"):
        merging.merge(project, [path])
    assert content(project) == before


def test_two_tags_that_got_one_name_on_different_sides_stay_two(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        tagsets.rename_tag(ben, "VERB", "N")
    tagsets.rename_tag(project, "NOUN", "N")
    assert "that is another tag here" in merging.merge(project, [path]).skipped[0]
    assert tags(project, 0)[1:3] == ["N", "VERB"]


def test_the_preview_names_tags_that_are_merged_renamed_or_new(project):
    (path,) = handed(fill(project, TAGGED), "ben")
    with Project(path) as ben:
        tagsets.rename_tag(ben, "DET", "PRON")
        tagsets.rename_tag(ben, "VERB", "V")
        answer(ben, 0, 1, "NUON")
    tagsets.rename_tag(project, "PRON", "P")
    assert merging.Merge(project, [path]).preview().tagset == [
        "The tag DET is merged into P, on all of its words.",
        "The tag VERB is renamed V.",
        "New tags: NUON.",
    ]


@pytest.mark.parametrize("joins", [False, True])
def test_an_export_whose_sentences_were_recut_elsewhere_loses_and_doubles_no_words(project, joins):
    (path,) = handed(fill(project, "One two three\n\nFour five"), "ben")
    with Project(path) as ben:
        answer(ben, 0, 2, "NUM")
    text = (back := export_of(path)).read_text("utf-8")
    if joins:
        first, rest = text.split("\n\n", 1)
        rows = rest[rest.index("1\tFour") :].replace("1\t", "4\t").replace("2\t", "5\t")
        back.write_text(f"{first}\n{rows}", "utf-8")
    else:
        back.write_text(text.replace("3\tthree", "\n1\tthree"), "utf-8")
    assert "split or joined in another program" in merging.merge(project, [back]).skipped[0]
    assert (forms(project), tags(project, 0)[2]) == (["One two three", "Four five"], "NUM")


def test_a_sentence_whose_only_word_was_replaced_in_an_export_is_not_doubled(project):
    (path,) = handed(fill(project, "Yes\n\nFour five"), "ben")
    answer(project, 0, 0, "INTJ")
    text = (back := export_of(path)).read_text("utf-8")
    back.write_text(text.replace("\tYes", "\tNo"), "utf-8")
    merging.merge(project, [back])
    assert (forms(project), list(flags(project))) == (["No", "Four five"], ["No"])


def test_an_untouched_handout_brings_nothing_back_to_a_word_that_was_made_again(project):
    answer(fill(project, "The dog runs."), 0, 1, "VERB")
    (path,) = handed(project, "ben")
    restructuring.delete_word(project, at(project, 0, 1))
    restructuring.insert_word(project, at(project, 0, 1), "dog")
    assert merging.merge(project, [path]) == merging.Merged()
