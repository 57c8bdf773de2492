"""ELAN's many layouts, and edits that go back into FLEx and ELAN files."""

from pathlib import Path

import pytest
from eaf import assert_valid, eaf
from project_fixture import FLEX
from samples import at, fill, give_tags, pairs, read

from annotator.formats.fit import Ambiguous
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project import exporting
from annotator.project.edits import documents, restructuring
from annotator.project.storage.sentences import purge_documents

TALK = [("Ana", "we/PRON saw/VERB it/PRON there/ADV"), ("Bo", "good/ADJ"), ("Ana", "yes/INTJ")]
SPOKEN = pairs("\n".join(text for _, text in TALK))


def export(project, name, **choices):
    path = project.path.with_name(name)
    notes = exporting.write(project, path, exporting.Export(**choices)).notes
    return path, " ".join(notes)


@pytest.mark.parametrize("words", ["parts", "timed", "within"])
def test_speakers_come_in_their_turns_and_a_new_tag_is_the_only_change(project, words):
    text = eaf(TALK, words)
    fill(project, text, "a.eaf")
    file = CorpusFile(project.path.with_name("a.eaf"), Options())
    assert [each.comment("speaker") for each in file] == ["Ana", "Bo", "Ana"]
    assert read(file.path) == SPOKEN
    give_tags(project, {at(project, 1, 0): "INTJ"})
    assert export(project, "out.eaf")[0].read_text("utf-8") == text.replace(">ADJ<", ">INTJ<")


def test_utterances_alone_gain_tiers_of_words_and_tags(project):
    fill(project, eaf(TALK, words=""), "a.eaf")
    give_tags(project, {at(project, 0, 1): "VERB", at(project, 1, 0): "ADJ"})
    path, notes = export(project, "out.eaf")
    assert_valid(path)
    assert read(path) == pairs("we/ saw/VERB it/ there/\ngood/ADJ\nyes/")
    assert "new tiers" in notes


def test_two_tiers_of_tags_are_a_question_that_its_options_answer(run, write):
    talk = [("Ana", "we/PRON/pp saw/VERB/vt"), ("Bo", "good/ADJ/aj")]
    path = write("a.eaf", eaf(talk, tags=("upos", "xpos")))
    with pytest.raises(Ambiguous) as question:
        read(path)
    tags = [read(path, **vars(each.options))[1][0][1] for each in question.value.readings]
    assert tags == ["ADJ", "aj"]
    assert "--tag-column xpos@Ana,xpos@Bo" in run("convert", path, "o.tsv", status=1).err
    run("new", "p.tagloom")
    run("import", "p.tagloom", path, "--tag-column", "xpos")
    run("export", "p.tagloom", "out.eaf")
    run("export", "p.tagloom", "out.txt")
    assert Path("out.eaf").read_bytes() == path.read_bytes()
    assert Path("out.txt").read_text() == "we/pp saw/vt\ngood/aj\n"
    assert read(path, word_column="words@Bo", tag_column="upos") == [[("good", "ADJ")]]
    assert "words@Ana" in run("convert", path, "o.tsv", "--word-column", "no", status=1).err


@pytest.mark.parametrize(
    ("version", "vocabulary", "entry", "note"),
    [
        ("2.7", "><CV_ENTRY>ADJ</CV_ENTRY></CONTROLLED_VOCABULARY>", "<CV_ENTRY>NEW<", "added to"),
        ("3.0", "/>", '<CVE_VALUE LANG_REF="und">NEW<', "added to"),
        ("3.0", ' EXT_REF="e"/><EXTERNAL_REF EXT_REF_ID="e" TYPE="ecv" VALUE="a.ecv"/>', "", "own"),
    ],
    ids=["old", "empty", "external"],
)
def test_a_new_tag_joins_a_vocabulary_that_is_in_the_file(
    project, version, vocabulary, entry, note
):
    vocabulary = f'<CONTROLLED_VOCABULARY CV_ID="list"{vocabulary}'
    fill(project, eaf(TALK, vocabulary=vocabulary, version=version), "a.eaf")
    give_tags(project, {at(project, 1, 0): "NEW"})
    path, notes = export(project, "out.eaf")
    text = path.read_text("utf-8")
    assert read(path)[1] == [("good", "NEW")]
    assert entry in text if entry else "CV_ENTRY" not in text
    assert note in notes
    if version == "3.0":
        assert_valid(path)


