"""Which column holds what, in a file with a word on each row.

The user's options come first, then the headings, and then what the cells look like.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from annotator.corpus.sentence import UPOS
from annotator.formats import extras
from annotator.formats.account import column_phrase
from annotator.formats.columns import cell_kinds as kinds
from annotator.formats.columns.cell_kinds import Cells
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import Ambiguous, Reading
from annotator.formats.options import Options
from annotator.formats.plain_tags import TAG_LIKE, without_direction_marks
from annotator.wording import tr

HEADINGS = {
    "word": ("word", "form", "token", "words", "tokens", "wordform", "word_form"),
    "tag": ("tag", "pos", "upos", "pos_tag", "postag", "tags", "label", "part_of_speech", "xpos"),
    "sentence": ("sentence", "sentence_id", "sent_id", "sent", "sentence_#", "sentence_number"),
    "document": ("document", "doc", "doc_id"),
    "lemma": ("lemma",),
    "source": ("source",),
}
TAG_HEADINGS = (
    *HEADINGS["tag"], "upostag", "xpostag", "cpostag", "pos_tags", "word_class", "msd", "category",
    "class", "ps", "tag1", "tag_1", "pos1", "pos_1",
)  # fmt: skip
"""The likeliest first. Those past `HEADINGS` do not by themselves make a row a header."""
SAMPLE_ROWS = 500


def heading(cell: str) -> str:
    return re.sub(r"[\s_-]+", "_", without_direction_marks(cell).lower()).strip("_*")


def headed_as_tags(names: Sequence[str]) -> list[int]:
    """The columns with these headings that may hold tags, the likeliest first."""
    headed = [at for at, name in enumerate(names) if name in TAG_HEADINGS]
    return sorted(headed, key=lambda at: TAG_HEADINGS.index(names[at]))


def likeliest_tags(found: Mapping[int, Cells], names: Sequence[str], options: Options) -> list[int]:
    """Of a corpus's or lexicon's columns of tags, those that fit the tagset and its column best."""
    universal = [at for at, cells in found.items() if kinds.are_universal(cells)]
    own = [at for at in found if at not in universal]
    fitting = [at for at in found if kinds.share(found[at], options.tagset.__contains__) >= 0.8]
    by_column = (universal if options.column == UPOS else own) or list(found)
    rivals = [at for at in by_column if at in fitting] or fitting or by_column
    if options.column != UPOS and "xpos" in names:
        rivals.sort(key=lambda at: names[at] != "xpos")
    return rivals


@dataclass
class Layout:
    roles: dict[str, int] = field(default_factory=dict)
    """The column of each of `HEADINGS` and `extras`, "number", "features" and "other tag"."""
    spans: bool = False
    """Whether the tags carry a span's prefix, as in B-NOUN."""
    headers: list[list[str]] = field(default_factory=list)
    """Rows that hold no word, wherever they come."""


