"""The ticked list of words to split or join as others were."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from PySide6.QtWidgets import QWidget

from annotator.corpus.editing import Recut
from annotator.project.edits import restructuring
from annotator.project.edits.splits import Proposals
from annotator.quality.hits import Hits
from annotator.ui.canvas.concordance import LINE, TAG, Concordance
from annotator.ui.requests import Flash
from annotator.ui.session import Session
from annotator.ui.widgets.controls import label
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.jobs import wait_for
from annotator.wording import counted, tr


@dataclass(frozen=True)
class _RecutHits(Hits):
    recuts: Mapping[int, Recut] = field(kw_only=True)

    def line(self, position: int) -> tuple[list[str], list[str], list[str]]:
        before, _, after = super().line(position)
        recut = self.recuts[position]
        change = f"{' + '.join(recut.old)}  =  {' + '.join(recut.words)}"
        return before, [change], after[len(recut.old) - 1 :]


class SplitsDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, proposals: Proposals) -> None:
        super().__init__(parent, tr("Cut these words too?"), tr("Cut"))
        self.list = Concordance(session, tr("Words to split or join"))
        self.list.ticks_changed.connect(self._count)
        self.list.opened.connect(self.go.click)
        self.list.doubleClicked.disconnect()  # only Enter goes ahead
        self.cancel.setText(tr("Leave them as they are"))
        layer = session.project.tagset_layer
        hits = _RecutHits(proposals.snapshot, proposals.positions, layer, recuts=proposals.recuts)
        self.list.show_hits(hits, ticks=proposals.ticks.copy())
        self.list.setColumnHidden(TAG, bool(proposals.ticks.all()))
        self.list.setCurrentIndex(self.list.lines.index(0, LINE))
        prompt = tr(
            "Each line has the words as they are, and then as they would be cut. The new words "
            "start untagged, so lines with decided words start unticked. Space ticks a line, and "
            "Enter cuts the ticked ones, in one step that can be undone."
        )
        ticking = self.list.tick_buttons()
        self.arrange(label(prompt, wrap=True), self.list, grow=self.list, extra=ticking)
        self.widen(64, min(12 + 3 * len(proposals.recuts), 36))
        self.list.setFocus()

    def _count(self) -> None:
        count = int(self.list.lines.ticks.sum())
        self.go.setText(counted(count, tr("Cut in one place"), tr("Cut in {0} places")))
        self.go.setEnabled(count > 0)


def offer_cuts(parent: QWidget, session: Session, proposals: Proposals) -> None:
    """Lists them, and carries out the ticked ones."""
    dialog = SplitsDialog(parent, session, proposals)
    if dialog.ask():
        chosen = proposals.chosen(dialog.list.lines.ticks)
        wait_for(
            parent,
            tr("Cutting…"),
            lambda progress: restructuring.recut(session.project, chosen, progress, listed=True),
        )
        session.request(
            Flash(counted(len(chosen), tr("Cut in one place."), tr("Cut in {0} places.")))
        )