def original(run, write, kind):
    """The name and text of a file that holds `TALK`."""
    if kind != "flex":
        return "a.eaf", eaf(TALK, kind)
    run("convert", write("b.eaf", eaf(TALK)), "b.flextext")
    return "a.flextext", Path("b.flextext").read_text("utf-8")


EDITS = {
    "split": (lambda p: restructuring.split_word(p, at(p, 0, 3), ["th", "e", "re"]), 4),
    "merge": (lambda p: restructuring.merge_words(p, at(p, 0, 2)), 2),
    "insert first": (lambda p: restructuring.insert_word(p, at(p, 0, 0), "so"), 0),
    "insert": (lambda p: restructuring.insert_word(p, at(p, 0, 2), "all"), 2),
    "delete last": (lambda p: restructuring.delete_word(p, at(p, 0, 3)), 0),
    "delete": (lambda p: restructuring.delete_word(p, at(p, 0, 1)), 1),
}


@pytest.mark.parametrize("kind", ["flex", "parts", "timed"])
@pytest.mark.parametrize("edits", [*([name] for name in EDITS), list(EDITS)], ids=str)
def test_words_that_were_cut_anew_are_written(run, write, project, kind, edits):
    name, text = original(run, write, kind)
    fill(project, text, name)
    for edit, word in map(EDITS.get, edits):
        edit(project)
        give_tags(project, {at(project, 0, word): "X"})
    path, notes = export(project, f"out-{name}")
    assert_valid(path)
    assert read(path) == read(export(project, "out.conllu")[0]) != SPOKEN
    assert "are written" in notes


def test_words_with_times_of_their_own_are_not_cut_anew(project):
    text = eaf(TALK, "within")
    restructuring.insert_word(fill(project, text, "a.eaf"), at(project, 0, 1), "all")
    path, notes = export(project, "out.eaf")
    assert path.read_text("utf-8") == text
    assert "are not written" in notes


@pytest.mark.parametrize("kind", ["flex", "parts"])
def test_half_a_sentence_that_is_not_exported_stays_in_the_file(run, write, project, kind):
    name, text = original(run, write, kind)
    restructuring.split_sentence(fill(project, text, name), at(project, 0, 2))
    restructuring.insert_word(project, at(project, 1, 1), "untagged")
    path, notes = export(project, f"out-{name}", only_complete=True)
    assert path.read_text("utf-8") == text
    assert "stay in the file" in notes


@pytest.mark.parametrize("name", ["out.eaf", "out.flextext"])
def test_documents_of_every_source_go_into_one_file(run, write, project, name):
    for kind in ("flex", "parts"):
        fill(project, *reversed(original(run, write, kind)))
    fill(project, "Dogs/NOUN bark/VERB\n")
    path, _ = export(project, name)
    assert_valid(path)
    assert read(path) == [*SPOKEN, *SPOKEN, [("Dogs", "NOUN"), ("bark", "VERB")]]
    kept = [each.read_text("utf-8") for each in path.parent.glob("out-documents/*")]
    assert kept == [eaf(TALK)] * (name == "out.eaf")


def test_an_original_is_erased_once_no_undo_can_bring_it_back(project):
    documents.remove(fill(project, FLEX, "a.flextext"), 1)
    purge_documents(project.store)
    assert project.store.value("SELECT count(*) FROM originals") == 1
    with project.store.transaction():
        project.store.run("DELETE FROM changes")
    purge_documents(project.store)
    assert project.store.value("SELECT count(*) FROM originals") == 0


@pytest.mark.parametrize("output", ["out.eaf", "out.flextext"])
@pytest.mark.parametrize("source", ["raw.eaf", "raw.txt"])
def test_a_model_tags_into_these_formats(run, write, source, output):
    run("train", write("a.eaf", eaf(TALK)), "-o", "m.model", "--tagger", "hmm")
    text = eaf(TALK, words="") if source == "raw.eaf" else "we saw it there\n\ngood\n\nyes\n"
    run("tag", "m.model", write(source, text), "-o", output, "--mark")
    assert_valid(Path(output))
    assert read(Path(output)) == SPOKEN
    assert any(mark in Path(output).read_text("utf-8") for mark in ("guess", "suggested"))
