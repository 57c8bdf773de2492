"""Round trips, real consumers, and damaged input."""

import zipfile

import conllu
import docx
import nltk
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import TAGGED, TREES, pairs, read
from validator import validate

from annotator.corpus import limits
from annotator.corpus.language.profiles import Language
from annotator.corpus.sentence import UPOS, Sentence, Source, Word
from annotator.corpus.tagset import described
from annotator.errors import FileError, UserError
from annotator.formats import reading, writing
from annotator.formats.catalogue import FORMATS, READABLE, WRITABLE
from annotator.formats.lexicons.loading import read_entries
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.formats.tagset_file import find_tagset, read_tagset

BOTH_WAYS = [name for name in WRITABLE if name in READABLE]
FORMS = st.sampled_from(
    [
        "_",
        "#",
        '"',
        "NA",
        "null",
        "=1+1",
        "'=x",
        "<s>",
        "&amp;",
        "1/2",
        "10 000",
        "a_b",
        "a\\b",
        "%%",
        ",",
        ";",
        "۾",
        "അവന്\u200d",
        "a\u2028b",
        "007",
        "word",
    ]
) | st.text("abਕਿي-'\"", min_size=1, max_size=5)
WORDS = st.builds(
    Word,
    FORMS,
    st.sampled_from(["NOUN", "N_NN", "V_VM_VF", "Ncmsn", "PP$", ""]),
    st.sampled_from([Source.IMPORTED, Source.SUGGESTED]),
    st.just(""),
    st.just(" "),
)


def sentences_of(text):
    return [Sentence.of([Word(*pair) for pair in each], UPOS) for each in pairs(text)]


def saved(folder, name, sentences):
    path = folder / f"out{FORMATS[name].extensions[0]}"
    writing.write(path, sentences, UPOS, name)
    return path


@pytest.mark.parametrize("name", BOTH_WAYS)
@given(st.lists(st.lists(WORDS, min_size=1, max_size=5), min_size=1, max_size=4))
def test_a_format_round_trips_words_tags_and_suggestion_marks(tmp_path, name, words):
    sentences = [Sentence.of(each, UPOS) for each in words]
    back = CorpusFile(saved(tmp_path, name, sentences), Options(name))
    assert [each.words(UPOS) for each in back] == [each.words(UPOS) for each in sentences]


@pytest.mark.parametrize("name", BOTH_WAYS)
def test_a_format_is_told_from_its_content_and_keeps_what_it_claims(tmp_path, write, name):
    original = list(CorpusFile(write("in.conllu", TREES), Options()))
    path = saved(tmp_path, name, original)
    back = list(CorpusFile(path.rename(tmp_path / "unnamed"), Options()))
    assert [[word[:2] for word in each.words(UPOS)] for each in back] == read(
        tmp_path / "in.conllu"
    )
    assert ("lemmas" in FORMATS[name].holds or name == "conllu") == (
        back[0].words(UPOS)[0].lemma == "ir"
    )
    assert ("sentence ids" in FORMATS[name].holds or name == "conllu") == (
        back[1].comment("sent_id") == "b"
    )


