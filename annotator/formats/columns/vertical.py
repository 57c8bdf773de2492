"""One word on each line: TnT and HunPos, CRF++, TreeTagger, CWB vertical and CoNLL columns."""

import html
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import islice

from annotator.corpus.sentence import LEMMA, Sentence, Source, source_of
from annotator.errors import FileError
from annotator.formats import extras
from annotator.formats.columns import cell_kinds, conllu, layout, word_rows
from annotator.formats.columns.structures import MARKUP, divisions
from annotator.formats.columns.word_rows import GLUE, UNDEFINED, Line
from annotator.formats.files import delimited
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import CERTAIN, LIKELY, NO_FIT, Fit, by_extension
from annotator.formats.options import Options
from annotator.formats.plain_tags import (
    TAG_LIKE,
    VISIBLE_SPACE,
    look_like_tags,
    mostly,
    tag_cell,
    without_direction_marks,
)
from annotator.wording import tr
from taggers.words.patterns import LONG_RUN

_PLACES = {
    "tnt": {"tag": 1},
    "crfpp": {"tag": -1},
    "treetagger": {"tag": 1, "lemma": 2},
    "vertical": {"tag": 1, "lemma": 2},
}
"""Where each format has its columns, counted from the word's. `columns` fixes none."""
_SENTENCES = ("s", "sentence")
_DIVISIONS = (*_SENTENCES, "p", "doc", "text", "corpus", "head")
_NAME = re.compile(r"""\bid\s*=\s*["']?([^"'>]*)""")
_NAMED_COMMENT = re.compile(r"#\s*([\w.]+)( id)? ?=\s*(.*)")
_ENTITY = re.compile(r"&#?\w{1,30};")
_QUOTED_QUOTE = re.compile(r'"[^"]*(""[^"]*)+"')
_SPACES = re.compile(" +")
_ATTRIBUTES = "<!-- #vrt positional-attributes:"
"""How a vertical file starts if it names its columns."""
_OWN_COLUMNS = ["word", "tag", "lemma"]
_TRANSLATION = re.compile(r'\s(translation\w*)="([^"]*)"')


class _Rows:
    """How a file's lines divide into cells, and which of them hold no word."""

    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.head = list(islice(delimited.unfenced(enumerate(file.head, 1), file), 700))
        lines = [line for _, line in self.head if line and not MARKUP.fullmatch(line)]
        lines = [line for line in lines if not line.startswith(("# ", "%%", "-DOCSTART-"))] or lines
        tabbed = [line.split("\t") for line in lines if "\t" in line]
        self.tabbed = bool(tabbed)
        widths = Counter(map(len, tabbed or map(_SPACES.split, lines))) or Counter([1])
        filled = {sum(map(bool, cells)) for cells in tabbed}
        self.aligned = filled == {2} or (len(filled) == 1 and len(widths) > 1)
        """Whether several tabs count as one."""
        self.width = min(filled) if self.aligned else widths.most_common(1)[0][0]
        self.structured = any(line.lower().startswith(("</", "<doc")) for _, line in self.head)
        self.divisions = divisions(line for _, line in self.head)
        self.title = file.title_lines if self.tabbed else 0

    def aside(self, line: str) -> str | None:
        """For a line with no word: "" or an id at a boundary, `GLUE`, or "#" to pass over it."""
        if line.startswith("-DOCSTART-"):
            return ""
        if markup := MARKUP.fullmatch(line):
            element, name = (markup[1] or "").lower(), _NAME.search(line)
            if element in _DIVISIONS:
                return _unescaped(name[1]) if name and element in _SENTENCES else ""
            if element == "g":
                return GLUE
            if self.width == 1 and not self.structured:
                return None
            has_own = not self.has_sentence_elements and line[1] not in "?!"
            return "" if has_own and element in self.divisions.names else "#"
        comment = _NAMED_COMMENT.match(line)
        if comment and (line[1] == " " or "\t" not in line):
            return comment[3] if comment[1] == "sent_id" else "#"
        if "\t" in line or not line.startswith(("%%", "# ", "##")):
            return None
        cells = _SPACES.split(line)
        is_row = line[0] == "#" and len(cells) == self.width and TAG_LIKE.fullmatch(cells[-1])
        return None if is_row else "#"

    def _spaced(self, line: str) -> list[str]:
        cells = _SPACES.split(line)
        if self.tabbed and not any(map(TAG_LIKE.fullmatch, (*cells[1:2], cells[-1]))):
            return [line]
        spare = len(cells) - self.width + 1  # the first cells belong to a form with spaces in it
        if spare > 1 and not (cells[0].isdigit() and self.width > 5):
            return [" ".join(cells[:spare]), *cells[spare:]]
        return cells

    def split(self, lines: Iterable[tuple[int, str]]) -> Iterator[Line]:
        for number, line in lines:
            bare = line.strip(" \t")
            if not bare:
                yield number, ""
            elif bare[0] in "<#%-" and (aside := self.aside(bare)) is not None:
                if aside != "#":
                    yield number, aside
            elif number <= self.title:
                continue
            elif "\t" not in line:
                yield number, self._spaced(bare)
            else:
                cells = line.split("\t")
                if " " in line:
                    cells = [cell.strip(" ") for cell in cells]
                if len(cells) > self.width and self.aligned:
                    cells[1:] = filter(None, cells[1:])
                yield number, cells

    def sample(self) -> list[list[str]]:
        return [cells for _, cells in self.split(self.head) if isinstance(cells, list)]

    @cached_property
    def has_sentence_elements(self) -> bool:
        return any(
            re.match(r"(?i)</?(s|sentence)\b[^\t]*$|# sent_id", line) for _, line in self.head
        )

    def marked(self) -> bool:
        """Whether the file itself says where sentences end."""
        if self.has_sentence_elements or self.divisions.mark_all:
            return True
        lines = islice(delimited.unfenced(self.file.lines(), self.file), self.title, None)
        return word_rows.has_empty_rows(not line.strip(" \t") for _, line in lines)


