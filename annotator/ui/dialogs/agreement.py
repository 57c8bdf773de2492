"""How far the annotators agree, pair by pair, and which tags they confuse."""

from PySide6.QtWidgets import QWidget

from annotator.corpus.layers import caption
from annotator.quality.agreement import Agreement, LayerAgreements
from annotator.ui.widgets.controls import combo, heading, label, on, row
from annotator.ui.widgets.dialogs import Dialog
from annotator.ui.widgets.tables import fill_table, percent, table
from annotator.wording import counted, tr


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:.3f}"


class AgreementDialog(Dialog):
    def __init__(self, parent: QWidget, found: LayerAgreements) -> None:
        super().__init__(parent, tr("Agreement"))
        headings = tr("Annotators"), tr("Words"), tr("Agreement"), tr("Kappa")
        self._pairs = table(tr("Pairs of annotators"), headings)
        self._confused = table(tr("Most confused"), [tr("Most confused"), tr("Words")])
        self.title, self._text = heading(size=1.4), label(wrap=True)
        by_layer = list(found.layers.values())
        names = [
            f"{caption(layer)}, {percent(each.agreement)}" for layer, each in found.layers.items()
        ]
        self.layers = combo(tr("Layer"), dict(enumerate(names)))
        tables = row(self._pairs, self._confused, grow=self._pairs)
        self.arrange(row(self.title, self.layers, grow=self.title), self._text, tables, grow=tables)
        self.layers.setVisible(len(by_layer) > 1)
        on(self.layers.activated, self, lambda: self._show(by_layer[self.layers.currentIndex()]))
        self.widen(50, 28)
        self._show(found.first)

    def _show(self, found: Agreement) -> None:
        pairs = [
            [
                ", ".join(pair["annotators"]),
                f"{pair['words']:,}",
                percent(pair["agreement"]),
                _figure(pair["kappa"]),
            ]
            for pair in found.pairs
        ]
        fill_table(self._pairs, pairs)
        rows = [[" / ".join(pair["tags"]), f"{pair['words']:,}"] for pair in found.confused]
        fill_table(self._confused, rows)
        title = tr("{0} agreement on {1:,} words").format(percent(found.agreement), found.words)
        count = counted(found.disagreements, tr("One disagreement."), tr("{0} disagreements."))
        measures = tr(
            "Cohen’s kappa is {0} and Krippendorff’s alpha {1}: 1 is perfect, and 0 is chance."
        )
        self.title.setText(title)
        self._text.setText(
            count + " " + measures.format(_figure(found.kappa), _figure(found.alpha))
        )
