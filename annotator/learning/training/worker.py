"""The background thread that retrains. Apart from its callbacks, one other thread uses it."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from annotator.errors import UserError, explain
from annotator.learning.cuts.background import CutWorker
from annotator.learning.encoder.incremental import IncrementalEncoder
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training import recipe
from annotator.learning.training.learner import Learner
from annotator.project import accuracy
from annotator.project.project import Change, Project
from annotator.project.storage import backups
from annotator.project.storage.store import Damaged, NotSaved
from taggers.api import train
from taggers.data.text import Examples
from taggers.errors import Cancelled, Progress
from taggers.registry import TAGGERS

Planned = TypeVar("Planned")

_IDLE_SECONDS = 4.0
_INTERIM_TAGGER = "hmm"
"""It serves while the chosen tagger's kernels compile."""
_WORTH_CACHING = 20_000
"""With fewer tagged words, training takes no longer than loading a model."""
_READING_TO_TRAINING = 4
"""New vectors mean training anew, so they wait until reading has taken so many times as long."""


@dataclass(frozen=True)
class Report(Generic[Planned]):
    """The worker's state. Each one replaces the last."""

    predictions: CorpusPredictions | None = None
    queue: tuple[Planned, ...] = ()
    """What the worker's `plan` made of the predictions."""
    busy: bool = True
    updated: float = 0.0
    failure: str = ""
    backup_failure: str = ""
    damaged: bool = False
    reading: float | None = None
    """While the pretrained model reads the text, how far it is."""
    reading_failure: str = ""


class Kernels:
    """Compiles the kernels, or loads them from the cache, on a thread of its own.

    Compiling cannot be interrupted, so this thread is a daemon that closing does not wait for.
    """

    def __init__(self) -> None:
        self.ready = threading.Event()
        self._thread = threading.Thread(target=self._compile, name="kernels", daemon=True)

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    def _compile(self) -> None:
        with suppress(Exception):  # the worker meets the same failure, and reports it
            examples = Examples.of([[("a", "A"), ("b", "B")]])
            model = train(examples)
            model.predict(examples.text)
        self.ready.set()


KERNELS = Kernels()  # compiled code belongs to the process, not to a project


