import os
import sys
import threading

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":  # off screen, Qt does not ask Windows for its fonts
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import miniature
import pytest
from hypothesis import HealthCheck, settings
from samples import RAW, TAGGED, fill

from annotator.cli.main import main
from annotator.project.project import Project
from benchmarks.corpora import FOLDER

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    """No test touches the user's folders, or leaves a thread behind."""
    monkeypatch.setenv("TAGLOOM_HOME", str(tmp_path_factory.mktemp("home")))
    yield
    assert not [each.name for each in threading.enumerate() if each.name == "retraining"]


@pytest.fixture
def corpora():
    if not FOLDER.is_dir():
        pytest.skip("the annotated corpora are not beside the checkout")
    return FOLDER


@pytest.fixture
def small_model(tmp_path):
    """A folder with a stand-in for the pretrained model."""
    return miniature.write(tmp_path / "small model")


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "test.tagloom") as made:
        yield made


@pytest.fixture
def started(project):
    """A project with a few tagged sentences and a few untagged ones."""
    return fill(fill(project, TAGGED), RAW, "raw.txt")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in the test's folder, checks its status, and returns its two outputs."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        try:
            found = main([str(each) for each in arguments])
        except SystemExit as stop:
            found = stop.code
        output = capsys.readouterr()
        assert found == status, output.err
        assert "unexpected" not in output.err
        return output

    return run


@pytest.fixture
def window(qtbot, monkeypatch):
    """It has Linux's keys on every system, unless a test plays another."""
    from annotator import folders, system
    from annotator.ui.preferences import Preferences
    from annotator.ui.shell.window import Window

    monkeypatch.setattr(system, "MACOS", False)
    made = Window(Preferences(annotator="tester"))
    qtbot.addWidget(made)
    made.resize(1300, 720)
    with qtbot.waitActive(made):
        made.show()
    yield made
    made.close()
    for log in folders.logs().glob("*.log"):
        pytest.fail(log.read_text("utf-8"))
