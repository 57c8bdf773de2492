"""What a project records about its own accuracy: the audit's result, and progress over time."""

import json
import math
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple
from weakref import WeakKeyDictionary

from annotator.corpus.layers import Analysis, Layer, as_data
from annotator.corpus.sentence import Source
from annotator.intervals import wilson
from annotator.project.audit_statistics import interval, slip_rate
from annotator.project.project import Project
from annotator.project.storage import marks
from annotator.project.storage import settings as stored_settings
from annotator.project.storage.history import Place
from annotator.project.storage.settings import StoredAudit
from annotator.wording import tr

FEWEST_ANSWERS = 30
"""With fewer, a lucky start would read as 100%."""

_TOLERANCE = 0.01
"""The share of the words that may change before a result is stale."""


class Estimate(NamedTuple):
    """An accuracy with its 95% interval."""

    accuracy: float
    low: float
    high: float
    answered: int
    """The sampled words that it rests on. One that was skipped or recut counts, as an error."""
    errors: int
    stale: str = ""
    """Why it does not describe today's corpus, as a sentence; empty while it does."""
    describes: str = ""
    """The state of the corpus that was measured, as a phrase."""
    decided: int = 0
    """How many words were decided in that state."""
    left: int = 0
    """Sampled words that still wait for a blind answer."""
    whole: bool = True
    """If not, only unchecked words were sampled, and `accuracy` takes all others to be right."""

    def decides(self, goal: float) -> bool | None:
        """Whether the goal is reached, or None if it lies within the interval."""
        return None if self.low < goal <= self.high else self.low >= goal


class Origin(NamedTuple):
    """Who or what stood behind a value of the corpus."""

    source: Source
    name: str = ""

    @property
    def caption(self) -> str:
        suggested = tr("suggested by {0}") if self.name else tr("suggested by the model")
        return {
            Source.NONE: tr("left without a tag"),
            Source.SUGGESTED: suggested,
            Source.CONFLICT: tr("disputed, and given the model’s tag"),
            Source.HARVESTED: tr("harvested from the lexicon"),
            Source.IMPORTED: tr("imported from {0}"),
            Source.CONFIRMED: tr("answered by {0}"),
        }[self.source].format(self.name)


class Check(NamedTuple):
    """A sampled word in one layer."""

    place: Place
    layer: Layer
    origins: tuple[Origin, ...]
    tested: str
    """What the finished corpus would have said when the sample was drawn; "" for nothing."""
    answer: str | None
    """Given with no value in view."""
    settled: str | None
    auditor: str
    settler: str

    @property
    def differs(self) -> bool:
        return bool(self.tested) and self.answer not in (None, self.tested)

    @property
    def values(self) -> tuple[str, str]:
        return self.tested, self.answer or ""

    @property
    def right(self) -> str | None:
        """The value that the audit found right; None until it is agreed on or settled."""
        return self.settled if self.differs else self.answer

    @property
    def wrong(self) -> bool:
        """A word that was skipped counts as wrong."""
        return self.right != self.tested


class Sampled(NamedTuple):
    turn: int
    """Words are asked in this fixed random order, so that stopping early leaves no bias."""
    place: Place
    checks: Mapping[Layer, Check]

    @property
    def tested(self) -> Analysis:
        return {layer: check.tested for layer, check in self.checks.items()}

    @property
    def unanswered(self) -> tuple[Layer, ...]:
        return tuple(layer for layer, check in self.checks.items() if check.answer is None)

    @property
    def unsettled(self) -> tuple[Layer, ...]:
        return tuple(
            layer for layer, check in self.checks.items() if check.differs and not check.settled
        )

    @property
    def answered(self) -> bool:
        return not self.unanswered

    @property
    def taken_back(self) -> bool:
        """Whether a blind answer did not stand when it was settled."""
        return any(each.differs and each.settled != each.answer for each in self.checks.values())

    def is_wrong(self, only: Layer | None = None) -> bool:
        """In this layer, or else in any."""
        return any(check.wrong for layer, check in self.checks.items() if only in (None, layer))


