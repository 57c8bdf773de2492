"""Regenerates the fixture of today's project format: `python tests/project_fixture.py`."""

import shutil
import tempfile
from pathlib import Path

from samples import at

from annotator.corpus.layers import GLOSS
from annotator.project.edits import answers
from annotator.project.project import Project
from annotator.project.storage import schema

FIXTURES = Path(__file__).parent / "fixtures"
FLEX = """<document><interlinear-text><paragraphs><paragraph><phrases><phrase speaker="A"><words>
<word><item type="txt" lang="x">mi</item><item type="pos" lang="en">PRON</item></word>
<word><item type="txt" lang="x">go</item><morphemes/></word>
</words></phrase></phrases></paragraph></paragraphs></interlinear-text></document>"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(FIXTURES / "edited-2.tagloom", folder))
        with Project(path) as project:
            project.annotator = "owner"
            answers.set_value(project, at(project, 0, 0), GLOSS, "depart")
        shutil.copy(path, FIXTURES / f"project-{schema.VERSION}.tagloom")
