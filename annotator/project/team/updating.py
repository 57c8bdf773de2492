"""Taking a document back from another tool, as a merge with a base that is worked out.

The file does not say what it started from. Its sentences are matched with ours, and the answers
that it shows tell when it went out. What we answered later is kept, or makes a conflict.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from annotator.corpus.layers import Layer, checked, read_value
from annotator.corpus.origin import ANCHOR
from annotator.corpus.sentence import DECIDED, FORM, Sentence, Source
from annotator.corpus.translation import set_translation, translation
from annotator.errors import FileError, UserError
from annotator.formats.catalogue import CONLLU
from annotator.formats.files.sqlite_file import is_database
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project.edits import documents
from annotator.project.edits.layering import has_features
from annotator.project.edits.restructuring import place_between
from annotator.project.project import Project
from annotator.project.storage import facts, merges, word_ids
from annotator.project.storage.store import path_key
from annotator.project.team import cells, corpus_edits, sent_suggestions, sent_tags, update_text
from annotator.project.team.lines import Facts, Line, Voice, ids_of
from annotator.project.team.merging import Merge
from annotator.project.team.update_text import Pairing
from annotator.project.team.work import Reader, Work, of_store
from annotator.wording import tr
from taggers.errors import Progress

_SENTENCES_TO_RECOGNISE = 200

_Times = dict[tuple[str, int], int]
"""By annotator and source, the time of the latest value that a file had when it went out."""


class Update(Merge):
    def _read(self, path: Path, progress: Progress) -> Work:
        if is_database(path):
            raise FileError(path, tr("is a project. Merge it instead."))
        file = CorpusFile(path, documents.project_options(self._project), progress)
        return _Reading(self._project, path, list(file), file.options.format == CONLLU).work()

    def _label(self) -> str:
        return tr("Update from a file")


def documents_in(project: Project, path: Path, options: Options) -> list[str]:
    """The names of those that a file is a version of: most of its first sentences are theirs."""
    names = {each.identity: each.name for each in merges.documents(project.store)}
    ours = {forms: names[document] for document, forms in merges.all_forms(project.store)}
    firsts = list(islice(CorpusFile(path, options), _SENTENCES_TO_RECOGNISE)) if ours else []
    found = [name for each in firsts if (name := ours.get("\t".join(each.forms())))]
    return list(dict.fromkeys(found)) if 2 * len(found) > len(firsts) else []


class _Cell(NamedTuple):
    """A word's value in one layer of the file, beside what we say of it."""

    word: int
    layer: Layer
    value: str
    source: Source
    ours: Facts
    once_held: set[str]


