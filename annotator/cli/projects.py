"""Commands that make, fill and write out projects and corpus files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from annotator.cli import arguments as shared
from annotator.cli.arguments import Arguments, Commands, command, project_command
from annotator.cli.console import give_account, print_result, progress_bar, warn, warn_left_out
from annotator.corpus.layers import STANDARD_LAYERS
from annotator.corpus.tagset import BUILT_IN
from annotator.errors import UserError, explain
from annotator.formats import reading, writing
from annotator.formats.tagset_file import read_tagset
from annotator.learning.cuts import cutter, proposals
from annotator.learning.suggestions.sentences import best_values
from annotator.learning.training.recipe import fresh_model
from annotator.project import export_parts, exporting, recovery, starting
from annotator.project.edits import documents, harvesting, lexicons, restructuring
from annotator.project.project import Project
from annotator.project.storage import backups
from annotator.project.storage.store import Damaged
from annotator.project.team.updating import documents_in


def declare(commands: Commands) -> None:
    parser = project_command(commands, "new", new)
    parser.add_argument(
        "--tagset",
        metavar="NAME or FILE",
        help=f"{', '.join(BUILT_IN)} or a file; by default tags are added as they come",
    )
    shared.add_layers(parser)
    shared.add_language(parser)
    shared.add_encoding(parser)

    parser = project_command(commands, "import", import_files)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help="files or folders")
    shared.add_reading(parser)
    shared.add_cutting(parser)
    shared.add_column(parser, "the CoNLL-U column to read; by default the project's")
    shared.add_repeatable(parser, "--map", "OLD=NEW", "rename a tag; may be repeated")
    parser.add_argument(
        "--tags",
        choices=("answers", "suggested"),
        default="answers",
        help="suggested: the tags are a tagger's, to be checked; by default they are a person's",
    )
    shared.add_switch(parser, "--again", "import a file even if the project has it already")
    shared.add_switch(
        parser,
        "--split",
        "split the undecided words whose forms are split elsewhere in the project",
    )

    parser = project_command(commands, "export", export)
    parser.add_argument("output", type=Path, metavar="OUT")
    shared.add_writing(parser, "--format")
    parser.add_argument(
        "--tags",
        choices=("confirmed", "all"),
        default="confirmed",
        help="all: undecided words get suggestions, marked as such",
    )
    shared.add_switch(
        parser,
        "--unmarked",
        "with --tags all, the finished corpus: every word tagged, and nothing marked",
    )
    shared.add_switch(parser, "--only-complete", "leave out sentences with an undecided word")
    shared.add_switch(
        parser, "--fill-upos", "put the tags in XPOS, and fill UPOS from the tagset's mapping"
    )
    parser.add_argument(
        "--upos-map",
        type=Path,
        metavar="FILE",
        help="rows of a tag and its UPOS tag; implies --fill-upos",
    )
    parser.add_argument("--document", metavar="NAME", help="write only this document")
    parts = parser.add_mutually_exclusive_group()
    parts.add_argument(
        "--each-document",
        action="store_true",
        help="for OUT corpus.eaf, write each document as corpus/NAME.eaf",
    )
    parts.add_argument(
        "--split",
        metavar="80,10,10",
        help="for OUT corpus.conllu, write corpus-train.conllu, -dev and -test, with these "
        "percentages of the sentences",
    )
    shared.add_switch(
        parser, "--validate", "list what the UD validator would say of the morphology"
    )
    shared.add_switch(
        parser, "--placeholder-tree", "give sentences a flat tree, so that the UD validator can run"
    )

    parser = command(commands, "convert", convert)
    parser.add_argument("input", type=Path, metavar="IN")
    parser.add_argument("output", type=Path, metavar="OUT")
    shared.add_reading(parser, "--from")
    shared.add_writing(parser, "--format", "--to")
    shared.add_language(parser)

    parser = project_command(commands, "lexicon", keep_lexicon)
    parser.add_argument("lexicon", type=Path, metavar="FILE")
    shared.add_lexicon_format(parser)
    shared.add_encoding(parser)

    parser = project_command(commands, "harvest", harvest)
    shared.add_lexicon(parser)
    shared.add_encoding(parser)
    shared.add_json(parser)


@contextmanager
def opened(arguments: Arguments, writable: bool = True) -> Iterator[Project]:
    """A project that is about to change is backed up first."""
    try:
        with Project(arguments.project, writable) as project:
            if writable and project.outline.documents:
                try:
                    backups.back_up(project.store, gap=backups.INTERVAL)
                except Damaged:
                    raise
                except (UserError, OSError) as error:
                    warn(f"No backup was made. {explain(error)}")
            yield project
    except Damaged as error:
        if backup := recovery.last_good(arguments.project):
            raise UserError(
                f"{error} Open it in the window to restore it, or use {backup.path}"
            ) from error
        raise


def new(arguments: Arguments) -> None:
    """Make an empty project."""
    tagset = shared.tagset_of(arguments.tagset, arguments.encoding) if arguments.tagset else []
    Project.create(
        arguments.project,
        shared.language_of(arguments),
        tagset,
        shared.layers_of(arguments),
        tagset_layer=STANDARD_LAYERS[arguments.column or "upos"],
    ).close()


def _language_advice(project: Project) -> str:
    """For a project that has no language profile."""
    if project.language.code != "default":
        return ""
    found = starting.recognise_project(project)
    if found.language:
        return (
            f"{found.described()} The project uses general rules for sentences and spelling. "
            "For that language's own, start again with: "
            f"tagloom new PROJECT --language {found.language.code}"
        )
    return found.script and (
        f"{found.described()} The general rules for sentences and spelling serve; "
        "“tagloom new --help” lists the languages that have their own, for --language."
    )


def _repeat_splits(project: Project, older: list[int], carry_out: bool) -> str:
    """Returns what to tell the user."""
    found = proposals.everywhere(project, older)
    if not found or not (chosen := found.chosen(found.ticks)):
        return ""
    first = next(iter(chosen.values()))
    count = f"{len(chosen):,}, such as {' '.join(first.old)} = {' + '.join(first.words)}"
    if carry_out:
        restructuring.recut(project, chosen, listed=True)
        return f"Words split as they are elsewhere in the project: {count}."
    return (
        f"Undecided words whose forms are split elsewhere in the project: {count}. To split "
        "them, repeat this command with --split, or use Edit → Cut other words alike in the window."
    )


def _warn_if_a_version(project: Project, survey: documents.Survey) -> None:
    if names := documents_in(project, survey.path, survey.options):
        warn(
            f"{survey.path}: the project has this text already, as {', '.join(names[:5])}, and "
            "gets a second copy. “tagloom update” brings a file's changes into the first instead; "
            "Undo, in the window, takes this import back."
        )


def import_files(arguments: Arguments) -> None:
    """Add documents to a project. Their tags count as a person's answers by default."""
    mapping = shared.pairs(arguments.map)
    with opened(arguments) as project, progress_bar("Importing") as progress:
        options = shared.options_of(arguments, documents.project_options(project))
        options = replace(options, suggested=arguments.tags == "suggested")
        options = cutter.as_learned(project, options, arguments.files)
        surveys = documents.survey(arguments.files, options, project, progress)
        for each in surveys:
            if each.repeats and not arguments.again:
                warn(
                    f"{each.path}: skipped, because it is already imported as {each.repeats}. "
                    "To add it anyway, use --again. To bring in changes, use “tagloom update”."
                )
        if len(surveys) == 1 and not (surveys[0].repeats or arguments.again):
            _warn_if_a_version(project, surveys[0])
        surveys = [each for each in surveys if arguments.again or not each.repeats]
        strays = [
            f"{tag} ({count})"
            for tag, count in documents.strays(project, surveys).most_common()
            if tag not in mapping
        ]
        first, language = not project.outline.documents, project.language.code
        older = project.outline.ids.tolist()
        if surveys:
            documents.add(project, surveys, mapping, progress)
        # With nothing new to import, --split goes over the whole project.
        wanted = surveys or arguments.split
        split = _repeat_splits(project, older if surveys else [], arguments.split) if wanted else ""
        advice = _language_advice(project) if first else ""
        if project.language.code != language:
            advice = f"The project's language is now {project.language.name}, as the file declares."
    if advice:
        warn(advice)
    if surveys and options.segmenter:
        warn("Running text was cut into words as the project has learned to.")
    if strays:
        warn(
            f"Tags outside the tagset were added to it: {', '.join(strays)}. To map them "
            "instead, use --map OLD=NEW."
        )
    for each in surveys:
        print(
            f"{each.path}: {each.sentences:,} sentences, {each.words:,} words, "
            f"{each.tags.total():,} {'suggested' if options.suggested else 'tagged'} "
            f"({each.options.format})",
            flush=True,
        )
        give_account(each.path, each.account)
        if each.dictionary:
            print(f"{each.dictionary[0]}: {len(each.dictionary[1]):,} words, now the lexicon")
    if split:
        warn(split)