def _unescaped(cell: str) -> str:
    """Only whole entities: `html.unescape` alone would read the end of “cut&copy” as one."""

    def character(entity: re.Match[str]) -> str:
        text = html.unescape(entity[0])
        return entity[0] if len(text) > 2 else text

    return _ENTITY.sub(character, cell)


def _are_columns(rows: _Rows, sample: list[list[str]]) -> bool:
    """Whether the lines are rows of cells, and not running text."""
    lines = [line for _, line in rows.head if line and rows.aside(line) is None]
    if mostly(["\t" in line for line in lines], 0.5):
        prose = [len(row[0].split()) > 4 or len(row[-1].split()) > 4 for row in sample]
        return not mostly(prose, 0.5)
    if mostly([len(row) == 1 for row in sample], 0.5):
        stop = re.search(r"\w\w[.!?,।۔؟]$", lines[-1][-3:])
        single = all(" " not in line for line in lines) and not stop
        if mostly([bool(LONG_RUN.search(line)) for line in lines], 0.5):
            return False  # sentences, in a script without spaces
        return len(lines) > 1 and (single or rows.tabbed)
    counts = [len(_SPACES.split(line)) for line in lines]
    numbered = rows.width > 5 and cell_kinds.are_row_numbers([row[0] for row in sample])
    if not (numbered or mostly([count == rows.width for count in counts], 0.7)):
        return False
    if not 1 < rows.width <= min(40, 2 * len(lines) + 12 * numbered):
        return False
    full = [list(map(without_direction_marks, row)) for row in sample if len(row) >= rows.width]
    columns = [list(cells) for cells in zip(*full, strict=False)]
    # Lines of verse start with a capital too, so a first column must be all capitals.
    return any(
        look_like_tags(cells)
        and ((at > 0 and len(lines) > 3) or all(map(str.isupper, cell_kinds.lettered(cells))))
        and (at in (1, len(columns) - 1) or len(set(cells)) > 2)
        for at, cells in enumerate(columns)
    )


def _header(file: InputFile) -> list[str]:
    """The names in the first comment. Korp ends those of sets with a slash."""
    line = next((line for line in file.head[:5] if line.startswith(_ATTRIBUTES)), "")
    names = line.removeprefix(_ATTRIBUTES).removesuffix("-->").split()
    return [name.removesuffix("/") for name in names]


@lru_cache(maxsize=1)  # each of the formats asks in turn
def detect(file: InputFile, options: Options) -> str | None:
    """The format that has its columns where this file does."""
    if conllu.fit(file, options).score:
        return None  # and judging ten columns takes time
    rows = _Rows(file)
    sample = rows.sample()
    if not sample or not _are_columns(rows, sample):
        return None
    try:
        found = layout.find(file, replace(options, tag_column=""), sample, report=False)
    except FileError:
        return "columns"  # reading will name the cause
    word = found.roles["word"]
    numbers = [at for role, at in found.roles.items() if role in ("number", "sentence")]
    tag = found.roles.get("tag", word + 1) - word
    if found.spans or found.headers or word > len(numbers) or options.word_column:
        return "columns"
    if "tag" not in found.roles and "lemma" in found.roles:
        return "columns"
    width = rows.width - word
    if tag == 1 and (width <= 2 or found.roles.get("lemma") == word + 2):
        if any(re.match(r"<doc\b", line) for line in file.head):
            return "vertical"
        if width > 2:
            return "treetagger"
        return "crfpp" if any(VISIBLE_SPACE in row[0] for row in sample) else "tnt"
    return "crfpp" if word + tag + 1 == max(map(len, sample)) and not rows.structured else "columns"


