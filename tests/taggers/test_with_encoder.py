import json
import pickle
import shutil
import zipfile

import numpy as np
import pytest
from safetensors.numpy import load_file, save_file
from samples import TAGGED, pairs

import taggers
from annotator import folders
from annotator.learning.encoder import files
from taggers.encoders import pretrained, store
from taggers.encoders.description import WEIGHTS
from taggers.encoders.encoder import Encoder

WORDS = ["The", "duck", "sleeps", "."]


@pytest.fixture
def encoder(small_model):
    return taggers.Pretrained(small_model)


@pytest.fixture
def model(encoder):
    return taggers.train(pairs(TAGGED), settings=taggers.Settings(encoder=encoder))


@pytest.fixture
def saved(model, tmp_path):
    model.save(tmp_path / "a.model")
    return tmp_path / "a.model"


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, contents):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in contents.items():
            archive.writestr(name, content)


def test_a_saved_model_ranks_as_it_did_and_not_as_the_crf_alone(model, saved, encoder):
    expected = model.candidates(WORDS)
    assert taggers.load(saved, encoder).candidates(WORDS) == expected
    assert pickle.loads(pickle.dumps(model)).candidates(WORDS) == expected
    assert taggers.train(pairs(TAGGED)).candidates(WORDS) != expected


def test_load_says_how_to_get_the_encoder_and_then_finds_it_in_the_usual_folder(saved, small_model):
    with pytest.raises(taggers.TaggerError, match=r"a\.model.*miniature.*tagloom pretrained"):
        taggers.load(saved)
    shutil.copytree(small_model, files.folder(), dirs_exist_ok=True)
    assert taggers.load(saved).has_vectors


def test_the_usual_folder_is_the_one_that_tagloom_installs_in(monkeypatch, tmp_path):
    monkeypatch.delenv("TAGLOOM_HOME")
    monkeypatch.setattr("platformdirs.user_data_path", lambda name, appauthor: tmp_path / name)
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name, appauthor: tmp_path / "cache")
    assert pretrained.usual_folder() == files.folder()
    assert pretrained.store_folder() == folders.cache("vectors")


def test_a_sentence_is_ranked_alike_whatever_is_tagged_beside_it(saved, small_model):
    alone, beside = (taggers.load(saved, taggers.Pretrained(small_model)) for _ in range(2))
    text = taggers.model.Text.of([["We", "see"] * 40, [], WORDS])
    ranked = beside.predict(text)
    for position, expected in enumerate(alone.candidates(WORDS), 80):
        found = ranked.candidates(position, beside.tags)
        assert dict(found) == pytest.approx(dict(expected), abs=1e-3)


def test_fixed_tags_and_empty_sentences_are_kept(model):
    assert model.tag(WORDS, {1: "VERB"})[1] == "VERB"
    assert (model.tag([]), model.tag_sentences([]), model.tag_sentences([[]])) == ([], [], [[]])


def test_another_encoder_of_the_same_layout_is_refused(saved, small_model):
    weights = load_file(small_model / WEIGHTS)
    save_file({name: np.flip(each).copy() for name, each in weights.items()}, small_model / "new")
    other = shutil.copytree(small_model, small_model.with_name("other"))
    (other / "new").replace(other / WEIGHTS)
    with pytest.raises(taggers.TaggerError, match="is another one"):
        taggers.load(saved, taggers.Pretrained(other))


def test_a_model_of_other_vectors_names_them(saved, encoder):
    contents = members(saved)
    header = json.loads(contents["model.json"])
    header["state"]["encoder"]["version"] = 99
    rewrite(saved, contents | {"model.json": json.dumps(header)})
    with pytest.raises(taggers.TaggerError, match="version 99"):
        taggers.load(saved, encoder)


def test_a_missing_or_misshapen_array_is_damage(saved, encoder, tmp_path):
    contents = members(saved)
    np.save(tmp_path / "odd.npy", np.ones((3, 2), "f"))
    for name in (name for name in contents if name.endswith(".npy") and "/" not in name):
        others = {other: content for other, content in contents.items() if other != name}
        for damaged in (others, others | {name: (tmp_path / "odd.npy").read_bytes()}):
            rewrite(saved, damaged)
            with pytest.raises(taggers.TaggerError, match="is damaged, or is not"):
                taggers.load(saved, encoder)


def test_the_encoder_forgets_the_oldest_sentences(encoder, monkeypatch):
    monkeypatch.setattr(store, "MOST_TEMPORARY_BYTES", 1000)
    sentences = [(str(number), "a") for number in range(12)]
    for sentence in sentences:
        encoder.encode([sentence])
    encode, read = Encoder.encode, []
    monkeypatch.setattr(Encoder, "encode", lambda *given: read.extend(given[1]) or encode(*given))
    encoder.encode(sentences)
    assert read == sentences[:2]
