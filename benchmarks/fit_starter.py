"""Trains the starter on the donor languages, and writes its weights into the source tree.

Run it after changing the encoder's vectors. No language of the other benchmarks is a donor.
"""

import numpy as np

from annotator.learning.encoder import reader
from benchmarks.corpora import FOLDER, donor, opening
from benchmarks.pretrained import provide
from taggers.data.text import Array, Examples
from taggers.encoders import starter
from taggers.encoders.starter.network import Network, trained

_WORDS = 6000
"""Of each language, so that they count alike."""
_UNITS, _PASSES = 256, 6


def _standardised(language: str) -> tuple[Array, Array]:
    """The vectors of its tagged words, standardised within the language, and their labels."""
    examples = Examples.of(opening(donor(language), _WORDS)).over(starter.UPOS)
    vectors = reader.read_whole(examples.text)
    assert vectors
    positions, rows = vectors.rows(examples.text)
    labels = examples.labels[positions]
    return ((rows - vectors.centre) * vectors.scale)[labels >= 0], labels[labels >= 0]


def fitted(inputs: Array, labels: Array) -> Network:
    """Rescaled so that a word's units, like its vector, lie about 1 from their mean."""
    stretch = inputs.shape[1] ** 0.5
    sizes = inputs.shape[1], _UNITS, len(starter.UPOS)
    network = trained(lambda batch: inputs[batch] * stretch, labels, sizes, _PASSES)
    spread = float(network.units(inputs[::10] * stretch).var(axis=0).sum() ** 0.5)
    return network._replace(
        first=network.first * stretch / spread,
        first_bias=network.first_bias / spread,
        second=network.second * spread,
    )


def main() -> None:
    provide()
    languages = sorted(path.stem for path in (FOLDER / "donors").glob("*.conllu"))
    inputs, labels = map(np.concatenate, zip(*map(_standardised, languages), strict=True))
    arrays = fitted(inputs, labels)._asdict()
    np.savez(starter.WEIGHTS, **{name: each.astype(np.float16) for name, each in arrays.items()})
    print(f"Trained on {len(labels):,} words of {len(languages)} languages: {starter.WEIGHTS}")


if __name__ == "__main__":
    main()
