"""The ticked list of words to split as others were."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from PySide6.QtWidgets import QWidget

from annotator.corpus.editing import Split
from annotator.project.edits.splits import Proposals
from annotator.quality.hits import Hits
from annotator.ui.canvas.concordance import LINE, Concordance
from annotator.ui.session import Session
from annotator.ui.widgets.controls import label
from annotator.ui.widgets.dialogs import Dialog
from annotator.wording import counted, tr


@dataclass(frozen=True)
class _SplitHits(Hits):
    splits: Mapping[int, Split] = field(kw_only=True)

    def line(self, position: int) -> tuple[list[str], list[str], list[str]]:
        before, _, after = super().line(position)
        split = self.splits[position]
        return before, [f"{split.form} = {' + '.join(split.pieces)}"], after


class SplitsDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, proposals: Proposals) -> None:
        super().__init__(parent, tr("Split these words too?"), tr("Split"))
        self.list = Concordance(session, tr("Words to split"))
        self.list.ticks_changed.connect(self._count)
        self.list.opened.connect(self.go.click)
        self.list.doubleClicked.disconnect()  # only Enter goes ahead
        self.cancel.setText(tr("Leave them whole"))
        layer = session.project.tagset_layer
        hits = _SplitHits(proposals.snapshot, proposals.positions, layer, splits=proposals.splits)
        self.list.show_hits(hits, ticks=proposals.ticks.copy())
        self.list.setCurrentIndex(self.list.lines.index(0, LINE))
        prompt = tr(
            "These forms are split elsewhere. The pieces start untagged, so words that are "
            "already decided start unticked. Space ticks a line."
        )
        ticking = self.list.tick_buttons()
        self.arrange(label(prompt, wrap=True), self.list, grow=self.list, extra=ticking)
        self.widen(56, min(12 + 3 * len(proposals.splits), 32))
        self.list.setFocus()

    def _count(self) -> None:
        count = int(self.list.lines.ticks.sum())
        self.go.setText(counted(count, tr("Split one word"), tr("Split {0} words")))
        self.go.setEnabled(count > 0)