Tested = Mapping[Layer, tuple[str, Sequence[Origin]]]
"""A word's value in each layer, and who stands behind it."""


def record_sample(project: Project, words: Mapping[Place, Tested]) -> None:
    """Within an action. The words are in their turns."""
    store, settings = project.store, project.settings
    marks.remove_audit(store)
    for turn, (place, tested) in enumerate(words.items()):
        marks.put(store, place, marks.TURN, f"turn {turn}")
        for layer, (value, origins) in tested.items():
            marks.put(store, place, marks.kind_for(settings, marks.AUDIT, layer), value)
            kind = marks.kind_for(settings, marks.ORIGINS, layer)
            marks.put(store, place, kind, json.dumps(origins))
    now = int(time.time())
    total, decided = int(project.outline.words.sum()), int(project.outline.decided.sum())
    drawn: StoredAudit = {
        "blind": True,
        "whole": True,
        "time": now,
        "size": len(words),
        "words": total,
        "undecided": total - decided,
        "annotators": marks.annotators_to_audit(store),
        "documents": _document_sizes(project),
        "tag_rows": marks.count_opinions_outside_audit(store, settings, now),
        "tagset": len(project.tagset),
        "tagger": _tagger(project),
        "layers": list(map(as_data, project.layers)),
    }
    project.change_settings(audit=drawn)


def note_recut(project: Project, places: Iterable[Place]) -> None:
    """Within an action, before these words are split or joined. A sampled one counts as wrong."""
    if not project.settings.audit:
        return
    marked = filter(None, (project.mark(place, marks.TURN) for place in places))
    if turns := [int(each.split()[1]) for each in marked]:
        drawn = stored_settings.read(project.store).audit
        project.change_settings(audit={**drawn, "recut": [*drawn.get("recut", ()), *turns]})


def _drawn(project: Project) -> StoredAudit:
    """Empty for an audit by an older Tagloom, which did not record how it was answered."""
    drawn = project.settings.audit
    return drawn if drawn.get("blind") else {}


def unverifiable(project: Project) -> bool:
    """Whether the project's audit is one whose answers cannot be told to be blind."""
    return bool(project.settings.audit) and not _drawn(project)


def is_of_all_words(project: Project) -> bool:
    return bool(_drawn(project).get("whole"))


def _check(project: Project, place: Place, layer: Layer, marked: Mapping[str, str]) -> Check | None:
    def mark(kind: str) -> str | None:
        return marked.get(marks.kind_for(project.settings, kind, layer))

    if (tested := mark(marks.AUDIT)) is None:
        return None
    answer = mark(marks.BLIND_ANSWER)
    settled = mark(marks.SETTLED) if is_of_all_words(project) else answer
    listed = json.loads(mark(marks.ORIGINS) or "[]")
    origins = tuple(Origin(Source(source), name) for source, name in listed)
    names = mark(marks.AUDITOR) or "", mark(marks.SETTLER) or ""
    return Check(place, layer, origins, tested, answer, settled, *names)


def _sampled(project: Project, place: Place, marked: Mapping[str, str]) -> Sampled:
    found = (_check(project, place, layer, marked) for layer in project.layers)
    turn = int(marked[marks.TURN].split()[1])
    return Sampled(turn, place, {check.layer: check for check in found if check})


class _Read(NamedTuple):
    """The sample as it was last read. After an answer, only that word is made again."""

    writes: int
    settings: object
    marked: Mapping[Place, Mapping[str, str]]
    words: Mapping[Place, Sampled]


_last_read = WeakKeyDictionary[Project, _Read]()


def sampled_by_place(project: Project) -> Mapping[Place, Sampled]:
    """The sampled words that are still in the text, in their turns. Not for within an action."""
    if not _drawn(project):
        return {}
    with project.store.lock:
        last = _last_read.get(project)
        if not last or last.settings is not project.settings:
            last = _Read(-1, None, {}, {})
        if last.writes != project.store.rows_written:
            found = marks.read_audit(project.store).items()
            marked = {at: own for at, own in found if marks.TURN in own and project.has(at)}
            words = sorted(
                last.words[at] if last.marked.get(at) == own else _sampled(project, at, own)
                for at, own in marked.items()
            )
            by_place = {word.place: word for word in words}
            last = _Read(project.store.rows_written, project.settings, marked, by_place)
            _last_read[project] = last
        return last.words


