"""How accurate the corpus is, from blind answers to a random sample of all its words.

Answers to doubtful words cannot tell this: they are chosen for being hard. The auditor errs too,
so a blind answer that differs from the corpus changes nothing until it is settled.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from annotator.corpus.layers import Analysis, Layer, checked
from annotator.corpus.sentence import DECIDED, Source
from annotator.errors import UserError
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.suggestions.sentences import best_values
from annotator.project import accuracy
from annotator.project.accuracy import Check, Origin
from annotator.project.accuracy import can_go_on as can_go_on
from annotator.project.audit_statistics import proposed_size
from annotator.project.edits import answers, step_names
from annotator.project.edits.answers import Asked
from annotator.project.project import Project
from annotator.project.storage import marks
from annotator.project.storage.history import Place
from annotator.project.storage.opinions import Opinion
from annotator.review.queues.kinds import Brief, Queue, settling_text
from annotator.wording import tr
from taggers.data.text import Array, Text


def proposal(project: Project, predictions: CorpusPredictions | None) -> int:
    """How many words an audit needs to decide the project's goal."""
    expected = predictions.expected_accuracy if predictions else None
    return proposed_size(int(project.outline.words.sum()), project.settings.goal, expected)


def draw(
    text: Text, size: int, random: np.random.Generator, left_out: Array | Sequence[int] = ()
) -> Array:
    """Positions, each word with the same chance. A sentence's words stand together, so that it
    is read once, and the sentences are in random order.
    """
    pool = np.delete(np.arange(len(text)), np.asarray(left_out, np.int64))
    positions = random.choice(pool, min(size, len(pool)), replace=False)
    turn_of_sentence = random.permutation(text.sentence_count)
    return np.asarray(
        positions[np.lexsort((positions, turn_of_sentence[text.sentence_of(positions)]))]
    )


def _origins(value: str, source: Source, opinions: Sequence[Opinion]) -> list[Origin]:
    """Of the value that the finished corpus has. `source` and `opinions` are the word's."""
    if source == Source.CONFLICT or not value:
        return [Origin(Source.CONFLICT if value else Source.NONE)]
    if source == Source.HARVESTED:
        return [Origin(source)]
    behind = {
        Origin(Source(each.source), each.annotator)
        for each in opinions
        if each.value == value and not each.overruled and each.trusted == (source >= DECIDED)
    }
    return sorted(behind) or [Origin(Source.SUGGESTED)]


def start(
    project: Project, predictions: CorpusPredictions, size: int = 0, seed: int | None = None
) -> None:
    """Draw a sample, of the proposed size unless one is given. The values that an export would
    give it today are recorded, so that learning cannot flatter them.
    """
    snapshot, model = predictions.snapshot, predictions.model
    has_values = any(snapshot[layer].sources.any() for layer in project.layers)
    if not len(snapshot.text) or not (has_values or (model and model.knows_words)):
        raise UserError(tr("There is nothing to audit yet. Tag some words first."))
    size = size or proposal(project, predictions)
    drawn = draw(snapshot.text, size, np.random.default_rng(seed), snapshot.not_words)
    places = snapshot.words.places(drawn)
    states = project.states({place.sentence for place in places})
    tested: dict[Place, dict[Layer, tuple[str, list[Origin]]]] = {place: {} for place in places}
    for layer in project.layers:
        values = dict(zip(states, best_values(model, list(states.values()), layer), strict=True))
        opinions = defaultdict[Place, list[Opinion]](list)
        for opinion in project.opinions(states, layer):
            opinions[opinion.place].append(opinion)
        for place in places:
            value = values[place.sentence][place.word]
            source = states[place.sentence][layer].sources[place.word]
            tested[place][layer] = value, _origins(value, source, opinions[place])
    with project.action(tr("Start an audit")):
        accuracy.record_sample(project, tested)


def waiting(project: Project) -> list[Place]:
    """The words that have no blind answer yet."""
    return [word.place for word in accuracy.sample(project) if word.unanswered]


def unsettled(project: Project) -> list[Place]:
    return [word.place for word in accuracy.sample(project) if word.answered and word.unsettled]


def with_answer(check: Check, value: str, annotator: str) -> Check:
    return check._replace(answer=checked(check.layer, value), auditor=annotator, settled=None)


