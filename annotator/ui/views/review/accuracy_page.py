"""How accurate the corpus is by now: the audit's result, and progress as the answers grow."""

from collections.abc import Callable

from PySide6.QtGui import QResizeEvent, QShowEvent

from annotator.corpus.layers import caption
from annotator.project import accuracy
from annotator.review.queues import audit
from annotator.ui.requests import ActionId
from annotator.ui.session import Session
from annotator.ui.widgets.charts import Chart
from annotator.ui.widgets.controls import STRETCH, button, column, heading, label, row
from annotator.ui.widgets.panes import Pane, lines_high
from annotator.ui.widgets.tables import percent
from annotator.wording import tr


class AccuracyPage(Pane):
    def __init__(self, session: Session, start_audit: Callable[[bool], None]) -> None:
        super().__init__()
        self._session = session
        self.title, self._words = heading(size=1.4), label(wrap=True)
        self._forecast = label(role="quiet", wrap=True)
        self.resume = button("", lambda: start_audit(False), "main")
        self.start = button("", lambda: start_audit(True))
        self.chart = Chart(tr("Words decided"), tr("Accuracy, %"))
        self.export = button(
            tr("Export the finished corpus…"),
            lambda: session.request(ActionId.EXPORT_FINISHED),
            "main",
        )
        parts = (
            self.title,
            self._words,
            row(self.resume, self.export, self.start, STRETCH),
            self.chart,
            self._forecast,
        )
        self.setLayout(column(*parts, margin=14, spacing=8, grow=self.chart))
        self.entry = self.start
        session.restyled.connect(self.refresh)
        session.changed.connect(self.refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._forecast.setVisible(lines_high(self) >= 20)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _show_result(self, estimate: accuracy.Estimate) -> None:
        title = (
            tr("Out of date: it was {0} correct, between {1} and {2}")
            if estimate.stale
            else tr("{0} correct, between {1} and {2}")
        )
        self.title.setText(title.format(*map(percent, estimate[:3])))
        text = tr(
            "{0:,} of {1:,} random words were not right. The figure and its 95% interval describe "
            "{2}. Confirmed and imported tags count as right, conflicts as wrong."
        ).format(estimate.errors, estimate.answered, estimate.describes)
        self._words.setText(f"{estimate.stale} {text}{self._by_layer()}".strip())

    def _by_layer(self) -> str:
        project = self._session.project
        if len(project.layers) == 1:
            return ""
        figures = [
            tr("{0}: {1} ({2} to {3})").format(caption(layer), *map(percent, found[:3]))
            for layer in project.layers
            if (found := accuracy.audited(project, layer))
        ]
        whole = tr("A word is right only if it is so in every layer.")
        return f" {whole}\n{' · '.join(figures)}"

    def _invite(self) -> None:
        self.title.setText(tr("How accurate is the corpus?"))
        reason = (
            tr("The earlier audit did not record whether its answers were blind.")
            if accuracy.unverifiable(self._session.project)
            else tr("Your answers so far cannot tell, because they were chosen for being hard.")
        )
        method = tr(
            "An audit draws {0} unchecked words at random and asks for them with no tag shown. "
            "It gives a first result after {1} answers."
        ).format(audit.SAMPLE, accuracy.FEWEST_ANSWERS)
        self._words.setText(f"{reason} {method}")

    def refresh(self) -> None:
        if not self.isVisible():
            return
        project, predictions = self._session.project, self._session.predictions
        estimate = accuracy.audited(project)
        waiting = len(audit.waiting(project)) if audit.can_go_on(project) else 0
        series: dict[str, list[list[float]]] = {
            tr("The model’s own estimate"): accuracy.progress_points(project)
        }
        interval = None
        if estimate:
            self._show_result(estimate)
            series[tr("Audit")] = [[estimate.decided, estimate.accuracy]]
            interval = (estimate.decided, estimate.low, estimate.high)
        else:
            self._invite()
        self.start.setText(tr("Start a new audit") if estimate or waiting else tr("Start an audit"))
        self.resume.setText(tr("Go on with the audit ({0:,} left)").format(waiting))
        self.resume.setVisible(bool(waiting))
        done = estimate is not None and not estimate.stale and not waiting
        self.export.setVisible(done)
        self.entry = self.resume if waiting else self.export if done else self.start
        expected = predictions.expected_accuracy if predictions else None
        self._forecast.setText(
            tr("The chart fills in as you answer.")
            if expected is None
            else tr(
                "By its own confidence, the model expects {0} of the corpus to be right. Only "
                "an audit measures it."
            ).format(percent(expected))
        )
        self.chart.draw(series, interval)
