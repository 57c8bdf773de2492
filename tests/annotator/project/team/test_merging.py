"""Handing out, merging and adjudicating."""

import numpy as np
import pytest
from samples import TAGGED, TREES, at, exported, fill, tags

from annotator.corpus.layers import FEATS, GLOSS, UPOS
from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.project.edits import answers, layering, restructuring
from annotator.project.project import Project
from annotator.project.team import handouts, merging
from annotator.quality import agreement


def test_handing_out_merging_and_adjudicating(project, tmp_path):
    fill(project, "\n\n".join(f"Word{n} goes." for n in range(10)))
    paths = handouts.hand_out(project, tmp_path / "team", ["first", "second"], overlap=0.2)
    for path, tag in zip(paths, ("NOUN", "PROPN"), strict=True):
        with Project(path) as each:
            assert len(each.outline.ids) == 6
            answers.confirm(
                each,
                {
                    at(each, row, word): {UPOS: (tag, "VERB")[word]}
                    for row in range(6)
                    for word in (0, 1)
                },
            )
            answers.flag(each, at(each, 0, 0), tag)
            restructuring.merge_words(each, at(each, 5, 1))
    merged = merging.merge(project, paths)
    assert (merged.tags, merged.conflicts, len(merged.skipped)) == (22, 2, 0)
    assert project.state(6).forms == ["Word5", "goes."]
    assert [tags(project, row)[:2] for row in (0, 2, 5, 6)] == [
        ["", "VERB"],
        ["NOUN", "VERB"],
        ["NOUN", ""],
        ["PROPN", "VERB"],
    ]
    assert project.snapshot()[UPOS].examples.labels[0] == -1
    assert project.state(1).flags == {0: "NOUN / PROPN"}

    before = agreement.of_project(project).first
    assert (before.annotators, before.words, before.agreement) == (["first", "second"], 4, 0.5)
    project.annotator = "first"
    answers.confirm(project, {at(project, 0, 0): {UPOS: "PROPN"}})
    settled, step = exported(project), project.history.next_step(redo=False)
    assert merging.merge(project, paths).conflicts == 1
    assert (exported(project), project.history.next_step(redo=False)) == (settled, step)
    assert agreement.of_project(project).first == before


def test_a_colleagues_correction_of_an_imported_tag_is_no_conflict(project, tmp_path):
    (path,) = handouts.hand_out(fill(project, TAGGED), tmp_path, ["first"])
    with Project(path) as each:
        answers.confirm(each, {at(each, 0, 0): {UPOS: "PRON"}})
    assert merging.merge(project, [path]).conflicts == 0
    assert (tags(project, 0)[0], project.state(1)[UPOS].sources[0]) == ("PRON", Source.CONFIRMED)


@pytest.mark.parametrize(
    ("asked", "kept"), [([], [b"Mood=Ind", b"ser", b"house"]), ([FEATS], [b"house"]), ([GLOSS], [])]
)
def test_a_blind_copy_hides_what_could_tell_an_answer(project, tmp_path, asked, kept):
    layering.add_layers(fill(project, TREES, "a.conllu"), asked)
    (path,) = handouts.hand_out(project, tmp_path, ["first"], blind=True)
    with Project(path) as each:
        text = exported(each).encode()
    for content in text, path.read_bytes():
        assert [each for each in (b"Mood=Ind", b"ser", b"house") if each in content] == kept


def test_a_blind_copy_holds_no_tags(project, tmp_path):
    (path,) = handouts.hand_out(fill(project, TAGGED), tmp_path, ["first"], blind=True)
    assert b"dog\t_\tNOUN" not in path.read_bytes()
    with Project(path) as each:
        assert (each.settings.blind, each.annotator, np.any(each.outline.decided)) == (
            True,
            "first",
            False,
        )
    with pytest.raises(UserError, match="already exists"):
        handouts.hand_out(project, tmp_path, ["first"])
