"""Commands for quality and teamwork."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from annotator.cli import arguments as shared
from annotator.cli import encoder_option
from annotator.cli.arguments import Arguments, Commands, command, project_command
from annotator.cli.console import (
    print_json,
    print_table,
    progress_bar,
)
from annotator.cli.projects import opened
from annotator.corpus.language.profiles import Language
from annotator.formats.files.sqlite_file import is_database
from annotator.formats.reading import read_examples
from annotator.learning.layer_files import is_layered, language_settings
from annotator.learning.training.recipe import recipe_of
from annotator.project import rules
from annotator.project.project import Project
from annotator.quality import checking, proposals, suspects
from annotator.quality.suspects import Suspect
from taggers.data.settings import Settings
from taggers.data.text import Text
from taggers.errors import Progress


def declare(commands: Commands) -> None:
    check_parser = command(commands, "check", check)
    check_parser.add_argument("project", type=Path, metavar="PROJECT or FILE")
    check_parser.add_argument("--tagset", metavar="NAME or FILE", help="the tags allowed")
    shared.add_lexicon(check_parser)
    encoder_option.declare(check_parser)
    shared.add_language(check_parser)
    shared.add_reading(check_parser)
    shared.add_json(check_parser)

    parser = project_command(commands, "project-rules", list_rules)
    shared.add_switch(parser, "--propose", "list new rules that the corpus seems to follow")
    shared.add_switch(parser, "--accept", "add the proposed rules")
    shared.add_json(parser)


def _described(suspect: Suspect, text: Text, names_layer: bool) -> dict[str, Any]:
    """Sentences are numbered from 1 through the whole corpus, as an export has them."""

    def located(position: int) -> dict[str, int]:
        row = int(text.sentence_of(position))
        return {"sentence": row + 1, "word_number": position - int(text.starts[row]) + 1}

    return {
        **located(suspect.position),
        "word": text.forms[text.words[suspect.position]],
        **({"layer": suspect.layer.name} if names_layer else {}),
        "tag": suspect.value,
        "suggestion": suspect.suggestion,
        "reason": suspect.reason,
        "evidence": [located(position) for position in suspect.evidence],
    }


def _as_asked(
    arguments: Arguments, settings: Settings, language: Language, project: Project | None = None
) -> Settings:
    settings = encoder_option.applied(arguments, settings, project)
    if arguments.tagset:
        tags = shared.tagset_of(arguments.tagset)
        settings = replace(settings, tagset=tuple(tag.name for tag in tags))
    if arguments.lexicon:
        settings = replace(settings, lexicon=shared.lexicon_of(arguments, language))
    return settings


def _suspects(arguments: Arguments, progress: Progress) -> list[dict[str, Any]]:
    if is_database(arguments.project):
        with opened(arguments, writable=False) as project:
            snapshot = project.snapshot()
            settings = _as_asked(arguments, recipe_of(project).settings, project.language, project)
            found = checking.check(project, snapshot, settings, progress)
        return [_described(each, snapshot.text, is_layered(snapshot.asked)) for each in found]
    options = shared.options_of(arguments)
    examples = read_examples([arguments.project], options)
    settings = _as_asked(arguments, language_settings(options.language), options.language)
    found = suspects.in_file(examples, settings, progress)
    return [_described(each, examples.text, names_layer=False) for each in found]


def check(arguments: Arguments) -> None:
    """List the trusted tags that are probably wrong, likeliest first."""
    with progress_bar("Checking") as progress:
        described = _suspects(arguments, progress)
    if arguments.json:
        print_json({"suspects": described})
    elif described:
        print_table([list(described[0])[:-1], *(list(row.values())[:-1] for row in described)])
    else:
        print("No tag looks wrong.")


def list_rules(arguments: Arguments) -> None:
    """List a project's rules, or propose some from its corpus."""
    with opened(arguments, writable=arguments.accept) as project:
        rules.require_layers(project)
        if arguments.propose or arguments.accept:
            found = proposals.propose(project, project.snapshot())
        else:
            found = proposals.supports(project, project.snapshot(), rules.read(project))
        if arguments.accept:
            rules.change(project, [support.rule for support in found])
    if arguments.json:
        listed = [
            {**rules.as_data(rule), "words": words, "exceptions": exceptions}
            for rule, words, exceptions in found
        ]
        print_json({"rules": listed})
    elif found:
        rows = ((words, exceptions, rule.wording()) for rule, words, exceptions in found)
        print_table([("words", "exceptions", "rule"), *rows])
    else:
        print("No rules.")
