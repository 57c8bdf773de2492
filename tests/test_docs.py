"""The docs' examples run, and their lists match the program."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import taggers
from annotator.cli.main import parser
from annotator.formats.catalogue import FORMATS

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text("utf-8")


@pytest.mark.parametrize("name", ["tutorial", "commands"])
def test_console_examples_run_and_print_what_is_shown(run, write, name):
    """`$ cat FILE` shows an input, so it writes that file unless a command has made it."""
    blocks = "".join(re.findall(r"```console\n(.*?)```", page(name), re.DOTALL))
    examples = re.findall(r"^\$ (.*)\n((?:[^$\n].*\n|\n)*)", blocks, re.MULTILINE)
    assert len(examples) > 3
    for command, shown in examples:
        program, *arguments = shlex.split(command)
        if program == "cat" and not Path(arguments[0]).exists():
            write(arguments[0], shown)
        elif program == "cat":
            assert Path(arguments[0]).read_text("utf-8") == shown
        elif (printed := run(*arguments).out) and shown:
            assert printed == shown


def test_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        page("python").replace("```", ""), {}, "python", None, 0
    )
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted > 5
    assert not failed


def test_every_command_format_tagger_and_public_name_is_documented():
    top, commands = parser()
    assert [item for item in commands if f"tagloom {item}" not in page("commands")] == []
    parsers = top._subparsers._group_actions[0].choices.values()
    flags = {
        item.option_strings[-1] for each in parsers for item in each._actions if item.option_strings
    }
    assert [item for item in flags - {"--output"} if item not in page("commands")] == []
    for names, name in [
        (FORMATS, "formats"),
        (taggers.TAGGERS, "taggers"),
        (taggers.__all__, "python"),
    ]:
        assert [item for item in names if f"`{item}" not in page(name)] == []


def test_links_lead_somewhere():
    for path in [ROOT / "README.md", *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", path.read_text("utf-8")):
            assert (path.parent / target).exists(), f"{path.name}: {target}"
