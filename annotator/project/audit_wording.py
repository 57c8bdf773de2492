"""The audit's result in words, the same in the window, in `status`, at export and in the report."""

from annotator.corpus.layers import caption
from annotator.intervals import wilson
from annotator.project import accuracy
from annotator.project.accuracy import Estimate
from annotator.project.project import Project
from annotator.wording import counted, tr


def _percent(share: float) -> str:
    return f"{share:.1%}"


def headline(project: Project) -> str:
    if not (found := accuracy.audited(project)):
        if accuracy.can_go_on(project):
            return tr("An audit is under way")
        return tr("No audit has measured the accuracy")
    figures = found.accuracy, found.low, found.high
    text = tr("{0} right, between {1} and {2}")
    if not found.whole:
        fewest, most = wilson(found.errors, found.answered)
        figures = 1 - found.errors / found.answered, 1 - most, 1 - fewest
        text = tr("The unchecked words only: {0} right, between {1} and {2}")
    elif found.stale:
        text = tr("Out of date: it was {0} right, between {1} and {2}")
    elif found.left:
        text = tr("So far: {0} right, between {1} and {2}")
    return text.format(*map(_percent, figures))


def statement(project: Project) -> list[str]:
    """Sentences that say what the headline rests on, or why there is no figure."""
    if accuracy.unverifiable(project):
        return [tr("The audit on record cannot be told to be blind, so it gives no figure.")]
    if not (found := accuracy.audited(project)):
        return _progress(project)
    if not found.whole:
        return _of_unchecked_words(found)
    sentences = [
        found.stale,
        tr(
            "Of {0:,} words drawn at random from the whole corpus, whoever or whatever tagged "
            "them, {1:,} were right and {2:,} wrong."
        ).format(found.answered, found.answered - found.errors, found.errors),
        *_unfinished(project, found),
        tr("This describes {0}, before the audit corrected what it found.").format(found.describes),
        _method(project),
        _auditors(project),
        _layers(project),
        "" if found.stale or found.left else _verdict(found, project.settings.goal),
    ]
    return list(filter(None, sentences))


def _progress(project: Project) -> list[str]:
    if not accuracy.can_go_on(project):
        return []
    words = accuracy.sample(project)
    answered = [word for word in words if word.answered]
    done = tr("{0:,} of its {1:,} words are answered.").format(len(answered), len(words))
    if len(answered) < min(accuracy.FEWEST_ANSWERS, len(words)):
        return [done, tr("A first result needs {0} answers.").format(accuracy.FEWEST_ANSWERS)]
    waiting = counted(
        sum(bool(word.unsettled) for word in answered),
        tr("There is a result once one difference is settled."),
        tr("There is a result once {0} differences are settled."),
    )
    return [done, waiting]


def _of_unchecked_words(found: Estimate) -> list[str]:
    return [
        found.stale,
        tr(
            "Of {0:,} random words that no person had checked, {1:,} were right and {2:,} wrong."
        ).format(found.answered, found.answered - found.errors, found.errors),
        tr(
            "Answers and imported tags were not tested. If they were all right, {0} of all words "
            "were. This describes {1}."
        ).format(_percent(found.accuracy), found.describes),
        tr("A new audit measures the whole corpus."),
    ]


def _unfinished(project: Project, found: Estimate) -> list[str]:
    skipped = sum(not word.answered for word in accuracy.counted(project))
    gone = 0 if found.left else project.settings.audit["size"] - found.answered
    notes = {
        tr("Skipped, and counted among the wrong: {0:,}."): skipped,
        tr("The audit is unfinished. Sampled words with no answer: {0:,}."): found.left,
        tr("Sampled words since edited away, which widen the interval: {0:,}."): gone,
    }
    return [text.format(count) for text, count in notes.items() if count]


def _method(project: Project) -> str:
    words = accuracy.counted(project)
    differing = sum(any(check.differs for check in word.checks.values()) for word in words)
    return tr(
        "Each word was asked with no tag in view. Differences, then settled with both values in "
        "view: {0:,}. Blind answers taken back there: {1:,}. The 95% interval allows for such "
        "slips."
    ).format(differing, sum(word.taken_back for word in words))


def _auditors(project: Project) -> str:
    names = tr("Audited by {0}.").format(", ".join(accuracy.auditors(project)))
    if also := accuracy.auditors_who_annotated(project):
        warning = tr(
            "{0} also annotated. People repeat their own convictions, so the figure may be too "
            "high; only another person can find such errors."
        )
        return f"{names} {warning.format(', '.join(also))}"
    return f"{names} {tr('No auditor’s name is among the annotators.')}"


def _layers(project: Project) -> str:
    if len(project.layers) == 1:
        return ""
    figures = [
        tr("{0} {1} ({2} to {3})").format(caption(layer), *map(_percent, found[:3]))
        for layer in project.layers
        if (found := accuracy.audited(project, layer))
    ]
    text = tr("A word is right only if it is so in every layer. By layer: {0}.")
    return text.format(", ".join(figures))


def _verdict(found: Estimate, goal: float) -> str:
    text = {
        True: tr("The goal of {0} is reached: the whole interval lies above it."),
        False: tr("The goal of {0} is not reached: the whole interval lies below it."),
        None: tr("The goal of {0} lies within the interval, so this sample does not decide it."),
    }[found.decides(goal)]
    return text.format(f"{100 * goal:g}%")


def origin_note() -> str:
    return tr("A person’s row has only their answers that still stood when the sample was drawn.")


def origin_header() -> list[str]:
    return [tr("words"), tr("sampled"), tr("wrong"), tr("right"), tr("95% interval")]


def origin_rows(project: Project) -> list[list[str]]:
    """A word on which two origins agreed, or which has layers from both, is in both their rows."""
    return [
        [
            origin.caption,
            f"{found.answered:,}",
            f"{found.errors:,}",
            _percent(found.accuracy),
            tr("{0} to {1}").format(_percent(found.low), _percent(found.high)),
        ]
        for origin, found in accuracy.by_origin(project).items()
    ]


def as_data(project: Project) -> dict[str, object]:
    """What `status --json` says of the audit, besides its figure and interval."""
    found, going_on = accuracy.audited(project), accuracy.can_go_on(project)
    waiting = sum(bool(word.unanswered or word.unsettled) for word in accuracy.sample(project))
    also = bool(accuracy.auditors_who_annotated(project)) if found and found.whole else None
    return {
        "audit_of": ("all words" if found.whole else "unchecked words") if found else None,
        "audit_sampled": found.answered if found else None,
        "audit_errors": found.errors if found else None,
        "audit_left": waiting if going_on else 0,
        "auditor_also_annotated": also,
        "audit_by_source": [
            {
                "source": origin.source.label,
                "name": origin.name,
                "sampled": own.answered,
                "errors": own.errors,
                "accuracy": own.accuracy,
                "low": own.low,
                "high": own.high,
            }
            for origin, own in accuracy.by_origin(project).items()
        ],
    }