class _RoleFinder:
    """Gives the columns their roles. Each `take_` method assigns some of those still free."""

    def __init__(
        self, file: InputFile, options: Options, rows: Sequence[Cells], header: Cells
    ) -> None:
        self.file, self.options, self.header = file, options, header
        width = max(map(len, [header, *rows]))
        self.columns = [
            [without_direction_marks(row[at]) if at < len(row) else "" for row in rows]
            for at in range(width)
        ]
        self.names = [*map(heading, header), *[""] * (width - len(header))]
        self.layout = Layout(headers=[list(header)] if header else [])
        self.roles = self.layout.roles

    def free(self) -> list[int]:
        taken = set(self.roles.values())
        return [at for at, cells in enumerate(self.columns) if at not in taken and any(cells)]

    def described(self, at: int) -> str:
        if self.names[at]:
            return column_phrase(at, self.header[at][:40])
        examples = list(dict.fromkeys(kinds.filled(self.columns[at])))[:3]
        shown = ", ".join(cell[:20] for cell in examples)
        return tr("column {0} ({1})").format(at + 1, shown or "_")

    def take_named(self) -> None:
        asked = {"word": self.options.word_column, "tag": self.options.tag_column}
        for role, name in asked.items():
            if name and heading(name) in self.names:
                self.roles[role] = self.names.index(heading(name))
            elif name.isdecimal() and len(name) < 6 and 0 < int(name) <= len(self.columns):
                self.roles[role] = int(name) - 1
            elif name:
                cause = tr("has no column “{0}”; give 1 to {1}.").format(name, len(self.columns))
                raise self.file.error(cause, flag=f"--{role}-column")
        if len(set(self.roles.values())) < len(self.roles):
            raise self.file.error(tr("cannot have its words and its tags in the same column."))
        for role, known in HEADINGS.items():
            found = [self.names.index(name) for name in known if name in self.names]
            found = [at for at in found if at not in self.roles.values()]
            if found and role != "tag":
                self.roles.setdefault(role, found[0])

    def refuse_cut_text(self) -> None:
        """Opened in a spreadsheet, `a|DET dog|NOUN` becomes the cells `a`, `DET dog` and `NOUN`."""
        if self.header or self.options.tag_column or len(self.columns) < 3:
            return
        cells = kinds.filled(self.columns[1])
        pairs = [parts for cell in cells if len(parts := cell.split()) == 2 and "=" not in cell]
        tags = [tag for tag, _ in pairs]
        if 2 * len(pairs) > len(cells) and kinds.known_share(tags, self.options.tagset) >= 0.5:
            cause = tr(
                "has a tag and the next word in one cell (“{0}”), as when a spreadsheet cuts "
                "word|TAG text into columns. Import the text file as it was."
            )
            raise self.file.error(cause.format(" ".join(pairs[0])[:40]), flag="--tag-column")

    def take_extras(self) -> None:
        """A column headed `xpos` is a further layer, and not the tag, if `xpos_source` is there."""
        free = {name: at for at, name in enumerate(self.names) if at not in self.roles.values()}
        wanted = ["gloss", "gloss_source", "lemma_source"]
        for layer in ("upos", "xpos", "feats"):
            source = f"{layer}_source"
            if layer in free and source in free and (layer == "feats" or "tag" in self.names):
                wanted += [layer, source]
            elif source in free and layer in self.names and "tag" in self.roles:
                self.roles["source"] = free[source]  # the user chose this layer for the tags
        wanted += [n for n in free if extras.is_translation(n) and self._one_a_sentence(free[n])]
        self.roles.update({name: free[name] for name in wanted if name in free})

    def _one_a_sentence(self, at: int) -> bool:
        if "sentence" not in self.roles:
            return False
        pairs = zip(self.columns[self.roles["sentence"]], self.columns[at], strict=True)
        filled = {(name, cell) for name, cell in pairs if cell}
        return len(filled) == len(dict(filled))

    def take_numbers(self, tags_next: bool) -> None:
        """Row numbers and sentence ids stand before the words, which tags may have to follow."""
        free = self.free()
        for at in free:
            cells, rest = self.columns[at], [each for each in free if each > at]
            if "word" in self.roles:
                if at > self.roles["word"]:
                    break
            elif not rest or ((tags_next or len(rest) == 1) and self._only_tags_follow(rest[0])):
                break
            if kinds.are_row_numbers(cells):
                self.roles["number"] = at
            elif not self.header and kinds.are_sentence_ids(cells):
                if "sentence" in self.roles:
                    self.roles["document"] = self.roles["sentence"]
                self.roles["sentence"] = at
            elif not self.header and not kinds.are_numbers(cells):
                break

    def _only_tags_follow(self, at: int) -> bool:
        """Whether this column seems to hold the tags, so that numbers before it are the words."""
        cells = self.columns[at]
        return "tag" not in self.roles and (
            not kinds.filled(cells)
            or kinds.known_share(cells) >= 0.5
            or kinds.share(cells, str.isupper) >= 0.8
        )

    def take_word(self) -> None:
        free = [at for at in self.free() if self.names[at] not in HEADINGS["tag"]]
        texts = [at for at in free if not kinds.are_numbers(self.columns[at])]
        if not self.header and (not texts or self._only_tags_follow(texts[-1])):
            texts = texts if len(texts) > 1 else free
        if not texts:
            cause = tr("has no column of words. Head it “word”, or name it.")
            raise self.file.error(cause, flag="--word-column")
        word = texts[0]
        for at in texts[1:]:
            if self._stands_for(self.columns[word], self.columns[at]):
                word = at
        self.roles["word"] = word

    def _stands_for(self, first: Cells, words: Cells) -> bool:
        """Whether the first column holds the tags or lemmas of a later one."""
        letters, theirs = kinds.lettered(first), kinds.lettered(words)
        if not letters or not theirs or kinds.are_features(words) or kinds.are_spans(words):
            return False
        known, their_known = (
            kinds.known_share(each, self.options.tagset) for each in (first, words)
        )
        if max(known, their_known) >= 0.5:
            return known > their_known + 0.3
        variety, their_variety = len(set(letters)), len(set(theirs))
        if kinds.resemble(words, first):
            capital_lost = first[0] != words[0] and first[0] == words[0].lower()
            pairs = len(set(zip(first, words, strict=True)))
            forms_of_one, readings_of_one = pairs - len(set(first)), pairs - len(set(words))
            more_forms = forms_of_one > 2 * readings_of_one + 2
            return their_variety >= variety and (capital_lost or more_forms)
        if kinds.are_tags(words) or their_variety < variety:
            return False
        punctuation = len(kinds.filled(words)) - len(theirs)
        only_letters = len(letters) == len(first) and their_variety > variety
        return (
            kinds.share(letters, str.isupper) >= 0.9
            or (
                all(map(str.isascii, letters))
                and kinds.share(theirs, str.isascii) < 0.2
                and their_variety > variety
            )
            or (kinds.are_tags(first) and their_variety > 2 * variety)
            or (only_letters and punctuation > 1 and not kinds.are_numbers(words))
        )

    def take_lemma_and_features(self) -> list[int]:
        """Returns the columns that are left, and may hold tags."""
        words, left = self.columns[self.roles["word"]], []
        for at in self.free():
            cells = self.columns[at]
            if kinds.are_features(cells):
                self.roles.setdefault("features", at)
            elif (
                self.header
                or kinds.known_share(cells, self.options.tagset) >= 0.5
                or kinds.share(cells, str.isupper) >= 0.8
                or not kinds.resemble(cells, words)
            ):
                left.append(at)
            elif not kinds.are_affixes(cells, words):
                self.roles.setdefault("lemma", at)
        return [at for at in left if kinds.filled(self.columns[at])]

    def tag_columns(self, left: list[int]) -> list[int]:
        """The columns of plain tags, the likeliest first."""
        plain = [at for at in left if not kinds.are_spans(self.columns[at])]
        if headed := [at for at in headed_as_tags(self.names) if at in plain]:
            return headed
        found: list[int] = []
        for at in plain:
            if found and kinds.are_numbers(self.columns[at]) and "0" in self.columns[at]:
                break  # heads, which dependency relations follow
            if kinds.are_tags(self.columns[at], self.options.tagset):
                found.append(at)
        known = [at for at in found if kinds.known_share(self.columns[at]) >= 0.5]
        if self.header:
            return known
        varied = [at for at in found if len(set(self.columns[at])) > 2]
        related = [at for at in varied if any(self._refines(at, each) for each in known)]
        return sorted({*known, *related}) or varied or found

    def _refines(self, fine: int, coarse: int) -> bool:
        """Whether the tag in `fine` nearly always determines the tag in `coarse`."""
        usual = dict(zip(self.columns[fine], self.columns[coarse], strict=True))
        pairs = list(zip(self.columns[fine], self.columns[coarse], strict=True))
        return sum(usual[own] == other for own, other in pairs) >= 0.8 * len(pairs)

    def take_tag(self, found: list[int]) -> None:
        rivals = likeliest_tags({at: self.columns[at] for at in found}, self.names, self.options)
        best = rivals[0]
        for at in () if self.header else rivals[1:]:
            pairs = list(zip(self.columns[best], self.columns[at], strict=True))
            if sum(first == second for first, second in pairs) >= 0.7 * len(pairs):
                continue  # gold tags, then a tagger's
            if self._refines(at, best):
                best = at
            elif not self._refines(best, at):
                raise self._question(tr("has more than one column that may hold the tags."), rivals)
        self.roles["tag"] = best

    def _question(self, cause: str, columns: Iterable[int]) -> Ambiguous:
        label = tr("Tags from {0}")
        readings = [
            Reading.with_tags(label.format(self.described(at)), self.options, at + 1)
            for at in columns
        ]
        return Ambiguous(self.file.path, cause, readings)

    def take_doubtful_tag(self, left: list[int]) -> None:
        """No column plainly holds tags."""
        spans = [at for at in left if kinds.are_spans(self.columns[at])]
        for at in spans:
            labels = [cell[2:] for cell in self.columns[at] if kinds.SPAN.match(cell)]
            if kinds.known_share(labels, self.options.tagset) >= 0.7:
                self.roles["tag"], self.layout.spans = at, True
                return
        if spans and len(spans) == len(left):
            cause = tr("has labels of spans, such as chunks or names, in {0}, but no word classes.")
            raise self._question(cause.format(self.described(spans[0])), spans)
        if self.header:
            empty = [at for at, name in enumerate(self.names) if name in HEADINGS["tag"]]
            if left and not set(empty) - set(spans):
                cause = tr("has no column headed “tag”. Name the tag column.")
                raise self.file.error(cause, flag="--tag-column")
            return
        left = [at for at in left if at not in spans]
        left = [at for at in left if not kinds.are_numbers(self.columns[at])] or left
        if len(left) > 1:
            raise self._question(tr("has no column that plainly holds the tags."), left)
        if left:
            self.roles["tag"] = left[0]

    def take_other_tag(self, found: list[int]) -> None:
        """Universal tags and a language's own are both kept, if each lands in its own column."""
        if "tag" not in self.roles:
            return
        into_upos = self.options.column == UPOS
        if kinds.are_universal(self.columns[self.roles["tag"]]) == into_upos:
            for at in found:
                if at in self.free() and kinds.are_universal(self.columns[at]) != into_upos:
                    self.roles.setdefault("other tag", at)

    def report(self) -> None:
        account = self.file.account
        account.words = self.described(self.roles["word"])
        if "tag" in self.roles:
            account.tags = self.described(self.roles["tag"])
            told = self.header or self.options.tag_column
            if not told and kinds.are_numbers(self.columns[self.roles["tag"]]):
                doubt = tr("The tags are numbers. Check that {0} holds no counts or ids.")
                account.warn(doubt.format(account.tags))
        if self.layout.spans:
            account.leave_out(tr("the span prefixes of the tags, such as B-"))
        for at in self.free():
            if kinds.filled(self.columns[at]):
                account.leave_out(self.described(at))
        for row in self.layout.headers[bool(self.header) :]:
            account.leave_out(tr("the header row “{0}”").format(" ".join(row)[:60]))


