"""Telling whose answers a file holds, where it does not say.

The setting `sources` remembers the name that each path or unrelated project was given.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from annotator.corpus.sentence import Source
from annotator.project.edits.documents import unused_name
from annotator.project.project import Project
from annotator.project.storage import merges
from annotator.project.storage.store import path_key
from annotator.project.team.work import Work


class Doubt(NamedTuple):
    """A file whose annotator has a name that is taken, and who may or may not be that person."""

    path: Path
    name: str
    other_name: str
    """What they are called if both are kept."""


Choices = Mapping[tuple[Path, str], str]
"""For a file and a name in it, the annotator that it is to count as."""


class Naming:
    """Names the annotators of files that are merged one after another."""

    def __init__(self, project: Project, choices: Choices, annotator: str = "") -> None:
        self._project, self._choices, self._annotator = project, choices, annotator
        self.sources = dict(project.settings.sources)
        self._taken = merges.annotators(project.store)
        self.doubts: list[Doubt] = []
        self.annotators: dict[Path, list[str]] = {}

    def named(self, work: Work) -> Work:
        """With its annotators called what they are in the project."""
        names = {name: self._name(work, name, key) for name, key in self._unsure(work)}
        self._taken.add(names.get(work.person, work.person))
        self.annotators[work.path] = sorted({*names.values()} or {work.person} - {""})
        return replace(work, annotators=names, person=names.get(work.person, work.person))

    def _unsure(self, work: Work) -> Iterator[tuple[str, str]]:
        """Each name that is only the file's own, with its key in `sources`."""
        if work.is_plain:
            yield work.person, path_key(work.path)
        elif not work.person and not self._project.is_handout and not self._is_copy(work):
            for name in sorted(_answerers(work)):
                yield name, f"{work.identity or path_key(work.path)} {name}"

    def _is_copy(self, work: Work) -> bool:
        if work.identity or self._project.settings.identity:
            return work.identity == self._project.settings.identity
        # Both are from format 1. A copy has an answer that we gave in the same second.
        if any(key.startswith(path_key(work.path)) for key in self.sources):
            return False
        ours = merges.answer_times(self._project.store)
        return any(
            (line.id, word, voice.annotator, given.time) in ours
            for line in work.lines
            for word, voice, given in work.opinions_in(line)
        )

    def _name(self, work: Work, name: str, key: str) -> str:
        chosen = (work.is_plain and self._annotator) or self._choices.get((work.path, name))
        chosen = chosen or self.sources.get(key)
        if not chosen and name in self._taken:
            chosen = _unused(work.path, name, self._taken)
            self.doubts.append(Doubt(work.path, name, chosen))
        self.sources[key] = chosen or name
        self._taken.add(self.sources[key])
        return self.sources[key]


def _answerers(work: Work) -> set[str]:
    return {
        voice.annotator
        for line in work.lines
        for _, voice, given in work.opinions_in(line)
        if given.source == Source.CONFIRMED
    }


def _unused(path: Path, name: str, taken: Collection[str]) -> str:
    where = path.resolve().parent.name if name == path.stem else path.stem
    return unused_name(f"{where}/{name}", taken)
