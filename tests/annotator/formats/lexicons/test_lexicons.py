"""Lexicons and tagsets give their tags and nothing else, or say why not."""

import pytest

from annotator.corpus.language.profiles import Language
from annotator.corpus.tagset import described
from annotator.errors import FileError
from annotator.formats.account import Account
from annotator.formats.lexicons.entries import readings_of
from annotator.formats.lexicons.loading import LexiconFile
from annotator.formats.tagset_file import read_tagset


def load(path):
    """Each reading as word/tag/lemma, and what was left out."""
    file = LexiconFile(path, Language())
    found = [
        f"{key}/{tag}/{lemma}".rstrip("/")
        for key, entry in file.entries().items()
        for tag, lemma in readings_of(entry).items()
    ]
    return " ".join(found), "; ".join(file.account.left_out)


@pytest.mark.parametrize(
    ("text", "expected", "left_out"),
    [
        ("cats\tNNS\tcat\nran\tVBD\trun\n", "cats/NNS/cat ran/VBD/run", ""),
        ("Häuser NN Haus\nKinder NN Kind\n", "häuser/NN/Haus kinder/NN/Kind", ""),
        ("oso\tn\thouse\nwaka\tv\tto walk\n", "oso/n waka/v", "column 3"),
        ("oso\tNN\t12\nwaka\tVB\t7\n", "oso/NN waka/VB", "column 3"),
        ("1\toso\tNN\n2\twaka\tVB\n", "oso/NN waka/VB", "column 1"),
        ("NN\toso\nVB\twaka\n", "oso/NN waka/VB", ""),
        ("\toso\t\tNN\n\twaka\t\tVB\n", "oso/NN waka/VB", ""),
        ("oso NN\nwaka VB NN\n", "oso/NN waka/VB waka/NN", ""),
        ("oso\tN;V\nwaka\tV;N\n", "oso/N oso/V waka/V waka/N", ""),
        ("word,tag,note\noso,NN,house\n", "oso/NN", "“note”"),
        ("headword,class\nKofi,proper noun\n", "kofi/proper_noun/Kofi", ""),
        ("Wort\tWortart\noso\tNN\nwaka\tVB\n", "oso/NN waka/VB", "line 1"),
        ("My own words\n\noso NN\nwaka VB\n", "oso/NN waka/VB", "line 1"),
        ("oso\tNN\u200f\nwaka\t\ngo\tVB\n", "oso/NN go/VB", "“waka” in line 2"),
        ("گھر\tاسم\nقلم\tاسم\nجا\tفعل\n", "گھر/اسم قلم/اسم جا/فعل", ""),
        ("ir\tfui\tV;PST;1\nir\tido\tV.PTCP;PST\n", "fui/V/ir ido/V/ir", "features"),
        ("a\taa\tN;PL\nb\tbb\tN;DU\nc\tcc\tV;PST\n", "aa/N/a bb/N/b cc/V/c", "features"),
        ("oso\tNN,VB\ngo\tVB\nmi\tPRN\n", "oso/NN oso/VB go/VB mi/PRN", ""),
        ("^solur/sol<n><cmp>+ur<n><nt>$", "solur/n.nt/solur", ""),
        ("^dalo/dar<vblex><imp>+lo<prn><enc>$", "dalo/vblex.imp/dar", ""),
        ("^goes on/go<vblex><pri># on$", "goes on/vblex.pri/go on", ""),
        ("kotimaa\tkoti+N+Cmp#maa+N+Sg\t0.0\n", "kotimaa/N.Sg/kotimaa", ""),
        ("2\ncat/S po:noun\nmice st:mouse po:noun\n", "cat/noun/cat mice/noun/mouse", ".aff"),
        (
            "\\lx oso\n\\ge house\n\\ps n\n\\va hoso\n\\se osofowru\n\\ps n\n\\lx -man\n\\ps sfx\n",
            "oso/n/oso hoso/n/oso osofowru/n/osofowru",
            "affixes",
        ),
        (
            "<lift><entry><lexical-unit><form><text>si</text></form></lexical-unit><sense>"
            '<grammatical-info value="Main verb"/><reversal><grammatical-info value="No"/>'
            "</reversal></sense></entry><entry><lexical-unit><form><text>man</text></form>"
            '</lexical-unit><trait name="morph-type" value="suffix"/></entry></lift>',
            "si/Main_verb/si",
            "affixes",
        ),
    ],
)
def test_only_tags_become_tags(write, text, expected, left_out):
    found, said = load(write("list.txt", text))
    assert found == expected
    assert left_out in said if left_out else not said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("word,lemma\ncats,cat\n", "no column of tags"),
        ("cats\tcat\ndogs\tdog\n", "lemmas"),
        ("cats\t12\ndogs\t7\n", "counts"),
        ("oso\thouse\nwaka\tgo\nnyan\teat\n", "does not look like tags"),
        ("2\ncat/S\ndog/S\n", "no parts of speech"),
        ("<?xml version='1.0'?>\n<list>\n<a b='c'/>\n</list>", "XML"),
    ],
)
def test_a_file_without_tags_is_refused(write, text, cause):
    with pytest.raises(FileError, match=cause):
        load(write("list.txt", text))


