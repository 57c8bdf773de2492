"""A pretrained encoder, described as data."""

import hashlib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from taggers.errors import TaggerError

DESCRIPTION = "encoder.toml"
"""A folder with this file holds the encoder that it describes. Any other folder holds XLM-R."""
XLM_R = Path(__file__).with_name("xlm-roberta-base.toml")
PIECES, WEIGHTS = "sentencepiece.bpe.model", "model.safetensors"
_LAYOUTS = {"xlm-roberta": {PIECES, WEIGHTS}}
"""The architectures that `Encoder` can run, with the files that each needs."""
_VERSION = 1
"""Of our way to make a word's vector. Changing what `Encoder` computes means changing this."""


class ExpectedFile(NamedTuple):
    size: int
    sha256: str


class Description(NamedTuple):
    repository: str
    """On Hugging Face."""
    revision: str
    files: Mapping[str, ExpectedFile]
    layout: str
    layers: range
    """A word's vector is the mean of these layers' outputs. They count from 1."""
    starter: Path | None
    """The weights of a starter that was trained on this encoder's vectors, if there is one."""

    @property
    def identity(self) -> dict[str, str | int]:
        """What a model file records."""
        return {"repository": self.repository, "revision": self.revision, "version": _VERSION}

    @property
    def key(self) -> str:
        """Encoders with the same key give the same vectors."""
        deciding = _VERSION, self.layout, self.layers, sorted(self.files.items())
        return hashlib.sha256(repr(deciding).encode()).hexdigest()[:16]


def description_in(folder: Path) -> Description:
    path = folder / DESCRIPTION if (folder / DESCRIPTION).is_file() else XLM_R
    try:
        data = tomllib.loads(path.read_text("utf-8"))
        files = {
            name: ExpectedFile(int(file["size"]), file["sha256"])
            for name, file in data["files"].items()
        }
        if files.keys() != _LAYOUTS.get(data["layout"]):
            raise ValueError("its layout is unknown, or has other files")
        layers = range(data["first_layer"], data["last_layer"] + 1)
        if not layers or layers[0] < 1:
            raise ValueError("its layers must count upwards from 1")
        starter = path.parent / data["starter"] if "starter" in data else None
        return Description(
            data["repository"], data["revision"], files, data["layout"], layers, starter
        )
    except KeyError as error:
        raise TaggerError(f"{path}: does not describe an encoder: it lacks {error}.") from None
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise TaggerError(f"{path}: does not describe an encoder: {error}.") from None
