"""Searching, checking, merging, comparing and reporting every layer."""

import json

import pytest
from samples import at, conllu, exported, fill

from annotator.corpus.layers import FEATS, GLOSS, LEMMA, UPOS, XPOS, Kind, Layer
from annotator.errors import UserError
from annotator.project import guidelines, rules
from annotator.project.edits import answers
from annotator.project.guidelines import Guideline, Subject
from annotator.project.project import Project
from annotator.project.rules import Rule
from annotator.project.team import handouts, merging
from annotator.quality import checking, proposals, report, search
from annotator.quality.hits import hit_table
from annotator.quality.retagging import with_features
from taggers.data.settings import Settings
from taggers.data.text import label_array

DUCKS = "Ducks duck NOUN n Case=Acc,Nom|Number=Plur; are be AUX v Number=Plur; here here ADV r _"
SAW = "We we PRON p Case=Nom; saw see VERB v Tense=Past; it _ _ _ _"


@pytest.fixture
def layered(tmp_path):
    with Project.create(tmp_path / "p.tagloom", layers=(UPOS, XPOS, FEATS, LEMMA)) as made:
        made.annotator = "ana"
        yield made


@pytest.fixture
def small(layered):
    return fill(layered, conllu(DUCKS, SAW), "a.conllu")


def found(project, query, suggested=None):
    hits = search.search(project, project.snapshot(), query, suggested)
    return " ".join(map(hits.snapshot.words.form, hits.positions))


@pytest.mark.parametrize(
    ("query", "forms"),
    [
        ("lemma:See", "saw"),
        ("lemma:*e", "are here We saw"),
        ("Case=Nom", "Ducks We"),
        ("feats:case=nom|Number=Plur", "Ducks"),
        ("feats:Number", "Ducks are"),
        ("Tense=P*", "saw"),
        ("feats:_", "here"),
        ('feats:"Case=Nom"', "We"),
        ("xpos:v&upos:AUX", "are"),
        ("Case=Nom xpos:v", "Ducks We"),
        ("lemma:*&source:undecided", "it"),
    ],
)
def test_every_layer_is_searched(small, query, forms):
    assert found(small, query) == forms


def test_who_decided_is_asked_of_the_layer_that_is_named(small):
    answers.confirm(small, {at(small, 1, 2): {LEMMA: "it"}})
    assert found(small, "by:ana") == found(small, "source:confirmed") == ""
    assert found(small, "lemma:*&by:ana") == found(small, "lemma:it&source:confirmed") == "it"


def test_a_suggestion_stands_in_only_for_a_missing_value(small):
    suggested = {FEATS: (label_array(["Person=3"] * 6, ["Person=3"]), ["Person=3"])}
    assert found(small, "Person=3&source:suggested", suggested) == "it"
    assert found(small, "Person=3", suggested) == "it"


def test_a_layer_that_the_project_lacks_is_named(started):
    with pytest.raises(UserError, match="no layer feats"):
        found(started, "feats:Case")


@pytest.mark.parametrize("layer", [LEMMA, GLOSS])
def test_a_layer_that_is_not_asked_about_is_searched_and_exported(project, layer):
    fill(project, "we/PRON said/VERB so/ADV").annotator = "ana"
    answers.set_value(project, at(project, 0, 1), layer, "Say")
    for query in ("say", "s*", "*&by:ana", "*&source:confirmed"):
        assert found(project, f"{layer.name}:{query}") == "said"
    hits = search.search(project, project.snapshot(), "said")
    headings, row = hit_table(project, hits, hits.positions)
    assert headings[-3:] == ("source", layer.name, f"{layer.name}_source")
    assert row[-2:] == ("Say", "confirmed")


def test_a_declared_layer_is_searched_by_its_name_and_another_name_is_a_word(tmp_path):
    mood = Layer("mood", Kind.TAG, "Mood")
    with Project.create(tmp_path / "p.tagloom", layers=(UPOS, mood)) as project:
        fill(project, "go/VERB tone:glad/X")
        answers.confirm(project, {at(project, 0, 0): {mood: "glad"}})
        assert found(project, "mood:glad") == "go"
        assert found(project, "tone:glad") == "tone:glad"


def test_an_unusual_gloss_is_suspect(tmp_path):
    with Project.create(tmp_path / "p.tagloom", layers=(UPOS, GLOSS)) as project:
        fill(project, "said/VERB\n" * 5)
        for sentence, gloss in enumerate(["say"] * 4 + ["sya"]):
            answers.set_value(project, at(project, sentence, 0), GLOSS, gloss)
        assert suspects(project) == {(4, GLOSS, "say")}


def test_exported_hits_have_every_layer(small):
    hits = search.search(small, small.snapshot(), "saw")
    row = dict(zip(*hit_table(small, hits, hits.positions), strict=True))
    assert (row["tag"], row["feats"], row["lemma_source"]) == ("VERB", "Tense=Past", "imported")


def test_changing_some_features_keeps_the_others():
    bundles = ["Case=Acc|Number=Plur|Person=1", "_", ""]
    assert with_features(bundles, "Person=|Case=Nom") == ["Case=Nom|Number=Plur", *["Case=Nom"] * 2]
    with pytest.raises(UserError, match="not a feature"):
        with_features(bundles, "case=")


def suspects(project):
    listed = checking.check(project, project.snapshot(), Settings())
    return {(each.position, each.layer, each.suggestion) for each in listed}


