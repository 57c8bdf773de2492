"""The actions that say where the words are, and the offer to cut other words alike."""

from collections import Counter
from collections.abc import Collection
from functools import partial

import numpy as np
from PySide6.QtCore import QTimer

from annotator.corpus.editing import Recut
from annotator.learning.cuts import proposals
from annotator.project.edits import restructuring
from annotator.project.edits.abbreviations import false_ends
from annotator.project.edits.splits import Proposals
from annotator.ui.action_table import bindings, key_label
from annotator.ui.actions.commands import Commands
from annotator.ui.dialogs.own_spelling import OwnSpellingDialog
from annotator.ui.dialogs.splits import offer_cuts, offer_sentence_joins
from annotator.ui.requests import ActionId, Announce, Flash
from annotator.ui.widgets.controls import isolated, on
from annotator.ui.widgets.jobs import Job
from annotator.ui.word_editor.cut_panel import spelled
from annotator.ui.word_editor.tagging import Tagging
from annotator.ui.workspace import Workspace
from annotator.wording import counted, tr
from taggers.errors import Progress
from taggers.words.patterns import TRANSCRIPT_MARK

_POLL_MILLISECONDS = 40
_SAMPLED = 200
"""So many sentences of an import are searched for a transcriber's marks."""


class WordCommands(Commands):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._last: Recut | None = None
        """The annotator's latest cut, until the like ones have been listed."""
        self._search: Job[Proposals] | None = None
        self._timer = QTimer(workspace, interval=_POLL_MILLISECONDS)
        on(self._timer.timeout, workspace, self._tell_of_like_cuts)

    def _tagging(self) -> Tagging:
        self._place()
        assert self._workspace.tagging
        return self._workspace.tagging

    def cut_by_hand(self) -> None:
        self._tagging().cutting.open(self._place())

    def join_with_next(self) -> None:
        self._tagging().cutting.join_with_next(self._place())

    def mark_not_word(self) -> None:
        place = self._place()
        marked = place.word not in self._session.state(place.sentence).not_words
        restructuring.mark_not_words(self._project, [place], marked)

    def look_for_like_cuts(self, recut: Recut) -> None:
        """In the background, so that the annotator can go on at once."""
        self.stop_looking()
        self._last, self._search = recut, Job(partial(proposals.like, self._project, recut))
        self._timer.start()

    def stop_looking(self) -> None:
        self._timer.stop()
        if self._search:
            self._search.cancelled = True
        self._search = None

    def _tell_of_like_cuts(self) -> None:
        if not (search := self._search) or search.thread.is_alive() or not self._last:
            return
        self.stop_looking()
        if count := len(search.result().recuts):
            one, more = tr("One more place could be cut"), tr("{0} more places could be cut")
            text = tr("{0} like “{1}”.").format(
                counted(count, one, more), spelled(self._last.words)
            )
            key = key_label(bindings(self._session.preferences)[ActionId.REPEAT_SPLITS])
            offer = tr("List them  ({0})").format(key), self.list_like_cuts
            self._session.request(Announce(text, offer))

    def list_like_cuts(self) -> None:
        """Those like the latest cut. If there are none, all that the project's cuts suggest."""
        self.stop_looking()
        last, self._last = self._last, None
        like = last and self._wait(tr("One moment…"), partial(proposals.like, self._project, last))
        if found := like if like and like.recuts else self._everywhere():
            offer_cuts(self._workspace, self._session, found)
        else:
            self._session.request(Flash(tr("No other word is like those that you have cut.")))

    def _everywhere(self, older: Collection[int] = ()) -> Proposals | None:
        return self._wait(tr("One moment…"), partial(proposals.everywhere, self._project, older))

    def edit_spelling(self) -> None:
        project, known = self._project, self._project.settings.abbreviations
        dialog = OwnSpellingDialog(self._workspace, self._session)
        if not dialog.ask() or not dialog.has_changed:
            return
        snapshot = self._wait(tr("One moment…"), project.snapshot)
        added = set(project.settings.abbreviations).difference(known)
        ends = self._wait(tr("One moment…"), lambda progress: false_ends(project, snapshot, added))
        if len(ends):
            offer_sentence_joins(self._workspace, self._session, snapshot, ends)
        if found := self._everywhere():
            offer_cuts(self._workspace, self._session, found)

    def _point_out_transcript_marks(self, older: Collection[int]) -> None:
        ids = self._project.outline.ids
        sample = self._project.states(ids[~np.isin(ids, list(older))][:_SAMPLED].tolist())
        marks = Counter(
            form
            for state in sample.values()
            for word, form in enumerate(state.forms)
            if word not in state.not_words and TRANSCRIPT_MARK.fullmatch(form)
        )
        if marks:
            text = tr(
                "This text has a transcriber’s marks, such as {0}. If you mark them as not words, "
                "they stay in the text but are never asked or counted."
            )
            examples = ", ".join(isolated(form) for form, _ in marks.most_common(3))
            offer = tr("Mark them as not words"), self.mark_transcript_marks
            self._session.request(Announce(text.format(examples), offer, lasting=True))

    def mark_transcript_marks(self) -> None:
        """Those that somebody has tagged stay words."""

        def work(progress: Progress) -> int:
            snapshot = self._project.snapshot(progress)
            text = snapshot.text
            is_mark = np.array([bool(TRANSCRIPT_MARK.fullmatch(form)) for form in text.forms])
            positions = np.flatnonzero(is_mark[text.words])
            places = snapshot.words.places(positions[snapshot.is_open(positions)])
            restructuring.mark_not_words(self._project, places)
            return len(places)

        count = self._wait(tr("One moment…"), work)
        self._session.request(
            Flash(counted(count, tr("Marked one token."), tr("Marked {0} tokens.")))
        )

    def offer_after_import(self, older: Collection[int]) -> None:
        """`older` are the sentences from before the import."""
        self._point_out_transcript_marks(older)
        has_others = len(self._project.outline.documents) > 1
        if has_others and (found := self._everywhere(older)) and found.ticks.any():
            offer_cuts(self._workspace, self._session, found)
