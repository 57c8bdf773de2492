"""The encoder's speed and memory, beside ONNX Runtime and PyTorch on the same core.

Each runs in a process of its own, on the same pieces, with the same nine layers in float32.
It needs the `encoders` extra.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.tables import Tables, table
from taggers.data.text import Array
from taggers.encoders.description import WEIGHTS
from taggers.encoders.encoder import Encoder
from taggers.encoders.weights import Weights

_WORDS = 2000
_BATCHES = (256, 1024)
"""Pieces at once. A peer is tried with each, on sentences sorted by length, and its best counts."""
Forward = Callable[[Array, Array], Array]
"""From embedded pieces (sentences × pieces × width) and which are padding, to their vectors."""


def _network(weights: Weights):  # type: ignore[no-untyped-def]
    """PyTorch's own encoder layers, which have a fused path for inference."""
    import torch

    names = {
        "self_attn.out_proj": "attention.output.dense",
        "norm1": "attention.output.LayerNorm",
        "linear1": "intermediate.dense",
        "linear2": "output.dense",
        "norm2": "output.LayerNorm",
    }

    def loaded(number: int) -> torch.nn.Module:
        def tensor(name: str) -> torch.Tensor:
            return torch.from_numpy(weights.tensor(f"roberta.encoder.layer.{number}.{name}"))

        state = {}
        for kind in ("weight", "bias"):
            state |= {f"{own}.{kind}": tensor(f"{name}.{kind}") for own, name in names.items()}
            parts = [tensor(f"attention.self.{part}.{kind}") for part in ("query", "key", "value")]
            state[f"self_attn.in_proj_{kind}"] = torch.cat(parts)
        layer = torch.nn.TransformerEncoderLayer(768, 12, 3072, 0, "gelu", batch_first=True)
        layer.load_state_dict(state)
        return layer

    class Network(torch.nn.Module):
        def __init__(self) -> None:
            super().__init__()
            self.layers = torch.nn.ModuleList(map(loaded, range(9)))

        def forward(self, x: torch.Tensor, padding: torch.Tensor) -> torch.Tensor:
            states = [x := layer(x, src_key_padding_mask=padding) for layer in self.layers]
            return torch.stack(states[3:]).mean(dim=0)

    torch.set_num_threads(1)
    return Network().eval()


def _pytorch(model: Path, folder: Path) -> Forward:
    import torch

    network = _network(Weights(model / WEIGHTS))
    torch.set_grad_enabled(False)
    return lambda *inputs: network(*map(torch.from_numpy, inputs)).numpy()


def _export(model: Path, folder: Path) -> None:
    import torch

    example = torch.zeros(2, 5, 768), torch.zeros(2, 5, dtype=torch.bool)
    free = {0: torch.export.Dim.DYNAMIC, 1: torch.export.Dim.DYNAMIC}
    network, target = _network(Weights(model / WEIGHTS)), folder / "encoder.onnx"
    torch.onnx.export(network, example, target, dynamic_shapes=(free, free), verbose=False)


def _onnx_runtime(model: Path, folder: Path) -> Forward:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(folder / "encoder.onnx", options)
    return lambda x, padding: session.run(None, {"x": x, "padding": padding})[0]


_PEERS = {"PyTorch": _pytorch, "ONNX Runtime": _onnx_runtime}


def _by_peer(forward: Forward, embedded: list[Array], pieces: int) -> Array:
    """The vectors of the last and longest sentence's pieces."""
    waiting = list(embedded)
    longest = None
    while waiting:
        length = len(waiting[-1])
        batch = [waiting.pop() for _ in range(min(len(waiting), max(1, pieces // length)))]
        x = np.stack([np.pad(rows, ((0, length - len(rows)), (0, 0))) for rows in batch])
        padding = np.arange(length) >= np.array([len(rows) for rows in batch])[:, None]
        found = forward(x, padding)
        longest = found[0] if longest is None else longest
    return np.asarray(longest)


def _seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def _measure(name: str, model: Path, folder: Path) -> float:
    """Seconds of CPU, with the weights loaded. Only Tagloom's include cutting words into pieces."""
    lines = (folder / "text").read_text("utf-8").splitlines()
    sentences, encoder = [line.split("\t") for line in lines], Encoder(model)
    if name not in _PEERS:
        encoder.encode(sentences[:1])
        return min(_seconds(partial(encoder.encode, sentences)) for _ in _BATCHES)
    runs = [[0, *(p for form in each for p in encoder._pieces(form)), 2] for each in sentences]
    runs.sort(key=len)
    embedded = [encoder._embedded([run]) for run in runs]
    forward = _PEERS[name](model, folder)
    np.save(folder / name, _by_peer(forward, embedded[-1:], 1))
    np.save(folder / "run", runs[-1])
    return min(_seconds(partial(_by_peer, forward, embedded, pieces)) for pieces in _BATCHES)


def _apart(name: str, model: Path, folder: Path) -> list[float]:
    command = [sys.executable, "-m", "benchmarks.reading", name, str(model), str(folder)]
    return [float(figure) for figure in subprocess.check_output(command).split()]


def run(folder: Path) -> Tables:
    from annotator.learning.encoder import files
    from benchmarks import pretrained
    from benchmarks.corpora import CORPORA, forms, opening
    from taggers.errors import silent

    pretrained.provide()
    model, sentences = files.folder(), forms(opening(CORPORA["Sindhi UPOS"].train, _WORDS))
    (folder / "text").write_text("\n".join(map("\t".join, sentences)), "utf-8")
    _apart("export", model, folder)
    measured = {name: _apart(name, model, folder) for name in ("Tagloom", *_PEERS)}
    ours = Encoder(model)._forward([np.load(folder / "run.npy").tolist()], silent)
    for name in _PEERS:
        if np.abs(np.load(folder / f"{name}.npy") - ours).mean() > 0.002:
            raise SystemExit(f"{name} computes other vectors.")
    words, own = sum(map(len, sentences)), measured["Tagloom"][0]
    rows = [
        [name, f"{words / seconds:.0f}", f"{seconds / own:.2f}", f"{megabytes:.0f} MB"]
        for name, (seconds, megabytes) in measured.items()
    ]
    yield "reading", table(["", "words a second", "time, Tagloom = 1", "peak memory"], rows)


def _peak_megabytes() -> float:
    """Unlike `getrusage`, this leaves out the parent's."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


if __name__ == "__main__":
    if sys.argv[1] == "export":
        _export(*map(Path, sys.argv[2:]))
    else:
        print(_measure(sys.argv[1], *map(Path, sys.argv[2:])), _peak_megabytes())