def test_a_broken_rule_is_suspect_in_the_layer_to_mend_until_it_is_kept(small):
    fill(small, conllu("saw see AUX v _"), "b.conllu")
    rules.change(small, [Rule(UPOS, "NOUN", FEATS, ("Number",)), Rule(UPOS, "AUX", LEMMA, ("be",))])
    assert suspects(small) == {(0, FEATS, "Number=Plur"), (6, UPOS, "VERB")}
    answers.keep(small, at(small, 0, 0), FEATS)
    assert suspects(small) == {(6, UPOS, "VERB")}


def test_features_are_judged_by_the_part_of_speech_that_the_word_has(layered):
    verb, noun = "ducks duck VERB v Person=3", "ducks duck NOUN n Number=Plur"
    slip = "ducks duck VERB v Number=Plur"
    fill(layered, conllu(*[noun] * 50, *[verb] * 12, slip), "a.conllu")
    assert {each for each in suspects(layered) if each[1] == FEATS} == {(62, FEATS, "Person=3")}


def test_slips_are_found_in_each_layer_and_the_command_names_it(layered, run):
    slips = SAW.replace("see", "saw").replace("Case=Nom", "Tense=Past")
    fill(layered, conllu(*[DUCKS, SAW] * 15, slips, DUCKS.replace(" r ", " n ")), "a.conllu")
    assert suspects(layered) == {(90, FEATS, "Case=Nom"), (91, LEMMA, "see"), (95, XPOS, "r")}
    layered.close()
    listed = json.loads(run("check", layered.path, "--json").out)["suspects"]
    assert {each["layer"] for each in listed} == {"feats", "lemma", "xpos"}


def test_rules_are_proposed_from_many_words_and_leave_out_a_slip(layered, run):
    slip = DUCKS.replace("v Number=Plur", "v Case=Nom")
    nouns = [f"w{n} w{n} NOUN n Number=Sing" for n in range(40)]
    fill(layered, conllu(*[DUCKS] * 100, slip, SAW, *nouns), "a.conllu")
    proposed = proposals.propose(layered, layered.snapshot())
    assert (Rule(UPOS, "AUX", FEATS, ("Number",)), 101, 1) in proposed
    assert (Rule(UPOS, "AUX", LEMMA, ("be",)), 101, 0) in proposed
    scopes = {each.rule.scope for each in proposed}
    assert not scopes & {(UPOS, "NOUN", LEMMA), (UPOS, "VERB", FEATS)}
    layered.close()
    assert "Only these lemmas are AUX: be" in run("project-rules", layered.path, "--propose").out
    assert run("project-rules", layered.path).out == "No rules.\n"
    run("project-rules", layered.path, "--accept")
    assert len(json.loads(run("project-rules", layered.path, "--json").out)["rules"]) == len(
        proposed
    )


def test_a_blind_handout_has_no_layer_and_comes_back_with_all(small, tmp_path, run):
    (path,) = handouts.hand_out(small, tmp_path, ["ben"], blind=True)
    assert not any(value in path.read_bytes() for value in (b"Tense=Past", b"\tsee\t", b"\tv\t"))
    with Project(path) as theirs:
        analysis = {UPOS: "VERB", FEATS: "Tense=Past", LEMMA: "saw"}
        answers.confirm(theirs, {at(theirs, 1, 1): analysis})
    assert merging.merge(small, [path]) == merging.Merged(tags=3, conflicts=1)
    assert merging.merge(small, [path]).tags == 0
    assert "saw" not in small.tagset
    assert "Agreement in each layer" in report.page(small)
    small.close()
    agreed = json.loads(run("agree", small.path, "--json").out)
    shares = {code: each["agreement"] for code, each in agreed["layers"].items()}
    assert (agreed["agreement"], shares) == (1, {"upos": 1, "xpos": None, "feats": 1, "lemma": 0})


def test_a_merge_names_a_layer_that_it_could_not_take(small, project):
    fill(project, conllu(DUCKS, SAW), "a.conllu")
    skipped = merging.merge(project, [small.path]).skipped
    assert "its layer feats is not in this project" in skipped[1]
    assert len(skipped) == 2  # every project keeps lemmas


def test_a_merged_file_brings_its_layers_unless_one_is_malformed(small, write):
    before, mine = exported(small), SAW.replace("it _ _ _ _", "it it PRON p _")
    with pytest.raises(UserError, match=r"saw.*“past” is not a feature"):
        merging.merge(small, [write("b.conllu", conllu(mine.replace("Tense=Past", "past")))])
    assert exported(small) == before
    merging.merge(small, [write("b.conllu", conllu(mine))])
    assert exported(small) == conllu(DUCKS, mine)


def test_files_are_compared_in_the_layers_asked_for(run, write):
    files = write("a.conllu", conllu(SAW)), write("b.conllu", conllu(SAW.replace("see", "saw")))
    assert "layers" not in json.loads(run("agree", *files, "--json").out)
    assert json.loads(run("agree", *files, "--layers", "lemma", "--json").out)["agreement"] == 0.5
    assert "lemma  2      1" in run("agree", *files, "--layers", "upos,lemma").out


def test_the_report_has_layers_features_guidelines_and_rules(small):
    guidelines.save(small, {Subject(FEATS, "Case"): Guideline("<b>By form", ("we <i>",))})
    rules.change(small, [Rule(UPOS, "AUX", LEMMA, ("<s>",))])
    page = report.page(small)
    for part in ("<h2>Layers", "Case=Acc", "&lt;b&gt;By form", "we &lt;i&gt;", "AUX: &lt;s&gt;"):
        assert part in page
