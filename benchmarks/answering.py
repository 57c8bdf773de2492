"""Gives a project some answers, with whichever Tagloom is on the path: today's, or the release.

    answering.py PROJECT ANSWERS [--timed]

ANSWERS is a JSON list of [sentence, word, a value for each layer]. With --timed they come one by
one, and it prints the median CPU seconds that the worker then takes to update and to plan.
"""

import json
import statistics
import sys
import time
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from annotator.project.edits import answers
from annotator.project.project import Project
from annotator.review import visits

_IS_RELEASE = not find_spec("annotator.learning.training")
_TRAINING = "annotator.learning" if _IS_RELEASE else "annotator.learning.training"
_confirm = getattr(answers, "confirm_analyses", answers.confirm)


def _median_update(project: Project, given: dict) -> float:
    recipe = import_module(f"{_TRAINING}.recipe").recipe_of(project)
    learner = import_module(f"{_TRAINING}.learner").Learner(project.snapshot(), recipe)
    learner.retrain()
    seconds = []
    for place, values in given.items():
        _confirm(project, {place: values})
        began = time.process_time()
        learner.update(project.snapshot())
        predictions = learner.outlook if _IS_RELEASE else learner.predictions
        visits.upcoming(predictions)
        predictions.prepare()
        seconds.append(time.process_time() - began)
    return statistics.median(seconds)


def main() -> None:
    with Project(Path(sys.argv[1])) as project:
        words, given = project.snapshot().words, {}
        for sentence, word, *values in json.loads(Path(sys.argv[2]).read_bytes()):
            place = words.place(int(words.text.starts[sentence]) + word)
            given[place] = dict(zip(project.layers, values, strict=True))
        if "--timed" in sys.argv:
            print(_median_update(project, given))
        else:
            _confirm(project, given)


if __name__ == "__main__":
    main()
