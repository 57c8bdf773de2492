"""The line at the foot of the window: where the corpus stands, and the next step."""

import math
import time
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from annotator.project.storage.outline import Outline
from annotator.review.status.project_status import NextStep, ProjectStatus, is_verdict
from annotator.ui.action_table import bindings, key_label
from annotator.ui.requests import ActionId, Request
from annotator.ui.session import Session
from annotator.ui.widgets.controls import button, label, row, tooltip
from annotator.wording import tr
from taggers.registry import TAGGERS

_FEWEST_DECIDED = 30
"""With fewer answers, any figure would be a guess."""
_DEPENDABLE = 0.9
"""Below this the estimate may be five points too high, so it is rounded down to fives."""
_BETWEEN = " · "


def _model(session: Session) -> str:
    report, model = session.report, session.model
    if not model or not model.knows_words:
        return tr("Learning…") if report.busy else tr("Suggestions start with your first answers")
    name = {"auto": "CRF", "crf": "CRF", "hmm": "HMM"}.get(model.name, model.name)
    if model.has_vectors:
        name = tr("CRF with the pretrained model")
    wanted = session.project.tagger
    if model.name != wanted and TAGGERS[wanted].needs_kernels:
        return tr("{0}, while the CRF gets ready").format(name)
    if report.busy:
        return tr("{0}, learning…").format(name)
    minutes = int(time.time() - report.updated) // 60
    return (
        tr("{0}, updated {1} min ago").format(name, minutes)
        if minutes
        else tr("{0}, updated just now").format(name)
    )


def words_decided(outline: Outline, not_words: int = 0) -> str:
    counts = int(outline.decided.sum()) - not_words, int(outline.words.sum()) - not_words
    return tr("{0:,} of {1:,} words decided").format(*counts)


def _troubles(session: Session, saved: bool) -> list[str]:
    report = session.report
    failed = (
        tr("Retraining failed, so the last model still serves: {0}")
        if session.model
        else tr("Training failed: {0}")
    )
    troubles = [
        "" if saved else tr("The last action was not saved"),
        report.failure and failed.format(report.failure),
        report.backup_failure and tr("No backup could be made: {0}").format(report.backup_failure),
        report.reading_failure,
    ]
    return list(filter(None, troubles))


def _percent(share: float, digits: int) -> str:
    """Rounded down, so that a goal never looks reached before it is."""
    return f"{math.floor(share * 10 ** (2 + digits) + 1e-6) / 10**digits:g}%"


def time_to_go(seconds: float) -> str:
    """No more exact than it is known."""
    minutes = round(seconds / 60)
    if minutes < 5:
        return tr("a few minutes to go")
    if minutes < 90:
        step = 5 if minutes < 30 else 10
        return tr("about {0} minutes to go").format(step * round(minutes / step))
    return tr("about {0:,.0f} hours to go").format(float(f"{round(minutes / 60):.2g}"))


def _shown_accuracy(status: ProjectStatus) -> tuple[str, float | None]:
    """In words, and for the bar. A finished audit outranks the estimate."""
    audit, estimate = status.audit, status.estimate
    if audit and is_verdict(audit):
        text = tr("Audited: {0} right ({1:.1%} to {2:.1%})")
        return text.format(_percent(audit.accuracy, 1), audit.low, audit.high), audit.accuracy
    if estimate is None and status.unmeasured.authors:
        return tr("Cannot know the accuracy yet"), None
    if estimate is None and status.decided >= _FEWEST_DECIDED:
        return tr("Accuracy not known yet"), None
    if estimate is None or (status.decided < _FEWEST_DECIDED and estimate < status.goal):
        return tr("Too early to tell the accuracy"), None
    if estimate < _DEPENDABLE:
        return tr("Roughly {0}% right").format(5 * math.floor(20 * estimate)), estimate
    digits = int(estimate >= status.goal - 0.01)  # the last point takes long, so show it move
    return tr("About {0} right").format(_percent(estimate, digits)), estimate


