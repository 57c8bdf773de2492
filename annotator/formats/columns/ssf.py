"""The Shakti Standard Format. Words, tags and roots are read; chunks are not kept."""

import html
import re
from collections.abc import Iterable, Iterator

from annotator.corpus.sentence import Sentence
from annotator.errors import UserError
from annotator.formats.account import column_phrase
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import NO_FIT, SURE, Fit
from annotator.formats.grouping import Entry, grouped
from annotator.formats.inline.word_tag import OPENING, opening
from annotator.formats.options import Options
from annotator.formats.plain_tags import mostly, read_word, tag_cell
from annotator.wording import tr

_ADDRESS = re.compile(r"\d+(\.\d+)*[ \t]")
_ROOT = re.compile(r"""\baf=["']?([^,]*),""")


def fit(file: InputFile, options: Options) -> Fit:
    opens = any(map(OPENING.match, file.head))
    rows = [line.split("\t") for line in file.head if _ADDRESS.match(line)]
    # CoNLL's rows are numbered too, but in SSF only features follow the tag.
    is_ssf = mostly([len(cells) < 4 or cells[3].lstrip()[:1] in "<" for cells in rows], 0.5)
    if (opens and is_ssf) or file.extension == ".ssf":
        return Fit(SURE + 0.04, tr("numbered rows between <Sentence> lines"))
    return NO_FIT


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    file.account.words, file.account.tags = column_phrase(1), column_phrase(2)

    def entries() -> Iterator[Entry]:
        inside = False
        for number, line in file.lines():
            line = line.strip(" \t")
            if start := OPENING.match(line):
                inside = True
                yield Entry(number, None, html.unescape(start[1]))
            elif line.lower() == "</sentence>":
                inside = False
            elif inside and line and not line.startswith("))"):
                if not _ADDRESS.match(line):
                    raise file.error(tr("expected a number, a word and a tag."), number)
                cells = line.split("\t") if "\t" in line else re.split(" +", line, maxsplit=3)
                _, form, tag, features = [cell.strip(" ") for cell in [*cells, "", ""][:4]]
                if tag.startswith("<fs"):
                    tag, features = "", tag + features
                if form in ("((", "))"):
                    file.account.leave_out(tr("the chunks"))
                    continue
                if features and not features.endswith(",,,,,,,'>"):
                    file.account.leave_out(tr("features other than the root"))
                root = _ROOT.search(features)
                yield Entry(number, read_word(form, tag, html.unescape(root[1]) if root else ""))

    return grouped(entries(), options)


def lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    for number, sentence in enumerate(sentences, 1):
        yield opening(sentence, number)
        for place, word in enumerate(sentence.words(column), 1):
            if word.form in ("((", "))"):
                raise UserError(
                    tr("In SSF the word “{0}” would be a chunk bracket.").format(word.form)
                )
            root = html.escape(word.lemma).replace(",", "&#44;")
            features = f"\t<fs af='{root},,,,,,,'>" if root else ""
            yield f"{place}\t{word.form}\t{tag_cell(word)}{features}"
        yield "</Sentence>\n"
