import numpy as np
import pytest
from samples import fill

from annotator.corpus.layers import UPOS
from annotator.corpus.tagset import Tag, built_in
from annotator.learning.suggestions.sentences import (
    DOUBTFUL,
    GUESS,
    best_values,
    shown_labels,
    shown_tag,
)
from annotator.learning.training.learner import Learner, Recipe
from annotator.learning.training.recipe import fresh_model, fresh_predictions, recipe_of
from annotator.learning.training.shapes import shape_tags
from annotator.project.edits.answers import confirm
from annotator.project.project import Project
from annotator.review import visits
from annotator.review.simulation.replay import replay
from taggers.data.text import Examples
from taggers.experts.hints import Shape, shape_of
from taggers.model import Candidate

TEXT = "Boats sank , 12 swam , 7 rowed .\nCats sat , dogs ran !\n"


@pytest.fixture
def universal(tmp_path):
    with Project.create(tmp_path / "u.tagloom", None, built_in("upos")) as made:
        yield fill(made, TEXT, "raw.txt")


def suggested(project):
    predictions = fresh_predictions(project)
    return {
        predictions.snapshot.words.form(at): predictions[UPOS].values[predictions[UPOS].best[at]]
        for at in np.flatnonzero(predictions.open & (predictions[UPOS].best >= 0))
    }


def answer(project, form, tag):
    words = project.snapshot().words
    confirm(project, {words.place(words.occurrences(form)[0]): {UPOS: tag}})


@pytest.mark.parametrize(
    ("shape", "forms"),
    [
        (Shape.PUNCTUATION, ". , ... । ॥ ۔ ؟ ، | « ” ( –"),
        (Shape.NUMBER, "7 1,000 3.5 ۱۲ ੧੯੪੭ १२ ൧൨ ٣٫٥"),
        (Shape.WORD, "۽ ۾ % & $ _ 15. 3rd a हिन्दी"),
    ],
)
def test_shapes(shape, forms):
    assert {shape_of(form) for form in forms.split()} == {shape}


@pytest.mark.parametrize(
    ("tagset", "tags"),
    [
        (built_in("upos"), ["PUNCT", "NUM"]),
        (built_in("bis"), ["RD_PUNC", "QT_QTC"]),
        (built_in("sranan"), ["PNCT", "NUMB"]),
        (list(map(Tag, ["Z", "Mlc", "Mdo", "Mdc", "Ncmsn"])), ["Z", "Mdc"]),
        ([Tag("p", "Punctuation mark"), Tag("k", "numeral"), Tag("n", "noun, any number")], "pk"),
        ([Tag("a", upos="PUNCT"), Tag("b", upos="PUNCT")], []),
    ],
)
def test_the_tagset_names_the_tags(tagset, tags):
    assert list(shape_tags(tagset).values()) == list(tags)


def test_only_punctuation_and_numbers_are_suggested_before_any_answer(universal):
    assert suggested(universal) == dict.fromkeys(",.!", "PUNCT") | {"12": "NUM", "7": "NUM"}
    states = [universal.state(int(universal.outline.ids[0]))]
    assert best_values(fresh_model(universal), states, UPOS)[0][:4] == ["", "", "PUNCT", "NUM"]
    assert fresh_predictions(universal).expected_accuracy is None


def test_the_first_questions_are_words_even_before_any_training(universal):
    learner = Learner(universal.snapshot(), recipe_of(universal))
    learner.update(universal.snapshot())
    text = learner.predictions.snapshot.text
    planned = visits.upcoming(learner.predictions)
    asked = {text.sentence(visit.row)[word] for visit in planned for word in visit.words}
    assert asked == {word for word in TEXT.split() if word.isalpha()}


def test_answers_overrule_the_tagset(universal):
    answer(universal, "sank", "VERB")
    answer(universal, ",", "CCONJ")
    assert suggested(universal)[","] == "CCONJ"
    assert suggested(universal)["7"] == "NUM"


def test_one_answer_settles_its_kind_and_no_other_in_an_open_tagset(project):
    answer(fill(project, TEXT, "raw.txt"), ".", "mark")
    assert suggested(project) == {",": "mark", "!": "mark"}
    assert fresh_predictions(project).confidence[2] >= DOUBTFUL


def test_a_simulation_takes_the_gold_tags_for_the_tagset():
    gold = Examples.of([[("Boats", "N_NN"), ("sank", "V_VM"), ("3", "QT_QTC"), (".", "RD_PUNC")]])
    assert replay({UPOS: gold}, Recipe("hmm")).curve[0].accuracy == 0.5


def test_a_guess_is_shown_as_none():
    assert [shown_tag([Candidate("A", share)]) for share in (GUESS / 2, GUESS)] == ["", "A"]
    assert shown_labels(np.array([3, 3]), np.array([GUESS / 2, 0.9])).tolist() == [-1, 3]