def _is_explanation(row: Cells) -> bool:
    """A row of units or explanations, each in brackets."""
    cells = kinds.filled(row)
    return len(cells) > 1 and all(re.fullmatch(r"\(.+\)|\[.+\]", cell) for cell in cells)


def _is_header(first: Cells, rows: Sequence[Cells]) -> bool:
    """Whether a row, in any language, is unlike the tags that stand below it."""
    if _is_explanation(first):
        return True
    if len(kinds.lettered(first)) < len(kinds.filled(first)) - ("#" in first):
        return False
    for at, cell in enumerate(map(without_direction_marks, first)):
        below = kinds.column(rows, at)
        if cell in below or not kinds.lettered([cell]) or kinds.known_share([cell]):
            continue
        tags = kinds.lettered(below)
        capitals = len(tags) > 1 and kinds.share(tags, str.isupper) == 1
        odd = not TAG_LIKE.fullmatch(cell) or (cell.istitle() and cell.isalpha())
        named = heading(cell) in HEADINGS["tag"]
        if at and (named or (capitals and odd and len(cell) > 2 and not cell.isupper())):
            return True
    return False


def find(
    file: InputFile,
    options: Options,
    rows: Sequence[Cells],
    header: Cells = (),
    places: Mapping[str, int] | None = None,
    report: bool = True,
) -> Layout:
    """The layout of these first rows. `places` has the columns that a format fixes, by role."""
    rows = [row for row in rows if list(row) != list(header)][:SAMPLE_ROWS]
    extra = [list(rows[0])] if rows and not places and _is_header(rows[0], rows[1:]) else []
    if not rows:
        raise file.error(tr("holds no words."))
    finder = _RoleFinder(file, options, [row for row in rows if list(row) not in extra], header)
    finder.layout.headers += extra
    roles, width = finder.roles, len(finder.columns)
    if not places:
        finder.refuse_cut_text()
    finder.take_named()
    if header and "word" in roles:
        finder.take_extras()
    if not places or width > 2:
        finder.take_numbers(tags_next=places is not None and places["tag"] == 1)
    if places:
        word = roles.setdefault("word", min(finder.free(), default=0))
        for role, place in places.items():
            at = word + place if place > 0 else width + place
            if at not in roles.values() and (at < width or role == "tag"):
                roles.setdefault(role, at)
        finder.columns += [[]] * (width <= max(roles.values()))
        finder.names.append("")
    elif "word" not in roles:
        finder.take_word()
    left = finder.take_lemma_and_features()
    found = finder.tag_columns(left)
    if "tag" not in roles and not places:
        if found:
            finder.take_tag(found)
        else:
            finder.take_doubtful_tag(left)
    finder.take_other_tag(found)
    if report:
        finder.report()
    return finder.layout