def _objection_line(project: Project, objection: exporting.Objection) -> str:
    document, number = project.outline.locate(objection.place.sentence)
    place = f"{document.name}, sentence {number}, word {objection.place.word + 1}"
    return f"{place} (“{objection.form}”): {objection.message}"


def export(arguments: Arguments) -> None:
    """Write a project's corpus. By default, undecided words get “_”."""
    if arguments.unmarked and arguments.tags != "all":
        raise UserError("--unmarked writes a tag for every word, so it needs --tags all.")
    if arguments.document and arguments.each_document:
        raise UserError("Choose either --document or --each-document.")
    shares = export_parts.parse_shares(arguments.split) if arguments.split is not None else ()
    with opened(arguments, writable=False) as project, progress_bar("Exporting") as progress:
        named, upos = arguments.document, None
        document = None if named is None else export_parts.document_named(project, named).id
        if arguments.fill_upos or arguments.upos_map:
            mapped = read_tagset(arguments.upos_map) if arguments.upos_map else []
            upos = exporting.upos_mapping(project) | {
                tag.name: tag.upos or tag.description for tag in mapped
            }
        suggest = (
            partial(best_values, fresh_model(project, progress))
            if arguments.tags == "all"
            else None
        )
        choices = exporting.Export(
            arguments.output_format, suggest, arguments.only_complete, upos, arguments.unmarked
        )
        choices = replace(choices, document=document, placeholder_tree=arguments.placeholder_tree)
        plan: export_parts.Plan = {arguments.output: choices}
        if shares:
            plan = export_parts.split(project, arguments.output, choices, shares)
        elif arguments.each_document:
            plan = export_parts.by_document(project, arguments.output, choices)
        found = exporting.objections(project, choices, progress) if arguments.validate else []
        lines = [_objection_line(project, each) for each in found]
        written = export_parts.write(project, plan, progress)
    for line in [*lines, *(path for path in plan if path != arguments.output)]:
        print(line)
    for note in written.notes:
        warn(note)
    warn_left_out(written.left_out)


