"""Part-of-speech taggers that learn from partly tagged sentences.

The names below are the public interface; see docs/python.md.
"""

from taggers.errors import Cancelled, TaggerError
from taggers.lexicon import Lexicon
from taggers.model import Candidate, Model
from taggers.registry import TAGGERS, train
from taggers.settings import Settings
from taggers.storage import load

__all__ = [
    "TAGGERS",
    "Cancelled",
    "Candidate",
    "Lexicon",
    "Model",
    "Settings",
    "TaggerError",
    "load",
    "train",
]
