import pytest

import taggers
from taggers.data.layer import GLOSS, LEMMA, Kind, Layer
from taggers.data.text import Text

GLOSSES = {"perro": "dog", "gatos": "cat.PL", "come": "eat.3SG", "casa": "house"}
STEMS = {"perros": "perro", "gatos": "gato", "casas": "casa"}


def suggested(layer, answers, form):
    sentences = [[(word, {layer.name: value})] for word, value in answers.items()]
    analyses = taggers.train_layers(sentences, [layer]).analyse(Text.of([[form]]))
    return analyses.best(layer)[0], float(analyses.confidence(layer)[0])


@pytest.mark.parametrize("layer", [GLOSS, LEMMA])
def test_values_that_are_not_edits_are_repeated_and_never_invented(layer):
    value, confidence = suggested(layer, GLOSSES, "Perro")
    assert (value, confidence > 0.8) == ("dog", True)
    value, confidence = suggested(layer, GLOSSES, "perros")
    assert (value, 0 < confidence < 0.5) == ("dog", True)
    assert suggested(layer, GLOSSES, "libros") == ("", 0)


def test_any_text_layer_whose_answers_are_edits_extends_them_to_new_forms():
    assert suggested(Layer("stem", Kind.TEXT, "Stem"), STEMS, "libros")[0] == "libro"


def test_one_answer_stops_a_gloss_from_copying_the_form_but_not_a_lemma():
    assert suggested(GLOSS, {"was": "be"}, "cat") == ("", 0)
    assert suggested(LEMMA, {"was": "be"}, "cat")[0] == "cat"
