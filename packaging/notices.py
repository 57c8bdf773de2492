"""The licence notices of everything in a bundle."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Notice = tuple[str, str]
"""A title and a text."""

_QT = """\
Qt and PySide6 are used, unchanged, under the GNU Lesser General Public License version 3, which
is given below. They are separate shared libraries in this bundle, and you may replace them. Their
source is at https://code.qt.io/, and the works within Qt, such as ICU, are listed with their
licences at https://doc.qt.io/qt-6/licenses-used-in-qt.html.
"""
_UNICODE = """\
langcodes, language_data and gflanguages hold data from the Unicode Common Locale Data Repository.
Copyright (c) Unicode, Inc. It is used under the licence at https://www.unicode.org/license.txt.
"""
_FONTS = """\
The Noto fonts are copyright of the Noto Project Authors and Google. They are used, unchanged, under
the SIL Open Font License 1.1, which is given below.
"""
_GIVEN_IN_FULL = ("LGPL-3.0", "GPL-3.0", "Apache-2.0", "OFL-1.1")
"""For the wheels that name their licence and leave its text out."""
_LICENCE_FILE = re.compile(r"\.dist-info/licenses/|(^|/)(LICEN[CS]E|COPYING|NOTICE)[^/]*$")


def _read(path: object) -> str:
    return Path(str(path)).read_text("utf-8", "replace")


def _python() -> Notice:
    """Its licence file's name and place depend on who built it."""
    folders = Path(os.__file__).parent, Path(sys.base_prefix)
    for path in (path for folder in folders for path in sorted(folder.glob("LICEN[CS]E*"))):
        if "PYTHON SOFTWARE FOUNDATION" in _read(path).upper():
            return "Python", _read(path)
    sys.exit(f"Python's licence is in neither {folders[0]} nor {folders[1]}.")


def _libraries(sources: set[Path]) -> Iterator[Notice]:
    for library in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        files = library.files or []
        if not any(Path(each.locate()).resolve() in sources for each in files):
            continue
        texts = [_read(each.locate()) for each in files if _LICENCE_FILE.search(str(each))]
        fields = ("License-Expression", "License")
        stated = " ".join(each for name in fields for each in library.metadata.get_all(name, []))
        if not texts and not re.search(r"GPL|Apache", stated):
            sys.exit(f"{library.name} comes without the text of its licence ({stated}).")
        yield f"{library.name} {library.version}", "\n\n".join(texts) or f"{stated}; see below."


def _system_libraries(sources: set[Path]) -> Iterator[Notice]:
    """On Linux a bundle takes libraries from the system. Debian and Ubuntu know their licences."""
    names = {
        each.name for each in sources if each.is_relative_to("/usr/lib") and ".so" in each.name
    }
    if not names:
        return
    if not shutil.which("dpkg-query"):
        print("NOTICES.txt lacks the system's libraries: there is no dpkg.", file=sys.stderr)
        return
    command = ["dpkg-query", "--search", *(f"*/{name}" for name in names)]
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    for package in sorted({line.partition(":")[0] for line in lines}):
        if (path := Path("/usr/share/doc", package, "copyright")).exists():
            yield f"{package}, from the system that built this", _read(path)
        else:
            print(f"NOTICES.txt lacks {path}, which is not installed.", file=sys.stderr)
    for path in sorted(Path("/usr/share/common-licenses").iterdir()):  # those texts refer to these
        if not path.is_symlink():
            yield str(path), _read(path)


def write(target: Path, bundled: list[str]) -> None:
    """`bundled` are the files that go into the bundle, where they lie now."""
    sources = {Path(each).resolve() for each in bundled}
    texts = metadata.distribution("spdx").locate_file("spdx/data")
    notices = [
        ("Tagloom", _read(ROOT / "LICENSE")),
        ("The starter's weights", _read(ROOT / "taggers/encoders/starter/NOTICE.txt")),
        ("English word classes", _read(ROOT / "taggers/data/english/NOTICE.txt")),
        ("Qt", _QT),
        ("Unicode data", _UNICODE),
        ("Fonts", _FONTS),
        _python(),
        *_libraries(sources),
        *((name, _read(texts / f"{name}.txt")) for name in _GIVEN_IN_FULL),
        *_system_libraries(sources),
    ]
    rule = "=" * 79
    text = "\n\n".join(f"{rule}\n{title}\n{rule}\n\n{body}" for title, body in notices)
    target.write_text(text, "utf-8")
