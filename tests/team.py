"""Handouts, and what a project holds, for the tests of merging."""

from annotator.project import exporting
from annotator.project.project import Project
from annotator.project.team import handouts


def handed(project, *names, overlap=1, **choices):
    return handouts.hand_out(project, project.path.parent / "team", names, overlap, **choices)


def export_of(path, name="back.conllu", **choices):
    with Project(path, writable=False) as handout:
        exporting.write(handout, path.with_name(name), exporting.Export(**choices))
    return path.with_name(name)


def content(project):
    """Each sentence's text, everyone's answers and its marks, with no ids or times."""
    rows = project.store.rows
    answers = "SELECT word, layer, annotator, ruling, tag, overruled FROM tags WHERE sentence = ?"
    marks = "SELECT word, kind, value FROM marks WHERE sentence = ?"
    return [
        ([row[1:] for row in project.sentence(each).rows], rows(answers, each), rows(marks, each))
        for each in project.outline.ids.tolist()
    ]


def forms(project):
    return [" ".join(project.state(each).forms) for each in project.outline.ids.tolist()]


def values(project, row, layer):
    return project.state(int(project.outline.ids[row]))[layer].values


def flags(project):
    """By the word's form."""
    marks = project.marks("flag")
    return {project.state(id_).forms[word]: note for (id_, word), note in marks.items()}