def sample(project: Project) -> list[Sampled]:
    return list(sampled_by_place(project).values())


def can_go_on(project: Project) -> bool:
    """Whether an audit is unfinished, and would still describe the corpus."""
    unfinished = any(word.unanswered or word.unsettled for word in sample(project))
    return unfinished and not staleness(project)


def checks(project: Project) -> list[Check]:
    """Those that are agreed on or settled. None from an audit of unchecked words only."""
    words = sample(project) if is_of_all_words(project) else []
    return [check for word in words for check in word.checks.values() if check.right is not None]


def errors(project: Project) -> list[Check]:
    return [check for check in checks(project) if check.wrong]


def auditors(project: Project) -> list[str]:
    names = {name for check in checks(project) for name in (check.auditor, check.settler)}
    return sorted(names - {""})


def auditors_who_annotated(project: Project) -> list[str]:
    annotators = {name.casefold() for name in _drawn(project).get("annotators", ())}
    return [name for name in auditors(project) if name.casefold() in annotators]


def counted(project: Project) -> list[Sampled]:
    """The words that the result rests on: all up to the last that was answered.

    There are none while a difference waits to be settled, since it may be the auditor's slip.
    """
    words = sample(project)
    answered = [word for word in words if word.answered]
    if not answered or len(answered) < min(FEWEST_ANSWERS, len(words)):
        return []
    if any(word.unsettled for word in answered):
        return []
    return [word for word in words if word.turn <= answered[-1].turn]


def _slips(words: Sequence[Sampled]) -> float:
    return slip_rate(sum(word.taken_back for word in words), len(words))


def _among_unchecked(wrong: int, answered: int, drawn: StoredAudit) -> Estimate:
    """As format 2 had it: scaled to the corpus, with people's tags right and conflicts wrong."""
    rate = wrong / answered
    fewest, most = wilson(wrong, answered) if answered < drawn["pool"] else (rate, rate)
    share, best = drawn["pool"] / drawn["words"], 1 - drawn["conflicts"] / drawn["words"]
    accuracy, low, high = (best - share * each for each in (rate, most, fewest))
    return Estimate(accuracy, low, high, answered, wrong, whole=False)


def estimate(wrong: int, answered: int, words: float, slips: float) -> Estimate:
    return Estimate(1 - wrong / answered, *interval(wrong, answered, words, slips), answered, wrong)


def audited(project: Project, layer: Layer | None = None) -> Estimate | None:
    """The corpus as it stood when the sample was drawn, or None if there is no result yet.

    With no `layer`, a word is right only if it is so in every layer.
    """
    drawn, words = _drawn(project), counted(project)
    if not words or (layer and as_data(layer) not in _audited_layers(project, drawn)):
        return None

    def from_counts(wrong: int, answered: int) -> Estimate:
        if not is_of_all_words(project):
            return _among_unchecked(wrong, answered, drawn)
        return estimate(wrong, answered, drawn["words"], _slips(words))

    left = sum(not word.answered for word in sample(project))
    turns = words[-1].turn + 1 if left else drawn["size"]
    recut = sum(turn < turns for turn in drawn.get("recut", ()))
    wrong, answered = sum(word.is_wrong(layer) for word in words) + recut, len(words) + recut
    found = from_counts(wrong, answered)
    # A sampled word that has since been edited away may have been wrong.
    at_worst = from_counts(wrong + turns - answered, turns)
    decided = drawn["words"] - drawn["undecided"]
    describes = tr("the corpus as it stood on {0}, with {1:,} of {2:,} words decided").format(
        date.fromtimestamp(drawn["time"]), decided, drawn["words"]
    )
    return found._replace(
        low=min(found.low, at_worst.low),
        stale=staleness(project),
        describes=describes,
        decided=decided,
        left=left,
    )