def test_rival_layouts_are_named_with_their_options(run, write):
    run("new", "p")
    path = write("l.tsv", "sang\tsing\tVERB\nmen\tman\tNOUN\n")
    error = run("lexicon", "p", path, status=1).err
    assert "--lexicon-format triples" in error
    assert "--lexicon-format form-lemma-tag" in error
    said = run("lexicon", "p", path, "--lexicon-format", "form-lemma-tag").err
    assert "Words: column 1, with lemmas from column 2. Tags: column 3 (NOUN, VERB)." in said


def test_hunspell_applies_only_affixes_that_tell_the_class(write):
    rules = (
        "SET ISO8859-2\nFLAG long\nNEEDAFFIX !!\nAM 1\nAM po:n\nSFX Pl Y 2\n"
        "SFX Pl a e [^k]a is:pl\nSFX Pl ka ci ka is:pl\nSFX Ad Y 2\nSFX Ad a ni . po:adj\n"
        "SFX Ad a ica .\n"
    )
    write("hr.aff", rules)
    found, said = load(write("hr.dic", "2\nkuća/PlAd\t1\nruka/Pl!! po:n\n".encode("iso8859-2")))
    assert found == "kuća/n/kuća kućni/adj/kuća kuće/n/kuća ruci/n/ruka"
    assert "does not tell their word class" in said


@pytest.mark.parametrize(
    "text",
    [
        "N: noun, common\nV: verb, main\nADJ: adjective\n",
        "N - a noun\nV - a verb\nADJ - an adjective\n",
        "N=noun\nV=verb\nADJ=adjective\n",
        "1. N noun\n2. V verb\n3. ADJ adjective\n",
        "1\tN\tnoun\n2\tV\tverb\n3\tADJ\tadjective\n",
        "noun (N)\nmain verb (V)\nadjective (ADJ)\n",
        "common noun\tN\nverb\tV\nadjective\tADJ\n",
        "| Tag | Meaning |\n|---|---|\n| N | noun |\n| V | verb |\n| ADJ | adjective |\n",
        "N, V, ADJ\n",
        "POS tags of our project\n\nN noun\nV verb\nADJ adjective\n",
        "Oznaka\tOpis\nN\timenica\nV\tglagol\nADJ\tpridjev\n",
        "Nominals\nN\tnoun\n\nOthers:\nV\tverb\nADJ\u200e\tadjective\n",
    ],
)
def test_a_tagset_is_read_however_it_was_typed(write, text):
    assert [tag.name for tag in read_tagset(write("tags.txt", text))] == ["N", "V", "ADJ"]


def test_a_tagset_says_what_it_left_out(write):
    account = Account()
    read_tagset(write("t.txt", "Draft list\nN noun\nV verb\n"), account=account)
    assert account.summary() == "Tags: column 1 (N, V). Left out: line 1 (“Draft list”)."


def test_multext_east_attributes_decide_the_universal_tag():
    tags = ("Mlomsn", "Mlc", "Pi-fsn", "Pi3m-n", "Px-msn", "Px--sa")
    assert [described(tag).upos for tag in tags] == ["ADJ", "NUM", "DET", "PRON", "DET", "PRON"]
