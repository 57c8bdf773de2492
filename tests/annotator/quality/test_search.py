"""Queries and their hits."""

import pytest
from samples import TAGGED, at, fill

from annotator.corpus.layers import UPOS
from annotator.errors import UserError
from annotator.project.edits import answers
from annotator.quality import search
from annotator.quality.hits import hit_table


def found(project, query):
    hits = search.search(project, project.snapshot(), query)
    return [" ".join(hits.line(position)[1]) for position in hits.positions.tolist()]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("DUCK", ["duck"] * 4),
        ("s*s", ["sees", "sleeps", "swims"]),
        ("/.ee./", ["sees", "feed"]),
        ("duck&VERB", ["duck"]),
        ("DET tag:A*", ["the old"]),
        ("PRON * PUNCT", ["we duck ."]),
        ("PUNCT DET", []),
        ("source:undecided", ["duck", "&", '"']),
        ("by:reader", ["*"]),
        ('"*"', ["*"]),
        ("duck & *", ["duck & *"]),
        (search.quoted('"'), ['"']),
        ("a b c " * 20, []),
    ],
)
def test_queries(project, query, expected):
    fill(fill(project, TAGGED), 'duck & * "', "raw.txt").annotator = "reader"
    answers.confirm(project, {at(project, 5, 2): {UPOS: "SYM"}})
    assert found(project, query) == expected


@pytest.mark.parametrize("query", ["/(/", "source:nobody", "/(a|aa)+b+(c|a)\\1/"])
def test_a_bad_query_gets_a_message(project, query):
    with pytest.raises(UserError):
        found(fill(project, "a" * 200 + "bcc end."), query)


def test_the_start_of_a_corpus_can_be_searched_first(project):
    snapshot = fill(project, TAGGED).snapshot()
    assert search.search(project, snapshot, "/c.t/ *", within=7).positions.tolist() == [4]


def test_hits_sort_by_their_neighbours(project):
    hits = search.search(fill(project, TAGGED), project.snapshot(), "duck")
    assert [hits.line(each)[0][-1] for each in hits.ordered("left").tolist()] == [
        "old",
        "the",
        "we",
    ]
    assert [row[-2:] for row in hit_table(project, hits, hits.ordered("tag"))][1] == (
        "NOUN",
        "imported",
    )
