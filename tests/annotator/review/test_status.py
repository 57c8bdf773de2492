"""The estimate, the time left, the pace and the next step."""

import json

import numpy as np
import pytest
from samples import RAW, TAGGED, at

from annotator.corpus.layers import UPOS
from annotator.errors import UserError
from annotator.learning.training.recipe import fresh_predictions
from annotator.project import accuracy
from annotator.project.edits import answers
from annotator.review.effort import COSTS
from annotator.review.queues import audit
from annotator.review.status import project_status, time_left
from annotator.review.status.pace import pace
from annotator.review.status.project_status import NextStep


def assess(project):
    return project_status.assess(project, fresh_predictions(project))


@pytest.fixture
def long(project, fill):
    return fill(fill(project, TAGGED), "We feed a yak.\n" * 60, "raw.txt")


def answer_in_turn(project, monkeypatch, gaps, first=0):
    """One word of each of the last sentences, so many seconds after the one before."""
    for turn, moment in enumerate(np.cumsum(gaps).tolist(), first + 1):
        monkeypatch.setattr(answers.time, "time", lambda moment=moment: 1e9 + moment)
        answers.confirm(project, {at(project, -turn, 0): {UPOS: "PRON"}})


def test_an_empty_project_asks_for_a_text_and_an_untagged_one_claims_nothing(project, fill):
    layers = dict.fromkeys(project.layers, (0, None, None))
    assert assess(project)[:10] == (
        0,
        0,
        0.98,
        NextStep.IMPORT,
        None,
        None,
        None,
        None,
        False,
        layers,
    )
    found = assess(fill(project, RAW))
    assert (found.next_step, found.estimate, found.seconds_left) == (NextStep.VISITS, None, None)


def test_an_imported_corpus_claims_no_goal_and_leads_to_the_audit(project, fill):
    found = assess(fill(project, TAGGED * 10, "theirs.txt"))
    assert (found.next_step, found.estimate, found.seems_reached) == (NextStep.AUDIT, None, False)
    assert "the tags from “theirs”" in found.unmeasured.wording


@pytest.mark.parametrize("hasty", [True, False], ids=["timed", "through a sheet"])
def test_accepting_everything_unread_claims_no_goal(long, analysis, hasty):
    places = [at(long, -sentence, word) for sentence in range(1, 51) for word in range(5)]
    given = {place: analysis(place, "NOUN") for place in places}
    if hasty:
        given = dict(list(given.items())[:50])
    asked = {place: answers.Asked(values, hasty=hasty) for place, values in given.items()}
    answers.confirm(long, given, annotator="Ana", asked=asked)
    found = assess(long)
    assert (found.next_step, found.estimate) == (NextStep.VISITS, None)
    assert "the answers of Ana" in found.unmeasured.wording


def test_a_blind_project_is_told_only_its_counts(started):
    with started.action("Blind"):
        started.change_settings(blind=True)
    found = assess(started)
    assert found.decided > 0
    assert (found.estimate, found.audit, found.seconds_left) == (None, None, None)
    assert found.layers == dict.fromkeys(started.layers, (found.decided, None, None))


def test_a_higher_goal_takes_longer_but_never_longer_than_answering_everything_twice(long):
    forecast = fresh_predictions(long).forecast
    goals = np.linspace(forecast.accuracy, 1, 6)
    times = [time_left.seconds(forecast, goal) for goal in goals]
    assert times[0] == 0 < times[1]
    assert times == sorted(times)
    assert times[-1] <= COSTS.seconds(
        forecast.sentences + forecast.words, *[2 * forecast.words] * 2
    )


@pytest.mark.parametrize("goal", [0.2, 1.5, float("nan")])
def test_an_impossible_goal_is_refused(project, goal):
    with pytest.raises(UserError, match="from 50% to 100%"):
        project_status.set_goal(project, goal)


def test_the_pace_leaves_out_breaks_and_bulk_edits(long, monkeypatch, analysis):
    answer_in_turn(long, monkeypatch, [10] * 20)
    assert pace(long) is None
    answer_in_turn(long, monkeypatch, [3000, *[10] * 20], first=20)
    expected = 10 / COSTS.seconds(1, 1, 0.4, 4)
    assert pace(long) == pytest.approx(expected)
    for sentence in range(1, 30):
        places = [at(long, -sentence, word) for word in (1, 2, 3)]
        answers.confirm(long, {place: analysis(place, "NOUN") for place in places})
    assert pace(long) == pytest.approx(expected)
    project_status.set_goal(long, 1)
    modelled = time_left.seconds(fresh_predictions(long).forecast, 1)
    assert assess(long).seconds_left == pytest.approx(modelled * expected, abs=1)


@pytest.mark.parametrize("agrees", [True, False])
def test_an_audit_leads_to_the_export_or_back_to_the_visits(long, agrees, fill, analysis):
    project_status.set_goal(long, 0.5)
    assert assess(long).next_step == NextStep.AUDIT
    audit.start(long, fresh_predictions(long), size=30, seed=0)
    assert assess(long).auditing
    for word in accuracy.sample(long):
        audit.answer(long, word.place, word.tested if agrees else analysis(word.place, "X"))
        if not agrees:
            audit.answer(long, word.place, analysis(word.place, "X"), settling=True)
    found = assess(long)
    assert found.next_step == (NextStep.EXPORT if agrees else NextStep.VISITS)
    assert (found.seconds_left == 0) == agrees
    fill(long, RAW, "more.txt")
    assert assess(long).next_step != NextStep.EXPORT


def test_the_command_reports_and_keeps_the_goal(run, write):
    run("new", "p.tagloom")
    assert json.loads(run("status", "p.tagloom", "--json").out)["estimated_accuracy"] is None
    run("import", "p.tagloom", write("a.txt", TAGGED), write("b.txt", RAW))
    assert "estimated accuracy" in run("status", "p.tagloom", "--goal", "0.999").out
    found = json.loads(run("status", "p.tagloom", "--json").out)
    assert (found["goal"], found["audited_accuracy"]) == (0.999, None)
    assert 0.5 < found["estimated_accuracy"] < 1
    assert found["unmeasured"] == ["a"]
    assert found["seconds_left"] > 0
