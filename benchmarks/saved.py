"""The accuracy of a model that is saved and loaded again, without and with the encoder."""

from pathlib import Path

import taggers
from benchmarks.corpora import CORPORA, accuracy, forms
from benchmarks.pretrained import provide
from benchmarks.tables import Tables, percent, table

_NAMES = ("Punjabi UPOS", "Malayalam UPOS", "Croatian UPOS", "Marathi XPOS", "Sindhi UPOS")


def _accuracy(name: str, path: Path, encoder: taggers.Pretrained | None) -> float:
    corpus = CORPORA[name]
    taggers.train(corpus.train, settings=taggers.Settings(encoder=encoder)).save(path)
    return accuracy(taggers.load(path, encoder).tag_sentences(forms(corpus.test)), corpus.test)


def run(folder: Path) -> Tables:
    provide()
    rows, path, encoder = [], folder / "saved.model", taggers.Pretrained(keeps=True)
    for name in _NAMES:
        plain, helped = _accuracy(name, path, None), _accuracy(name, path, encoder)
        fewer = f"{percent((helped - plain) / (1 - plain), 0)}%"
        size = f"{path.stat().st_size / 1e6:.1f} MB"
        rows.append([name, percent(plain, 1), percent(helped, 1), fewer, size])
    yield "saved", table(["corpus", "without", "with", "fewer errors", "model file"], rows)
