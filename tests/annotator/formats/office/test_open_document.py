import zipfile

import pytest

from annotator.corpus.sentence import UPOS
from annotator.errors import FileError
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile

HIDDEN = (
    '<office:automatic-styles><style:style style:name="hidden">'
    '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
)


def saved(path, kind, body, manifest=""):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", f"application/vnd.oasis.opendocument.{kind}")
        archive.writestr("META-INF/manifest.xml", manifest)
        archive.writestr(
            "content.xml",
            f"<office:document-content>{HIDDEN}<office:body><office:{kind}>{body}"
            f"</office:{kind}></office:body></office:document-content>",
        )
    return path


def row(*cells, repeated=1):
    filled = "".join(f"<table:table-cell><text:p>{c}</text:p></table:table-cell>" for c in cells)
    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    attribute = f'table:number-rows-repeated="{repeated}"'
    return f"<table:table-row {attribute}>{filled}{rest}</table:table-row>"


def test_a_text_is_read_without_its_notes_comments_and_deletions(tmp_path):
    body = (
        "<text:tracked-changes><text:changed-region><text:deletion><text:p>gone</text:p>"
        "</text:deletion></text:changed-region></text:tracked-changes><text:h>Market day</text:h>"
        "<text:p>We<text:s/>b<text:span>uy</text:span><text:note><text:note-body><text:p>a note"
        "</text:p></text:note-body></text:note><draw:frame><draw:text-box><text:p>A box."
        "</text:p></draw:text-box></draw:frame><text:tab/>fish.</text:p>"
    )
    file = CorpusFile(saved(tmp_path / "a.odt", "text", body), Options())
    assert [each.text() for each in file] == ["Market day", "We buy fish.", "A box."]
    assert file.account.left_out == ["deleted text", "footnotes and endnotes"]


def test_a_spreadsheet_gives_its_visible_table_with_repeated_rows(tmp_path):
    header = row("word", "tag")
    old = f'<table:table table:name="old" table:style-name="hidden">{header}{row("x", "X")}'
    rows = header + row("very", "ADV", repeated=2) + row() + row("007", "NUM") + row(repeated=10**6)
    body = f'{old}</table:table><table:table table:name="new">{rows}</table:table>'
    file = CorpusFile(saved(tmp_path / "a.ods", "spreadsheet", body), Options())
    assert [[word[:2] for word in each.words(UPOS)] for each in file] == [
        [("very", "ADV")] * 2,
        [("007", "NUM")],
    ]
    assert file.account.left_out == ["the hidden sheet “old”"]


@pytest.mark.parametrize(
    ("kind", "body", "manifest", "cause"),
    [
        ("presentation", "", "", "no text or spreadsheet"),
        ("text", "", "<manifest:encryption-data/>", "password"),
        (
            "spreadsheet",
            f"<table:table>{row('a', 'N', repeated=10**6) * 2}</table:table>",
            "",
            "rows",
        ),
    ],
    ids=["slides", "password", "too long"],
)
def test_what_cannot_be_read_is_refused_with_its_cause(tmp_path, kind, body, manifest, cause):
    with pytest.raises(FileError, match=cause):
        list(CorpusFile(saved(tmp_path / "a.odf", kind, body, manifest), Options()))
