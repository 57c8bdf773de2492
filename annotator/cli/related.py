"""The command `related`, and the option `--related`."""

from dataclasses import replace
from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli.arguments import Arguments, Command, Commands, project_command
from annotator.cli.console import print_json, print_table, progress_bar, warn
from annotator.corpus.layers import Layer, column_of
from annotator.errors import UserError
from annotator.formats import related as related_files
from annotator.formats.options import Options
from annotator.learning.layer_files import tag_column
from taggers.data.related import related_corpora
from taggers.data.settings import Settings
from taggers.registry import TAGGERS

_SERVED = " and ".join(name for name, method in TAGGERS.items() if method.uses_related)


def declare(commands: Commands) -> None:
    parser = project_command(commands, "related", related)
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE", help="tagged, in any tagset")
    shared.add_repeatable(parser, "--remove", "NAME", "stop using this one")
    shared.add_language(parser)
    shared.add_reading(parser)
    shared.add_json(parser)


def related(arguments: Arguments) -> None:
    """Give a project tagged files of a related language or another domain, and list them."""
    # `train` needs this module for its option, and starts sooner without the code of projects.
    from annotator.cli.projects import opened
    from annotator.project.edits import related as kept

    with opened(arguments, writable=bool(arguments.files or arguments.remove)) as project:
        gone = [each for name in arguments.remove for each in kept.named(project, Path(name).name)]
        options = shared.options_of(arguments)
        if not arguments.column:
            options = replace(options, column=tag_column([project.tagset_layer], options.column))
        with progress_bar("Reading") as progress:
            files = related_files.read(arguments.files, options, progress)
        if gone:
            kept.remove(project, gone)
        if files:
            kept.add(project, files)
        if files and not (project.tagger in TAGGERS and TAGGERS[project.tagger].uses_related):
            warn(f"A related corpus serves {_SERVED}, and the project uses {project.tagger}.")
        rows = [{"name": each.name, "words": each.words} for each in kept.listed(project)]
    if arguments.json:
        print_json({"related": rows})
    elif rows:
        print_table([("related corpus", "words"), *(list(row.values()) for row in rows)])
    else:
        print("The project has no related corpus.")


def add_option(parser: Command) -> None:
    shared.add_repeatable(
        parser,
        "--related",
        "FILE",
        "a tagged file of a related language or another domain, in any tagset",
        Path,
    )


def applied(arguments: Arguments, settings: Settings, layer: Layer) -> Settings:
    """The files of `--related` join a project's own. Their format is told from each."""
    if not arguments.related:
        return settings
    if not TAGGERS[arguments.tagger].uses_related:
        raise UserError(f"A related corpus serves {_SERVED}, not {arguments.tagger}.")
    if not layer.is_tag or (column := column_of(layer)) is None:
        raise UserError("A related corpus needs upos or xpos among the layers.", "--layers")
    files = related_files.read(arguments.related, Options(column=column))
    given = related_corpora(file.sentences for file in files)
    return replace(settings, related=settings.related + given)
