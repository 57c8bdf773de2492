"""How accurate the corpus is by now: the audit's result, and progress as the answers grow."""

from collections.abc import Callable

from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QTabWidget

from annotator.corpus.layers import caption
from annotator.project import accuracy, audit_wording
from annotator.project.accuracy import Check
from annotator.review.queues import audit
from annotator.ui.requests import ActionId, ShowPlace
from annotator.ui.session import Session
from annotator.ui.widgets.charts import Chart
from annotator.ui.widgets.controls import (
    STRETCH,
    boxed,
    button,
    column,
    heading,
    label,
    number_box,
    on,
    row,
)
from annotator.ui.widgets.panes import Pane, lines_high
from annotator.ui.widgets.tables import fill_table, percent, table
from annotator.wording import tr


class AccuracyPage(Pane):
    def __init__(self, session: Session, start_audit: Callable[[bool, int], None]) -> None:
        super().__init__()
        self._session = session
        self._errors: list[Check] = []
        self._proposed = 0
        self.title, self.words = heading(size=1.4), label(wrap=True)
        self._forecast = label(role="quiet", wrap=True)
        self.resume = button("", lambda: start_audit(False, 0), "main")
        self.start = button("", lambda: start_audit(True, self.sample_size.value()))
        self.sample_size = number_box(tr("Words to sample"), 1, 1, 1, tr(" words"))
        self.export = button(
            tr("Export the finished corpus…"),
            lambda: session.request(ActionId.EXPORT_FINISHED),
            "main",
        )
        self.go_on = button(
            tr("Go on annotating"), lambda: session.request(ActionId.SHOW_ANNOTATE), "main"
        )
        self.chart = Chart(tr("Words decided"), tr("Accuracy, %"))
        self.origins = table(tr("Accuracy by source and person"), audit_wording.origin_header())
        headings = tr("word"), tr("layer"), tr("was"), tr("is right"), tr("the wrong value was")
        self.errors = table(tr("Errors found. Enter opens one."), headings)
        self.errors.setToolTip(self.errors.accessibleName())
        on(self.errors.activated, self, self._open_error)
        self.details = QTabWidget()
        corrected = tr("Those corrected earlier count in their error rate, under People.")
        self._note = label(f"{audit_wording.origin_note()} {corrected}", "quiet", wrap=True)
        self.origins.setToolTip(self._note.text())
        self._by_origin = boxed(column(self.origins, self._note, grow=self.origins))
        self.details.addTab(self._by_origin, tr("By source and person"))
        self.details.addTab(self.errors, "")
        self.details.addTab(self.chart, tr("Progress"))
        buttons = row(self.resume, self.go_on, self.export, self.start, self.sample_size, STRETCH)
        parts = self.title, self.words, buttons, self.details, self._forecast
        self.setLayout(column(*parts, margin=14, spacing=8, grow=self.details))
        self.entry = self.start
        session.restyled.connect(self.refresh)
        session.changed.connect(self.refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._forecast.setVisible(lines_high(self) >= 20)
        self._note.setVisible(lines_high(self) >= 20)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _open_error(self) -> None:
        if 0 <= self.errors.currentRow() < len(self._errors):
            self._session.request(ShowPlace(self._errors[self.errors.currentRow()].place))

    def _propose_size(self) -> None:
        """A size that the user has typed stays."""
        project, box = self._session.project, self.sample_size
        is_untouched = not self._proposed or box.value() == self._proposed
        self._proposed = audit.proposal(project, self._session.predictions)
        box.setMaximum(max(int(project.outline.words.sum()), 1))
        if is_untouched:
            box.setValue(self._proposed)

    def _invitation(self) -> str:
        project = self._session.project
        method = tr(
            "Answers so far cannot tell: their words were chosen for being hard, and people err. "
            "An audit asks for random words of the whole corpus with no tag shown, and then "
            "settles each difference. It is best made by someone who did not annotate."
        )
        size = tr(
            "{0:,} words should tell whether the goal of {1:g}% is reached, unless the corpus "
            "turns out to be near it. A larger sample gives a narrower interval."
        )
        if self._proposed == project.outline.words.sum():
            size = tr("To tell whether the goal of {1:g}% is reached, it needs all {0:,} words.")
        return f"{method} {size.format(self._proposed, 100 * project.settings.goal)}"

    def _show_details(self) -> None:
        project = self._session.project
        origins = audit_wording.origin_rows(project)
        errors = accuracy.errors(project) if origins else []
        fill_table(self.origins, origins)
        if errors != self._errors:
            rows = [
                [
                    self._session.form(each.place),
                    caption(each.layer),
                    each.tested or "–",
                    each.right or "",
                    ", ".join(origin.caption for origin in each.origins),
                ]
                for each in errors
            ]
            self._errors = errors
            fill_table(self.errors, rows)
        self.errors.setColumnHidden(1, len(project.layers) == 1)
        wrong_words = len({each.place for each in errors})
        self.details.setTabText(1, tr("Errors found ({0:,})").format(wrong_words))
        if bool(origins) != self.details.isTabVisible(0):
            for tab in (0, 1):
                self.details.setTabVisible(tab, bool(origins))
            self.details.setCurrentWidget(self._by_origin if origins else self.chart)
        self.details.tabBar().setVisible(bool(origins))

    def _draw(self, estimate: accuracy.Estimate | None) -> None:
        points = accuracy.progress_points(self._session.project)
        series, interval = {tr("The model’s own estimate"): points}, None
        if estimate and estimate.whole:
            series[tr("Audit")] = [[estimate.decided, estimate.accuracy]]
            interval = (estimate.decided, estimate.low, estimate.high)
        self.chart.draw(series, interval)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        project, status = self._session.project, self._session.status
        estimate, going_on = accuracy.audited(project), audit.can_go_on(project)
        self._propose_size()
        title, text = audit_wording.headline(project), audit_wording.statement(project)
        if not estimate and not going_on:
            title, text = tr("How accurate is the corpus?"), [*text, self._invitation()]
        self.title.setText(title)
        self.words.setText(" ".join(text))
        self.start.setText(
            tr("Start a new audit") if estimate or going_on else tr("Start an audit")
        )
        left = len(audit.waiting(project)) + len(audit.unsettled(project))
        self.resume.setText(tr("Go on with the audit ({0:,} left)").format(left))
        self.resume.setVisible(going_on)
        done = estimate is not None and not estimate.stale and not going_on
        is_missed = done and bool(estimate and estimate.decides(project.settings.goal) is False)
        self.go_on.setVisible(is_missed)
        self.export.setVisible(done and not is_missed)
        after_audit = self.go_on if is_missed else self.export
        self.entry = self.resume if going_on else after_audit if done else self.start
        expected = status.estimate if status else None
        self._forecast.setText(
            tr("The chart fills in as you answer.")
            if expected is None
            else tr(
                "Tagloom’s estimate is that {0} of the corpus is right by now. Only an audit "
                "measures it."
            ).format(percent(expected))
        )
        self._show_details()
        self._draw(estimate)
