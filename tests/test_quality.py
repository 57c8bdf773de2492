"""Search, suspects, teams, agreement and the report."""

import json
import shutil
import subprocess

import numpy as np
import pytest
from samples import TAGGED, at, exported, fill, tags

from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.project import answers, handouts, merging, restructuring
from annotator.project.project import Project
from annotator.quality import agreement, checking, report, search
from annotator.quality.hits import hit_table
from taggers import Lexicon, Settings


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
    answers.confirm(project, {at(project, 5, 2): "SYM"})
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


def test_a_suspect_has_its_reason_and_evidence_and_once_kept_stays_away(project):
    wrong = at(fill(project, TAGGED * 8), 10, 1)
    answers.confirm(project, {wrong: "VERB"})
    snapshot = project.snapshot()
    (suspect,) = checking.check(project, snapshot, Settings())
    assert (snapshot.words.place(suspect.position), suspect.suggestion) == (wrong, "NOUN")
    assert "elsewhere (×7)" in suspect.reason
    assert "model" in suspect.reason
    assert [snapshot.words.form(each) for each in suspect.evidence] == ["dog"] * 3
    answers.keep(project, wrong)
    assert checking.check(project, project.snapshot(), Settings()) == []


def test_the_lexicon_and_the_tagset_raise_suspects(project):
    settings = Settings(
        Lexicon.of({"dog": ["VERB"]}), tagset=("DET", "NOUN", "VERB", "PUNCT", "PRON")
    )
    reasons = [
        each.reason for each in checking.check(fill(project, TAGGED), project.snapshot(), settings)
    ]
    assert reasons == ["ADJ is not in the tagset", "the lexicon has only VERB"]


def test_handing_out_merging_and_adjudicating(project, tmp_path):
    fill(project, " ".join(f"Word{n} goes." for n in range(10)))
    paths = handouts.hand_out(project, tmp_path / "team", ["first", "second"], overlap=0.2)
    for path, tag in zip(paths, ("NOUN", "PROPN"), strict=True):
        with Project(path) as each:
            assert len(each.outline.ids) == 6
            answers.confirm(
                each,
                {at(each, row, word): (tag, "VERB")[word] for row in range(6) for word in (0, 1)},
            )
            answers.flag(each, at(each, 0, 0), tag)
            restructuring.merge_words(each, at(each, 5, 1))
    merged = merging.merge(project, paths)
    assert (merged.tags, merged.conflicts, len(merged.skipped)) == (20, 2, 2)
    assert "tokenized differently" in merged.skipped[0]
    assert [tags(project, row)[:2] for row in (0, 2, 5, 6)] == [
        ["", "VERB"],
        ["NOUN", "VERB"],
        ["", ""],
        ["PROPN", "VERB"],
    ]
    assert project.snapshot().examples.labels[0] == -1
    assert project.state(1).flags == {0: "NOUN / PROPN"}

    before = agreement.of_project(project)
    assert (before.annotators, before.words, before.agreement) == (["first", "second"], 4, 0.5)
    project.annotator = "first"
    answers.confirm(project, {at(project, 0, 0): "PROPN"})
    settled, step = exported(project), project.history.next_step(redo=False)
    assert merging.merge(project, paths).conflicts == 1
    assert (exported(project), project.history.next_step(redo=False)) == (settled, step)
    assert agreement.of_project(project) == before


def test_a_colleagues_correction_of_an_imported_tag_is_no_conflict(project, tmp_path):
    (path,) = handouts.hand_out(fill(project, TAGGED), tmp_path, ["first"])
    with Project(path) as each:
        answers.confirm(each, {at(each, 0, 0): "PRON"})
    assert merging.merge(project, [path]).conflicts == 0
    assert (tags(project, 0)[0], project.state(1).sources[0]) == ("PRON", Source.CONFIRMED)


def test_a_blind_copy_holds_no_tags(project, tmp_path):
    (path,) = handouts.hand_out(fill(project, TAGGED), tmp_path, ["first"], blind=True)
    assert b"dog\t_\tNOUN" not in path.read_bytes()
    with Project(path) as each:
        assert (each.setting("blind"), each.annotator, np.any(each.outline.decided)) == (
            True,
            "first",
            False,
        )
    with pytest.raises(UserError, match="already exists"):
        handouts.hand_out(project, tmp_path, ["first"])


def test_the_real_double_annotation(corpora, run):
    a, b = (corpora / "sindhi" / f"annotator_{each}.conllu" for each in "ab")
    run("new", "p")
    run("import", "p", a)
    assert json.loads(run("merge", "p", b, "--json").out)["conflicts"] == 188
    for sources in ([a, b], ["p"]):
        result = json.loads(run("agree", *sources, "--json").out)
        assert [
            round(result[name], 4) for name in ("words", "disagreements", "agreement", "kappa")
        ] == [4768, 188, 0.9606, 0.9543]


def test_alpha_on_krippendorffs_example_with_missing_values():
    coders = ["123321412   ", "1233224125 3", " 3332342251 ", "12332441251 "]
    units = [
        {str(n): each[unit] for n, each in enumerate(coders) if each[unit] != " "}
        for unit in range(12)
    ]
    assert agreement.measure(units).alpha == pytest.approx(0.743, abs=5e-4)


def test_the_report_in_a_real_browser(project, tmp_path):
    browser = shutil.which("chromium")
    if not browser:
        pytest.skip("Chromium is not installed")
    page = report.page(fill(project, "هي/PRON 25/NUM <b>/<i> آهن/AUX ڪتاب/NOUN\n"))
    assert "<script" not in page
    assert "http" not in page
    probe = """<script>
        const word = [...document.querySelectorAll('mark')].find(mark => mark.innerText == 'هي');
        const [inner, outer] = [word, word.parentNode].map(mark => mark.getBoundingClientRect());
        const markup = document.querySelectorAll('b, i').length;
        document.title = `gap ${Math.round(outer.right - inner.right)}, markup ${markup}`;
    </script>"""
    (tmp_path / "report.html").write_text(page + probe, "utf-8")
    options = [
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        f"--user-data-dir={tmp_path}/profile",
        "--dump-dom",
    ]
    shown = subprocess.run(
        [browser, *options, (tmp_path / "report.html").as_uri()],
        capture_output=True,
        check=True,
        timeout=120,
    )
    assert b"<title>gap 0, markup 0</title>" in shown.stdout
