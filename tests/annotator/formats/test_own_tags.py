"""CoNLL-U that Tagloom writes has only universal tags in UPOS, and marks its documents."""

import json

import pytest
from samples import TREES, read

OWN = "ek/QT_QTC ghar/N_NN +/SYM\nvah/PR_PRP gaya/V_VM\n"
TAGS = ["QT_QTC", "N_NN", "SYM", "PR_PRP", "V_VM"]


def cells(path, at):
    lines = path.read_text("utf-8").split("\n")
    return [line.split("\t")[at] for line in lines if line.partition("\t")[0].isdigit()]


@pytest.mark.parametrize(
    "commands",
    [
        ["convert a.txt out.conllu"],
        ["new p", "import p a.txt", "export p out.conllu"],
        ["train a.txt --tagger hmm -o m", "tag m a.txt -o out.conllu"],
    ],
)
def test_own_tags_go_to_xpos_and_come_back_unasked(run, write, tmp_path, commands):
    source, out = write("a.txt", OWN), tmp_path / "out.conllu"
    said = [run(*command.split()) for command in commands][-1]
    assert "XPOS" in said.err
    assert (cells(out, 3), cells(out, 4)) == (["_"] * 5, TAGS)
    assert read(out) == read(source)
    scores = run("evaluate", out, "--test", out, "--tagger", "hmm", "--json")
    assert json.loads(scores.out)["accuracy"] == 1
    assert "5 words" in run("train", out, "-o", "n", "--column", "upos").err
    run("new", "q")
    assert "5 tagged" in run("import", "q", out).out
    run("export", "q", "again.conllu")
    assert (tmp_path / "again.conllu").read_bytes() == out.read_bytes()


def test_a_suggestion_stays_one_when_it_moves(run, write, tmp_path):
    run("convert", write("a.tt", "ghar\tN_NN?\n"), "b.conllu")
    assert cells(tmp_path / "b.conllu", 9) == ["Suggested=XPOS"]
    run("convert", "b.conllu", "c.tt")
    assert (tmp_path / "c.tt").read_text("utf-8") == "ghar\tN_NN?\n\n"


def test_a_file_that_came_with_its_own_tags_in_upos_is_untouched(run, write, tmp_path):
    source = write("a.conllu", TREES.replace("NOUN", "N_NN"))
    run("new", "p")
    run("import", "p", source)
    run("export", "p", "b.conllu")
    assert (tmp_path / "b.conllu").read_bytes() == source.read_bytes()


def test_a_new_tag_in_a_treebank_overwrites_no_xpos(run, write, tmp_path):
    source, out = write("a.conllu", TREES), tmp_path / "b.conllu"
    run("new", "p")
    run("import", "p", source, "--map", "NOUN=N|X")
    run("export", "p", out)
    assert cells(out, 4) == cells(source, 4)
    assert cells(out, 3) == [tag.replace("NOUN", "_") for tag in cells(source, 3)]
    assert read(out)[0][3] == ("río", "N|X")


def test_documents_start_at_their_first_exported_sentence(run, write, tmp_path):
    first = write("a.conllu", TREES.replace("INTJ", "_"))
    run("new", "p")
    run("import", "p", first, write("field notes.txt", "we/PRON go/VERB\nstay/VERB now/ADV\n"))
    run("export", "p", "b.conllu", "--only-complete")
    blocks = (tmp_path / "b.conllu").read_text("utf-8").split("\n\n")
    assert blocks[0].startswith("# newdoc id = walks\n# newpar\n# sent_id = b\n")
    assert blocks[1].startswith("# newdoc id = field_notes\n")
    assert "newdoc" not in blocks[2]


def test_another_programs_xpos_is_not_taken_for_the_projects_tags(run, write, tmp_path):
    text = "# sent_id = a\n1\tducks\t_\t_\tN_NN\t_\t_\t_\t_\t_\n\n"
    run("new", "p")
    said = run("import", "p", write("a.conllu", text))
    assert "0 tagged" in said.out
    assert "XPOS were not taken" in said.err
    run("export", "p", "exported.conllu")
    run("convert", "a.conllu", "converted.conllu")
    assert {
        (tmp_path / f"{name}.conllu").read_text("utf-8") for name in ("exported", "converted")
    } == {text}


def test_one_stray_tag_is_named_and_the_rest_stay_in_upos(run, write, tmp_path):
    write("a.txt", "the/DET dog/NOUN runs/VERB ./PUNCT\n" * 9 + "a/DET cat/2 sits/verb ./PUNCT\n")
    run("new", "p")
    run("import", "p", "a.txt")
    out, expected = tmp_path / "out.conllu", ["DET", "NOUN", "VERB", "PUNCT"] * 10
    expected[-3] = "_"
    write("b.txt", "the/DET dog/NOUN runs/VERB ./PUNCT\n" * 3)
    run("import", "p", "b.txt")
    assert "2 (1)" in run("export", "p", out).err
    assert cells(out, 3)[:40] == [*expected[:-2], "_", "PUNCT"]
    assert read(out)[:10] == read(tmp_path / "a.txt")
    assert "verb (1)" in run("export", "p", out, "--tags", "all", "--unmarked").err
    assert cells(out, 3)[:40] == expected
