"""Inputs of the kinds that break other annotation tools."""

import conllu
import pytest
from samples import TREES, at, exported, fill, pairs, read

import taggers
from annotator.corpus import layers
from annotator.corpus.sentence import UPOS, Sentence, Word
from annotator.errors import UserError
from annotator.formats import writing
from annotator.project.edits import answers, restructuring
from annotator.quality import search


def test_two_indic_words_are_two_words(write):
    assert read(write("a.txt", "ਪੰਜਾਬੀ മലയാളം")) == [[("ਪੰਜਾਬੀ", ""), ("മലയാളം", "")]]


def test_a_danda_is_a_token_and_ends_a_sentence(write):
    assert [[form for form, _ in each] for each in read(write("a.txt", "ਉਹ ਆਇਆ। ਮੈਂ ਗਿਆ।"))] == [
        ["ਉਹ", "ਆਇਆ", "।"],
        ["ਮੈਂ", "ਗਿਆ", "।"],
    ]


def test_a_spelled_out_chillu_is_kept_and_found_by_the_other_spelling(project):
    assert "1\tഅവന്\u200d\t" in exported(fill(project, "അവന്\u200d"))
    assert search.search(project, project.snapshot(), "അവൻ").positions.tolist() == [0]


def test_changing_one_tag_changes_one_cell(project):
    answers.confirm(fill(project, TREES, "a.conllu"), {at(project, 0, 3): {layers.UPOS: "PROPN"}})
    assert exported(project) == TREES.replace("\tNOUN\t", "\tPROPN\t")


def test_empty_nodes_and_bare_comments_come_back(project):
    assert exported(fill(project, TREES, "a.conllu")) == TREES


def test_merging_the_words_of_a_range_removes_it_and_renumbers(project):
    restructuring.merge_words(fill(project, TREES, "a.conllu"), at(project, 0, 1))
    first = conllu.parse(exported(project))[0]
    assert [(word["id"], word["form"], word["head"]) for word in first][:4] == [
        (1, "Vamos", 0),
        (2, "del", 3),
        ((2, ".", 1), "va", None),
        (3, "río", 1),
    ]


def test_a_split_sentence_gets_its_own_text_and_id(project, write):
    fill(
        project,
        "# sent_id = 1\n# text = Mi kon. Yu go.\n"
        + "".join(
            f"{n}\t{form}" + "\t_" * 7 + ("\tSpaceAfter=No\n" if form in ("kon", "go") else "\t_\n")
            for n, form in enumerate(["Mi", "kon", ".", "Yu", "go", "."], 1)
        ),
        "a.conllu",
    )
    restructuring.split_sentence(project, at(project, 0, 3))
    first, second = (each.metadata for each in conllu.parse(exported(project)))
    assert (first["text"], second["text"]) == ("Mi kon.", "Yu go.")
    assert first["sent_id"] != second["sent_id"]


def test_thousands_of_tags_suggest_the_wrong_column(run, write):
    run("new", "p")
    assert (
        "may be the wrong column"
        in run(
            "import", "p", write("a.tsv", "".join(f"w\tT{n}\n\n" for n in range(5000))), status=1
        ).err
    )
    assert (
        "may be the wrong column"
        in run("import", "p", write("b.tsv", "".join(f"w\tT{n}\n\n" for n in range(500)))).err
    )


def test_a_form_with_a_space_is_one_word(project):
    examples = fill(project, TREES, "a.conllu").snapshot()[layers.UPOS].examples
    assert taggers.train(examples).tag(["Son", "10 000"]) == ["AUX", "NUM"]
    assert "2\t10 000\t10 000\tNUM" in exported(project)


@pytest.mark.parametrize("name", taggers.TAGGERS)
def test_an_unknown_word_does_not_spoil_the_rest(name):
    assert (
        taggers.train(pairs("mi/PRON waka/VERB ./PUNCT"), name).tag(["mi", "zzz", "."])[-1]
        == "PUNCT"
    )


def test_slashes_in_forms(write):
    assert read(write("a.txt", "//PUNCT 1/2/NUM")) == [[("/", "PUNCT"), ("1/2", "NUM")]]


def test_a_tag_with_the_separator_is_refused(tmp_path):
    with pytest.raises(UserError, match="would not read back"):
        writing.write(
            tmp_path / "a.txt", [Sentence.of([Word("duck", "N/V")], UPOS)], UPOS, "wordtag"
        )


@pytest.mark.parametrize("header", ["", "word\ttag\n"])
def test_a_lone_quotation_mark_is_a_word(write, header):
    assert read(write("a.tsv", f'{header}"\tPUNCT\ngo\tVERB\n"\tPUNCT\n')) == [
        [('"', "PUNCT"), ("go", "VERB"), ('"', "PUNCT")]
    ]
