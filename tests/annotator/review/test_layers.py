"""The whole loop in a project of several layers."""

import csv
import json

import numpy as np
import pytest
from samples import at, fill, wait

from annotator.corpus.layers import FEATS, GLOSS, LEMMA, UPOS, XPOS, Kind, Layer, parse_layers
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training import recipe, worker
from annotator.learning.training.learner import Learner
from annotator.learning.training.recipe import fresh_predictions
from annotator.learning.training.worker import Report
from annotator.project import accuracy, rules
from annotator.project.edits import answers, layering
from annotator.project.project import Project
from annotator.quality.suspects import Suspect
from annotator.review import sheets
from annotator.review.controller import ReviewController
from annotator.review.queues import audit
from annotator.review.session import AnnotationSession
from annotator.review.status import project_status
from annotator.review.visits import Visit, upcoming

WORDS = {
    "the": ("the", "DET", "_"),
    "dog": ("dog", "NOUN", "Number=Sing"),
    "dogs": ("dog", "NOUN", "Number=Plur"),
    "cat": ("cat", "NOUN", "Number=Sing"),
    "cats": ("cat", "NOUN", "Number=Plur"),
    "birds": ("bird", "NOUN", "Number=Plur"),
    "walked": ("walk", "VERB", "Tense=Past"),
    "jumped": ("jump", "VERB", "Tense=Past"),
    ".": (".", "PUNCT", "_"),
}
SENTENCES = ["the dog walked .", "the cats jumped .", "the dogs jumped .", "the birds walked ."] * 3
ANALYSED = "".join(
    "".join(
        "{}\t{}\t{}\t{}\t_\t{}\t_\t_\t_\t_\n".format(number, form, *WORDS[form])
        for number, form in enumerate(sentence.split(), 1)
    )
    + "\n"
    for sentence in SENTENCES
)
RAW = "the goats talked .\n\nthe cat walked .\n"
FIRST_RAW = len(SENTENCES)
GOATS = {UPOS: "NOUN", FEATS: "Number=Plur", LEMMA: "goat"}


@pytest.fixture
def make(tmp_path):
    made = []

    def make(layers="upos,feats,lemma", analysed=True):
        made.append(Project.create(tmp_path / "p.tagloom", layers=parse_layers(layers)))
        if analysed:
            fill(made[0], ANALYSED, "analysed.conllu")
        return fill(made[0], RAW)

    yield make
    made[0].close()


def controller_of(project, *words):
    """With what the worker would publish, or a visit to these words of the first raw sentence."""
    session, predictions = AnnotationSession(project), fresh_predictions(project)
    visits = [Visit(FIRST_RAW, words, np.full(4, np.inf))] if words else upcoming(predictions)
    session.take(Report(predictions, tuple(visits)))
    controller = ReviewController(session)
    controller.ask_next()
    return session, controller


def values(project, place):
    state = project.state(place.sentence)
    return {layer: state[layer].values[place.word] for layer in project.layers}


def suggested(predictions, layer, position):
    return predictions[layer].values[predictions[layer].best[position]]


def test_a_new_word_gets_whole_analyses_that_keep_what_is_decided(make):
    session, _ = controller_of(project := make())
    goats = at(project, FIRST_RAW, 1)
    assert session.suggestions(goats.sentence).analyses[1][0].values == GOATS
    answers.confirm(project, {goats: {FEATS: "Number=Dual"}})
    assert {each.values[FEATS] for each in session.suggestions(goats.sentence).analyses[1]} == {
        "Number=Dual"
    }


def test_a_rule_narrows_the_candidates(make):
    project = make()
    rules.change(project, [rules.Rule(UPOS, "NOUN", FEATS, ("Number=Sing",))])
    offered = controller_of(project)[0].suggestions(at(project, FIRST_RAW, 1).sentence).analyses[1]
    assert offered
    assert ("NOUN", "Number=Plur") not in {
        (each.values[UPOS], each.values[FEATS]) for each in offered
    }


def test_the_lexicon_supplies_a_lemma(make, run, write):
    make().close()
    run("lexicon", "p.tagloom", write("words.tsv", "word\ttag\tlemma\ngoats\tNOUN\tcapra\n"))
    run("export", "p.tagloom", out := write("out.conllu", ""), "--tags", "all", "--unmarked")
    assert "\tgoats\tcapra\tNOUN\t_\tNumber=Plur\t" in out.read_text("utf-8")


def test_a_question_stands_until_its_doubted_layers_are_answered(make):
    _, controller = controller_of(project := make(), 1, 2)
    goats = controller.asked
    while controller.asked == goats:
        layer = controller.doubted[0]
        controller.answer(goats, {layer: GOATS[layer]})
    assert controller.asked == at(project, FIRST_RAW, 2)
    controller.answer(
        talked := controller.asked, {UPOS: "VERB", FEATS: "Tense=Past", LEMMA: "talk"}
    )
    project.undo()
    assert set(values(project, talked).values()) == {""}


