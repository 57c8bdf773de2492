"""The `tagloom` command."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from annotator import __version__, system
from annotator.errors import UserError, explain

_OBJECTS_BETWEEN_COLLECTIONS = 20_000
"""A corpus makes millions of small lists and no cycles, so Python's usual 700 wastes much time."""
GROUPS = {
    "window": ("open", "demo"),
    "projects": ("new", "import", "export", "convert", "lexicon", "harvest"),
    "models": ("train", "evaluate", "tag", "rules"),
    "loop": ("ask", "audit", "answer", "pretrained"),
    "simulate": ("simulate",),
    "related": ("related",),
    "status": ("status", "layers"),
    "team_figures": ("agree", "people", "report"),
    "checks": ("check", "project-rules"),
    "team": ("handout", "merge", "update"),
}
"""The modules of this package that declare commands, so that a command imports only its own."""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def parser(command: str = "") -> tuple[Parser, list[str]]:
    """The parser, and the names of its commands: all, or only those in the group of `command`."""
    top = Parser(
        prog="tagloom",
        usage="tagloom [PROJECT or FILE]\n       tagloom COMMAND ...",
        description="Build a part-of-speech corpus. With no command, opens the window.",
    )
    top.add_argument("--version", action="version", version=f"Tagloom {__version__}")
    commands = top.add_subparsers(
        title="commands", metavar="COMMAND", prog="tagloom", required=True
    )
    for group in [name for name, own in GROUPS.items() if command in own] or GROUPS:
        import_module(f"annotator.cli.{group}").declare(commands)
    return top, list(commands.choices)


def main(arguments: Sequence[str] | None = None) -> int:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    system.prepare_streams()
    words = system.with_wildcards_expanded(sys.argv[1:] if arguments is None else arguments)
    commands = [name for own in GROUPS.values() for name in own]
    if not words or (len(words) == 1 and words[0] not in commands and _is_path(words[0])):
        words.insert(0, "open")
    options = parser(words[0])[0].parse_args(words)
    if arguments is None and words[0] not in GROUPS["window"]:
        atexit.register(gc.freeze)  # the last collection would take a fifth of a short command
    try:
        return int(options.run(options) or 0)
    except KeyboardInterrupt:
        print("tagloom: stopped.", file=sys.stderr)
        return 130
    except Exception as error:
        if system.is_closed_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        advice = f" See {error.flag}." if isinstance(error, UserError) and error.flag else ""
        system.tell_failure(f"tagloom: {' '.join(explain(error).splitlines())}{advice}")
        return 1


def _is_path(word: str) -> bool:
    named = "." in word or bool(os.path.dirname(word)) or os.path.exists(word)
    return named and not word.startswith("-")