def test_what_a_format_leaves_out_is_named(tmp_path, write):
    sentences = list(CorpusFile(write("in.conllu", TREES), Options()))
    assert {"lemmas", "dependencies"} < set(writing.write(tmp_path / "a.tsv", sentences, UPOS))
    assert writing.write(tmp_path / "a.conllu", sentences, UPOS) == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "ID\tValue\nhin_01\tराम\\N_NNP आया\\V_VM\n"),
        ("a.txt", "<Sentence id=1>\nराम_N_NNP आया_V_VM\n</Sentence>\n"),
        ("a.txt", "<Sentence id='1'>राम\\N_NNP आया\\V_VM</Sentence>\n"),
        (
            "a.txt",
            "<Sentence id='1'>\n1\t((\tNP\n1.1\tराम\tN_NNP\t<fs "
            "af='राम,n,m,sg,3,d,0,0'>\n\t))\n2\tआया\tV_VM\n</Sentence>\n",
        ),
        ("a.txt", "राम रा म N_NNP\nआया आ या V_VM\n"),
        ("a.txt", "<s>\nराम\tN_NNP\tराम\nआया\tV_VM\tआ\n</s>\n"),
        ("a.tt", "%% a comment\nराम\t\tN_NNP\nआया\t\tV_VM\n"),
        ("a.txt", "1\tराम\tN_NNP\n2\tआया\tV_VM\n"),
        ("a.csv", "My corpus;;\n\nPOS;Sentence;WORD\nN_NNP;1;राम\n;;\nV_VM;1;आया"),
        ("a.tsv", "My field notes\n\nराम\tN_NNP\nआया\tV_VM\n"),
        ("a.tsv", '"राम"\t"N_NNP"\n"आया"\t"V_VM"\n'),
        ("a.txt", "राम;N_NNP\nआया;V_VM\n"),
        ("a.csv", "राम,N_NNP\nआया,V_VM\n"),
        (
            "a.jsonl",
            '{"tokens": [{"form": "राम", "pos": "N_NNP"}, {"form": "आया", "pos": "V_VM"}]}',
        ),
    ],
)
def test_files_from_other_tools(write, name, text):
    assert read(write(name, text)) == [[("राम", "N_NNP"), ("आया", "V_VM")]]


def test_word_files_and_folders(tmp_path, write):
    document = docx.Document()
    document.add_paragraph("One. Two")
    document.add_table(1, 1).cell(0, 0).text = "Three"
    document.save(tmp_path / "10.docx")
    write("2.txt", "Zero.")
    write(".hidden.txt", "No.")
    write("photo.jpg", b"\xff\xd8")
    assert [each[0][0] for path in reading.expand([tmp_path]) for each in read(path)] == [
        "Zero",
        "One",
        "Two",
        "Three",
    ]


def test_exports_load_in_their_consumers(tmp_path, monkeypatch):
    sentences = sentences_of(TAGGED + '"/PUNCT NA/X =1+1/SYM')
    expected = [[word[:2] for word in each.words(UPOS)] for each in sentences]
    flat = [list(pair) for each in expected for pair in each]
    parsed = conllu.parse(saved(tmp_path, "conllu", sentences).read_text("utf-8"))
    assert [[(word["form"], word["upos"]) for word in each] for each in parsed] == expected
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    reader = nltk.corpus.TaggedCorpusReader(
        str(tmp_path), saved(tmp_path, "wordtag", sentences).name
    )
    assert list(reader.tagged_sents()) == expected
    for name, separator in (("csv", ","), ("tsv", "\t")):
        frame = pd.read_csv(saved(tmp_path, name, sentences), sep=separator, keep_default_na=False)
        assert frame[["word", "tag"]].to_numpy().tolist() == [*flat[:-1], ["'=1+1", "SYM"]]
    frame = pd.read_excel(saved(tmp_path, "xlsx", sentences), keep_default_na=False)
    assert frame[["word", "tag"]].to_numpy().tolist() == flat
    assert pd.read_json(saved(tmp_path, "jsonl", sentences), lines=True)["tags"][2] == [
        "PRON",
        "VERB",
        "PUNCT",
    ]
    assert "duck\t3\tNOUN\t2\tVERB\t1\n" in saved(tmp_path, "lexicon", sentences).read_text("utf-8")
    assert read_entries(tmp_path / "out.lex", Language())["duck"] == "NOUN\t\nVERB\t"


def test_exports_pass_the_ud_validator(run, write, tmp_path):
    run("new", "p", "--tagset", "bis")
    run(
        "import",
        "p",
        write("a.txt", "राम_N_NNP आया_V_VM ।_RD_PUNC\n"),
        write("b.txt", "वह,  आया। (हाँ)\n\nनहीं।"),
    )
    run("export", "p", "out.conllu", "--tags", "all", "--fill-upos")
    validate(tmp_path / "out.conllu", 1)
    # Level 2 checks ids, text, UPOS and MISC too, but needs a tree, so a flat one is put in.
    sentences = list(CorpusFile(tmp_path / "out.conllu", Options()))
    for row in (row for each in sentences for row in each.rows):
        row[6:8] = ("0", "root") if row[0] == "1" else ("1", "dep")
    validate(saved(tmp_path, "conllu", sentences), 2)


