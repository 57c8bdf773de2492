"""Commands for asking only what matters: question sheets, simulation, the pretrained model."""

from dataclasses import replace
from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli import related, training_data
from annotator.cli.arguments import Arguments, Commands, command, project_command
from annotator.cli.console import print_records, print_result, progress_bar, warn
from annotator.cli.encoder_option import refuse_other_taggers
from annotator.cli.projects import opened
from annotator.cli.status import tell_of_encoder
from annotator.corpus.layers import UPOS, Layer, parse_layers
from annotator.errors import FileError, UserError
from annotator.learning.encoder import files, incremental, languages
from annotator.learning.training.learner import Recipe
from annotator.learning.training.recipe import choose_pretrained, fresh_predictions
from annotator.project.project import Project
from annotator.review import sheets
from annotator.review.simulation.replay import STRATEGIES, replay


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

    parser = command(commands, "simulate", simulate)
    parser.add_argument("files", type=Path, nargs=1, metavar="GOLD")
    parser.set_defaults(raw=[])
    shared.add_layers(parser)
    strategies = list(STRATEGIES)
    parser.add_argument(
        "--strategy",
        choices=strategies,
        default=strategies[0],
        metavar="S",
        help=f"{', '.join(strategies)}; the first is the default, and the Review view's",
    )
    parser.add_argument(
        "--target",
        type=shared.share,
        default=0.98,
        help="stop at this corpus accuracy (default: 0.98)",
    )
    parser.add_argument(
        "--batch",
        type=shared.positive,
        default=0,
        metavar="N",
        help="answers between updates of the model",
    )
    parser.add_argument(
        "--error-rate",
        type=shared.share,
        default=0.0,
        metavar="SHARE",
        help="the share of answers that are wrong (default: 0)",
    )
    shared.add_switch(parser, "--pretrained", "use the pretrained model")
    shared.add_tagger(parser)
    related.add_option(parser)
    shared.add_language(parser)
    shared.add_reading(parser)
    shared.add_json(parser)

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


def simulate(arguments: Arguments) -> None:
    """Replay annotation against a gold file, and report its modelled seconds per 100 words."""
    data = training_data.read(arguments)
    gold = data.examples.layers
    if empty := [layer.name for layer, own in gold.items() if not own.used_tags()]:
        raise FileError(
            arguments.files[0], f"has nothing in {', '.join(empty)} to replay.", flag="--layers"
        )
    tagset_layer = data.layers[0] if data.layers[0].is_tag else UPOS
    # The replay reads the whole text once, and blends as the window does.
    settings, vectors = replace(data.settings, encoder=None), None
    if arguments.pretrained:
        with progress_bar("Reading") as progress:
            vectors = incremental.read_whole(data.examples.text, progress)
    with progress_bar("Simulating") as progress:
        replayed = replay(
            gold,
            Recipe(
                arguments.tagger, settings, vectors, tagset_layer=tagset_layer, lemmas=data.lemmas
            ),
            arguments.strategy,
            arguments.target,
            arguments.batch,
            progress,
            error_rate=arguments.error_rate,
        )
    curve = [
        {
            "seconds": replayed.seconds(point),
            **point._asdict(),
            "looked_at_share": point.looked_at / replayed.words,
        }
        for point in replayed.curve
    ]
    for row, detail in zip(curve, replayed.details, strict=False):
        row |= {"parts_judged": detail.parts_judged, "parts_corrected": detail.parts_corrected}
        row |= {f"{layer.name}_accuracy": share for layer, share in detail.accuracy.items()}
    result = {"strategy": arguments.strategy, "words": replayed.words, "target": arguments.target}
    print_result({**result, **curve[-1], "curve": curve}, arguments.json)
    if not arguments.json:
        print()
        print_records(curve[:: max(1, len(curve) // 15)])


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
