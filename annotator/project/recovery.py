"""Going back to a backup."""

import shutil
from contextlib import suppress
from pathlib import Path

from annotator.errors import FileError, UserError
from annotator.project.project import Project
from annotator.project.storage.backups import Backup, listed, new_path
from annotator.project.storage.store import claim, replacing_project
from annotator.wording import tr
from taggers.storage.atomic import replacing


def last_good(path: Path) -> Backup | None:
    for backup in listed(path):
        with suppress(UserError), Project(backup.path, writable=False) as project:
            if not project.damage():
                return backup
    return None


def restore(path: Path, backup: Backup) -> None:
    """Put a backup in the place of a closed project. What was there becomes a backup itself."""
    Project(backup.path, writable=False).close()
    lock = claim(path)
    try:
        if path.exists():
            with replacing(new_path(path)) as scratch:
                shutil.copyfile(path, scratch)
        with replacing_project(path) as scratch:
            shutil.copyfile(backup.path, scratch)
    except OSError as error:
        raise FileError(path, tr("cannot be restored: {0}.").format(error.strerror)) from error
    finally:
        if lock:
            lock.release()
