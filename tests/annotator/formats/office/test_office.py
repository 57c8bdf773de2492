"""Word and Excel files are read as their programs show them."""

import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from annotator.corpus.sentence import UPOS
from annotator.errors import FileError
from annotator.formats.files.input_file import InputFile
from annotator.formats.office import word_document
from annotator.formats.office.cells import shown
from annotator.formats.office.rewriting import is_rewriting
from annotator.formats.office.spreadsheet import read_rows
from annotator.formats.options import Options


def r(text):
    return f"<r><t>{text}</t></r>"


def field(kind):
    return f'<r><fldChar w:fldCharType="{kind}"/></r>'


def read_word(tmp_path, body):
    space = "http://purl.oclc.org/ooxml/wordprocessingml/main"
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        archive.writestr("_rels/.rels", '<a><b Type="x/officeDocument" Target="/word/d.xml"/></a>')
        archive.writestr(
            "word/d.xml",
            f'<document xmlns="{space}" xmlns:w="{space}"><body>{body}</body></document>',
        )
    file = InputFile(tmp_path / "a.docx")
    sentences = word_document.read(file, Options())
    return [" ".join(word.form for word in each.words(UPOS)) for each in sentences], file.account


BOX = f"<txbxContent><p>{r('box')}</p></txbxContent>"


@pytest.mark.parametrize(
    ("inside", "expected", "left_out"),
    [
        (
            f"<sdt><sdtContent><smartTag><ins>{r('x')}</ins></smartTag></sdtContent></sdt>",
            ["axb"],
            [],
        ),
        ('<r><br w:type="column"/></r>', ["a b"], []),
        ("<r><br/></r>", ["a", "b"], []),
        ("<r><softHyphen/><lastRenderedPageBreak/></r>", ["ab"], []),
        ("<r><noBreakHyphen/></r>", ["a-b"], []),
        (f"<moveFrom>{r('x')}</moveFrom><moveTo>{r('y')}</moveTo>", ["ayb"], []),
        ("<del><r><tab/><delText>x</delText></r></del>", ["ab"], ["deleted text"]),
        ("<r><rPr><vanish/></rPr><t>x</t></r>", ["ab"], ["hidden text"]),
        ('<r><rPr><vanish w:val="0"/></rPr><t>x</t></r>', ["axb"], []),
        ("<r><footnoteReference/></r>", ["ab"], ["footnotes"]),
        (
            f"<ruby><rt>{r('x')}</rt><rubyBase>{r('y')}</rubyBase></ruby>",
            ["ayb"],
            ["phonetic guides"],
        ),
        (field("begin") + r("IF") + field("separate") + r("x") + field("end"), ["axb"], []),
        (
            f"<AlternateContent><Choice>{BOX}</Choice><Fallback>{BOX}</Fallback></AlternateContent>",
            ["ab", "box"],
            [],
        ),
        ("<pPr><rPr><del/></rPr></pPr></p><p>", ["ab"], []),
    ],
)
def test_word_text_comes_once_and_in_order(tmp_path, inside, expected, left_out):
    sentences, account = read_word(tmp_path, f"<p>{r('a')}{inside}{r('b')}</p>")
    assert (sentences, account.left_out, account.warnings) == (expected, left_out, [])


def test_tags_in_a_word_file_are_pointed_out(tmp_path):
    _, account = read_word(tmp_path, f"<p>{r('Mi/PRON e/AUX waka/VERB go/VERB')}</p>")
    assert "seems to hold tags" in account.warnings[0]


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (7, "000", "007"),
        (1.5, "0.00", "1.50"),
        (2.0, "General", "2"),
        (0.1 + 0.2, "General", "0.3"),
        (0.125, "0%", "13%"),
        (-1234.5, '"$"#,##0.00_);[Red]\\("$"#,##0.00\\)', "($1,234.50)"),
        (1.75, "# ?/?", "1 3/4"),
        (False, "General", "FALSE"),
        (datetime(2019, 7, 2), "mm-dd-yy", "2019-07-02"),
        (datetime(2019, 7, 2), "d-mmm", "2-Jul"),
        (datetime(2019, 7, 2, 8, 5), "[$-407]dd\\.mm\\.yy hh:mm;@", "02.07.19 08:05"),
        (time(15, 4), "h:mm AM/PM", "3:04 PM"),
        (timedelta(hours=25, minutes=3), "[h]:mm:ss", "25:03:00"),
        ("yak_x000D_\n", "", "yak"),
    ],
)
def test_cells_read_as_they_are_shown(value, number_format, text):
    assert shown(value, number_format) == text


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "old" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    return InputFile(tmp_path / "a.xlsx")


def test_visible_sheets_with_one_header_are_read_and_the_rest_named(tmp_path):
    header = ["Word", "Tag"]
    file = workbook(
        tmp_path,
        cover=[["Made in", "2020"]],
        old=[header, ["emu", "X"]],
        one=[header, ["yak", "N"]],
        two=[header, ["ran", "#N/A"]],
    )
    assert [cells for _, cells in read_rows(file)] == [header, ["yak", "N"], header, ["ran", ""]]
    assert file.account.left_out == ["the sheet “cover”", "the hidden sheet “old”"]
    assert "#N/A" in file.account.warnings[1]


def test_a_formula_that_was_never_calculated_is_refused(tmp_path):
    with pytest.raises(FileError, match="formula in B1 has no saved value"):
        list(read_rows(workbook(tmp_path, one=[["yak", '=UPPER("n")']])))


@pytest.mark.parametrize(
    ("text", "cells", "others"),
    [
        ("007", ["7"], ["8", "70"]),
        ("7", [], ["007", "7.0"]),
        ("१२", ["12"], ["21"]),
        ("15.", ["15"], ["16"]),
        ("1.50", ["1.5", "1,5", "Jan 50", "1950-01-01"], ["150", "1.6", "50.1"]),
        ("1,00,000", ["100000", "100,000"], ["1"]),
        ("12.5 %", ["12.50%", "12,50 %", "0.125"], ["12.5", "13.50%"]),
        ("( 5 )", ["-5"], ["5"]),
        ("1e3", ["1.00E+03", "1000"], ["1.00E+04"]),
        ("123456789012345678", ["1.23457E+17", "123456789012345000"], ["1.33457E+17"]),
        (
            "3/4",
            ["4-Mar", "03. Apr", "03.tra", "2026-03-04", "03/04/26", "3月4日", "46085", "0.75"],
            ["4/3", "3/5", "5-Mar", "2026-03-05", "3-4", "5 cats"],
        ),
        ("March 4", ["04-Mar", "2026-03-04"], ["04-May"]),
        ("3 dogs", [], ["3 cats", "3"]),
        ("4.3.2007.", ["04.03.2007", "2007-03-04"], ["04.03.2008"]),
        ("9:40", ["09:40", "9:40:00 AM"], ["9:41", "40:09:00"]),
        ("true", ["WAHR"], ["FALSE"]),
        ("- so", ["#NAME?"], ["so"]),
        ("'s", ["s"], ["#NAME?"]),
    ],
)
def test_what_a_spreadsheet_makes_of_a_text_is_told_from_another_text(text, cells, others):
    assert [cell for cell in cells + others if is_rewriting(text, cell)] == cells