def test_a_decided_layer_is_not_asked_about(make):
    project = make()
    answers.confirm(project, {at(project, FIRST_RAW, 1): {UPOS: "NOUN", LEMMA: "goat"}})
    assert controller_of(project, 1)[1].doubted == (FEATS,)


@pytest.mark.parametrize("layers", ["upos,xpos,feats,lemma", "lemma", "feats,lemma", "upos,gloss"])
def test_answering_from_nothing_decides_every_layer(make, layers):
    session, controller = controller_of(project := make(layers, analysed=False))
    learner = Learner(project.snapshot(), recipe.recipe_of(project))
    while controller.asked:
        controller.answer(
            controller.asked, {each: GOATS.get(each, "N") for each in controller.doubted}
        )
        learner.update(project.snapshot())
        if learner.lag() >= 1:
            learner.retrain()
        learner.predictions.prepare()
        session.take(Report(learner.predictions, tuple(session.plan(learner.predictions))))
        controller.resume()
    assert (session.status.decided, session.status.next_step) == (8, "audit")


def test_a_lemma_alone_is_learned_without_training_anew(make):
    project = make()
    learner = Learner(project.snapshot(), recipe.recipe_of(project))
    learner.retrain()
    answers.confirm(project, {at(project, FIRST_RAW + 1, 1): {LEMMA: "felis"}})
    fill(project, "the cat jumped .", "more.txt")
    learner.update(project.snapshot())
    assert suggested(learner.predictions, LEMMA, -3) == "felis"


def test_the_worker_follows_a_layer_that_is_added_and_undone(make):
    running = worker.Worker(project := make("upos"), lambda: None)

    def settled(layers):
        predictions = running.report.predictions
        assert not running.report.failure
        return (
            predictions and not running.report.busy and list(predictions.layers) == [UPOS, *layers]
        )

    try:
        wait(lambda: settled([]))
        layering.add_layers(project, [LEMMA])
        wait(lambda: settled([LEMMA]))
        assert suggested(running.report.predictions, LEMMA, -7) == "goat"
        project.undo()
        wait(lambda: settled([]))
        assert suggested(running.report.predictions, UPOS, -7) == "NOUN"
    finally:
        running.stop()


def test_a_cached_model_serves_only_the_layers_that_it_has(make):
    project = make("upos,lemma")
    recipe.cache_model(project, recipe.fresh_model(project), project.snapshot(), lambda share: None)
    cached = recipe.cached_model(project, recipe.recipe_of(project), project.snapshot())
    predictions = CorpusPredictions.blank(project.snapshot(), cached).rescored(
        np.array([FIRST_RAW])
    )
    assert suggested(predictions, LEMMA, -7) == "goat"
    layering.add_layers(project, [FEATS])
    assert recipe.cached_model(project, recipe.recipe_of(project), project.snapshot()) is None


def test_the_audit_judges_each_layer_and_the_whole_word(make):
    session, controller = controller_of(project := make())
    answers.confirm(project, {(vouched := at(project, FIRST_RAW, 1)): {UPOS: "NOUN"}})
    audit.start(project, fresh_predictions(project), seed=1)
    tested = {word.place: word.tested for word in accuracy.sample(project)}
    assert tested[vouched] == GOATS
    controller.audit.resume()
    controller.turn_to(controller.audit)
    assert not any(session.shown(vouched.sentence, blind=True)[UPOS].values)
    while place := controller.asked:
        layer = controller.doubted[0]
        wrong = (place, layer) == (vouched, LEMMA)
        controller.answer(place, {layer: "capra" if wrong else tested[place][layer]})
    found = project_status.assess(project, fresh_predictions(project))
    assert (found.audit.errors, found.audit.answered) == (1, 56)
    assert [found.layers[layer].audit.errors for layer in project.layers] == [0, 0, 1]
    layering.add_layers(project, [XPOS])
    assert "layers" in accuracy.staleness(project)


def test_a_conflict_is_asked_in_its_own_layer(make):
    project = make()
    place = at(project, 0, 1)
    asked = {place: answers.Asked(second_look=True)}
    answers.confirm(project, {place: {LEMMA: "hound"}}, annotator="other", asked=asked)
    _, controller = controller_of(project)
    controller.turn_to(controller.conflicts)
    assert (controller.asked, controller.doubted) == (place, (LEMMA,))
    controller.answer(place, {LEMMA: "dog"})
    assert controller.asked is None


