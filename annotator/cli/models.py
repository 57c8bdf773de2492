"""Commands that train, use and score models."""

from dataclasses import replace
from pathlib import Path

import taggers
from annotator.cli import arguments as shared
from annotator.cli import encoder_option, related, training_data
from annotator.cli.arguments import Arguments, Commands, command
from annotator.cli.console import print_result, print_table, progress_bar, warn, warn_left_out
from annotator.corpus.layers import Layer
from annotator.errors import FileError, UserError
from annotator.formats import reading, writing
from annotator.formats.catalogue import WRITABLE
from annotator.formats.files.output_file import refuse_project
from annotator.formats.office.spreadsheet import save_table
from annotator.learning.encoder.cached_encoder import CachedEncoder
from annotator.learning.suggestions.tagging import analysed, tagged
from taggers.evaluation import layered, trials
from taggers.evaluation.comparison import frame_rows
from taggers.layers import Analyser


def declare(commands: Commands) -> None:
    train_parser = command(commands, "train", train)
    evaluate_parser = command(commands, "evaluate", evaluate)
    for parser in (train_parser, evaluate_parser):
        parser.add_argument(
            "files", type=Path, nargs="+", metavar="FILE", help="tagged files, or one project"
        )
        parser.add_argument(
            "--raw",
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help="untagged text in the same language",
        )
        shared.add_tagger(parser)
        related.add_option(parser)
        encoder_option.declare(parser)
        shared.add_language(parser)
        shared.add_layers(parser)
        shared.add_reading(parser)
    shared.add_output(train_parser, "MODEL")

    parser = evaluate_parser
    how = parser.add_mutually_exclusive_group(required=True)
    how.add_argument("--test", type=Path, metavar="FILE", help="score on this file")
    how.add_argument("--folds", type=shared.positive, metavar="K", help="cross-validate")
    parser.add_argument(
        "--ignore-tag",
        action="append",
        default=[],
        metavar="T",
        help="leave words with this tag out of the scores",
    )
    for name, table in [
        ("per-tag", "each tag's scores"),
        ("confusion", "the confusion matrix"),
        ("curve", "a learning curve"),
    ]:
        parser.add_argument(f"--{name}", type=Path, metavar="CSV", help=f"write {table}")
    shared.add_json(parser)

    parser = command(commands, "tag", tag)
    parser.add_argument("model", type=Path, metavar="MODEL")
    parser.add_argument("file", type=Path, metavar="FILE")
    shared.add_output(parser, "OUT")
    shared.add_reading(parser)
    shared.add_writing(parser, "--to")
    shared.add_language(parser)
    parser.add_argument(
        "--keep-tags", action="store_true", help="tag around the tags that the file has"
    )
    parser.add_argument(
        "--mark",
        action="store_true",
        help="mark the tags as suggestions, so that an import does not trust them",
    )

    command(commands, "rules", rules).add_argument("model", type=Path, metavar="MODEL")


def train(arguments: Arguments) -> None:
    """Train a model on tagged files."""
    refuse_project(arguments.output)
    if any(
        arguments.output.resolve() == path.resolve() for path in arguments.files + arguments.related
    ):
        raise FileError(arguments.output, "is one of the training files. Pick another name.")
    data = training_data.read(arguments)
    examples = data.examples.main
    with progress_bar("Training") as progress:
        if data.is_layered:
            model: taggers.Model = data.train(data.examples, progress)
        else:
            model = taggers.train(examples, arguments.tagger, data.settings, progress)
    model.save(arguments.output)
    learned = f"in {', '.join(data.examples.layers)}" if data.is_layered else ""
    words = max(each.tag_counts().sum() for each in data.examples.layers.values())
    warn(f"Trained {model.name} on {words:,} words {learned or f'with {len(model.tags)} tags'}.")
    if model.has_vectors:
        warn("It needs the pretrained model wherever it is used; “tagloom pretrained” gets that.")


