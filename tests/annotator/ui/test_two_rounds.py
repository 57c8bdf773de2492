"""A lead runs a team of a careful and a careless student."""

import random

import pytest
from two_rounds import LEAD, Habits, Team

from annotator.corpus.layers import UPOS
from annotator.ui.views.review.view import QUESTIONS


def test_the_lead_sees_who_is_careless_and_the_audit_is_true(window, qtbot, tmp_path, monkeypatch):
    letters, tags = random.Random(0), ["NOUN", "VERB", "ADJ", "ADV"]
    gold = [
        [("".join(letters.choices("abcdefgh", k=5)), letters.choice(tags)) for _ in range(6)]
        for _ in range(22)
    ]
    team = Team(window, qtbot, tmp_path, monkeypatch, gold)
    team.review(QUESTIONS, LEAD, most=6)
    previews = team.round(most=60, in_full=True, overlap=15)
    assert "unread" not in previews["careful"]
    assert "The work of careless looks unread" in previews["careless"]
    team.round(most=10)
    team.people()
    team.send_back()
    people = team.people()
    assert people["careful"].rates[UPOS].high < people["careless"].rates[UPOS].low
    truth = team.true_accuracy()
    audit = team.audit(Habits(0, 0))
    assert (audit.answered, audit.accuracy) == (132, pytest.approx(truth))  # it asks every word
