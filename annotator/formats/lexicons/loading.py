"""Loading a lexicon: choosing the layout that fits best, and checking what comes of it."""

import sys
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from annotator.corpus import limits
from annotator.corpus.language.profiles import Language
from annotator.corpus.tagset import tag_fault
from annotator.errors import UserError
from annotator.formats.account import Account
from annotator.formats.files import safe_xml
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import POSSIBLE, SURE, Ambiguous, Fit, Reading
from annotator.formats.lexicons import analysers, categories, dictionaries, hunspell, tables
from annotator.formats.lexicons.entries import Entries, LexiconRow, tags_of, with_tags_renamed
from annotator.formats.options import Options
from annotator.wording import QT_TR_NOOP, tr
from taggers.errors import Progress, silent

LEXICON_FORMATS = {
    "rows": QT_TR_NOOP("A word, then its tags"),
    "form-tag": QT_TR_NOOP("Word, tag; other columns left out"),
    "tag-form": QT_TR_NOOP("Tag, word"),
    "triples": QT_TR_NOOP("Lemma, word, tag"),
    "form-lemma-tag": QT_TR_NOOP("Word, lemma, tag"),
    "form-tag-lemma": QT_TR_NOOP("Word, tag, lemma"),
    "lemma-tag-form": QT_TR_NOOP("Lemma, tag, word"),
    "unimorph": "UniMorph",
    "brackets": QT_TR_NOOP("word [lemma TAG] [lemma TAG]"),
    "treetagger": QT_TR_NOOP("TreeTagger: a word, then each tag with its lemma"),
    "apertium": QT_TR_NOOP("Apertium or lttoolbox output"),
    "hfst": QT_TR_NOOP("HFST output"),
    "hunspell": QT_TR_NOOP("Hunspell dictionary"),
    "lift": QT_TR_NOOP("LIFT, from FLEx or WeSay"),
    "toolbox": QT_TR_NOOP("Toolbox dictionary"),
}
_FLAG = "--lexicon-format"
# The layouts that are not tables: how well a file fits each, and its reader.
_OWN_SYNTAX: dict[
    str, tuple[Callable[[InputFile], Fit], Callable[[InputFile], Iterator[LexiconRow]]]
] = {
    "lift": (dictionaries.lift_fit, dictionaries.read_lift),
    "toolbox": (dictionaries.toolbox_fit, dictionaries.read_toolbox),
    "hunspell": (hunspell.fit, hunspell.read),
    "apertium": (analysers.apertium_fit, analysers.read_apertium),
    "brackets": (analysers.brackets_fit, analysers.read_brackets),
    "treetagger": (analysers.treetagger_fit, analysers.read_treetagger),
    "hfst": (analysers.hfst_fit, analysers.read_hfst),
}


def _own_syntax(file: InputFile) -> str:
    if file.office:
        return ""
    scores = {name: fit(file).score for name, (fit, _) in _OWN_SYNTAX.items()}
    best = max(scores, key=scores.__getitem__)
    if scores[best] >= SURE:
        return best
    start = "".join(file.head[:3])
    if (safe_xml.root_name(file.head) and "\t" not in start) or start.startswith(
        ('{"', "[{", '["')
    ):
        raise file.error(tr("is XML or JSON, but not a LIFT lexicon."))
    return ""


def _table_layout(table: tables.Table) -> str:
    fits = {name: table.fit(name) for name in tables.LAYOUTS}
    best = max(fits.values(), key=lambda fit: fit.score)
    if best.score < POSSIBLE:
        raise table.file.error(best.reason, flag="" if table.headed else _FLAG)
    rivals: dict[tuple[LexiconRow, ...], str] = {}
    names = [name for name, fit in fits.items() if fit.score == best.score]
    for name in names if len(names) > 1 else []:
        trial = tables.Table(InputFile(table.file.path, table.file.encoding), table.options)
        rivals.setdefault(tuple(islice(trial.read(name), 3000)), name)
    if len(rivals) > 1:
        readings = [
            Reading(tr(LEXICON_FORMATS[name]), Options(format=name), f"{_FLAG} {name}")
            for name in rivals.values()
        ]
        cause = tr("can be read in several ways: {0}. Choose the layout.")
        labels = "; ".join(f"“{each.label}”" for each in readings)
        raise Ambiguous(table.file.path, cause.format(labels), readings)
    return names[0]


