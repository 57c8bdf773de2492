"""The kinds of word that the Review view asks about. The audit has a module of its own."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import Analysis, Kind, Layer, caption
from annotator.corpus.sentence import DECIDED, Source
from annotator.learning.cuts.doubts import CutQuestion
from annotator.learning.suggestions.sentences import in_doubt
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.snapshot import Snapshot
from annotator.project.storage.history import Place
from annotator.project.storage.marks import KEPT
from annotator.quality.hits import Hits
from annotator.quality.suspects import Suspect
from annotator.review.queues.agenda import Agenda
from annotator.review.queues.following import Successors
from annotator.review.queues.retagged import retagged_with
from annotator.review.queues.second_looks import SecondLooks
from annotator.review.session import AnnotationSession
from annotator.review.visits import Visit
from annotator.wording import tr
from taggers.data.text import Array

_OPEN = (Source.NONE, Source.SUGGESTED)
_LONGEST_LIST = 50
_MOST_UNLEARNED = 10
"""The worker is seldom more answers behind than this."""


class Brief(NamedTuple):
    """What is shown with a word: why it is asked, and other lines of the corpus."""

    text: str
    lines: Hits | None = None
    ticks: Array | None = None
    more: int = 0
    """How many occurrences could be listed on request."""


def settling_text() -> str:
    return tr(
        "This word was given different answers. Press the number of the right one, or type "
        "another. Who gave which is hidden, so that it cannot sway you."
    )


def cut_text() -> str:
    return tr("Is the highlighted text cut into the right words?")


def disputed_analyses(session: AnnotationSession, place: Place) -> list[Analysis]:
    """What each person says of a word that is in conflict, with its decided parts."""
    project, state = session.project, session.state(place.sentence)
    decided: dict[Layer, str] = {}
    by_look: dict[tuple[str, int], dict[Layer, str]] = {}
    for layer, stored in state.layers.items():
        if stored.sources[place.word] >= DECIDED and layer in project.layers:
            decided[layer] = stored.values[place.word]
        elif stored.sources[place.word] == Source.CONFLICT:
            for each in project.opinions([place.sentence], layer):
                if each.word == place.word and each.trusted and not each.overruled:
                    by_look.setdefault((each.annotator, each.ruling), {})[layer] = each.value
    return [decided | values for values in by_look.values()]


class Queue:
    blind = False
    """Whether every question of this queue hides all values."""

    def __init__(self, session: AnnotationSession) -> None:
        self.session = session
        self.project = session.project
        self.agenda = Agenda()
        self.list_switched = False
        """The annotator has opened, or closed, the asked word's list of words to answer with it."""

    def layers_with(
        self, place: Place, sources: Collection[Source], among: Iterable[Layer]
    ) -> tuple[Layer, ...]:
        if not self.project.has(place):
            return ()
        state = self.session.state(place.sentence)
        return tuple(layer for layer in among if state[layer].sources[place.word] in sources)

    def open_layers(self, place: Place) -> tuple[Layer, ...]:
        return self.layers_with(place, _OPEN, self.project.layers)

    def layers_to_share(self, place: Place) -> tuple[Layer, ...]:
        """Those in which this word takes the answer that another word is given."""
        return self.open_layers(place)

    def is_only_tag(self, layers: Iterable[Layer]) -> bool:
        """Whether a question about these layers can simply speak of the word's tag."""
        return {*layers, *self.project.layers} == {self.project.tagset_layer}

    def places(self) -> Iterable[Place]:
        raise NotImplementedError

    def waiting(self, place: Place) -> bool:
        return bool(self.doubted(place))

    def doubted(self, place: Place) -> tuple[Layer, ...]:
        """The layers in which this word still waits for an answer."""
        raise NotImplementedError

    def brief(self, place: Place) -> Brief:
        raise NotImplementedError

    def rivals(self, place: Place) -> list[Analysis]:
        """The differing analyses, if this word is asked in order to settle them."""
        return []

    def cut_question(self, place: Place) -> CutQuestion | None:
        """What is to be asked about this word's cut, before anything about its values."""
        return None

    def follow(self, successors: Successors, asked: Place | None) -> None:
        """The words of the sentence on show were edited. `asked` is where the question is now."""
        self.agenda.follow(successors)

    def hides(self, place: Place) -> bool:
        """Whether all values and suggestions stay out of sight while this word is asked."""
        return self.blind or bool(self.rivals(place))

    def visit(self) -> list[Place]:
        """The words to ask before leaving the sentence on show."""
        return []

    def arrive(self, place: Place) -> None:
        """This word is now asked."""

    def corrected(self, place: Place) -> None:
        """The annotator gave this word another tag than was suggested."""

    def proposed(self, place: Place) -> list[str]:
        return []

    def record(self, place: Place, analysis: Analysis, alike: Iterable[Place], how: Asked) -> None:
        """Store the answer to the question, as one undo step. Those `alike` take it where open."""
        if self.rivals(place):  # the parts that nobody disputed were only shown
            state = self.session.state(place.sentence)
            analysis = {
                layer: value
                for layer, value in analysis.items()
                if value != state[layer].trusted()[place.word]
            }
        given = {place: analysis}
        for other in alike:
            wanted = self.layers_to_share(other)
            given.setdefault(other, {each: analysis[each] for each in wanted if each in analysis})
        asked = dict.fromkeys(given, Asked(in_bulk=True)) | {place: how}
        given = {each: values for each, values in given.items() if values}
        answers.confirm(self.project, given, asked=asked)


