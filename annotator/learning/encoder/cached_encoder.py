"""The encoder for models that are saved, scored or asked for a second opinion."""

from os import PathLike

from annotator.learning.encoder import cache
from taggers.data.text import Array
from taggers.encoders.pretrained import Pretrained
from taggers.encoders.vectors import Forms
from taggers.errors import Progress


class CachedEncoder(Pretrained):
    """What the window or another command has read, it does not read again."""

    remembered_words = 50_000  # the cache has the others

    def __init__(self, folder: str | PathLike[str] | None = None, keeps: bool = True) -> None:
        """`keeps` is false for text that passes once, lest it push projects out of the cache."""
        super().__init__(folder)
        self._keeps = keeps

    def _read(self, sentences: list[Forms], progress: Progress) -> dict[Forms, Array]:
        progress(0)
        known = cache.recall(sentences)
        missing = [sentence for sentence in sentences if sentence not in known]
        read = super()._read(missing, progress) if missing else {}
        if read and self._keeps:
            cache.keep(read)
        return known | read
