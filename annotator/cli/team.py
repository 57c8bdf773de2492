"""Commands that hand work out and take it back."""

from dataclasses import fields
from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli.arguments import Arguments, Commands, project_command
from annotator.cli.console import print_result, progress_bar, warn
from annotator.cli.projects import opened
from annotator.errors import UserError
from annotator.learning.training.recipe import fresh_predictions
from annotator.project.project import Project
from annotator.project.team import handouts, merging, shares
from annotator.project.team.shares import Share
from annotator.quality.conduct import unread_warnings
from annotator.review import handing_out
from taggers.errors import Progress, part_of


def declare(commands: Commands) -> None:
    parser = project_command(commands, "handout", hand_out)
    parser.add_argument("names", nargs="+", metavar="NAME", help="the annotators")
    parser.add_argument(
        "-o", "--output", type=Path, default=Path(), metavar="FOLDER", help="default: here"
    )
    parser.add_argument(
        "--overlap",
        type=shared.share,
        default=0.1,
        help="the share that everyone gets (default: 0.1)",
    )
    shared.add_switch(parser, "--blind", "show no suggestions, and nobody else's tags")
    shared.add_switch(
        parser, "--in-full", "ask every word that everyone gets, blind, to measure agreement"
    )
    parser.add_argument(
        "--second-looks",
        type=int,
        metavar="N",
        help="hand out the N most doubtful answers, each to someone who did not give it",
    )
    parser.add_argument(
        "--answers-of",
        default="",
        metavar="NAME",
        help="hand out second looks at this person's answers; all, unless --second-looks is given",
    )
    shared.add_switch(parser, "--conflicts", "hand out the words in conflict, to be settled")

    parser = project_command(commands, "merge", merge)
    parser.add_argument(
        "files", type=Path, nargs="+", metavar="FILE", help="colleagues' projects or corpus files"
    )
    parser.add_argument(
        "--annotator",
        default="",
        metavar="NAME",
        help="whose the corpus files are (default: each file's name)",
    )
    shared.add_switch(parser, "--dry-run", "only say what it would do")
    shared.add_json(parser)


def _shares(project: Project, arguments: Arguments, progress: Progress) -> list[Share]:
    names, count = handouts.checked_names(arguments.names), arguments.second_looks
    documents = [document.id for document in project.outline.documents]
    wants_looks = count is not None or arguments.answers_of
    if arguments.conflicts and (wants_looks or arguments.blind):
        raise UserError("--conflicts shows the differing answers, so it goes with no other choice.")
    if arguments.in_full and (arguments.conflicts or wants_looks):
        raise UserError("--in-full is about the open work that everyone gets.")
    if count is not None and count < 1:
        raise UserError("--second-looks needs a number above 0.")
    if arguments.conflicts:
        return shares.of_conflicts(project, names, documents)
    if not wants_looks:
        overlap, in_full = arguments.overlap, arguments.in_full
        return shares.of_open_work(project, len(names), overlap, documents, in_full)
    places = shares.looked_at_once(project, arguments.answers_of.strip(), names)
    if count and count < len(places):
        places = handing_out.most_doubtful(fresh_predictions(project, progress), places, count)
    return shares.of_second_looks(project, names, places)


def hand_out(arguments: Arguments) -> None:
    """Write a project file for each annotator."""
    with opened(arguments, writable=False) as project, progress_bar("Handing out") as progress:
        parts = _shares(project, arguments, part_of(progress, 0, 2))
        folder, names, blind = arguments.output, arguments.names, arguments.blind
        paths = handouts.write(project, folder, names, parts, blind, part_of(progress, 1, 2))
    for path in paths:
        print(path)


def _take_in(prepared: merging.Merge, arguments: Arguments, progress: Progress) -> merging.Merged:
    run = prepared.preview if arguments.dry_run else prepared.carry_out
    return run(annotator=arguments.annotator.strip(), progress=progress)


def _tell(merged: merging.Merged, as_json: bool) -> None:
    for path, name, other_name in merged.doubts:
        hint = " If they are one person, use --annotator." if name == path.stem else ""
        warn(f"{path}: the name “{name}” is taken, so it counts as “{other_name}”.{hint}")
    for line in (*merged.skipped, *unread_warnings(merged.answers)):
        warn(line)
    keys = [each.name for each in fields(merged) if each.name not in ("doubts", "answers")]
    print_result({key: getattr(merged, key) for key in keys}, as_json)


def merge(arguments: Arguments) -> None:
    """Take what colleagues have changed into a project, keeping who said what."""
    with opened(arguments) as project, progress_bar("Merging") as progress:
        prepared = merging.Merge(project, arguments.files, part_of(progress, 0, 2))
        merged = _take_in(prepared, arguments, part_of(progress, 1, 2))
    _tell(merged, arguments.json)
