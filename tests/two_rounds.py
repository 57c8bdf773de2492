"""A lead and two simulated students, who work through the window from a text to its export."""

import random
import time
from itertools import chain
from types import SimpleNamespace
from typing import NamedTuple

from driving import activate, answer, choosing, click, dialogs, press, settle, type_text
from PySide6.QtWidgets import QLabel
from samples import at, fill, read

from annotator.corpus.layers import UPOS
from annotator.corpus.tagset import Tag
from annotator.project import accuracy
from annotator.project.edits import answers
from annotator.project.project import Project
from annotator.review.haste import ReadingClock
from annotator.review.status.project_status import NextStep
from annotator.ui.requests import ActionId, OpenPaths
from annotator.ui.views.review.view import CONFLICTS, QUESTIONS


class Habits(NamedTuple):
    slips: float
    unread: float
    """The share of suggestions that are accepted at once."""


LEAD, CAREFUL, CARELESS = Habits(0.02, 0), Habits(0.02, 0), Habits(0.15, 0.7)


class Team:
    """`gold` has each sentence's (form, tag) pairs. Time passes only as people work."""

    def __init__(self, window, qtbot, folder, monkeypatch, gold, seed=0):
        self.window, self.qtbot, self.folder, self.monkeypatch = window, qtbot, folder, monkeypatch
        self.gold, self.random, self.now = gold, random.Random(seed), time.time() - 10**6
        self.tags = sorted({tag for sentence in gold for _, tag in sentence})
        self.given = {}
        """By name, whether each answer was right. Settlements are left out."""
        self.look = lambda name, widget: None
        """Called with each screen that is worth seeing."""
        monkeypatch.setattr(answers, "time", SimpleNamespace(time=lambda: self.now))
        self.path = folder / "corpus.tagloom"
        raw = ["".join(self._row(*each) for each in enumerate(words, 1)) for words in gold]
        with Project.create(self.path, tagset=[Tag(name) for name in self.tags]) as project:
            fill(project, "\n".join(raw) + "\n", "text.conllu")
            self.rows = {at(project, row, 0).sentence: row for row in range(len(gold))}
        self.open(self.path)

    @staticmethod
    def _row(number, word):
        return "\t".join([str(number), word[0], *"_" * 8]) + "\n"

    @property
    def workspace(self):
        return self.window.workspace

    def open(self, path):
        self.window.perform(OpenPaths([path]))
        self.workspace.session.clock = ReadingClock(lambda: self.now)
        activate(self.window)
        settle(self.qtbot, self.workspace)

    def _answer(self, habits):
        review = self.workspace.review
        right = self.gold[self.rows[review.asked.sentence]][review.asked.word][1]
        settling = review.offer.settling
        offered = [] if review.blind or settling else review.offer.choices
        if offered and self.random.random() < habits.unread:
            self.now, tag = self.now + 0.4, offered[0].values[UPOS]
        else:
            slips = self.random.random() < habits.slips
            others = [tag for tag in self.tags if tag != right]
            self.now, tag = self.now + 6, self.random.choice(others) if slips else right
        if not settling:
            self.given.setdefault(review.project.annotator, []).append(tag == right)
        if offered and tag == review.suggestion:
            press("Return")
        else:
            answer(tag)

    def work(self, habits, most=10**6, until_goal=False):
        """Answers what Review asks, and lets the model catch up now and then."""
        review, session = self.workspace.review, self.workspace.session
        review.setFocus()
        for count in range(most):
            if not review.asked or count % 20 == 0:
                settle(self.qtbot, self.workspace)
            if not review.asked or (until_goal and session.status.next_step != NextStep.VISITS):
                return
            self._answer(habits)

    def review(self, tab, habits, **limits):
        self.workspace.show_review()
        self.workspace.review.tabs.setCurrentIndex(tab)
        self.work(habits, **limits)

    def hand_out(self, start, names, in_full=False, overlap=0):
        """`start` opens the dialog. Returns each person's file."""
        folder = self.folder / f"round {len(list(self.folder.glob('round*')))}"
        choosing(self.monkeypatch, folder)

        def fill_in(dialog):
            type_text(", ".join(names))
            dialog.in_full.setChecked(in_full)
            dialog.overlap.setValue(overlap)
            self.look("hand out", dialog)
            press("Return")

        with dialogs(self.window, fill_in):
            start()
        return {name: folder / f"corpus-{name}.tagloom" for name in names}

    def do_and_merge(self, files, most):
        """The students work, and the lead merges and settles. Returns the previews' texts."""
        for name, path in files.items():
            self.open(path)
            habits = CARELESS if name == "careless" else CAREFUL
            self.review(QUESTIONS, habits, most=most, until_goal=True)
            self.look(f"handout of {name}", self.window)
        self.open(self.path)
        previews = {}
        for name, path in files.items():

            def agree(dialog, name=name):
                previews[name] = " ".join(each.text() for each in dialog.findChildren(QLabel))
                self.look(f"merge of {name}", dialog)
                press("Return")

            choosing(self.monkeypatch, path)
            with dialogs(self.window, agree):
                self.window.perform(ActionId.MERGE)
        self.review(CONFLICTS, LEAD)
        return previews

    def round(self, most, **choices):
        files = self.hand_out(
            lambda: self.window.perform(ActionId.HAND_OUT), ["careful", "careless"], **choices
        )
        return self.do_and_merge(files, most)

    def people(self):
        settle(self.qtbot, self.workspace)
        press("Ctrl+6")
        view = self.workspace.people
        self.qtbot.waitUntil(lambda: not view.job.running, timeout=60_000)
        view.table.setCurrentCell([each.name for each in view.people].index("careless"), 0)
        self.look("people", self.window)
        return {person.name: person for person in view.people}

    def send_back(self):
        """With People on show, the careless student's answers go to the careful one."""
        files = self.hand_out(lambda: click(self.workspace.people, "Hand out"), ["careful"])
        self.do_and_merge(files, 10**6)

    def true_accuracy(self):
        """Of the finished export."""
        settle(self.qtbot, self.workspace)
        choosing(self.monkeypatch, path := self.folder / "finished.conllu")
        with dialogs(self.window, lambda dialog: dialog.accept()):
            self.window.perform(ActionId.EXPORT_FINISHED)
        exported, gold = ([*chain.from_iterable(each)] for each in (read(path), self.gold))
        return sum(one == other for one, other in zip(exported, gold, strict=True)) / len(gold)

    def audit(self, habits=LEAD):
        self.window.perform(ActionId.START_AUDIT)
        activate(self.window)
        self.work(habits)
        self.look("audit", self.window)
        return accuracy.audited(self.workspace.session.project)