def _lines(snapshot: Snapshot, layer: Layer, positions: Iterable[int]) -> Hits | None:
    chosen: Array = np.array(list(positions), np.int64)
    return Hits(snapshot, chosen, layer) if len(chosen) else None


class Questions(Queue):
    """Visits. One that has begun is finished, whatever the worker has planned since.

    Its second looks come first, because its other questions show the sentence's values.
    Doubtful cuts come next, since a word's tag depends on its neighbours.
    """

    def __init__(self, session: AnnotationSession) -> None:
        super().__init__(session)
        self._visit: Visit | None = None
        self._forms: list[str] = []
        self._to_ask: list[Place] = []
        self._asked_about: dict[Place, tuple[Layer, ...]] = {}
        """The layers in doubt when each word came up. Its other layers may stay open."""
        self._looks = SecondLooks(session)
        self._to_settle: set[Place] = set()
        self._followed: object = None
        """The plan that the second looks and the words to settle were taken from."""

    def _follow_plan(self) -> None:
        queue, predictions = self.session.report.queue, self.session.predictions
        if queue is self._followed or not predictions:
            return
        self._followed, ids = queue, predictions.snapshot.words.ids
        visits = [(int(ids[visit.row]), visit) for visit in queue]
        if self._visit and self._to_ask:
            visits.append((self._to_ask[0].sentence, self._visit))
        self._looks.follow({Place(at, word) for at, each in visits for word in each.second_looks})
        self._to_settle = {Place(at, word) for at, each in visits for word in each.to_settle}

    def _is_second_look(self, place: Place) -> bool:
        return bool(self._looks.waiting_layers(place))

    def _disputed_layers(self, place: Place) -> tuple[Layer, ...]:
        if place not in self._to_settle or self._is_second_look(place):
            return ()
        return self.layers_with(place, [Source.CONFLICT], self.project.stored_layers)

    def rivals(self, place: Place) -> list[Analysis]:
        return disputed_analyses(self.session, place) if self._disputed_layers(place) else []

    def cut_question(self, place: Place) -> CutQuestion | None:
        return self.session.cut_question(place) if self.open_layers(place) else None

    def follow(self, successors: Successors, asked: Place | None) -> None:
        """The visit goes on, with the new words in place of those that they replace."""
        super().follow(successors, asked)
        for sentence in {place.sentence for place in successors}:
            self._looks.forget(sentence)
        self._asked_about = {at: of for at, of in self._asked_about.items() if at not in successors}
        self._to_settle = {new for old in self._to_settle for new in successors.get(old, [old])}
        if not self._to_ask or self._to_ask[0] not in successors:
            return
        words = sorted({new for old in self._to_ask for new in successors.get(old, ())})
        first = asked or next(iter(words), None)
        self._to_ask = [place for place in words if first and place.sentence == first.sentence]
        self._visit = None  # its plan numbers the words as they were
        self._forms = self.session.state(first.sentence).forms if first else []

    def hides(self, place: Place) -> bool:
        return self._is_second_look(place) or super().hides(place)

    def record(self, place: Place, analysis: Analysis, alike: Iterable[Place], how: Asked) -> None:
        how = Asked(second_look=True) if self._is_second_look(place) else how
        super().record(place, analysis, alike, how)

    def doubted(self, place: Place) -> tuple[Layer, ...]:
        if layers := self._looks.waiting_layers(place) or self._disputed_layers(place):
            return layers
        still_open = self.open_layers(place)
        asked = self._asked_about.get(place) or still_open
        return tuple(layer for layer in still_open if layer in asked)

    def _choose_layers(self, place: Place) -> None:
        confidence = {}
        for layer in self.open_layers(place):
            ranking = self.session.suggestions(place.sentence).rankings[layer][place.word]
            confidence[layer] = ranking[0].probability if ranking and not self.session.blind else 0
        self._asked_about[place] = in_doubt(confidence)

    def _forget_learned(self) -> None:
        """Once the worker has an answer, it may plan to ask about the word's other layers."""
        if not (predictions := self.session.predictions):
            return
        snapshot = predictions.snapshot
        for place, layers in list(self._asked_about.items()):
            position = snapshot.words.position(place)
            asked = [snapshot[layer] for layer in layers if layer in snapshot.asked]
            if position is None or all(layer.sources[position] not in _OPEN for layer in asked):
                del self._asked_about[place]

    def _planned(self) -> Iterator[tuple[Visit, list[Place]]]:
        """Two kinds of question come last. A form with an answer that the worker has yet to learn
        may be settled by it, and the sentence on show is too fresh for a second look.
        """
        if not (predictions := self.session.predictions):
            return
        self._follow_plan()
        words, unlearned, later = predictions.snapshot.words, self._unlearned_keys(), []
        on_show = self._to_ask[0].sentence if self._to_ask else None
        for visit in self.session.report.queue:
            sentence = int(words.ids[visit.row])
            if self.session.state(sentence).forms == words.text.sentence(visit.row):
                places = self._in_turn(Place(sentence, word) for word in visit.words)
                if sentence != on_show or not any(map(self._is_second_look, places)):
                    yield visit, [at for at in places if self._is_timely(at, unlearned)]
                later.append((visit, places))
        yield from later

    def _is_timely(self, place: Place, unlearned: Collection[str]) -> bool:
        return self.session.key(place) not in unlearned or self._is_second_look(place)

    def _in_turn(self, places: Iterable[Place]) -> list[Place]:
        """Those that still wait, in the order in which they are asked."""
        waiting = filter(self.waiting, places)
        return sorted(waiting, key=self._turn)

    def _turn(self, place: Place) -> tuple[bool, bool, Place]:
        return not self._is_second_look(place), not self.cut_question(place), place

    def places(self) -> Iterable[Place]:
        self._forget_learned()
        return (place for _, places in self._planned() for place in places)

    def visit(self) -> list[Place]:
        if self._to_ask and self.session.state(self._to_ask[0].sentence).forms != self._forms:
            return []
        return self._in_turn(self._to_ask)

    def arrive(self, place: Place) -> None:
        self._choose_layers(place)
        self._looks.begin(place)
        self._enter_visit(place)
        if not self.hides(place):
            self.expose(place.sentence)

    def expose(self, sentence: int) -> None:
        """The annotator may see this sentence's values, so its second looks are dropped."""
        self._looks.give_away(sentence)

    def _enter_visit(self, place: Place) -> None:
        if place in self.visit():
            return
        if (under_way := self.visit()) and under_way[0].sentence == place.sentence:
            self._to_ask = sorted([*under_way, place])
            return
        planned = (each for each in self._planned() if place in each[1])
        self._visit, self._to_ask = next(planned, (None, [place]))
        self._forms = self.session.state(place.sentence).forms

    def corrected(self, place: Place) -> None:
        sentence, session = place.sentence, self.session
        visited = self._to_ask and self._to_ask[0].sentence == sentence
        same = visited and session.state(sentence).forms == self._forms
        if self._visit and same and session.model and not session.blind:
            doubts = session.doubts(sentence)
            waiting = self.visit()
            words = self._visit.after_correction(place.word, [at.word for at in waiting], doubts)
            kept = {*filter(self.hides, waiting), *(Place(sentence, word) for word in words)}
            self._to_ask = sorted(kept) or [place]

    def _may_go_along(self, place: Place) -> bool:
        """Whether another word's answer may be given to this one too."""
        session = self.session
        is_own = session.is_assigned(place) and not session.is_blind_word(place)
        return is_own and bool(self.open_layers(place))

    def _unlearned_keys(self) -> set[str]:
        if not (predictions := self.session.predictions):
            return set()
        return {
            self.session.key(place)
            for place in self.agenda.latest(_MOST_UNLEARNED)
            if (position := predictions.snapshot.words.position(place)) is not None
            and predictions.open[position]
            and self.project.has(place)
            and not self.waiting(place)
        }

    def brief(self, place: Place) -> Brief:
        if self._disputed_layers(place):
            return Brief(settling_text())
        if self._is_second_look(place):
            text = tr(
                "A second look: this word was answered before, and a fresh answer checks that. "
                "All tags are hidden until you have given yours."
            )
            return Brief(text)
        if self.cut_question(place):
            return Brief(cut_text())
        if self.session.is_blind_word(place):
            text = tr("Others answer this word too, so give your own answer, with no suggestion.")
            return Brief(text)
        predictions = self.session.predictions
        layers = self.doubted(place) or self.project.layers
        alone = tr("Which tag does the highlighted word have?")
        if not self.is_only_tag(layers):
            alone = tr("Which analysis does the highlighted word have? In doubt: {0}.")
            alone = alone.format(", ".join(map(caption, layers)))
        if not predictions or (position := predictions.snapshot.words.position(place)) is None:
            return Brief(alone)
        words = predictions.snapshot.words
        every = words.occurrences(self.session.form(place))
        every = every[predictions.open[every] & (every != position)]
        others = every[:_LONGEST_LIST].tolist() if self.list_switched else []
        listed = [other for other in others if self._may_go_along(words.place(other))]
        if not listed:
            return Brief(alone, more=len(every))
        text = tr("Your answer also goes to the ticked lines. Esc closes the list.")
        alike = np.ones(len(listed), bool)
        snapshot = predictions.snapshot
        for layer, scored in predictions.layers.items():
            if snapshot[layer].has_decided(words.form(position)):
                alike &= scored.best[listed] == scored.best[position]
        return Brief(text, _lines(snapshot, snapshot.asked[0], listed), alike)


