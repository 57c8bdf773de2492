"""Taking what colleagues have changed into a project, keeping who said what."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from annotator.corpus.layers import from_data
from annotator.corpus.sentence import Source
from annotator.errors import FileError
from annotator.project.edits import documents, layering
from annotator.project.project import Project
from annotator.project.storage import (
    facts,
    merges,
    originals,
    sentences,
    settings,
    states,
    tag_names,
)
from annotator.project.storage.facts import DOCUMENT, ENTRY, GUIDELINE, LAYER, NAME, RULE, TAG
from annotator.project.storage.opinions import Opinion
from annotator.project.storage.tag_names import TagNames
from annotator.project.team import conventions, matching, passages
from annotator.project.team.ancestry import Ancestry
from annotator.project.team.conventions import Conventions
from annotator.project.team.lines import Line
from annotator.project.team.merger import Merger, Target
from annotator.project.team.names import Choices, Doubt, Naming
from annotator.project.team.reading import read_work
from annotator.project.team.work import Reader, Work, of_store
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
    """Those whose words or boundaries changed, or that were deleted or brought back."""
    documents: int = 0
    """Added or renamed."""
    conventions: int = 0
    """Tags of the tagset, guidelines, rules and lexicon entries."""
    layers: list[str] = field(default_factory=list)
    cells: int = 0
    """Other cells and comments, such as heads."""
    annotators: dict[str, list[str]] = field(default_factory=dict, compare=False)
    """For each file, whom it counted as, where it has its own annotators."""
    tagset: list[str] = field(default_factory=list, compare=False)
    """A sentence for each tag that was renamed, merged into another, added or removed."""
    doubts: list[Doubt] = field(default_factory=list, compare=False)
    answers: list[Opinion] = field(default_factory=list, compare=False, repr=False)
    """Those that `tags` counts."""


class Merge:
    """Reads the files once, for any number of previews and then the merge itself."""

    def __init__(
        self, project: Project, paths: Sequence[Path], progress: Progress = silent
    ) -> None:
        self._project = project
        self._works = [
            self._read(path, part_of(progress, index, len(paths)))
            for index, path in enumerate(paths)
        ]

    def _read(self, path: Path, progress: Progress) -> Work:
        return read_work(path, documents.project_options(self._project), self._project, progress)

    def _label(self) -> str:
        return tr("Merge colleagues’ work")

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
        with self._project.action(self._label()):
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
        self._ancestry = Ancestry(merges.merged_steps(project.store))
        self.merged = Merged()

    def take_all(self, works: Sequence[Work], progress: Progress) -> None:
        tags, names = list(self._project.tagset), tag_names.read(self._store)
        for index, work in enumerate(works):
            self._take(self._naming.named(work), part_of(progress, index, len(works)))
        self.merged.tagset = list(conventions.tagset_news(self._store, tags, names))
        self._project.change_settings(sources=self._naming.sources)
        self._project.history.mark_as_merge()
        self.merged.tags = len(self.merged.answers)
        self.merged.doubts = self._naming.doubts
        self.merged.annotators = {str(path): own for path, own in self._naming.annotators.items()}

    def count_conflicts(self) -> None:
        self.merged.conflicts = states.count_disputed(self._store)

    def _ours(self) -> Work:
        own = settings.read(self._store)
        return of_store(self._store, own, own.tagset_layer)

    def _skip(self, work: Work, *causes: str) -> None:
        self.merged.skipped += [f"{work.path.name}: {cause}" for cause in causes]

    def _conventions(self, work: Work, ours: Work, names: TagNames, shared: bool) -> Conventions:
        own = settings.read(self._store)
        theirs = Reader(work, own, names).of_project() if shared else {}
        return Conventions(Reader(ours, own, names).of_project(), theirs, self._ancestry)

    def _take(self, work: Work, progress: Progress) -> None:
        """The tags' names come first, since all else is read in them."""
        ours = self._ours()
        known = {each for each in work.documents if _has_had(ours, each)}
        is_related = bool(known or (work.identity and work.identity == ours.identity))
        shared = is_related and bool(work.conventions)
        renames = self._conventions(work, ours, ours.names, shared)
        with work.checking():
            self._skip(work, *renames.take_names(ours.names, work.names))
            names = conventions.checked_names(renames.of_kind(NAME))
        if not is_related:  # its names are not ours of an earlier time
            work = replace(work, names=_as_they_are(ours))
        old_names, agreed = ours.names, self._conventions(work, ours, names, shared)
        with work.checking():
            self._skip(work, *agreed.take(names, TAG, GUIDELINE, RULE, ENTRY))
            agreed.take_names(old_names, work.names)
        conventions.rename_tags(self._project, names)
        if self._add_layers(work, agreed) or names.renamed != old_names.renamed:
            ours = self._ours()
        new = self._take_documents(work, ours, agreed) if shared else set()
        work, unmatched = matching.by_text(work, ours, {0, *work.documents} - known - new)
        if not (work.lines or is_related or work.skipped):
            cause = tr("has no sentence in common with this project. Import it instead.")
            raise FileError(work.path, cause)
        self.merged.skipped += [*work.skipped, *unmatched]
        if known:
            with work.checking():
                work = matching.with_our_ids(work, ours)
        self._take_passages(work, ours, names, new, progress)
        with work.checking():
            self.merged.conventions += conventions.write(self._project, agreed, old_names, names)
        agreed.write_versions(self._store, names)

    def _add_layers(self, work: Work, agreed: Conventions) -> bool:
        """Those that they have added. A merge takes no layer away."""
        own, new = settings.read(self._store), []
        for key, _, is_asked in agreed.changes(LAYER):
            with work.checking():
                layer = from_data(json.loads(facts.parts(key)[2]))
            if is_asked and layer in work.asked and layer not in own.layers:
                new.append(layer)
                agreed.values[key] = True
        if new:
            # An earlier file's layers are not yet among those that the project knows of.
            earlier = [layer for layer in own.layers if layer not in self._project.layers]
            layering.put_layers(self._project, [*earlier, *new])
            self.merged.layers += [layer.name for layer in new]
        lacking = tr("its layer {0} is not in this project. Add it, and merge again.")
        stored = (*own.stored_layers, *new)
        self._skip(work, *(lacking.format(each.name) for each in work.asked if each not in stored))
        return bool(new)

    def _take_documents(self, work: Work, ours: Work, agreed: Conventions) -> set[int]:
        """Adds those that they have imported, and returns their identities. None is removed."""
        store, new = self._store, set()
        for key, was, name in agreed.changes(DOCUMENT):
            identity, held = int(facts.parts(key)[2]), agreed.values.get(key)
            stored = {each.identity: each for each in merges.documents(store) if each.visible}
            if name is None:
                self._skip(work, tr("the document {0} was removed there, and stays.").format(held))
                continue
            name = documents.unused_name(name, {each.name for each in stored.values()})
            if held is None and not _has_had(ours, identity):
                digest, origin = work.documents[identity]
                if any(d.digest == digest and i not in work.documents for i, d in stored.items()):
                    agreed.leave(key)  # both imported one file, so it is matched by its text
                    continue
                new_id = sentences.add_document(store, name, digest, True, identity)
                if origin.content:
                    originals.keep(store, new_id, origin)
                new.add(identity)
            elif held is not None and held == was:
                sentences.rename_document(store, stored[identity].id, name)
            else:
                continue
            agreed.values[key] = name
            self.merged.documents += 1
        return new

    def _take_passages(
        self, work: Work, ours: Work, names: TagNames, new: set[int], progress: Progress
    ) -> None:
        ids = {each.identity: each.id for each in merges.documents(self._store) if each.visible}
        target = Target(self._store, settings.read(self._store), names, ours, ids, self._ancestry)
        # A handout to the owner's own name is a second opinion, and replaces none.
        is_own = not work.is_plain and work.person == self._project.annotator
        merger = Merger(target, work, "" if is_own else work.person)
        found, left_out = list(passages.find(work, ours, self._ancestry)), list[Line]()
        for index, passage in enumerate(found):
            progress(index / len(found))
            own = {line.document for line in passage.theirs}
            # A handout keeps to the sentences that it was given.
            is_foreign = bool(ours.person) and not passage.was_seen and not own & new
            if is_foreign or not own <= ids.keys():
                left_out += passage.theirs
            else:
                merger.merge(passage)
        if work.person or not ours.person:
            self._report(work, left_out, bool(ours.person))
        if merger.left_heads:
            cause = tr("heads that differ were left out: {0:,}. Update takes every column.")
            self._skip(work, cause.format(merger.left_heads))
        self.merged.answers += merger.answers
        for name, count in merger.counts.items():
            setattr(self.merged, name, getattr(self.merged, name) + count)

    def _report(self, work: Work, left_out: list[Line], is_handout: bool) -> None:
        counts = Counter[int]()
        for line in left_out:
            for _, voice, given in work.opinions_in(line):
                if given.source == Source.CONFIRMED and work.person in ("", voice.annotator):
                    counts[line.document] += 1
        wording = (
            tr("answers in {0} that are outside this handout were left out: {1:,}.")
            if is_handout
            else tr("the document {0} was removed here, so its answers were left out: {1:,}.")
        )
        for document, count in counts.items():
            self._skip(work, wording.format(work.documents[document].origin.name, count))


def _has_had(ours: Work, document: int) -> bool:
    key = facts.key_of(None, DOCUMENT, document)
    return document in ours.documents or key in ours.versions.get(None, {})


def _as_they_are(ours: Work) -> TagNames:
    """Names by which each tag that the project has today stays itself."""
    tags = (facts.parts(key) for key in ours.conventions)
    return TagNames({id_: ours.names.name(id_) for _, kind, id_ in tags if kind == TAG})