def with_settlement(check: Check, value: str, annotator: str) -> Check:
    return check._replace(settled=checked(check.layer, value), settler=annotator)


def put(project: Project, old: Check, new: Check) -> None:
    """Within an action: record an answer or a settlement. The corpus gets a value only once it is
    agreed on or settled.
    """
    place, layer = new.place, new.layer
    recorded = {
        marks.BLIND_ANSWER: new.answer,
        marks.AUDITOR: new.auditor,
        marks.SETTLED: new.settled,
        marks.SETTLER: new.settler if new.settled else None,
    }
    for kind, value in recorded.items():
        answers.put_mark(project, place, kind, value, layer)
    if not new.answer or not new.right or new.right == old.right:
        return
    stored = project.state(place.sentence)[layer]
    value, source = stored.values[place.word], stored.sources[place.word]
    changed_since = source >= Source.IMPORTED and value not in (old.tested, old.right)
    if changed_since or source == Source.CONFLICT:
        return  # the auditor has not seen what they would overrule
    if old.right is None:
        blind = {place: Asked(second_look=True)}
        answers.put_answers(project, layer, {place: new.answer}, new.auditor, blind)
    if new.differs or old.right:
        last = {place: Asked(settles=new.differs)}
        answers.put_answers(project, layer, {place: new.right}, new.settler or new.auditor, last)


def answer(project: Project, place: Place, analysis: Analysis, settling: bool = False) -> None:
    """Record values that were given with none in view, or else those chosen in settling."""
    if not (word := accuracy.sampled_by_place(project).get(place)):
        raise UserError(tr("The text has changed, and that word is no longer there."))
    step = with_settlement if settling else with_answer
    with project.action(step_names.of_answers(project, {place: analysis}), place):
        for layer, check in word.checks.items():
            if layer in analysis and (check.differs or not settling):
                put(project, check, step(check, analysis[layer], project.annotator))


class Audit(Queue):
    """The blind questions, and then the differences. Settling them at once would tell the auditor
    which value is their own.
    """

    blind = True
    running = False
    """Whether blind questions are asked."""
    _pausing = False

    def resume(self) -> None:
        self.running, self._pausing = True, False

    def pause(self) -> None:
        """The differences so far are still asked, since there is no result without them."""
        self.running, self._pausing = False, True

    def _is_settling(self) -> bool:
        if not self.running:
            return self._pausing
        return not self.agenda.unskipped(waiting(self.project))

    def places(self) -> Iterable[Place]:
        blind = waiting(self.project) if self.running else []
        return [*blind, *unsettled(self.project)] if self._is_settling() else blind

    def doubted(self, place: Place) -> tuple[Layer, ...]:
        if not (word := accuracy.sampled_by_place(self.project).get(place)):
            return ()
        if word.unanswered:
            return word.unanswered if self.running else ()
        return word.unsettled if word.unsettled and self._is_settling() else ()

    def rivals(self, place: Place) -> list[Analysis]:
        """The corpus's values and the auditor's, also of a settled word that was gone back to."""
        word = accuracy.sampled_by_place(self.project).get(place)
        if not word or word.unanswered or (word.unsettled and not self._is_settling()):
            return []
        layers = word.unsettled or [layer for layer, own in word.checks.items() if own.differs]
        tested = {layer: word.checks[layer].tested for layer in layers}
        answered = {layer: word.checks[layer].answer or "" for layer in layers}
        return [tested, answered] if layers else []

    def brief(self, place: Place) -> Brief:
        if self.rivals(place):
            left = tr("Audit: differences left to settle: {0:,}.")
            return Brief(f"{left.format(len(unsettled(self.project)))} {settling_text()}")
        size = len(accuracy.sampled_by_place(self.project))
        text = tr(
            "Audit: {0:,} of {1:,} random words answered. All tags are hidden. A word that you "
            "skip counts as wrong until you answer it."
        )
        return Brief(text.format(size - len(waiting(self.project)), size))

    def record(self, place: Place, analysis: Analysis, alike: Iterable[Place], how: Asked) -> None:
        answer(self.project, place, analysis, settling=bool(self.rivals(place)))
