import pytest

from annotator.corpus.language.recognition import recognise
from annotator.folders import RESOURCES
from annotator.project.starting import guess


@pytest.mark.parametrize("code", ["en", "pa", "sd"])
def test_a_folder_tells_its_language(code):
    assert guess([RESOURCES / "demo" / code]).language.code == code


@pytest.mark.parametrize(
    ("text", "script"),
    [
        ("ڳوٺ ۾", ""),
        ("یہ کتاب میز پر ہے اور وہ لڑکا اس کو پڑھتا ہے جو کل آیا تھا", "Arabic"),
        ("Včeraj je Petrović šel v šolo in že čaka na žogo, ki so jo našli", "Latin"),
        ("Šel i s námi k řece, protože u mostu už čekal Đoković", "Latin"),
        ("Ovde su ljudi koji uvek rade kao i pre, što nije lako u gradu", "Latin"),
        ("तो मुलगा जो काल आला होता तो आज शाळेत आहे", "Devanagari"),
    ],
)
def test_thin_evidence_and_neighbours_name_no_language(text, script):
    assert recognise(text) == (script, None)


def test_the_corpora_are_recognised_and_no_donor_is_taken_for_them(corpora):
    known = {"croatian": "hr", "sindhi": "sd", "punjabi": "pa", "malayalam": "ml", "english": "en"}
    for path in [*corpora.glob("*/test.conllu"), *corpora.glob("donors/*.conllu")]:
        name = path.parent.name if path.stem == "test" else path.stem
        assert guess([path]).language.code == known.get(name, "default"), path


def test_the_first_import_says_how_to_choose_the_language(run):
    first, second = sorted((RESOURCES / "demo" / "sd").iterdir(), reverse=True)
    run("new", "p.tagloom")
    told = run("import", "p.tagloom", first).err
    assert "Arabic script, and seems to be Sindhi" in told
    assert "--language sd" in told
    assert "script" not in run("import", "p.tagloom", second).err
    run("new", "q.tagloom", "--language", "sd")
    assert "script" not in run("import", "q.tagloom", first).err
