"""Reading a text with the encoder, a few sentences at a time."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from annotator.errors import FileError, UserError
from annotator.learning.encoder import files
from annotator.wording import tr
from taggers.data.text import Array, Text
from taggers.encoders.pretrained import Pretrained
from taggers.encoders.store import Stored
from taggers.encoders.vectors import Forms, Vectors, sentences_of
from taggers.errors import Progress, TaggerError, silent

_WORDS_AT_ONCE, _URGENT_WORDS = 500, 250
"""Large batches are quicker, but someone is waiting for the urgent sentences."""
_LOOKED_UP_AT_ONCE = 500
"""Sentences."""


def _in_reading_order(count: int, answered: Sequence[int] | Array) -> list[int]:
    """Sentences to learn from and sentences to ask about in turn, from all over the text."""
    shuffled = np.random.default_rng(0).permutation(count)
    is_answered = np.isin(shuffled, answered)
    turn = np.where(is_answered, np.cumsum(is_answered), np.cumsum(~is_answered))
    return list(shuffled[np.argsort(turn, kind="stable")].tolist())


def _first_words(sentences: Iterable[Forms], words: int) -> list[Forms]:
    """Distinct sentences, until they hold so many words."""
    batch: dict[Forms, None] = {}
    for sentence in sentences:
        words -= 0 if sentence in batch else len(sentence)
        batch[sentence] = None
        if words <= 0:
            break
    return list(batch)


class IncrementalEncoder:
    """Lets a model use the sentences that are read while the others wait. For one thread.

    `vectors` change only when `offer` is called, or when the whole text is read.
    """

    def __init__(self) -> None:
        self.vectors: Vectors | None = None
        self.ready: Array | None = None
        """While `vectors` lack some of the text, whether they have each sentence."""
        self.words_offered = self.words_read = 0
        """Of the text's distinct sentences: those that `vectors` have, and those that are read."""
        self._words = 0
        self.text: Text | None = None
        self._sentences: list[Forms] = []
        self._waiting: dict[Forms, None] = {}
        self._read: dict[Forms, Stored] = {}
        self._pretrained = Pretrained(keeps=True)

    @property
    def share(self) -> float | None:
        """How much of the text is read, or None if nothing is left to read."""
        return self.words_read / self._words if self._waiting else None

    def turn_to(
        self, text: Text, answered: Sequence[int] | Array = (), progress: Progress = silent
    ) -> None:
        """Sentences that were read before, in any project, are not read again."""
        if text is self.text:
            return
        sentences = sentences_of(text)
        order = _in_reading_order(len(sentences), answered)
        wanted = list(dict.fromkeys(sentences[row] for row in order if sentences[row]))
        missing = [sentence for sentence in wanted if sentence not in self._read]
        for begin in range(0, len(missing), _LOOKED_UP_AT_ONCE):
            progress(0)
            self._read |= self._pretrained.store.find(missing[begin : begin + _LOOKED_UP_AT_ONCE])
        self.text, self._sentences = text, sentences
        self._waiting = dict.fromkeys(each for each in missing if each not in self._read)
        self._words = sum(map(len, wanted))
        self.words_read = self._words - sum(map(len, self._waiting))
        if self._waiting and self.vectors:  # they serve on while an edited sentence is read
            self._count_offered()
        else:
            self.offer()

    def lacks(self, rows: Iterable[int]) -> bool:
        """Whether any of these sentences is read, but not yet in `vectors`."""
        return self.ready is not None and any(
            not self.ready[row] and self._sentences[row] in self._read for row in rows
        )

    def read_on(self, progress: Progress, urgent: Iterable[int] = ()) -> None:
        """One batch: of the `urgent` sentences, if any is unread."""
        wanted = filter(self._waiting.__contains__, map(self._sentences.__getitem__, urgent))
        batch = _first_words(wanted, _URGENT_WORDS)
        if not self.words_read:  # the first vectors also say what is usual in this text
            batch = _first_words(chain(batch, self._waiting), _URGENT_WORDS)
        batch = batch or _first_words(self._waiting, _WORDS_AT_ONCE)
        try:
            self._read |= self._pretrained.add(batch, progress, self._words)
        except TaggerError:
            cause = tr("the pretrained model is damaged. Turn it off and on to fetch it again.")
            raise FileError(files.folder(), cause) from None
        for sentence in batch:
            del self._waiting[sentence]
            self.words_read += len(sentence)
        if not self._waiting:
            self.offer()

    def offer(self) -> None:
        """Make `vectors` of all that is read."""
        read = {each: self._read[each] for each in self._sentences if each in self._read}
        self.vectors = Vectors(read, self._pretrained.description.starter) if read else None
        self._count_offered()
        if not self._waiting:
            self._pretrained.unload()

    def _count_offered(self) -> None:
        self.ready, self.words_offered = None, self.words_read
        if self._waiting and (offered := self.vectors):
            self.ready = np.array([sentence in offered for sentence in self._sentences])
            self.words_offered = sum(len(each) for each in set(self._sentences) if each in offered)

    def read(self, progress: Progress, most_words: float = math.inf) -> None:
        """To the end of the text, or until about so many more words are read."""
        before = self.words_read
        goal = min(most_words, self._words - before)
        while self._waiting and self.words_read - before < goal:
            self.read_on(lambda share: progress((self.words_read - before) / goal))
        if self._waiting:
            self.offer()


def read_whole(text: Text, progress: Progress = silent) -> Vectors | None:
    if not files.installed():
        raise UserError(tr("The pretrained model is not on this computer."), "tagloom pretrained")
    return Pretrained(keeps=True).vectors(text, progress) if len(text) else None
