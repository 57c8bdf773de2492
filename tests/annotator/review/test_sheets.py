"""Questions in a spreadsheet."""

import csv
import json
import random
from contextlib import suppress
from datetime import date
from itertools import chain
from operator import itemgetter

import numpy as np
import pytest
from samples import RAW, TAGGED, at, fill, pairs, tags
from saving import TABLE_WAYS, WAYS

from annotator.corpus.layers import UPOS, Kind, Layer
from annotator.errors import UserError
from annotator.formats.office.spreadsheet import save_table
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training import recipe
from annotator.project.edits import answers, documents, layering, restructuring, tagsets
from annotator.project.project import Project
from annotator.project.storage import excerpts
from annotator.project.storage.opinions import FIRST, RULING, SECOND_LOOK, Manner
from annotator.project.team import handouts
from annotator.review import sheets
from annotator.review.sheets import by_text, columns, writing


def answered_sheet(project, path):
    sheets.ask(project, recipe.fresh_predictions(project), 100, path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert tuple(rows[0][: len(sheets.HEADER)]) == sheets.HEADER
    assert (len(rows[0]) == len(sheets.HEADER)) == (len(project.layers) == 1)
    for row in rows:
        row[sheets.HEADER.index("tag")] += "noun" * (row[4] in ("kuća", "čaj"))
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("way", [each for each in WAYS | TABLE_WAYS if each != "spaces for tabs"])
def test_a_sheet_is_read_however_it_was_saved(started, write, tmp_path, way):
    text = answered_sheet(started, tmp_path / "q.csv")
    result = sheets.answer(started, write("a.csv", (WAYS | TABLE_WAYS)[way](text)))
    assert (result.confirmed, result.problems) == (2, [])
    assert tags(started, 5) == ["", "", "", "", "NOUN", ""]


def test_a_retyped_word_is_reported_but_a_retyped_neighbour_does_no_harm(started, write, tmp_path):
    path = write("a.csv", answered_sheet(started, tmp_path / "q.csv"))
    restructuring.retype(started, at(started, 5, 1), "paint")
    restructuring.retype(started, at(started, 6, 4), "tea")
    result = sheets.answer(started, path)
    assert result.confirmed == len(result.problems) == 1
    assert "a.csv, line" in result.problems[0]
    assert "retyped as “tea”" in result.problems[0]
    assert (tags(started, 5)[4], any(tags(started, 6))) == ("NOUN", False)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_cells_that_excel_rewrote_still_match(run, write, tmp_path, kind):
    run("new", "p")
    run("import", "p", write("01.tsv", "007\t_\n3/4\t_\n\n1.50\t_\n\n12\t_\n\n"), "--format", "tnt")
    day = date(2026, 3, 4) if kind == "xlsx" else "04-Mar"
    rows = [
        sheets.HEADER,
        (1, 1, 1, "", 7, day, "", "", "NUM"),
        (1, 1, 2, 7, day, "", "", "", "NUM"),
        (1, 2, 1, "", 1.5, "", "", "", "NUM"),
        (1, 3, 1, "", 13, "", "", "", "NUM"),
    ]
    save_table(tmp_path / f"a.{kind}", rows)
    output = run("answer", "p", f"a.{kind}", status=1)
    assert "3 answers confirmed" in output.out
    assert "is not “13”, but “12”" in output.err


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def fill_in(path, tag_of, column="tag"):
    rows = [row | {column: tag_of(row)} for row in rows_of(path)]
    save_table(path, [list(rows[0]), *(list(row.values()) for row in rows)])
    return path


@pytest.fixture
def ask(monkeypatch, tmp_path):
    """Writes a sheet about the words at these positions, or else about all."""

    def ask(project, positions=None, name="q.csv", recorded=True):
        predictions = CorpusPredictions.blank(project.snapshot())
        everything = range(len(predictions.snapshot.text))
        planned = np.array(everything if positions is None else positions), set()
        monkeypatch.setattr(writing, "_planned", lambda *_: planned)
        sheets.ask(project, predictions, 1000, tmp_path / name)
        if not recorded:
            with project.store.transaction():
                project.store.run("DELETE FROM questions")
        return tmp_path / name

    return ask


def own_tag(row):
    return f"T{row['sentence']}.{row['word_number']}"


def tags_by_id(project):
    ids = project.outline.ids.tolist()
    tagged = (
        zip(project.word_ids(id_), project.state(id_)[UPOS].values, strict=True) for id_ in ids
    )
    return dict(chain.from_iterable(tagged))


def edit_at_random(project, chance):
    row = chance.randrange(len(project.outline.ids) - 1)
    place = at(project, row, chance.randrange(project.outline.words[row]))
    edits = [
        lambda: restructuring.split_sentence(project, place),
        lambda: restructuring.join_sentences(project, place.sentence),
        lambda: restructuring.delete_sentence(project, place.sentence),
        lambda: restructuring.delete_word(project, place),
        lambda: restructuring.insert_word(project, place, "the"),
        lambda: documents.rename(project, project.outline.documents[0].id, f"name{row}"),
    ]
    with suppress(UserError):
        chance.choice(edits)()


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_after_any_edits_an_answer_lands_on_its_own_word_or_is_reported(
    project, ask, seed, recorded
):
    fill(project, f"{RAW} A duck sleeps. The cat eats a fish. A duck sleeps. We feed the old duck.")
    path, before = fill_in(ask(project, recorded=recorded), own_tag), tags_by_id(project)
    meant = dict(zip(before, map(own_tag, rows_of(path)), strict=True))
    chance = random.Random(seed)
    for _ in range(3):
        edit_at_random(project, chance)
    result = sheets.answer(project, path)
    now = tags_by_id(project)
    landed = {word: tag for word, tag in now.items() if tag}
    assert landed.items() <= meant.items()
    assert (result.confirmed, len(result.problems)) == (len(landed), len(meant) - len(landed))
    assert landed.keys() == now.keys() & meant.keys() if recorded else landed


def test_a_sheet_with_no_record_follows_split_joined_and_renumbered_sentences(project, ask):
    fill(project, f"Go away. {RAW} We feed the old duck every day.")
    path = fill_in(ask(project, recorded=False), own_tag)
    restructuring.split_sentence(project, at(project, 4, 3))
    restructuring.join_sentences(project, at(project, 1, 0).sentence)
    restructuring.delete_sentence(project, at(project, 0, 0).sentence)
    result = sheets.answer(project, path)
    assert (result.confirmed, len(result.problems)) == (24, 3)
    assert tags(project, 3)[0] == "T5.4"


def test_without_a_record_an_edited_sentences_answers_do_not_go_to_its_twin(project, ask):
    fill(project, "The duck sees a cat. Go away. The duck sees a cat.")
    path = fill_in(ask(project, [1], recorded=False), own_tag)
    restructuring.retype(project, at(project, 0, 4), "dog")
    assert (sheets.answer(project, path).confirmed, any(tags(project, 2))) == (0, False)


def test_two_sheets_with_the_same_row_for_twin_words_are_told_apart(project, ask, tmp_path):
    fill(project, "Go away. A duck sleeps. A duck sleeps. We swim.")
    first = ask(project, [8, 11], "first.csv")
    restructuring.insert_word(project, at(project, 0, 0), "Oh")
    restructuring.split_sentence(project, at(project, 0, 2))
    second = ask(project, [5], "second.csv")
    assert rows_of(first)[0] == rows_of(second)[0]
    unknown = fill_in(second, lambda row: "SECOND").rename(tmp_path / "renamed.csv")
    assert "more than one" in sheets.answer(project, unknown).problems[0]
    sheets.answer(project, unknown.rename(second))
    sheets.answer(project, fill_in(first, lambda row: "FIRST").rename(unknown))
    assert (tags(project, 2)[1], tags(project, 3)[1]) == ("SECOND", "FIRST")


@pytest.mark.parametrize("recorded", [True, False])
def test_a_tag_that_was_renamed_since_does_not_come_back(started, ask, recorded):
    path = fill_in(ask(started, [27], recorded=recorded), lambda row: "noun")
    tagsets.rename_tag(started, "NOUN", "N")
    sheets.answer(started, path)
    assert (tags(started, 5)[4], "NOUN" in started.tagset) == ("N", False)


def test_a_sheet_means_the_tag_that_had_the_name_when_it_was_written(started, ask):
    path = fill_in(ask(started, [27]), lambda row: "NOUN")
    tagsets.rename_tag(started, "NOUN", "N")
    tagsets.rename_tag(started, "VERB", "NOUN")
    sheets.answer(started, path)
    assert tags(started, 5)[4] == "N"


def looks(project, place):
    given = [each for each in project.opinions([place.sentence], UPOS) if each.place == place]
    return sorted((each.annotator, each.ruling, each.value, each.manner) for each in given)


def test_a_second_look_hides_everything_and_a_difference_is_settled_by_the_next_sheet(
    started, ask, analysis
):
    place = at(started, 5, 4)
    answers.confirm(started, {place: analysis(place, "ADJ")}, annotator="Ana")
    (row,) = rows_of(path := ask(started, [27]))
    assert not any(cell for name, cell in list(row.items())[6:] if name != "in_doubt")
    for _ in range(2):
        result = sheets.answer(started, fill_in(path, lambda row: "NOUN"), annotator="Ana")
        assert (result.confirmed, result.problems) == (1, [])
        assert looks(started, place)[1:] == [("Ana", SECOND_LOOK, "NOUN", Manner.BLIND)]
    orders = {rows_of(ask(started, [27], "settle.csv"))[0]["suggestion"] for _ in range(24)}
    assert orders == {"ADJ / NOUN", "NOUN / ADJ"}
    path = fill_in(ask(started, [27], "settle.csv"), lambda row: row["suggestion"])
    assert "Write one value" in sheets.answer(started, path).problems[0]
    sheets.answer(started, fill_in(path, lambda row: "NOUN"), annotator="Ben")
    assert tags(started, 5)[4] == "NOUN"
    assert looks(started, place)[-1] == ("Ben", RULING, "NOUN", Manner.SETTLED)


def test_a_second_look_is_not_taken_for_the_same_row_of_an_earlier_sheet(started, ask, analysis):
    earlier, place = ask(started, [26, 27]), at(started, 5, 4)
    answers.confirm(started, {place: analysis(place, "ADJ")})
    later = fill_in(ask(started, [27], "later.csv"), lambda row: "NOUN")
    assert sheets.answer(started, later.replace(earlier)).to_settle == 1


def test_numbers_are_read_as_a_spreadsheet_writes_them():
    cells = "12", "12.0", "12,00", "1.20E+01", "1.5", "-1", "x", ""
    assert list(map(by_text.number, cells)) == [12, 12, 12, 12, 0, 0, 0, 0]


def test_two_people_may_answer_one_sheet_and_neither_overrules_the_other(started, tmp_path):
    sheets.ask(started, recipe.fresh_predictions(started), 100, path := tmp_path / "q.csv")
    place = at(started, 6, 2)

    def answered(name, tag_of):
        fill_in(path, lambda row: tag_of(row) if row["word"] == "sees" else "")
        return sheets.answer(started, path, annotator=name)

    assert answered("Ana", lambda row: row["suggestion"]).to_settle == 0
    assert "has since been tagged VERB" in answered("Ana", lambda row: "X").problems[0]
    assert answered("Ben", lambda row: "X").to_settle == 1
    assert looks(started, place) == [
        ("Ana", FIRST, "VERB", Manner.ACCEPTED),
        ("Ben", SECOND_LOOK, "X", Manner.CORRECTED),
    ]


@pytest.mark.parametrize("made", ["before", "after"])
def test_a_handout_takes_the_sheet_too(started, ask, tmp_path, made):
    path = ask(started, [27]) if made == "after" else None
    (handout,) = handouts.hand_out(started, tmp_path, ["Ana"])
    path = fill_in(path or ask(started, [27]), lambda row: "NOUN")
    with Project(handout) as copy:
        assert sheets.answer(copy, path).confirmed == 1
        assert tags(copy, 5)[4] == "NOUN"


def test_a_handouts_sheet_has_no_suggestion_for_a_word_that_is_assigned_blind(started, tmp_path):
    (handout,) = handouts.hand_out(started, tmp_path, ["Ana"])
    with Project(handout) as copy:
        with copy.action("Assign a word blind"):
            answers.put_mark(copy, at(copy, 6, 3), excerpts.TASK, excerpts.BLIND)
        sheets.ask(copy, recipe.fresh_predictions(copy), 100, tmp_path / "q.csv")
    shown = {row["word"]: row["suggestion"] for row in rows_of(tmp_path / "q.csv")}
    assert (shown["sees"], shown["a"]) == ("VERB", "")


@pytest.mark.parametrize("name", ["word", "tag", "accept", "lemma_suggestion", "a__b"])
def test_a_layer_may_be_named_like_a_column(project, ask, name):
    layering.add_layers(fill(project, RAW), [layer := Layer(name, Kind.TAG, "Own")])
    path = ask(project, [0])
    header = path.read_text("utf-8-sig").splitlines()[0].split(",")
    assert len(set(header)) == len(header)
    sheets.answer(project, fill_in(path, lambda row: "A", columns.headings(project, layer)[1]))
    state = project.state(at(project, 0, 0).sentence)
    assert (state[layer].values[0], state[UPOS].values[0]) == ("A", "")


@pytest.mark.parametrize("recorded", [True, False])
def test_a_row_is_not_compared_with_every_document(project, ask, monkeypatch, recorded):
    for number in range(20):
        fill(project, "Ducks swim.", f"{number:03}.txt")
    path, compared = fill_in(ask(project, range(0, 60, 3), recorded=recorded), own_tag), []
    same = by_text.Comparison.same
    monkeypatch.setattr(by_text.Comparison, "same", lambda *all: compared.append(1) or same(*all))
    assert sheets.answer(project, path).confirmed == 20
    assert len(compared) <= 4 * 20


def test_an_audit_by_sheets_goes_on_until_a_sheet_has_no_rows(run, write, tmp_path):
    run("new", "p")
    run("import", "p", write("tagged.txt", TAGGED.replace("dog/NOUN", "dog/VERB")))
    truth = {(str(n), form): tag for n, each in enumerate(pairs(TAGGED), 1) for form, tag in each}

    def sheet(slips=()):
        run("audit", "p", "-o", "a.csv")
        if rows := rows_of(path := tmp_path / "a.csv"):
            key = itemgetter("sentence", "word")
            fill_in(path, lambda row: "X" if row["word"] in slips else truth[key(row)])
            for _ in range(2):
                run("answer", "p", path, "--annotator", "Ana")
        return [set(row["suggestion"].split(" / ")) for row in rows]

    assert sheet(slips=["old"]) == [{""}] * 23
    assert sorted(sheet(), key=sorted) == [{"ADJ", "X"}, {"NOUN", "VERB"}]
    assert sheet() == sheet() == []
    status = json.loads(run("status", "p", "--json").out)
    assert status["audited_low"] < status["audited_accuracy"] == pytest.approx(22 / 23, abs=1e-4)
    assert status["audit_stale"] is False
    assert "Drew 5 words" in run("audit", "p", "-n", "5", "--anew", "-o", "a.csv").out


def test_a_project_that_is_open_elsewhere_still_gives_a_sheet(started, run):
    output = run("ask", started.path, "-n", "3", "-o", "q.csv")
    assert "3 questions" in output.out
    assert "keeps no record" in output.err
