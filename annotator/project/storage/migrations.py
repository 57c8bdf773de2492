"""Bringing a project file of an older format up to date, one version at a time.

To change the format, raise `schema.VERSION`, keep the old statements in `schema.LAYOUTS`, and add
a step here. A step must leave exactly the next version's statements, so it makes a changed table
anew and does not `ALTER` it. It must also restate that table's rows in `changes`, which undo reads.
"""

from collections.abc import Callable

from annotator.errors import FileError, explain
from annotator.project.storage import backups, format_3, schema
from annotator.project.storage.history import NO_IDENTITY
from annotator.project.storage.store import Damaged, Store
from annotator.wording import tr


def _to_format_2(store: Store) -> None:
    store.run(schema.ORIGINALS)
    store.run(schema.LAYER_STATES)
    store.run(schema.RELATED)
    store.run(schema.MERGED)
    steps = store.rows("SELECT * FROM steps")
    store.run("DROP TABLE steps")
    store.run(schema.STEPS)
    store.run_many(f"INSERT INTO steps VALUES (?, ?, ?, ?, ?, {NO_IDENTITY})", steps)


STEPS: dict[int, Callable[[Store], None]] = {1: _to_format_2, 2: format_3.convert}
"""For each old version, what turns it into the next. A step runs within a transaction."""


def upgrade(store: Store) -> None:
    """A file that is open only for reading stays as it is, and a private copy is upgraded."""
    if store.format_version == schema.VERSION:
        return
    if store.writable:
        _back_up(store)
    else:
        store.detach()
    for version in range(store.format_version, schema.VERSION):
        with store.transaction():
            STEPS[version](store)
            store.run(f"PRAGMA user_version={version + 1}")
            store.check_layout()


def _back_up(store: Store) -> None:
    try:
        store.copy_to(backups.new_path(store.path))
    except Damaged:
        raise
    except (OSError, FileError) as error:
        cause = tr(
            "comes from an older Tagloom, and is not updated until a backup can be made. {0}"
        )
        raise FileError(store.path, cause.format(explain(error))) from error
