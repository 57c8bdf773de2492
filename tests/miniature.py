"""A pretrained model with XLM-R's layout, tiny and random."""

import hashlib
import io

import numpy as np
from safetensors.numpy import save
from samples import TAGGED
from sentencepiece import SentencePieceTrainer

from annotator.learning.encoder import files
from taggers.encoders.description import DESCRIPTION, PIECES, WEIGHTS

WIDTH = 64


def _weights():
    square, norm = (WIDTH, WIDTH), (WIDTH,)
    shapes = {
        "embeddings.word_embeddings": (100, WIDTH),
        "embeddings.position_embeddings": (514, WIDTH),
        "embeddings.token_type_embeddings": (1, WIDTH),
        "embeddings.LayerNorm": norm,
    }
    dense = "attention.self.query attention.self.key attention.self.value attention.output.dense"
    for layer in range(9):
        for name in [*dense.split(), "intermediate.dense", "output.dense"]:
            shapes[f"encoder.layer.{layer}.{name}"] = square
        for name in ("attention.output", "output"):
            shapes[f"encoder.layer.{layer}.{name}.LayerNorm"] = norm
    random, tensors = np.random.default_rng(0), {}
    for name, shape in shapes.items():
        tensors[f"roberta.{name}.weight"] = random.normal(shape == norm, 0.05, shape).astype("f")
        tensors[f"roberta.{name}.bias"] = np.zeros(WIDTH, "f")
    return save(tensors)


def _pieces():
    SentencePieceTrainer.train(
        sentence_iterator=iter(TAGGED.splitlines()),
        model_writer=(model := io.BytesIO()),
        model_type="char",
        minloglevel=2,
    )
    return model.getvalue()


def write(folder, repository="tests/miniature", revision="1"):
    """Its files and its description. Tagloom's own folder gets the description, and so wants it."""
    folder.mkdir()
    lines = [f'repository = "{repository}"', f'revision = "{revision}"', 'layout = "xlm-roberta"']
    lines += ["first_layer = 4", "last_layer = 9"]
    for name, content in {PIECES: _pieces(), WEIGHTS: _weights()}.items():
        (folder / name).write_bytes(content)
        checksum = hashlib.sha256(content).hexdigest()
        lines += [f'[files."{name}"]', f"size = {len(content)}", f'sha256 = "{checksum}"']
    for place in (folder, files.folder()):
        (place / DESCRIPTION).write_text("\n".join(lines), "utf-8")
    return folder


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[3] ^= 1
    path.write_bytes(content)
