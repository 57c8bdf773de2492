"""The whole loop in a project of several layers."""

import csv
import json

import numpy as np
import pytest
from samples import at, fill, wait

from annotator.corpus.layers import Layer, parse_layers
from annotator.corpus.sentence import Source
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
from annotator.review.status import project_status as standing
from annotator.review.visits import Visit, upcoming

UPOS, FEATS, LEMMA = Layer.UPOS, Layer.FEATS, Layer.LEMMA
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


def desk_of(project, *words):
    """With what the worker would publish, or a visit to these words of the first raw sentence."""
    sitting, predictions = AnnotationSession(project), fresh_predictions(project)
    visits = [Visit(FIRST_RAW, words, np.full(4, np.inf))] if words else upcoming(predictions)
    sitting.take(Report(predictions, tuple(visits)))
    desk = ReviewController(sitting)
    desk.ask_next()
    return sitting, desk


def values(project, place):
    state = project.state(place.sentence)
    return {layer: state.of(layer).tags[place.word] for layer in project.layers}


def suggested(predictions, layer, position):
    return predictions.of(layer).tags[predictions.of(layer).best[position]]


def test_a_new_word_gets_whole_analyses_that_keep_what_is_decided(make):
    sitting, _ = desk_of(project := make())
    goats = at(project, FIRST_RAW, 1)
    assert sitting.analyses(goats.sentence)[1][0].values == GOATS
    answers.confirm_analyses(project, {goats: {FEATS: "Number=Dual"}})
    assert {each.values[FEATS] for each in sitting.analyses(goats.sentence)[1]} == {"Number=Dual"}


def test_a_rule_narrows_the_candidates(make):
    project = make()
    rules.change(project, [rules.Rule(UPOS, "NOUN", FEATS, ("Number=Sing",))])
    offered = desk_of(project)[0].analyses(at(project, FIRST_RAW, 1).sentence)[1]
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
    _, desk = desk_of(project := make(), 1, 2)
    goats = desk.asked
    while desk.asked == goats:
        layer = desk.doubted[0]
        desk.answer_analysis(goats, {layer: GOATS[layer]})
    assert desk.asked == at(project, FIRST_RAW, 2)
    desk.answer_analysis(talked := desk.asked, {UPOS: "VERB", FEATS: "Tense=Past", LEMMA: "talk"})
    project.undo()
    assert set(values(project, talked).values()) == {""}


def test_a_decided_layer_is_not_asked_about(make):
    project = make()
    answers.confirm_analyses(project, {at(project, FIRST_RAW, 1): {UPOS: "NOUN", LEMMA: "goat"}})
    assert desk_of(project, 1)[1].doubted == (FEATS,)


@pytest.mark.parametrize("layers", ["upos,xpos,feats,lemma", "lemma", "feats,lemma"])
def test_answering_from_nothing_decides_every_layer(make, layers):
    sitting, desk = desk_of(project := make(layers, analysed=False))
    learner = Learner(project.snapshot(), recipe.recipe_of(project))
    while desk.asked:
        desk.answer_analysis(desk.asked, {each: GOATS.get(each, "N") for each in desk.doubted})
        learner.update(project.snapshot())
        if learner.lag() >= 1:
            learner.retrain()
        learner.predictions.prepare()
        sitting.take(Report(learner.predictions, tuple(sitting.plan(learner.predictions))))
        desk.resume()
    assert (sitting.standing.decided, sitting.standing.next_step) == (8, "export")


def test_a_lemma_alone_is_learned_without_training_anew(make):
    project = make()
    learner = Learner(project.snapshot(), recipe.recipe_of(project))
    learner.retrain()
    answers.confirm_analyses(project, {at(project, FIRST_RAW + 1, 1): {LEMMA: "felis"}})
    fill(project, "the cat jumped .", "more.txt")
    learner.update(project.snapshot())
    assert suggested(learner.predictions, LEMMA, -3) == "felis"


def test_the_worker_follows_a_layer_that_is_added_and_undone(make):
    running = worker.Worker(project := make("upos"), lambda: None)

    def settled(layers):
        predictions = running.report.predictions
        assert not running.report.failure
        return predictions and not running.report.busy and list(predictions.others) == layers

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
    cached = recipe.cached_model(project, recipe.recipe_of(project))
    predictions = CorpusPredictions.blank(project.snapshot(), cached).rescored(
        np.array([FIRST_RAW])
    )
    assert suggested(predictions, LEMMA, -7) == "goat"
    layering.add_layers(project, [FEATS])
    assert recipe.cached_model(project, recipe.recipe_of(project)) is None


def test_the_audit_judges_each_layer_and_the_whole_word(make):
    sitting, desk = desk_of(project := make())
    answers.confirm(project, {(vouched := at(project, FIRST_RAW, 1)): "NOUN"})
    audit.start(project, fresh_predictions(project), seed=1)
    tested = {word.place: word.tested for word in accuracy.sample(project)}
    assert tested[vouched] == {FEATS: "Number=Plur", LEMMA: "goat"}
    desk.audit.running = True
    desk.turn_to(desk.audit)
    assert not any(sitting.shown(vouched.sentence, blind=True).of(UPOS).tags)
    while place := desk.asked:
        layer = desk.doubted[0]
        wrong = (place, layer) == (vouched, LEMMA)
        desk.answer_analysis(place, {layer: "capra" if wrong else tested[place][layer]})
    found = standing.assess(project, fresh_predictions(project))
    assert (found.audit.errors, found.audit.answered) == (1, 8)
    assert [found.layers[layer].audit.errors for layer in project.layers] == [0, 0, 1]
    layering.add_layers(project, [Layer.XPOS])
    assert "layers" in accuracy.staleness(project)


def test_a_conflict_is_asked_in_its_own_layer(make):
    project = make()
    place = at(project, 0, 1)
    with project.action("A second opinion", place):
        row = (*place, LEMMA.value, "other", 0, "hound", Source.CONFIRMED.value, 0, 0)
        project.store.run("INSERT INTO tags VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", *row)
    _, desk = desk_of(project)
    desk.turn_to(desk.conflicts)
    assert (desk.asked, desk.doubted) == (place, (LEMMA,))
    desk.answer_analysis(place, {LEMMA: "dog"})
    assert desk.asked is None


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
    least = min(each["estimated_accuracy"] for each in status["layers"].values())
    assert 48 / 56 < status["estimated_accuracy"] <= least + 1e-6
    assert "every layer" in run("status", "p.tagloom").out


def test_the_layers_command_shows_and_adds(make, run):
    make("upos").close()
    assert run("layers", "p.tagloom").out == "upos  48 of 56 words decided\n"
    added = json.loads(run("layers", "p.tagloom", "lemma", "--json").out)
    assert added["decided"] == {"upos": 48, "lemma": 48}
    assert "not a list of layers" in run("layers", "p.tagloom", "gloss", status=1).err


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


def test_a_word_suspect_in_two_layers_is_asked_about_each(make):
    _, desk = desk_of(project := make())
    found = [
        Suspect(1, "dog", "hound", "it differs", 2, (), LEMMA),
        Suspect(1, "Number=Sing", "_", "it differs", 1, (), FEATS),
    ]
    desk.suspects.take(project.snapshot(), found)
    desk.turn_to(desk.suspects)
    place = desk.asked
    assert (desk.doubted, desk.queue.proposed(place)) == ((LEMMA,), ["hound"])
    desk.answer_analysis(place, values(project, place))
    assert (desk.asked, desk.doubted) == (place, (FEATS,))
    desk.answer_analysis(place, {FEATS: "_"})
    assert desk.asked is None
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
