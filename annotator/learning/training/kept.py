"""The learner of `status` and `ask`, kept in this computer's cache from one command to the next.

The next command carries on as the window would after the same answers. A model file cannot serve
for that, since a model from one can learn no more. So this is a pickle, like Numba's cache of the
kernels, and like that it is read only by the very installation that wrote it.
"""

import hashlib
import pickle
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np

import annotator
import taggers
from annotator import folders
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training import recipe
from annotator.learning.training.learner import Learner, LearnerState, Recipe
from annotator.project.project import Project
from annotator.project.storage.store import path_key
from taggers.errors import Progress, TaggerError, silent
from taggers.storage.atomic import replacing

_WORTH_KEEPING = 20_000
"""Words. A shorter text is trained on anew, which takes a second or two."""
_MOST_LAG = 1 / 3
"""The window makes up for its lag whenever the annotator pauses, so a command allows less."""
_RESCORED_WORDS = 15_000
_MOST_PROJECTS = 3
"""A file can take hundreds of megabytes, so only the latest few stay."""


def recent_predictions(project: Project, progress: Progress = silent) -> CorpusPredictions:
    """Like `fresh_predictions`, but after a few answers the last model only learns those."""
    if recipe.uses_pretrained(project):  # each command reads on, and has more vectors to train on
        return recipe.fresh_predictions(project, progress)
    wanted = recipe.recipe_of(project)
    key = _key(project, wanted)
    learner = _caught_up(project, wanted, _load(project, key))
    if learner and learner.lag() < _MOST_LAG:
        return _with_doubts_rescored(learner) if learner.lag() else learner.predictions
    learner = learner or Learner(project.snapshot(), wanted)
    learner.retrain(progress)
    if len(learner.predictions.snapshot.text) >= _WORTH_KEEPING and learner.knows_words:
        _save(project, key, learner.state())
    return learner.predictions


def _caught_up(project: Project, wanted: Recipe, state: LearnerState | None) -> Learner | None:
    """None if the text has changed since."""
    if not state:
        return None
    old = state.predictions.snapshot
    snapshot = project.snapshot_after(old)
    if snapshot.words is not old.words:
        return None
    learner = Learner.resumed(state, wanted)
    learner.update(snapshot)
    return learner


def _with_doubts_rescored(learner: Learner) -> CorpusPredictions:
    """An update rescores only what the window needs at once, and a sheet asks for more."""
    predictions = learner.predictions
    return predictions.rescored(predictions.most_doubtful(_RESCORED_WORDS))


def _key(project: Project, wanted: Recipe) -> str:
    """It differs if the program does, or anything but the text and answers that a model learns."""
    settings, lexicon = wanted.settings, wanted.settings.lexicon
    described = (
        _installation(),
        recipe.fingerprint(project),
        (settings.spelling, settings.auxiliaries, lexicon.classes),
        [(each.examples.text.forms, each.examples.tags) for each in settings.related],
    )
    digest = hashlib.sha256(ascii(described).encode())
    labels = [each.examples.labels for each in settings.related]
    for array in (lexicon.hashes, lexicon.class_of, *labels):
        digest.update(array.tobytes())
    return digest.hexdigest()


def _installation() -> object:
    """A bundle has no source files, but its executable changes with them."""
    packages = [Path(package.__path__[0]) for package in (annotator, taggers)]
    files = [Path(sys.executable), *(path for each in packages for path in each.rglob("*.py"))]
    return np.__version__, sorted((str(path), path.stat().st_mtime_ns) for path in files)


def path_of(project: Project) -> Path:
    return folders.cache("models") / f"{path_key(project.path)}.learner"


def _load(project: Project, key: str) -> LearnerState | None:
    """A missing, stale or damaged file is no loss."""
    with (
        suppress(Exception),
        zipfile.ZipFile(path_of(project)) as archive,
        archive.open(key) as member,
    ):
        state: LearnerState = pickle.load(member)
        by_layer = {layer: pickle.load(member) for layer in state.taggers}
        member.read()  # at the end, the checksum is compared
        return state._replace(taggers=by_layer)
    return None


def _save(project: Project, key: str, state: LearnerState) -> None:
    """A failure is no loss."""
    with suppress(OSError, TaggerError, MemoryError):
        path = path_of(project)
        with (
            replacing(path) as scratch,
            zipfile.ZipFile(scratch, "w") as archive,
            archive.open(key, "w", force_zip64=True) as member,
        ):
            # One by one, since a pickle holds a copy of its weights until it is finished.
            bare = state._replace(taggers=dict.fromkeys(state.taggers))
            for part in (bare, *state.taggers.values()):
                pickle.dump(part, member, pickle.HIGHEST_PROTOCOL)
        by_age = sorted(path.parent.glob("*.learner"), key=lambda each: -each.stat().st_mtime_ns)
        for old in by_age[_MOST_PROJECTS:]:
            old.unlink()
