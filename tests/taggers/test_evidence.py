"""What a model makes of weighted answers, glosses, a dictionary and another tagger's output."""

from dataclasses import replace

import numpy as np
import pytest

import taggers
from taggers.building import Design, build, build_taggers
from taggers.data import english
from taggers.data.clues import GLOSSES, MORPHEMES, output_of
from taggers.data.layer import FEATS, LEMMA, UPOS
from taggers.data.lexicon import EMPTY_LEXICON
from taggers.data.settings import Settings
from taggers.data.stems import longest_stem
from taggers.data.text import NO_TAG, Clue, Examples, Text, renumber
from taggers.errors import silent
from taggers.evaluation.held_out import cross_validated
from taggers.layers import Analyser, LayeredExamples

WORDS, ANSWERED = 600, 400
ENGLISH = {
    "n": "dog river stone woman knife basket village goat road child mountain tree",
    "v": "go eat bring arrive forget sing give ask speak carry die learn",
    "a": "big happy old tall wide angry young heavy sweet hungry beautiful narrow",
}


def random_words():
    """Their spelling says nothing of their tags. Returns all the tags, and the first of them."""
    random = np.random.default_rng(0)
    words = [(str(random.integers(10**9)), "nva"[random.integers(3)]) for _ in range(WORDS)]
    gold = Examples.of([words[begin : begin + 4] for begin in range(0, WORDS, 4)])
    return gold, replace(gold, labels=np.where(np.arange(WORDS) < ANSWERED, gold.labels, NO_TAG))


def tags_of(examples):
    return [examples.tags[label] for label in examples.labels]


def with_clue(examples, name, values):
    return replace(examples, text=examples.text.with_clues({name: Clue.of(values)}))


def accuracy(model, text, gold):
    best = renumber(model.predict(text).labels[:, 0], model.tags, gold.tags)
    return (best == gold.labels)[ANSWERED:].mean()


def test_doubtful_answers_are_outweighed_in_training_and_in_updates():
    examples = Examples.of([[("x", tag)] for tag in "AAAB"] + [[("y", "A")], [("z", "B")]])
    weighted = replace(examples, weights=np.array([0.05, 0.05, 0.05, 1, 1, 1], np.float32))
    assert taggers.train(examples).tag(["x"]) == ["A"]
    assert taggers.train(weighted).tag(["x"]) == ["B"]
    earlier = taggers.train(examples.select(np.array([4, 5])))
    assert earlier.updated(examples, np.arange(4)).tag(["x"]) == ["A"]
    assert earlier.updated(weighted, np.arange(4)).tag(["x"]) == ["B"]


@pytest.mark.parametrize("most_to_learn", [10**6, 100])
def test_each_word_is_ranked_once_and_without_its_answer(most_to_learn):
    gold, known = random_words()
    examples = LayeredExamples(known.text, {UPOS: known})
    model, positions = taggers.train_layers(examples), np.arange(ANSWERED)
    assert (model.predict(known.text).labels[:ANSWERED, 0] == gold.labels[:ANSWERED]).mean() > 0.9
    found = list(cross_validated(model, examples, positions, silent, most_to_learn))
    ranked = np.concatenate([each.positions for each in found])
    assert sorted(ranked) == positions.tolist()
    best = [renumber(each.ranked.labels[:, 0], each.values, gold.tags) for each in found]
    assert (np.concatenate(best) == gold.labels[ranked]).mean() < 0.45


def test_a_slip_is_contradicted_by_its_forms_other_answers_in_its_own_layer():
    right = [("the", {"upos": "DET", "lemma": "the"}), ("dogs", {"upos": "NOUN", "lemma": "dog"})]
    slip = [right[0], ("dogs", {"upos": "NOUN", "lemma": "dig"})]
    examples = LayeredExamples.of([right] * 5 + [slip], ["upos", "lemma"])
    best = {
        (each.layer, position): each.values[label]
        for each in cross_validated(taggers.train_layers(examples), examples, np.arange(12))
        for position, label in zip(each.positions, each.ranked.labels[:, 0], strict=True)
    }
    assert (best[UPOS, 11], best[LEMMA, 11]) == ("NOUN", "dog")


def test_english_glosses_that_no_answer_had_tell_the_tag_also_in_a_saved_model(tmp_path):
    gold, known = random_words()
    glosses = [
        ENGLISH[tag].split()[word % 6 + 6 * (word >= ANSWERED)] + ".PST"
        for word, tag in enumerate(tags_of(gold))
    ]
    glossed = with_clue(known, GLOSSES, glosses)
    taggers.train(glossed).save(tmp_path / "glossed.model")
    model = taggers.load(tmp_path / "glossed.model")
    assert accuracy(model, glossed.text, gold) > 0.9
    assert accuracy(taggers.train(known), glossed.text, gold) < 0.5


