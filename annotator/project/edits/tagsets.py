"""Edits to a project's tagset."""

from collections.abc import Iterable
from dataclasses import replace

from annotator.corpus import limits
from annotator.corpus.tagset import Tag, described, tag_fault
from annotator.errors import UserError
from annotator.project import guidelines, rules
from annotator.project.project import Project
from annotator.project.storage import lexicons, marks, opinions, tag_names, tagsets
from annotator.wording import capitalised, tr


def _check(name: str) -> None:
    if fault := tag_fault(name):
        raise UserError(capitalised(fault))


def put_tag(project: Project, tag: Tag) -> None:
    """Within an action. A new tag goes last."""
    _check(tag.name)
    tagsets.put(project.store, tag)
    if tagsets.count(project.store) > limits.TAGS:
        raise UserError(tr("A tagset can have at most {0:,} tags.").format(limits.TAGS))


def add_missing(project: Project, names: Iterable[str]) -> None:
    """Within an action."""
    for name in sorted(set(names) - project.tagset.keys() - {""}):
        put_tag(project, described(name))


def save_tags(project: Project, tags: Iterable[Tag]) -> None:
    """Add these tags, or change what is said about them."""
    with project.action(tr("Edit tagset")):
        for tag in tags:
            if tag.upos:
                _check(tag.upos)
            if tag != project.tagset.get(tag.name):
                if tag.key:
                    tagsets.free_shortcut(project.store, tag.key)
                put_tag(project, tag)


def rename_tag(project: Project, old: str, new: str) -> None:
    """Across the corpus and the project's own lexicon entries. An existing name merges the two."""
    _check(new)
    if old == new:
        return
    store, merging = project.store, new in project.tagset
    with project.action(
        tr("Merge {0} into {1}").format(old, new)
        if merging
        else tr("Rename {0} to {1}").format(old, new)
    ):
        if not merging:
            tagsets.put(store, replace(project.tagset[old], name=new), in_place_of=old)
        tagsets.delete(store, old)
        tag_names.rename(store, old, new, merging)
        guidelines.follow_tag(project, old, new)
        rules.follow_tag(project, old, new)
        opinions.rename(store, project.settings, project.tagset_layer, old, new)
        marks.rename_tag(store, old, new)
        lexicons.rename_tag(store, old, new)
        if project.settings.lexicon:
            # A loaded lexicon may be huge, so it is not rewritten but read through this table.
            earlier = {old: old, **project.settings.renamed_tags}
            renamed = {listed: new if tag == old else tag for listed, tag in earlier.items()}
            project.change_settings(renamed_tags=renamed)


def remove_tag(project: Project, name: str) -> None:
    with project.action(tr("Remove the tag {0}").format(name)):
        if name in opinions.values_in_use(project.store, project.settings, project.tagset_layer):
            raise UserError(
                tr("Words still have the tag {0}. Merge it into another tag instead.").format(name)
            )
        tagsets.delete(project.store, name)
        guidelines.follow_tag(project, name, None)
        rules.follow_tag(project, name, None)
