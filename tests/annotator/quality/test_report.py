"""The corpus report."""

import random
import re
import shutil
import subprocess
from collections import Counter

import pytest
from samples import TAGGED, fill

from annotator.project import guidelines
from annotator.project.guidelines import GENERAL, Guideline
from annotator.quality import report


def test_the_report_in_a_real_browser(project, tmp_path):
    browser = shutil.which("chromium")
    if not browser:
        pytest.skip("Chromium is not installed")
    page = report.page(fill(project, "هي/PRON 25/NUM <b>/<i> آهن/AUX ڪتاب/NOUN\n"))
    assert "<script" not in page
    assert "http" not in page
    probe = """<script>
        const word = [...document.querySelectorAll('mark')].find(mark => mark.innerText == 'هي');
        const [inner, outer] = [word, word.parentNode].map(mark => mark.getBoundingClientRect());
        const markup = document.querySelectorAll('b, i').length;
        document.title = `gap ${Math.round(outer.right - inner.right)}, markup ${markup}`;
    </script>"""
    (tmp_path / "report.html").write_text(page + probe, "utf-8")
    options = [
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        f"--user-data-dir={tmp_path}/profile",
        "--dump-dom",
    ]
    shown = subprocess.run(
        [browser, *options, (tmp_path / "report.html").as_uri()],
        capture_output=True,
        check=True,
        timeout=120,
    )
    assert b"<title>gap 0, markup 0</title>" in shown.stdout


def test_tag_counts_are_those_of_the_finished_corpus(started, run, tmp_path):
    started.close()
    run("export", started.path, "all.conllu", "--tags", "all", "--unmarked")
    run("report", started.path, "-o", "report.html")
    lines = (tmp_path / "all.conllu").read_text("utf-8").split("\n")
    exported = Counter(line.split("\t")[3] for line in lines if "\t" in line)
    page = (tmp_path / "report.html").read_text("utf-8")
    table = page.partition("Tag distribution")[2].partition("</table>")[0]
    rows = re.findall(r"<bdi>(\w+)</bdi></td><td[^>]*>(\d+)</td><td[^>]*>(\d+)<", table)
    assert {tag: int(words) for tag, _, words in rows} == exported
    assert sum(int(by_model) for _, by_model, _ in rows) > 0


def test_flags_take_the_place_of_the_saved_credits(project, run, tmp_path):
    report.Credits("Saved", "<i>The lab", "CC0").save(fill(project, TAGGED))
    guidelines.save(project, {GENERAL: Guideline("Tag loans by their use.")})
    project.close()
    run("report", project.path, "-o", "report.html", "--title", "A & B", "--licence", "")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<title>A &amp; B</title>" in page
    assert "&lt;i&gt;The lab" in page
    assert "Licence" not in page
    assert "Tag loans" in page.partition("General guidelines")[2].partition("<h2>")[0]


def test_the_tagger_is_scored_on_words_that_it_did_not_learn(project):
    """Each word comes once, and nothing foretells its tag."""
    rng = random.Random(0)
    words = [f"{''.join(rng.choices('abcdefgh', k=6))}/{rng.choice('XY')}" for _ in range(200)]
    fill(project, "\n".join(" ".join(words[at : at + 10]) for at in range(0, 200, 10)))
    section = report.page(project).partition("The tagger</h2>")[2]
    scored, accuracy = re.findall(r'<td class="number">([\d.]+)', section)[:2]
    assert scored == "200"
    assert 35 < float(accuracy) < 65
