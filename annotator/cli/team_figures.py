"""Commands that describe the annotators and their corpus."""

from dataclasses import asdict
from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli.arguments import Arguments, Commands, command, project_command
from annotator.cli.console import (
    print_breakdown,
    print_json,
    print_records,
    print_result,
    print_table,
    progress_bar,
    warn,
)
from annotator.cli.projects import opened
from annotator.errors import UserError
from annotator.formats.files.sqlite_file import is_database
from annotator.formats.office.spreadsheet import save_table
from annotator.learning.training.recipe import fresh_predictions
from annotator.project.project import Project
from annotator.quality import agreement, agreement_wording, people, report
from annotator.quality.agreement import LayerAgreements


def declare(commands: Commands) -> None:
    parser = command(commands, "agree", agree)
    meaning = "a file for each annotator, or one merged project"
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help=meaning)
    meaning = "also write the figures as CSV, TSV or xlsx"
    parser.add_argument("-o", "--output", type=Path, metavar="TABLE", help=meaning)
    shared.add_layers(parser)
    shared.add_language(parser)
    shared.add_reading(parser)
    shared.add_json(parser)

    shared.add_json(project_command(commands, "people", list_people))

    parser = project_command(commands, "report", write_report)
    shared.add_output(parser, "HTML")
    meaning = "default: as last given in the window"
    parser.add_argument("--title", metavar="TEXT", help=meaning)
    parser.add_argument("--authors", metavar="TEXT", help=meaning)
    parser.add_argument("--license", "--licence", dest="licence", metavar="TEXT", help=meaning)


def _agreement(arguments: Arguments) -> LayerAgreements:
    if len(arguments.files) > 1:
        layers = shared.layers_of(arguments) if arguments.layers else ()
        return agreement.of_files(arguments.files, shared.options_of(arguments), layers)
    if not is_database(arguments.files[0]):
        raise UserError("Give at least two files, or one project into which work was merged.")
    with Project(arguments.files[0], writable=False) as project:
        layers = shared.layers_of(arguments, project.layers) if arguments.layers else ()
        return agreement.of_project(project, layers=layers)


def agree(arguments: Arguments) -> None:
    """Measure how far annotators agree."""
    found = _agreement(arguments)
    for line in found.skipped:
        warn(line)
    if not found.compared:
        raise UserError("No word was tagged by two annotators, so there is nothing to compare.")
    if arguments.output:
        save_table(arguments.output, agreement_wording.table(found))
    by_layer: dict[str, dict[str, object]] = {
        layer.name: asdict(each) | {"skipped": []} for layer, each in found.layers.items()
    }
    result = asdict(found.first) | {"skipped": found.skipped}
    if arguments.json:
        print_result(result | ({"layers": by_layer} if len(by_layer) > 1 else {}), as_json=True)
        return
    print_result({key: value for key, value in result.items() if key != "in_full"}, as_json=False)
    if len(by_layer) > 1:
        keys = "words", "disagreements", "agreement", "kappa", "alpha"
        shown = {name: {key: each[key] for key in keys} for name, each in by_layer.items()}
        print_breakdown("layer", shown)
    if found.first.confused:
        confused = {" / ".join(pair["tags"]): pair["words"] for pair in found.first.confused}
        print()
        print_table([("most confused", "words"), *confused.items()])
    if found.first.chosen_words or found.first.with_suggestions:
        print()
        print(agreement_wording.headline(found.first), *agreement_wording.basis(found.first))


def list_people(arguments: Arguments) -> None:
    """List each annotator's answers, the share of suggestions accepted, pace and error rate."""
    with opened(arguments, writable=False) as project, progress_bar("Training") as progress:
        found = people.of_project(project, fresh_predictions(project, progress))
    records = [person.as_data(project.layers) for person in found]
    if arguments.json:
        count = sum(not person.is_import for person in found)
        print_json({"people": records[:count], "imports": records[count:]})
        return
    if not found:
        print("Nobody has answered yet.")
        return
    nested = "looks_unread", "confusions", "layers", "assigned_answered"
    for record, person in zip(records, found, strict=True):
        record["assigned"] = person.progress
    print_records([{k: v for k, v in each.items() if k not in nested} for each in records])
    for person in found:
        if person.conduct and (sign := person.conduct.sign_of_haste()):
            print(f"\nThe work of {person.name} looks unread. {sign}")
    confusions = [
        (person.name, layer.name, given, right, len(positions))
        for person in found
        for layer, given, right, positions in person.confusions[:3]
    ]
    if confusions:
        print()
        print_table([("name", "layer", "answered", "settled as", "words"), *confusions])


def write_report(arguments: Arguments) -> None:
    """Write one HTML page that describes the corpus."""
    given = {name: getattr(arguments, name) for name in report.Credits._fields}
    with opened(arguments, writable=False) as project, progress_bar("Writing") as progress:
        credits = report.Credits.of(project)._replace(
            **{name: text.strip() for name, text in given.items() if text is not None}
        )
        report.write(project, arguments.output, progress, credits)
