"""Agreement in sentences and as a table, the same in the window, the commands and the report."""

from collections.abc import Iterator, Sequence

from annotator.quality.agreement import Agreement, LayerAgreements
from annotator.wording import counted, tr


def headline(found: Agreement) -> str:
    """For the figures to publish."""
    own = found.leading
    if not own.words:
        return tr("No word was answered independently by two annotators.")
    words = counted(own.words, tr("one word"), tr("{0} words"))
    share = tr("The annotators agree on {0:.1%} of {1}.").format(own.agreement, words)
    if own.alpha is None:
        return share + " " + tr("They used only one value, so alpha is undefined.")
    alpha = tr("Krippendorff’s alpha is {0:.3f} (95% interval {1:.3f} to {2:.3f}).")
    return alpha.format(own.alpha, own.alpha_low, own.alpha_high) + " " + share


def basis(found: Agreement) -> list[str]:
    """What the headline rests on, as sentences."""
    if not found.words:
        return []
    if found.in_full:
        wording = tr(
            "That is on the sentences that were answered in full. With {0:,} chosen words from "
            "other sentences, which tend to be hard, they agree on {1:.1%}."
        )
        said = [wording.format(found.chosen_words, found.agreement)]
    elif found.chosen_words:
        wording = tr(
            "This figure rests on chosen words: {0:,} of the {1:,} are from sentences that were "
            "answered only in part. Visits choose hard words, so agreement on running text is "
            "likely to be higher."
        )
        said = [wording.format(found.chosen_words, found.words)]
    else:
        said = [tr("These are all the words of the sentences that were compared.")]
    if prompted := found.leading.with_suggestions:
        wording = tr("Words answered with a suggestion in view, which can raise agreement: {0:,}.")
        said.append(wording.format(prompted))
    return said


def table(found: LayerAgreements) -> Iterator[Sequence[object]]:
    """A heading, and for each layer and basis a row for all annotators and one for each pair."""
    figures = "words", "agreement", "kappa", "alpha", "alpha_low", "alpha_high"
    yield "layer", "basis", "annotators", *figures
    for layer, every in found.layers.items():
        overall = "with chosen words" if every.chosen_words else "whole sentences"
        for name, own in ("whole sentences", every.in_full), (overall, every):
            if own and own.words:
                for row in ({**vars(own), "annotators": ["all"]}, *own.pairs):
                    cells = (
                        round(row[key], 4) if row.get(key) is not None else "" for key in figures
                    )
                    yield layer.name, name, ", ".join(row["annotators"]), *cells
