"""Commands for asking only what matters: question sheets, simulation, the pretrained model."""

from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli import simulate
from annotator.cli.arguments import Arguments, Commands, command, project_command
from annotator.cli.console import progress_bar, warn
from annotator.cli.encoder_option import refuse_other_taggers
from annotator.cli.projects import opened
from annotator.cli.status import tell_of_encoder
from annotator.corpus.layers import Layer, parse_layers
from annotator.errors import UserError
from annotator.learning.encoder import files, incremental, languages
from annotator.learning.training.recipe import choose_pretrained, fresh_predictions
from annotator.project.project import Project
from annotator.review import sheets


def declare(commands: Commands) -> None:
    parser = project_command(commands, "ask", ask)
    parser.add_argument(
        "-n", type=shared.positive, default=100, help="how many questions (default: 100)"
    )
    shared.add_output(parser, "SHEET")
    _add_sheet_layers(parser)

    parser = project_command(commands, "answer", answer)
    parser.add_argument("--annotator", default="", metavar="NAME", help="who gave the answers")
    parser.add_argument("sheet", type=Path, metavar="SHEET")
    shared.add_encoding(parser)
    _add_sheet_layers(parser)

    simulate.declare(commands)

    parser = command(commands, "pretrained", pretrained)
    parser.add_argument("project", type=Path, nargs="?", metavar="PROJECT")
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "--from", type=Path, dest="source", metavar="FOLDER", help="copy it instead of downloading"
    )
    either.add_argument("--off", action="store_true", help="stop using it in the project")
    shared.add_switch(parser, "--read", "read all of the project's text now")


def _add_sheet_layers(parser: shared.Command) -> None:
    parser.add_argument("--layers", metavar="L,L", help="only these of the project's layers")


def _sheet_layers(arguments: Arguments, project: Project) -> tuple[Layer, ...]:
    return () if arguments.layers is None else parse_layers(arguments.layers, project.layers)


def ask(arguments: Arguments) -> None:
    """Write the next questions as a CSV or xlsx sheet."""
    with opened(arguments, writable=False) as project, progress_bar("Training") as progress:
        layers = _sheet_layers(arguments, project)
        predictions = fresh_predictions(project, progress)
        count = sheets.ask(project, predictions, arguments.n, arguments.output, layers)
    print(f"{arguments.output}: {count:,} questions")
    tell_of_encoder(predictions)


def answer(arguments: Arguments) -> int:
    """Confirm the tags filled in on a sheet. Rows that no longer match are reported and left
    out.
    """
    with opened(arguments) as project:
        layers, annotator = _sheet_layers(arguments, project), arguments.annotator
        result = sheets.answer(project, arguments.sheet, arguments.encoding, annotator, layers)
    for problem in result.problems:
        warn(problem)
    print(f"{result.confirmed:,} answers confirmed, {len(result.problems):,} rows left out")
    return int(bool(result.problems))


def _install(source: Path | None) -> None:
    with progress_bar("Fetching") as progress:
        files.install(progress, source)
    print(f"The pretrained model is in {files.folder()}")


def pretrained(arguments: Arguments) -> None:
    """Download the pretrained model (1.1 GB) if it is missing, and use it in a project."""
    if arguments.off and arguments.read:
        raise UserError("Give either --off or --read.")
    if not arguments.project:
        if arguments.off:
            raise UserError("Name the project in which to turn it off.")
        if arguments.read:
            raise UserError("Name the project whose text it should read.")
        _install(arguments.source)
        return
    with opened(arguments) as project:
        if not arguments.off:
            refuse_other_taggers(project.tagger)
            _install(arguments.source)
            print(languages.prospect(project.language))
        choose_pretrained(project, not arguments.off)
        text = project.snapshot().text if arguments.read else None
    if text:  # with the project closed, since this may take hours
        with progress_bar("Reading") as progress:
            incremental.read_whole(text, progress)
