"""Tries every writer on a disk that is really full, and prints what each one said.

    unshare -Urm python tests/full_disk.py EMPTY_FOLDER

The disk is a small tmpfs, which only this process sees. Each writer meets it with no room, with
a little, and so on until it succeeds.
"""

import gc
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

from samples import RAW, TAGGED, fill

import taggers
from annotator.errors import UserError, explain
from annotator.formats.catalogue import WRITABLE
from annotator.formats.office.spreadsheet import save_table
from annotator.project import exporting
from annotator.project.project import Project
from annotator.project.storage import backups
from annotator.project.team import handouts
from annotator.quality import report
from annotator.ui.preferences import Preferences

PAGE = 4096


def leave(disk, room):
    subprocess.run(["find", disk, "-type", "f", "-delete"], check=True)
    status = os.statvfs(disk)
    (disk / "filler").write_bytes(bytes(status.f_bavail * status.f_frsize - room))


def unexpected(folder):
    if "The details are in" not in (said := explain(ZeroDivisionError())):
        raise UserError(said)


def writers(project):
    model = taggers.train(project.snapshot()[project.tagset_layer].examples, "hmm")

    def export(name):
        return lambda folder: exporting.write(project, folder / name, exporting.Export(name))

    return {
        **{name: export(name) for name in WRITABLE},
        "sheet": lambda folder: save_table(folder / "sheet.xlsx", [["word", "tag"]] * 300),
        "report": lambda folder: report.write(project, folder / "report.html"),
        "model": lambda folder: model.save(folder / "model"),
        "handout": lambda folder: handouts.hand_out(project, folder, ["Ana"]),
        "copy": lambda folder: project.store.copy_to(folder / "copy"),
        "new project": lambda folder: Project.create(folder / "new").close(),
        "backup": lambda folder: backups.back_up(project.store),
        "preferences": lambda folder: Preferences().save(),
        "log": unexpected,
    }


def faults(folder):
    """What is wrong with the files that a writer left."""
    yield from (f"{each} is left" for each in folder.rglob(".*.part*"))
    for workbook in folder.glob("*xlsx"):
        with zipfile.ZipFile(workbook) as archive:
            for name in archive.namelist():
                ElementTree.fromstring(archive.read(name))


def try_all(root):
    disk, roomy = root / "disk", root / "roomy"
    disk.mkdir()
    roomy.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", disk], check=True)
    os.environ["TAGLOOM_HOME"] = str(roomy)
    project = fill(fill(Project.create(root / "p.tagloom"), TAGGED * 20), RAW, "raw.txt")
    said = {}
    for name, write in writers(project).items():
        for full, folder, temporary in [("target", disk, roomy), ("temporary", roomy, disk)]:
            os.environ["TAGLOOM_HOME"], tempfile.tempdir = str(folder), str(temporary)
            messages = said[f"{name}, {full}"] = []
            for step in count():
                # Page by page for Excel, whose very last write can fail in silence.
                leave(disk, (step if name in ("xlsx", "sheet") else step**2) * PAGE)
                subprocess.run(["find", roomy, "-type", "f", "-delete"], check=True)
                try:
                    write(folder)
                    break
                except Exception as error:
                    messages.append(explain(error))
                finally:
                    gc.collect()
                    messages += faults(folder)
    return said


if __name__ == "__main__":
    print(json.dumps(try_all(Path(sys.argv[1]))))
