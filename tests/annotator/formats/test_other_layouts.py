"""Layouts of other projects' files, each of which once gave wrong words or tags."""

import pytest

from annotator.corpus.language.profiles import Language
from annotator.corpus.sentence import UPOS, XPOS
from annotator.formats import writing
from annotator.formats.fit import Ambiguous
from annotator.formats.lexicons.entries import readings_of
from annotator.formats.lexicons.loading import LexiconFile
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile

TWO = "Dogs/NN bark/VB loudly/RB | Cats/NN sleep/VB here/RB ./PU"
ROWS = "Dogs\tNN\nbark\tVB\nloudly\tRB\n", "Cats\tNN\nsleep\tVB\nhere\tRB\n.\tPU\n"


def shown(path):
    sentences = (each.words(UPOS) for each in CorpusFile(path, Options()))
    return " | ".join(
        " ".join(f"{word.form}/{word.tag}".removesuffix("/") for word in words)
        for words in sentences
    )


def each_word(pattern, sentence="{}"):
    """`TWO`, with a pattern for each word and for each sentence."""
    return "".join(
        sentence.format(
            "".join(
                pattern.format(*token.split("/"), n=number, lemma=token.split("/")[0].lower())
                for number, token in enumerate(part.split(), 1)
            )
        )
        for part in TWO.split("|")
    )


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "own element.tsv",
            "<vakya id=1>\n{}</vakya>\n<vakya id=2>\n{}</vakya>\n".format(*ROWS),
            TWO,
        ),
        ("markers.txt", "<LINE# 1>\n{1}<LINE# 2>\n{1}".format(*ROWS), f"{TWO[28:]} | {TWO[28:]}"),
        ("chunk element.tsv", "<np>\nDogs\tNN\n</np>\nbark\tVB\n", "Dogs/NN bark/VB"),
        (
            "conll-x.txt",
            each_word(
                "{n}\t{0}\t{lemma}\t{1}\t{1}\t_\t0\tROOT\n", '<sentence id="1">\n{}</sentence>\n'
            ),
            TWO,
        ),
        (
            "named.vrt",
            "<!-- #vrt positional-attributes: word pos lemma -->\n"
            + each_word("<ne>\n{0}\t{1}\t{lemma}\n</ne>\n", "<sentence>\n{}</sentence>\n"),
            TWO,
        ),
        (
            "reordered.txt",
            "<!-- #vrt positional-attributes: word lemma pos -->\n"
            + each_word("{0}\t{lemma}\t{1}\n", "<s>\n{}</s>\n"),
            TWO,
        ),
        (
            "plain comment.vert",
            "<!-- word pos lemma -->\n"
            + each_word("<ne>\n{0}\t{1}\t{lemma}\n</ne>\n", "<s>\n{}</s>\n"),
            TWO,
        ),
        *(
            (
                "comment.txt",
                first + each_word("<ne>\n{0}\t{1}\t{lemma}\n</ne>\n", "<s>\n{}</s>\n"),
                TWO,
            )
            for first in ("# word pos lemma\n", "# word\tpos\tlemma\n", "word\tpos\tlemma\n")
        ),
        ("zero width.tsv", "\n".join(ROWS).replace("NN", "N\u200bN"), TWO),
        ("zero width.txt", each_word("{0}/{1}\u200b ", "{}\n"), TWO),
        ("labelled chunks.txt", "[NP Dogs/NN ] [VP bark/VB ] ./PU\n", "Dogs/NN bark/VB ./PU"),
        ("tight chunks.txt", "[Big/JJ dogs/NN] bark/VB ./PU\n", "Big/JJ dogs/NN bark/VB ./PU"),
        (
            "penn.pos",
            "=======\n[ Dogs/NN ]\nchase/VB\n[ cats/NN ]\n./.\n",
            "Dogs/NN chase/VB cats/NN ./.",
        ),
        ("tagged brackets.txt", "[/PU Dogs/NN ]/PU bark/VB\n", "[/PU Dogs/NN ]/PU bark/VB"),
        ("compound.txt", "a_DT sun_NN+hat_NN fell_VB\n", "a/DT sun/NN hat/NN fell/VB"),
        ("two tags.txt", "it/PR was/VB shut/JJ|VBN\n", "it/PR was/VB shut/JJ|VBN"),
        ("cells.tsv", each_word("{0}/{1}\t", "{}\n"), TWO),
        ("cells.csv", each_word("{0}_{1};", "{}\n"), TWO),
        (
            "turns.csv",
            "start,speaker,text\n0.5,Ana,the dogs bark\n2.0,Ben,let them bark\n",
            "the dogs bark | let them bark",
        ),
        (
            "titled.txt",
            "A talk\n\nA,0.5,1.9,the dogs bark,\nB,2.0,3.5,let them bark,\n",
            "the dogs bark | let them bark",
        ),
        ("ids.txt", "s1\tThe dogs bark.\ns2\tLet them be.\n", "The dogs bark . | Let them be ."),
        (
            "bytes.jsonl",
            '{"text": "žena čita", "label": [[0, 5, "NN"], [6, 11, "VB"]]}\n',
            "žena/NN čita/VB",
        ),
        (
            "characters.jsonl",
            '{"text": "🌧 falls", "label": [[0, 1, "NN"], [2, 7, "VB"]]}\n',
            "🌧/NN falls/VB",
        ),
        (
            "xces.xml",
            "<cesAna><cesHeader>A title</cesHeader>{}</cesAna>".format(
                each_word("<tok><orth>{0}</orth><lex><ctag>{1}</ctag></lex></tok>\n", "<s>{}</s>")
            ),
            TWO,
        ),
        (
            "attributes.xml",
            "<treebank>{}</treebank>".format(
                each_word('<word form="{0}" postag="{1}"/>\n', "<sentence>\n{}</sentence>")
            ),
            TWO,
        ),
        (
            "quotes.tbt",
            "\\ref 1\n\\tx `ma' ko' ta\n\\ps n    v   q\n",
            "`/PUNCT ma'/n ko/v '/PUNCT ta/q",
        ),
        ("glottal stops.tbt", "\\ref 1\n\\tx 'ma ko'\n\\ps n   v\n", "'ma/n ko'/v"),
    ],
    ids=lambda value: value if "\n" not in value and "/" not in value else "",
)
def test_a_file_gives_its_words_tags_and_sentences(write, name, text, expected):
    assert shown(write(name, text)) == expected


