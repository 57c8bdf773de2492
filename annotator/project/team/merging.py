"""Taking what colleagues have changed into a project, keeping who said what."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from annotator.corpus.layers import in_order
from annotator.errors import FileError
from annotator.project.edits import documents, layering
from annotator.project.edits.tagsets import add_missing
from annotator.project.project import Project
from annotator.project.storage import merges, originals, sentences, settings, states
from annotator.project.team import conventions, following, lines, three_way
from annotator.project.team.lines import Line, Passage, facts_of
from annotator.project.team.names import Choices, Doubt, Naming
from annotator.project.team.passages import Merger, deleted_note
from annotator.project.team.work import Work, left_out, read_work
from annotator.wording import tr
from taggers.errors import Progress, part_of, silent


@dataclass
class Merged:
    tags: int = 0
    """Answers taken in, in all the layers that are asked about."""
    conflicts: int = 0
    """All the words that the project then has in conflict, in any layer."""
    skipped: list[str] = field(default_factory=list)
    """A line for each thing that could not be taken."""
    cleared: int = 0
    flags: int = 0
    """Added, changed or removed. A clash that is not between two answers leaves one too."""
    texts: int = 0
    """Translations, and values in the layers that are not asked about, such as glosses."""
    sentences: int = 0
    """Those whose words or boundaries changed, or that were deleted."""
    documents: int = 0
    conventions: int = 0
    """Tags of the tagset, guidelines, rules and lexicon entries."""
    layers: list[str] = field(default_factory=list)
    annotators: dict[str, list[str]] = field(default_factory=dict, compare=False)
    """For each file, whom it counted as, where it has its own annotators."""
    doubts: list[Doubt] = field(default_factory=list, compare=False)


class Merge:
    """Reads the files once, for any number of previews and then the merge itself."""

    def __init__(
        self, project: Project, paths: Sequence[Path], progress: Progress = silent
    ) -> None:
        options = documents.project_options(project)
        self._project = project
        self._works = [
            read_work(path, options, project, part_of(progress, index, len(paths)))
            for index, path in enumerate(paths)
        ]

    def preview(
        self, choices: Choices | None = None, annotator: str = "", progress: Progress = silent
    ) -> Merged:
        """What `carry_out` would do. The project stays as it is."""
        intake = _Intake(self._project, Naming(self._project, choices or {}, annotator))
        with self._project.rehearsal(intake.count_conflicts):
            intake.take_all(self._works, progress)
        return intake.merged

    def carry_out(
        self, choices: Choices | None = None, annotator: str = "", progress: Progress = silent
    ) -> Merged:
        """As one undo step. `annotator` is that of every file that does not say whose it is."""
        intake = _Intake(self._project, Naming(self._project, choices or {}, annotator))
        with self._project.action(tr("Merge colleagues’ work")):
            intake.take_all(self._works, progress)
        intake.count_conflicts()
        return intake.merged


def merge(project: Project, paths: Sequence[Path], progress: Progress = silent) -> Merged:
    merging = Merge(project, paths, part_of(progress, 0, 2))
    return merging.carry_out(progress=part_of(progress, 1, 2))


class _Intake:
    """Works within an action, in which the project's settings and outline are still the old."""

    def __init__(self, project: Project, naming: Naming) -> None:
        self._project, self._store, self._naming = project, project.store, naming
        self._seen = merges.seen(project.store)
        self.merged = Merged()

    def take_all(self, works: Sequence[Work], progress: Progress) -> None:
        project, merged = self._project, self.merged
        new = in_order(
            layer for work in works for layer in work.new_layers if layer not in project.layers
        )
        layering.put_layers(project, new)
        merged.layers = [layer.name for layer in new]
        self._settings = settings.read(self._store)
        self._merger = Merger(self._store, self._settings)
        before = conventions.of(project)
        after = dict(before)
        for index, work in enumerate(works):
            self._take(self._naming.named(work), part_of(progress, index, len(works)))
            clashes = conventions.take(after, *work.conventions)
            merged.skipped += [f"{work.path.name}: {clash}" for clash in clashes]
        used = {(conventions.TAG, tag) for tag in self._merger.tags_used}
        for work in works:
            theirs = work.conventions[1]
            after |= {key: theirs[key] for key in theirs if key in used and key not in after}
        add_missing(project, (tag for kind, tag in used - after.keys()))
        merged.conventions = conventions.write(project, before, after)
        project.change_settings(sources=self._naming.sources)
        for name, count in self._merger.counts.items():
            setattr(merged, name, count)
        merged.doubts = self._naming.doubts
        merged.annotators = {str(path): own for path, own in self._naming.annotators.items()}

    def _take(self, work: Work, progress: Progress) -> None:
        lacking = tr("{0}: its layer {1} is not in this project. Add it, and merge again.")
        skipped = [
            lacking.format(work.path.name, layer.name)
            for layer in work.layers
            if layer not in self._settings.stored_layers
        ]
        skipped += work.skipped
        is_whole = not skipped
        added = self._add_documents(work)
        edits = merges.edits(self._store)
        found = self._find(work, edits, added)
        hosts, first = iter(found.lines), 0
        for index, passage in enumerate(work.passages):
            progress(index / len(work.passages))
            own = [line for some in islice(hosts, len(passage.start)) for line in some]
            first, retokenized = first + len(passage.start), first in found.retokenized
            if _document_of(passage) in added or not _has_news(passage):
                continue
            if passage.identity in self._seen:
                continue
            if not self._take_passage(work, passage, own, found.documents, edits.changed):
                skipped.append(left_out(work, index, retokenized))
            elif is_whole and passage.identity:
                self._remember([passage.identity])
        if not skipped:
            self._remember(work.steps)
        self.merged.skipped += skipped

    def _find(self, work: Work, edits: merges.Edits, added: set[int]) -> following.Found:
        ours = lines.bare_lines(self._store)
        if work.is_plain:
            lines.name_all(self._store, ours)
        theirs = [line for passage in work.passages for line in passage.start]
        found = following.find(ours, theirs, edits)
        if not (any(found.lines) or found.documents or added or work.skipped):
            cause = tr("has no sentence in common with this project. Import it instead.")
            raise FileError(work.path, cause)
        return found

    def _take_passage(
        self, work: Work, passage: Passage, own: list[Line], ours: dict[int, int], edited: set[int]
    ) -> bool:
        """Whether it could be."""
        ids = list(dict.fromkeys(line.address.id for line in own if line.address))
        # An earlier passage of theirs may have removed a sentence that held this one too.
        if ids := [each for each in ids if merges.has_sentence(self._store, each)]:
            # A handout to the owner's own name is a second opinion, and replaces none.
            is_own = not work.is_plain and work.person == self._project.annotator
            self._merger.merge(passage, ids, "" if is_own else work.person)
            return True
        if not passage.end:
            return True
        address = passage.start[0].address if passage.start else None
        if not address or address.document not in ours or address.id not in edited:
            return False
        if _has_new_facts(passage):
            self._merger.add(passage, ours[address.document], deleted_note())
        return True

    def _add_documents(self, work: Work) -> set[int]:
        """Those that they have imported, and we have not. Returns their ids of them."""
        added, store = set(), self._store
        for document, (digest, origin) in work.new_documents.items():
            passages = [each for each in work.passages if _document_of(each) == document]
            if digest in sentences.names_by_digest(store):
                continue
            name = documents.unused_name(origin.name, {*merges.document_names(store).values()})
            new_id = sentences.add_document(store, name, digest, visible=True)
            if origin.content:
                originals.keep(store, new_id, origin)
            for passage in passages:
                self._merger.add(passage, new_id)
            added.add(document)
        self.merged.documents += len(added)
        return added

    def _remember(self, identities: Sequence[int]) -> None:
        merges.remember(self._store, (each for each in identities if each not in self._seen))
        self._seen.update(identities)

    def count_conflicts(self) -> None:
        self.merged.conflicts = states.count_disputed(self._store)


def _document_of(passage: Passage) -> int | None:
    address = (passage.start or passage.end)[0].address
    return address.document if address else None


def _has_news(passage: Passage) -> bool:
    return passage.restructured or facts_of(passage.start) != facts_of(passage.end)


def _has_new_facts(passage: Passage) -> bool:
    """Unlike clearing a tag or removing a flag, these are worth bringing a sentence back for."""
    pairs = zip(facts_of(passage.start), facts_of(passage.end), strict=False)
    return passage.restructured or any(any(three_way.news(*pair)) for pair in pairs)
