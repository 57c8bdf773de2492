"""The command that replays annotation against a gold file."""

from argparse import ArgumentTypeError
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli import related, training_data
from annotator.cli.arguments import Arguments, Commands, command
from annotator.cli.console import print_records, print_result, progress_bar
from annotator.corpus.layers import UPOS
from annotator.errors import FileError, UserError
from annotator.formats.reading import CorpusFile
from annotator.learning.encoder import incremental
from annotator.learning.training.learner import Recipe
from annotator.review.effort import COSTS, Costs
from annotator.review.simulation import from_raw
from annotator.review.simulation.annotator import Person
from annotator.review.simulation.replay import STRATEGIES, Replay, replay

_LONGEST_READING = 60
_FURTHER_COUNTS = "only_read", "second_looks", "settled"
"""Printed only if the annotator errs, or reading takes time."""


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = -1
    if not 0 <= seconds <= _LONGEST_READING:
        raise ArgumentTypeError(f"“{text}” is not a number of seconds from 0 to {_LONGEST_READING}")
    return seconds


def declare(commands: Commands) -> None:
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
    parser.add_argument(
        "--anchoring",
        type=shared.share,
        default=0.0,
        metavar="SHARE",
        help="the share of wrong suggestions that are accepted (default: 0)",
    )
    parser.add_argument(
        "--reading",
        type=_seconds,
        dest="reading_seconds",
        metavar="S",
        help="the seconds for each word of an opened sentence that is only read (default: 0)",
    )
    shared.add_switch(parser, "--pretrained", "use the pretrained model")
    shared.add_switch(parser, "--words", "start from the raw text, and compare ways of cutting it")
    shared.add_tagger(parser)
    related.add_option(parser)
    shared.add_language(parser)
    shared.add_reading(parser)
    shared.add_json(parser)


def _curve(replayed: Replay, costs: Costs, left_out: Collection[str]) -> list[dict[str, float]]:
    curve = [
        {
            "seconds": replayed.seconds(point, costs),
            **{name: count for name, count in point._asdict().items() if name not in left_out},
            "looked_at_share": point.looked_at / replayed.words,
        }
        for point in replayed.curve
    ]
    for row, detail in zip(curve, replayed.details, strict=False):
        row |= {"parts_judged": detail.parts_judged, "parts_corrected": detail.parts_corrected}
        row |= {f"{layer.name}_accuracy": share for layer, share in detail.accuracy.items()}
    return curve


def _simulate_from_raw(arguments: Arguments) -> None:
    has_errors = arguments.error_rate or arguments.anchoring
    if has_errors or arguments.layers or arguments.pretrained or arguments.related:
        raise UserError("--words replays a faultless annotator of one tag, with the plain tagger.")
    options = shared.options_of(arguments)
    file = CorpusFile(arguments.files[0], options)
    gold, ways = from_raw.gold_of(file, file.options.column), []
    words = sum(len(sentence.tags) for sentence in gold)
    for way in from_raw.WAYS:
        with progress_bar("Simulating") as progress:
            done = from_raw.replay_from_raw(gold, options.language, way, arguments.target, progress)
        seconds = 100 * (done.cutting_seconds + done.tagging_seconds) / words
        ways.append({"cutting": way, "seconds": seconds, **done._asdict()})
    print_result({"words": words, "target": arguments.target, "ways": ways}, arguments.json)
    if not arguments.json:
        print()
        print_records(ways)


def simulate(arguments: Arguments) -> None:
    """Replay annotation against a gold file, and report its modelled seconds per 100 words."""
    if arguments.words:
        _simulate_from_raw(arguments)
        return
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
    reading = arguments.reading_seconds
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
            people=[Person(arguments.error_rate, arguments.anchoring)],
            costs=COSTS if reading is None else Costs(reading=reading),
        )
    is_plain = not (arguments.error_rate or arguments.anchoring or reading)
    curve = _curve(replayed, Costs(reading=reading or 0.0), _FURTHER_COUNTS if is_plain else ())
    result = {"strategy": arguments.strategy, "words": replayed.words, "target": arguments.target}
    print_result({**result, **curve[-1], "curve": curve}, arguments.json)
    if not arguments.json:
        print()
        print_records(curve[:: max(1, len(curve) // 15)])
