import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taggers
from taggers import Segmenter, TaggerError, Token, train_segmenter
from taggers.words import regression, scores
from taggers.words.first_cut import FirstCut
from taggers.words.recuts import judge
from taggers.words.respelling import pieces_of
from taggers.words.tokens import ANSWERED, LONGEST_RUN, TAGGED, CutSentence, text_of, words_of


def tokens(written):
    """`a|b` are two tokens with no space between them, and `du=de+le` is a multiword token."""
    result = []
    for chunk in written.split():
        for each in chunk.split("|"):
            form, _, parts = each.partition("=")
            result.append(Token(form, "", tuple(parts.split("+")) if parts else ()))
        result[-1] = result[-1]._replace(space=" ")
    return result


def unanswered(written):
    return CutSentence(found := tokens(written), [0] * len(found))


def proposed(segmenter, written, least=0.5):
    return [words_of(each.tokens) for each in judge(segmenter, [unanswered(written)], least).recuts]


ELISION = CutSentence(tokens("Il voit l'|avenir|."), [0, 0, ANSWERED, ANSWERED, 0])
FRENCH = [tokens("Il boit du=de+le vin|."), tokens("Elle voit l'|eau du=de+le lac|.")] * 2


def test_one_split_proposes_its_like_and_nothing_else():
    text = "Voici l'Université du pays|, peut-être|."
    assert proposed(Segmenter(), text) == []
    assert proposed(Segmenter().corrected([ELISION]), text) == [["l'", "Université"]]


def test_a_word_tagged_as_it_stood_is_a_weaker_answer_against_a_cut():
    def doubt(trust):
        whole = CutSentence(tokens("Il vient aujourd'hui"), [0, 0, trust])
        segmenter = Segmenter().corrected([ELISION, whole])
        return judge(segmenter, [unanswered("Et aujourd'hui")]).miscut[1]

    assert doubt(ANSWERED) < doubt(TAGGED) < doubt(0)


def test_an_answered_token_is_never_recut():
    segmenter = Segmenter().corrected([ELISION])
    verdict = judge(segmenter, [CutSentence(tokens("Voici l'avenir"), [0, ANSWERED])], 0.1)
    assert (verdict.recuts, verdict.miscut[1]) == ([], 0)


def test_a_join_is_learned_and_proposed_with_its_place_and_spacing():
    joined = [Token("a"), Token("bigi futu"), Token("kon")]
    segmenter = train_segmenter([joined] * 4)
    sentences = [unanswered("mi kon"), unanswered("\u200f wan bigi futu|.")]
    (recut,) = judge(segmenter, sentences).recuts
    assert recut[:4] == (1, 2, 4, (Token("bigi futu", ""),))
    assert 0.5 < recut.chance < 1


def test_a_lower_bar_gives_the_doubtful_cuts():
    assert proposed(Segmenter(), "Voici l'eau du lac", 0.2) == [["l'", "eau"]]


def test_respelling_carries_over_to_new_words_and_keeps_capitals():
    answers = ["അത് രാജ്യമാണ്=രാജ്യം+ആണ്", "ഇത് മരമാണ്=മരം+ആണ്", "അത് പണമാണ്=പണം+ആണ്"]
    assert train_segmenter(map(tokens, answers)).words("ഇത് വനമാണ്") == [["ഇത്", "വനം", "ആണ്"]]
    assert train_segmenter(FRENCH).words("Du pain.") == [["De", "le", "pain", "."]]


@pytest.mark.parametrize(
    ("form", "words", "pieces"),
    [("du", "de le", "d u"), ("പുകവലിയും", "പുകവലി ഉം", "പുകവലിയ ും"), ("à", "a a", "")],
)
def test_a_form_is_cut_where_its_words_need_the_fewest_edits(form, words, pieces):
    assert pieces_of(form, tuple(words.split())) == tuple(pieces.split())


def test_sentence_ends_that_the_rules_lack_are_learned():
    segmenter = train_segmenter([tokens(f"mi {verb} / /") for verb in ("go", "kon", "tan", "nyan")])
    assert segmenter.words("yu sribi / / a wroko / /") == [
        ["yu", "sribi", "/", "/"],
        ["a", "wroko", "/", "/"],
    ]
    ends = judge(segmenter, [unanswered("yu go / / a kon")]).sentence_ends
    assert (ends > 0.5).tolist() == [False, False, False, True, False, True]


