"""Part-of-speech taggers that learn from partly tagged sentences.

The names below are the public interface; see docs/python.md.
"""

from taggers.api import load, load_segmenter, train, train_layers
from taggers.data.layer import Kind, Layer
from taggers.data.lexicon import Lexicon
from taggers.data.settings import Settings
from taggers.encoders.pretrained import Pretrained
from taggers.errors import Cancelled, TaggerError
from taggers.layers import Analyser
from taggers.model import Candidate, Model
from taggers.registry import TAGGERS
from taggers.words.segmenter import Segmenter, train_segmenter
from taggers.words.tokens import Token

__all__ = [
    "TAGGERS",
    "Analyser",
    "Cancelled",
    "Candidate",
    "Kind",
    "Layer",
    "Lexicon",
    "Model",
    "Pretrained",
    "Segmenter",
    "Settings",
    "TaggerError",
    "Token",
    "load",
    "load_segmenter",
    "train",
    "train_layers",
    "train_segmenter",
]
