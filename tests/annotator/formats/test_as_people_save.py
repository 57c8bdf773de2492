"""Each way of saving a file gives what the clean file gives, or names the option that settles
it.
"""

import unicodedata

import pytest
from samples import TREES, read
from saving import TABLE_WAYS, WAYS

from annotator.corpus.language.profiles import language
from annotator.errors import FileError
from annotator.formats.lexicons.entries import readings_of
from annotator.formats.lexicons.loading import read_entries
from annotator.formats.tagset_file import read_tagset


def lexicon(path):
    return read_entries(path, language(None))


FILES = [
    (read, "a.conllu", TREES),
    (read, "a.tsv", "Kuća\tNOUN\nje\tAUX\n\nČovjek\tNOUN\n10 000\tNUM\n\n"),
    (read, "a.txt", "Kuća/NOUN je/AUX\nČovjek/NOUN đak/NOUN\n"),
    (read, "a.txt", "Kuća je žuta. Čovjek ide.\n\nĐak čita.\n"),
    (read, "a.csv", "sentence,word,tag\n1,Kuća,NOUN\n2,Čovjek,NOUN\n"),
    (lexicon, "a.tsv", "kuća\tNOUN\nčiste\tADJ\tVERB\n"),
    (lexicon, "a.csv", "word,tag,lemma\nkuće,NOUN,kuća\nčiste,ADJ,čist\n"),
    (read_tagset, "a.tsv", "N\topća imenica\nV\tpomoćni ili obični glagol\n"),
    (read_tagset, "a.csv", "tag,description\nN,opća imenica\nV,obični glagol\n"),
]


@pytest.mark.parametrize(
    ("reader", "name", "text", "way"),
    [
        pytest.param(*file, save, id=f"{index}-{way}")
        for index, file in enumerate(FILES)
        for way, save in (WAYS | TABLE_WAYS if file[1] == "a.csv" else WAYS).items()
    ],
)
def test_the_same_result_as_the_clean_file(write, reader, name, text, way):
    assert reader(write(f"saved-{name}", way(text))) == reader(write(name, text))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Mañana comió él.", "cp1252"), ("هذا كتاب جديد.", "cp1256"), ("Žuta kuća, čaj.", "cp1250")],
)
def test_code_pages_are_told_by_their_letters(write, text, encoding):
    assert read(write("a.txt", text.encode(encoding))) == read(write("b.txt", text))


def test_an_unclear_code_page_names_the_option_that_settles_it(write):
    path = write("a.txt", "Ovo je čaj.".encode("cp1250"))
    with pytest.raises(FileError, match="Name the encoding"):
        read(path)
    assert (
        read(path, encoding="cp1250")[0][2][0]
        == read(path, language=language("hr"))[0][2][0]
        == "čaj"
    )


def test_mixed_normalisation_is_kept_as_written_and_looked_up_as_one(write):
    decomposed = unicodedata.normalize("NFD", "kuća")
    path = write("a.tsv", f"kuća\tNOUN\n{decomposed}\tX\n")
    assert read(path) == [[("kuća", "NOUN"), (decomposed, "X")]]
    assert list(readings_of(lexicon(path)["kuća"])) == ["NOUN", "X"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mora\tNcnsg\tVmr3s\nda\tCs\n", {"Ncnsg": "", "Vmr3s": ""}),
        ("mora\tNcnsg Vmr3s\n", {"Ncnsg": "", "Vmr3s": ""}),
        (
            "more\tmora\tNcnsg\nmorati\tmora\tVmr3s\nmore\tmoru\tNcnsl\n",
            {"Ncnsg": "more", "Vmr3s": "morati"},
        ),
        ("mora\tmore\tNcnsg\nmoru\tmore\tNcnsl\n", {"Ncnsg": "more"}),
        (
            "mora [more2 Ncnsg]\n   [morati Vmr3s]\nda [da Cs]\n",
            {"Ncnsg": "more", "Vmr3s": "morati"},
        ),
        (
            "^Mora/more<n><nt>/morati<vblex>$ ^zz/*zz$^\\//\\/<sym>$\n",
            {"n.nt": "more", "vblex": "morati"},
        ),
        (
            "mora\tmore+N+Gen\t0.000000\nmora\tmorati+V\t1.5\n\nzz\tzz+?\tinf\n",
            {"N.Gen": "more", "V": "morati"},
        ),
    ],
)
def test_lexicon_layouts(write, text, expected):
    entries = lexicon(write("lexicon.txt", text))
    assert readings_of(entries["mora"]) == expected
    assert "zz" not in entries
