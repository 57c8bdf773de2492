"""What the optional pretrained model saves, in languages that it knows and in some it does not."""

import random
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

import regex

from annotator.learning.encoder import files
from annotator.learning.encoder.incremental import read_whole
from annotator.learning.training.learner import Recipe
from annotator.review.simulation.replay import Replay, replay
from benchmarks.corpora import CORPORA, Tagged, rotations
from benchmarks.tables import Tables, percent, table
from taggers.data.layer import UPOS
from taggers.data.text import Examples
from taggers.encoders.vectors import Vectors

_CIPHER = "Punjabi UPOS, letters shuffled"
_LONG = ("Sindhi UPOS", "Marathi XPOS", "Croatian UPOS")
_SHORT = ("Punjabi UPOS", "Malayalam UPOS", "Sranan Tongo", _CIPHER)
_ANY_ACCURACY = 0.01


def provide() -> None:
    """Link the model into Tagloom's folder from the hub's own cache, so that it downloads once."""
    from huggingface_hub import hf_hub_download

    encoder = files.description()
    for name in encoder.files:
        if not (files.folder() / name).exists():
            found = hf_hub_download(encoder.repository, name, revision=encoder.revision)
            (files.folder() / name).symlink_to(found)


def enciphered(sentences: Tagged) -> Tagged:
    """The same language, in a spelling that no model has seen."""
    text = "".join(form for sentence in sentences for form, _ in sentence)
    letters = sorted(set(regex.findall(r"[\p{L}\p{M}]", text)))
    shuffled = random.Random(0).sample(letters, len(letters))
    cipher = str.maketrans("".join(letters), "".join(shuffled))
    return [[(form.translate(cipher), tag) for form, tag in sentence] for sentence in sentences]


def _gold(name: str) -> Tagged:
    return enciphered(CORPORA["Punjabi UPOS"].train) if name == _CIPHER else CORPORA[name].train


def _first_accuracy(name: str) -> str:
    gold = Examples.of(_gold(name))
    recipe = Recipe(vectors=read_whole(gold.text))
    result = replay({UPOS: gold}, recipe, target=_ANY_ACCURACY)
    return percent(result.curve[0].accuracy, 1)


def _replayed(gold: Examples, vectors: Vectors | None) -> tuple[Replay, list[bool]]:
    """With whether the annotator is told, at each point, that the encoder does not help."""
    told: list[bool] = []
    result = replay(
        {UPOS: gold},
        Recipe(vectors=vectors),
        batch=len(gold.text) // 100,
        watch=lambda predictions: told.append(predictions.encoder_is_useless),
    )
    return result, told


def _change(plain: Sequence[Replay], helped: Sequence[Replay], target: float) -> list[str]:
    before, after = (
        mean(each.seconds(each.effort(target)) for each in replays) for replays in (plain, helped)
    )
    return [f"{before:.0f} / {after:.0f}", f"{after / before - 1:+.0%}"]


def _row(name: str) -> list[str]:
    texts = rotations(_gold(name))[::3] if name in _SHORT else [_gold(name)]
    golds = [Examples.of(text) for text in texts]
    vectors = read_whole(golds[0].text)
    plain = [_replayed(gold, None)[0] for gold in golds]
    runs = [_replayed(gold, vectors) for gold in golds]
    helped = [each for each, _ in runs]
    estimate = mean(each.predictions.expected_accuracy for each in helped)
    warned = (
        str(each.curve[told.index(True)].looked_at) if any(told) else "never" for each, told in runs
    )
    changes = *_change(plain, helped, 0.9), *_change(plain, helped, 0.98)
    return [name, *changes, f"{percent(estimate, 1)}%", ", ".join(dict.fromkeys(warned))]


def run(folder: Path) -> Tables:
    provide()
    rows = [[name, _first_accuracy(name)] for name in (*_LONG, *_SHORT) if "UPOS" in name]
    yield "starter", table(["corpus", "right before any answer, %"], rows)
    headings = ["to 90%", "change", "to 98%", "change", "own estimate at 98%", "warned after"]
    yield "pretrained", table(["corpus", *headings], list(map(_row, (*_LONG, *_SHORT))))
