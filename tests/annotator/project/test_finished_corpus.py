"""The finished corpus: every word tagged, nothing marked, and valid as CoNLL-U."""

import unicodedata
from pathlib import Path

import pytest
from samples import read
from validator import validate

from annotator.corpus.sentence import DEPREL, HEAD, UPOS, XPOS, Source
from annotator.formats.catalogue import FORMATS, WRITABLE
from annotator.formats.files.xml_editing import DECLARATION
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile

FINISH = ("--tags", "all", "--unmarked")
MARKED = (
    "1\tDogs\t_\tNOUN\tN\t_\t_\t_\t_\tSuggested=UPOS,XPOS\n"
    "2\tbark\t_\tVERB\t_\t_\t_\t_\t_\tHarvested=UPOS\n"
    "3\tloudly\t_\t_\t_\t_\t_\t_\t_\t_\n\n"
)


def project_of(run, files, *options):
    run("new", "p.tagloom", *options)
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
        run("import", "p.tagloom", name)


def assert_valid(path):
    """Level 2 checks the tags, ids and text, but wants a tree."""
    validate(path, 1)
    sentences = list(CorpusFile(Path(path), Options()))
    for sentence in sentences:
        for number, row in enumerate(sentence.word_rows()):
            row[HEAD], row[DEPREL] = ("1", "dep") if number else ("0", "root")
    Path("tree.conllu").write_text("".join(f"{s.block()}\n\n" for s in sentences), encoding="utf-8")
    validate("tree.conllu", 2)


@pytest.mark.parametrize("name", WRITABLE)
def test_every_word_is_tagged_and_none_is_marked(run, name):
    project_of(run, {"a.tsv": "Cats\tNOUN\nsleep\tVERB\n", "b.conllu": MARKED})
    before, out = Path("p.tagloom").read_bytes(), Path(f"out{FORMATS[name].extensions[0]}")
    run("export", "p.tagloom", out, "--format", name, *FINISH)
    assert Path("p.tagloom").read_bytes() == before
    if FORMATS[name].read:
        words = [
            word for each in CorpusFile(out, Options(format=name)) for word in each.words(UPOS)
        ]
        assert [(bool(word.tag), word.source) for word in words] == [(True, Source.IMPORTED)] * 5
    if name != "xlsx":
        text = out.read_text(encoding="utf-8").lower().removeprefix(DECLARATION.lower())
        assert "loudly" in text
        assert not any(mark in text for mark in ("suggested", "harvested", "?"))


def test_what_cannot_be_finished_is_refused_and_leaves_no_file(run):
    project_of(run, {"raw.txt": "Dogs bark."})
    assert "--tags all" in run("export", "p.tagloom", "o.conllu", "--unmarked", status=1)[1]
    assert "no model" in run("export", "p.tagloom", "o.conllu", *FINISH, status=1)[1]
    assert not Path("o.conllu").exists()


def test_a_disputed_word_gets_the_models_tag_and_the_export_says_so(run):
    project_of(run, {"a.tsv": "Cats\tNOUN\nsleep\tVERB\n"})
    Path("b.tsv").write_text("Cats\tNOUN\nsleep\tADJ\n")
    run("merge", "p.tagloom", "b.tsv")
    assert (
        "dispute were given the model’s tag: 1"
        in run("export", "p.tagloom", "o.conllu", *FINISH)[1]
    )
    assert all(tag for _, tag in read(Path("o.conllu"))[0])


def test_only_the_finished_corpus_is_normalised_and_it_says_so(run):
    rest = "\t_\tNOUN\t_\t_\t_\t_\t_\t"
    untidy = (
        f"# sent_id = a b\n# text = other\n1\tc\u030caj{rest}_\n2\t10\u00a0 000{rest}_\n\n"
        f"# sent_id = a b\n1\te{rest}SpaceAfter=No\n2\t\u0301{rest}_\n\n1\t\u0958{rest}_\n\n"
    )
    project_of(run, {"a.conllu": untidy})
    assert "normalised" not in run("export", "p.tagloom", "plain.conllu")[1]
    assert Path("plain.conllu").read_bytes() == untidy.encode()
    assert "requires: 3." in run("export", "p.tagloom", "o.conllu", *FINISH)[1]
    assert_valid("o.conllu")


@pytest.mark.parametrize(
    ("tags", "column"), [(("N_NN", "V_VM"), "upos"), (("Ncmpn", "Vmr3p"), "xpos")]
)
def test_another_tagset_goes_in_xpos_and_fills_upos(run, tags, column):
    tagged = "Cats\t{}\nsleep\t{}\n".format(*tags)
    project_of(run, {"a.tsv": tagged, "raw.txt": "Cats sleep"}, "--column", column)
    run("export", "p.tagloom", "o.conllu", *FINISH)
    assert [tag for _, tag in read(Path("o.conllu"), column=XPOS)[1]] == list(tags)
    assert_valid("o.conllu")


def test_tags_with_no_upos_are_kept_and_named(run):
    project_of(run, {"a.tsv": "Cats\tthing\nsleep\tVERB\n"})
    assert "to: thing." in run("export", "p.tagloom", "o.conllu", *FINISH)[1]
    assert read(Path("o.conllu")) == [[("Cats", "thing"), ("sleep", "VERB")]]


@pytest.mark.parametrize("language", ["croatian", "malayalam", "marathi", "punjabi", "sindhi"])
def test_raw_text_that_is_not_nfc_ends_as_valid_conllu(run, corpora, language):
    column = XPOS if language == "marathi" else UPOS
    sentences = list(CorpusFile(corpora / language / "train.conllu", Options()))
    tagged = "\n".join(
        "".join(f"{word.form}\t{word.tag}\n" for word in each.words(column))
        for each in sentences[:20]
    )
    raw = unicodedata.normalize("NFD", "\n".join(each.text() for each in sentences[20:200]))
    project_of(run, {"a.tsv": tagged, "raw.txt": raw})
    run("export", "p.tagloom", "o.conllu", *FINISH)
    assert_valid("o.conllu")
