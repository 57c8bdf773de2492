"""The commands that say where a project stands, and what it annotates."""

from dataclasses import replace

from annotator.cli import arguments as shared
from annotator.cli.arguments import Arguments, Commands, project_command
from annotator.cli.console import print_breakdown, print_result, print_table, progress_bar, warn
from annotator.cli.projects import opened
from annotator.corpus.layers import STANDARD_LAYERS, parse_layers
from annotator.learning.cuts.cutter import cutter_of
from annotator.learning.layer_files import is_layered
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training.kept import recent_predictions
from annotator.project import audit_wording
from annotator.project.accuracy import Estimate
from annotator.project.edits import layering
from annotator.project.project import Project
from annotator.review.status import project_status


def declare(commands: Commands) -> None:
    parser = project_command(commands, "status", status)
    parser.add_argument(
        "--goal",
        type=shared.share,
        metavar="SHARE",
        help=f"first set the project's goal, which starts at {project_status.DEFAULT_GOAL}",
    )
    shared.add_json(parser)

    parser = project_command(commands, "layers", layers)
    parser.add_argument(
        "layers", nargs="?", metavar="L,L", help=f"add any of {', '.join(STANDARD_LAYERS)}"
    )
    shared.add_json(parser)


def layers(arguments: Arguments) -> None:
    """Show a project's layers, or add some. They take their values from the imported files."""
    adds = arguments.layers is not None
    with opened(arguments, writable=adds) as project, progress_bar("Reading") as progress:
        wanted = parse_layers(arguments.layers, project.stored_layers) if adds else ()
        if wanted and (malformed := layering.add_layers(project, wanted, progress)):
            warn(f"Malformed values were left undecided: {malformed:,}.")
        snapshot = project.snapshot(progress)
        left_out = len(snapshot.not_words)
        decided = {
            layer.name: int(snapshot[layer].decided_by_key.sum()) - left_out
            for layer in project.layers
        }
    words = len(snapshot.text) - left_out
    if arguments.json:
        print_result({"layers": list(decided), "words": words, "decided": decided}, True)
    else:
        print_table(
            (name, f"{count:,} of {words:,} words decided") for name, count in decided.items()
        )


def _audited(audit: Estimate | None) -> dict[str, float | None]:
    return {
        "audited_accuracy": audit.accuracy if audit else None,
        "audited_low": audit.low if audit else None,
        "audited_high": audit.high if audit else None,
    }


def tell_of_encoder(predictions: CorpusPredictions) -> None:
    if predictions.encoder_is_useless:
        warn(
            "Going by the answers, the pretrained model does not know this language. "
            "“tagloom pretrained PROJECT --off” turns it off."
        )
    elif predictions.ready is not None:
        read, total = predictions.ready.sum(), len(predictions.ready)
        warn(
            f"The pretrained model has read {read:,} of {total:,} "
            "sentences, and reads on each time. “tagloom pretrained PROJECT --read” reads the rest."
        )


def _audit_in_words(project: Project) -> list[str]:
    return [f"Audit: {audit_wording.headline(project)}.", *audit_wording.statement(project)]


def status(arguments: Arguments) -> None:
    """Say how accurate the corpus is by now, and how long it will take to reach the goal."""
    with opened(arguments, writable=arguments.goal is not None) as project:
        if arguments.goal is not None:
            project_status.set_goal(project, arguments.goal)
        with progress_bar("Training") as progress:
            predictions = (
                CorpusPredictions.blank(project.snapshot())
                if project.settings.blind
                else recent_predictions(project, progress)
            )
        if cuts := cutter_of(project).doubts(project):
            predictions = replace(predictions, cuts=cuts)
        found = project_status.assess(project, predictions)
        of_audit = {} if project.settings.blind else audit_wording.as_data(project)
        said = _audit_in_words(project) if found.audit or found.auditing else []
        by_origin = audit_wording.origin_rows(project) if found.audit else []
    tell_of_encoder(predictions)
    audit = found.audit
    result: dict[str, object] = {
        "words": found.words,
        "decided": found.decided,
        "estimated_accuracy": found.estimate,
        **_audited(audit),
        "audit_stale": bool(audit.stale) if audit else None,
        "goal": found.goal,
        "seconds_left": None if found.seconds_left is None else int(found.seconds_left),
        "pace": found.pace,
        "next_step": found.next_step.value,
    }
    if arguments.json:
        result["unmeasured"] = [author.name for author in found.unmeasured.authors]
        result |= of_audit
    by_layer = {
        layer.name: {
            "decided": own.decided,
            "estimated_accuracy": own.estimate,
            **_audited(own.audit),
        }
        for layer, own in found.layers.items()
        if is_layered(list(found.layers))
    }
    print_result({**result, "layers": by_layer} if by_layer else result, arguments.json)
    if by_layer and not arguments.json:
        print("\nThe figures above, and the goal, count words that are right in every layer.")
        print_breakdown("layer", by_layer)
    if found.unmeasured.authors and not arguments.json:
        print(f"\n{found.unmeasured.wording}")
    if said and not arguments.json:
        print("", *said, sep="\n")
    if by_origin and not arguments.json:
        print()
        print_table([audit_wording.origin_header(), *by_origin])
