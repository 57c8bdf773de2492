"""The lemmas in a project's lexicon, as the lemmatiser reads them."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from annotator.project.edits import lexicons
from annotator.project.project import Project

Entries = list[tuple[str, str]]


class ListedLemmas(Mapping[str, Entries]):
    """(tag, lemma) pairs by lookup key. They are read on demand, for there may be millions."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._entries = lru_cache(200_000)(self._read)

    def _read(self, key: str) -> Entries:
        return [each for each in lexicons.readings(self._project, key).items() if each[1]]

    def __getitem__(self, key: str) -> Entries:
        if not (entries := self._entries(key)):
            raise KeyError(key)
        return entries

    def __iter__(self) -> Iterator[str]:
        return filter(self._read, lexicons.listed_keys(self._project, "", -1))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return bool(lexicons.listed_keys(self._project, "", 1))