class _Reading:
    def __init__(
        self, project: Project, path: Path, sentences: Sequence[Sentence], is_conllu: bool
    ) -> None:
        self._project, self._path, self._sentences = project, path, sentences
        self._settings = own = project.settings
        with project.store.lock:
            self._ours = ours = of_store(project.store, own, own.tagset_layer)
        skipped = sent_tags.take_from_xpos(ours, sentences, path.name)
        self._todays_tags = sent_tags.rename(ours, sentences)
        self._reader = Reader(ours, own, ours.names)
        self._homes = {word: line for line in ours.lines for word in line.ids}
        self._has_features = any(map(has_features, sentences))
        rows = [row for sentence in sentences for row in sentence.word_rows()]
        # What the file has nowhere, its format may not hold. So that was not removed.
        self._layers = [
            layer
            for layer in own.stored_layers
            if any(read_value(row, layer, self._has_features)[0] for row in rows)
        ]
        self._names = {name for row in rows for name in cells.cells_of(row)} - {ANCHOR}
        self._comments = {name for each in sentences for name in cells.comments_of(each)}
        self._comments -= {"newdoc id", "tag_column", *([] if is_conllu else ["sent_id"])}
        self._has_ranges = len(rows) < sum(len(each.rows) for each in sentences)
        self._has_translations = any(map(translation, sentences))
        self._work = Work(path, ours.layers, names=ours.names, documents=ours.documents)
        self._work.person, self._work.is_plain = documents.unused_name(path.stem), True
        self._work.edition, self._work.skipped = time.time_ns(), skipped
        self._outdated = 0

    def work(self) -> Work:
        found = update_text.pairings(self._ours, self._sentences)
        if (
            2 * sum(len(each.run) for each in found if each.before) < len(self._sentences)
            or not found
        ):
            raise FileError(
                self._path, tr("is not a version of this project’s text. Import it instead.")
            )
        passages = list(self._passages(found))
        shown = [list(self._cells(after, run)) for _, after, run in passages]
        shown = self._without_suggestions(shown)
        sent = _times_of_sending([cell for own in shown for cell in own])
        # What came from this very file was in it.
        sent.pop((self._settings.sources.get(path_key(self._path), ""), Source.IMPORTED), None)
        for (before, after, _), own in zip(passages, shown, strict=True):
            self._add(before, after, own, sent)
        self._report_missing({word for before, _, _ in passages for word in ids_of(before)})
        self._report_order([before[0] for before, _, _ in passages if before])
        if self._outdated:
            wording = tr(
                "{0}: sentences whose heads, other cells or comments were changed here, and which "
                "it has as they were before, keep those changes: {1:,}."
            )
            self._work.skipped.append(wording.format(self._path.name, self._outdated))
        return self._work

    def _passages(self, found: list[Pairing]) -> Iterator[tuple[list[Line], list[Line], range]]:
        """Each as it went out and as it is now. A new sentence follows the one before it."""
        last = next(each.before[0] for each in found if each.before)
        last = replace(last, place=f"{int(last.place[:8], 16) - 1:08x}")
        store, is_foreign = self._project.store, False
        document_ids = {each.identity: each.id for each in merges.documents(store) if each.visible}
        for before, run in found:
            texts = [self._comparable(self._sentences[index]) for index in run]
            if before:
                after = corpus_edits.lines_after(before, texts)
                last, is_foreign = before[-1], False
                yield [self._as_sent(line, texts) for line in before], after, run
                continue
            first = self._sentences[run.start]
            is_foreign |= run.start > 0 and any(
                each.startswith("# newdoc") for each in first.comments
            )
            if is_foreign:
                wording = tr("{0}: sentence {1} is of a document that this project lacks: {2}")
                opening = " ".join(first.forms()[:8])
                self._work.skipped.append(wording.format(self._path.name, run.start + 1, opening))
                continue
            following = merges.place_after(store, document_ids[last.document], last.place)
            ids = word_ids.new_ids(len(texts[0].forms()))
            last = Line.of(last.document, place_between(last.place, following), ids, texts[0])
            yield [], [last], run

    def _comparable(self, sentence: Sentence) -> Sentence:
        """Without the layers' values, and without all that the file cannot be trusted to have."""
        copy = corpus_edits.without_values(sentence, self._settings.stored_layers)
        for row in copy.word_rows():
            for name in cells.cells_of(row).keys() - self._names:
                cells.put_cell(row, name, None)
        for name in cells.comments_of(copy).keys() - self._comments:
            cells.put_comment(copy, name, [])
        if not self._has_ranges:
            copy.rows = copy.word_rows()
        if not self._has_translations:
            set_translation(copy, "")
        return copy

    def _as_sent(self, line: Line, after: list[Sentence]) -> Line:
        """Its cells and its translation may have changed here since the file went out."""
        sentence = self._comparable(line.sentence())
        past = [each.value for each in self._ours.texts(line.ids[0]) if each.value]
        earlier = [translation(each.sentence()) for each in past]
        if past and len(after) == 1 and after[0].forms() == line.forms:
            alike = (each for each in reversed(past) if each.joined_forms == line.joined_forms)
            options = [sentence, *(self._comparable(each.sentence()) for each in alike)]
            nearest = min(options, key=lambda each: cells.count_differences(each, after[0]))
            self._outdated += nearest is not sentence
            sentence = nearest
        if earlier and self._has_translations:
            theirs = translation(after[0])
            set_translation(sentence, theirs if theirs in earlier else earlier[0])
        return replace(line, block=sentence.block(), opinions="[]", marks="[]", id=0)

    def _our_facts(self, words: list[int]) -> dict[int, dict[Any, Any]]:
        lines = {self._homes[word].id: self._homes[word] for word in words if word in self._homes}
        return self._reader.of_words(list(lines.values()), set(words) - self._homes.keys())

    def _cells(self, after: list[Line], run: range) -> Iterator[_Cell]:
        held = self._our_facts(words := ids_of(after))
        rows = ((index, row) for index in run for row in self._sentences[index].word_rows())
        for word, (index, row) in zip(words, rows, strict=True):
            ours = Facts.of({subject: each.value for subject, each in held[word].items()})
            for layer in self._layers:
                value, source = read_value(row, layer, self._has_features)
                once = {
                    version.value.tag
                    for subject, each in held[word].items()
                    if isinstance(subject, Voice) and subject.layer == layer
                    for version in each.versions
                    if version.value
                }
                try:
                    value = value if value in once or not value else checked(layer, value)
                except UserError as error:
                    fault = tr("{0}: sentence {1}, word “{2}”: {3}")
                    self._work.skipped.append(
                        fault.format(self._path.name, index + 1, row[FORM], error)
                    )
                    continue
                yield _Cell(word, layer, value, source, ours, once)

    def _recalled(self) -> Iterator[sent_suggestions.Sent]:
        tagset_layer, today = self._settings.tagset_layer.name, self._todays_tags
        for sent in sent_suggestions.recalled(self._project):
            yield {
                (layer, word): today.get(value, value) if layer == tagset_layer else value
                for (layer, word), value in sent.items()
            }

    def _without_suggestions(self, shown: list[list[_Cell]]) -> list[list[_Cell]]:
        """A value that we suggested is none. Another one is a correction, even if still marked."""
        every = [cell for own in shown for cell in own if cell.value]

        def likeness(sent: sent_suggestions.Sent) -> int:
            return sum(sent.get((cell.layer.name, cell.word)) == cell.value for cell in every)

        is_marked = any(cell.source == Source.SUGGESTED for cell in every)
        known = [cell for cell in every if cell.word in self._homes]
        records = (each for each in self._recalled() if not is_marked or _fits(each, known))
        sent = max(records, key=likeness, default={})
        # A file without marks may as well be from another export, and answered by someone.
        filled = sum((cell.layer.name, cell.word) in sent for cell in every)
        if not is_marked and (filled < 0.99 * len(sent) or 2 * likeness(sent) < filled):
            sent = {}
        unknown = 0

        def judged(cell: _Cell) -> _Cell:
            nonlocal unknown
            suggested = sent.get((cell.layer.name, cell.word))
            if cell.source == Source.SUGGESTED and cell.value not in cell.once_held:
                unknown += suggested is None
                suggested = suggested or cell.value
            elif is_marked and cell.source != Source.SUGGESTED:
                return cell  # whoever took its mark away has confirmed it
            return (
                cell._replace(value="", source=Source.SUGGESTED)
                if cell.value == suggested
                else cell
            )

        shown = [list(map(judged, own)) for own in shown]
        if unknown:
            wording = tr(
                "{0}: values marked as suggested were left out, since this computer has no record "
                "of what was suggested: {1:,}. Remove “Suggested” from those that were corrected."
            )
            self._work.skipped.append(wording.format(self._path.name, unknown))
        return shown

    def _add(self, before: list[Line], after: list[Line], shown: list[_Cell], sent: _Times) -> None:
        was, now, work = dict[str, Any](), dict[str, Any](), self._work
        for cell in shown:
            inherited = _inherited(cell.ours, cell.layer, sent)
            if _is_news(cell, inherited):
                number = self._settings.number_of(cell.layer)
                if inherited:
                    was[facts.key_of(cell.word, facts.SHOWN, number)] = inherited
                now |= corpus_edits.of_value(
                    cell.word, number, inherited, cell.value, work.person, Source.IMPORTED
                )
        gone = list(set(ids_of(before)) - set(ids_of(after)))
        for word, held in self._our_facts(gone).items() if gone else ():
            ours = Facts.of({subject: each.value for subject, each in held.items()})
            for layer, number in self._settings.layer_numbers.items():
                if word in gone and (inherited := _inherited(ours, layer, sent)):
                    was[facts.key_of(word, facts.SHOWN, number)] = inherited
        old, new = (
            [cells.content_of(each.sentence()) for each in side] for side in (before, after)
        )
        if now or old != new:
            corpus_edits.put_texts(work, before, after)
            corpus_edits.put_facts(work, was, now, after)
            work.lines += [corpus_edits.with_facts(line, now) for line in after]

    def _report_order(self, found: list[Line]) -> None:
        if any(a.document == b.document and a.place > b.place for a, b in pairwise(found)):
            wording = tr("{0}: it has sentences in another order. They stay where they are here.")
            self._work.skipped.append(wording.format(self._path.name))

    def _report_missing(self, found: set[int]) -> None:
        """The file may have been a part only, so an update deletes no whole sentence."""
        touched = {self._homes[word].document for word in found if word in self._homes}
        missing = Counter(
            line.document
            for line in self._ours.lines
            if line.document in touched and found.isdisjoint(line.ids)
        )
        wording = tr("{0}: sentences of {1} that it lacks stay as they are: {2:,}.")
        for document, count in missing.items():
            name = self._ours.documents[document].origin.name
            self._work.skipped.append(wording.format(self._path.name, name, count))


