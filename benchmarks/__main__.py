"""Runs benchmarks by name, prints their tables, and with --write puts them in the docs."""

import argparse
import os
import re
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = (
    "accuracy", "sizes", "speed", "effort", "pretrained", "updates", "papers", "suspects",
    "window", "choosing", "scale", "kills", "standing", "layers", "together", "related", "saved",
    "reading", "languages", "audits", "words", "evidence", "erring", "from_raw", "release",
)  # fmt: skip
DOCS = Path(__file__).parent.parent / "docs"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"{', '.join(NAMES)}; default: all"
    )
    parser.add_argument("--write", action="store_true", help="update the tables in docs/")
    arguments = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for name in arguments.names or NAMES:
        if name not in NAMES:
            parser.error(f"there is no benchmark {name}")
        with tempfile.TemporaryDirectory() as folder:
            os.environ["TAGLOOM_HOME"] = folder
            for title, table in import_module(f"benchmarks.{name}").run(Path(folder)):
                print(f"{title}\n\n{table}\n", flush=True)
                if arguments.write:
                    _publish(title, table)


def _publish(title: str, table: str) -> None:
    """Replaces the table under the comment that names it."""
    marked = rf"(<!-- {title} -->\n\n)(\|.*\n)*"
    for page in DOCS.glob("*.md"):
        text, count = re.subn(marked, lambda found: f"{found[1]}{table}\n", page.read_text("utf-8"))
        if count:
            page.write_text(text, "utf-8")
            return
    raise SystemExit(f"No page in {DOCS} has a place for “{title}”.")


if __name__ == "__main__":
    main()
