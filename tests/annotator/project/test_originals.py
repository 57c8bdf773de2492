"""FLEx and ELAN files come back with only the changes."""

import shutil
from pathlib import Path

import pytest
from project_fixture import FIXTURES, FLEX
from samples import ROOT, fill

from annotator.corpus.sentence import UPOS, Source, set_tag
from annotator.formats import writing
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project import exporting
from annotator.project.edits import documents, restructuring
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.project.team.handouts import hand_out

SHARED = ROOT.parent / "shared" / "interchange"


def written(project, path):
    notes = exporting.write(project, path, exporting.Export()).notes
    return path.read_text("utf-8"), " ".join(notes)


def test_format_2_opens_with_its_original(tmp_path):
    with Project(Path(shutil.copy(FIXTURES / "project-2.tagloom", tmp_path))) as project:
        documents.remove(project, 1)
        assert written(project, tmp_path / "out.flextext") == (FLEX, "")


def test_edits_are_written_or_reported(project, tmp_path):
    fill(project, FLEX, "a.flextext")
    restructuring.retype(project, Place(1, 1), "kam")
    restructuring.split_sentence(project, Place(1, 1))
    text, notes = written(project, tmp_path / "out.flextext")
    assert text == FLEX.replace(">go<", ">kam<")
    assert "split or joined" in notes
    assert "OriginalAt" not in written(project, tmp_path / "out.conllu")[0]


@pytest.mark.parametrize("blind", [False, True])
def test_only_a_blind_handout_drops_the_original(project, tmp_path, blind):
    (path,) = hand_out(fill(project, FLEX, "a.flextext"), tmp_path / "h", ["B"], blind=blind)
    with Project(path) as copy:
        assert copy.store.value("SELECT count(*) FROM originals") == (not blind)
        assert ("PRON" in written(copy, tmp_path / "out.flextext")[0]) != blind


@pytest.mark.parametrize(
    ("name", "schema"), [("apalai.flextext", "flextext.xsd"), ("sample.eaf", "EAFv3.0.xsd")]
)
def test_real_files_come_back_and_stay_valid_with_new_tags(tmp_path, name, schema):
    if not SHARED.is_dir():
        pytest.skip("../shared/interchange is absent")
    etree = pytest.importorskip("lxml.etree")
    sentences, path = list(CorpusFile(SHARED / name, Options())), tmp_path / name
    writing.write(path, sentences, UPOS)
    assert path.read_bytes() == (SHARED / name).read_bytes()
    for index, row in enumerate(row for each in sentences for row in each.rows):
        source = Source.SUGGESTED if index % 2 else Source.IMPORTED
        tag = ["n", "new", ""][index % 3]
        # FLEx has no categories for punctuation, and a word without one takes its stem's.
        if name.endswith(".eaf") or (tag and row[UPOS] != "PUNCT"):
            set_tag(row, UPOS, tag, source)
    for _ in ("into the original", "anew"):
        writing.write(path, sentences, UPOS)
        etree.XMLSchema(file=str(SHARED / schema)).assertValid(etree.parse(path))
        back = CorpusFile(path, Options())
        assert [each.words(UPOS) for each in back] == [each.words(UPOS) for each in sentences]
        for each in sentences:
            each.origin = None
