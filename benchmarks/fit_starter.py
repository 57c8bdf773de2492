"""Trains the starter on the donor languages, and writes its weights where the encoder's description
says.

Run it after changing the encoder's vectors. No language of the other benchmarks is a donor.
"""

import sys

import numpy as np

from benchmarks.corpora import FOLDER, donor, opening
from benchmarks.pretrained import provide
from taggers.data.text import Array, Examples
from taggers.encoders import starter
from taggers.encoders.pretrained import Pretrained
from taggers.encoders.starter.network import Network, trained

_WORDS = 6000
"""Of each language, so that they count alike."""
_UNITS, _PASSES = 256, 6


def _standardised(encoder: Pretrained, language: str) -> tuple[Array, Array]:
    """The vectors of its tagged words, standardised within the language, and their labels."""
    examples = Examples.of(opening(donor(language), _WORDS)).over(starter.UPOS)
    vectors = encoder.vectors(examples.text)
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
    encoder = Pretrained(keeps=True)
    target = encoder.description.starter or sys.exit("Name a starter in the description first.")
    encoder.description = encoder.description._replace(starter=None)  # it may not exist yet
    languages = sorted(path.stem for path in (FOLDER / "donors").glob("*.conllu"))
    donors = (_standardised(encoder, language) for language in languages)
    inputs, labels = map(np.concatenate, zip(*donors, strict=True))
    arrays = fitted(inputs, labels)._asdict()
    np.savez(target, **{name: each.astype(np.float16) for name, each in arrays.items()})
    print(f"Trained on {len(labels):,} words of {len(languages)} languages: {target}")


if __name__ == "__main__":
    main()
