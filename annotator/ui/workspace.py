"""The views of an open project, and the actions that move between them."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from annotator.corpus.tagset import near_twins
from annotator.errors import UserError
from annotator.learning.training.recipe import choose_pretrained
from annotator.project.project import Change
from annotator.project.storage.history import Place
from annotator.quality.hits import Hits
from annotator.review.queues import audit
from annotator.ui.dialogs import twins
from annotator.ui.dialogs.recent_answers import RecentAnswers
from annotator.ui.requests import Announce
from annotator.ui.session import Session
from annotator.ui.views.annotate.view import Annotate
from annotator.ui.views.lexicon.view import LexiconView
from annotator.ui.views.models.view import Models
from annotator.ui.views.people.view import PeopleView
from annotator.ui.views.review.view import ACCURACY, Review
from annotator.ui.views.search.view import Search
from annotator.ui.widgets.controls import every, on
from annotator.ui.widgets.dialogs import ask_text
from annotator.ui.widgets.jobs import JobBar
from annotator.ui.widgets.panes import Pane
from annotator.ui.word_editor.tagging import Tagging
from annotator.wording import tr

VIEWS = ("review", "annotate", "search", "lexicon", "models", "people")
View = TypeVar("View", bound=QWidget)


class _Page(Pane):
    """Gives its view all the room, however little: each has its ways of fitting a small screen.

    A layout would pass every change of a label up to the tabs, which then repaint everything.
    """

    def hold(self, view: QWidget) -> None:
        self.entry = view
        view.setParent(self)
        view.resize(self.size())
        view.show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.entry:
            self.entry.resize(self.size())


class Workspace(QTabWidget):
    """A view is built when it is first needed, so that a project opens quickly."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.setObjectName("views")
        self.setAccessibleName(tr("Views"))
        self.tabBar().setAccessibleName(tr("Views"))
        titles = tr("Review"), tr("Text"), tr("Search"), tr("Lexicon"), tr("Models"), tr("People")
        for title in titles:
            self.addTab(_Page(), title)
        self.annotate = self._install(Annotate(session), "annotate")
        self.setCornerWidget(self.annotate.similar)
        self._listed_from: int | None = None
        """The view from which similar words were listed in Search."""
        on(self.currentChanged, self, self._enter)
        self._saved = self._bookmarks()
        self._timer = every(5000, self, self._save_place)
        self._told_of_encoder = False
        session.reported.connect(self._report_useless_encoder)
        session.changed.connect(self._changed)
        left_in = session.project.bookmarks().view
        self.show_view(left_in if left_in in VIEWS else "review")

    def _report_useless_encoder(self) -> None:
        """Offers to turn the pretrained model off if it does not help, once in a session."""
        predictions, project = self.session.predictions, self.session.project
        if self._told_of_encoder or not predictions or not predictions.encoder_is_useless:
            return
        self._told_of_encoder = True
        said = tr(
            "Going by your answers, the pretrained model does not know this language. Turning it "
            "off saves memory and battery. Models can turn it on again."
        )
        turn_off = tr("Turn it off"), lambda: choose_pretrained(project, False)
        self.session.request(Announce(said, turn_off))

    def _changed(self, change: Change) -> None:
        if "tagset" in change.tables:
            self.point_out_twins()

    def point_out_twins(self) -> None:
        """Each group only once, since it may be meant. The tagset editor always shows them."""
        project, preferences = self.session.project, self.session.preferences
        found = {
            " ".join(["twins", project.settings.identity, *group]): group
            for group in near_twins(project.tagset)
        }
        if new := [name for name in found if name not in preferences.dismissed]:
            preferences.dismissed += new
            preferences.save()
            offer = tr("Merge them…"), lambda: twins.merge_twins(self, project)
            text = twins.pointed_out([found[name] for name in new])
            self.session.request(Announce(text, offer, lasting=True))

    def _install(self, view: View, name: str) -> View:
        page = self.widget(VIEWS.index(name))
        assert isinstance(page, _Page)
        page.hold(view)
        return view

    @cached_property
    def review(self) -> Review:
        view = self._install(Review(self.session), "review")
        view.reported()
        return view

    @cached_property
    def search(self) -> Search:
        return self._install(Search(self.session), "search")

    @cached_property
    def lexicon(self) -> LexiconView:
        return self._install(LexiconView(self.session), "lexicon")

    @cached_property
    def models(self) -> Models:
        return self._install(Models(self.session), "models")

    @cached_property
    def people(self) -> PeopleView:
        return self._install(PeopleView(self.session), "people")

    @property
    def current_view(self) -> QWidget:
        """Only that one is built."""
        views: dict[str, Callable[[], QWidget]] = {
            "annotate": lambda: self.annotate,
            "review": lambda: self.review,
            "search": lambda: self.search,
            "lexicon": lambda: self.lexicon,
            "models": lambda: self.models,
            "people": lambda: self.people,
        }
        return views[VIEWS[self.currentIndex()]]()

    @property
    def tagging(self) -> Tagging | None:
        return view if isinstance(view := self.current_view, Tagging) else None

    def word_in_focus(self) -> Place:
        if not self.tagging or not self.tagging.place:
            raise UserError(tr("Choose a word in Review or Text first."))
        return self.tagging.place

    def _enter(self) -> None:
        self._listed_from = None
        self.annotate.similar.hide()
        self.current_view.show()
        self.current_view.setFocus()

    def show_view(self, name: str) -> None:
        self.setCurrentIndex(VIEWS.index(name))
        self._enter()

    def _bookmarks(self) -> dict[str, object]:
        return {**self.annotate.bookmarks(), "view": VIEWS[self.currentIndex()]}

    def _save_place(self) -> None:
        if (bookmarks := self._bookmarks()) != self._saved and self.session.save_bookmarks(
            bookmarks
        ):
            self._saved = bookmarks

    def shut_down(self) -> None:
        self._timer.stop()
        for job in self.findChildren(JobBar):
            job.cancel()
        self.session.close(self._bookmarks())

    def show_annotate(self) -> None:
        self.show_view("annotate")

    def show_review(self) -> None:
        self.show_view("review")

    def start_audit(self) -> None:
        """An unfinished audit goes on, unless it has gone stale."""
        self.show_review()
        self.review.tabs.setCurrentIndex(ACCURACY)
        self.review.start_audit(not audit.can_go_on(self.session.project))

    def show_search(self) -> None:
        self.show_view("search")

    def switch_documents(self) -> None:
        self.show_annotate()
        self.annotate.side.setVisible(self.annotate.side.isHidden())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a narrow screen the documents make way for the text."""
        super().resizeEvent(event)
        before, now = (
            size.width() >= 48 * self.fontMetrics().height()
            for size in (event.oldSize(), event.size())
        )
        if before != now or not event.oldSize().isValid():
            self.annotate.side.setVisible(now)

    def find_words(self) -> None:
        self.show_search()
        self.search.field.selectAll()

    def show_place(self, place: Place) -> None:
        self.show_annotate()
        self.annotate.go_to(place)

    def show_hits(self, hits: Hits) -> None:
        self.show_search()
        self.search.show_listed(hits)

    def show_recent(self) -> None:
        view = self.tagging
        review = view if isinstance(view, Review) else None
        hidden = review.controller.visit if review and review.controller.hiding else []
        if (dialog := RecentAnswers(self, self.session, hidden)).ask():
            if review:
                review.return_to(dialog.chosen)
            else:
                self.show_place(dialog.chosen)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._listed_from is not None:
            self.show_similar()
        else:
            super().keyPressEvent(event)

    def show_similar(self) -> None:
        """Those like the word just corrected, or else like the word in focus. Again, and it
        goes back.
        """
        if self._listed_from is not None:
            self.show_view(VIEWS[self._listed_from])
            return
        if isinstance(view := self.current_view, Review) and view.has_list:
            view.show_similar()
            return
        if self.tagging:
            self.tagging.require_values_in_view()
        if self.annotate.corrected and self.annotate.similar.isVisible():
            form, tag = self.annotate.corrected
        else:
            form, tag = self.session.form(self.word_in_focus()), ""
        came_from = self.currentIndex()
        self.show_search()
        self._listed_from = came_from
        self.search.find_form(form, tag)

    def go_to_sentence(self) -> None:
        outline, place = self.session.project.outline, self.annotate.place
        if not place:
            return
        document = outline.locate(place.sentence)[0]
        answer = ask_text(
            self,
            tr("Go to a sentence"),
            tr("Which sentence of {0}, from 1 to {1:,}?").format(document.name, len(document.rows)),
        )
        if answer is not None:
            if not answer.isdecimal() or not 0 < int(answer) <= len(document.rows):
                raise UserError(tr("{0} has no sentence “{1}”.").format(document.name, answer))
            self.show_place(Place(int(outline.ids[document.rows[int(answer) - 1]]), 0))
