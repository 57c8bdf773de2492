"""The one way to a text's vectors: from the store, or else from the encoder."""

import os
import threading
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import platformdirs

from taggers.data.text import Array, Text
from taggers.encoders.description import description_in
from taggers.encoders.encoder import Encoder
from taggers.encoders.store import Stored, VectorStore
from taggers.encoders.vectors import Forms, Vectors, sentences_of
from taggers.errors import Progress, TaggerError, part_of, silent

HOW_TO_GET = (
    "Run “tagloom pretrained” to download it (1.1 GB), or tick “Use a pretrained model” "
    "in the window’s Models view."
)
_WORDS_AT_ONCE = 1000


def usual_folder() -> Path:
    """Where Tagloom installs the encoder's files."""
    home = os.environ.get("TAGLOOM_HOME") or platformdirs.user_data_path("Tagloom", appauthor=False)
    return Path(home) / "pretrained"


def store_folder() -> Path:
    usual = platformdirs.user_cache_path("Tagloom", appauthor=False)
    return Path(os.environ.get("TAGLOOM_HOME") or usual) / "vectors"


class Pretrained:
    """The encoder whose files are in `folder`, or else in Tagloom's own. It downloads nothing.

    Threads and models may share it, and then encode no sentence twice. Tagloom's own also uses the
    vectors that earlier runs have kept, and if it `keeps`, adds to them. Text that passes only once
    should not be kept, since it would push out the projects' vectors.
    """

    def __init__(self, folder: str | PathLike[str] | None = None, keeps: bool = False) -> None:
        self.folder = usual_folder() if folder is None else Path(folder)
        self.description = description_in(self.folder)
        # Only the installed files were checked against the description.
        shared = store_folder() if self.folder == usual_folder() else None
        self.store = VectorStore(shared, self.description.key, keeps)
        self._keeps = keeps
        self._encoder: Encoder | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.folder, self._keeps)

    def require(self) -> None:
        """Raises `TaggerError`, which says how to get the files, unless they are there."""
        if not all((self.folder / name).is_file() for name in self.description.files):
            raise TaggerError(
                f"The pretrained model {self.description.repository} is needed, and is not in "
                f"{self.folder}. {HOW_TO_GET}"
            )

    def vectors(self, text: Text, progress: Progress = silent) -> Vectors:
        """The text must have a word."""
        sentences = [sentence for sentence in sentences_of(text) if sentence]
        return Vectors(self._stored(sentences, progress), self.description.starter)

    def encode(
        self, sentences: Sequence[Sequence[str]], progress: Progress = silent
    ) -> list[Array]:
        """For each sentence, a row of bytes for each word. No sentence may be empty."""
        stored = self._stored([tuple(sentence) for sentence in sentences], progress)
        return [stored[tuple(sentence)]() for sentence in sentences]

    def add(self, batch: list[Forms], progress: Progress, words: int) -> dict[Forms, Stored]:
        """Encode and store some sentences of a text of so many `words`."""
        rows = self._loaded().encode(batch, progress)
        return self.store.add(dict(zip(batch, rows, strict=True)), words)

    def unload(self) -> None:
        """Free the memory of the weights, until they are needed again."""
        self._encoder = None

    def _stored(self, sentences: list[Forms], progress: Progress) -> dict[Forms, Stored]:
        progress(0)
        wanted = list(dict.fromkeys(sentences))
        found, words = self.store.find(wanted), sum(map(len, wanted))
        missing = [sentence for sentence in wanted if sentence not in found]
        runs = Text.of(missing).batches(_WORDS_AT_ONCE)
        for done, run in enumerate(runs):
            found |= self.add(
                [missing[at] for at in run], part_of(progress, done, len(runs)), words
            )
        return {sentence: found[sentence] for sentence in wanted}

    def _loaded(self) -> Encoder:
        with self._lock:
            if not self._encoder:
                self.require()
                try:
                    self._encoder = Encoder(self.folder)
                except TaggerError as error:
                    raise TaggerError(f"{error} {HOW_TO_GET}") from None
                except OSError as error:
                    cause = error.strerror or error
                    raise TaggerError(f"{self.folder}: cannot be read: {cause}.") from error
            return self._encoder
