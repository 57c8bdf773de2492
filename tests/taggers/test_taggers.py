"""What every tagger promises, and model files."""

import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import FIXTURES, TAGGED, pairs, up_to_rounding

import taggers
from taggers import Lexicon, Settings, TaggerError
from taggers.data.text import Examples

SENTENCES = pairs(TAGGED) * 3
each_tagger = pytest.mark.parametrize("name", taggers.TAGGERS)


@each_tagger
def test_it_learns_from_partly_tagged_sentences(name):
    partial = [
        [(form, tag if (row + at) % 4 else None) for at, (form, tag) in enumerate(each)]
        for row, each in enumerate(SENTENCES)
    ]
    settings = Settings(Lexicon.of({"the": ["DET"], "cat": ["NOUN"], "sleeps": ["VERB"]}))
    assert taggers.train(partial, name, settings).tag(["the", "cat", "sleeps", "."]) == [
        "DET",
        "NOUN",
        "VERB",
        "PUNCT",
    ]


@each_tagger
def test_candidates_are_ranked_and_fixed_tags_stay(name):
    ranked = taggers.train(SENTENCES, name).candidates(
        ["the", "zzz", "swims"], {0: "NEW", 2: "ADJ"}
    )
    assert (ranked[0], ranked[2]) == ([("NEW", 1)], [("ADJ", 1)])
    shares = [share for _, share in ranked[1]]
    assert shares == sorted(shares, reverse=True)
    assert 0 < sum(shares) <= 1.0001


@pytest.mark.parametrize("name", ["auto", "crf", "hmm"])
def test_a_fixed_tag_changes_its_neighbour(name):
    model = taggers.train(pairs("x/A y/B\nx/C y/D\n") * 10, name)
    assert [model.tag(["x", "y"], {0: tag})[1] for tag in "AC"] == ["B", "D"]


@each_tagger
def test_a_saved_model_gives_the_same_answers(name, tmp_path):
    model = taggers.train(SENTENCES, name, Settings(Lexicon.of({"yak": ["NOUN", "VERB"]})))
    words = ["We", "duck", "a", "yak", "?"]
    model.save(tmp_path / "m")
    for old, new in zip(
        model.candidates(words), taggers.load(tmp_path / "m").candidates(words), strict=True
    ):
        assert dict(new) == pytest.approx(dict(old), abs=1e-4)


@each_tagger
def test_training_stops_when_asked(name):
    def stop(share):
        raise taggers.Cancelled

    with pytest.raises(taggers.Cancelled):
        taggers.train(SENTENCES, name, progress=stop)


@each_tagger
def test_a_lexicon_alone_gives_suggestions(name):
    settings = Settings(Lexicon.of({"mi": ["PRON"], "waka": ["VERB"]}))
    if name != "crf-0":  # which knows only counts
        assert taggers.train([[("mi", None)]], name, settings).tag(["Mi", "waka"]) == [
            "PRON",
            "VERB",
        ]
    with pytest.raises(TaggerError, match="nothing to learn"):
        taggers.train([[("mi", None)]], name)


@pytest.mark.parametrize("name", ["auto", "hmm"])
def test_odd_input_is_tagged(name):
    model = taggers.train(SENTENCES, name)
    assert list(map(len, model.tag_sentences([[], ["\u200d", "a\nb", "x" * 5000, ""], []]))) == [
        0,
        4,
        0,
    ]


def test_an_update_learns_an_answer_and_leaves_the_old_model_alone():
    old = taggers.train(SENTENCES)
    before = old.candidates(["the", "green", "."])
    new = old.updated(
        Examples.of([*SENTENCES, [("the", None), ("green", "ADJ"), (".", None)]]),
        np.array([len(SENTENCES)]),
    )
    assert new.tag(["the", "green", "."])[1] == "ADJ" != before[1][0].tag
    assert old.candidates(["the", "green", "."]) == up_to_rounding(before)


def test_an_analyser_with_other_tags_helps_the_crf():
    stems = [a + b + c for a in "bdfgk" for b in "aeiou" for c in "lmnr"]
    truth = dict(
        zip(
            stems,
            np.random.default_rng(0).choice(["NOUN", "VERB"], len(stems)).tolist(),
            strict=True,
        )
    )
    lexicon = Lexicon.of(
        {stem: ["n.sg" if tag == "NOUN" else "vblex.pres"] for stem, tag in truth.items()}
    )
    model = taggers.train([[(stem, truth[stem])] for stem in stems[::2]], "crf", Settings(lexicon))
    assert model.tag_sentences([[stem] for stem in stems[1::2]]) == [
        [truth[stem]] for stem in stems[1::2]
    ]


@pytest.mark.parametrize("name", ["auto", "hmm", "fuzzy"])
def test_model_format_1_still_opens(name):
    model = taggers.load(FIXTURES / f"{name}-1.model")
    assert model.tag(["we", "duck", "the", "yak", "."])[:4] == ["PRON", "VERB", "DET", "NOUN"]
    assert model.settings.lexicon.lookup(["yak"]) == [("NOUN",)]


def rewritten(source, target, name, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return target


def test_a_newer_model_is_refused(tmp_path):
    taggers.train(SENTENCES).save(tmp_path / "m")
    newer = rewritten(
        tmp_path / "m",
        tmp_path / "n",
        "model.json",
        lambda old: json.dumps(json.loads(old) | {"version": 4}),
    )
    with pytest.raises(TaggerError, match="newer"):
        taggers.load(newer)


@pytest.mark.parametrize(
    "member", ["parts.npy", "prior_labels.npy", "prior_starts.npy", "hashes.npy"]
)
@pytest.mark.parametrize("harm", [lambda each: each[1:] + 10**6, lambda each: each.astype(object)])
def test_pickles_and_stray_indexes_are_refused(tmp_path, member, harm):
    def change(old):
        np.save(new := io.BytesIO(), harm(np.load(io.BytesIO(old))), allow_pickle=True)
        return new.getvalue()

    taggers.train(SENTENCES).save(tmp_path / "m")
    with pytest.raises(TaggerError, match="damaged"):
        taggers.load(rewritten(tmp_path / "m", tmp_path / "n", member, change))


@given(st.integers(0, 10**6), st.binary(min_size=1, max_size=6))
def test_a_damaged_model_loads_whole_or_not_at_all(write, place, noise):
    data = (FIXTURES / "auto-1.model").read_bytes()
    place %= len(data)
    try:
        model = taggers.load(write("m", data[:place] + noise + data[place + len(noise) :]))
    except TaggerError:
        return
    assert model.tag(["we", "duck"]) == ["PRON", "VERB"]


@pytest.mark.parametrize("name", ["auto", "hmm"])
def test_many_answers_for_one_word_leave_the_others_doubtful(name):
    model = taggers.train([[("so", None), (",", "PUNCT")]] * 40, name)
    assert model.candidates(["house"])[0][0].probability <= 0.5
