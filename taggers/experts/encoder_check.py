"""How a model file names its encoder, and tells that the one at hand is the same."""

import numpy as np

from taggers.data.settings import Encodes
from taggers.encoders.pretrained import HOW_TO_GET
from taggers.errors import TaggerError
from taggers.model import ModelState

PROBE = ("The", "dog", "sleeps", ".")
"""A file keeps these words' vectors, which tell the encoder from another with the same layout."""
_MOST_DRIFT = 0.2
"""Far more than processors differ by, as a share of the vectors' length."""


def encoder_state(encoder: Encodes) -> ModelState:
    return {"encoder": encoder.description.identity, "probe": encoder.encode([PROBE])[0]}


def check_encoder(encoder: Encodes, state: ModelState) -> None:
    """Raises `TaggerError` unless it is the one that the model was trained with."""
    identity = encoder.description.identity
    named = {field: state["encoder"][field] for field in identity}
    if named != identity:
        raise TaggerError(
            "needs the pretrained model {repository} (revision {revision}, vectors of version "
            "{version}), which this Tagloom does not use. ".format(**named)
            + "Use the Tagloom that made it, or train it again."
        )
    expected = state["probe"].astype(np.float32)
    if expected.shape[:-1] != (len(PROBE),):
        raise ValueError("probe")
    (found,) = encoder.encode([PROBE])
    drift = np.linalg.norm(found - expected) if found.shape == expected.shape else np.inf
    if drift > _MOST_DRIFT * np.linalg.norm(expected):
        raise TaggerError(
            f"was trained with {named['repository']}, and the pretrained model here is another "
            f"one, or is damaged. {HOW_TO_GET}"
        )
