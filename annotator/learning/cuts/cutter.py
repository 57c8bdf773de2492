"""A project's segmenter, kept abreast of its answers."""

import threading
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from annotator.corpus.language.tokenizer import rules_of
from annotator.formats.catalogue import Shape
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile, sources
from annotator.learning import cutting
from annotator.learning.cuts.doubts import LEAST_CHANCE, CutDoubts, Judged, judged
from annotator.project.project import Change, Project
from annotator.project.storage import marks
from annotator.project.storage.outline import Document
from taggers.errors import Progress, silent
from taggers.words import noticing
from taggers.words.segmenter import Segmenter, train_segmenter
from taggers.words.tokens import CutSentence, text_of

MOST_WORDS = 100_000
"""Of a longer text, only so many words are read, learned from, or judged at a time."""
_QUICK_WORDS = 4000
"""Answers in so many words are learned anew in well under half a second."""
_GROWTH = 1.2
"""More answers than that are learned one by one, and anew each time they have grown so much."""
_LEAST_AT_FIRST = 0.1
"""The chance of a recut that is asked at the start, when only a dictionary has cut the text."""
_FIRST_ANSWERS = 60
"""In a script without spaces, so many words are cut or tagged before the visits begin."""
_UNTAUGHT = Segmenter()


def _first(project: Project, ids: Iterable[int], words: int) -> list[int]:
    """As many of these sentences as hold so many words."""
    outline, taken = project.outline, []
    for sentence in ids:
        if words <= 0:
            break
        if (row := outline.row(sentence)) is not None:
            taken.append(sentence)
            words -= int(outline.words[row])
    return taken


def _ids(project: Project, documents: Iterable[Document]) -> list[int]:
    ids = project.outline.ids
    return [each for own in documents for each in ids[own.rows.start : own.rows.stop].tolist()]


def _count_trusted(sentences: Iterable[CutSentence]) -> int:
    return sum(map(bool, chain.from_iterable(each.trusts for each in sentences)))


