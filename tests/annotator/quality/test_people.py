"""Each annotator's conduct and errors."""

import json

from samples import TAGGED, at, fill, pairs

from annotator.corpus.layers import LEMMA, UPOS
from annotator.corpus.sentence import Source
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.project import Project
from annotator.project.storage.opinions import Manner, Opinion
from annotator.quality import conduct


def given(manners, times, layer=UPOS, name="a"):
    return [
        Opinion(1, word, layer, name, 0, "X", Source.CONFIRMED, int(time), 0, manner)
        for word, (manner, time) in enumerate(zip(manners, times, strict=False))
    ]


def test_a_word_is_accepted_only_if_no_layer_was_corrected():
    tags = given([Manner.ACCEPTED] * 4 + [Manner.BLIND, Manner.BULK], range(6))
    lemmas = given([Manner.CORRECTED, Manner.BLIND], range(2), LEMMA)
    found = conduct.by_person([tags + lemmas])["a"]
    assert (found.answers, found.suggestions, found.accepted) == (6, 4, 0.75)


def test_pace_leaves_out_breaks_and_sheets():
    times = [*range(0, 100, 5), *range(9000, 9050, 5), *[9060] * 40]
    assert conduct.by_person([given([Manner.BLIND] * 70, times)])["a"].seconds_per_answer == 5
    assert conduct.by_person([given([Manner.BLIND] * 70, [7] * 70)])["a"].seconds_per_answer is None


def test_only_work_that_looks_unread_is_warned_of():
    slowly, mixed = range(0, 9000, 6), [Manner.ACCEPTED] * 9 + [Manner.CORRECTED]
    work = [
        *given(mixed * 40 + [Manner.HASTY] * 12, slowly, name="careful"),
        *given(mixed * 5 + [Manner.HASTY] * 12, slowly, name="hasty"),
        *given([Manner.BULK] * 200, (word // 20 for word in range(200)), name="quick"),
        *given([Manner.ACCEPTED] * 200, [0] * 200, name="yielding"),
    ]
    warned = [line.split()[3] for line in conduct.unread_warnings(work)]
    assert warned == ["hasty", "quick", "yielding"]


def test_the_command_tells_a_careless_person_from_a_careful_one(project, run):
    sentences = pairs(TAGGED) * 6
    fill(project, "\n".join(" ".join(f"{form}/_" for form, _ in each) for each in sentences))
    for row, sentence in enumerate(sentences):
        name = ("careful", "careless", "unchecked")[row % 3]
        right = {at(project, row, word): {UPOS: tag} for word, (_, tag) in enumerate(sentence)}
        first = at(project, row, 0)
        wrong = {first: {UPOS: "X"}} if name == "careless" else {}
        asked = {place: Asked(shown) for place, shown in right.items()}
        answers.confirm(project, right | wrong, annotator=name, asked=asked)
        if name != "unchecked":
            again = dict.fromkeys(right, Asked(second_look=True))
            answers.confirm(project, right, annotator="lead", asked=again)
            answers.confirm(project, {first: right[first]}, annotator="lead")
    project.close()
    found = {
        each["name"]: each
        for each in json.loads(run("people", project.path, "--json").out)["people"]
    }
    careful, careless = found["careful"], found["careless"]
    assert careful["error_rate_high"] < careless["error_rate"] < careless["error_rate_high"]
    assert (careful["accepted"], careful["confusions"]) == (1, [])
    assert {each["given"] for each in careless["confusions"]} == {"X"}
    assert found["unchecked"]["error_rate"] is None
    assert "settled as" in run("people", project.path).out


def test_a_project_with_no_answers_has_no_people(project, run):
    project.close()
    assert json.loads(run("people", project.path, "--json").out) == {"people": [], "imports": []}


def test_progress_counts_the_merged_answers_to_each_persons_open_words(project, run, tmp_path):
    fill(project, "One two three\n\nFour five")
    answers.confirm(project, {at(project, 0, 0): {UPOS: "NUM"}}, annotator="lead")
    project.close()
    run("handout", project.path, "ana", "ben", "--overlap", "0", "-o", tmp_path)
    with Project(path := tmp_path / "test-ana.tagloom") as ana:
        answers.confirm(ana, {at(ana, 0, 1): {UPOS: "NUM"}})
    run("merge", project.path, path)
    listed = json.loads(run("people", project.path, "--json").out)["people"]
    found = {each["name"]: (each["assigned_answered"], each["assigned"]) for each in listed}
    assert found == {"ana": (1, 2), "ben": (0, 2), "lead": (None, None)}
    assert "1 of 2" in run("people", project.path).out
