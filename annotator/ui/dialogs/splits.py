"""The ticked lists of words to split or join, and of sentences to join."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtWidgets import QWidget

from annotator.corpus.editing import Recut
from annotator.project.edits import restructuring
from annotator.project.edits.splits import Proposals
from annotator.project.snapshot import Snapshot
from annotator.quality.hits import Hits
from annotator.ui.canvas.concordance import LINE, TAG, Concordance
from annotator.ui.requests import Flash
from annotator.ui.session import Session
from annotator.ui.widgets.controls import label
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import counted, tr
from taggers.data.text import Array


@dataclass(frozen=True)
class _RecutHits(Hits):
    recuts: Mapping[int, Recut] = field(kw_only=True)

    def line(self, position: int) -> tuple[list[str], list[str], list[str]]:
        before, _, after = super().line(position)
        recut = self.recuts[position]
        change = f"{' + '.join(recut.old)}  =  {' + '.join(recut.words)}"
        return before, [change], after[len(recut.old) - 1 :]


class _SentenceEndHits(Hits):
    def line(self, position: int) -> tuple[list[str], list[str], list[str]]:
        """With the start of the next sentence."""
        before, own, _ = super().line(position)
        _, first, rest = super().line(position + self.length)
        return before, ["".join(own)], first + rest


class SplitsDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, title: str, prompt: str) -> None:
        super().__init__(parent, title, tr("Change"))
        self.list = Concordance(session, tr("Places to change"))
        self.list.ticks_changed.connect(self._count)
        self.list.opened.connect(self.go.click)
        self.list.doubleClicked.disconnect()  # only Enter goes ahead
        self.cancel.setText(tr("Leave them as they are"))
        keys = tr(
            "The new words start untagged, so lines with decided words start unticked. Space ticks "
            "a line, and Enter changes the ticked ones, in one step that can be undone."
        )
        words, ticking = label(f"{prompt} {keys}", wrap=True), self.list.tick_buttons()
        self.arrange(words, self.list, grow=self.list, extra=ticking)

    def ask_about(self, hits: Hits, ticks: Array) -> bool:
        self.list.show_hits(hits, ticks=ticks.copy())
        self.list.setColumnHidden(TAG, bool(ticks.all()))
        self.list.setCurrentIndex(self.list.lines.index(0, LINE))
        self.widen(64, min(12 + 3 * len(ticks), 36))
        self.list.setFocus()
        return self.ask()

    def _count(self) -> None:
        count = int(self.list.lines.ticks.sum())
        self.go.setText(counted(count, tr("Change one place"), tr("Change {0} places")))
        self.go.setEnabled(count > 0)


def _tell(session: Session, count: int) -> None:
    session.request(Flash(counted(count, tr("Changed one place."), tr("Changed {0} places."))))


def offer_cuts(parent: QWidget, session: Session, proposals: Proposals) -> None:
    """Lists them, and carries out the ticked ones."""
    project, recuts = session.project, proposals.recuts
    prompt = tr("Each line has the words as they are, and then as they would be cut.")
    dialog = SplitsDialog(parent, session, tr("Cut these words too?"), prompt)
    hits = _RecutHits(proposals.snapshot, proposals.positions, project.tagset_layer, recuts=recuts)
    if dialog.ask_about(hits, proposals.ticks):
        chosen = proposals.chosen(dialog.list.lines.ticks)
        wait_for(parent, tr("Cutting…"), partial(restructuring.recut, project, chosen, listed=True))
        _tell(session, len(chosen))


def offer_sentence_joins(
    parent: QWidget, session: Session, snapshot: Snapshot, abbreviations: Array
) -> None:
    """`abbreviations` are the positions of those at which a sentence ends."""
    project = session.project
    prompt = tr("A sentence ends at each of these abbreviations. It can go on with the next one.")
    dialog = SplitsDialog(parent, session, tr("Join these sentences?"), prompt)
    hits = _SentenceEndHits(snapshot, abbreviations, project.tagset_layer, length=2)
    if dialog.ask_about(hits, snapshot.is_open(abbreviations)):
        ended = {place.sentence for place in dialog.list.ticked()}
        join = partial(restructuring.join_after_abbreviations, project, ended)
        wait_for(parent, tr("Joining…"), lambda progress: join())
        _tell(session, len(ended))
