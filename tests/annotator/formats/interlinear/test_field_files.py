import pytest

from annotator.corpus.sentence import UPOS
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile


@pytest.mark.parametrize(
    "text",
    [
        "\\ref 1\n\\tx ñaka    tu\n\\mb ña -ka  tu\n\\ps n   -sfx v\n",
        "\\ref 1\n\\tx ñaka   tu\n\\mb ña -ka tu\n\\ps n  -sf v\n",
        "\\ref 1\n\\tx ñaka \xa0 tu\n\\mb ña\xa0-ka tu\n\\ps n\xa0\xa0-sf v\n",
        "\\ref 1\n\\tx ñaka\n\\ps n\n\n\\tx tu\n\\ps v\n\\ft It goes.\n",
        '<TEI><teiHeader>x</teiHeader><s><w ana="#n">ña<lb break="no"/>ka</w><note>y</note>'
        '<choice><sic><w>to</w></sic><corr><w ana="#v">tu</w></corr></choice></s></TEI>',
    ],
    ids=["bytes", "characters", "no-break spaces", "wrapped", "tei"],
)
def test_toolbox_and_tei_give_words_with_their_tags(write, text):
    (sentence,) = CorpusFile(write("in.txt", text), Options())
    assert [word[:2] for word in sentence.words(UPOS)] == [("ñaka", "n"), ("tu", "v")]
