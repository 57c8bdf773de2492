"""Files with a word on each row: their columns, markup and boundaries."""

import itertools

import pytest
from samples import read

from annotator.corpus.sentence import FEATS, LEMMA, UPOS, XPOS, Sentence, Word
from annotator.errors import FileError
from annotator.formats import writing
from annotator.formats.fit import Ambiguous
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile

WORDS = [
    ("Psi", "pas", "NOUN", "Ncmpn", "Number=Plur|Case=Nom", "B-NP"),
    ("laju", "lajati", "VERB", "Vmr3p", "Tense=Pres", "B-VP"),
    ("glasno", "glasno", "ADV", "Rgp", "_", "O"),
]
CLEAN = [[(word[0], word[2]) for word in WORDS]] * 2


def table(order, separator="\t", start="", end="\n"):
    rows = [separator.join(str([*word, n][at]) for at in order) for n, word in enumerate(WORDS, 1)]
    return (start + "\n".join(rows) + "\n" + end) * 2


def whole(path, **options):
    file = CorpusFile(path, Options(**options))
    return list(file), file.account


@pytest.mark.parametrize("separator", ["\t", " ", ",", ";"])
@pytest.mark.parametrize("numbered", [(), (6,)])
def test_columns_are_found_in_any_order(write, separator, numbered):
    orders = [(0, *rest) for rest in itertools.permutations([1, 2, 4, 5])]
    for order in [*orders, (2, 0), (2, 0, 1), (0, 3, 2)]:
        assert read(write("a.txt", table((*numbered, *order), separator))) == CLEAN, order


@pytest.mark.parametrize(
    "text",
    [
        table((6, 0, 2), end=""),
        table((6, 0, 2), start="# sent_id = x\n# a note\n"),
        table((0, 2), start="<s>\n<name type='x'>\n", end="</name>\n</s>\n<pb/>\n"),
        table((0, 2), start="WORD\tTAG\n", end=""),
        table((0, 2), " ", start="-DOCSTART- O\n\n"),
        table((0, 2)).replace("Psi\t", "Psi\t\t\t"),
        table((0, 2)).replace("\t", "\u200f\t\u200e"),
        table((0, 2)).replace("\t", "\tB-"),
        table((6, 0, 2)).replace("2\t", "2-3\tlajuglasno\t_\n2\t"),
        table((6, 0, 1, 1, 2, 2, 4, 4, 6, 6, 5, 5)),
        "riječ\tvrsta\n" + table((0, 2)),
        "word\ttag\nRiječ\tVrsta\n" + table((0, 2)),
        "Here it is:\n```tsv\n" + table((0, 2)) + "```\nAnything else?\n",
        "| word | tag |\n|---|:--|\n" + table((0, 2), " | "),
        "# global.columns = UPOS FORM MY:CHUNK\n" + table((2, 0, 5)),
        "Notes\n\n" + table((6, 0, 1, 2, 3, 4, 6, 5, 5, 5)),
        "sentence,word,tag\n1,Psi,NOUN\n\uff11,laju,VERB\n01,glasno,ADV\n"
        "2,Psi,NOUN\n\u0662,laju,VERB\n,glasno,ADV\n",
        "#FORMAT=WebAnno TSV 3.2\n#T_SP=a.b.POS|PosValue\n\n"
        + "#Text=x\n1-1\t0-3\tPsi\tNOUN[1]\n1-1.1\t0-1\tP\tX\n1-2\t4-8\tlaju\tVERB\n"
        "1-3\t9-15\tglasno\tADV\n\n" * 2,
    ],
    ids=itertools.count(),
)
def test_what_is_no_word_does_not_become_one(write, text):
    assert read(write("a.txt", text)) == CLEAN


