"""The options that several commands share."""

import argparse
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from annotator.cli.console import give_account
from annotator.corpus.language.own_spelling import parse_abbreviations, parse_letters
from annotator.corpus.language.profiles import Language, language, languages
from annotator.corpus.layers import STANDARD_LAYERS, Layer, parse_layers
from annotator.corpus.sentence import COLUMNS
from annotator.corpus.tagset import Tag
from annotator.errors import UserError
from annotator.formats.account import Account
from annotator.formats.catalogue import READABLE, WRITABLE
from annotator.formats.lexicons.entries import Entries, as_lexicon
from annotator.formats.lexicons.loading import LEXICON_FORMATS, LexiconFile, read_compounds
from annotator.formats.options import Options
from annotator.formats.tagset_file import find_tagset
from taggers.data.lexicon import EMPTY_LEXICON, Lexicon
from taggers.errors import Progress, silent
from taggers.registry import DEFAULT_TAGGER, TAGGERS

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Arguments = argparse.Namespace
Command = argparse.ArgumentParser
Run = Callable[[Arguments], int | None]


def command(commands: Commands, name: str, run: Run) -> Command:
    """Its help is the function's docstring."""
    parser = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
    parser.set_defaults(run=run)
    return parser


def project_command(commands: Commands, name: str, run: Run) -> Command:
    """A command whose first argument is a project."""
    parser = command(commands, name, run)
    parser.add_argument("project", type=Path, metavar="PROJECT")
    return parser


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole number above 0")
    return int(text)


def share(text: str) -> float:
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"“{text}” is not a number from 0 to 1")


def pairs(items: list[str]) -> dict[str, str]:
    split = [item.rpartition("=") for item in items]
    if not all(old and new for old, _, new in split):
        raise UserError("Write a mapping as OLD=NEW.")
    return {old: new for old, _, new in split}


def add_switch(parser: Command, flag: str, meaning: str) -> None:
    parser.add_argument(flag, action="store_true", help=meaning)


def add_repeatable(
    parser: Command, flag: str, metavar: str, meaning: str, kind: type = str
) -> None:
    parser.add_argument(flag, type=kind, action="append", default=[], metavar=metavar, help=meaning)


def _add_format(
    parser: Command, flags: Sequence[str], subject: str, names: Collection[str]
) -> None:
    dest = f"{subject}_format"
    meaning = f"the {subject}'s format: {', '.join(names)}"
    parser.add_argument(*flags, dest=dest, choices=names, default="", metavar="F", help=meaning)


def add_output(parser: Command, metavar: str) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar=metavar, help="the file to write"
    )


def add_json(parser: Command) -> None:
    add_switch(parser, "--json", "print one JSON object")


def add_column(parser: Command, meaning: str) -> None:
    parser.add_argument("--column", type=str.lower, choices=COLUMNS, help=meaning)


def add_language(parser: Command) -> None:
    add_column(
        parser, "the CoNLL-U column of the tags (default: upos, or xpos where upos is empty)"
    )
    parser.add_argument(
        "--language",
        metavar="CODE",
        help="any language's code or name. These have rules of their own: "
        + ", ".join(code for code in languages() if code != "default"),
    )
    add_cutting(parser)


def add_cutting(parser: Command) -> None:
    parser.add_argument(
        "--compounds",
        type=Path,
        metavar="FILE",
        help="runs of words for the tokenizer to join, one on each line",
    )
    parser.add_argument(
        "--abbreviations",
        type=parse_abbreviations,
        default=(),
        metavar="A,B",
        help="words that keep their full stop and end no sentence, such as Atty,Brgy",
    )
    parser.add_argument(
        "--letters",
        type=parse_letters,
        default="",
        metavar="SYMBOLS",
        help="symbols that the spelling uses as letters, such as +:",
    )


def add_encoding(parser: Command) -> None:
    parser.add_argument(
        "--encoding",
        default="",
        metavar="E",
        help="such as utf-8 or cp1250; told from the file by default",
    )