def test_sentences_beside_their_translations_are_put_to_the_user(write):
    path = write("a.tsv", "1\tmi waka go\tI walk away\n2\tyu kon dya\tyou come here\n")
    with pytest.raises(Ambiguous, match="more than one column"):
        shown(path)


def test_stacked_tags_leave_the_word_untagged_and_name_its_line(write):
    header = "#FORMAT=WebAnno TSV 3.3\n#T_SP=x.POS|PosValue\n\n"
    file = CorpusFile(
        write("a.tsv", header + "1-1\t0-2\tit\tPR[3]\n1-2\t3-7\tshut\tJJ[1]|VB[2]\n"), Options()
    )
    assert [word.tag for each in file for word in each.words(UPOS)] == ["PR", ""]
    assert "Line 5" in file.account.warnings[0]


def test_ssf_gives_a_root_that_is_not_quoted(write):
    text = "<Sentence id='1'>\n1\tdogs\tNN\t<fs af=dog,n,,pl,,,,>\n</Sentence>\n"
    (sentence,) = CorpusFile(write("a.ssf", text), Options())
    assert sentence.words(UPOS)[0].lemma == "dog"


def test_a_word_that_looks_like_a_workbooks_escape_comes_back(write, tmp_path):
    source = write("a.tsv", "_x000D_\tNN\na_x000A_b\tNN\n_x005F_\tNN\n")
    writing.write(tmp_path / "a.xlsx", CorpusFile(source, Options()), UPOS)
    assert shown(tmp_path / "a.xlsx") == "_x000D_/NN a_x000A_b/NN _x005F_/NN"


@pytest.mark.parametrize(
    "text",
    [
        "dogs\tNN dog\tVB dog\nslept\tVB sleep\n",
        "dogs\t\t7\tNN\t5\tVB\t2\nslept\t1\tVB\t1\n",
        "@CARD\t3\tNUM\t3\ndogs\t7\tNN\t5\tVB\t2\nslept\t1\tVB\t1\n",
    ],
    ids=["treetagger", "padded", "tnt"],
)
def test_a_taggers_lexicon_gives_only_its_words_and_tags(write, text):
    entries = LexiconFile(write("a.lex", text), Language()).entries()
    assert {key: list(readings_of(entry)) for key, entry in entries.items()} == {
        "dogs": ["NN", "VB"],
        "slept": ["VB"],
    }


@pytest.mark.parametrize(
    ("options", "tag"),
    [
        (Options(), "NOUN"),
        (Options(column=XPOS), "NN"),
        (Options(tagset=frozenset({"noun", "verb"})), "noun"),
    ],
)
def test_a_table_gives_the_same_tags_as_a_lexicon_and_as_a_corpus(write, options, tag):
    path = write("a.csv", "word,pos,tag,xpos\ndog,noun,NOUN,NN\nbarks,verb,VERB,VB\n")
    (sentence,) = CorpusFile(path, options)
    assert sentence.words(options.column)[0].tag == tag
    assert list(readings_of(LexiconFile(path, Language(), options=options).entries()["dog"])) == [
        tag
    ]
