"""Running Tagloom as a user would, in a process of its own. These benchmarks need Linux."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path


def typist(project: Path, mode: str = "settled", **environment: str) -> dict:
    """On the display if there is one, and off screen otherwise."""
    screen = {} if os.environ.get("DISPLAY") else {"QT_QPA_PLATFORM": "offscreen"}
    began = time.time()
    command = [sys.executable, "-m", "benchmarks.typist", project, mode]
    result = json.loads(subprocess.check_output(command, env=os.environ | screen | environment))
    return result | {name: result[name] - began for name in ("shown", "suggested")}


def command(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak megabytes of one `tagloom` command."""
    # A child's own peak starts from its parent's size, so a small process stands between.
    probe = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=2);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    began = time.perf_counter()
    peak = subprocess.check_output(
        [sys.executable, "-c", probe, sys.executable, "-m", "annotator", *map(str, arguments)]
    )
    return time.perf_counter() - began, int(peak) / 1024
