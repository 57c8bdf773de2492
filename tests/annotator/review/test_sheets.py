"""Questions in a spreadsheet."""

import csv
from datetime import date

import pytest
from samples import at, tags
from saving import TABLE_WAYS, WAYS

from annotator.formats.office.spreadsheet import save_table
from annotator.learning.training import recipe
from annotator.project.edits import restructuring
from annotator.review import sheets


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


def test_rows_that_no_longer_match_are_reported_and_not_applied(started, write, tmp_path):
    path = write("a.csv", answered_sheet(started, tmp_path / "q.csv"))
    restructuring.retype(started, at(started, 5, 1), "paint")
    result = sheets.answer(started, path)
    assert result.confirmed == len(result.problems) == 1
    assert "a.csv, line" in result.problems[0]
    assert not any(tags(started, 5))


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