@pytest.mark.parametrize("name", BOTH_WAYS)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 10**5),
            st.integers(0, 9),
            st.binary(max_size=4) | st.sampled_from([b"\t", b"\n", b'"', b"-"]),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_damaged_bytes_raise_only_our_own_error(tmp_path, write, name, wounds):
    path = saved(tmp_path, name, CorpusFile(write("in.conllu", TREES), Options()))
    data = path.read_bytes()
    for place, size, noise in wounds:
        place %= len(data) + 1
        data = data[:place] + noise + data[place + size :]
    path.write_bytes(data)
    for reader in (
        read,
        lambda each: read(each, format=name),
        read_tagset,
        lambda each: read_entries(each, Language()),
    ):
        try:
            outcome = reader(path)
        except FileError as error:
            outcome = str(path) in str(error)
        assert outcome


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.conllu", TREES.replace("\tcase\t", "\t"), "line 8: has 9 columns"),
        (
            "a.conllu",
            TREES.replace("\n\n# sent_id = b", "\n# sent_id = b"),
            "line 17: .*blank line",
        ),
        ("a.txt", "x" * (limits.WORD_CHARACTERS + 1), "line 1: a word is longer"),
        ("a.tsv", "a\tA\n\n" + "b\tB\n" * 6000, "a sentence is longer"),
        ("a.csv", 'word,tag\n",PUNCT\nb,B\n', "line 2: a quotation mark"),
        ("a.jsonl", '{"tokens": ["a"], "tags": []}', "line 1: has 1 words"),
        ("a.txt", "ਪੰਜਾਬੀ\nਪੰਜਾਬੀ".encode() + b"\xff", "line 2: has a damaged character"),
        ("a.txt", "", "holds no words"),
        ("a.pdf", b"%PDF-1.7", "is a PDF"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_error_names_the_file_the_line_and_the_cause(write, name, content, message):
    with pytest.raises(FileError, match=f"{name}.*{message}"):
        read(write(name, content))


def test_oversized_files_are_refused(tmp_path, write, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.docx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", " " * 5000)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 4000)
    with pytest.raises(FileError, match="unpacks to more"):
        read(tmp_path / "a.docx")
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(FileError, match="larger than the limit"):
        read(write("a.txt", TAGGED))


def test_a_failed_export_leaves_the_old_file(tmp_path, write):
    target = write("out.txt", "old")
    with pytest.raises(UserError):
        writing.write(target, [Sentence.of([Word("a", "N/V")], UPOS)], UPOS)
    assert [(path, path.read_text("utf-8")) for path in tmp_path.iterdir()] == [(target, "old")]


def test_no_cell_of_a_workbook_is_a_formula(tmp_path):
    sheet = openpyxl.load_workbook(saved(tmp_path, "xlsx", sentences_of("=1+1/SYM"))).active
    assert (sheet["C2"].value, sheet["C2"].data_type) == ("=1+1", "s")


def test_a_lexicon_saved_with_every_cell_quoted_loses_the_quotes(write):
    path = write("a.tsv", '"duck"\t"NOUN"\t"VERB"\n"\tPUNCT\n')
    assert read_entries(path, Language()) == {"duck": "NOUN\t\nVERB\t", '"': "PUNCT\t"}


def test_a_tagset_file_gains_the_descriptions_that_it_lacks_but_no_wrong_ones(write):
    path = write("tags.tsv", "Ncfsn\t\nSl\tmine\nPrep\t\nArt\t\n")
    found = [(tag.description, tag.upos) for tag in find_tagset(str(path))]
    assert found == [("fem. sg. nom. common noun", "NOUN"), ("mine", "ADP"), ("", ""), ("", "")]


@pytest.mark.parametrize(
    ("tag", "description"),
    [
        ("Vmr3p", "pres. 3rd pl. main verb"),
        ("Vap-sf", "part. sg. fem. auxiliary verb"),
        ("Sl", "loc. adposition"),
        ("Vmip3s", "main verb"),
    ],
)
def test_multext_east_tags_are_spelled_out_where_their_meaning_is_certain(tag, description):
    assert described(tag).description == description