class Suspects(Queue):
    def __init__(self, session: AnnotationSession) -> None:
        super().__init__(session)
        self.snapshot: Snapshot | None = None
        self._found: dict[Place, list[Suspect]] = {}

    def take(self, snapshot: Snapshot, found: list[Suspect]) -> None:
        places = snapshot.words.places(np.array([suspect.position for suspect in found], np.int64))
        self.snapshot, self._found = snapshot, {}
        for place, suspect in zip(places, found, strict=True):
            self._found.setdefault(place, []).append(suspect)

    def places(self) -> Iterable[Place]:
        return self._found

    def doubted(self, place: Place) -> tuple[Layer, ...]:
        suspect = self._unresolved(place)
        return (suspect.layer,) if suspect else ()

    def _unresolved(self, place: Place) -> Suspect | None:
        """The first of a word's suspects that is neither changed nor kept."""
        if not self.snapshot or not self.project.has(place):
            return None
        state = self.session.state(place.sentence)
        for suspect in self._found.get(place, ()):
            if suspect.layer not in state.layers:
                continue
            same = state.forms[place.word] == self.snapshot.words.form(suspect.position)
            kept = self.project.mark(place, KEPT, suspect.layer)
            if same and state[suspect.layer].values[place.word] == suspect.value != kept:
                return suspect
        return None

    def _shown(self, place: Place) -> Suspect | None:
        return self._unresolved(place) or next(iter(self._found.get(place, ())), None)

    def brief(self, place: Place) -> Brief:
        if not self.snapshot or not (suspect := self._shown(place)):
            return Brief("")
        text = tr("Suspect {0:,} of {1:,}. This is tagged {2}, but {3}. Enter keeps it for good.")
        if suspect.layer.kind == Kind.TEXT:
            text = tr("Suspect {0:,} of {1:,}. The {4} is {2}, but {3}. Enter keeps it for good.")
        numbers = list(self._found).index(place) + 1, len(self._found)
        return Brief(
            text.format(*numbers, suspect.value, suspect.reason, caption(suspect.layer).lower()),
            _lines(self.snapshot, suspect.layer, suspect.evidence),
        )

    def proposed(self, place: Place) -> list[str]:
        suspect = self._shown(place)
        return [suspect.suggestion] if suspect and suspect.suggestion else []

    def record(self, place: Place, analysis: Analysis, alike: Iterable[Place], how: Asked) -> None:
        state, suspect = self.session.state(place.sentence), self._unresolved(place)
        same = all(state[layer].values[place.word] == value for layer, value in analysis.items())
        if same and suspect and suspect.layer in analysis:
            answers.keep(self.project, place, suspect.layer)
        else:
            super().record(place, analysis, alike, how)


