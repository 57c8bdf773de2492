import pytest

from annotator.errors import FileError
from annotator.formats.files import safe_xml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "koi8-r", "shift_jis"])
def test_the_declared_encoding_is_used(encoding):
    content = f'<?xml version="1.0" encoding="{encoding}"?><a>дом</a>'.encode(encoding)
    assert safe_xml.parse(content, "f").root.text == "дом"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE a [\n<!ENTITY e "x">]><a>&e;</a>', "line 2: .*entity “e”"),
        ('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>', "entity “e”"),
        ('<!DOCTYPE a [<!ATTLIST a b CDATA "c">]><a/>', "default"),
        ("<a>" * 300, "deeper than the limit"),
        ("<a>\n<b>\n</a>", "line 3: is not well-formed"),
    ],
)
def test_unsafe_or_damaged_xml_is_refused_with_its_cause(content, cause):
    with pytest.raises(FileError, match=cause):
        safe_xml.parse(content.encode(), "f")
