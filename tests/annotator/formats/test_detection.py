"""Annotated text is read or refused by name, and is never taken for prose."""

import json

import pytest

from annotator.errors import FileError
from annotator.formats.fit import Ambiguous
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile, sources
from annotator.project.edits import documents
from tests.samples import pairs, read

RIGHT = pairs("Mi/PRON waka/VERB ./PUNCT\nA/DET dagu/NOUN sribi/VERB ./PUNCT")
FORMS = [[form for form, _ in sentence] for sentence in RIGHT]
TAGS = [[tag for _, tag in sentence] for sentence in RIGHT]
LISTS = [{"tokens": forms, "tags": tags} for forms, tags in zip(FORMS, TAGS, strict=True)]


def each_word(pattern, between=" ", line="{0}\n"):
    return "".join(line.format(between.join(pattern.format(*w) for w in s)) for s in RIGHT)


def spans():
    text, found = each_word("{0}", line="{0} ").strip(), []
    for form, tag in RIGHT[0] + RIGHT[1]:
        start = text.index(form, found[-1][1] if found else 0)
        found.append([start, start + len(form), tag])
    return text, found


TEXT, SPANS = spans()
OBJECTS = [{"start": start, "end": end, "labels": [tag]} for start, end, tag in SPANS]
STYLES = "{0}|{1} {0}#{1} {0}:{1} {0}::{1} {0}<{1}> {0}[{1}] {0}({1}) {0}-{1} {1}/{0}"
STYLES += " {0}/x/{1} {0}|{1}|B-NP <{1}>{0}</{1}>"
LAYOUTS = [
    *map(each_word, [*STYLES.split(), "{0} <{1}>", "{0} /{1}"]),
    each_word("{0}/{1}", "\xa0 ").replace("\xa0 ", "\xa0", 1).replace("\xa0 ", " "),
    f"```text\n{each_word('{0}|{1}')}```\n",
    each_word("{0}/{1}", "\n", "{0}\n\n"),
    each_word("({1} {0})", "\n  ", "( (S (NP (-NONE- *)) {0}))\n"),
    each_word('"<{0}>"\n\t"x" <w> {1} Sg\n\t\t"y" Sub', "\n", "{0}\n\n"),
    each_word("^{0}/x<{1}><sg>$"),
    *(
        "".join(pattern.format(" ".join(f), " ".join(t)) for f, t in zip(FORMS, TAGS, strict=True))
        for pattern in ("{0}\t{1}\n", "7\t{1}\t{0}\n", "{0}\n{1}\n\n")
    ),
    *(
        json.dumps(value, indent=indent)
        for indent in (None, 1)
        for value in (
            LISTS,
            RIGHT,
            {"rows": [{"row": each} for each in LISTS]},
            {"tokens": FORMS, "tags": TAGS},
            [[{"text": form, "upos": tag, "xpos": "x"} for form, tag in s] for s in RIGHT],
            {"text": TEXT, "label": SPANS},
            [
                {
                    "data": {"text": TEXT},
                    "annotations": [{"result": [{"value": v} for v in OBJECTS]}],
                }
            ],
            {
                "text": TEXT,
                "sents": [{"start": 0}, {"start": 10}],
                "tokens": [{"start": a, "end": b, "pos": tag, "tag": "x"} for a, b, tag in SPANS],
            },
        )
    ),
]


@pytest.mark.parametrize("text", LAYOUTS, ids=range(len(LAYOUTS)))
def test_annotated_text_gives_its_words_and_tags(write, text):
    assert read(write("a.txt", text)) == RIGHT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<!DOCTYPE html>\n<html><body><p>Mi e waka.</p></body></html>", "web page"),
        ('<?xml version="1.0"?>\n<a>\n<b k="v">Mi e waka</b>\n</a>', "XML"),
        ("<story>\n<line>Mi <b>e</b> waka go</line>\n</story>", "markup|XML"),
        ("[('Mi', 'PRON'), ('waka', 'VERB')]", "data"),
        ("1\n00:00:01,000 --> 00:00:02,000\nMi e waka.\n", "subtitles"),
        ("Mi PRON e AUX waka VERB now ADV\nA DET dagu NOUN sribi VERB", "tags"),
        ("PRON VERB PUNCT\nDET NOUN VERB PUNCT\n", "no words"),
        ("^mi<prn>$ ^waka<vblex>$\n", "Apertium"),
        ('{"tokens": ["Mi"], "pos_tags": [11]}', "Hugging Face"),
        ('{"text": "Mi waka", "label": [[0, 4, "A"], [3, 7, "B"]]}', "overlaps"),
        ("(S (NP (PRON Mi)) (VP (VERB waka))\n", "never closed"),
        ("Mi waka .\tPRON VERB PUNCT\nA dagu .\tDET NOUN\n", "line 2"),
    ],
)
def test_what_is_not_read_is_refused_with_the_cause(write, text, cause):
    with pytest.raises(FileError, match=cause):
        read(write("a.txt", text))


