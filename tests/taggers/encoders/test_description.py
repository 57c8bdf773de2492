import numpy as np
import pytest
from miniature import WIDTH

import taggers
from taggers.data.text import Text
from taggers.encoders.description import DESCRIPTION, description_in
from taggers.encoders.starter import UPOS, load

TEXT = Text.of([["a", "cat"]])


def edit(folder, old, new):
    path = folder / DESCRIPTION
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_a_folder_without_a_description_holds_the_encoder_that_saved_models_name(tmp_path):
    description = description_in(tmp_path)
    assert description.identity == {
        "repository": "FacebookAI/xlm-roberta-base",
        "revision": "e73636d4f797dec63c3081bb6ed5c7b0bb3f2089",
        "version": 1,
    }
    assert len(load(description.starter, 768).first) == 768


def test_other_layers_give_other_vectors_under_another_key(small_model):
    before = taggers.Pretrained(small_model)
    rows = before.vectors(TEXT).rows(TEXT)[1]
    edit(small_model, "last_layer = 9", "last_layer = 5")
    after = taggers.Pretrained(small_model)
    assert after.description.key != before.description.key
    assert (after.vectors(TEXT).rows(TEXT)[1] != rows).any()


def test_an_encoder_has_the_starter_that_it_names_and_no_other(small_model):
    assert taggers.Pretrained(small_model).vectors(TEXT).starter.first.shape == (WIDTH, 0)
    arrays = {"first": (WIDTH, 3), "first_bias": 3, "second": (3, len(UPOS))}
    arrays["second_bias"] = len(UPOS)
    np.savez(small_model / "s.npz", **{name: np.ones(shape) for name, shape in arrays.items()})
    edit(small_model, "layout", 'starter = "s.npz"\nlayout')
    assert taggers.Pretrained(small_model).vectors(TEXT).starter.first.shape == (WIDTH, 3)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("revision", "edition", "lacks 'revision'"),
        ("xlm-roberta", "bert", "layout is unknown"),
        ("first_layer = 4", "first_layer = 10", "layers"),
        ("layout =", "layout", "line 3"),
        ("layout", 'starter = "s.npz"\nlayout', "s.npz"),
    ],
)
def test_a_bad_description_is_refused_with_its_cause(small_model, old, new, cause):
    edit(small_model, old, new)
    with pytest.raises(taggers.TaggerError, match=cause):
        taggers.Pretrained(small_model).vectors(TEXT)