def test_morphemes_tell_the_tag():
    gold, known = random_words()
    analysed = with_clue(known, MORPHEMES, [f"x-{tag}u|" for tag in tags_of(gold)])
    assert accuracy(taggers.train(analysed), analysed.text, gold) > 0.95


def test_a_model_that_learned_from_glosses_is_as_sure_of_words_without_any():
    pairs = [("kanu", "v"), ("sanu", "v"), ("kati", "n"), ("sati", "n")] * 5
    examples = Examples.of([[pair] for pair in pairs])
    glossed = with_clue(examples, GLOSSES, [ENGLISH[tag].split()[0] for _, tag in pairs])
    plain, reading = (
        taggers.train(each).candidates(["manu"])[0][0] for each in (examples, glossed)
    )
    assert reading == (plain.tag, pytest.approx(plain.probability, abs=0.02))


def test_a_dictionarys_stem_gives_a_new_word_its_tag_and_lemma(tmp_path):
    gold, known = random_words()
    forms = gold.text.forms
    stems = {form: [(tag, f"{form}a", "")] for form, tag in zip(forms, tags_of(gold), strict=True)}
    text = replace(gold.text, forms=[f"wa{form}ni" for form in forms])
    blank = Examples(text, [], np.full(WORDS, NO_TAG, np.int32))
    examples = LayeredExamples(text, {UPOS: replace(known, text=text), LEMMA: blank})
    settings = Settings(replace(EMPTY_LEXICON, stems=stems))
    taggers.train_layers(examples, settings=settings).save(tmp_path / "stems.model")
    model = taggers.load(tmp_path / "stems.model")
    assert accuracy(model, text, gold) > 0.95
    assert model.annotate([text.forms[-1]])[0]["lemma"] == f"{forms[-1]}a"


def test_the_longest_stem_is_found_and_a_short_one_only_as_a_whole_word():
    stems = dict.fromkeys(["to", "tot", "toto"], ())
    assert longest_stem("watotoni", stems) == ("wa", "toto", "ni")
    assert longest_stem("to", stems) == ("", "to", "")
    assert longest_stem("mtoa", stems) is None


def test_english_words_have_their_usual_classes():
    words = "go", "women", "carries", "walked", "under", "épervier"
    usual = [english.classes_of(word)[:1] for word in words]
    assert usual == [("VERB",), ("NOUN",), ("VERB",), ("VERB",), ("ADP",), ()]


@pytest.mark.parametrize("tagger", ["auto", "hmm"])
def test_the_answers_show_how_far_to_believe_each_tag_of_an_output(tagger):
    gold, known = random_words()
    output = [{"v": "a", "a": "v"}.get(tag, tag) for tag in tags_of(gold)]
    examples = with_clue(known, output_of(UPOS), output)
    model = build(examples, Design(tagger, layer=UPOS, calibrates=True))
    assert accuracy(model, examples.text, gold) > 0.85


def test_words_with_no_output_keep_the_taggers_ranking():
    gold, known = random_words()
    examples = with_clue(known, output_of(UPOS), [*tags_of(gold)[:-4], *[""] * 4])
    ranked = build(examples, Design(layer=UPOS)).predict(examples.text)
    plain = taggers.train(known).predict(known.text)
    assert ranked.probabilities[-4:] == pytest.approx(plain.probabilities[-4:], abs=1e-5)
    assert ranked.probabilities[ANSWERED:-4, 0].min() > 0.9


def test_before_any_answer_the_output_is_suggested_and_doubted_where_it_is_inconsistent():
    text = Text.of([["the", "dogs"]] * 8 + [["a", "cats"]])
    output = {
        UPOS: ["DET", "NOUN"] * 7 + ["DET", "VERB", "DET", "NOUN"],
        FEATS: ["_", "Number=Plur"] * 9,
        LEMMA: ["the", "dog"] * 8 + ["a", "cat"],
    }
    blank = Examples(text, [], np.full(len(text), NO_TAG, np.int32))
    clues = {output_of(layer): Clue.of(values) for layer, values in output.items()}
    examples = LayeredExamples(text, dict.fromkeys(output, blank)).with_clues(clues)
    by_layer = build_taggers(examples, Design(), silent, UPOS)
    analyses = Analyser.around("auto", by_layer, examples, Settings()).analyse(examples.text)
    assert {layer: analyses.best(layer) for layer in output} == output
    assert analyses.confidence(UPOS).argmin() == 15
    assert min(analyses.confidence(layer).min() for layer in output) > 0.3
