"""Takes an installed Tagloom from raw text to an export, and opens its window.

On the way it uses each library that is imported late or has data files, since a bundle may lack it.
"""

import csv
import os
import subprocess
import sys
import threading
import time
import zipfile
from collections.abc import Mapping, Sequence
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import NamedTuple

# Only the alphabet from gflanguages tells that the apostrophe of tog' is part of the word.
_RAW = "Men dedim.\n\nSen tog' kitob oldi.\n\nMen kitob oldi.\n"
_TAGS = {"Men": "PRON", "Sen": "PRON", "kitob": "NOUN", "oldi": "VERB", ".": "PUNCT"}
_RELATED = "Мен/PRON китоб/NOUN олди/VERB ./PUNCT\nСен/PRON тоғ/NOUN дедим/VERB ./PUNCT\n"
_THAI = "แมวกินปลา\n"
"""Only the dictionary in icu4py cuts this."""
_WORD_FILE = (
    '<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">'
    "<w:body><w:p><w:r><w:t>Sen daftar oldi.</w:t></w:r></w:p></w:body></w:document>"
)
_WORD_LINKS = (
    '<Relationships><Relationship Type="/officeDocument" Target="word/document.xml"/>'
    "</Relationships>"
)
_PATIENCE = 600
"""In seconds. The first training compiles the taggers."""


class Failure(Exception):
    pass


class System(NamedTuple):
    """How programs are started."""

    launcher: Sequence[str] = ()
    environment: Mapping[str, str] = os.environ


class _NoSuchModel(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        self.send_error(404)

    def log_message(self, format: str, *args: object) -> None:
        pass


class Trial:
    def __init__(self, program: Path, folder: Path, system: System) -> None:
        self._launcher = system.launcher
        self._program, self._folder, self._home = program, folder, folder / "home"
        self._environment = {**system.environment, "TAGLOOM_HOME": str(self._home)}

    def _command(self, line: str, status: int = 0, **environment: str) -> str:
        done = subprocess.run(
            [*self._launcher, self._program, *line.split()],
            cwd=self._folder,
            env=self._environment | environment,
            input="",
            capture_output=True,
            encoding="utf-8",
            timeout=_PATIENCE,
        )
        if done.returncode != status:
            raise Failure(f"tagloom {line}: status {done.returncode}. {done.stderr}{self._log()}")
        return done.stdout + done.stderr

    def _log(self) -> str:
        return "".join(each.read_text("utf-8") for each in self._home.glob("logs/*.log"))

    def _expect(self, name: str, *parts: str) -> None:
        text = (self._folder / name).read_text("utf-8")
        if missing := [part for part in parts if part not in text]:
            raise Failure(f"{name} lacks {missing}:\n{text}")

    def _answer(self, name: str) -> None:
        with (self._folder / name).open(encoding="utf-8-sig", newline="") as file:
            rows = [row | {"tag": _TAGS.get(row["word"], "")} for row in csv.DictReader(file)]
        with (self._folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])

    def annotate(self) -> None:
        (self._folder / "raw.txt").write_text(_RAW, "utf-8")
        (self._folder / "thai.txt").write_text(_THAI, "utf-8")
        (self._folder / "related.txt").write_text(_RELATED, "utf-8")
        with zipfile.ZipFile(self._folder / "more.docx", "w") as archive:
            archive.writestr("_rels/.rels", _WORD_LINKS)
            archive.writestr("word/document.xml", _WORD_FILE)
        self._command("new p.tagloom --language Uzbek --tagset upos")
        self._command("import p.tagloom raw.txt more.docx")
        self._command("ask p.tagloom -n 30 -o sheet.csv")
        self._answer("sheet.csv")
        self._command("answer p.tagloom sheet.csv")
        self._command("import p.tagloom thai.txt")
        self._command("related p.tagloom related.txt")
        self._command("export p.tagloom corpus.xlsx --tags all --unmarked")
        self._command("convert corpus.xlsx corpus.txt")
        self._expect("corpus.txt", "Men/PRON kitob/NOUN oldi/VERB", "Sen/PRON tog'/", "daftar/NOUN")
        self._command("evaluate corpus.txt --folds 2 --per-tag tags.csv")
        self._expect("tags.csv", "NOUN")
        self._command("report p.tagloom -o report.html")
        self._expect("report.html", "Uzbek")

    def download(self) -> None:
        """A server of our own refuses it, which shows that the HTTP client is whole."""
        with HTTPServer(("127.0.0.1", 0), _NoSuchModel) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            address = f"http://127.0.0.1:{server.server_port}"
            told = self._command("pretrained", 1, HF_ENDPOINT=address, no_proxy="127.0.0.1")
            server.shutdown()
        if "404" not in told:
            raise Failure(f"The download did not reach the server: {told}")

    def open_window(self, program: Path) -> None:
        """A project enters the list of recent ones once the window shows it."""
        screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
        environment = self._environment | ({} if screen else {"QT_QPA_PLATFORM": "offscreen"})
        recent = self._home / "settings" / "preferences.json"
        window = subprocess.Popen(
            [*self._launcher, program, "p.tagloom"],
            cwd=self._folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        try:
            until = time.monotonic() + _PATIENCE
            while not (recent.exists() or self._log()) and time.monotonic() < until:
                if window.poll() is not None:
                    break
                time.sleep(0.5)
            time.sleep(10)  # for it to paint and to train
            if window.poll() is not None or self._log() or not recent.exists():
                raise Failure(f"The window failed, with status {window.poll()}. {self._log()}")
            self._expect("home/settings/preferences.json", "p.tagloom")
        finally:
            window.kill()
            window.wait()


def contents(folder: Path) -> dict[Path, int]:
    """When each file was last written."""
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def run(commands: Path, window: Path, folder: Path, system: System, bundle: Path | None) -> None:
    """A `bundle` must stay as it is, and must have brought every kernel that is needed."""
    folder.mkdir()
    before = contents(bundle) if bundle else {}
    trial = Trial(commands, folder, system)
    trial.annotate()
    trial.download()
    trial.open_window(window)
    if bundle and contents(bundle) != before:
        raise Failure("The program wrote in its own folder.")
    used = {path.name for path in (folder / "home" / "kernels").rglob("*.nbc")}
    if bundle and (not used or (compiled := used - {path.name for path in before})):
        raise Failure(f"These kernels had to be compiled: {compiled if used else 'all'}.")
