import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from annotator.corpus.language.codes import letters
from annotator.corpus.language.profiles import language
from annotator.errors import FileError, UserError
from annotator.project.project import Project
from taggers.storage import model_file

FIXTURES = Path(__file__).parents[3] / "fixtures"
SPELLINGS = [
    ("tr", "İzmir izmir I\u0307zmir"),
    ("tr", "IŞIK ışık"),
    ("az", "QIZ qız"),
    ("sd", "گهر گھر گہر"),
    ("ml", "എന്റെ എൻ്റെ എന്\u200dറെ എൻറെ"),
    ("fa", "کی كي كى"),
    ("ur", "کیا كيا"),
]


@pytest.mark.parametrize(
    ("code", "given"),
    [
        ("sd", "snd SD sd-Arab sd_PK Sindhi سنڌي"),
        ("sd-Deva", "sd-deva snd-Deva-IN"),
        ("pa", "pa-Guru pan pa_IN Punjabi"),
        ("pa-Arab", "pa_PK pnb"),
        ("hr", "hrv hr-HR hrvatski"),
        ("fa", "fas per pes Persian"),
        ("mr", "mr mar Marathi"),
        ("mn-Mong", "mn_mong"),
        ("sd-Gujr", "sd-gujr"),
        ("hbs", "hbs"),
        ("zzz", "ZZZ"),
        ("xx-foo-1", "xx-foo-1"),
        ("qaa", "qaa"),
    ],
)
def test_codes_and_names_are_resolved(code, given):
    assert {language(each).code for each in [code, *given.split()]} == {code}


@pytest.mark.parametrize("name", ["Hindii", "Klingon please", "../en"])
def test_a_near_miss_is_no_language(name):
    with pytest.raises(UserError, match="code or name"):
        language(name)


def test_a_project_keeps_a_language_that_has_no_profile(tmp_path):
    Project.create(tmp_path / "a.tagloom", language("heb")).close()
    with Project(tmp_path / "a.tagloom") as project:
        kept = project.language
    assert (kept.code, kept.name, kept.right_to_left) == ("he", "Hebrew", True)


def test_alphabets_are_found():
    assert "gʻ" in letters("uz")
    assert not letters("zzz")


@pytest.mark.parametrize(("code", "forms"), SPELLINGS)
def test_spellings_share_a_key(code, forms):
    assert len(set(language(code).spelling.keys(forms.split()))) == 1


@pytest.mark.parametrize(
    ("code", "forms"),
    [("tr", "SIR sir"), ("ur", "بھار بہار"), ("ur", "کے کی"), ("ar", "على علي"), ("sd", "ڪم کم")],
)
def test_different_words_keep_different_keys(code, forms):
    assert len(set(language(code).spelling.keys(forms.split()))) == 2


def test_an_old_project_keeps_its_keys_and_a_newer_one_is_refused(tmp_path):
    old = shutil.copy(FIXTURES / "project-1.tagloom", tmp_path / "old.tagloom")
    with Project(old) as project:
        spelling = replace(language("sd"), key_version=project.language.key_version).spelling
    assert spelling.keys(["گھر", "İ", "എൻ്റെ"]) == ["گھر", "i\u0307", "എൻ്റെ"]
    with closing(sqlite3.connect(old)) as database, database:
        database.execute("UPDATE settings SET value = '3' WHERE name = 'key_version'")
    with pytest.raises(FileError, match="newer"):
        Project(old)


def test_a_model_keeps_the_keys_that_it_was_trained_with(tmp_path):
    class Kept:
        def __init__(self, name, tags, settings, state):
            self.name, self.tags, self.settings, self.state = name, tags, settings, lambda: state
            self.kind = name

    model, path = model_file.read(FIXTURES / "hmm-1.model", Kept), tmp_path / "a.model"
    assert model.settings.spelling.version == 1
    for spelling in (model.settings.spelling, language("tr").spelling):
        model.settings = replace(model.settings, spelling=spelling)
        model_file.save(model, path)
        assert model_file.read(path, Kept).settings.spelling == spelling
        with zipfile.ZipFile(path) as archive:
            assert json.loads(archive.read("model.json"))["key_version"] == spelling.version
