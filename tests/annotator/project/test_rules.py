import pytest

from annotator.corpus.layers import FEATS, LEMMA, UPOS, XPOS
from annotator.corpus.tagset import built_in
from annotator.errors import UserError
from annotator.project import guidelines, rules
from annotator.project.edits import tagsets
from annotator.project.guidelines import Guideline, Subject
from annotator.project.project import Project
from annotator.project.rules import Rules, checked_rule


@pytest.fixture
def ruled(tmp_path):
    with Project.create(
        tmp_path / "p.tagloom", None, built_in("upos"), layers=[UPOS, XPOS, FEATS, LEMMA]
    ) as made:
        rules.change(
            made,
            [
                checked_rule(UPOS, "NOUN", FEATS, ["Number", "Case=Nom,Acc"]),
                checked_rule(UPOS, "PROPN", FEATS, ["Gender"]),
                checked_rule(UPOS, "PUNCT", FEATS, []),
                checked_rule(UPOS, "AUX", LEMMA, ["be", "have"]),
            ],
        )
        guidelines.save(
            made,
            {
                Subject(UPOS, "NOUN"): Guideline("A thing.", ("a boat",)),
                Subject(UPOS, "PROPN"): Guideline("A name."),
                Subject(FEATS, "Case"): Guideline("By form."),
                Subject(FEATS, "Case=Nom"): Guideline("Subjects."),
            },
        )
        yield made


@pytest.mark.parametrize(
    ("analysis", "violations"),
    [
        ({UPOS: "NOUN", FEATS: "Case=Acc,Nom|Number=Dual", LEMMA: "x"}, []),
        ({UPOS: "NOUN", FEATS: "_"}, []),
        ({UPOS: "AUX", LEMMA: "Be"}, []),
        ({UPOS: "AUX", LEMMA: ""}, []),
        ({FEATS: "Case=Gen"}, []),
        ({UPOS: "NOUN", FEATS: "Case=Gen,Nom"}, ["a rule does not allow Case=Gen with NOUN"]),
        ({UPOS: "PUNCT", FEATS: "Case=Nom"}, ["a rule does not allow Case=Nom with PUNCT"]),
        ({UPOS: "AUX", LEMMA: "go"}, ["a rule does not allow the lemma go with AUX"]),
    ],
)
def test_an_analysis_is_judged_on_the_parts_that_it_has(ruled, analysis, violations):
    assert Rules.of(ruled).violations(analysis) == violations
    assert Rules.of(ruled).allows(analysis) == (not violations)


@pytest.mark.parametrize(
    ("layer", "items"), [(FEATS, ["case"]), (FEATS, ["Case="]), (LEMMA, ["a\tb"]), (LEMMA, [])]
)
def test_a_malformed_rule_is_refused(layer, items):
    with pytest.raises(UserError):
        checked_rule(UPOS, "AUX", layer, items)


def test_an_analysis_has_the_guidelines_of_its_tag_features_and_values(ruled):
    found = guidelines.for_analysis(ruled, {UPOS: "NOUN", FEATS: "Case=Acc,Nom", LEMMA: "PROPN"})
    assert found == [
        ("NOUN", "A thing.\n• a boat"),
        ("Case", "By form."),
        ("Case=Nom", "Subjects."),
    ]


def test_a_renamed_tag_keeps_its_guideline_and_rules_until_that_is_undone(ruled):
    before = rules.read(ruled), guidelines.read(ruled)
    tagsets.rename_tag(ruled, "NOUN", "N")
    assert guidelines.for_analysis(ruled, {UPOS: "N"}) == [("N", "A thing.\n• a boat")]
    assert not Rules.of(ruled).allows({UPOS: "N", FEATS: "Case=Gen"})
    assert Rules.of(ruled).allows({UPOS: "NOUN", FEATS: "Case=Gen"})
    ruled.undo()
    assert (rules.read(ruled), guidelines.read(ruled)) == before


def test_a_merged_tag_allows_what_either_did_and_a_removed_one_leaves_nothing(ruled):
    tagsets.rename_tag(ruled, "PROPN", "NOUN")
    tagsets.rename_tag(ruled, "AUX", "VERB")
    assert Rules.of(ruled).allows({UPOS: "NOUN", FEATS: "Case=Nom|Gender=Fem"})
    assert Rules.of(ruled).allows({UPOS: "VERB", LEMMA: "go"})
    assert guidelines.read(ruled)[UPOS, "NOUN"].text == "A thing.\n\nA name."
    tagsets.remove_tag(ruled, "NOUN")
    assert [rule.tag for rule in rules.read(ruled)] == ["PUNCT"]
    assert guidelines.for_analysis(ruled, {UPOS: "NOUN"}) == []
