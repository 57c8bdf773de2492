"""Commands that train, use and score models."""

from pathlib import Path

import taggers
from annotator.cli import arguments as shared
from annotator.cli import encoder_option, related, training_data
from annotator.cli.arguments import Arguments, Commands, command
from annotator.cli.console import print_breakdown, print_result, progress_bar, warn, warn_left_out
from annotator.corpus.layers import STANDARD_LAYERS
from annotator.errors import FileError, UserError
from annotator.formats.files.output_file import refuse_project
from annotator.formats.office.spreadsheet import save_table
from annotator.learning.file_tagging import FileTagger
from annotator.learning.layer_files import is_layered
from taggers.combine import holdout
from taggers.errors import Progress
from taggers.evaluation import layered, trials
from taggers.evaluation.comparison import frame_rows
from taggers.evaluation.from_raw import RawScores, from_raw
from taggers.layers import LayeredExamples
from taggers.registry import model_class


def declare(commands: Commands) -> None:
    train_parser = command(commands, "train", train)
    evaluate_parser = command(commands, "evaluate", evaluate)
    for parser in (train_parser, evaluate_parser):
        parser.add_argument(
            "files", type=Path, nargs="+", metavar="FILE", help="tagged files, or one project"
        )
        shared.add_repeatable(parser, "--raw", "FILE", "untagged text in the same language", Path)
        shared.add_tagger(parser)
        related.add_option(parser)
        encoder_option.declare(parser)
        shared.add_language(parser)
        shared.add_layers(parser)
        shared.add_reading(parser)
    shared.add_switch(
        train_parser, "--words", "also learn to cut running text as these files are cut"
    )
    shared.add_switch(
        evaluate_parser, "--words", "also score words, sentences and tags from running text"
    )
    shared.add_output(train_parser, "MODEL")

    parser = evaluate_parser
    how = parser.add_mutually_exclusive_group(required=True)
    how.add_argument("--test", type=Path, metavar="FILE", help="score on this file")
    how.add_argument("--folds", type=shared.positive, metavar="K", help="cross-validate")
    shared.add_repeatable(
        parser, "--ignore-tag", "T", "leave words with this tag out of the scores"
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
    shared.add_switch(parser, "--keep-tags", "tag around the tags that the file has")
    shared.add_switch(
        parser, "--mark", "mark the tags as suggestions, so that an import does not trust them"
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
    with progress_bar("Training") as progress:
        model = data.train(data.examples, progress)
    if arguments.words:
        segmenter = training_data.read_words(arguments, data.layers).train()
        segmenter.save(arguments.output, model.simplest)
    else:
        model.simplest.save(arguments.output)
    learned = f"in {', '.join(model.layers)}" if is_layered(data.layers) else ""
    words = max(each.tag_counts().sum() for each in data.examples.layers.values())
    warn(f"Trained {model.name} on {words:,} words {learned or f'with {len(model.tags)} tags'}.")
    if arguments.words:
        warn("It has also learned to cut running text into words and sentences.")
    if model.has_vectors:
        warn("It needs the pretrained model wherever it is used; “tagloom pretrained” gets that.")


def tag(arguments: Arguments) -> None:
    """Tag a file with a model. A tokenized input keeps its tokens."""
    tagger = FileTagger(arguments.model, STANDARD_LAYERS.get(arguments.column))
    with progress_bar("Tagging") as progress:
        written = tagger.tag(
            arguments.file,
            shared.options_of(arguments),
            arguments.output,
            target_format=arguments.output_format,
            keep=arguments.keep_tags,
            mark=arguments.mark,
            progress=progress,
        )
    for note in written.notes:
        warn(note)
    warn_left_out(written.left_out)


def evaluate(arguments: Arguments) -> None:
    """Score a tagger on a test file, or by cross-validation."""
    data = training_data.read(arguments)
    has_tags = data.layers[0].is_tag
    if arguments.curve and not has_tags:
        raise UserError("A learning curve needs upos or xpos among the layers.", "--layers")
    with progress_bar("Evaluating") as progress:
        if arguments.test:
            test = training_data.read_files(arguments, [arguments.test], data.layers)
            pairs = [(data.examples, test)]
        else:
            pairs = list(layered.folds(data.examples, arguments.folds))
        model_class(arguments.tagger)  # importing Numba is not training time
        models: list[taggers.Analyser] = []

        def train_and_keep(examples: LayeredExamples, step: Progress) -> taggers.Analyser:
            models.append(data.train(examples, step))
            return models[-1]

        trainer = train_and_keep if arguments.words else data.train
        by_layer = layered.evaluate(pairs, trainer, arguments.ignore_tag, progress)
        if arguments.curve:
            training, test = pairs[-1]
            how = arguments.tagger, data.settings, arguments.ignore_tag
            curve = trials.learning_curve(training.main, test.main, *how, progress)
            save_table(arguments.curve, frame_rows(curve))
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
    if is_layered(data.layers) or arguments.layers:
        summary |= by_layer.summary()
    if arguments.words:
        summary |= _from_raw(arguments, data, [test for _, test in pairs], models).summary()
    print_result(summary, arguments.json)
    if not arguments.json:
        for part in ("folds", "ambiguous"):
            if part in summary:
                print(f"\n{part}")
                print_result(summary[part], as_json=False)
        if is_layered(data.layers):
            print_breakdown("layer", summary["layers"])
        if has_tags:
            print_breakdown("tag", summary["per_tag"])


def _from_raw(
    arguments: Arguments,
    data: training_data.TrainingData,
    tests: list[LayeredExamples],
    models: list[taggers.Analyser],
) -> RawScores:
    """Each trial's sentences are run together, cut by a segmenter that lacks them, and tagged."""
    from annotator.learning import cutting  # it needs the code of projects, unlike the rest

    words = training_data.read_words(arguments, data.layers)
    if arguments.test:
        options = training_data.options_for(arguments, data.layers)
        cuts = [(set[int](), cutting.read_tokens([arguments.test], options))]
    else:
        folds = [each.sentences.tolist() for each in holdout.folds(data.examples.main, len(tests))]
        cuts = [(set(fold), [list(words.sentences[n].tokens) for n in fold]) for fold in folds]
    total = RawScores()
    for (held_out, wanted), test, model in zip(cuts, tests, models, strict=True):
        tags = test.values(model.described[0])
        total = total.plus(
            from_raw(words.train(held_out), model, wanted, tags, arguments.ignore_tag)
        )
    return total


def rules(arguments: Arguments) -> None:
    """List the rules that a fuzzy model has learned."""
    model = taggers.load(arguments.model)
    if not taggers.TAGGERS[model.name].has_rules:
        raise UserError(f"{arguments.model}: is a {model.name} model; only fuzzy has rules.")
    for rule in model.rules():
        print(rule)
