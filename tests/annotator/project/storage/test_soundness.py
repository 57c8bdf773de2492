"""Damage inside a cell, which SQLite itself does not notice."""

import sqlite3
from contextlib import closing

import pytest
from samples import FIXTURES, TAGGED, at, fill

from annotator.corpus.layers import UPOS
from annotator.errors import explain
from annotator.project import recovery
from annotator.project.edits import answers, restructuring
from annotator.project.project import Project
from annotator.project.storage import backups


@pytest.fixture
def path(project):
    answers.confirm(fill(project, TAGGED), {at(project, 0, 0): {UPOS: "X"}})
    answers.flag(project, at(project, 0, 1), "note")
    restructuring.retype(project, at(project, 1, 0), "one")
    project.close()
    return project.path


def damage(path, change):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(change)


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE sentences SET conllu = substr(conllu, 1, 60)",
        "UPDATE sentences SET word_ids = 'zz'",
        "UPDATE tags SET tag = x'01'",
        "UPDATE tags SET word = word + 50",
        "UPDATE marks SET word = 'x'",
        "UPDATE states SET words = 99",
        "REPLACE INTO settings VALUES ('guidelines', '[5]')",
        "UPDATE changes SET old = substr(old, 1, 4)",
        "UPDATE versions SET history = '[[1,1,[5]]]'",
    ],
)
def test_an_unexpected_error_is_put_down_to_a_damaged_cell(path, change):
    with Project(path):
        assert "Something unexpected" in explain(KeyError(1))
    damage(path, change)
    with Project(path):
        assert explain(KeyError(1)).startswith(f"{path}: is damaged")


def test_a_command_says_that_the_project_is_damaged(path, run):
    damage(path, "UPDATE sentences SET word_ids = 'zz'")
    assert "is damaged" in run("export", path, path.with_suffix(".conllu"), status=1).err


def test_a_backup_with_a_damaged_cell_is_not_offered(path):
    with Project(path) as project:
        backups.back_up(project.store)
    damage(recovery.last_good(path).path, "UPDATE tags SET tag = x'01'")
    assert recovery.last_good(path) is None


@pytest.mark.parametrize("name", sorted(each.name for each in FIXTURES.glob("*.tagloom")))
def test_the_projects_of_every_format_are_sound(name):
    with Project(FIXTURES / name, writable=False) as project:
        assert project.damage() is None