def _prospect(status: ProjectStatus, known: bool) -> tuple[list[str], str]:
    """What is said of the goal, and the text of the button for the next step, if there is one."""
    audit, goal = status.audit, f"{100 * status.goal:g}%"
    outdated = [tr("audit out of date")] if audit and audit.stale else []
    aim = tr("goal {0}").format(goal)
    is_clear = audit is not None and audit.decides(status.goal) is not None
    if status.next_step == NextStep.EXPORT:
        reached = tr("goal {0} reached") if is_clear else tr("goal {0} probably reached")
        return [reached.format(goal)], tr("Export")
    if status.next_step == NextStep.SEND_BACK:
        return [tr("goal {0} seems reached").format(goal) if status.seems_reached else aim], ""
    if status.next_step == NextStep.WORDS:
        return [aim, tr("words come before tags")], tr("Check the words")
    if status.auditing:
        return [aim, tr("audit under way")], tr("Go on with it")
    if status.next_step == NextStep.AUDIT:
        said = tr("goal {0} seems reached").format(goal) if status.seems_reached else aim
        return [*outdated, said], tr("Audit again") if outdated else tr("Audit")
    left = [time_to_go(status.seconds_left)] if known and status.seconds_left else []
    if audit and is_verdict(audit):
        short = tr("short of the goal, {0}") if is_clear else tr("probably short of the goal, {0}")
        return [short.format(goal), *left], tr("More visits")
    return [*outdated, aim, *left], tr("More visits") if outdated else ""


class StatusLine(QWidget):
    """It never takes the keyboard: its offer has a key of its own."""

    def __init__(self, perform: Callable[[Request], None]) -> None:
        super().__init__()
        self._headline, self._words = label(), label(role="quiet")
        self._words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setAccessibleName(tr("Accuracy"))
        self.offer = button("", lambda: perform(ActionId.NEXT_STEP), "main")
        self.offer.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.offer.setStyleSheet("padding: 0 8px; min-height: 0")
        self._essentials: list[str] = []
        self._details: list[str] = []
        """Shown as far as there is room."""
        self._line = row(self._headline, self.bar, self._words, self.offer, grow=self._words)
        self._line.setContentsMargins(8, 0, 8, 0)
        self.setLayout(self._line)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height() + 4)  # an offer must not move the text

    def text(self) -> str:
        """All that it has to say, whether or not there is room."""
        return _BETWEEN.join(
            filter(None, [self._headline.text(), *self._essentials, *self._details])
        )

    def describe(self, session: Session | None, saved: bool) -> None:
        headline, share, offer = "", None, ""
        self._essentials, self._details = [], []
        if session:
            status, outline = session.status, session.project.outline
            if session.blind:
                headline = words_decided(outline)
                self._essentials = [tr("No suggestions are shown in this project")]
            elif status and status.words:
                headline, share = _shown_accuracy(status)
                self._essentials, offer = _prospect(status, share is not None)
            if status and status.next_step == NextStep.SEND_BACK:
                offer = tr("Send it back")
            self._add_state_of_work(session, saved)
            if status and status.unmeasured.authors:  # last, since it may have to be cut short
                self._essentials.append(status.unmeasured.wording.rstrip("."))
            if offer and (key := bindings(session.preferences)[ActionId.NEXT_STEP]):
                offer = f"{offer} ({key_label(key)})"
        self._headline.setText(headline)
        self._headline.setVisible(bool(headline))
        self.bar.setValue(round(1000 * (share or 0)))
        self.bar.setVisible(share is not None)
        self.offer.setText(offer)
        self.offer.setVisible(bool(offer))
        self.setToolTip(tooltip(self.text()) if session else "")
        self._fit()

    def _add_state_of_work(self, session: Session, saved: bool) -> None:
        """Trouble comes first, so that it is never cut off."""
        outline, reading = session.project.outline, session.report.reading
        self._essentials[:0] = _troubles(session, saved)
        if saved:
            self._essentials.append(tr("Saved"))
        if session.fetching is not None:
            self._details.append(
                tr("Fetching the pretrained model, {0:.0%}").format(session.fetching)
            )
        elif session.predictions and session.predictions.encoder_is_useless:
            self._details.append(tr("The pretrained model does not help here"))
        elif reading is not None:
            self._details.append(tr("The pretrained model has read {0:.0%}").format(reading))
        if session.project.is_handout:
            self._essentials.append(session.assignment.summary(session.project).rstrip("."))
        elif len(outline.ids) and not session.blind:
            not_words = len(session.predictions.snapshot.not_words) if session.predictions else 0
            self._details += [words_decided(outline, not_words), _model(session)]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        metrics = self.fontMetrics()
        self.bar.setFixedWidth(min(self.width() // 14, 6 * metrics.height()))
        self._line.activate()
        room, parts = self._words.width(), [*self._essentials, *self._details]
        for _ in self._details:
            if metrics.horizontalAdvance(_BETWEEN.join(parts)) > room:
                parts.pop()
        self._words.setText(
            metrics.elidedText(_BETWEEN.join(parts), Qt.TextElideMode.ElideRight, room)
        )
