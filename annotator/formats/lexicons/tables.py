"""Lexicons in rows: which columns hold the words, the tags and the lemmas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice

from annotator.formats.account import column_phrase
from annotator.formats.columns.layout import TAG_HEADINGS, headed_as_tags, heading, likeliest_tags
from annotator.formats.files.delimited import NumberedRow, delimiter, without_quotes
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import LIKELY, NO_FIT, POSSIBLE, SURE, Fit
from annotator.formats.lexicons.entries import LexiconRow, glossed
from annotator.formats.listed_tags import WORD_CLASSES, mean_likeness, stands_out, visible
from annotator.formats.office.spreadsheet import cell, find_header, read_rows
from annotator.formats.options import Options
from annotator.formats.plain_tags import mostly
from annotator.wording import tr

_HEADINGS = {
    "word": ("word", "form", "token", "words", "tokens", "wordform", "word_form", "surface"),
    "tag": TAG_HEADINGS,
    "lemma": ("lemma", "lemmas", "headword", "lexeme", "base_form", "entry", "stem", "root"),
    "gloss": ("gloss", "glosses", "meaning"),
}
_BETWEEN_TAGS = re.compile(r"(?<=\w)[,;] *(?=\w)| +")
_TNT_SETTING = re.compile(r"@(USECASE|CAPCODE|UNKNOWN|CARD(PUNCT|SUFFIX|SEPS)?)\t")
_NUMBER = re.compile(r"[\d.,]*\d(?:e-\d+|-\d+)?%?")
_UNIMORPH_CLASSES = re.compile(r"N|PROPN|ADJ|PRO|CLF|ART|DET|V|ADV|AUX|ADP|COMP|CONJ|NUM|PART|INTJ")


@dataclass(frozen=True)
class Columns:
    """Counted from 0. A lemma in column -1 is none."""

    word: int
    tag: int
    lemma: int = -1
    more_tags: bool = False
    """Whether further tags may stand to the right."""


LAYOUTS = {
    "rows": Columns(0, 1, more_tags=True),
    "form-tag": Columns(0, 1),
    "tag-form": Columns(1, 0),
    "triples": Columns(1, 2, 0),
    "form-lemma-tag": Columns(0, 2, 1),
    "form-tag-lemma": Columns(0, 1, 2),
    "lemma-tag-form": Columns(2, 1, 0),
    "unimorph": Columns(1, 2, 0),
}


def _cells(file: InputFile) -> Iterator[NumberedRow]:
    tabbed = not file.office and mostly(["\t" in line for line in file.filled_head], 0.5)
    if tabbed:
        as_table = any(re.search(r'(^|\t)"[^\t]', line) for line in file.head)
    else:
        as_table = bool(file.office) or file.extension == ".csv" or _commas_first(file)
    if as_table:
        return read_rows(file)
    if tabbed and _is_padded(file.filled_head):
        lines = (each for each in file.lines() if not _TNT_SETTING.match(each[1]))
        return ((number, _split(re.sub("\t+", "\t", line))) for number, line in lines)
    return ((number, _split(line)) for number, line in file.lines())


def _is_padded(lines: list[str]) -> bool:
    """Whether the words are filled up with tabs to one width, as TnT does."""
    found = [match for line in lines if (match := re.match(r"[^\t]+(\t+)([^\t]+)", line))]
    if any(map(_TNT_SETTING.match, lines)):
        return True
    seconds = [match[2] for match in found]
    alike = mostly(list(map(str.isdecimal, seconds)), 0.95) or mean_likeness(seconds) > 0.95
    return alike and len({match[1] for match in found}) > 1


def _commas_first(file: InputFile) -> bool:
    """Whether commas divide the cells. In `run NOUN,VERB` they only divide the tags."""
    spaced = [bool(re.match(r'[^\s,;"]+ +[^\s,;]', line)) for line in file.filled_head]
    return delimiter(file) in ",;" and not mostly(spaced)


def _split(line: str) -> list[str]:
    if " " not in line and '"' not in line:  # nearly every line of a large lexicon
        return line.split("\t")
    cells = line.split("\t") if "\t" in line else line.split()
    return [without_quotes(each.strip(" ")) for each in cells]


def _unimorph_class(bundle: str) -> str:
    """V of V;PST or of V.PTCP;PRS."""
    features = (feature.partition(".")[0] for feature in bundle.split(";"))
    return next(filter(_UNIMORPH_CLASSES.fullmatch, features), "")


def _are_bundles(cells: list[str]) -> bool:
    """UniMorph's V;PST is one class with its features, while N;V is two classes."""
    featured = [
        ";" in each and any(part.lower() not in WORD_CLASSES for part in each.split(";"))
        for each in cells
    ]
    return mostly(featured, 0.4) and mostly([bool(_unimorph_class(each)) for each in cells])