class Worker(Generic[Planned]):
    def __init__(
        self,
        project: Project,
        on_report: Callable[[], None],
        plan: Callable[[CorpusPredictions], Iterable[Planned]] = lambda predictions: (),
    ) -> None:
        """Both are called on the worker's thread.

        `plan` is called whenever the predictions change, and `on_report` whenever `report` does.
        """
        self.report = Report[Planned]()
        self.urgent: Sequence[int] = ()
        """The ids of the sentences that the pretrained model should read first. Set it whole."""
        self._plan = plan
        self._project, self._on_report = project, on_report
        self._wake, self._stopping = threading.Event(), False
        self._recipe_touched, self._fingerprint = False, object()
        self._learner: Learner | None = None
        self._reader: IncrementalEncoder | None = None
        self._last_change = self._last_backup = -float("inf")
        self._training_seconds = self._reading_seconds = self._judging_seconds = 0.0
        self._was_interim = False
        self._thread = threading.Thread(target=self._run, name="retraining", daemon=True)
        self._cuts = CutWorker(project, self._wake.set)
        project.listeners.append(self._changed)
        self._wake.set()
        self._thread.start()

    def stop(self) -> None:
        self._project.listeners.remove(self._changed)
        self._stopping = True
        self._wake.set()
        self._cuts.stop()
        self._thread.join()

    def _changed(self, change: Change) -> None:
        self._recipe_touched |= bool(change.tables & recipe.RECIPE_TABLES)
        self._last_change = time.monotonic()
        if "documents" in change.tables:
            self._last_backup = -float("inf")
        self._wake.set()

    def _publish(self, **fields: object) -> None:
        self.report = replace(self.report, **fields)  # type: ignore[arg-type]
        self._on_report()

    def _publish_predictions(self, learner: Learner) -> None:
        predictions, reader = learner.predictions, self._reader
        reading = (
            reader and reader.text is predictions.snapshot.text and not self.report.reading_failure
        )
        if reader and reading and reader.ready is not None:
            predictions = replace(predictions, ready=reader.ready)
        if cuts := self._cuts.doubts:
            predictions = replace(predictions, cuts=cuts)
        queue = tuple(self._plan(predictions))
        predictions.prepare()
        self._publish(predictions=predictions, queue=queue, updated=time.time())

    def _check(self, share: float) -> None:
        if self._stopping:
            raise Cancelled

    def _run(self) -> None:
        while not self._stopping:
            try:
                worked = self._step()
            except Cancelled:
                continue
            except Exception as error:  # the old model keeps serving until the next answer
                self._publish(failure=explain(error), busy=False)
                with suppress(Cancelled):
                    self._back_up()
                self._wake.wait()
                continue
            if not worked:
                self._wake.wait(0.25)

    def _step(self) -> bool:
        """One piece of work, the most urgent. False if there is none."""
        if self._wake.is_set():
            self._take_answers()
            return True
        learner, project = self._learner, self._project
        assert learner
        self._cuts.raise_failure()
        if self._recipe_touched:
            self._recipe_touched = False
            if (fingerprint := recipe.fingerprint(project)) != self._fingerprint:
                self._fingerprint = fingerprint
                learner.recipe = recipe.recipe_of(project)
        self._supply_vectors(learner)
        needs_kernels = TAGGERS[learner.recipe.tagger].needs_kernels
        model = learner.predictions.model
        waiting = needs_kernels and not KERNELS.ready.is_set()
        other = model.name != learner.recipe.tagger if model else self._was_interim
        replaceable = other and not waiting
        idle = time.monotonic() - self._last_change > max(_IDLE_SECONDS, self._training_seconds)
        lag = 0 if project.settings.blind else learner.lag()
        if lag >= 1 or (lag and idle) or replaceable:
            self._retrain(learner, waiting)
            return True
        if needs_kernels and not project.settings.blind:
            self._start_kernels()
        lag = 0 if project.settings.blind or waiting else learner.judging_lag()
        pause = time.monotonic() - self._last_change
        if lag >= 1 or (lag and pause > _IDLE_SECONDS + self._judging_seconds):
            self._judge(learner)
            return True
        if self.report.busy and not self._cuts.is_behind and not self._wake.is_set():
            self._publish(busy=False)
        self._back_up()
        return self._read_on(learner)

    def _start_kernels(self) -> None:
        """Only after the first suggestions, which would otherwise wait for the GIL."""
        learner = self._learner
        assert learner
        if self.report.reading is None or learner.recipe.vectors or learner.knows_words:
            KERNELS.start()

    def _supply_vectors(self, learner: Learner) -> None:
        """Keep the recipe's vectors abreast of the text, and of the user's choice."""
        if not recipe.uses_pretrained(self._project):
            self._reader = None
            if self.report.reading_failure:
                self._publish(reading_failure="")
        elif not self.report.reading_failure:
            with self._reading_failures():
                self._reader = self._reader or IncrementalEncoder()
                snapshot = learner.predictions.snapshot
                examples = snapshot[snapshot.asked[0]].examples
                if examples.text is not self._reader.text:
                    self._reader.turn_to(examples.text, examples.tagged_sentences(), self._give_way)
        vectors = self._reader.vectors if self._reader else None
        if vectors is not learner.recipe.vectors:
            learner.recipe, self._reading_seconds = replace(learner.recipe, vectors=vectors), 0
        share = self._reader.share if self._reader and not self.report.reading_failure else None
        if share != self.report.reading:
            self._publish(reading=share)

    @contextmanager
    def _reading_failures(self) -> Iterator[None]:
        try:
            yield
        except (UserError, OSError, MemoryError) as error:  # the CRF goes on with what there is
            self._publish(reading_failure=explain(error))

    def _read_on(self, learner: Learner) -> bool:
        """One batch. The learner gets what is read when it is wanted on screen, or has doubled."""
        reader, words = self._reader, learner.predictions.snapshot.words
        if not reader or self.report.reading is None:
            return False
        if reader.text is not learner.predictions.snapshot.text:  # edited since this step began
            return True
        urgent, began = [row for row in map(words.row, self.urgent) if row >= 0], time.monotonic()
        with self._reading_failures():
            reader.read_on(self._give_way, urgent)
            self._reading_seconds += time.monotonic() - began
            wanted = reader.lacks(urgent) or reader.words_read >= 2 * reader.words_offered
            affordable = self._reading_seconds >= _READING_TO_TRAINING * self._training_seconds
            if reader.share is not None and wanted and (affordable or not reader.vectors):
                reader.offer()
        return True

    def _give_way(self, share: float) -> None:
        self._check(share)
        if self._wake.is_set():
            self._take_answers()

    def _take_answers(self) -> None:
        self._wake.clear()
        self._check(0)
        if not self.report.busy:
            self._publish(busy=True)
        snapshot = self._project.snapshot(self._check)
        if self._learner is None:
            self._fingerprint = recipe.fingerprint(self._project)
            self._learner = Learner(snapshot, recipe.recipe_of(self._project))
        try:
            self._learner.update(snapshot)
        finally:
            self._publish_predictions(self._learner)

    def _meanwhile(self) -> Progress:
        """For long work, which pauses for new answers, and gives way to a new recipe."""
        served = time.monotonic()

        def meanwhile(share: float) -> None:
            nonlocal served
            self._check(share)
            if self._wake.is_set() and time.monotonic() - served > 0.05:
                self._take_answers()
                served = time.monotonic()
            if self._recipe_touched and recipe.fingerprint(self._project) != self._fingerprint:
                raise Cancelled

        return meanwhile

    def _judge(self, learner: Learner) -> None:
        began = time.monotonic()
        self._publish(busy=True)
        learner.judge(self._meanwhile())
        self._judging_seconds = time.monotonic() - began
        self._publish_predictions(learner)

    def _retrain(self, learner: Learner, interim: bool) -> None:
        began, meanwhile = time.monotonic(), self._meanwhile()
        snapshot, wanted = learner.predictions.snapshot, learner.recipe
        self._publish(busy=True)
        large = (
            sum(snapshot[each].decided_by_key.sum() for each in snapshot.asked) >= _WORTH_CACHING
        )
        serving = learner.predictions.model if learner.knows_words else None
        needed = large and not interim and (not serving or serving.name != wanted.tagger)
        if needed and (cached := recipe.cached_model(self._project, wanted, snapshot)):
            learner.serve(cached)
            self._publish_predictions(learner)
        model = learner.train(_INTERIM_TAGGER if interim else wanted.tagger, meanwhile)
        if not interim and not learner.knows_words:
            learner.serve(model)  # the window can show its suggestions before the corpus is scored
            self._publish_predictions(learner)
        learner.adopt(model, snapshot, wanted, None if interim else meanwhile)
        self._training_seconds, self._was_interim = time.monotonic() - began, interim
        self._publish(failure="")
        self._publish_predictions(learner)
        self._note_progress(learner.predictions)
        if interim:
            self._start_kernels()
        if model and large and not interim and self._training_seconds > 3:
            recipe.cache_model(self._project, model, snapshot, self._check)

    def _note_progress(self, predictions: CorpusPredictions) -> None:
        if predictions.expected_accuracy is not None:
            with suppress(NotSaved):  # the annotator hears of that with the next answer
                decided = int(predictions.snapshot.decided_by_key.sum())
                accuracy.note_progress(self._project, decided, predictions.expected_accuracy)

    def _back_up(self) -> None:
        if time.monotonic() - self._last_backup < backups.INTERVAL.total_seconds():
            return
        self._last_backup = time.monotonic()
        try:
            backups.back_up(self._project.store, self._give_way)
            failure = ""
        except Cancelled:
            raise
        except Exception as error:
            failure = explain(error)
            self._publish(damaged=isinstance(error, Damaged))
        if failure != self.report.backup_failure:
            self._publish(backup_failure=failure)
