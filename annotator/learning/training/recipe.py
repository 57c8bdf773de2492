"""What a project's models are trained with, and the last model, kept between sessions."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from annotator import folders
from annotator.corpus.layers import LEMMA
from annotator.errors import UserError
from annotator.learning.encoder import files
from annotator.learning.encoder.incremental import IncrementalEncoder
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.learner import Learner, Recipe
from annotator.learning.training.listed_lemmas import ListedLemmas
from annotator.learning.training.shapes import shape_tags, word_classes
from annotator.project.edits import lexicons, related
from annotator.project.project import Project
from annotator.project.rules import Rules
from annotator.project.snapshot import Snapshot
from annotator.project.storage.store import path_key
from annotator.wording import tr
from taggers.api import load, train_layers
from taggers.data.settings import Settings
from taggers.data.text import Array
from taggers.encoders import starter
from taggers.encoders.pretrained import Pretrained
from taggers.errors import Progress, TaggerError, part_of, silent
from taggers.layers import Analyser
from taggers.model import Model
from taggers.registry import TAGGERS
from taggers.storage.model_file import save

RECIPE_TABLES = frozenset({"settings", "tagset", "own_entries"})
"""A change to one of these may change the recipe."""
WORDS_TO_READ = 50_000
"""The most new words that the pretrained model reads for `fresh_predictions`. They take minutes."""


def _usual_tags(project: Project) -> dict[str, str]:
    return starter.usual_tags(word_classes(project.tagset.values()), {})


def recipe_of(project: Project) -> Recipe:
    settings = Settings(
        lexicons.read(project),
        project.language.spelling,
        () if project.settings.open_tagset else tuple(project.tagset),
        project.language.auxiliaries,
        tuple(project.settings.open_tags),
        project.settings.name_tag,
        related=related.read(project),
    )
    listed = ListedLemmas(project) if LEMMA in project.layers else None
    return Recipe(
        project.tagger,
        settings,
        shape_tags=shape_tags(project.tagset.values()),
        tagset_layer=project.tagset_layer,
        lemmas=listed or None,
        rules=Rules.of(project),
        word_classes=word_classes(project.tagset.values()),
    )


def fingerprint(project: Project) -> object:
    """Equal as long as the recipe is, and far quicker to get."""
    settings = project.settings
    return (
        (settings.tagger, settings.open_tags, settings.name_tag),
        (settings.lexicon, settings.renamed_tags, lexicons.own_entries(project)),
        (settings.layers, settings.tagset_layer, settings.rules, settings.related),
        None if settings.open_tagset else sorted(project.tagset),
        shape_tags(project.tagset.values()),
        _usual_tags(project),
    )


def choose_tagger(
    project: Project, name: str, open_tags: list[str] | None = None, name_tag: str | None = None
) -> None:
    if name not in TAGGERS:
        raise UserError(tr("There is no tagger “{0}”.").format(name))
    with project.action(tr("Choose a tagger")):
        project.change_settings(tagger=name)
        if open_tags is not None:
            project.change_settings(open_tags=tuple(open_tags))
        if name_tag is not None:
            project.change_settings(name_tag=name_tag)


def choose_pretrained(project: Project, wanted: bool) -> None:
    with project.action(tr("Turn the pretrained model on or off")):
        project.change_settings(pretrained=wanted)


def uses_pretrained(project: Project) -> bool:
    """A project that asks for it still works on a computer that lacks it."""
    return bool(
        project.settings.pretrained
        and not project.settings.blind
        and project.tagger in TAGGERS  # a newer Tagloom may have chosen it
        and TAGGERS[project.tagger].uses_vectors
        and files.installed()
    )


def lacks_pretrained(project: Project) -> bool:
    return project.settings.pretrained and not files.installed()


def with_encoder(project: Project, settings: Settings) -> Settings:
    """For models that are exported, compared or asked for suspects. They read what they need."""
    wanted = project.settings.pretrained and files.installed()
    return replace(settings, encoder=Pretrained(keeps=True)) if wanted else settings


def _fresh_learner(
    project: Project, progress: Progress, most_words: float
) -> tuple[Learner, Array | None, Progress]:
    """With a flag on each sentence that has vectors, and the callback for the rest of the work."""
    snapshot, recipe = project.snapshot(), recipe_of(project)
    if not uses_pretrained(project):
        return Learner(snapshot, recipe), None, progress
    reader, reading = IncrementalEncoder(), part_of(progress, 0, 2)
    reader.turn_to(snapshot.text, snapshot.examples.main.tagged_sentences(), reading)
    reader.read(reading, most_words)
    learner = Learner(snapshot, replace(recipe, vectors=reader.vectors))
    return learner, reader.ready, part_of(progress, 1, 2)


def fresh_model(project: Project, progress: Progress = silent) -> Analyser | None:
    """Trained from nothing, or None if there is nothing to suggest."""
    learner, _, progress = _fresh_learner(project, progress, math.inf)
    return learner.train(project.tagger, progress)


def fresh_predictions(project: Project, progress: Progress = silent) -> CorpusPredictions:
    """The whole corpus, scored by a model trained from nothing."""
    learner, ready, progress = _fresh_learner(project, progress, WORDS_TO_READ)
    learner.retrain(progress)
    return replace(learner.predictions, ready=ready)


def trained_to_export(project: Project, progress: Progress) -> Model:
    """A model of all the project's layers, which needs nothing of the project once it is saved."""
    wanted, snapshot = recipe_of(project), project.snapshot(progress)
    settings = with_encoder(project, wanted.settings)
    examples = snapshot.examples.for_other_texts()
    return train_layers(examples, (), wanted.tagger, settings, progress, wanted.lemmas).simplest


def cache_path(project: Project) -> Path:
    return folders.cache("models") / f"{path_key(project.path)}.model"


def cache_model(project: Project, model: Analyser, snapshot: Snapshot, progress: Progress) -> None:
    """`snapshot` is what it was trained on. A failure is no loss."""
    # The lexicon's lemmas are left out, for there may be millions.
    bare = Analyser.around(model.name, model.taggers, snapshot.examples, model.settings)
    with suppress(TaggerError, OSError):
        save(bare, cache_path(project), progress)


def cached_model(project: Project, recipe: Recipe, snapshot: Snapshot) -> Analyser | None:
    """It serves only until the first retraining. A missing or damaged one is no loss."""
    with suppress(TaggerError, OSError):
        cached = Analyser.of(load(cache_path(project)), recipe.tagset_layer)
        tagger = cached.taggers.get(recipe.tagset_layer)
        known = {*project.tagset, *recipe.settings.lexicon.tags}
        is_current = cached.described == snapshot.asked and cached.name == recipe.tagger
        if is_current and known.issuperset(tagger.tags if tagger else ()):
            return recipe.analyser(recipe.tagger, cached.taggers, snapshot)
    return None
