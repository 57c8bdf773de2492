"""The learner that `status` and `ask` keep from one command to the next."""

import numpy as np
import pytest
from samples import TAGGED, at, fill, pairs

from annotator.corpus.layers import FEATS, LEMMA, UPOS
from annotator.formats.related import RelatedFile
from annotator.learning.training import kept, learner, recipe
from annotator.project.edits import answers, layering, related
from annotator.project.project import Project


@pytest.fixture
def work(monkeypatch):
    """Lists each training and each judging."""
    monkeypatch.setattr(kept, "_WORTH_KEEPING", 0)
    installation = kept._installation()  # someone may edit the checkout while the test runs
    monkeypatch.setattr(kept, "_installation", lambda: installation)
    done = []

    def note(name, function):
        monkeypatch.setattr(
            learner, function.__name__, lambda *given: done.append(name) or function(*given)
        )

    note("train", learner.build_taggers)
    note("judge", learner.cross_validated)
    return done


@pytest.fixture
def known(project, work):
    """A project whose learner is kept. Its first sentence is open."""
    fill(fill(project, "yak yak gnu\n\nthe gnu sleeps\n", "raw.txt"), TAGGED * 6)
    kept.recent_predictions(project)
    work.clear()
    return project


def _next_command(project):
    with Project(project.path, writable=False) as again:
        return kept.recent_predictions(again)


def _suggested(predictions, layer=UPOS):
    scored = predictions[layer]
    return [scored.values[label] for label in scored.best[predictions.open]]


@pytest.mark.parametrize("is_rich", [False, True])
def test_an_unchanged_project_gets_the_same_predictions_with_no_training(known, work, is_rich):
    if is_rich:
        layering.add_layers(known, (FEATS, LEMMA))
        related.add(known, [RelatedFile("kin.txt", pairs(TAGGED * 3))])
        answers.confirm(known, {at(known, 1, 2): {FEATS: "Tense=Pres", LEMMA: "sleep"}})
        _next_command(known)
    fresh = recipe.fresh_predictions(known)
    work.clear()
    again = _next_command(known)
    assert not work
    assert _suggested(again) == _suggested(fresh)
    assert np.allclose(again.confidence, fresh.confidence, atol=1e-5)
    assert again.expected_accuracy == pytest.approx(fresh.expected_accuracy)


def test_an_answer_is_learned_with_no_training_though_it_reorders_the_labels(known, work):
    assert _suggested(_next_command(known))[1] != "VERB"
    answers.confirm(known, {at(known, 0, 0): {UPOS: "VERB"}})
    assert _suggested(_next_command(known))[0] == "VERB"
    assert not work


def test_a_changed_answer_means_training_but_no_judging(known, work):
    answers.confirm(known, {at(known, 2, 0): {UPOS: "VERB"}})
    _next_command(known), _next_command(known)
    assert work == ["train"]


def _damage(project, monkeypatch):
    content = bytearray(kept.path_of(project).read_bytes())
    content[len(content) // 2] ^= 1
    kept.path_of(project).write_bytes(content)


@pytest.mark.parametrize(
    "change",
    [
        _damage,
        lambda project, _: kept.path_of(project).write_bytes(b""),
        lambda project, _: kept.path_of(project).unlink(),
        lambda project, _: fill(project, "one more sentence\n", "more.txt"),
        lambda project, _: recipe.choose_tagger(project, "crf"),
        lambda project, _: layering.add_layers(project, (LEMMA,)),
        lambda _, monkeypatch: monkeypatch.setattr(kept, "_installation", lambda: "another"),
    ],
)
def test_a_damaged_or_stale_learner_is_made_anew(known, work, monkeypatch, change):
    change(known, monkeypatch)
    found = _next_command(known)
    assert work == ["train", "judge"]
    assert found.expected_accuracy == recipe.fresh_predictions(known).expected_accuracy


def test_only_the_latest_projects_are_kept(known, monkeypatch):
    monkeypatch.setattr(kept, "_MOST_PROJECTS", 1)
    with Project.create(known.path.with_name("other.tagloom")) as other:
        kept.recent_predictions(fill(other, TAGGED))
        assert list(kept.path_of(other).parent.glob("*.learner")) == [kept.path_of(other)]
