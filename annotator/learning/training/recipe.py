"""What a project's models are trained with, and the last model, kept between sittings."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from annotator import folders
from annotator.corpus.language.profiles import Language
from annotator.corpus.layers import Layer
from annotator.errors import UserError
from annotator.learning.encoder import files
from annotator.learning.encoder.cached_encoder import CachedEncoder
from annotator.learning.encoder.reader import Reader
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.analysing import WholeWords, layered_examples
from annotator.learning.training.learner import Learner, Recipe
from annotator.learning.training.listed_lemmas import ListedLemmas
from annotator.learning.training.shapes import shape_tags, tagger_of
from annotator.project.edits import lexicons, related
from annotator.project.project import Project
from annotator.project.rules import Rules
from annotator.project.snapshot import Snapshot
from annotator.project.storage.store import path_key
from annotator.wording import tr
from taggers.data.lexicon import EMPTY_LEXICON, Lexicon
from taggers.data.settings import Settings
from taggers.data.text import Array
from taggers.errors import Progress, TaggerError, part_of, silent
from taggers.layers import Analyser
from taggers.model import Model
from taggers.registry import TAGGERS, load, train, train_layers
from taggers.storage.model_file import save

RECIPE_TABLES = frozenset({"settings", "tagset", "own_entries"})
"""A change to one of these may change the recipe."""
WORDS_TO_READ = 50_000
"""For predictions the pretrained model reads no more new words than these, which take minutes."""


def language_settings(language: Language, lexicon: Lexicon = EMPTY_LEXICON) -> Settings:
    return Settings(lexicon, language.spelling, auxiliaries=language.auxiliaries)


def recipe_of(project: Project) -> Recipe:
    settings = Settings(
        lexicons.read(project),
        project.language.spelling,
        () if project.setting("open_tagset") else tuple(project.tagset),
        project.language.auxiliaries,
        tuple(project.setting("open_tags") or ()),
        project.setting("name_tag") or "",
        related=related.read(project),
    )
    listed = ListedLemmas(project) if Layer.LEMMA in project.layers else None
    return Recipe(
        project.tagger,
        settings,
        shape_tags=shape_tags(project.tagset.values()),
        main=Layer(project.column),
        lemmas=listed or None,
        rules=Rules.of(project),
    )


def fingerprint(project: Project) -> object:
    """Equal as long as the recipe is, and far quicker to get."""
    names = ("tagger", "lexicon", "renamed_tags", "open_tags", "name_tag", "layers", "rules")
    tags = None if project.setting("open_tagset") else set(project.tagset)
    return (
        [project.setting(name) for name in (*names, "related")],
        tags,
        shape_tags(project.tagset.values()),
        project.store.rows("SELECT * FROM own_entries"),
    )


def choose_tagger(
    project: Project, name: str, open_tags: list[str] | None = None, name_tag: str | None = None
) -> None:
    if name not in TAGGERS:
        raise UserError(tr("There is no tagger “{0}”.").format(name))
    with project.action(tr("Choose a tagger")):
        project.put_setting("tagger", name)
        for setting, value in {"open_tags": open_tags, "name_tag": name_tag}.items():
            if value is not None:
                project.put_setting(setting, value)


def choose_pretrained(project: Project, wanted: bool) -> None:
    with project.action(tr("Turn the pretrained model on or off")):
        project.put_setting("pretrained", wanted or None)


def uses_pretrained(project: Project) -> bool:
    """A project that asks for it still works on a computer that lacks it."""
    return bool(
        project.setting("pretrained")
        and not project.setting("blind")
        and project.tagger in TAGGERS  # a newer Tagloom may have chosen it
        and TAGGERS[project.tagger].uses_vectors
        and files.installed()
    )


def lacks_pretrained(project: Project) -> bool:
    return bool(project.setting("pretrained")) and not files.installed()


def with_encoder(project: Project, settings: Settings) -> Settings:
    """For models that are exported, compared or asked for suspects. They read what they need."""
    wanted = project.setting("pretrained") and files.installed()
    return replace(settings, encoder=CachedEncoder()) if wanted else settings


def _fresh_learner(
    project: Project, progress: Progress, most_words: float
) -> tuple[Learner, Array | None, Progress]:
    """With the predictions's `ready`, and the callback for the rest of the work."""
    snapshot, recipe = project.snapshot(), recipe_of(project)
    if not uses_pretrained(project):
        return Learner(snapshot, recipe), None, progress
    reader, reading = Reader(), part_of(progress, 0, 2)
    reader.turn_to(snapshot.text, snapshot.examples.tagged_sentences(), reading)
    reader.read(reading, most_words)
    learner = Learner(snapshot, replace(recipe, vectors=reader.vectors))
    return learner, reader.ready, part_of(progress, 1, 2)


def fresh_model(project: Project, progress: Progress = silent) -> Model | None:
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
    settings = with_encoder(project, replace(wanted.settings, layer=wanted.main.code))
    if not snapshot.others:
        return train(snapshot.examples, wanted.tagger, settings, progress)
    examples = layered_examples(snapshot, wanted.main)
    return train_layers(examples, (), wanted.tagger, settings, progress, wanted.lemmas)


def cache_path(project: Project) -> Path:
    return folders.cache("models") / f"{path_key(project.path)}.model"


def cache_model(project: Project, model: Model, snapshot: Snapshot, progress: Progress) -> None:
    """`snapshot` is what it was trained on. A failure is no loss."""
    plain = model.without_hints(snapshot) if isinstance(model, WholeWords) else tagger_of(model)
    with suppress(TaggerError, OSError):
        if plain:
            save(plain, cache_path(project), progress)


def _as_whole_words(project: Project, recipe: Recipe, analyser: Analyser) -> Model | None:
    names = {tagger.name for tagger in analyser.taggers.values() if tagger}
    model = WholeWords(recipe.tagger, analyser, recipe.main, recipe.rules, answered=True)
    return model if model.layers == project.layers and names <= {recipe.tagger} else None


def cached_model(project: Project, recipe: Recipe) -> Model | None:
    """It serves only until the first retraining. A missing or damaged one is no loss."""
    with suppress(TaggerError, OSError):
        model: Model | None = load(cache_path(project))
        if isinstance(model, Analyser):
            model = _as_whole_words(project, recipe, model)
        known = {*project.tagset, *recipe.settings.lexicon.tags}
        if model and model.name == recipe.tagger and set(model.tags) <= known:
            return model
    return None
