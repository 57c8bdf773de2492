"""Automatic backups in the user's data folder, thinned with age."""

from collections.abc import Iterable
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from annotator import folders
from annotator.errors import FileError
from annotator.project.storage.store import Store, path_key
from taggers.errors import Progress, silent

INTERVAL = timedelta(minutes=10)
_STAMP = "%Y-%m-%d_%H-%M-%S.%f"
_CLOCK_MARGIN = timedelta(seconds=2)
"""File times can lag the clock."""
_ALWAYS_KEPT = 5
# Up to each age, the oldest backup of each such period is kept.
_PERIODS = [
    (timedelta(days=1), timedelta(hours=2)),
    (timedelta(days=7), timedelta(days=1)),
    (timedelta(days=56), timedelta(days=7)),
    (timedelta.max, timedelta(days=56)),
]


class Backup(NamedTuple):
    time: datetime
    path: Path


def _folder(path: Path) -> Path:
    return folders.data(f"backups/{path_key(path)}")


def new_path(path: Path) -> Path:
    return _folder(path) / f"{datetime.now(UTC).strftime(_STAMP)}.tagloom"


def listed(path: Path) -> list[Backup]:
    """Newest first."""
    found = []
    with suppress(OSError):
        for each in _folder(path).glob("*.tagloom"):
            with suppress(ValueError):
                found.append(Backup(datetime.strptime(each.stem, _STAMP).replace(tzinfo=UTC), each))
    return sorted(found, reverse=True)


def surplus(backups: list[Backup], now: datetime) -> list[Backup]:
    """Those that thinning removes, of a list that is newest first."""
    oldest = {}
    for backup in backups[_ALWAYS_KEPT:]:
        period = next(period for age, period in _PERIODS if now - backup.time < age)
        oldest[period, backup.time.timestamp() // period.total_seconds()] = backup
    return [backup for backup in backups[_ALWAYS_KEPT:] if backup not in oldest.values()]


def _is_current(backup: Backup, store: Store) -> bool:
    """Whether the project is as it was when the backup was made.

    Its time alone does not tell: a file that a sync service brings keeps the time at which it was
    written elsewhere, and on Windows nothing records when it arrived.
    """
    with suppress(OSError, FileError):
        saved = datetime.fromtimestamp(store.path.stat().st_mtime, UTC)
        if saved + _CLOCK_MARGIN < backup.time:
            with closing(Store(backup.path, writable=False)) as copy:
                return copy.latest == store.latest
    return False


def back_up(store: Store, progress: Progress = silent, gap: timedelta = timedelta()) -> None:
    """Unless the newest backup is up to date, or younger than `gap`. A damaged project raises."""
    before, now = listed(store.path), datetime.now(UTC)
    if before and (now - before[0].time < gap or _is_current(before[0], store)):
        return
    _clear_away(_folder(store.path).glob(".*.part"))
    store.copy_to(new_path(store.path), progress)
    _clear_away(backup.path for backup in surplus(listed(store.path), now))


def _clear_away(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):  # on Windows, one that is being read stays until the next time
            path.unlink()
