"""A network with XLM-R's layout, which turns each word of a sentence into a vector.

The forward pass is written in NumPy, because the libraries that have it would add gigabytes to
every installation. Changing what it computes means changing the version in `description`.
"""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from taggers.data.text import Array, offsets
from taggers.encoders.description import PIECES, WEIGHTS, description_in
from taggers.encoders.weights import Weights
from taggers.errors import Progress, TaggerError, silent

_HEAD = 64
_START, _END, _UNKNOWN = 0, 2, 3
_FIRST_POSITION = 2
_MOST_PIECES, _MOST_PER_WORD = 254, 16
"""A longer sentence is read in parts, and a longer word by its two ends."""
_STEPS = 32
"""Vectors are kept as bytes, with so many steps to a unit. Hardly a value passes four units."""
_PIECES_AT_ONCE = 1200
"""Each product of matrices first rearranges its weights, which a large batch repays."""
_ROWS_AT_ONCE = 16
"""Few enough to stay in the processor's cache from one step of a formula to the next."""


def _gelu(x: Array, bias: Array) -> None:
    """In place, z · Φ(z) for z = x + bias, by the usual approximation with tanh.

    That is z · (1 + tanh u) / 2 = z / (1 + e⁻²ᵘ), where u = 0.7978846 z + 0.0356774 z³.
    """
    with np.errstate(over="ignore"):  # an infinite divisor rightly gives 0
        for begin in range(0, len(x), _ROWS_AT_ONCE):
            z = x[begin : begin + _ROWS_AT_ONCE]
            z += bias
            divisor = z * z
            divisor *= -2 * 0.0356774
            divisor -= 2 * 0.7978846
            divisor *= z
            np.exp(divisor, out=divisor)
            divisor += 1
            z /= divisor


def _by_head(x: Array) -> Array:
    """Pieces × width, as heads × pieces × `_HEAD`."""
    return x.reshape(len(x), -1, _HEAD).swapaxes(0, 1)


def _attend(queries: Array, keys: Array, values: Array) -> None:
    """For each head, softmax(q · k / √d) · v over one sentence. It replaces the queries."""
    q, k, v = map(_by_head, (queries, keys, values))
    shares = k @ q.swapaxes(1, 2)  # heads × pieces attended to × pieces
    shares -= shares.max(axis=1, keepdims=True)
    shares *= _HEAD**-0.5
    np.exp(shares, out=shares)
    shares /= shares.sum(axis=1, keepdims=True)
    np.matmul(shares.swapaxes(1, 2), v, out=q)


