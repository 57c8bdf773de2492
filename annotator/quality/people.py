"""Each annotator's progress, conduct and errors, for whoever leads them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import NamedTuple

from annotator.corpus.layers import Layer
from annotator.learning.evidence.rates import ErrorRate
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.project.project import Project
from annotator.project.storage import handed
from annotator.project.storage.handed import Assigned
from annotator.quality import conduct
from annotator.quality.conduct import Conduct
from annotator.wording import tr
from taggers.errors import Progress, silent

_CONFUSIONS = 10


class Confusion(NamedTuple):
    """Answers of one value that were overruled in favour of another."""

    layer: Layer
    given: str
    right: str
    positions: list[int]


@dataclass(frozen=True)
class Person:
    """An annotator, or an imported file, which has errors but no conduct."""

    name: str
    conduct: Conduct | None
    rates: dict[Layer, ErrorRate]
    """In the layers in which enough of their answers had another look."""
    answers: int
    confusions: list[Confusion]
    """The commonest, in any layer."""
    assigned: Assigned | None = None
    """Of their latest handout."""

    @property
    def is_import(self) -> bool:
        return not (self.conduct or self.assigned)

    @property
    def progress(self) -> str:
        return tr("{0:,} of {1:,}").format(*self.assigned) if self.assigned else "–"

    @property
    def last_answered(self) -> date | None:
        return date.fromtimestamp(max(self.conduct.by_second)) if self.conduct else None

    def as_data(self, layers: tuple[Layer, ...]) -> dict[str, object]:
        """`error_rate` is that of the first of `layers`."""
        own = self.conduct or Conduct()
        by_layer = {layer.name: _rate_as_data(self.rates.get(layer)) for layer in layers}
        confusions = [
            {"layer": layer.name, "given": given, "right": right, "words": len(positions)}
            for layer, given, right, positions in self.confusions
        ]
        return {
            "name": self.name,
            "answers": self.answers,
            "assigned": self.assigned and self.assigned.words,
            "assigned_answered": self.assigned and self.assigned.answered,
            "last_answered": self.last_answered and self.last_answered.isoformat(),
            "accepted": own.accepted,
            "seconds_per_answer": own.seconds_per_answer,
            **by_layer[layers[0].name],
            "looks_unread": own.sign_of_haste() or None,
            "confusions": confusions,
            **({"layers": by_layer} if len(layers) > 1 else {}),
        }


def _rate_as_data(rate: ErrorRate | None) -> dict[str, object]:
    keys = "error_rate", "error_rate_low", "error_rate_high", "checked"
    figures = (rate.rate, rate.low, rate.high, rate.checked) if rate else (None,) * len(keys)
    return dict(zip(keys, figures, strict=True))


def _confusions(predictions: CorpusPredictions, name: str) -> list[Confusion]:
    found = defaultdict(set)
    for layer, evidence in predictions.evidence.items():
        for position, given, right in evidence.errors(name):
            found[layer, given, right].add(position)
    commonest = sorted(found, key=lambda key: (-len(found[key]), key))[:_CONFUSIONS]
    return [Confusion(*key, sorted(found[key])) for key in commonest]


def of_project(
    project: Project, predictions: CorpusPredictions, progress: Progress = silent
) -> list[Person]:
    """People by name, and after them the imports."""
    conducts = conduct.by_person(
        chain.from_iterable(project.opinions(ids, layer) for layer in project.layers)
        for ids in project.chunks(progress)
    )
    rates = defaultdict[str, dict[Layer, ErrorRate]](dict)
    for layer, evidence in predictions.evidence.items():
        for name, rate in evidence.rates.items():
            rates[name][layer] = rate
    assigned, people = handed.progress(project.store), []
    for name in {*conducts, *rates, *assigned}:
        own = conducts.get(name)
        counts = [own.answers] if own else [each.answers for each in rates[name].values()]
        measured = {layer: rate for layer, rate in rates[name].items() if rate.measured}
        confusions = _confusions(predictions, name)
        people.append(
            Person(name, own, measured, max(counts, default=0), confusions, assigned.get(name))
        )
    return sorted(people, key=lambda person: (person.is_import, person.name))
