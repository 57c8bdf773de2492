"""Edits, undo, and what comes out again."""

import shutil
from contextlib import suppress
from pathlib import Path

import conllu
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import FIXTURES, TAGGED, TREES, at, exported, fill, give_tags, tags
from validator import validate

from annotator.corpus.language.profiles import Language
from annotator.corpus.layers import LEMMA, UPOS
from annotator.corpus.sentence import Sentence, Source
from annotator.errors import UserError
from annotator.formats.lexicons.loading import read_entries
from annotator.project.edits import (
    answers,
    documents,
    harvesting,
    lexicons,
    offers,
    restructuring,
    tagsets,
)
from annotator.project.project import Project
from taggers import Cancelled, Lexicon

EDITS = {
    "tag": lambda project, place: give_tags(project, {place: "X"}),
    "clear": answers.clear,
    "flag": lambda project, place: answers.flag(project, place, "why?"),
    "lemma": lambda project, place: answers.set_value(project, place, LEMMA, "base"),
    "retype": lambda project, place: restructuring.retype(project, place, "new"),
    "split": lambda project, place: restructuring.split_word(project, place, ["x", "y"]),
    "merge": restructuring.merge_words,
    "insert": lambda project, place: restructuring.insert_word(project, place, "z"),
    "delete": restructuring.delete_word,
    "split sentence": restructuring.split_sentence,
    "join": lambda project, place: restructuring.join_sentences(project, place.sentence),
    "drop": lambda project, place: restructuring.delete_sentence(project, place.sentence),
    "rename tag": lambda project, place: tagsets.rename_tag(
        project, next(iter(project.tagset)), "PUNCT"
    ),
    "import": lambda project, place: fill(project, TREES, "more.conllu"),
    "remove": lambda project, place: documents.remove(project, project.outline.documents[0].id),
}


def assert_consistent(text):
    parsed = conllu.parse(text)
    assert len({each.metadata["sent_id"] for each in parsed}) == len(parsed)
    for sentence, block in zip(parsed, text.split("\n\n"), strict=False):
        words = [word for word in sentence if isinstance(word["id"], int)]
        assert [word["id"] for word in words] == list(range(1, len(words) + 1))
        for word in words:
            for _ in words:
                word = words[word["head"] - 1] if word["head"] else word
            assert word["head"] == 0
        assert [word["head"] for word in words].count(0) == 1
        ids = {0, *(word["id"] for word in sentence)}
        assert all(head in ids for word in sentence for _, head in word["deps"] or ())
        assert all(
            0 < each[0] < each[2] <= len(words)
            for each in ids
            if isinstance(each, tuple) and each[1] == "-"
        )
        assert sentence.metadata["text"] == Sentence.parse(block).text()


@given(
    st.lists(
        st.tuples(st.sampled_from(list(EDITS)), st.integers(0, 99), st.integers(0, 99)), max_size=10
    )
)
def test_edits_keep_the_corpus_consistent_and_undo_restores_it(tmp_path_factory, edits):
    path = tmp_path_factory.mktemp("edits") / "p.tagloom"
    with Project.create(path) as project:
        versions, changes = [exported(fill(project, TREES, "a.conllu"))], []
        project.listeners.append(changes.append)
        for name, row, word in edits:
            if count := len(project.outline.ids):
                with suppress(UserError):
                    EDITS[name](
                        project,
                        at(project, row % count, word % int(project.outline.words[row % count])),
                    )
            if len(changes) == len(versions):
                versions.append(exported(project))
                assert_consistent(versions[-1])
            snapshot = project.snapshot()
            states = [project.state(each) for each in project.outline.ids.tolist()]
            assert [snapshot.text.sentence(n) for n in range(len(states))] == [
                each.forms for each in states
            ]
            assert [[*snapshot[UPOS].values, ""][each] for each in snapshot[UPOS].stored] == [
                tag for each in states for tag in each[UPOS].values
            ]
    with Project(path) as project:
        for step, expected in [(project.undo, each) for each in versions[-2::-1]] + [
            (project.redo, each) for each in versions[1:]
        ]:
            assert step()
            assert exported(project) == expected
        assert not project.redo()


@pytest.mark.parametrize(
    "name", ["retype", "split", "merge", "insert", "delete", "split sentence", "join"]
)
def test_an_edited_treebank_passes_the_ud_validator(project, write, name):
    EDITS[name](fill(project, TREES, "a.conllu"), at(project, 0, 3))
    text = exported(
        project, suggest=lambda states, layer: [["X"] * len(each.forms) for each in states]
    )
    validate(write("out.conllu", text.replace("10 000", "10000")), 2)


@pytest.mark.parametrize("part", ["train", "test"])
@pytest.mark.parametrize("name", ["sindhi", "punjabi", "malayalam", "croatian", "marathi"])
def test_real_treebanks_come_back_byte_for_byte(corpora, run, tmp_path, name, part):
    run("new", "p", "--column", "xpos" if name == "marathi" else "upos")
    run("import", "p", corpora / name / f"{part}.conllu")
    run("export", "p", "out.conllu")
    assert (tmp_path / "out.conllu").read_bytes() == (
        corpora / name / f"{part}.conllu"
    ).read_bytes()