class Cutter:
    """Any thread may use it. It holds no reference to its project, which it must not keep alive."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._changes: list[Change] = []
        self._read: dict[int, CutSentence] = {}
        """The sentences of running text that were read and have not changed since."""
        self._kinds: dict[int, tuple[bool, bool]] = {}
        """For each document, whether it was running text, and in a script without spaces."""
        self._basis: object = None
        self._base = self._segmenter = _UNTAUGHT
        self._taught: dict[int, CutSentence] = {}
        self._taught_anew = 0

    def changed(self, change: Change) -> None:
        if self._basis:
            self._changes.append(change)

    def _kind(self, project: Project, document: Document) -> tuple[bool, bool]:
        if document.id not in self._kinds:
            is_raw = cutting.is_running_text(project, document)
            first = project.outline.ids[document.rows.start : document.rows.stop][: 20 * is_raw]
            sample = " ".join(project.sentence(each).text() for each in first.tolist())
            is_unspaced = is_raw and noticing.noticed(rules_of(project.language), sample).unspaced
            self._kinds[document.id] = is_raw, is_unspaced
        return self._kinds[document.id]

    def _documents(self, project: Project, raw: bool) -> list[Document]:
        return [each for each in project.outline.documents if self._kind(project, each)[0] == raw]

    def _is_unspaced(self, project: Project) -> bool:
        return any(self._kind(project, each)[1] for each in project.outline.documents)

    def has_learned(self, project: Project) -> bool:
        """Whether anything could make it cut otherwise than the rules do."""
        return bool(self._documents(project, raw=False) or project.marks(marks.CUT))

    def has_work(self, project: Project) -> bool:
        """Whether there is running text, and a reason to doubt how it is cut. It is quick."""
        has_raw = bool(self._documents(project, raw=True))
        return has_raw and (self._is_unspaced(project) or self.has_learned(project))

    def _sentences(
        self, project: Project, ids: Sequence[int], progress: Progress
    ) -> dict[int, CutSentence]:
        while self._changes:
            for sentence in self._changes.pop().sentences:
                self._read.pop(sentence, None)
        unread = [each for each in ids if each not in self._read]
        self._read |= cutting.read(project, unread, True, progress) if unread else {}
        return {each: self._read[each] for each in ids if each in self._read}

    def _learn_basis(self, project: Project, progress: Progress) -> None:
        """From the tokenized documents, the lexicon and the raw text, which seldom change."""
        documents = [each.id for each in project.outline.documents]
        basis = documents, project.language, project.settings.lexicon
        if basis == self._basis:
            return
        self._basis, self._read = "unfinished", {}
        cut, raw = (_ids(project, self._documents(project, each)) for each in (False, True))
        came_cut = cutting.read(project, _first(project, cut, MOST_WORDS), False, progress)
        running = self._sentences(project, _first(project, raw, MOST_WORDS), progress)
        self._base = self._segmenter = train_segmenter(
            came_cut.values(),
            rules_of(project.language),
            cutting.listed_words(project),
            [text_of(each.tokens) for each in running.values()],
        )
        self._basis, self._taught, self._taught_anew = basis, {}, 0

    def _answered(self, project: Project, progress: Progress) -> dict[int, CutSentence]:
        """The sentences with a cut or a tag, in order, and any that follow a sentence end."""
        outline, marked = project.outline, project.marks(marks.CUT)
        raw, cut = _ids(project, self._documents(project, True)), {at.sentence for at in marked}
        cut |= {
            following
            for sentence, following in pairwise(raw)
            if sentence in cut and (sentence, len(project.state(sentence).forms) - 1) in marked
        }
        tagged = outline.ids[np.flatnonzero(outline.decided)].tolist()
        chosen = set(_first(project, dict.fromkeys([*sorted(cut), *tagged]), MOST_WORDS))
        ids = [each for each in raw if each in chosen]
        ids += sorted({at.sentence for at in marked}.difference(raw))
        return self._sentences(project, ids, progress)

    def segmenter(self, project: Project, progress: Progress = silent) -> Segmenter:
        with self._lock:
            self._learn_basis(project, progress)
            now, before = self._answered(project, progress), self._taught
            if now == before:
                return self._segmenter
            trusted = _count_trusted(now.values())
            is_short = sum(len(each.tokens) for each in now.values()) <= _QUICK_WORDS
            if is_short or trusted > _GROWTH * self._taught_anew or _is_withdrawn(before, now):
                self._segmenter, self._taught_anew = self._base.corrected(now.values()), trusted
            else:
                new = (own for each, own in now.items() if own != before.get(each))
                self._segmenter = self._segmenter.corrected(new)
            self._taught = now
            return self._segmenter

    def judged(
        self, project: Project, ids: Sequence[int], least: float, progress: Progress = silent
    ) -> dict[int, Judged]:
        with self._lock:
            segmenter = self.segmenter(project, progress)
            sentences = self._sentences(project, ids, progress)
        return judged(segmenter, sentences, least, progress)

    def running_text(self, project: Project) -> list[int]:
        """The ids of the sentences that Tagloom cut."""
        return _ids(project, self._documents(project, raw=True))

    def doubts(
        self,
        project: Project,
        progress: Progress = silent,
        words: int = MOST_WORDS,
        earlier: CutDoubts | None = None,
        start: int = 0,
    ) -> CutDoubts:
        """So many words of unfinished sentences are judged: the sentence `start`, those that were
        most doubtful `earlier`, and then the others. The rest keep their earlier doubts.
        """
        if project.settings.blind or not self.has_work(project):
            return CutDoubts()
        outline, earlier = project.outline, earlier or CutDoubts()
        unfinished = set(outline.ids[outline.decided < outline.words].tolist())
        raw = [each for each in self.running_text(project) if each in unfinished]
        order = chain([start], islice(earlier.sentences, 50), raw)
        wanted = set(raw).intersection
        chosen = wanted(_first(project, dict.fromkeys(order), words))
        found = {each: earlier.by_sentence[each] for each in wanted(earlier.by_sentence)}
        ids = [each for each in raw if each in chosen]
        return self._doubts(project, ids, found, progress)

    def _doubts(
        self, project: Project, ids: Sequence[int], found: dict[int, Judged], progress: Progress
    ) -> CutDoubts:
        """Words with no question are taken to be miscut no more often than those looked at were."""
        by_hand = sum(how == marks.BY_HAND for how in project.marks(marks.CUT).values())
        seen, is_unspaced = by_hand + int(project.outline.decided.sum()), self._is_unspaced(project)
        is_start = is_unspaced and seen < _FIRST_ANSWERS
        found |= self.judged(project, ids, _LEAST_AT_FIRST if is_start else LEAST_CHANCE, progress)
        if not found:
            return CutDoubts()
        expected = float(np.concatenate([each.miscut for each in found.values()]).mean())
        weight = 1.0 if is_unspaced else min(by_hand / (seen + 20) / max(expected, 1e-9), 1.0)
        come_first = is_start and any(each.questions for each in found.values())
        visited = frozenset(project.outline.ids[project.outline.decided > 0].tolist())
        return CutDoubts(found, come_first, weight, visited)


def _is_withdrawn(before: Mapping[int, CutSentence], now: Mapping[int, CutSentence]) -> bool:
    """Whether some answer was undone. A segmenter can forget only by learning anew."""
    return any(
        each not in now or sum(now[each].trusts) < sum(own.trusts)
        for each, own in before.items()
        if now.get(each) is not own
    )


_cutters = WeakKeyDictionary[Project, Cutter]()


def cutter_of(project: Project) -> Cutter:
    with project.store.lock:
        if project not in _cutters:
            _cutters[project] = Cutter()
            project.listeners.insert(0, _cutters[project].changed)  # before any that use it
        return _cutters[project]


def as_learned(
    project: Project, options: Options, paths: Sequence[Path], progress: Progress = silent
) -> Options:
    """For importing these files. Running text among them is cut as the project has learned."""
    cutter = cutter_of(project)
    if cutter.has_learned(project) and any(
        CorpusFile(*source).format.shape == Shape.PROSE for source in sources(paths, options)
    ):
        return replace(options, segmenter=cutter.segmenter(project, progress))
    return options
