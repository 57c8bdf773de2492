"""Agreement between annotators."""

import csv
import json
import random

import pytest
from nltk.metrics.agreement import AnnotationTask
from samples import at, fill

from annotator.corpus.layers import UPOS
from annotator.corpus.sentence import Source
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.storage import opinions
from annotator.project.storage.opinions import Opinion
from annotator.quality import agreement, agreement_wording


def rated(rng, count):
    """Words that two or three annotators tagged, each slipping now and then."""
    words = []
    for _ in range(count):
        truth, names = rng.choice("NNNVVA"), rng.choice(["ab", "ab", "ab", "bc", "abc"])
        words.append({name: rng.choice("NVA") if rng.random() < 0.1 else truth for name in names})
    return words


def both_answer(project, places, other):
    """As a merge leaves them: neither saw the other's answer."""
    with project.action("Answer"):
        given = [
            Opinion(
                *place, UPOS, name, 0, "X" if differs else "NV"[place.word % 2], Source.CONFIRMED, 0
            )
            for place in places
            for name, differs in (("a", False), ("b", place in other))
        ]
        opinions.put(project.store, project.settings, given)


def test_the_real_double_annotation(corpora, run):
    a, b = (corpora / "sindhi" / f"annotator_{each}.conllu" for each in "ab")
    run("new", "p")
    run("import", "p", a)
    assert json.loads(run("merge", "p", b, "--json").out)["conflicts"] == 188
    for sources in ([a, b], ["p"]):
        result = json.loads(run("agree", *sources, "--json").out)
        assert [
            round(result[name], 4) for name in ("words", "disagreements", "agreement", "kappa")
        ] == [4768, 188, 0.9606, 0.9543]


def test_alpha_on_krippendorffs_example_with_missing_values():
    coders = ["123321412   ", "1233224125 3", " 3332342251 ", "12332441251 "]
    units = [
        {str(n): each[unit] for n, each in enumerate(coders) if each[unit] != " "}
        for unit in range(12)
    ]
    assert agreement.measure(units).alpha == pytest.approx(0.743, abs=5e-4)


def test_alpha_with_unequal_overlap_is_nltks():
    words = rated(random.Random(0), 300)
    triples = [(name, at, tag) for at, word in enumerate(words) for name, tag in word.items()]
    assert agreement.measure(words).alpha == pytest.approx(AnnotationTask(triples).alpha())


def test_alphas_interval_holds_the_truth():
    rng = random.Random(1)
    truth = agreement.measure(rated(rng, 30_000)).alpha
    found = [agreement.measure(rated(rng, 100)) for _ in range(300)]
    assert sum(each.alpha_low <= truth <= each.alpha_high for each in found) >= 0.93 * len(found)
    assert max(each.alpha_high - each.alpha_low for each in found) < 0.35


def test_disagreements_that_cluster_in_sentences_widen_the_interval():
    words = [{"a": "NV"[at % 2], "b": "A" if at < 20 else "NV"[at % 2]} for at in range(200)]
    together = agreement.measure(words, [at // 10 for at in range(200)])
    apart = agreement.measure(words, [at % 20 for at in range(200)])
    assert together.alpha == apart.alpha
    assert together.alpha_high - together.alpha_low > 2 * (apart.alpha_high - apart.alpha_low)


def test_perfect_agreement_on_a_few_words_is_not_certain():
    found = agreement.measure([{"a": tag, "b": tag} for tag in "NVNVNV"])
    assert (found.alpha, found.alpha_high) == pytest.approx((1, 1))
    assert found.alpha_low < 0.5


def test_a_pair_with_few_words_hardly_moves_kappa():
    many = [{"a": tag, "b": tag} for tag in "NV" * 49]
    assert agreement.measure([*many, *({"a": tag, "c": "N"} for tag in "NV")]).kappa == 0.98


def test_chosen_words_are_told_from_the_passage_answered_in_full(project, run):
    fill(project, "One two three four five six seven eight nine.\n\n" * 6, "raw.txt")
    chosen = [at(project, row, word) for row in (4, 5) for word in (0, 1)]
    both_answer(project, chosen, chosen[:2])
    found = agreement.of_project(project).first
    assert (found.agreement, found.chosen_words, found.in_full) == (0.5, 4, None)
    assert "rests on chosen words" in agreement_wording.basis(found)[0]

    passage = [at(project, row, word) for row in range(4) for word in range(10)]
    both_answer(project, passage, passage[:2])
    answers.confirm(project, {chosen[0]: {UPOS: "N"}}, annotator="lead")
    look = {passage[5]: Asked(second_look=True)}
    answers.confirm(project, {passage[5]: {UPOS: "X"}}, annotator="lead", asked=look)
    project.close()
    assert "agree on 95.0% of 40 words" in run("agree", project.path, "-o", "table.csv").out
    with project.path.with_name("table.csv").open(encoding="utf-8-sig") as file:
        rows = [(row["basis"], row["annotators"], row["agreement"]) for row in csv.DictReader(file)]
    assert rows == [
        ("whole sentences", "all", "0.95"),
        ("whole sentences", "a, b", "0.95"),
        ("with chosen words", "all", "0.9091"),
        ("with chosen words", "a, b", "0.9091"),
    ]