def test_tags_and_flags_move_with_their_words(project):
    answers.flag(fill(project, TAGGED), at(project, 0, 4), "note")
    restructuring.insert_word(project, at(project, 0, 1), "big")
    restructuring.split_sentence(project, at(project, 0, 4))
    assert (tags(project, 0), tags(project, 1)) == (
        ["DET", "", "NOUN", "VERB"],
        ["DET", "NOUN", "PUNCT"],
    )
    assert project.state(at(project, 1, 0).sentence).flags == {1: "note"}


def test_a_sentence_can_be_split_again_and_again(project):
    fill(project, " ".join(f"w{n}" for n in range(80)) + "\n\nend")
    for row in range(79):
        restructuring.split_sentence(project, at(project, row, 1))
    assert [each[0]["form"] for each in conllu.parse(exported(project))] == [
        *(f"w{n}" for n in range(80)),
        "end",
    ]


def test_every_tag_has_its_source_annotator_and_time(project):
    fill(project, TAGGED).annotator = "reader"
    give_tags(project, {at(project, 2, 1): "NOUN"})
    found = {
        each.annotator: each
        for each in project.opinions([at(project, 2, 0).sentence], UPOS)
        if each.word == 1
    }
    assert {name: (each.value, each.source, each.overruled) for name, each in found.items()} == {
        "text": ("VERB", Source.IMPORTED, 1),
        "reader": ("NOUN", Source.CONFIRMED, 0),
    }
    assert all(each.time > 1_700_000_000 for each in found.values())


def test_exported_suggestions_stay_suggestions(project, tmp_path):
    text = exported(fill(project, "One two."), suggest=lambda states, layer: [["X"] * 3])
    assert text.count("Suggested=UPOS") == 3
    with Project.create(tmp_path / "again.tagloom") as again:
        fill(again, text, "a.conllu")
        assert again.state(1)[UPOS].sources == [Source.SUGGESTED] * 3
        assert not again.snapshot()[UPOS].examples.used_tags()
        assert exported(again) == exported(project)


def test_a_failed_or_cancelled_import_changes_nothing(project, write):
    before = fill(project, TAGGED).path.read_bytes()
    options = documents.project_options(project)
    good = write("good.txt", "A b c. " * 20_000)
    with pytest.raises(UserError, match=r"bad\.conllu, line 1"):
        documents.survey([good, write("bad.conllu", "1\tword\n")], options)
    assert project.path.read_bytes() == before

    def cancel(share):
        if share > 0.6:
            raise Cancelled

    with pytest.raises(Cancelled):
        documents.add(
            project, documents.survey([write("ok.txt", "Fine."), good], options), progress=cancel
        )
    assert project.store.value("SELECT count(*) FROM sentences") == len(project.outline.ids) == 5


def test_renaming_a_tag_reaches_the_corpus_and_the_lexicon(project, write):
    lexicons.keep(
        fill(project, TAGGED), "l", read_entries(write("l.tsv", "yak\tNOUN\n"), Language())
    )
    lexicons.set_entry(project, "emu", ["NOUN", "ADJ"])
    tagsets.rename_tag(project, "NOUN", "N")
    tagsets.rename_tag(project, "ADJ", "N")
    assert tags(project, 4)[3:5] == ["N", "N"]
    assert lexicons.read(project).lookup(["yak", "emu"]) == [("N",), ("N",)]
    assert not {"NOUN", "ADJ"} & project.tagset.keys()
    with pytest.raises(UserError, match="still have"):
        tagsets.remove_tag(project, "N")


def test_harvest_tags_only_settled_sentences_in_one_step(project):
    fill(project, "We swim. We duck. We fly. We duck flies.")
    lexicon = Lexicon.of(
        {"we": ["PRON"], "swim": ["VERB"], "duck": ["NOUN", "VERB"], ".": ["PUNCT"]}
    )
    assert harvesting.harvest(project, lexicon) == harvesting.Harvest(
        collected=4, unknown=2, ambiguous=1, kept=1
    )
    assert (tags(project, 0), tags(project, 1)) == (["PRON", "VERB", "PUNCT"], [""] * 3)
    assert set(project.state(1)[UPOS].sources) == {Source.HARVESTED}
    project.undo()
    assert not np.any(project.outline.decided)


def test_lemmas_are_suggested_from_earlier_answers_and_the_lexicon(project, write):
    lexicons.keep(
        fill(project, TAGGED),
        "l",
        read_entries(write("l.csv", "word,tag,lemma\nduck,VERB,to duck\n"), Language()),
    )
    answers.set_value(project, at(project, 3, 1), LEMMA, "a duck")
    suggest = [
        offers.offered_values(project, project.snapshot(), at(project, 4, 4), LEMMA, tag)
        for tag in ("NOUN", "VERB")
    ]
    assert suggest == [["a duck", "to duck"], ["to duck", "a duck"]]


def test_project_format_1_still_opens_whole(tmp_path):
    with Project(Path(shutil.copy(FIXTURES / "project-1.tagloom", tmp_path))) as project:
        assert exported(project) == TREES.replace("INTJ", "ADV")
        assert project.state(1).flags == {0: "a note"}
        assert lexicons.read(project).lookup(["yak"]) == [("NOUN",)]
        assert project.undo().label == "Tag a word"
        assert exported(project) == TREES
