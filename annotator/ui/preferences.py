"""The user's own choices, which hold across projects."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from annotator import folders
from taggers.storage.atomic import replacing


def _path() -> Path:
    return folders.data("settings") / "preferences.json"


@dataclass
class Preferences:
    annotator: str = ""
    theme: str = "system"
    font: str = ""
    text_size: int = 22
    folder: str = ""
    """Where the last file was chosen."""
    export_format: str = ""
    """The one that was last written."""
    geometry: str = ""
    keys: dict[str, str] = field(default_factory=dict)
    dismissed: list[str] = field(default_factory=list)
    recent: list[str] = field(default_factory=list)

    @classmethod
    def load(cls) -> "Preferences":
        """A missing or damaged file gives the defaults."""
        preferences = cls()
        with suppress(OSError, ValueError, AttributeError):
            stored = json.loads(_path().read_text("utf-8"))
            for each in fields(cls):
                if type(stored.get(each.name)) is type(getattr(preferences, each.name)):
                    setattr(preferences, each.name, stored[each.name])
        return preferences

    def save(self) -> None:
        with suppress(OSError), replacing(_path()) as scratch:
            scratch.write_text(json.dumps(asdict(self), indent=1), "utf-8")

    def remember(self, project: Path) -> None:
        name = str(project.resolve())
        self.recent = [name, *(each for each in self.recent if each != name)][:8]
        self.save()
