"""Whether the pretrained model has read a language."""

import pytest

from annotator.corpus.language.profiles import language
from annotator.learning.encoder.languages import has_read, prospect


@pytest.mark.parametrize(
    "code", ["sd", "pa", "mr", "Malayalam", "pt-BR", "tl", "nb", "kmr", "arb", "zh-TW", "ko", "or"]
)
def test_a_language_is_known_by_any_of_its_codes(code):
    assert has_read(language(code))


@pytest.mark.parametrize("code", ["default", "srn", "ckb", "skr", "arz", "qaa", "bo"])
def test_other_languages_and_varieties_are_not(code):
    assert not has_read(language(code))
    assert "spare" not in prospect(language(code))


@pytest.mark.parametrize("code", ["sd-Deva", "pa-Arab", "uz-Cyrl", "az-IR"])
def test_another_script_is_named_as_the_reason(code):
    assert "another script" in prospect(language(code))