@lru_cache(4096)
def _tags_in(text: str) -> tuple[str, ...]:
    text = visible(text)
    words = text.lower().split()
    if re.fullmatch(r"[A-Za-z][a-z]{3,}( [A-Za-z][a-z]{2,})+", text) and (
        words[-1] in WORD_CLASSES and not set(words) <= WORD_CLASSES
    ):
        return ("_".join(text.split()),)  # proper noun
    return tuple(tag for tag in _BETWEEN_TAGS.split(text) if tag not in ("", "_"))


def _could_be_lemma(form: str, lemma: str) -> bool:
    if lemma in ("=", form):
        return True
    if form.isupper() != lemma.isupper() or min(len(form), len(lemma)) < 2:
        return False
    form, lemma = form.lower(), lemma.lower()
    if form[:2] == lemma[:2] or lemma[:3] in form:
        return True
    shared = len(set(form) & set(lemma)) / max(len(set(form)), len(set(lemma)))
    return shared >= (0.5 if form[0] == lemma[0] else 0.6)


class Table:
    """A file's rows, and what the first of them show."""

    def __init__(self, file: InputFile, options: Options) -> None:
        self.file, self.options = file, options
        self.headed, self.header, rows = self._find_header(_cells(file))
        title, header = file.title_lines, self.header
        self._rest = (
            (number, cells)
            for number, cells in rows
            if any(cells) and number > title and cells != header
            if not cells[0].startswith(("# ", "%%", "```"))
            if not (cells[0] == "#" and len(cells) > 2 and mean_likeness(cells[1:]) < 0.3)
        )
        self._first = list(islice(self._rest, 3000))
        self._sample = [cells for _, cells in self._first]
        self._width = max(map(len, self._sample), default=0)
        self._filled = [index for index in range(min(self._width, 200)) if self._column(index)]
        self._numeric = {
            index
            for index in self._filled
            if mostly([bool(_NUMBER.fullmatch(each)) for each in self._column(index)], 0.9)
        }
        self._start = int(0 in self._numeric and len(self._filled) > 2)  # past the row numbers
        names = list(map(heading, self.header))
        if found := {at: cells for at in headed_as_tags(names) if (cells := self._column(at))}:
            self.headed["tag"] = likeliest_tags(found, names, options)[0]

    @staticmethod
    def _find_header(
        rows: Iterator[NumberedRow],
    ) -> tuple[dict[str, int], list[str], Iterator[NumberedRow]]:
        first = list(islice(rows, 12))
        for needed in (["word", "tag"], ["lemma", "tag"], ["word", "lemma"]):
            columns, header, below = find_header(iter(first), _HEADINGS, needed)
            if columns:
                return columns, header, chain(below, rows)
        return {}, [], chain(first, rows)

    def _column(self, index: int) -> list[str]:
        return [text for cells in self._sample if (text := cell(cells, index)) not in ("", "_")]

    def _tag_score(self, index: int) -> float:
        """From 0 to 1. Tags look like tags, or at least are few and recur."""
        cells = self._column(index)
        if not cells or index in self._numeric or mostly(["=" in each for each in cells], 0.5):
            return 0
        if _are_bundles(cells):
            return 1
        recur = len(cells) >= 4 and len(set(cells)) <= max(0.5 * len(cells) ** 0.9, 2)
        return max(mean_likeness([tag for each in cells for tag in _tags_in(each)]), 0.45 * recur)

    def _related(self, one: int, other: int) -> bool:
        pairs = [(cell(cells, one), cell(cells, other)) for cells in self._sample]
        return mostly([_could_be_lemma(*pair) for pair in pairs if all(pair)], 0.5)

    def _holds_tags(self, index: int, word: int) -> bool:
        return self._tag_score(index) >= 0.4 and not self._related(word, index)

    def _lemma_evidence(self, columns: Columns) -> float:
        """Above 0 where the lemma's column is more like lemmas than the word's is."""
        rows = [
            [cell(cells, index) for index in (columns.word, columns.lemma, columns.tag)]
            for cells in self._sample
        ]
        if any("=" in row[:2] and row[0] != row[1] for row in rows):
            return 1 if any(lemma == "=" != word for word, lemma, _ in rows) else -1
        # A lemma recurs within its word class, with several forms.
        words, lemmas = (len({(row[side], row[2][:1]) for row in rows}) for side in (0, 1))
        if words != lemmas:
            return 1 if words > lemmas else -1
        differing = [len(word) - len(lemma) for word, lemma, _ in rows if word != lemma]
        longer = sum((each > 0) - (each < 0) for each in differing)
        return 0.5 * longer / len(differing) if 2 * abs(longer) >= len(differing) > 0 else 0

    def columns(self, layout: str) -> Columns:
        """The columns that the header names or, with no header, those of this layout."""
        if self.headed:
            word = self.headed.get("word", self.headed.get("lemma", 0))
            others = [index for index in range(self._width) if index not in self.headed.values()]
            guess = next((index for index in others if self._holds_tags(index, word)), -1)
            tag = self.headed.get("tag", guess)
            return Columns(word, tag, self.headed.get("lemma", -1), more_tags=True)
        plain = LAYOUTS[layout]
        # Counts may stand anywhere, but a table with nothing else has numbers for tags.
        filled = [index for index in self._filled if index >= self._start]
        places = [index for index in filled if index not in self._numeric]
        if len(places) < 2 or places[0] != filled[0]:
            places = filled
        places += range(self._width, self._width + 3)
        lemma = places[plain.lemma] if plain.lemma >= 0 else -1
        return Columns(places[plain.word], places[plain.tag], lemma, plain.more_tags)

    def _further(self, columns: Columns) -> list[int]:
        """The filled columns to the right of the tags, but for counts."""
        return [
            index
            for index in self._filled
            if index > columns.tag and index not in (*self._numeric, columns.word, columns.lemma)
            if index != self.headed.get("gloss")
        ]

    def fit(self, layout: str) -> Fit:
        columns = self.columns(layout)
        if self.headed:
            if columns.tag < 0:
                return Fit(0.1, tr("its header names no column of tags. Head one “tag”."))
            return Fit(SURE, tr("a header")) if layout == "rows" else NO_FIT
        filled = len(self._column(columns.tag))
        if not filled or 2 * filled < len(self._sample):
            return Fit(0.05, tr("expected a word and at least one tag on each line."))
        if not self._holds_tags(columns.tag, columns.word):
            return self._doubtful_fit(columns) if layout == "rows" else NO_FIT
        score = LIKELY + 0.1 * (self._tag_score(columns.tag) - self._tag_score(columns.word))
        if columns.lemma >= 0:
            return self._lemma_fit(layout, columns, score)
        further = self._further(columns)
        pooled = [
            tag for index in further for each in self._column(index) for tag in _tags_in(each)
        ]
        known = {tag for each in self._column(columns.tag) for tag in _tags_in(each)}
        all_tags = mostly([tag in known for tag in pooled], 0.5) or (
            mean_likeness(pooled) >= self._tag_score(columns.tag) - 0.25
            and not any(self._related(columns.word, index) for index in further[:1])
        )
        if layout == "rows":
            return Fit(score, tr("a word, then its tags")) if all_tags or not further else NO_FIT
        return Fit(score - (0.02 if layout == "form-tag" else 0.03), tr("words and tags"))

    def _lemma_fit(self, layout: str, columns: Columns, score: float) -> Fit:
        pair = columns.word, columns.lemma
        if not all(map(self._column, pair)):
            return NO_FIT
        related = self._related(*pair)
        if layout == "unimorph":
            bundled = _are_bundles(self._column(columns.tag))
            usual = bundled and self._lemma_evidence(columns) > -1
            return Fit(SURE, tr("UniMorph's features")) if usual else NO_FIT
        if not related and (columns.tag < max(pair) or self._tag_score(max(pair)) >= 0.4):
            return NO_FIT
        evidence = self._lemma_evidence(columns) if related else 0
        if layout == "lemma-tag-form" and evidence < 1:
            # It is rare, so only repeated lemmas settle it. Longer forms make it a tie.
            if evidence <= 0:
                return NO_FIT
            evidence = -evidence
        # Both orders start from one score, so that they tie where nothing tells them apart.
        score = LIKELY + 0.1 * self._tag_score(columns.tag) + 0.01
        return Fit(score + 0.005 * evidence, tr("words, lemmas and tags"))

    def _doubtful_fit(self, columns: Columns) -> Fit:
        cells = self._column(columns.tag)
        few = len(set(cells)) < 10 and not any(" " in each for each in cells)
        if columns.tag in self._numeric:
            cause = tr("column {0} holds numbers ({1}), which may be counts and not tags.")
        elif self._related(columns.word, columns.tag):
            cause = tr("column {0} seems to hold lemmas ({1}), and no column holds tags.")
        elif few and len(set(cells)) < max(len(cells), 3) and not self._further(columns):
            return Fit(POSSIBLE, tr("two columns"))
        else:
            cause = tr("column {0} does not look like tags ({1}).")
        return Fit(0.1, cause.format(columns.tag + 1, ", ".join(each[:30] for each in cells[:3])))

    def _named(self, index: int) -> str:
        return column_phrase(index, cell(self.header, index))

    def _unused(self, columns: Columns) -> set[int]:
        filled = set(self._filled)
        if columns.more_tags:
            further = self._further(columns)
            filled -= {
                index
                for index in further
                if not self.headed
                or re.fullmatch(r"(?i)(tag|pos)[ _]?\d+", cell(self.header, index))
                or (not cell(self.header, index) and self._holds_tags(index, columns.word))
            }
        return filled - {columns.word, columns.tag, columns.lemma, self.headed.get("gloss", -1)}

    def _without_heading(self, columns: Columns) -> list[NumberedRow]:
        """A title, or a header in words that we do not know, is no entry."""
        first = self._first
        tags = [
            tag
            for cells in self._sample[3:200] or self._sample[1:]
            for tag in _tags_in(cell(cells, columns.tag))
        ]
        while not self.headed and len(first) > max(2, len(self._first) - 3):
            number, cells = first[0]
            written = [tag for each in cells[1:] for tag in _tags_in(each)]
            own = _tags_in(cell(cells, columns.tag))
            foreign = bool(own) and stands_out(own[0], tags)
            titled = len(written) > 1 and first[1][0] > number + 1 and mean_likeness(written) < 0.4
            if set(own) & set(tags) or not (foreign or titled):
                break
            self.file.account.leave_out(tr("line {0} (“{1}”)").format(number, " ".join(cells)[:60]))
            first = first[1:]
        return first

    def read(self, layout: str) -> Iterator[LexiconRow]:
        columns, account = self.columns(layout), self.file.account
        if columns.tag < 0:
            raise self.file.error(tr("its header names no column of tags. Head one “tag”."))
        unused = self._unused(columns)
        bundles = layout == "unimorph" or _are_bundles(self._column(columns.tag))
        at_word, at_tag, at_lemma = columns.word, columns.tag, columns.lemma
        more = columns.more_tags and not bundles
        account.words, account.tags = self._named(at_word), self._named(at_tag)
        if at_lemma not in (-1, at_word):
            account.words += tr(", with lemmas from {0}").format(self._named(at_lemma))
        if more and set(self._further(columns)) - unused:
            account.tags += tr(" and those after it")
        for index in sorted(unused):
            account.leave_out(self._named(index))
        if bundles:
            account.leave_out(tr("the features beside each part of speech"))
        at_gloss = self.headed.get("gloss")
        skipped = unused | {at_word, at_lemma, at_gloss}
        counted = bool(self._numeric) and at_tag not in self._numeric
        width = max(at_word, at_tag, at_lemma) + 1
        for number, cells in chain(self._without_heading(columns), self._rest):
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            form, lemma = cells[at_word], cells[at_lemma] if at_lemma >= 0 else ""
            if not form:
                raise self.file.error(tr("expected a word and at least one tag."), number)
            tags = (_unimorph_class(cells[at_tag]),) if bundles else _tags_in(cells[at_tag])
            if more and len(cells) > at_tag + 1:
                for index in range(at_tag + 1, len(cells)):
                    if index not in skipped and not (counted and cells[index].isdigit()):
                        tags += _tags_in(cells[index])
            if lemma in ("=", "_", "<unknown>"):
                lemma = form if lemma == "=" else ""
            if at_gloss is not None:
                lemma = glossed(lemma, cell(cells, at_gloss))
            for tag in tags or ("",):
                yield number, form, tag, lemma
