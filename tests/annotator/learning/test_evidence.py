"""The chance that an answer is wrong, and the error rates that second looks measure."""

import numpy as np
import pytest
from samples import TAGGED, at, fill

from annotator.corpus.layers import UPOS
from annotator.corpus.sentence import Source
from annotator.learning.evidence.layer import LayerEvidence
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.recipe import fresh_predictions
from annotator.project.edits import answers, restructuring
from annotator.project.edits.answers import Asked
from annotator.project.project import Project
from annotator.project.storage.opinions import Manner
from annotator.review import sheets, visits

pytestmark = pytest.mark.parametrize("project", [(UPOS,)], indirect=True)
AGAIN = Asked(second_look=True)


def give(project, words, tag, asked, by="Ana"):
    """To the first word of each of these sentences."""
    places = [at(project, sentence, 0) for sentence in words]
    given = {place: {UPOS: tag} for place in places}
    answers.confirm(project, given, annotator=by, asked=dict.fromkeys(places, asked))


def ranked(project, share=0.7):
    """As if a model gave every word NOUN with that probability, and else VERB."""
    predictions = CorpusPredictions.blank(project.snapshot())
    size = len(predictions.confidence)
    labels, shares = np.tile([0, 1], (size, 1)), np.tile([share, 1 - share], (size, 1))
    return predictions.with_held_out(UPOS, np.arange(size), ["NOUN", "VERB"], labels, shares)


@pytest.fixture
def words(project):
    return fill(project, "".join(f"w{number}\n\n" for number in range(401)))


def test_a_differing_second_look_is_a_conflict_until_it_is_settled(words):
    place = at(words, 0, 0)
    give(words, [0], "NOUN", Asked({UPOS: "NOUN"}))
    give(words, [0], "NOUN", AGAIN)
    assert words.state(place.sentence)[UPOS].sources == [Source.CONFIRMED]
    give(words, [0], "VERB", AGAIN)
    assert words.state(place.sentence)[UPOS].sources == [Source.CONFLICT]
    give(words, [0], "NOUN", Asked())
    assert words.state(place.sentence)[UPOS].values == ["NOUN"]
    assert sorted(
        (each.ruling, each.manner, each.overruled)
        for each in words.opinions([place.sentence], UPOS)
    ) == [
        (0, Manner.ACCEPTED, 0),
        (1, Manner.SETTLED, 0),
        (2, Manner.BLIND, 0),
        (3, Manner.BLIND, 1),
    ]


def test_haste_says_least_then_accepting_then_a_blind_answer_then_two(words):
    shown = {UPOS: "NOUN"}
    for sentence, asked in enumerate([Asked(shown, hasty=True), Asked(shown), Asked(), Asked()]):
        give(words, [sentence], "NOUN", asked)
    give(words, [3], "NOUN", AGAIN)
    predictions = ranked(words)
    assert (np.diff(predictions.wrong[:5]) < 0).all()
    assert predictions.weights(UPOS)[0] < 0.2 < 0.9 < predictions.weights(UPOS)[1]


def test_another_persons_agreement_says_more_than_ones_own(words):
    give(words, [0, 1], "VERB", Asked())
    give(words, [0], "VERB", AGAIN)
    give(words, [1], "VERB", AGAIN, by="Ben")
    wrong = ranked(words).wrong
    assert wrong[0] > 3 * wrong[1] > 0


def test_a_model_that_disagrees_doubts_an_answer_but_never_changes_it(words):
    give(words, [0], "VERB", Asked())
    assert ranked(words, 0.99).wrong[0] > 5 * ranked(words, 0.3).wrong[0]
    assert words.state(at(words, 0, 0).sentence)[UPOS].values == ["VERB"]


