"""Intervals and sample sizes for an auditor who slips."""

import pytest

from annotator.project.audit_statistics import interval, proposed_size
from benchmarks import audits


@pytest.mark.parametrize("accuracy", audits.ACCURACIES)
def test_the_interval_holds_the_truth_at_least_93_times_in_100(accuracy):
    for size in (50, 200, 900, audits.WORDS):
        for same_error in (0, 1):
            assert audits.coverage(accuracy, size, same_error, runs=1000) >= 0.93


def test_with_no_slips_it_is_wilsons_interval_corrected_for_continuity():
    assert interval(10, 100) == pytest.approx((0.8196, 0.9484), abs=1e-3)


def test_slips_widen_the_interval_and_sampling_most_words_narrows_it():
    low, high = interval(18, 900)
    assert interval(18, 900, slips=0.03)[0] < low < interval(18, 900, words=1000)[0]
    assert interval(18, 900, words=1000)[1] < high < interval(18, 900, slips=0.03)[1]


@pytest.mark.parametrize("goal", [0.9, 0.98, 0.995])
def test_the_proposed_sample_decides_the_goal_and_half_of_it_would_not(goal):
    size, rate = proposed_size(50_000, goal, None), (1 - goal) / 2
    assert interval(rate * size, size, 50_000, 0.03)[0] >= goal
    assert interval(rate * size / 2, size // 2, 50_000, 0.03)[0] < goal


def test_a_corpus_far_below_the_goal_needs_few_words_and_a_small_one_all():
    assert (proposed_size(50_000, 0.98, 0.7), proposed_size(120, 0.98, 0.99)) == (200, 120)