def add_reading(parser: Command, flag: str = "--format") -> None:
    _add_format(parser, [flag], "input", READABLE)
    add_encoding(parser)
    parser.add_argument(
        "--tag-column",
        default="",
        metavar="C",
        help="in a table, the heading or number of the tags' column",
    )
    parser.add_argument("--word-column", default="", metavar="C", help="likewise for the words")
    parser.add_argument(
        "--tags-file", type=Path, metavar="FILE", help="a file with the words' tags, line for line"
    )


def add_writing(parser: Command, *flags: str) -> None:
    _add_format(parser, flags, "output", WRITABLE)


def add_lexicon(parser: Command) -> None:
    parser.add_argument(
        "--lexicon", type=Path, metavar="FILE", help="a word list, or an analyser's output"
    )
    add_lexicon_format(parser)


def add_lexicon_format(parser: Command) -> None:
    _add_format(parser, ["--lexicon-format"], "lexicon", LEXICON_FORMATS)


def add_tagger(parser: Command) -> None:
    parser.add_argument(
        "--tagger",
        choices=TAGGERS,
        default=DEFAULT_TAGGER,
        metavar="NAME",
        help=f"{', '.join(TAGGERS)} (default: {DEFAULT_TAGGER})",
    )
    add_lexicon(parser)
    parser.add_argument(
        "--open-tags",
        default="",
        metavar="A,B",
        help="hybrid: the tags for words outside the lexicon",
    )
    parser.add_argument(
        "--name-tag", default="", metavar="TAG", help="hybrid: the tag of proper names"
    )


def language_of(arguments: Arguments) -> Language:
    return with_cutting(arguments, language(arguments.language))


def with_cutting(arguments: Arguments, profile: Language) -> Language:
    """The language with what the flags of `add_cutting` say about cutting text."""
    return replace(
        profile,
        compounds=read_compounds(arguments.compounds) if arguments.compounds else profile.compounds,
        own_abbreviations=profile.own_abbreviations + arguments.abbreviations,
        letters=profile.letters + arguments.letters,
    )


def options_of(arguments: Arguments, base: Options | None = None) -> Options:
    """How to read the files. What the flags leave open is as in `base`, which a project gives."""
    base = base or Options(language=language(arguments.language))
    if arguments.column:
        base = replace(
            base, column=COLUMNS[arguments.column], column_chosen=True, column_named=True
        )
    return replace(
        base,
        format=arguments.input_format,
        encoding=arguments.encoding,
        tag_column=arguments.tag_column,
        word_column=arguments.word_column,
        language=with_cutting(arguments, base.language),
        tags_file=arguments.tags_file,
    )


def lexicon_of(arguments: Arguments, profile: Language, options: Options | None = None) -> Lexicon:
    if not arguments.lexicon:
        return EMPTY_LEXICON
    return as_lexicon(entries_of(arguments, profile, options=options))


def entries_of(
    arguments: Arguments,
    profile: Language,
    progress: Progress = silent,
    options: Options | None = None,
) -> Entries:
    file = LexiconFile(
        arguments.lexicon, profile, arguments.lexicon_format, arguments.encoding, progress, options
    )
    entries = file.entries()
    give_account(arguments.lexicon, file.account)
    return entries


def tagset_of(name: str, encoding: str = "") -> list[Tag]:
    account = Account()
    tags = find_tagset(name, encoding, account)
    if account.tags:  # a built-in tagset has nothing to tell
        give_account(Path(name), account)
    return tags


def add_layers(parser: Command) -> None:
    parser.add_argument(
        "--layers",
        metavar="L,L",
        help=f"any of {', '.join(STANDARD_LAYERS)}; --column C means --layers C",
    )


def layers_of(arguments: Arguments, known: Sequence[Layer] = ()) -> tuple[Layer, ...]:
    """For a command with `--layers` and `--column`. A project's own layers are `known` by name."""
    return parse_layers(arguments.layers or arguments.column or "upos", known)
