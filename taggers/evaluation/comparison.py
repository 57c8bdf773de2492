"""Scoring taggers side by side on the same words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from taggers.combine import holdout
from taggers.data.settings import Settings
from taggers.data.text import Examples
from taggers.errors import Progress, part_of, silent
from taggers.evaluation.scores import Scores
from taggers.evaluation.trials import cross_validate, evaluate, learning_curve
from taggers.registry import TAGGERS

if TYPE_CHECKING:
    import pandas as pd

MEASURES = (
    "accuracy",
    "best",
    "spread",
    "known_accuracy",
    "unknown_accuracy",
    "coarse_accuracy",
    "macro_f1",
    "train_seconds",
)


@dataclass(frozen=True)
class Comparison:
    scores: dict[str, Scores]
    """By tagger. `places` are positions in the text that was given."""
    curves: "pd.DataFrame | None"

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        summaries = {name: scores.summary() for name, scores in self.scores.items()}
        rows = {
            name: [{**summary, **summary.get("folds", {})}.get(each) for each in MEASURES]
            for name, summary in summaries.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=list(MEASURES)).rename_axis(
            "tagger"
        )


def _entrants(taggers: Sequence[str], settings: Settings) -> list[tuple[str, str, Settings]]:
    """Each row's name, its tagger and its settings."""
    entrants = []
    for tagger in taggers:
        if settings.encoder and TAGGERS[tagger].uses_vectors:
            entrants.append((f"{tagger} + pretrained", tagger, settings))
        entrants.append((tagger, tagger, replace(settings, encoder=None)))
    return entrants


def compare(
    examples: Examples,
    taggers: Sequence[str],
    settings: Settings,
    folds: int,
    curves: bool,
    progress: Progress = silent,
    given_test: Examples | None = None,
) -> Comparison:
    """With one fold, the last fifth of the tagged sentences is held out; so it is for the
    curves. If `settings` has an encoder, a tagger that can use it is scored with it and without.

    With `given_test`, the taggers learn from all the examples, and the scores have no `places`.
    """
    import pandas as pd

    if given_test is None:
        last = holdout.folds(examples, max(2, min(5, len(examples.tagged_sentences()))))[-1]
        training, test, positions = last.training, last.test, last.positions
    else:
        training, test, positions, folds = examples, given_test, None, 1
    entrants = _entrants(taggers, settings)
    scores, frames, steps = {}, [], len(entrants) * (1 + curves)
    for index, (name, tagger, given) in enumerate(entrants):
        step = part_of(progress, index * (1 + curves), steps)
        if folds > 1:
            scores[name] = cross_validate(examples, folds, tagger, given, (), step)
        else:
            scores[name] = evaluate(training, test, tagger, given, (), step)
            scores[name].places = {
                pair: positions[np.array(found)].tolist()
                for pair, found in scores[name].places.items()
                if positions is not None
            }
        if curves:
            step = part_of(progress, 2 * index + 1, steps)
            curve = learning_curve(training, test, tagger, given, (), step)
            frames.append(curve.assign(tagger=name))
    return Comparison(scores, pd.concat(frames, ignore_index=True) if frames else None)


def frame_rows(frame: "pd.DataFrame") -> list[list[object]]:
    """A frame as rows for `save_table`, with its index if that has a name."""
    import pandas as pd

    named = [frame.index.name] if frame.index.name else []
    body = [
        [None if pd.isna(value) else value for value in row]
        for row in frame.itertuples(index=bool(named))
    ]
    return [[*named, *frame.columns], *body]
