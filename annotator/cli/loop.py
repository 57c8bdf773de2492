"""Commands for asking only what matters: question sheets, and the pretrained model."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli.arguments import Arguments, Commands, command, project_command
from annotator.cli.console import progress_bar, warn
from annotator.cli.encoder_option import refuse_other_taggers
from annotator.cli.projects import opened
from annotator.cli.status import tell_of_encoder
from annotator.corpus.layers import Layer, parse_layers
from annotator.errors import UserError
from annotator.formats.files.output_file import refuse_project
from annotator.learning.encoder import files, incremental, languages
from annotator.learning.training.kept import recent_predictions
from annotator.learning.training.recipe import choose_pretrained, fresh_predictions
from annotator.project import accuracy, audit_wording
from annotator.project.project import Project
from annotator.project.storage.store import InUse
from annotator.review import sheets
from annotator.review.queues import audit as audits

_WITHOUT_RECORD = (
    "this sheet. The sheet has no second looks, and its words will be found by their text."
)


def declare(commands: Commands) -> None:
    parser = project_command(commands, "ask", ask)
    parser.add_argument(
        "-n", type=shared.positive, default=100, help="how many questions (default: 100)"
    )
    shared.add_output(parser, "SHEET")
    _add_sheet_layers(parser)
    parser.add_argument(
        "--annotator",
        default="",
        metavar="NAME",
        help="who will answer; it decides the second looks",
    )

    parser = project_command(commands, "audit", audit)
    parser.add_argument(
        "-n",
        type=shared.positive,
        default=0,
        help="how many words to draw (default: enough to decide the goal)",
    )
    shared.add_output(parser, "SHEET")
    shared.add_switch(parser, "--anew", "draw a new sample even if an audit is current")

    parser = project_command(commands, "answer", answer)
    parser.add_argument("--annotator", default="", metavar="NAME", help="who gave the answers")
    parser.add_argument("sheet", type=Path, metavar="SHEET")
    shared.add_encoding(parser)
    _add_sheet_layers(parser)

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


@contextmanager
def opened_for_record(arguments: Arguments, without: str = _WITHOUT_RECORD) -> Iterator[Project]:
    """For writing if that is possible, so that the project can keep a record of the sheet."""
    path = arguments.project
    writable = os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)
    with ExitStack() as stack:
        try:
            project = stack.enter_context(opened(arguments, writable))
        except InUse:
            project = stack.enter_context(opened(arguments, writable=False))
        if not project.store.writable:
            warn(f"{path} is read-only or open elsewhere, so it keeps no record of {without}")
        yield project


def ask(arguments: Arguments) -> None:
    """Write the next questions as a CSV or xlsx sheet."""
    with opened_for_record(arguments) as project, progress_bar("Training") as progress:
        layers = _sheet_layers(arguments, project)
        predictions = recent_predictions(project, progress)
        count = sheets.ask(
            project, predictions, arguments.n, arguments.output, layers, arguments.annotator
        )
    print(f"{arguments.output}: {count:,} questions")
    tell_of_encoder(predictions)


def audit(arguments: Arguments) -> None:
    """Write the audit's open questions as a sheet, first drawing a sample if none is current."""
    refuse_project(arguments.output)
    with opened(arguments) as project:
        stale = accuracy.staleness(project)
        if arguments.anew or stale or not accuracy.sample(project):
            with progress_bar("Training") as progress:
                audits.start(project, fresh_predictions(project, progress), arguments.n)
            print(f"{stale} Drew {len(accuracy.sample(project)):,} words at random.".lstrip())
        elif 0 < arguments.n != project.settings.audit["size"] < project.settings.audit["words"]:
            warn("An audit is current, so -n is not used. --anew draws a new sample.")
        count = sheets.ask_audit(project, arguments.output)
        to_settle = len(audits.unsettled(project))
        print(f"{arguments.output}: {count - to_settle:,} questions, {to_settle:,} to settle")
        if not count:
            print(f"The audit is finished: {audit_wording.headline(project)}.")


def answer(arguments: Arguments) -> int:
    """Take the answers filled in on a sheet. Rows that no longer match are reported and left
    out.
    """
    with opened(arguments) as project:
        layers, annotator = _sheet_layers(arguments, project), arguments.annotator
        result = sheets.answer(project, arguments.sheet, arguments.encoding, annotator, layers)
    for problem in result.problems:
        warn(problem)
    print(f"{result.confirmed:,} answers confirmed, {len(result.problems):,} rows left out")
    if result.to_settle:
        print(f"{result.to_settle:,} differ from an earlier answer; ask writes them to be settled")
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
