import csv
import json

import pytest

import taggers
from annotator.learning.training.recipe import trained_to_export
from annotator.project.project import Project
from taggers.errors import silent

ALL = "upos,xpos,feats,lemma"
WORDS = {
    "the": "the DET DT _",
    "cats": "cat NOUN NNS Number=Plur",
    "dogs": "dog NOUN NNS Number=Plur",
    "walked": "walk VERB VBD Tense=Past",
    "um": "_ INTJ UH _",
}


def conllu(*sentences):
    """A word is a form of `WORDS`, or a form followed by its lemma, tags and features."""
    lines = []
    for sentence in sentences:
        for number, word in enumerate(sentence.split(", "), 1):
            cells = (word if " " in word else f"{word} {WORDS[word]}").split()
            lines.append("\t".join([str(number), *cells, *"____"]))
        lines.append("")
    return "\n".join(lines) + "\n"


@pytest.fixture
def gold(write):
    return write("gold.conllu", conllu(*["the, cats, walked", "um, the, dogs, walked"] * 4))


def rows(path):
    return [line.split("\t") for line in path.read_text("utf-8").splitlines() if line[:1].isdigit()]


def test_tag_fills_every_layer_of_the_model(run, gold, write, tmp_path):
    run("train", gold, "--layers", ALL, "-o", "m")
    run("tag", "m", write("new.txt", "um the rats talked\n"), "-o", "out.conllu")
    assert [" ".join(row[2:6]) for row in rows(tmp_path / "out.conllu")] == [
        *(WORDS["um"], WORDS["the"], "rat NOUN NNS Number=Plur", "talk VERB VBD Tense=Past")
    ]
    assert {row[9] for row in rows(tmp_path / "out.conllu")} == {"_"}


def test_kept_values_stay_and_the_rest_are_marked(run, gold, write, tmp_path):
    run("train", gold, "--layers", "upos,feats,lemma", "-o", "m")
    given = write("new.conllu", conllu("the _ _ X _, cats puss _ _ Case=Nom"))
    run("tag", "m", given, "-o", "out.conllu", "--keep-tags", "--mark")
    first, second = rows(tmp_path / "out.conllu")
    assert (first[2:6], first[9]) == (["the", "DET", "X", "_"], "Suggested=LEMMA,UPOS")
    assert (second[2:6], second[9]) == (["puss", "NOUN", "_", "Case=Nom"], "Suggested=UPOS")


def test_a_model_of_xpos_alone_fills_that_column(run, gold, write, tmp_path):
    run("train", gold, "--layers", "xpos", "-o", "m")
    run("tag", "m", write("new.conllu", conllu("cats _ X _ _")), "-o", "out.conllu")
    assert rows(tmp_path / "out.conllu")[0][3:5] == ["X", "NNS"]


def test_evaluate_scores_each_layer_with_blanks_as_values(run, gold, write):
    test = write("test.conllu", conllu("um, the, cats _ NOUN NNS Number=Plur, walked"))
    found = json.loads(run("evaluate", gold, "--test", test, "--layers", ALL, "--json")[0])
    assert found["layers"]["lemma"] == {"accuracy": 0.75, "words": 4}
    assert found["layers"]["feats"] == {"accuracy": 1, "words": 4}
    assert (found["accuracy"], found["all_layers"]) == (1, 0.75)


@pytest.mark.parametrize("layers", ["lemma", "feats", "xpos", "xpos,lemma"])
def test_any_layers_are_cross_validated(run, gold, layers):
    found = json.loads(run("evaluate", gold, "--folds", 2, "--layers", layers, "--json")[0])
    assert (list(found["layers"]), found["all_layers"]) == (layers.split(","), 1)


def test_a_project_brings_its_own_layers(run, gold):
    run("new", "p.tagloom", "--layers", "upos,lemma")
    run("import", "p.tagloom", gold)
    assert "lemma" in run("evaluate", "p.tagloom", "--folds", 2)[0]
    assert (
        "no layer feats" in run("train", "p.tagloom", "--layers", "feats", "-o", "m", status=1)[1]
    )


def test_a_malformed_feature_is_refused_with_its_line(run, write):
    bad = write("bad.conllu", conllu("the, cats cat NOUN NNS plural"))
    error = run("train", bad, "--layers", ALL, "-o", "m", status=1)[1]
    assert "line 2" in error
    assert "not a feature" in error


def test_the_model_that_the_window_exports_has_every_layer(run, gold, tmp_path):
    run("new", "p.tagloom", "--layers", ALL)
    run("import", "p.tagloom", gold)
    with Project(tmp_path / "p.tagloom") as project:
        trained_to_export(project, silent).save("m")
    assert taggers.load("m").annotate(["the", "rats"])[1]["lemma"] == "rat"


GLOSSED = "".join(
    f"1\tel\t_\tDET\t_\t_\t_\t_\t_\tGloss=the\n2\t{noun}\t_\tNOUN\t_\t_\t_\t_\t_\tGloss={gloss}\n"
    "3\t.\t_\tPUNCT\t_\t_\t_\t_\t_\t_\n\n"
    for noun, gloss in [("gato", "cat"), ("perro", "dog")] * 4
)


def test_glosses_are_trained_tagged_scored_and_simulated(run, write, tmp_path):
    flags = write("glossed.conllu", GLOSSED), "--layers", "upos,gloss"
    assert "in upos, gloss" in run("train", *flags, "-o", "m").err
    run("tag", "m", write("new.conllu", conllu("perro _ _ _ _")), "-o", "out.conllu")
    assert [(row[3], row[9]) for row in rows(tmp_path / "out.conllu")] == [("NOUN", "Gloss=dog")]
    scores = json.loads(run("evaluate", *flags, "--folds", 2, "--json").out)
    assert scores["layers"]["gloss"] == {"accuracy": 1, "words": 16}
    assert json.loads(run("simulate", *flags, "--json").out)["gloss_accuracy"] == 1


def test_a_project_asks_about_glosses_once_they_are_added(run, write, tmp_path):
    run("new", "p")
    run("import", "p", write("glossed.conllu", GLOSSED + conllu("gato _ _ _ _")))
    assert "layers" not in json.loads(run("status", "p", "--json").out)
    run("train", "p", "--layers", "upos,gloss", "-o", "m")
    assert taggers.load("m").annotate(["gato"]) == [{"upos": "NOUN", "gloss": "cat"}]
    added = json.loads(run("layers", "p", "gloss", "--json").out)
    assert added["decided"] == {"upos": 24, "gloss": 16}
    run("ask", "p", "--layers", "upos,gloss", "-o", "q.csv")
    with (tmp_path / "q.csv").open(encoding="utf-8-sig", newline="") as file:
        (question,) = (row for row in csv.DictReader(file) if row["word"] == "gato")
    assert question["gloss_suggestion"] == "cat"
    with (tmp_path / "q.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([question, (question | {"gloss": "tomcat"}).values()])
    run("answer", "p", "q.csv", "--layers", "upos,gloss")
    assert json.loads(run("status", "p", "--json").out)["layers"]["gloss"]["decided"] == 17
    run("export", "p", "out.conllu")
    assert rows(tmp_path / "out.conllu")[-1][9] == "Gloss=tomcat"
