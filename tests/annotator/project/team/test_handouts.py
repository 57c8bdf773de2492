"""What a handout holds, what it asks, and when it is finished."""

import json

import pytest
from samples import at, fill, tags
from team import handed

from annotator.corpus.layers import UPOS
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.project import Project
from annotator.project.storage.history import Place
from annotator.project.team import assignment, merging
from annotator.review.queues.retagged import retagged_with
from annotator.review.session import AnnotationSession
from annotator.review.status.project_status import NextStep

TEXT = "".join(f"Word{n} goes .\n\n" for n in range(12))


def answer_rows(project, rows, tag="X", annotator=""):
    given = {at(project, row, word): {UPOS: tag} for row in rows for word in range(3)}
    answers.confirm(project, given, annotator=annotator)


def asked(handout):
    """The words that the window would ask now, and the next step."""
    session, snapshot = AnnotationSession(handout), handout.snapshot()
    visits = session.plan(CorpusPredictions.blank(snapshot))
    places = {Place(int(snapshot.words.ids[v.row]), word) for v in visits for word in v.words}
    return places, session.status.next_step


def answer_all(path, tag):
    """Returns the words that were asked."""
    given = set()
    with Project(path) as handout:
        while (found := asked(handout))[1] != NextStep.SEND_BACK:
            assert found[0]
            answers.confirm(handout, {place: {UPOS: tag} for place in found[0]})
            given |= found[0]
    return given


def test_a_second_round_shares_the_open_words_evenly_and_learns_from_all_answers(project):
    answer_rows(fill(project, TEXT), range(8))
    for path, own in zip(
        handed(project, "ana", "ben", overlap=0), ({9, 10}, {11, 12}), strict=True
    ):
        with Project(path) as handout:
            assert handout.outline.decided.sum() == 24
        assert {place.sentence for place in answer_all(path, "X")} == own


def test_open_words_of_others_sentences_are_not_asked_or_counted(project):
    answers.confirm(fill(project, TEXT), {at(project, 11, 0): {UPOS: "NOUN"}})
    path, _ = handed(project, "ana", "ben", overlap=0)
    assert {place.sentence for place in answer_all(path, "X")} == set(range(1, 7))
    with Project(path) as ana:
        assert tags(ana, 6) == ["NOUN", "", ""]
        summary = assignment.of(ana).summary(ana)
    assert summary == "Handout for ana: 18 of 18 assigned words are decided."


def test_the_shared_passage_is_asked_in_full_with_its_answers_hidden(project, run):
    answers.confirm(fill(project, TEXT), {at(project, 0, 0): {UPOS: "SECRET"}})
    answers.confirm(project, {at(project, 0, 0): {UPOS: "NOUN"}})
    paths = handed(project, "ana", "ben", overlap=0.25, in_full=True)
    with Project(paths[0]) as ana:
        assert (tags(ana, 0), assignment.of(ana).progress(ana)) == (["", "", ""], (0, 9))
        assert ana.store.column("SELECT fact FROM versions WHERE fact LIKE '% opinion %'") == []
    for path in paths:
        answer_all(path, "NOUN")
    assert merging.merge(project, paths).conflicts == 0
    assert json.loads(run("agree", *paths, "--json").out)["words"] == 9


def test_one_persons_answers_go_blind_to_someone_else_and_a_difference_is_a_conflict(project, run):
    answer_rows(fill(project, TEXT), [0, 1], "NOUN", "ben")
    answer_rows(project, [2], "NOUN", "ana")
    folder = project.path.parent
    refused = run("handout", project.path, "ben", "--answers-of", "ben", "-o", folder, status=1)
    assert "Nobody gets their own" in refused.err
    run("handout", project.path, "ana", "--answers-of", "ben", "-o", folder)
    assert {place.sentence for place in answer_all(folder / "test-ana.tagloom", "VERB")} == {1, 2}
    assert merging.merge(project, [folder / "test-ana.tagloom"]).conflicts == 6


def test_so_many_second_looks_are_shared_among_those_who_did_not_answer(project, run):
    answer_rows(fill(project, TEXT), range(6), "NOUN", "ben")
    run("handout", project.path, "ana", "cy", "--second-looks", 10, "-o", project.path.parent)
    shares = [answer_all(project.path.with_name(f"test-{n}.tagloom"), "X") for n in ("ana", "cy")]
    assert len(shares[0]) + len(shares[1]) == len(shares[0] | shares[1]) == 10


def test_conflicts_go_to_someone_who_is_no_party_and_come_back_settled(project, run):
    paths = handed(fill(project, "One two. Three four."), "ana", "ben")
    for path, tag in zip(paths, ("NUM", "NOUN"), strict=True):
        with Project(path) as each:
            answers.confirm(each, {at(each, 1, 0): {UPOS: tag}})
    assert merging.merge(project, paths).conflicts == 1
    run("handout", project.path, "cy", "--conflicts", "-o", project.path.parent)
    path = project.path.with_name("test-cy.tagloom")
    assert answer_all(path, "NUM") == {Place(2, 0)}
    assert (merging.merge(project, [path]).conflicts, tags(project, 1)[0]) == (0, "NUM")


@pytest.mark.parametrize("in_bulk", [True, False])
def test_conflicts_from_one_retagging_of_a_form_belong_together(project, in_bulk):
    (path,) = handed(fill(project, TEXT), "ben")
    places = [at(project, row, 1) for row in range(4)]
    with Project(path) as ben:
        answers.confirm(ben, {at: {UPOS: "NOUN" if at != places[3] else "X"} for at in places})
    how = dict.fromkeys(places, Asked(in_bulk=in_bulk))
    answers.confirm(project, {place: {UPOS: "VERB"} for place in places}, asked=how)
    assert merging.merge(project, [path]).conflicts == 4
    assert retagged_with(project, project.snapshot(), places[0]) == ([4, 7] if in_bulk else [])


def test_a_merge_warns_of_work_that_looks_unread(project, run):
    (path,) = handed(fill(project, TEXT * 8), "ben")
    with Project(path) as ben:
        for row in range(len(ben.outline.ids)):
            place = at(ben, row, 0)
            answers.confirm(
                ben, {place: {UPOS: "X"}}, asked={place: Asked({UPOS: "X"}, hasty=True)}
            )
    project.close()
    assert "The work of ben looks unread" in run("merge", project.path, path, "--dry-run").err