def tag(arguments: Arguments) -> None:
    """Tag a file with a model. A tokenized input keeps its tokens."""
    model = taggers.load(arguments.model, CachedEncoder(keeps=False))
    options = shared.options_of(arguments)
    main = model.layers[0] if isinstance(model, Analyser) else model.settings.layer
    if isinstance(model, Analyser) and arguments.column not in (None, *model.layers):
        layers = ", ".join(model.layers)
        raise UserError(f"{arguments.model}: has no layer {arguments.column}, only {layers}.")
    if main == Layer.XPOS.code and not arguments.column:
        options = replace(options, column=Layer.XPOS.value, column_chosen=True)
    elif isinstance(model, Analyser):
        options = replace(options, column_chosen=True)  # or XPOS might be taken for UPOS
    with progress_bar("Tagging") as progress:
        file = reading.CorpusFile(arguments.file, options, progress)
        same = (
            file.options.format in WRITABLE
            and arguments.output.suffix.lower() == arguments.file.suffix.lower()
        )
        name = arguments.output_format or (file.options.format if same else "")
        if isinstance(model, Analyser):
            sentences = analysed(model, file, arguments.keep_tags, arguments.mark)
        else:
            sentences = tagged(model, file, options.column, arguments.keep_tags, arguments.mark)
        left_out = writing.write(arguments.output, sentences, options.column, name, warn)
    warn_left_out(list(filter(file.had, left_out)))


def evaluate(arguments: Arguments) -> None:
    """Score a tagger on a test file, or by cross-validation."""
    data = training_data.read(arguments)
    has_tags = data.layers[0].is_tag
    if arguments.curve and not has_tags:
        raise UserError("A learning curve needs upos or xpos among the layers.", "--layers")
    how = arguments.tagger, data.settings, arguments.ignore_tag
    with progress_bar("Evaluating") as progress:
        if arguments.test:
            pairs = [(data.examples, training_data.read_test(arguments, data.layers))]
        else:
            pairs = list(layered.folds(data.examples, arguments.folds))
        training, test = (each.main for each in pairs[-1])
        if data.is_layered:
            by_layer = layered.evaluate(pairs, data.train, arguments.ignore_tag, progress)
        elif arguments.test:
            scores = trials.evaluate(training, test, *how, progress)
            by_layer = layered.LayerScores.of_one(data.layers[0].code, scores)
        else:
            scores = trials.cross_validate(data.examples.main, arguments.folds, *how, progress)
            by_layer = layered.LayerScores.of_one(data.layers[0].code, scores)
        if arguments.curve:
            save_table(
                arguments.curve,
                frame_rows(trials.learning_curve(training, test, *how, progress)),
            )
    scores = by_layer.main
    for path, frame in [
        (arguments.per_tag, scores.per_tag_frame),
        (arguments.confusion, scores.confusion_frame),
    ]:
        if path:
            save_table(path, frame_rows(frame()))
    summary = {"tagger": arguments.tagger, **scores.summary()}
    if data.settings.encoder:
        summary["pretrained"] = True
    if data.is_layered or arguments.layers:
        summary |= by_layer.summary()
    print_result(summary, arguments.json)
    if not arguments.json:
        for part in ("folds", "ambiguous"):
            if part in summary:
                print(f"\n{part}")
                print_result(summary[part], as_json=False)
        if data.is_layered:
            print()
            rows = [(name, *row.values()) for name, row in summary["layers"].items()]
            print_table([("layer", "accuracy", "words"), *rows])
        if has_tags:
            print()
            rows = [(name, *row.values()) for name, row in summary["per_tag"].items()]
            print_table([("tag", "precision", "recall", "f1", "words"), *rows])


def rules(arguments: Arguments) -> None:
    """List the rules that a fuzzy model has learned."""
    model = taggers.load(arguments.model)
    if not taggers.TAGGERS[model.name].has_rules:
        raise UserError(f"{arguments.model}: is a {model.name} model; only fuzzy has rules.")
    for rule in model.rules():
        print(rule)
