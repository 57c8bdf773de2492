"""What surrounds a corpus, in its file or its folder, never becomes words in silence."""

from pathlib import Path

import pytest
from samples import read

from annotator.corpus.language.profiles import language
from annotator.formats.fit import Ambiguous
from annotator.formats.lexicons.loading import read_entries

WORDS = [[("Dogs", "NOUN"), ("bark", "VERB")], [("Cats", "NOUN"), ("sleep", "VERB")]]
ROWS = "Dogs\tNOUN\nbark\tVERB\n\nCats\tNOUN\nsleep\tVERB\n"
LINES = "Dogs/NOUN bark/VERB\nCats/NOUN sleep/VERB\n"
NUMBERED = "1,Dogs,NOUN\n1,bark,VERB\n2,Cats,NOUN\n2,sleep,VERB\n"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.tsv", f"Stories\n\n{ROWS}", "title"),
        ("a.csv", f"Stories\n\n{ROWS}".replace("\t", ","), "title"),
        ("a.txt", f"Stories\n{LINES}", "title"),
        ("a.txt", f"Stories of the village\n\n{LINES}", "title"),
        ("a.txt", f"Stories\n\n{LINES}".replace("/", "|"), "title"),
        ("a.csv", f"sentence,word,tag\n-,,\n{NUMBERED}", "units"),
        ("a.csv", f"sentence,word,tag\n(no.),(as written),(word class)\n{NUMBERED}", "header row"),
        ("a.txt", LINES.replace("NOUN", "\x1b[1;31mNOUN\x1b[0m\x1b[K"), "colour codes"),
    ],
)
def test_it_is_left_out_and_named(run, write, name, text, said):
    assert said in run("convert", write(name, text), "out.conllu").err
    assert read(Path("out.conllu")) == WORDS


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.tsv", f"Stories\n{ROWS}", "If it is a title"),
        ("a.txt", f"Stories\n{LINES * 3}Stories end/VERB\n", "If it is a title"),
        ("a.csv", "word\nStories|NOUN\nend|VERB\nhere|ADV\n", "still hold tags"),
        (
            "a.txt",
            f"Stories/NOUN end/VERB\n{LINES}".replace("/", "|").replace("\n", "|\n"),
            "quotes",
        ),
    ],
)
def test_what_may_be_a_word_stays_with_a_warning(run, write, name, text, said):
    assert said in run("convert", write(name, text), "out.conllu").err
    assert read(Path("out.conllu"))[0][0][0].startswith("Stories")


@pytest.mark.parametrize(("name", "mark"), [("a.csv", ","), ("a.csv", ";"), ("a.tsv", "\t")])
def test_tagged_text_that_a_spreadsheet_cut_into_columns_is_refused(run, write, name, mark):
    path = write(name, LINES.replace("/", mark))
    assert "“NOUN bark”" in run("convert", path, "out.conllu", status=1).err


def test_a_sentence_that_has_no_tags_yet_is_no_title(write):
    assert read(write("a.txt", f"Hello/_\n{LINES}")) == [[("Hello", "")], *WORDS]


def test_a_folder_becomes_documents_and_its_stray_xml_is_passed_over(run, write, tmp_path):
    (tmp_path / "in").mkdir()
    for name, text in {
        "a b.txt": LINES,
        "c.xml": '<TEI><s><w pos="NOUN">Owls</w></s></TEI>',
        "settings.xml": '<?xml version="1.0"?>\n<settings><font>Noto</font></settings>',
        "list.xml": "<files>\n<file>\none\n</file>\n<file>\ntwo\n</file>\n</files>\n",
        "cut.xml": "<TEI><s><w>",
        "empty.xml": "",
        "binary.xml": b"\3\0\x08\0\xff\xfe",
    }.items():
        write(f"in/{name}", text)
    run("convert", "in", "out.conllu")
    lines = Path("out.conllu").read_text("utf-8").split("\n")
    assert [line for line in lines if "newdoc" in line] == ["# newdoc id = a_b", "# newdoc id = c"]
    run("new", "p.tagloom")
    assert "settings.xml" in run("import", "p.tagloom", "in").err


def test_a_small_lexicon_that_may_start_with_its_lemmas_is_a_question(write):
    path = write("a.tsv", "dog\tNOUN\tdogs\nwalk\tVERB\twalked\nsmall\tADJ\tsmaller\n")
    with pytest.raises(Ambiguous, match="Lemma, tag, word"):
        read_entries(path, language(None))
