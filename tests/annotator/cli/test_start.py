"""A command imports only what it needs."""

import subprocess
import sys

from samples import ROOT, TAGGED

from annotator.cli import main


def test_each_command_is_listed_under_the_module_that_declares_it():
    for names in main.GROUPS.values():
        assert main.parser(names[0])[1] == list(names)


def test_training_and_tagging_import_neither_projects_nor_the_compiler(tmp_path):
    (text := tmp_path / "a.txt").write_text(TAGGED, "utf-8")
    script = (
        "import sys; from annotator.cli.main import main; text, model, out = sys.argv[1:];"
        "assert not main(['train', text, '-o', model]);"
        "assert not main(['tag', model, text, '-o', out]);"
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, text, tmp_path / "model", tmp_path / "out.txt"]
    for _ in range(2):  # the first may have kernels to compile
        imported = set(subprocess.check_output(command, cwd=ROOT, text=True).split())
    assert "taggers.learners.jit" in imported
    assert not imported & {"annotator.project.project", "numba.np.linalg"}