def by_origin(project: Project) -> dict[Origin, Estimate]:
    """The accuracy of each source's and person's values, the largest share of the sample first.

    A word counts for each origin that stood behind one of its values, and is wrong for those of
    a wrong value.
    """
    words = counted(project)
    given, wrong = defaultdict[Origin, set[Place]](set), defaultdict[Origin, set[Place]](set)
    for word in words:
        for check in word.checks.values():
            for origin in check.origins:
                given[origin].add(word.place)
                if check.wrong:
                    wrong[origin].add(word.place)
    slips = _slips(words)
    found = {each: estimate(len(wrong[each]), len(given[each]), math.inf, slips) for each in given}
    return dict(sorted(found.items(), key=lambda item: (-item[1].answered, item[0])))


def _audited_layers(project: Project, drawn: StoredAudit) -> list[object]:
    return drawn.get("layers") or [as_data(project.tagset_layer)]


def _document_sizes(project: Project) -> dict[str, int]:
    words = project.outline.words
    return {
        str(document.id): int(words[document.rows.start : document.rows.stop].sum())
        for document in project.outline.documents
    }


def _tagger(project: Project) -> list[object]:
    own = project.settings
    return [own.tagger, own.pretrained or None, own.lexicon or None, list(own.related) or None]


def _count_changed(project: Project, drawn: StoredAudit) -> int:
    """About how many values were given or changed since the draw, other than by the audit."""
    standing = marks.count_opinions_outside_audit(project.store, project.settings, drawn["time"])
    changed = max(abs(now - then) for now, then in zip(standing, drawn["tag_rows"], strict=True))
    words = sample(project)
    states = project.states({word.place.sentence for word in words})
    for word in words:
        for layer, check in word.checks.items():
            value = states[word.place.sentence][layer].trusted()[word.place.word]
            changed += value not in (None, check.tested, check.right)
    return changed


_last_counts = WeakKeyDictionary[Project, tuple[object, int, int]]()
"""For which audit, after how many writes to the file, how many tags were found changed."""


def _many_tags_changed(project: Project, drawn: StoredAudit, limit: float) -> bool:
    """Counting reads every tag, so it waits until enough was written to alter the verdict."""
    with project.store.lock:
        writes = project.store.rows_written
        audit, counted_at, changed = _last_counts.get(project, (None, 0, 0))
        if audit != drawn or writes - counted_at >= abs(limit - changed):
            changed = _count_changed(project, drawn)
            _last_counts[project] = drawn, writes, changed
    return changed > limit


def staleness(project: Project) -> str:
    """Why the audit's sample does not stand for today's corpus, or "" while it does."""
    if not (drawn := _drawn(project)):
        return ""
    if not is_of_all_words(project):
        return tr("An earlier Tagloom made this audit, of the unchecked words only.")
    tolerated = _TOLERANCE * drawn["words"]
    now, then = _document_sizes(project), drawn["documents"]
    if now.keys() != then.keys() or sum(abs(now[key] - then[key]) for key in now) > tolerated:
        return tr("Text was added or removed since the audit.")
    if list(map(as_data, project.layers)) != _audited_layers(project, drawn):
        return tr("The layers were changed since the audit.")
    if _tagger(project) != drawn["tagger"]:
        return tr("The tagger or its lexicon was changed since the audit.")
    if len(project.tagset) < drawn["tagset"]:
        return tr("Tags were merged or removed since the audit.")
    if _many_tags_changed(project, drawn, tolerated):
        return tr("Many words were tagged or retagged since the audit.")
    return ""


def progress_points(project: Project) -> list[list[float]]:
    """[decided words, the model's estimate of the corpus's accuracy], as the work went on."""
    return list(project.bookmarks().progress)


def note_progress(project: Project, decided: int, expected: float) -> None:
    """A point for every 3% more answers. Points that an undo has passed are dropped."""
    old = progress_points(project)
    points = [point for point in old if point[0] <= decided]
    if not points or decided > points[-1][0] * 1.03 + 4:
        points.append([decided, round(expected, 4)])
    if points != old:
        with project.store.transaction():
            project.put_bookmarks(progress=points)
