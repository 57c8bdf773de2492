"""Commands that hand work out and take it back."""

from dataclasses import fields
from functools import partial
from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli.arguments import Arguments, Commands, project_command
from annotator.cli.console import print_result, progress_bar, warn
from annotator.cli.loop import opened_for_record
from annotator.cli.projects import opened
from annotator.errors import UserError
from annotator.learning.training.recipe import fresh_predictions
from annotator.project.project import Project
from annotator.project.team import handouts, merging
from annotator.project.team.updating import Update
from annotator.quality.conduct import unread_warnings
from annotator.review.handing_out import Order, Task, share_out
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
    update_parser = project_command(commands, "update", update)
    update_parser.add_argument(
        "file", type=Path, metavar="FILE", help="an export that was edited in another tool"
    )
    for each in parser, update_parser:
        each.add_argument(
            "--annotator",
            default="",
            metavar="NAME",
            help="whose the corpus files are (default: each file's name)",
        )
        shared.add_switch(each, "--dry-run", "only say what it would do")
        shared.add_json(each)


def _order(project: Project, arguments: Arguments) -> Order:
    count, person = arguments.second_looks, arguments.answers_of.strip()
    task = Task.SECOND_LOOKS if count is not None or person else Task.OPEN_WORDS
    if arguments.conflicts and (task == Task.SECOND_LOOKS or arguments.blind):
        raise UserError("--conflicts shows the differing answers, so it goes with no other choice.")
    task = Task.CONFLICTS if arguments.conflicts else task
    if arguments.in_full and task != Task.OPEN_WORDS:
        raise UserError("--in-full is about the open words that everyone gets.")
    if count is not None and count < 1:
        raise UserError("--second-looks needs a number above 0.")
    return Order(
        arguments.names,
        [document.id for document in project.outline.documents],
        task,
        arguments.overlap,
        arguments.in_full,
        arguments.blind,
        person,
        count,
    )


def hand_out(arguments: Arguments) -> None:
    """Write a project file for each annotator."""
    without = "these handouts. They merge as usual, but People will not show what is assigned."
    with opened_for_record(arguments, without) as project, progress_bar("Handing out") as progress:
        order, predict = _order(project, arguments), partial(fresh_predictions, project)
        parts = share_out(project, order, predict, part_of(progress, 0, 2))
        paths = handouts.write(
            project, arguments.output, order.names, parts, order.blind, part_of(progress, 1, 2)
        )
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
    for line in () if as_json else merged.tagset:
        print(line)


def merge(arguments: Arguments) -> None:
    """Take what colleagues have changed into a project, keeping who said what."""
    with opened(arguments) as project, progress_bar("Merging") as progress:
        prepared = merging.Merge(project, arguments.files, part_of(progress, 0, 2))
        merged = _take_in(prepared, arguments, part_of(progress, 1, 2))
    _tell(merged, arguments.json)


def update(arguments: Arguments) -> None:
    """Bring what was changed in another tool into the documents that the file came from."""
    with opened(arguments) as project, progress_bar("Updating") as progress:
        prepared = Update(project, [arguments.file], part_of(progress, 0, 2))
        merged = _take_in(prepared, arguments, part_of(progress, 1, 2))
    _tell(merged, arguments.json)
