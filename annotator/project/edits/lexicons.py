"""The lexicon that a project keeps: one loaded from a file, under the annotator's own entries."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from annotator.formats.lexicons import categories
from annotator.formats.lexicons.entries import Entries, Sense, as_lexicon, readings_of, stems_of
from annotator.project.edits.tagsets import add_missing
from annotator.project.project import Project
from annotator.project.storage import lexicons as stored
from annotator.wording import tr
from taggers.data.lexicon import Lexicon
from taggers.errors import Progress, silent

_LAST_CHARACTER = "\U0010ffff"


def put_hidden(project: Project, name: str, entries: Entries, progress: Progress = silent) -> int:
    """Returns the id by which the settings can then name it."""
    stored.purge(project.store, project.settings.lexicon)
    return stored.add(project.store, name, as_lexicon(entries), entries, progress)


def keep(project: Project, name: str, entries: Entries, progress: Progress = silent) -> None:
    """Replace the loaded lexicon. It is written hidden, and takes effect in one undoable step."""
    lexicon_id = put_hidden(project, name, entries, progress)
    with project.action(tr("Load a lexicon")):
        project.change_settings(lexicon=lexicon_id, renamed_tags={})


def follow_abbreviations(project: Project, tags: Collection[str]) -> None:
    """Within an action. A dictionary that came before the texts takes on their names for tags."""
    names = {sense.tag for senses in stems(project).values() for sense in senses}
    if renamed := categories.abbreviations(names, tags):
        project.change_settings(renamed_tags={**renamed, **project.settings.renamed_tags})


def stems(project: Project) -> dict[str, list[Sense]]:
    """The loaded dictionary's stems by key, with their glosses. A word list has none."""
    renamed = project.settings.renamed_tags
    found = stems_of(stored.dictionary_entries(project.store, project.settings.lexicon))
    return {
        key: [sense._replace(tag=renamed.get(sense.tag, sense.tag)) for sense in senses]
        for key, senses in found.items()
    }


def unload(project: Project) -> None:
    with project.action(tr("Remove the lexicon")):
        project.change_settings(lexicon=0)


def loaded_name(project: Project) -> str:
    return stored.name_of(project.store, project.settings.lexicon)


def own_entries(project: Project) -> dict[str, str]:
    return stored.own_entries(project.store)


def read(project: Project) -> Lexicon:
    lexicon = stored.read(project.store, project.settings.lexicon, project.settings.renamed_tags)
    if dictionary := stems(project):
        lexicon = replace(lexicon, stems=dictionary)
    edits = {key: readings_of(entry) for key, entry in own_entries(project).items()}
    return lexicon.edited(edits) if edits else lexicon


def readings(project: Project, form: str) -> dict[str, str]:
    """Each tag that the lexicon gives this form, with its lemma."""
    key, renamed = project.language.spelling.key(form), project.settings.renamed_tags
    if (edited := stored.own_entry(project.store, key)) is not None:
        return readings_of(edited)
    loaded = stored.loaded_entry(project.store, project.settings.lexicon, key)
    return {renamed.get(tag, tag): lemma for tag, lemma in readings_of(loaded).items()}


def listed_keys(project: Project, start: str, limit: int) -> list[str]:
    """The first keys that begin with `start`, whether or not they occur in the corpus."""
    lexicon_id = project.settings.lexicon
    return stored.keys_between(project.store, lexicon_id, start, start + _LAST_CHARACTER, limit)


def set_entry(project: Project, form: str, tags: Sequence[str]) -> None:
    """No tags makes the word unknown."""
    known = readings(project, form)
    with project.action(tr("Edit the lexicon")):
        add_missing(project, set(tags) - known.keys())
        entry = "\n".join(f"{tag}\t{known.get(tag, '')}" for tag in dict.fromkeys(tags))
        stored.put_own_entry(project.store, project.language.spelling.key(form), entry)


def rows(project: Project, progress: Progress = silent) -> Iterator[tuple[str, str, str]]:
    """The whole lexicon as a table that loads again."""
    yield "word", "tag", "lemma"
    first, lexicon_id = "", project.settings.lexicon
    while keys := stored.keys_between(project.store, lexicon_id, first, _LAST_CHARACTER, 2000):
        progress(0)
        yield from ((key, *reading) for key in keys for reading in readings(project, key).items())
        first = keys[-1] + "\x01"  # the least key after it