def _batches(runs: list[list[int]]) -> list[list[list[int]]]:
    """Runs go together, in batches of about the same size."""
    ends = np.cumsum([len(run) + 2 for run in runs])
    count = -(-ends[-1] // _PIECES_AT_ONCE)
    firsts = np.flatnonzero(np.diff((ends - 1) * count // ends[-1], prepend=-1))
    return [runs[begin:end] for begin, end in pairwise([*firsts, len(runs)])]


class Encoder:
    """The table of pieces, two thirds of the weights, stays in its file."""

    def __init__(self, folder: Path) -> None:
        from sentencepiece import SentencePieceProcessor

        try:
            self._splitter = SentencePieceProcessor(model_proto=(folder / PIECES).read_bytes())
            self._file = Weights(folder / WEIGHTS)
        except (ValueError, RuntimeError):
            raise TaggerError(f"{folder}: the pretrained model is damaged.") from None
        self._folder, self._layers = folder, description_in(folder).layers
        self._weights: dict[str, Array] = {}

    def _weight(self, name: str) -> Array:
        if name not in self._weights:
            try:
                self._weights[name] = self._file.tensor(f"roberta.{name}")
            except (ValueError, KeyError):
                raise TaggerError(f"{self._folder}: the pretrained model is damaged.") from None
        return self._weights[name]

    def _product(self, x: Array, name: str, out: Array) -> Array:
        return np.asarray(np.matmul(x, self._weight(f"{name}.weight").T, out=out))

    def _dense(self, x: Array, name: str, out: Array) -> Array:
        self._product(x, name, out)
        out += self._weight(f"{name}.bias")
        return out

    def _normalise(self, x: Array, name: str) -> None:
        x -= x.mean(axis=1, keepdims=True)
        variances = np.vecdot(x, x) / x.shape[1]
        x *= (variances[:, None] + 1e-5) ** -0.5
        x *= self._weight(f"{name}.LayerNorm.weight")
        x += self._weight(f"{name}.LayerNorm.bias")

    def _pieces(self, form: str) -> list[int]:
        """XLM-R numbers the pieces one higher than SentencePiece does, except the unknown one."""
        found = self._splitter.encode(form.encode("utf-8", "replace").decode())
        pieces = [piece + 1 if piece else _UNKNOWN for piece in found] or [_UNKNOWN]
        del pieces[_MOST_PER_WORD // 2 : -_MOST_PER_WORD // 2]
        return pieces

    def _embedded(self, runs: list[list[int]]) -> Array:
        x = self._file.rows("roberta.embeddings.word_embeddings.weight", np.concatenate(runs))
        places = np.concatenate([np.arange(len(run)) for run in runs]) + _FIRST_POSITION
        x += self._weight("embeddings.position_embeddings.weight")[places]
        x += self._weight("embeddings.token_type_embeddings.weight")
        self._normalise(x, "embeddings")
        return x

    def _forward(self, runs: list[list[int]], progress: Progress) -> Array:
        """A row for each piece. `progress` is called often, so that answers need not wait."""
        x = self._embedded(runs)  # pieces × width
        spans = list(pairwise(offsets([len(run) for run in runs])))  # each run's rows of x
        total = np.zeros_like(x)
        # Every layer works in the same arrays, since fresh memory is slow to come by.
        q, k, v, change = (np.empty_like(x) for _ in range(4))
        inner_width = len(self._weight("encoder.layer.0.intermediate.dense.bias"))
        inner = np.empty((len(x), inner_width), np.float32)
        for layer in range(self._layers[-1]):
            name = f"encoder.layer.{layer}"
            progress(layer / self._layers[-1])
            self._dense(x, f"{name}.attention.self.query", q)
            self._product(x, f"{name}.attention.self.key", k)  # the softmax cancels its bias
            self._dense(x, f"{name}.attention.self.value", v)
            for begin, end in spans:
                _attend(q[begin:end], k[begin:end], v[begin:end])
            x += self._dense(q, f"{name}.attention.output.dense", change)
            self._normalise(x, f"{name}.attention.output")
            progress(layer / self._layers[-1])
            self._product(x, f"{name}.intermediate.dense", inner)
            _gelu(inner, self._weight(f"{name}.intermediate.dense.bias"))
            progress(layer / self._layers[-1])
            x += self._dense(inner, f"{name}.output.dense", change)
            self._normalise(x, f"{name}.output")
            if layer + 1 in self._layers:
                total += x
        return total / len(self._layers)

    def encode(
        self, sentences: Sequence[Sequence[str]], progress: Progress = silent
    ) -> list[Array]:
        """For each sentence, a row of bytes for each word: the mean over its pieces."""
        runs: list[list[int]] = []  # the pieces of a sentence, or of part of a long one
        sizes = []  # how many pieces each word has
        for sentence in sentences:
            runs.append([])
            for pieces in map(self._pieces, sentence):
                if len(runs[-1]) + len(pieces) > _MOST_PIECES:
                    runs.append([])
                runs[-1] += pieces
                sizes.append(len(pieces))
        rows = []
        for batch in _batches(runs):
            framed = [[_START, *run, _END] for run in batch]
            inside = ~np.isin(np.concatenate(framed), (_START, _END))
            rows.append(self._forward(framed, progress)[inside])
        first_pieces = offsets(sizes)[:-1]
        sums = np.add.reduceat(np.concatenate(rows), first_pieces)  # words × width
        means = sums / np.array(sizes)[:, None]
        words = np.rint(means * _STEPS).clip(-127, 127).astype(np.int8)
        sentence_starts = offsets([len(sentence) for sentence in sentences])
        return np.split(words, sentence_starts[1:-1])
