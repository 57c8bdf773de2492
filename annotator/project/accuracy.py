"""What a project records about its own accuracy: the audit's result, and progress over time."""

import math
import time
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple
from weakref import WeakKeyDictionary

from annotator.corpus.layers import Analysis, Layer, as_data
from annotator.project.project import Project
from annotator.project.storage import marks, opinions
from annotator.project.storage.history import Place
from annotator.project.storage.marks import AUDIT, BLIND_ANSWER, TURN
from annotator.project.storage.settings import StoredAudit
from annotator.wording import tr

FEWEST_ANSWERS = 30
"""With fewer, a lucky start would read as 100%."""

_Z = 1.96
_TOLERANCE = 0.01
"""The share of the words that may change before a result is stale."""


class Estimate(NamedTuple):
    """The corpus's accuracy with its 95% interval. Confirmed and imported tags count as right."""

    accuracy: float
    low: float
    high: float
    answered: int
    """The sampled words that it rests on. A skipped one counts, as an error."""
    errors: int
    stale: str = ""
    """Why it no longer describes the corpus, as a sentence; empty while it does."""
    describes: str = ""
    """The state of the corpus that was measured, as a phrase."""
    decided: int = 0
    """How many words were decided in that state."""
    left: int = 0
    """Sampled words that still wait for a blind answer."""


class Sampled(NamedTuple):
    turn: int
    """Words are asked in this fixed random order, so that stopping early leaves no bias."""
    place: Place
    tested: Analysis
    """What the finished corpus would have said when the sample was drawn; "" for nothing. It has
    only the layers that no person had vouched for."""
    answers: Analysis
    """Given in the audit, with no tag in view."""

    @property
    def answered(self) -> bool:
        return self.tested.keys() <= self.answers.keys()

    def is_wrong(self, only: Layer | None) -> bool:
        """In this layer, or else in any. A skipped word counts as wrong."""
        layers = [layer for layer in self.tested if only in (None, layer)]
        return any(self.answers.get(layer) != self.tested[layer] for layer in layers)


def _marked(project: Project, kind: str) -> dict[Place, dict[Layer, str]]:
    found = defaultdict[Place, dict[Layer, str]](dict)
    for layer in project.layers:
        for place, value in project.marks(kind, layer).items():
            found[place][layer] = value
    return found


def estimate(errors: int, answered: int, unchecked: int, words: int, wrong: int = 0) -> Estimate:
    """Wilson's interval for the error rate among the unchecked words, scaled to the whole corpus.

    `wrong` more words are known not to be right.
    """
    rate, weight = errors / answered, _Z**2 / answered
    centre = (rate + weight / 2) / (1 + weight)
    half = _Z * math.sqrt(rate * (1 - rate) / answered + weight / (4 * answered)) / (1 + weight)
    if answered >= unchecked:
        centre, half = rate, 0
    share, best = unchecked / words, 1 - wrong / words
    low = best - share * min(centre + half, 1)
    high = best - share * max(centre - half, 0)
    return Estimate(best - share * rate, low, high, answered, errors)


def record_sample(
    project: Project, tags: Mapping[Place, Analysis], pool: int, conflicts: int
) -> None:
    """Within an action. `tags` are in random order, and were drawn from `pool` words."""
    store, settings = project.store, project.settings
    marks.remove_audit(store)
    for turn, (place, analysis) in enumerate(tags.items()):
        marks.put(store, place, TURN, f"turn {turn}")
        for layer, value in analysis.items():
            marks.put(store, place, marks.kind_for(settings, AUDIT, layer), value)
    now = int(time.time())
    words, decided = int(project.outline.words.sum()), int(project.outline.decided.sum())
    drawn: StoredAudit = {
        "blind": True,
        "time": now,
        "size": len(tags),
        "pool": pool,
        "conflicts": conflicts,
        "words": words,
        "undecided": words - decided,
        "documents": _document_sizes(project),
        "tag_rows": opinions.count_standing(store, settings, now),
        "tagset": len(project.tagset),
        "tagger": _tagger(project),
        "layers": list(map(as_data, project.layers)),
    }
    project.change_settings(audit=drawn)


def _drawn(project: Project) -> StoredAudit:
    """Empty for an audit by an older Tagloom, which did not record how it was answered."""
    drawn = project.settings.audit
    return drawn if drawn.get("blind") else {}


def unverifiable(project: Project) -> bool:
    """Whether the project's audit is one whose answers cannot be told to be blind."""
    return bool(project.settings.audit) and not _drawn(project)


def sample(project: Project) -> list[Sampled]:
    """The sampled words that are still in the text, in their turns."""
    if not _drawn(project):
        return []
    tags, answers = _marked(project, AUDIT), _marked(project, BLIND_ANSWER)
    return sorted(
        Sampled(int(turn.split()[1]), place, tags[place], answers[place])
        for place, turn in project.marks(TURN).items()
    )


def audited(project: Project, layer: Layer | None = None) -> Estimate | None:
    """The corpus as it stood when the sample was drawn, or None if too little was answered.

    With no `layer`, a word is right only if it is so in every layer.
    """
    drawn, words = _drawn(project), sample(project)
    answered = [word for word in words if word.answered]
    if layer and as_data(layer) not in _audited_layers(project, drawn):
        return None
    if not answered or len(answered) < min(FEWEST_ANSWERS, len(words)):
        return None
    left = len(words) - len(answered)
    turns = answered[-1].turn + 1 if left else drawn["size"]
    reached = [word for word in words if word.turn < turns]
    errors = sum(word.is_wrong(layer) for word in reached)
    corpus = drawn["pool"], drawn["words"], drawn["conflicts"]
    found = estimate(errors, len(reached), *corpus)
    # A sampled word that has since been edited away may have been wrong.
    at_worst = estimate(errors + turns - len(reached), turns, *corpus)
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


_last_counts = WeakKeyDictionary[Project, tuple[object, int, int]]()
"""For which audit, after how many writes to the file, how many tags were found changed."""


def _more_tags_changed(project: Project, drawn: StoredAudit, limit: float) -> bool:
    """Counting reads every tag, so it waits until enough was written to alter the verdict."""
    writes = project.store.rows_written
    audit, counted_at, changed = _last_counts.get(project, (None, 0, 0))
    if audit != drawn or writes - counted_at >= abs(limit - changed):
        standing = opinions.count_standing(project.store, project.settings, drawn["time"])
        counts = zip(standing, drawn["tag_rows"], strict=True)
        changed = max(abs(now - then) for now, then in counts)
        _last_counts[project] = drawn, writes, changed
    return changed > limit


def staleness(project: Project) -> str:
    """Why the audit's sample no longer stands for the corpus, or "" while it does."""
    if not (drawn := _drawn(project)):
        return ""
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
    own = sum(map(len, _marked(project, BLIND_ANSWER).values()))
    if _more_tags_changed(project, drawn, tolerated + own):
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
