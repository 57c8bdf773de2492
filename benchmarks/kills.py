"""Killing a program at random moments while it upgrades, edits, imports, merges and retrains.

The victim numbers its actions, and announces each once it has returned. A twin project does the
same actions undisturbed, and the two must then hold the same corpus. Every few kills both start
again from a project of format 1, so that there is an upgrade to interrupt.

Victims are forked from this process, which has the kernels loaded, so it does not run on Windows.
"""

import os
import random
import shutil
import signal
import sys
import time
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

from annotator.corpus.layers import FEATS, GLOSS, LEMMA, UPOS, XPOS
from annotator.folders import RESOURCES
from annotator.learning.training.worker import KERNELS, Worker
from annotator.project import exporting
from annotator.project.edits import answers, documents, layering, restructuring
from annotator.project.project import Project
from annotator.project.storage import schema
from annotator.project.storage.history import Place
from annotator.project.storage.store import Store
from annotator.project.team import handouts, merging
from annotator.review.visits import upcoming
from benchmarks.tables import Tables, table

KILLS = 2000
_KILLS_OF_ONE_PROJECT = 20
_FORMAT_1 = Path(__file__).parent.parent / "tests" / "fixtures" / "project-1.tagloom"
_TEXTS = sorted((RESOURCES / "demo" / "en").iterdir())
_SHARES = {
    "answer": 30,
    "answer in other layers": 14,
    "add a layer": 6,
    "merge": 14,
    "import": 6,
    "remove a document": 4,
    "edit the text": 14,
    "undo or redo": 12,
}
UPGRADE = "upgrade"


def kind_of(number: int) -> str:
    return random.Random(number).choices(list(_SHARES), list(_SHARES.values()))[0]


def _any_place(project: Project, chance: random.Random) -> Place:
    row = chance.randrange(len(project.outline.ids))
    return Place(int(project.outline.ids[row]), chance.randrange(project.outline.words[row]))


def _merge(project: Project, number: int, chance: random.Random) -> None:
    """Hand out, answer in the handout, and take it back. Only the last changes the project."""
    folder = project.path.with_suffix(".handouts")
    shutil.rmtree(folder, ignore_errors=True)
    paths = handouts.hand_out(project, folder, [f"colleague{number}"])
    with Project(paths[0]) as theirs:
        answers.confirm(
            theirs, {_any_place(theirs, chance): {UPOS: f"T{each}"} for each in range(7)}
        )
    merging.merge(project, paths)


def act(project: Project, number: int) -> None:
    """The same number does the same to the same project, in at most one undo step."""
    kind, chance, outline = kind_of(number), random.Random(f"{number}"), project.outline
    if not len(outline.ids) or (kind == "import" and len(outline.documents) < 4):
        options = documents.project_options(project)
        documents.add(project, documents.survey([chance.choice(_TEXTS)], options))
        return
    place = _any_place(project, chance)
    match kind:
        case "merge":
            _merge(project, number, chance)
        case "add a layer":
            layering.add_layers(project, [chance.choice([XPOS, FEATS, LEMMA, GLOSS])])
        case "answer in other layers" if len(project.layers) > 1:
            values = dict.fromkeys(project.layers[1:], f"Case=C{number % 5}")
            answers.confirm(project, {place: values})
        case "import" | "remove a document":
            documents.remove(project, chance.choice(outline.documents).id)
        case "edit the text" if chance.random() < 0.6:
            restructuring.insert_word(project, place, f"word{number}")
        case "edit the text":
            restructuring.delete_sentence(project, place.sentence)
        case "undo or redo":
            _ = project.redo() or project.undo()
        case _:
            answers.confirm(project, {place: {UPOS: f"T{number % 7}"}})


def contents(project: Project) -> tuple:
    """All but times, random identities, and ids, some of which an interrupted import uses up."""
    store = project.store
    # Any import, even an interrupted one, erases the hidden documents that undo cannot bring back.
    opinions = """SELECT name, place, word, layer, annotator, tag, source, overruled FROM tags
        JOIN sentences ON sentences.id = sentence JOIN documents ON documents.id = document
        WHERE visible OR document IN (SELECT subject FROM changes WHERE changes.name = 'documents')
    """
    return (
        [sentence.rows for sentence in exporting.sentences(project, exporting.Export())],
        project.layers,
        sorted(store.rows(opinions)),
        store.rows("SELECT label, undone FROM steps ORDER BY id"),
    )


