"""Choosing the answers that a team's second looks are best spent on."""

from collections.abc import Sequence

from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project.storage.history import Place


def most_doubtful(
    predictions: CorpusPredictions, places: Sequence[Place], count: int
) -> list[Place]:
    """Of these answered words, so many that are likeliest to be wrong."""
    words, wrong = predictions.snapshot.words, predictions.wrong
    chances = {at: wrong[own] for at in places if (own := words.position(at)) is not None}
    return sorted(chances, key=chances.__getitem__, reverse=True)[:count]