class LexiconFile:
    """An empty `layout` or `encoding` is told from the file. It can be read once.

    `options` has the tagset and column of the project that it is for, which choose its tags.
    """

    def __init__(
        self,
        path: Path,
        language: Language,
        layout: str = "",
        encoding: str = "",
        progress: Progress = silent,
        options: Options | None = None,
    ) -> None:
        if layout and layout not in LEXICON_FORMATS:
            raise UserError(
                tr("No lexicon format “{0}”. Choose from: {1}.").format(
                    layout, ", ".join(LEXICON_FORMATS)
                )
            )
        encoding = encoding or hunspell.declared_encoding(path)
        self._file = file = InputFile(path, encoding, language.code_page, progress)
        self._language, self._options = language, options or Options()
        self.account: Account = file.account
        self.layout = layout or _own_syntax(file)
        if self.layout in _OWN_SYNTAX:
            self._analyses = _OWN_SYNTAX[self.layout][1](file)
        else:
            table = tables.Table(file, self._options)
            self.layout = layout or _table_layout(table)
            self._analyses = table.read(self.layout)

    def preview(self) -> list[tuple[str, str, str]]:
        """The first forms, with their tags and lemmas."""
        first = list(islice(self._analyses, 3000))
        self._gathered(iter(first), whole=len(first) < 3000)
        return [(form, tag, lemma.partition("\t")[0]) for _, form, tag, lemma in first if tag][:50]

    def entries(self) -> Entries:
        """A LIFT file's categories are abbreviated, if the project's are."""
        entries = self._gathered(self._analyses, whole=True)
        if self.layout != "lift":
            return entries
        names, declared = tags_of(entries), self.account.abbreviations
        renamed = categories.abbreviations(names, self._options.tagset, declared)
        if pairs := [f"{name} = {tag}" for name, tag in sorted(renamed.items())]:
            self.account.tags += tr(", abbreviated as in the project ({0})").format(
                ", ".join(pairs)
            )
        return with_tags_renamed(entries, renamed)

    def _gathered(self, analyses: Iterator[LexiconRow], whole: bool) -> Entries:
        file, entries, tags = self._file, Entries(), {""}
        untagged, example = 0, (0, "")
        while batch := list(islice(analyses, 4096)):
            keys = self._language.spelling.keys([form for _, form, _, _ in batch])
            for key, (number, form, tag, lemma) in zip(keys, batch, strict=True):
                if tag not in tags:
                    if fault := tag_fault(tag):
                        raise file.error(fault, number)
                    tags.add(tag)
                if "\n" in lemma:
                    raise file.error(tr("a lemma contains a line break."), number)
                if not tag:
                    untagged, example = untagged + 1, example if untagged else (number, form[:40])
                elif key:
                    reading, known = f"{tag}\t{lemma}", entries.get(key)
                    if known is None:
                        entries[key] = reading if lemma else sys.intern(reading)
                    elif len(known) < 50_000 and f"\n{tag}\t" not in f"\n{known}":
                        entries[key] = f"{known}\n{reading}"
        if whole and not entries:
            raise file.error(tr("holds no words with tags."))
        if untagged:
            phrase = tr("words with no tag ({0:,}, the first “{2}” in line {1})")
            self.account.leave_out(phrase.format(untagged, *example))
        self._check(len(entries), sorted(tags - {""}))
        return entries

    def _check(self, words: int, tags: list[str]) -> None:
        self.account.show_tags(tags)
        if len(tags) > limits.TAGS or (len(tags) > 50 and 2 * len(tags) > words):
            self.account.warn(
                tr("It has {0:,} different tags for {1:,} words. Check that they are tags.").format(
                    len(tags), words
                )
            )


def read_entries(
    path: Path,
    language: Language,
    layout: str = "",
    encoding: str = "",
    progress: Progress = silent,
) -> Entries:
    return LexiconFile(path, language, layout, encoding, progress).entries()


def read_compounds(path: Path) -> tuple[str, ...]:
    """Runs of words for the tokenizer to join, one on each line."""
    runs = (line.split() for _, line in InputFile(path).lines())
    return tuple(" ".join(run) for run in runs if len(run) > 1)
