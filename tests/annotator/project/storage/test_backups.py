import os
import shutil
from datetime import timedelta

from samples import RAW, fill

from annotator.project.project import Project
from annotator.project.storage import backups


def backed_up_long_after_writing(path):
    os.utime(path, (1e9, 1e9))
    with Project(path) as project:
        backups.back_up(project.store, gap=timedelta())
    return len(backups.listed(path))


def test_a_project_overwritten_by_an_older_file_is_backed_up_and_an_unchanged_one_is_not(tmp_path):
    path, other = tmp_path / "p.tagloom", tmp_path / "other.tagloom"
    Project.create(path).close()
    with Project.create(other) as project:
        fill(project, RAW)
    assert [backed_up_long_after_writing(path) for _ in range(2)] == [1, 1]
    shutil.copyfile(other, path)
    assert backed_up_long_after_writing(path) == 2
