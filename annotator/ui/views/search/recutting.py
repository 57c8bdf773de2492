"""Splitting or joining the ticked hits together, or marking them as not words."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QPushButton

from annotator.corpus.editing import Recut
from annotator.corpus.language.clusters import check_pieces
from annotator.errors import UserError
from annotator.project.edits import restructuring, splits
from annotator.project.edits.splits import Proposals
from annotator.quality.hits import Hits
from annotator.ui.canvas.concordance import Concordance
from annotator.ui.dialogs.splits import offer_cuts
from annotator.ui.requests import ActionId, Announce
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import label, line_edit, menu_button
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import counted, tr
from taggers.data.text import Array


class Recutting:
    def __init__(self, lines: Concordance) -> None:
        self._lines, self._session, self._project = lines, lines.session, lines.session.project
        self.button: QPushButton = menu_button(
            tr("Split or join"),
            {
                tr("Split the ticked hits…"): self.split,
                tr("Join the ticked hits…"): self.join,
                tr("Mark the ticked hits as not words"): partial(self.mark, True),
                tr("Mark the ticked hits as words"): partial(self.mark, False),
            },
        )

    def _ticked(self) -> tuple[Hits, Array]:
        lines = self._lines.lines
        if not lines.hits or not lines.ticks.any():
            raise UserError(tr("Find some words in Search, and tick them first."))
        return lines.hits, lines.positions[lines.ticks]

    def split(self) -> None:
        hits, positions = self._ticked()
        current = self._lines.currentIndex().row()
        is_ticked = current >= 0 and self._lines.lines.ticks[current]
        example = self._lines.lines.positions[current] if is_ticked else positions[0]
        if recut := self._ask_example(hits, int(example)):
            self._offer(splits.after_example(self._project, hits.snapshot, positions, recut))

    def _ask_example(self, hits: Hits, position: int) -> Recut | None:
        old, place = hits.line(position)[1], hits.snapshot.words.place(position)
        dialog = Dialog(self._lines, tr("Split the ticked hits"), tr("List them"))
        field = line_edit(tr("Words"), " ".join(old))
        field.setFont(theme.text_font(self._session.preferences))
        prompt = tr(
            "Type a space wherever this hit should be split. The other hits follow it if they "
            "have the same form, or begin or end with the same piece."
        )
        dialog.arrange(label(prompt, wrap=True), field)
        field.deselect()

        def typed() -> Recut:
            if (pieces := field.text().split()) == old:
                raise UserError(tr("Put a space where the word should be split."))
            check_pieces(pieces, old)
            return splits.typed(self._project, place, len(old), pieces)

        dialog.check = typed
        return typed() if dialog.ask() else None

    def join(self) -> None:
        """The words of each hit. A hit of one word is joined with the next."""
        hits, positions = self._ticked()
        joins = partial(splits.joins, self._project, hits.snapshot, positions, max(hits.length, 2))
        self._offer(wait_for(self._lines, tr("One moment…"), lambda progress: joins()))

    def _offer(self, proposals: Proposals) -> None:
        """The hits were ticked already, so only those that would lose an answer are not."""
        if not proposals.recuts:
            raise UserError(tr("None of the ticked hits can be cut in that way."))
        spans = (np.arange(at, at + len(recut.old)) for at, recut in proposals.recuts.items())
        ticks = np.array([proposals.snapshot.is_open(span).all() for span in spans])
        offer_cuts(self._lines, self._session, replace(proposals, ticks=ticks))

    def mark(self, as_not_words: bool) -> None:
        hits, _ = self._ticked()
        places = {place for word in range(hits.length) for place in self._lines.ticked(word)}
        mark = partial(restructuring.mark_not_words, self._project, sorted(places), as_not_words)
        wait_for(self._lines, tr("One moment…"), lambda progress: mark())
        text = counted(len(places), tr("Marked one token."), tr("Marked {0} tokens."))
        undo = tr("Undo"), lambda: self._session.request(ActionId.UNDO)
        self._session.request(Announce(text, undo))
