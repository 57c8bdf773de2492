"""Exporting to several files: one for each document, or for training, development and test."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from pathlib import Path

from annotator.errors import FileError, UserError
from annotator.formats.catalogue import FORMATS, format_for
from annotator.formats.writing import Written
from annotator.project import exporting
from annotator.project.exporting import Export
from annotator.project.project import Project
from annotator.project.storage.outline import Document
from annotator.system import safe_name
from annotator.wording import tr
from taggers.errors import Progress, part_of, silent

Plan = Mapping[Path, Export]
"""What to write to each file."""
_PART_NAMES = {2: ("train", "test"), 3: ("train", "dev", "test")}


def parse_shares(text: str) -> tuple[int, ...]:
    parts = text.replace(",", " ").replace("/", " ").split()
    shares = tuple(int(part) for part in parts if part.isdecimal() and len(part) < 4)
    if len(shares) < len(parts) or len(shares) not in _PART_NAMES or sum(shares) != 100:
        message = tr(
            "“{0}” is not a split. Give the percentages for training, development and test, which "
            "add up to 100, such as 80,10,10."
        )
        raise UserError(message.format(text))
    return shares


def document_named(project: Project, name: str) -> Document:
    documents = project.outline.documents
    for wanted in (name, Path(name).stem):
        for document in documents:
            if document.name == wanted:
                return document
    names = ", ".join(f"“{each.name}”" for each in documents[:20]) + "…" * (len(documents) > 20)
    raise UserError(tr("There is no document “{0}”. The project has: {1}.").format(name, names))


def by_document(project: Project, path: Path, export: Export) -> Plan:
    """For `corpus.eaf`, the files `corpus/NAME.eaf`."""
    export = replace(export, format=export.format or format_for(path))
    folder, suffix = path.with_suffix(""), path.suffix or FORMATS[export.format].extensions[0]
    plan, taken = {}, set[str]()
    for document in project.outline.documents:
        name = safe_name(document.name)
        while name.casefold() in taken:  # two names may differ only in what a file's name cannot
            name += f"-{document.id}"
        taken.add(name.casefold())
        plan[folder / f"{name}{suffix}"] = replace(export, document=document.id, makes_folder=True)
    return plan


def _shuffled(project: Project, export: Export) -> list[tuple[bytes, int]]:
    """The sentences' ids, ordered by a hash of their words, which is the same at every export."""
    return sorted(
        (hashlib.sha256("\t".join(state.forms).encode()).digest(), state.id)
        for state in exporting.selected(project, export)
    )


def split(project: Project, path: Path, export: Export, shares: Sequence[int]) -> Plan:
    """For `corpus.conllu`, `corpus-train.conllu` and so on, with these percentages of sentences."""
    export = replace(export, format=export.format or format_for(path))
    if FORMATS[export.format].rewrite:
        message = tr("FLEx and ELAN files hold whole texts, and cannot be split. Choose CoNLL-U.")
        raise UserError(message)
    order = _shuffled(project, export)
    # Copies of a sentence stay in one part, unless there are enough to upset the shares.
    leeway = len(order) * min(filter(None, shares)) // 400
    cuts = [0]
    for reached in accumulate(shares):
        cut = round(len(order) * reached / 100)
        later = range(max(cut, 1), min(cut + leeway + 1, len(order)))
        cuts.append(next((at for at in later if cut and order[at][0] != order[at - 1][0]), cut))
    plan = {}
    parts = zip(_PART_NAMES[len(shares)], shares, pairwise(cuts), strict=True)
    for name, share, (start, end) in parts:
        if share and start >= end:
            message = tr("There are too few sentences ({0:,}) to split in these shares.")
            raise UserError(message.format(len(order)))
        if share:
            ids = frozenset(sentence for _, sentence in order[start:end])
            plan[path.with_stem(f"{path.stem}-{name}")] = replace(export, sentences=ids)
    return plan


def write(project: Project, plan: Plan, progress: Progress = silent) -> Written:
    left_out, notes = set[str](), list[str]()
    for index, (path, export) in enumerate(plan.items()):
        try:
            if export.makes_folder:
                path.parent.mkdir(exist_ok=True)
        except OSError as error:
            cause = tr("cannot be made as a folder: {0}.").format(error.strerror)
            raise FileError(path.parent, cause) from error
        written = exporting.write(project, path, export, part_of(progress, index, len(plan)))
        left_out.update(written.left_out)
        notes += [f"{path.name}: {note}" if len(plan) > 1 else note for note in written.notes]
    return Written(sorted(left_out), notes)