def convert(arguments: Arguments) -> None:
    """Write a corpus file in another format."""
    options = shared.options_of(arguments)
    with progress_bar("Converting") as progress:
        inputs = [
            reading.CorpusFile(path, own, progress)
            for path, own in reading.sources([arguments.input], options)
        ]
        sentences = reading.as_documents(inputs)
        left_out = writing.write(
            arguments.output, sentences, options.column, arguments.output_format, warn
        )
    for file in inputs:
        give_account(file.path, file.account)
    warn_left_out([part for part in left_out if any(file.had(part) for file in inputs)])


def keep_lexicon(arguments: Arguments) -> None:
    """Load a lexicon into a project, in place of the one it has."""
    with opened(arguments) as project, progress_bar("Loading") as progress:
        entries = shared.entries_of(
            arguments, project.language, progress, documents.project_options(project)
        )
        lexicons.keep(project, arguments.lexicon.name, entries, progress)
    print(f"{arguments.lexicon}: {len(entries):,} words")


def harvest(arguments: Arguments) -> None:
    """Tag the sentences that a lexicon settles; by default, the project's own lexicon."""
    with opened(arguments) as project:
        if arguments.lexicon:
            lexicon = shared.lexicon_of(
                arguments, project.language, documents.project_options(project)
            )
        else:
            lexicon = lexicons.read(project)
        print_result(asdict(harvesting.harvest(project, lexicon)), arguments.json)
