"""Tags that are probably wrong."""

from samples import TAGGED, at, fill

from annotator.corpus.layers import UPOS
from annotator.project.edits import answers
from annotator.quality import checking
from taggers import Lexicon, Settings


def test_a_suspect_has_its_reason_and_evidence_and_once_kept_stays_away(project):
    wrong = at(fill(project, TAGGED * 8), 10, 1)
    answers.confirm(project, {wrong: {UPOS: "VERB"}})
    snapshot = project.snapshot()
    (suspect,) = checking.check(project, snapshot, Settings())
    assert (snapshot.words.place(suspect.position), suspect.suggestion) == (wrong, "NOUN")
    assert "elsewhere (×7)" in suspect.reason
    assert "model" in suspect.reason
    assert [snapshot.words.form(each) for each in suspect.evidence] == ["dog"] * 3
    answers.keep(project, wrong, UPOS)
    assert checking.check(project, project.snapshot(), Settings()) == []


def test_the_lexicon_and_the_tagset_raise_suspects(project):
    settings = Settings(
        Lexicon.of({"dog": ["VERB"]}), tagset=("DET", "NOUN", "VERB", "PUNCT", "PRON")
    )
    reasons = [
        each.reason for each in checking.check(fill(project, TAGGED), project.snapshot(), settings)
    ]
    assert reasons == ["ADJ is not in the tagset", "the lexicon has only VERB"]