@pytest.mark.parametrize(
    "text",
    [
        "# Notes\n\n- see [this](http://a.b/c) and/or *that*\n- x < y, <b>bold</b> words here\n",
        "The sea\nis wide\nThe Sky\nIs Blue\n",
        "Amsterdam\nParamaribo\nLahore\nKochi\n",
        "WE WENT TO THE SEA IN A BOAT. IT WAS UP TO US.\n",
        "ਉਹ ਆਇਆ| ਮੈਂ ਗਿਆ|\nਉਹ ਗਿਆ|\n",
        "[Music] Anna: hello (laughs)\nBen: hi (waves)\n",
        "The UN, NATO and the EU met on TCP/IP.\n",
        "(A note (in brackets) to begin with.) Then more words follow it.\n",
    ],
)
def test_prose_poems_notes_and_word_lists_come_in_untagged(write, text):
    file = CorpusFile(write("a.txt", text), Options())
    assert {word.tag for each in file for word in each.words(3)} == {""}
    assert not file.account.warnings


def test_a_forced_format_warns_and_reads(write):
    file = CorpusFile(write("a.txt", "<html><p>Mi e waka.</p></html>"), Options("text"))
    assert list(file)
    assert "web page" in file.account.warnings[0]


@pytest.mark.parametrize(
    ("words", "doubt"),
    [
        ([f"{n}/X" for n in range(1, 9)], "row numbers"),
        (["mi/B-NP", "e/O", "go/I-NP"] * 2, "chunks"),
        (["dogs/dog", "ran/run", "walks/walk"] * 2, "lemmas"),
        (["Stories.\n", *["mi/PRON"] * 9], "Line 1 has no tags"),
        (["mi/PRON"] * 400, "400 words"),
    ],
)
def test_an_implausible_result_is_doubted(write, words, doubt):
    file = CorpusFile(write("a.txt", " ".join(words)), Options("wordtag"))
    list(file)
    assert doubt in " ".join(file.account.warnings)


def test_tags_within_a_record_s_text_are_doubted(write):
    file = CorpusFile(write("a.jsonl", json.dumps({"text": each_word("{0} {1}")})), Options())
    list(file)
    assert "tags among the words" in file.account.warnings[0]


def test_a_guess_that_gives_row_numbers_is_refused(write):
    with pytest.raises(FileError, match="row numbers"):
        read(write("a.txt", " ".join(f"{n}/NOUN" for n in range(1, 9))))


def test_rival_readings_name_their_options_and_an_answer_settles_them(write):
    path = write("a.txt", each_word("{0}|XX|{1}"))
    with pytest.raises(Ambiguous, match="several tags") as raised:
        read(path)
    assert [each.flag for each in raised.value.readings] == ["--tag-column 2", "--tag-column 3"]
    (found,) = documents.survey([path], Options(), answers=["--tag-column 3"])
    assert found.tags["VERB"] == 2
    assert "Tags: part 3 of each word. Left out: part 2 (XX)" in found.account.summary()


def test_text_with_a_few_tags_is_a_question(write):
    with pytest.raises(Ambiguous) as raised:
        read(write("a.txt", "Mi e waka/VB go na oso/NN now\n" * 3))
    assert {each.flag for each in raised.value.readings} == {"--format wordtag", "--format text"}


@pytest.mark.parametrize(("between", "line"), [(" ", "{0}\n"), ("\n", "{0}\n\n")])
def test_words_and_tags_in_two_files_are_paired(write, tmp_path, between, line):
    write("one.txt", each_word("{0}", between, line))
    write("two.txt", each_word("{1}", between, line))
    write("note.txt", "Something else.")
    write("settings.json", '{"version": 1}')
    note, pair = sources([tmp_path], Options())
    assert note[1].tags_file is None
    assert read(pair[0], tags_file=pair[1].tags_file) == RIGHT
    assert "settings.json" in documents.survey([tmp_path], Options())[0].account.summary()


def test_a_pair_that_disagrees_names_the_line(write):
    paths = [write("a.txt", "Mi waka\nYu sribi now\n"), write("b.txt", "PRON VERB\nPRON VERB\n")]
    with pytest.raises(FileError, match=r"a.txt, line 2.*\(3\).*b.txt \(2\)"):
        documents.survey(paths, Options())
