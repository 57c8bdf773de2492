"""Which answers come too quickly to have been read."""

from annotator.review.haste import ReadingClock


def answer_after(*pauses, sentence=lambda turn: 1, doubtful=True):
    """The clock, and whether each answer was hasty."""
    now, hasty = [0.0], []
    clock = ReadingClock(lambda: now[0])
    for turn, pause in enumerate(pauses):
        now[0] += pause
        hasty.append(clock.answer(sentence(turn), doubtful))
    return clock, hasty


def test_a_sentence_that_was_read_first_may_be_answered_quickly():
    assert answer_after(6, 0.3, 0.3, 0.3)[1] == [False] * 4


def test_time_spent_on_one_sentence_does_not_excuse_the_next():
    assert answer_after(60, 1.2, sentence=lambda turn: turn)[1] == [False, True]


def test_a_long_break_excuses_only_a_few_answers():
    assert all(answer_after(3600, *[0.1] * 20)[1][10:])


def test_many_unread_doubtful_suggestions_bring_one_warning():
    assert not answer_after(*[0.2] * 5)[0].should_warn()
    assert not answer_after(*[0.2] * 30, doubtful=False)[0].should_warn()
    clock, _ = answer_after(*[0.2] * 12)
    assert [clock.should_warn(), clock.should_warn()] == [True, False]
