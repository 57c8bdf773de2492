"""The Review view: one visit after another, from the whole corpus."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QTabBar

from annotator.corpus.layers import Analysis, Layer
from annotator.learning.training.recipe import recipe_of, with_encoder
from annotator.project.edits.answers import Asked
from annotator.project.project import Change
from annotator.project.snapshot import Snapshot
from annotator.project.storage.history import Place
from annotator.quality import checking
from annotator.quality.suspects import Suspect
from annotator.review.controller import ReviewController
from annotator.review.queues import audit
from annotator.review.queues.following import Successors
from annotator.review.queues.kinds import Queue
from annotator.review.status.project_status import NextStep
from annotator.ui.action_table import bindings, key_label
from annotator.ui.canvas.concordance import LINE, TAG, Concordance
from annotator.ui.requests import ActionId, ShowPlace
from annotator.ui.session import Session
from annotator.ui.views.review.accuracy_page import AccuracyPage
from annotator.ui.views.review.visit_panel import VisitPanel
from annotator.ui.views.review.visit_view import VisitView
from annotator.ui.widgets.controls import STRETCH, button, column, label, on, row, stack
from annotator.ui.widgets.jobs import JobBar, wait_for
from annotator.ui.widgets.notices import EmptyState, Hint
from annotator.ui.widgets.panes import Pane, shrinkable
from annotator.ui.word_editor.tagging import Tagging
from annotator.wording import tr
from taggers.errors import Progress

QUESTIONS, ACCURACY, SUSPECTS, CONFLICTS, WORDS = range(5)


class Review(Tagging):
    view: VisitView
    panel: VisitPanel
    panel_lines = 22

    def __init__(self, session: Session) -> None:
        super().__init__(session, VisitView(session), VisitPanel(session))
        self.controller = controller = ReviewController(session)
        self._queues = (
            controller.questions,
            controller.audit,
            controller.suspects,
            controller.conflicts,
            controller.cuts,
        )
        self.tabs = QTabBar()
        self.tabs.setObjectName("queues")
        self.tabs.setAccessibleName(tr("What to review"))
        self.tabs.setDrawBase(False)
        titles = tr("Visits"), tr("Accuracy"), tr("Suspect tags"), tr("Conflicts"), tr("Words")
        for title in titles:
            self.tabs.addTab(title)
        self.brief, self.where = label(wrap=True), label(role="quiet")
        self.lines = Concordance(session, tr("Other occurrences"))
        self.job = JobBar()
        self.lines.horizontalHeader().hide()
        self.lines.setFrameShape(QFrame.Shape.NoFrame)
        self.lines.opened.connect(lambda place: session.request(ShowPlace(place)))
        self.lines.clicked.connect(lambda: self.view.setFocus())
        self._stop = button(tr("See the result so far"), self._pause_audit)
        self._to_tags = button(tr("Go on to the tags"), self._go_on_to_tags)
        self._more = button("", self.show_similar)
        self.brief.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        shrinkable(self.view)
        top = row(self.brief, self._more, self._stop, self._to_tags, grow=self.brief)
        top.setContentsMargins(10, 4, 10, 0)
        self._hint = hint = Hint(
            session.preferences,
            "review",
            tr(
                "Tagloom opens a sentence and underlines the few words that are worth your time. "
                "Enter accepts a suggestion, 1 to 9 choose a candidate, typing finds any tag, and "
                "Tab skips. The other words need no answer, but click any that is wrong."
            ),
        )
        middle = column(hint, top, self.view, self.lines, spacing=4, grow=self.view)
        self._asking = Pane(row(middle, self.panel, spacing=0, grow=middle), self.view)
        self._remedy = button("", lambda: self._emptiness()[-1](), "main")
        self._empty = EmptyState("", "", self._remedy)
        self.accuracy = AccuracyPage(session, self.start_audit)
        self._pages = stack(self._empty, self._asking, self.accuracy)
        bar = row(self.tabs, STRETCH, self.job, self.where)
        bar.setContentsMargins(0, 0, 12, 0)
        self.setLayout(column(bar, self._pages, spacing=0, grow=self._pages))
        on(self.tabs.currentChanged, self, self._turn_to_tab)
        on(self.tabs.tabBarClicked, self, self.setFocus)
        on(self.cutting.answered, self, self.ask_next)  # the other cuts come before any tag
        self._may_open_words = True
        """From opening or importing a text until the annotator first acts."""

    @property
    def queue(self) -> Queue:
        return self.controller.queue

    @property
    def asked(self) -> Place | None:
        return self.controller.asked

    @property
    def blind(self) -> bool:
        return self.session.blind or self.controller.hiding

    def showEvent(self, event: QShowEvent) -> None:
        self._resume()

    def hideEvent(self, event: QHideEvent) -> None:
        if self.asked and not event.spontaneous():
            self.controller.questions.expose(self.asked.sentence)  # other views hide nothing

    def _resume(self) -> None:
        self.controller.resume()
        self._show_asked()

    def _turn_to_tab(self) -> None:
        self._may_open_words = False
        self.controller.turn_to(self._queues[self.tabs.currentIndex()])
        self._show_asked()

    def ask_next(self) -> None:
        self.controller.ask_next()
        self._show_asked()

    def _show_asked(self) -> None:
        place, kind = self.asked, self.tabs.currentIndex()
        page = self._asking if place else self.accuracy if kind == ACCURACY else self._empty
        if page is not self._pages.currentWidget() or self.entry is not page:
            by_tabs = self.tabs.hasFocus()
            ran_out = not place and self._pages.currentWidget() is self._asking
            self._pages.setCurrentWidget(page)
            self.entry = page
            if self.isVisible() and not by_tabs:
                # An Enter that was meant for one more word must not press the page's button.
                (self._pages if ran_out else self).setFocus()
        if not place:
            self.where.clear()
            self.view.show_visit(None)
            self.focus_on(None)
            self._explain_emptiness()
            return
        brief = self.queue.brief(place)
        self.brief.setText(brief.text)
        self._hint.setVisible(kind == QUESTIONS and self._hint.wanted and not self.blind)
        self._stop.setVisible(kind == ACCURACY)
        self._to_tags.setVisible(kind == WORDS)
        count = len(brief.lines.positions) if brief.lines else 0
        self.lines.show_hits(brief.lines, ticks=brief.ticks)
        key = key_label(bindings(self.session.preferences)[ActionId.SHOW_SIMILAR])
        listing = brief.ticks is not None
        more = tr("Close the list  ({1})") if listing else tr("List {0:,} more  ({1})")
        self._more.setText(more.format(brief.more, key))
        self._more.setVisible(listing or brief.more > 0)
        self.lines.setColumnHidden(TAG, listing)
        self._fit_lines()
        self.lines.setVisible(bool(count))
        self._show_visit(place)

    def _show_visit(self, asked: Place) -> None:
        visit = self.controller.visit
        document, number = self.project.outline.locate(asked.sentence)
        where = tr("{0}, sentence {1:,}").format(f"\u200e{document.name[:40]}\u200e", number)
        if len(visit) > 1:
            where += tr(" · {0:,} words to go").format(len(visit))
        self.where.setText(where)
        self.view.show_visit(asked.sentence, visit)
        self.focus_on(asked)

    def _fit_lines(self) -> None:
        """Whole lines, which leave the sentence at least half of the room."""
        line = self.lines.verticalHeader().defaultSectionSize()
        room = (self.height() - 5 * self.fontMetrics().height()) // 2
        self.lines.setFixedHeight(line * min(self.lines.lines.rowCount(), max(room // line, 1)) + 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_lines()

    def show_similar(self) -> None:
        """Opens the list of the words that an answer would go to as well, or closes it."""
        self.queue.list_switched = not self.queue.list_switched
        self._show_asked()
        self.setFocus()

    def _explain_emptiness(self) -> None:
        title, text, verb, _ = self._emptiness()
        self._empty.say(title, text)
        self._remedy.setText(verb)
        self._remedy.setVisible(bool(verb))

    def _emptiness(self) -> tuple[str, str, str, Callable[[], object]]:
        """A title, a reason, and the next step's button with what it does."""
        outline, request = self.project.outline, self.session.request
        if not len(outline.ids):
            text = tr("Import some text, and the questions start at once.")
            add = partial(request, ActionId.IMPORT_FILES)
            return tr("No text yet"), text, tr("Import files…"), add
        if self.queue is self.controller.suspects:
            checked = self.controller.suspects.snapshot
            title = tr("No suspects left") if checked else tr("Look for mistakes")
            text = tr(
                "Tagloom checks confirmed and imported tags against a model that has not "
                "seen them, the rest of the corpus, and the lexicon."
            )
            return title, text, tr("Check the tags"), self.check
        if self.queue is self.controller.conflicts:
            text = tr(
                "Words appear here when a colleague’s merged work, or a second look, differs "
                "from their first answer."
            )
            merge = partial(request, ActionId.MERGE)
            return tr("No conflicts"), text, tr("Merge colleagues’ work…"), merge
        if self.session.report.busy:
            return tr("Choosing the next questions…"), "", "", self.ask_next
        if self.queue is self.controller.cuts:
            text = tr(
                "Tagloom doubts no cut just now. It learns from every word that you split or "
                "join, and asks about new doubts during visits."
            )
            return tr("No doubtful words"), text, tr("Go on to the tags"), self._go_on_to_tags
        if len(self.controller.conflicts.positions()):
            text = tr("The only undecided words are those whose answers differ.")
            settle = partial(self.tabs.setCurrentIndex, CONFLICTS)
            return tr("No questions left"), text, tr("Settle the conflicts"), settle
        if self.project.is_handout:
            text = tr("All your words are answered.")
            send = partial(request, ActionId.SEND_BACK)
            return tr("No questions left"), text, tr("Send it back…"), send
        status = self.session.status
        if status and status.next_step != NextStep.EXPORT and not self.session.blind:
            text = tr("Every word has an answer. An audit tells how many of them are right.")
            start = partial(request, ActionId.START_AUDIT)
            return tr("No questions left"), text, tr("Audit the accuracy"), start
        text = tr("Every word has been answered. Check for suspect tags, or export the corpus.")
        export = partial(request, ActionId.EXPORT)
        return tr("No questions left"), text, tr("Export the corpus…"), export

    def check(self) -> None:
        project = self.project

        def work(progress: Progress) -> tuple[Snapshot, list[Suspect]]:
            snapshot = project.snapshot(progress)
            settings = with_encoder(project, recipe_of(project).settings)
            return snapshot, checking.check(project, snapshot, settings, progress)

        def then(found: tuple[Snapshot, list[Suspect]]) -> None:
            self.controller.suspects.take(*found)
            if self.queue is self.controller.suspects:
                self.ask_next()

        self.job.start(tr("Checking the tags…"), work, then)

    def start_audit(self, anew: bool, size: int = 0) -> None:
        """A new audit without a `size` has the proposed one."""
        if anew:
            wait_for(
                self,
                tr("Drawing a sample…"),
                lambda progress: audit.start(self.project, self.session.caught_up(progress), size),
            )
        self.controller.audit.resume()
        self.ask_next()

    def _go_on_to_tags(self) -> None:
        self.tabs.setCurrentIndex(QUESTIONS)
        self.setFocus()

    def _pause_audit(self) -> None:
        self.controller.audit.pause()
        self.ask_next()

    def focus_on(self, place: Place | None, scroll: bool = True) -> None:
        in_words_step = self.queue is self.controller.cuts
        is_asked = in_words_step or place == self.asked
        question = self.queue.cut_question(place) if place and is_asked else None
        super().focus_on(place, scroll)
        self.cutting.ask(question)
        self.view.suggesting = not in_words_step
        if question:
            self.view.setAccessibleName(self.panel.cuts.spoken())

    def accept(self) -> None:
        if self.cutting.question and not self.cutting.editing:
            self.cutting.choose(1)
        else:
            super().accept()

    def confirm_sentence(self) -> None:
        if self.cutting.question:
            self.cutting.keep_sentence()
        else:
            super().confirm_sentence()

    def record(self, place: Place, analysis: Analysis, how: Asked) -> None:
        asked, self._may_open_words = self.asked, False
        with self.answering():
            self.controller.answer(place, analysis, self.lines.ticked(), how)
        if self.asked == asked and self._wants_more(place):
            self.focus_on(place)  # the list keeps its ticks
        else:
            self._show_after(place, asked)

    def _wants_more(self, place: Place) -> bool:
        if place == self.asked:
            return self.queue.waiting(place)
        return not self.controller.hiding and bool(self.doubted(place))

    def doubted(self, place: Place) -> Sequence[Layer]:
        if place == self.asked and self.queue.waiting(place):
            return self.controller.doubted
        return self.project.layers if self.controller.hiding else super().doubted(place)

    def proposed(self, place: Place) -> list[str]:
        return self.queue.proposed(place)

    def rivals(self, place: Place) -> list[Analysis]:
        return self.queue.rivals(place) if place == self.asked else []

    def answered(self, place: Place, analysis: Analysis) -> None:
        asked = self.asked
        self.controller.move_on(place)
        self._show_after(place, asked)

    def _show_after(self, answered: Place, asked: Place | None) -> None:
        if asked and answered != asked == self.asked:  # the list keeps its ticks
            self._show_visit(asked)
        else:
            self._show_asked()

    def skip(self) -> None:
        self._may_open_words = False
        self.controller.skip()
        self._show_asked()

    def go_back(self) -> None:
        self.controller.go_back()
        self._show_asked()

    def go_to(self, place: Place) -> None:
        if self.queue is self.controller.cuts:  # its question returns only once the undo is learned
            self.controller.return_to(place)
        else:
            self.controller.go_to(place)
        self._show_asked()

    def return_to(self, place: Place) -> None:
        self.tabs.setCurrentIndex(QUESTIONS)
        self.controller.return_to(place)
        self._show_asked()
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._is_listing:
            self.show_similar()
        else:
            event.ignore()

    @property
    def has_list(self) -> bool:
        """Whether the question has such a list, open or not."""
        return self._more.isVisible()

    @property
    def _is_listing(self) -> bool:
        return self.lines.isVisible() and self.lines.isColumnHidden(TAG)

    def other_key(self, key: str) -> bool:
        if not self._is_listing:
            return False
        if key == "Space":
            self.lines.toggle()
        elif key in ("Up", "Down"):
            line = self.lines.currentIndex().row() + (1 if key == "Down" else -1)
            self.lines.setCurrentIndex(
                self.lines.lines.index(max(0, min(line, self.lines.lines.rowCount() - 1)), LINE)
            )
        return key in ("Space", "Up", "Down")

    def follow(self, successors: Successors) -> None:
        super().follow(successors)
        self.controller.follow(successors)

    def changed(self, change: Change) -> None:
        """If the annotator has edited some other word than the asked one, they stay there."""
        self._may_open_words = "documents" in change.tables
        asked, place = self.asked, self.place
        if change.restructured:
            self.view.show_visit(None)  # the sentence or its neighbours may have changed
        if self.isVisible():
            self._resume()
            if place and asked == self.asked != place and self.view.index(place.sentence) == 0:
                self.focus_on(place)
        if change.restructured:  # the listed words may have moved
            self.lines.show_hits(None)
            self.lines.hide()

    def _opens_with_words(self) -> bool:
        status, is_idle = self.session.status, self._may_open_words and not self.cutting.editing
        is_due = status is not None and status.next_step == NextStep.WORDS
        return is_due and is_idle and self.tabs.currentIndex() == QUESTIONS

    def reported(self) -> None:
        count = len(self.controller.conflicts.positions())
        title = tr("Conflicts ({0:,})").format(count) if count else tr("Conflicts")
        if title != self.tabs.tabText(CONFLICTS):  # setting it lays the view out again
            self.tabs.setTabText(CONFLICTS, title)
        if self._opens_with_words():
            self.tabs.setCurrentIndex(WORDS)
        if self.isVisible() and not self.asked:
            self.ask_next()