def test_a_lexicon_shows_where_unseen_words_begin():
    stems = ["talo", "kissa", "vesi", "puu", "meri", "koira", "lumi", "sade"]
    whole = ["kuva", "kukka", "kuppi", "kulma", "kumi", "kuori"]
    answers = [tokens(f"on ku|{stem}") for stem in stems] + [["on", word] for word in whole]

    def chance(lexicon):
        segmenter = train_segmenter(answers, lexicon=lexicon)
        return judge(segmenter, [unanswered("on kuranta")]).miscut[1]

    assert chance([*stems, "ranta"]) > chance(stems) + 0.1


def test_files_with_a_space_after_every_word_do_not_unteach_punctuation():
    sentences = [["Ask", "Mr.", name, ",", "please", "."] for name in ("Li", "Ng", "Bo", "Wu")]
    assert train_segmenter(sentences).words("We sat. Go on.") == [
        ["We", "sat", "."],
        ["Go", "on", "."],
    ]


def test_text_with_no_ends_is_still_cut_into_runs():
    assert max(map(len, train_segmenter(FRENCH).cut("et puis " * 300))) == LONGEST_RUN


TEXTS = st.text("adul'. \n()[]-1,\u200c\u200f\u00a0\tกา我!", max_size=40)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(TEXTS)
def test_with_no_answers_it_cuts_as_the_rules_do(text):
    segmenter = train_segmenter([], raw=text)
    assert segmenter.cut(text) == list(FirstCut(segmenter.rules).sentences([text]))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(TEXTS, max_size=5), TEXTS)
def test_any_tokens_can_be_learned_and_no_letter_is_lost(forms, text):
    segmenter = train_segmenter([*FRENCH, forms])
    letters = [
        "".join(text_of(token for sentence in cut for token in sentence).split())
        for cut in (segmenter.cut(text), Segmenter().cut(text))
    ]
    assert letters[0] == letters[1]


def test_the_weights_reach_the_optimum_of_the_penalised_likelihood():
    values, labels = np.array([0, 0, 0, 1, 1]), np.array([True, True, False, False, False])
    features, prior = [regression.Feature((values,), 2.0)], np.full(5, -1.0)
    weights = regression.fitted(Segmenter().cut_weights, features, prior, labels, np.ones(5))
    chances = regression.probabilities(weights, features, prior)
    own = np.log(chances / (1 - chances)) - prior
    for value in (0, 1):  # the gradient is zero: weight = variance × residuals
        residuals = (labels - chances)[values == value].sum()
        assert own[values == value][0] == pytest.approx(2.0 * residuals, abs=0.01)


def test_a_model_file_keeps_the_segmenter_and_refuses_a_damaged_one(tmp_path):
    path, model = tmp_path / "a.model", taggers.train([[("vin", "NOUN")]])
    model.save(path)
    assert taggers.load_segmenter(path) is None
    segmenter, text = train_segmenter(FRENCH), "Il voit l'île du roi. Oui."
    segmenter.save(path, model)
    assert taggers.load_segmenter(path).cut(text) == segmenter.cut(text) != Segmenter().cut(text)
    assert taggers.load(path).tag(["vin"]) == ["NOUN"]

    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    header = json.loads(members["model.json"])
    header["segmenter"]["joints"] = [["d"]]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"model.json": json.dumps(header)}).items():
            archive.writestr(name, content)
    with pytest.raises(TaggerError, match="damaged"):
        taggers.load_segmenter(path)


def test_wrong_arguments_are_named():
    with pytest.raises(TaggerError, match="list of words"):
        train_segmenter(["Il boit."])
    with pytest.raises(TaggerError, match="one string"):
        Segmenter().words(["Il", "boit"])


def test_scores_count_words_by_their_letters_and_multiword_tokens_by_spelling():
    wanted = [tokens("l'|eau du=de+le lac|."), tokens("aux=à+les rois")]
    found = [tokens("l'eau du lac|. aux=à+le rois")]
    assert scores.word_matches(found, wanted) == (4, 7, 9)
    assert scores.sentence_matches(found, wanted) == (0, 1, 2)
    assert scores.sentence_matches(wanted, wanted).f1 == 1