def _work_until_killed(path: Path, first: int, pipe: int) -> NoReturn:
    """Writes a byte when the project is open, and one after each action."""
    try:
        project = Project(path)
        os.write(pipe, b".")
        Worker(project, lambda: None, upcoming)
        for number in range(first, sys.maxsize):
            act(project, number)
            os.write(pipe, b".")
    finally:
        traceback.print_exc()
        os._exit(1)


def _journal(path: Path) -> Path:
    return Path(f"{path}-journal")


def _await_write(path: Path, seconds: float) -> None:
    """Until so many seconds into the next commit. Most of a merge or an import comes before it."""
    patience = time.monotonic() + 2
    while not _journal(path).exists() and time.monotonic() < patience:
        time.sleep(0.0003)
    time.sleep(seconds)


def _kill(path: Path, first: int, after: int, wait: Callable[[], None]) -> int:
    """After so many announcements and a wait. Returns how many there were in all."""
    heard, pipe = os.pipe()
    if not (victim := os.fork()):
        _work_until_killed(path, first, pipe)
    os.close(pipe)
    with open(heard, "rb") as announcements:
        try:
            count = len(announcements.read(after))
            wait()
        finally:
            os.kill(victim, signal.SIGKILL)
            _, status = os.waitpid(victim, 0)
        if os.waitstatus_to_exitcode(status) != -signal.SIGKILL:
            raise AssertionError("The victim failed before it was killed.")
        return count + len(announcements.read())


class Outcome(NamedTuple):
    """Each by the kind of action."""

    kills: Counter[str]
    in_mid_write: Counter[str]
    acknowledged: Counter[str]


def _is_old(path: Path) -> bool:
    with closing(Store(path, writable=False)) as store:
        return store.format_version < schema.VERSION


def _survive_from_format_1(folder: Path, kills: int, seed: int, outcome: Outcome) -> None:
    folder.mkdir()
    path, chance, done = folder / "victim.tagloom", random.Random(seed), seed * 10**6
    shutil.copyfile(_FORMAT_1, path)
    shutil.copyfile(_FORMAT_1, folder / "twin.tagloom")
    began = time.monotonic()
    with Project(folder / "twin.tagloom") as twin:
        upgrading = time.monotonic() - began
        for _ in range(kills):
            was_old = _is_old(path)
            span = 2 * upgrading if was_old else chance.choices([0.05, 0.5], [9, 1])[0]
            wait = partial(time.sleep, chance.random() * span)
            if chance.random() < 0.5:
                wait = partial(_await_write, path, chance.random() ** 2 * 0.01)
            count = _kill(path, done, 0 if was_old else chance.randrange(1, 4), wait)
            for number in range(done, done := done + max(count - 1, 0)):
                act(twin, number)
                outcome.acknowledged[kind_of(number)] += 1
            outcome.acknowledged[UPGRADE] += was_old and count > 0
            outcome.kills[interrupted := kind_of(done) if count else UPGRADE] += 1
            outcome.in_mid_write[interrupted] += _journal(path).exists()
            # Opened only for reading, an old file is left for the next victim to upgrade.
            with Project(path, writable=not _is_old(path)) as reopened:
                if (found := contents(reopened)) != contents(twin) and count:
                    act(twin, done)  # it may have finished one more unannounced
                    done += 1
                whole = reopened.store.value("PRAGMA integrity_check") == "ok"
                if found != contents(twin) or not whole:
                    raise AssertionError(f"{path} is wrong before action {done}.")
    shutil.rmtree(folder)


def survive(folder: Path, kills: int) -> Outcome:
    """Raises if anything acknowledged is lost, or an action is there in part."""
    KERNELS.start()
    KERNELS.ready.wait()
    outcome = Outcome(Counter(), Counter(), Counter())
    for seed, first in enumerate(range(0, kills, _KILLS_OF_ONE_PROJECT)):
        here = min(_KILLS_OF_ONE_PROJECT, kills - first)
        _survive_from_format_1(folder / f"kills-{seed}", here, seed, outcome)
    return outcome


def run(folder: Path) -> Tables:
    outcome = survive(folder, KILLS)
    rows = [[kind, *(f"{each[kind]:,}" for each in outcome)] for kind in (UPGRADE, *_SHARES)]
    rows.append(["all", *(f"{each.total():,}" for each in outcome)])
    header = ["action", "kills", "of them in mid-write", "acknowledged, all found"]
    yield "kills", table(header, rows)