def _fits(sent: sent_suggestions.Sent, shown: list[_Cell]) -> bool:
    """Whether a marked file can be the export that had these suggestions.

    An earlier export has other words marked too. A later one has the answers that came next.
    """
    later = defaultdict(list)
    for cell in shown:
        is_marked = cell.source == Source.SUGGESTED
        if (cell.layer.name, cell.word) not in sent:
            if is_marked and cell.value not in cell.once_held:
                return False
            continue
        for voice, given in cell.ours.standing(cell.layer).items():
            if given.source == Source.CONFIRMED:
                later[voice.annotator].append(
                    (given.time, not is_marked and cell.value == given.tag)
                )
    return not any(is_shown for _, is_shown in map(min, later.values()))


def _times_of_sending(shown: list[_Cell]) -> _Times:
    """The time up to which the file has most of someone's values, and after which it lacks most.

    Each has their own, since a merge may have brought old answers after the file went out.
    """
    has, lacks = (defaultdict[tuple[str, int], Counter[int]](Counter) for _ in range(2))
    for cell in shown:
        for voice, given in cell.ours.standing(cell.layer).items():
            if len(cell.ours.values(cell.layer)) == 1:
                author = voice.annotator, given.source
                has[author][given.time] += cell.value == given.tag
                lacks[author][given.time] += cell.value in cell.once_held - {given.tag} | {""}
    found = {}
    for author in has:
        times = [-1, *sorted(has[author])]
        sums = list(accumulate(has[author][each] - lacks[author][each] for each in times))
        likeliest = [each for each, total in zip(times, sums, strict=True) if total == max(sums)]
        if author[1] == Source.IMPORTED:
            found[author] = likeliest[-1]
        else:  # in doubt, an answer came later, and so stays
            found[author] = likeliest[0] - bool(lacks[author][likeliest[0]])
    return found


def _inherited(ours: Facts, layer: Layer, sent: _Times) -> list[str]:
    """The values that stand, and that the file had when it went out."""
    tags, later = set[str](), set[str]()
    for voice, given in ours.standing(layer).items():
        in_doubt = given.time if given.source == Source.IMPORTED else -1
        is_later = given.time > sent.get((voice.annotator, given.source), in_doubt)
        (later if is_later else tags).add(given.tag)
    return sorted(tags - later)


def _is_news(cell: _Cell, inherited: list[str]) -> bool:
    standing = cell.ours.values(cell.layer)
    if not cell.value:
        return cell.source != Source.SUGGESTED and len(standing) == 1 and inherited == standing
    if cell.value in standing:
        return False
    if cell.value in cell.once_held:  # it is news only if they went back to it
        return cell.source > DECIDED and bool(standing) and inherited == standing
    return True