@pytest.mark.parametrize("layers", ["upos,feats,lemma", "lemma"])
def test_the_export_and_the_status_cover_every_layer(make, run, tmp_path, layers):
    make(layers).close()
    run("export", "p.tagloom", "out.conllu", "--tags", "all", "--unmarked")
    text = (tmp_path / "out.conllu").read_text("utf-8")
    assert "\tgoats\tgoat\t" in text
    assert ("\ttalk\tVERB\t_\tTense=Past\t" in text) == ("feats" in layers)
    assert "Suggested" not in text
    status = json.loads(run("status", "p.tagloom", "--json").out)
    assert list(status["layers"]) == layers.split(",")
    # Nearly all is imported and unchecked, so `status` may withhold the estimate.
    with Project(tmp_path / "p.tagloom") as project:
        predictions = fresh_predictions(project)
    least = min(map(predictions.accuracy_of, project.layers))
    assert 48 / 56 < predictions.expected_accuracy <= least + 1e-6
    assert status["unmeasured"] or status["estimated_accuracy"] == predictions.expected_accuracy
    assert "every layer" in run("status", "p.tagloom").out


def test_the_layers_command_shows_and_adds(make, run):
    make("upos").close()
    assert run("layers", "p.tagloom").out == "upos  48 of 56 words decided\n"
    added = json.loads(run("layers", "p.tagloom", "lemma", "--json").out)
    assert added["decided"] == {"upos": 48, "lemma": 48}
    assert "not a list of layers" in run("layers", "p.tagloom", "colour", status=1).err


def filled_sheet(project, path, by_word, layers=()):
    sheets.ask(project, fresh_predictions(project), 8, path, layers)
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row | by_word.get(row["word"], {}) for row in csv.DictReader(file)]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    return list(rows[0])


def test_a_sheet_takes_accepted_and_typed_parts_and_reports_malformed_ones(make, tmp_path):
    project, path = make(), tmp_path / "sheet.csv"
    by_word = {
        "goats": {"accept": "x", "lemma": "capra"},
        "talked": {"feats": "VerbForm=Fin|Tense=Past"},
        "cat": {"tag": "NOUN", "feats": "singular"},
        "walked": {"lemma": "wa\tlk"},
    }
    filled_sheet(project, path, by_word)
    result = sheets.answer(project, path)
    assert values(project, at(project, FIRST_RAW, 1)) == GOATS | {LEMMA: "capra"}
    talked = values(project, at(project, FIRST_RAW, 2))
    assert talked == {UPOS: "", FEATS: "Tense=Past|VerbForm=Fin", LEMMA: ""}
    assert (result.confirmed, len(result.problems)) == (2, 2)
    assert "“singular” is not a feature" in " ".join(result.problems)


def test_a_sheet_of_the_main_layer_has_the_usual_columns(make, tmp_path):
    assert filled_sheet(make(), tmp_path / "sheet.csv", {}, [UPOS]) == list(sheets.HEADER)


@pytest.mark.parametrize("layer", [GLOSS, Layer("mood", Kind.TAG, "Mood")])
def test_any_layer_has_columns_in_a_sheet_like_the_lemmas(make, tmp_path, layer):
    project, path = make("upos"), tmp_path / "sheet.csv"
    layering.add_layers(project, [layer])
    header = filled_sheet(project, path, {"the": {layer.name: "DEF"}})
    assert header == [*sheets.HEADER, f"{layer.name}_suggestion", layer.name, "in_doubt", "accept"]
    result = sheets.answer(project, path)
    assert result.confirmed > 0 == len(result.problems)
    assert project.snapshot()[layer].values_of("the") == [("DEF", result.confirmed)]


def test_a_word_suspect_in_two_layers_is_asked_about_each(make):
    _, controller = controller_of(project := make())
    found = [
        Suspect(1, LEMMA, "dog", "hound", "it differs", 2, ()),
        Suspect(1, FEATS, "Number=Sing", "_", "it differs", 1, ()),
    ]
    controller.suspects.take(project.snapshot(), found)
    controller.turn_to(controller.suspects)
    place = controller.asked
    assert (controller.doubted, controller.queue.proposed(place)) == ((LEMMA,), ["hound"])
    controller.answer(place, values(project, place))
    assert (controller.asked, controller.doubted) == (place, (FEATS,))
    controller.answer(place, {FEATS: "_"})
    assert controller.asked is None
    assert values(project, place) == {UPOS: "NOUN", FEATS: "_", LEMMA: "dog"}


@pytest.mark.parametrize(
    ("layers", "strategy"),
    [("upos,feats,lemma", "visits"), ("upos,lemma", "from-the-top"), ("lemma", "doubtful-words")],
)
def test_simulate_reaches_the_target_in_every_layer(run, write, layers, strategy):
    flags = "--layers", layers, "--strategy", strategy, "--target", "1", "--json"
    found = json.loads(run("simulate", write("gold.conllu", ANALYSED), *flags).out)
    assert {found[f"{code}_accuracy"] for code in layers.split(",")} == {1}
    assert found["parts_judged"] == found["looked_at"] * len(layers.split(","))
    assert 0 < found["corrections"] <= found["parts_corrected"]
    assert found["looked_at"] < 48


def test_simulate_names_a_layer_that_the_file_lacks(run, write):
    gold = write("gold.conllu", ANALYSED)
    assert "nothing in xpos" in run("simulate", gold, "--layers", "upos,xpos", status=1).err