class Conflicts(Queue):
    """Words on which answers differ, in any stored layer, whether it is asked or not."""

    def positions(self) -> Array:
        predictions = self.session.predictions
        return predictions.snapshot.conflicts if predictions else np.zeros(0, np.int64)

    def places(self) -> Iterable[Place]:
        predictions = self.session.predictions
        return map(predictions.snapshot.words.place, self.positions()) if predictions else []

    def doubted(self, place: Place) -> tuple[Layer, ...]:
        return self.layers_with(place, [Source.CONFLICT], self.project.stored_layers)

    def rivals(self, place: Place) -> list[Analysis]:
        return disputed_analyses(self.session, place) if self.waiting(place) else []

    def layers_to_share(self, place: Place) -> tuple[Layer, ...]:
        return self.doubted(place)

    def brief(self, place: Place) -> Brief:
        if not self.waiting(place):
            return Brief("")
        snapshot = self.session.predictions and self.session.predictions.snapshot
        if not snapshot or not (alike := retagged_with(self.project, snapshot, place)):
            return Brief(settling_text())
        if self.list_switched:
            return Brief(settling_text(), more=len(alike))
        text = tr("The ticked lines were retagged with it, and your choice settles them too.")
        lines = _lines(snapshot, self.doubted(place)[0], alike)
        return Brief(f"{settling_text()} {text}", lines, np.ones(len(alike), bool))