def fit(name: str, file: InputFile, options: Options) -> Fit:
    if _header(file):
        return Fit(CERTAIN, tr("its list of attributes")) if name == "vertical" else NO_FIT
    found = detect(file, options)
    if file.extension == ".crf" and name == ("columns" if found == "columns" else "crfpp"):
        return Fit(LIKELY + 0.15, tr("its extension"))
    if found == name:
        return Fit(LIKELY, tr("a word on each line"))
    return by_extension(file, ".tsv", ".tt", ".tnt") if name == "tnt" else NO_FIT


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    rows = _Rows(file)
    sample = rows.sample()
    header = _header(file)
    places = _PLACES.get(options.format) if header[:3] in ([], _OWN_COLUMNS) else None
    found = layout.find(file, options, sample, header, places)
    escaped = options.format == "vertical" or (options.format == "columns" and rows.structured)
    escaped = escaped or file.extension in (".vert", ".vrt")
    if rows.title:
        file.account.leave_out(tr("the title"))

    def decoded(cell: str) -> str:
        if escaped:
            return _unescaped(cell)
        if options.format == "crfpp":
            cell = cell.replace(VISIBLE_SPACE, " ")
        if file.extension == ".tsv":
            cell = delimited.unguarded(cell)
        return delimited.without_quotes(cell) if _QUOTED_QUOTE.fullmatch(cell) else cell

    translations: deque[tuple[int, dict[str, str]]] = deque()

    def noting_translations() -> Iterator[tuple[int, str]]:
        for number, line in file.lines():
            if line.startswith("<s "):
                cells = {name: _unescaped(text) for name, text in _TRANSLATION.findall(line)}
                translations.append((number, cells))
            yield number, line

    def lines() -> Iterator[Line]:
        source = noting_translations() if escaped else file.lines()
        is_coded = re.compile(f"""[&'"{VISIBLE_SPACE}]""").search
        for number, cells in rows.split(delimited.unfenced(source, file)):
            if isinstance(cells, list) and is_coded("".join(cells)):
                cells = list(map(decoded, cells))
            yield number, cells

    marked = word_rows.is_numbered(found, sample) or rows.marked()
    for sentence in word_rows.sentences(lines(), found, file, options, marked, plain=True):
        while translations and translations[0][0] < sentence.line:
            extras.fill_translations(sentence, translations.popleft()[1])
        yield sentence


def _quoted(form: str) -> str:
    """A form that looks like a spreadsheet's quoting is quoted, so that it reads back."""
    return '"' + form.replace('"', '""') + '"' if _QUOTED_QUOTE.fullmatch(form) else form


def lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    for sentence in sentences:
        yield from (f"{_quoted(word.form)}\t{tag_cell(word)}" for word in sentence.words(column))
        yield ""


def guarded_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    """For a .tsv file, which a spreadsheet may open."""
    for line in lines(sentences, column):
        yield "\t".join(map(delimited.guarded, line.split("\t")))


def crfpp_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    """CRF++ splits columns at spaces too, so a space in a form is made visible."""
    return (line.replace(" ", VISIBLE_SPACE) for line in lines(sentences, column))


def treetagger_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    for sentence in sentences:
        for word, row in zip(sentence.words(column), sentence.word_rows(), strict=True):
            lemma = word.lemma + "?" * (source_of(row, LEMMA) == Source.SUGGESTED)
            yield f"{_quoted(word.form)}\t{tag_cell(word)}\t{lemma or '<unknown>'}"
        yield ""


def vertical_lines(sentences: Iterable[Sentence], column: int) -> Iterator[str]:
    with extras.surveyed(sentences, column) as (more, seen):
        if more.names or more.translations:
            yield " ".join([_ATTRIBUTES, *_OWN_COLUMNS, *more.names, "-->"])
        yield from _vertical_documents(seen, more)


def _vertical_documents(sentences: Iterable[Sentence], more: extras.Extras) -> Iterator[str]:
    count, blanks = 0, [UNDEFINED if name == "feats" else "_" for name in more.names]
    for sentence in sentences:
        document = sentence.comment("newdoc id")
        if document or not count:
            count += 1
            yield ("</doc>\n" if count > 1 else "") + f'<doc id="{html.escape(document or "1")}">'
        name = sentence.comment("sent_id")
        attributes = ({"id": name} if name else {}) | extras.translation_cells(sentence)
        written = (f' {key}="{html.escape(text)}"' for key, text in attributes.items())
        yield f"<s{''.join(written)}>".replace("\t", " ")
        for word, row in zip(sentence.words(more.column), sentence.word_rows(), strict=True):
            cells = [word.form, tag_cell(word), word.lemma or "_"]
            if blanks:
                cells += [own or blank for own, blank in zip(more.cells(row), blanks, strict=True)]
            yield "\t".join(html.escape(cell, quote=False) for cell in cells)
            if not word.space:
                yield "<g/>"
        yield "</s>"
    if count:
        yield "</doc>"