def test_second_looks_tell_a_careless_person_from_a_careful_one(words):
    give(words, range(200), "NOUN", Asked(), by="Careful")
    give(words, range(200, 400), "NOUN", Asked(), by="Careless")
    before = ranked(words).error_rates
    assert not before["Careful"].measured
    give(words, [*range(100), *range(200, 275)], "NOUN", AGAIN, by="Checker")
    give(words, range(275, 300), "VERB", AGAIN, by="Checker")
    give(words, range(275, 300), "VERB", Asked(), by="Lead")
    predictions = ranked(words)
    careful, careless = (predictions.error_rates[name] for name in ("Careful", "Careless"))
    assert careful.measured
    assert careful.high < 0.03 < careless.low < 0.25 < careless.high
    assert predictions.wrong[399] > 10 * predictions.wrong[199]
    assert predictions.evidence[UPOS].errors("Careless")[0] == (275, "NOUN", "VERB")


def test_corrections_alone_measure_nothing(words):
    give(words, range(50), "NOUN", Asked())
    give(words, range(20), "VERB", Asked({UPOS: "NOUN"}), by="Ben")
    assert ranked(words).error_rates["Ana"].checked == 0


def test_weighing_only_what_changed_gives_what_weighing_everything_does(words):
    give(words, range(300), "NOUN", Asked())
    before = ranked(words)
    assert before.wrong[300] == 0
    give(words, [300], "VERB", Asked({UPOS: "VERB"}))
    answers.clear(words, at(words, 5, 0))
    after = before.carried(words.snapshot(), None).evidence[UPOS]
    assert after.habits is before.evidence[UPOS].habits
    assert after.wrong == pytest.approx(LayerEvidence.of(after.layer, after.held_out).wrong)
    assert after.wrong[300] > 0 == after.wrong[5]


def test_looks_follow_edits_and_undo_as_in_a_project_just_opened(words):
    def looks(project):
        layer = project.snapshot()[UPOS]
        rows, names = layer.looks.rows, layer.looks.authors
        cells = zip(rows.position, rows.label, rows.author, rows.ruling, strict=True)
        return [(at, layer.values[label], names[by], ruling) for at, label, by, ruling in cells]

    give(words, [0, 2, 3, 400], "NOUN", Asked())
    looks(words)
    give(words, [2, 400], "VERB", AGAIN, by="Ben")
    give(words, [3], "VERB", AGAIN)
    looks(words)
    words.undo()
    restructuring.delete_sentence(words, at(words, 1, 0).sentence)
    with Project(words.path, writable=False) as opened:
        assert looks(words) == looks(opened)
    assert [row[0] for row in looks(words)] == [0, 1, 1, 2, 399, 399]


def planned_again(predictions, annotator):
    planned = visits.plan(predictions, 1000, annotator=annotator)
    return {visit.row for visit in planned if visit.second_looks}


def test_a_second_look_waits_unless_another_person_takes_it(words, monkeypatch):
    monkeypatch.setattr(answers.time, "time", lambda: 1e9)
    give(words, range(100), "VERB", Asked())
    monkeypatch.setattr(answers.time, "time", lambda: 1e9 + 60)
    give(words, range(100, 300), "VERB", Asked())
    predictions = ranked(words)
    assert planned_again(predictions, "Ana") == planned_again(predictions, "") == set(range(100))
    assert planned_again(predictions, "Ben") == set(range(300))


def test_sheets_go_on_when_every_word_was_answered_a_moment_ago(words):
    give(words, range(401), "NOUN", Asked())
    give(words, [7], "VERB", Asked({UPOS: "VERB"}))
    give(words, [9], "VERB", AGAIN)
    predictions = ranked(words, 0.9)
    assert [(each.row, each.to_settle) for each in visits.upcoming(predictions)] == [(9, {0})]
    assert sheets.questions(predictions, 2).tolist() == [9, 7]


def test_the_first_second_look_at_an_import_is_at_its_wrong_tag(project):
    fill(project, TAGGED * 12 + "the/DET dog/VERB sees/VERB a/DET cat/NOUN ./PUNCT\n")
    first = visits.upcoming(fresh_predictions(project))[0]
    assert first.row == 60
    assert 1 in first.second_looks
