"""How far the annotators agree, pair by pair, and which tags they confuse."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from annotator.corpus.layers import caption
from annotator.errors import UserError
from annotator.quality import agreement, agreement_wording
from annotator.quality.agreement import Agreement, LayerAgreements
from annotator.ui.dialogs.table_export import export_table
from annotator.ui.session import Session
from annotator.ui.widgets.controls import button, combo, heading, label, on, row
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.jobs import wait_for
from annotator.ui.widgets.tables import fill_table, percent, table
from annotator.wording import tr


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:.3f}"


class AgreementDialog(Dialog):
    def __init__(
        self, parent: QWidget, found: LayerAgreements, export: Callable[[], object] | None = None
    ) -> None:
        super().__init__(parent, tr("Agreement"))
        headings = tr("Annotators"), tr("Words"), tr("Agreement"), tr("Cohen’s kappa")
        self._pairs = table(tr("Pairs of annotators"), headings)
        self._confused = table(tr("Most confused"), [tr("Most confused"), tr("Words")])
        self.title, self.text = heading(), label(wrap=True)
        self.title.setWordWrap(True)
        by_layer = list(found.layers.values())
        names = [
            f"{caption(layer)}, {percent(each.leading.agreement)}"
            for layer, each in found.layers.items()
        ]
        self.layers = combo(tr("Layer"), dict(enumerate(names)))
        top = row(self.title, self.layers, grow=self.title)
        tables = row(self._pairs, self._confused, grow=self._pairs)
        extra = [button(tr("Export the table…"), export)] if export else []
        self.arrange(top, self.text, tables, grow=tables, extra=extra)
        self.layers.setVisible(len(by_layer) > 1)
        on(self.layers.activated, self, lambda: self._show(by_layer[self.layers.currentIndex()]))
        self.widen(50, 26)
        self._show(found.first)

    def _show(self, found: Agreement) -> None:
        pairs = [
            [
                ", ".join(pair["annotators"]),
                f"{pair['words']:,}",
                percent(pair["agreement"]),
                _figure(pair["kappa"]),
            ]
            for pair in found.leading.pairs
        ]
        fill_table(self._pairs, pairs)
        rows = [[" / ".join(pair["tags"]), f"{pair['words']:,}"] for pair in found.confused]
        fill_table(self._confused, rows)
        self.title.setText(agreement_wording.headline(found))
        said = [tr("An alpha of 1 is perfect, and 0 is chance."), *agreement_wording.basis(found)]
        if found.chosen_words and not found.in_full:
            said.append(tr("For a figure to publish, hand out a passage to be answered in full."))
        self.text.setText(" ".join(said))


def show_agreement(parent: QWidget, session: Session) -> None:
    found = wait_for(parent, tr("Comparing…"), partial(agreement.of_project, session.project))
    if not found.compared:
        raise UserError(
            tr("No word has been tagged by two annotators yet. Merge a colleague’s work first.")
        )

    def export() -> None:
        rows = list(agreement_wording.table(found))
        export_table(dialog, session, tr("Export the table"), "agreement", lambda progress: rows)

    dialog = AgreementDialog(parent, found, export)
    dialog.ask()