def test_lemmas_features_and_both_tags_are_kept_and_the_rest_is_named(write):
    path = write("a.csv", "word,lemma,pos,msd,morph,chunk\n" + table(range(6), ","))
    assert "morph" not in whole(path)[1].summary()
    for column in (UPOS, XPOS):
        sentences, account = whole(write("a.tsv", table(range(6))), column=column)
        assert sentences[0].rows[0][LEMMA : FEATS + 1] == [*WORDS[0][1:4], "Case=Nom|Number=Plur"]
        assert account.left_out == ["column 6 (B-NP, B-VP, O)"]


def test_rival_columns_are_put_to_the_user(write):
    path = write("a.tsv", "uno\tAA\tPP\ndos\tAA\tQQ\ntres\tBB\tPP\nsei\tBB\tRR\nni\tCC\tQQ\n")
    with pytest.raises(Ambiguous) as question:
        read(path)
    assert [each.flag for each in question.value.readings] == ["--tag-column 2", "--tag-column 3"]
    assert read(path, tag_column="3")[0][0] == ("uno", "PP")
    assert read(path, word_column="3", tag_column="2")[0][0] == ("PP", "AA")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "sentence,tag\n1,NOUN\n1,VERB\n", "no column of words"),
        ("a.csv", "psi,12\nlaju,7\n", "numbers in column 2"),
        ("a.csv", "word,tag\n" + "x" * 200_000 + ",X\n", "line 2: .*longer"),
        ("a.tsv", table((0, 5)), "labels of spans"),
        ("a.tsv", 'psi\tNOUN\n"a\tb"\tX\nlaju\tVERB\n', "line 2: .*tab or a line break"),
        ("a.tsv", 'word\ttag\npsi\tNOUN\n"a\nb"\tX\n', "line 3: .*tab or a line break"),
        ("a.tsv", "psi\tNOUN\n" * 6000 + "\nlaju\tVERB\n", "a sentence is longer"),
    ],
    ids=itertools.count(),
)
def test_a_refusal_names_the_cause(write, name, text, cause):
    with pytest.raises(FileError, match=cause):
        read(write(name, text))


def test_quoting_is_undone_but_a_lone_quotation_mark_is_a_word(write):
    expected = [[('"', "PUNCT"), ("a,b", "X"), ('"', "PUNCT")]]
    quoted = '"' * 4 + '\tPUNCT\n"a,b"\tX\n' + '"' * 4 + "\tPUNCT\n"
    assert read(write("a.tsv", quoted)) == expected
    noted = 'word\ttag\tnote\n"\tPUNCT\t\na,b\tX\t"one\ttwo\nthree"\n"\tPUNCT\t\n'
    assert read(write("b.tsv", noted)) == expected


def test_a_sentence_keeps_the_quote_that_closes_it_but_not_the_next_one(write):
    rows = "".join(f"{form}\tX\n" for form in ["»", "Idi", "!", "«", "»", "Ne", ".", "«", "Da"])
    assert list(map(len, read(write("a.tsv", rows)))) == [4, 4, 1]


def test_cutting_a_run_of_words_is_told(write):
    sentences, account = whole(write("a.tsv", table((0, 2), end="") * 50))
    assert [len(each.rows) for each in sentences] == [200, 100]
    assert any("cut every 200" in warning for warning in account.warnings)


def test_a_tsv_export_holds_no_formula_and_reads_back(tmp_path):
    words = [("=1+1", "SYM"), ("'=x", "X"), ("(", "-LRB-")]
    sentences = [Sentence.of([Word(*word) for word in words], UPOS)]
    for name, start in (("a.tsv", "'=1+1\t"), ("a.tt", "=1+1\t")):
        writing.write(tmp_path / name, sentences, UPOS)
        assert (tmp_path / name).read_text("utf-8").startswith(start)
        assert read(tmp_path / name) == [words]


def test_small_latin_tags_before_words_in_another_script(write):
    path = write("a.tsv", "n_m\tघर\nv_p\tगया\nn_m\tराम\n")
    assert read(path) == [[("घर", "n_m"), ("गया", "v_p"), ("राम", "n_m")]]
