"""Model files of each version rank words as the Tagloom that wrote them did."""

import json
from pathlib import Path

import miniature
import pytest

import taggers

FIXTURES = Path(__file__).parents[2] / "fixtures"
RECORDED = json.loads((FIXTURES / "rankings.json").read_text("utf-8"))
"""For each file, the three best candidates for each of `WORDS`, just after it was written."""
WORDS = ["we", "duck", "the", "yak", "."]


@pytest.mark.parametrize("name", RECORDED)
def test_a_model_file_ranks_as_it_did(name, tmp_path):
    revision = "e73636d4f797dec63c3081bb6ed5c7b0bb3f2089"
    folder = miniature.write(tmp_path / "encoder", "FacebookAI/xlm-roberta-base", revision)
    model = taggers.load(FIXTURES / name, taggers.Pretrained(folder))
    model.save(tmp_path / "again.model")
    for each in (model, taggers.load(tmp_path / "again.model", taggers.Pretrained(folder))):
        for ranked, recorded in zip(each.candidates(WORDS), RECORDED[name], strict=True):
            assert ranked[0].tag == next(iter(recorded))
            found = {tag: dict(ranked)[tag] for tag in recorded}
            assert found == pytest.approx(recorded, abs=0.01)


def test_a_file_describes_a_made_up_layer():
    model = taggers.load(FIXTURES / "layers-3.model")
    assert model.described[1] == ("mood", "tag", "Mood")
    assert model.annotate(["the", "dog"])[1] == {"upos": "NOUN", "mood": "n", "gloss": "DOG"}
