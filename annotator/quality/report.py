"""One self-contained HTML page that describes a corpus."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from html import escape
from pathlib import Path

import numpy as np

from annotator.corpus.layers import FEATS, caption
from annotator.corpus.sentence import DECIDED, Source
from annotator.formats.files.output_file import writing
from annotator.project import accuracy, guidelines, rules
from annotator.project.project import Project
from annotator.project.rules import single_features
from annotator.project.snapshot import LayerSnapshot, Snapshot
from annotator.quality import agreement, proposals
from annotator.quality.agreement import Agreement, LayerAgreements
from taggers.data.text import Array
from taggers.errors import Progress, silent

_STYLE = """
:root { color-scheme: light dark; --accent: #2a6fb0; --line: #8884 }
body { font: 16px/1.55 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; font-size: 1.2rem }
h3 { margin: 1.4rem 0 .2rem; font-size: 1rem }
table { border-collapse: collapse; width: 100% }
th, td { text-align: start; padding: .35rem .7rem; border-bottom: 1px solid var(--line);
  vertical-align: top }
.number { text-align: end; font-variant-numeric: tabular-nums; white-space: nowrap }
.bar { background: var(--accent); height: .7rem; margin-top: .45rem; min-width: 1px }
td:has(.bar) { width: 35% }
.example { margin: 0; font-size: 1.1rem }
mark { background: #e69f0055; color: inherit; font-weight: 600; padding: 0 .15em }
"""
_SOURCES = {
    Source.CONFIRMED: "Confirmed by a person",
    Source.IMPORTED: "Imported as trusted",
    Source.HARVESTED: "Harvested from a lexicon",
    Source.CONFLICT: "In dispute between annotators",
    Source.SUGGESTED: "Suggested, not checked",
    Source.NONE: "Not yet decided",
}


def _text(value: str) -> str:
    """A cell for users' text."""
    return f"<td><bdi>{escape(value)}</bdi></td>"


def _number(value: float | None, form: str = ",") -> str:
    return f'<td class="number">{"–" if value is None else format(value, form)}</td>'


def _share(count: int, total: int, largest: int) -> str:
    bar = f'<td><div class="bar" style="width:{100 * count / max(largest, 1):.1f}%"></div></td>'
    return _number(count) + _number(count / max(total, 1), ".1%") + bar


def _table(headings: Sequence[str], rows: Iterable[str]) -> str:
    """A heading that starts with # stands over numbers."""
    head = "".join(
        f'<th class="number">{heading[1:]}</th>' if heading[:1] == "#" else f"<th>{heading}</th>"
        for heading in headings
    )
    return f"<table><tr>{head}</tr>\n" + "\n".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def _examples(project: Project, tags: LayerSnapshot, label: int) -> str:
    """The tag's three commonest words, each in its context."""
    words = tags.words
    positions = np.flatnonzero(tags.examples.labels == label)
    _, first, counts = np.unique(words.key_at[positions], return_index=True, return_counts=True)
    lines = []
    for place in words.places(positions[first[np.argsort(-counts, kind="stable")[:3]]]):
        forms = words.text.sentence(words.row(place.sentence))
        shown = [escape(form) for form in forms]
        shown[place.word] = f"<mark>{shown[place.word]}</mark>"
        direction = "rtl" if project.language.runs_right_to_left(" ".join(forms)) else "ltr"
        lines.append(
            '<p class="example" '
            f'dir="{direction}">{" ".join(shown[max(0, place.word - 4) : place.word + 5])}</p>'
        )
    return f"<td>{''.join(lines)}</td>"


def _model_share(by_source: Array) -> str:
    count, total = int(by_source[:DECIDED].sum()), int(by_source.sum())
    return (
        f"<p>In the finished corpus, <strong>{count / max(total, 1):.1%}</strong> of the words "
        f"({count:,} of {total:,}) are tagged by a model and checked by nobody.</p>"
    )


def _audit(project: Project) -> str:
    if accuracy.unverifiable(project):
        return "<p>The audit on record cannot be told to be blind, so it gives no figure.</p>"
    estimate = accuracy.audited(project)
    if not estimate:
        return "<p>No audit has been made.</p>"
    stale = f"<p><strong>Out of date.</strong> {escape(estimate.stale)}</p>"
    unfinished = f" The audit is unfinished: {estimate.left:,} sampled words have no answer."
    return (
        f"{stale if estimate.stale else ''}"
        f"<p><strong>{estimate.accuracy:.1%}</strong> of the words had the right tag "
        f"(95% interval {estimate.low:.1%} to {estimate.high:.1%}). This describes "
        f"{escape(estimate.describes)}. {estimate.answered:,} words that no person had checked "
        "were drawn at random and asked with no tag shown; the suggested or harvested tag was "
        f"not right on {estimate.errors:,}.{unfinished if estimate.left else ''}</p>"
        "<p>The figure assumes that confirmed and imported tags, and the auditor’s answers, are "
        "right. Words in dispute, and sampled words that were skipped, count as wrong.</p>"
    )


def _agreement(found: Agreement) -> str:
    if not found.words:
        return "<p>No word was tagged independently by two annotators.</p>"
    overall = _number(found.words) + _number(found.agreement, ".1%") + _number(found.kappa, ".3f")
    pairs = [
        _text(" and ".join(pair["annotators"]))
        + _number(pair["words"])
        + _number(pair["agreement"], ".1%")
        + _number(pair["kappa"], ".3f")
        for pair in found.pairs
    ]
    by_pair = _table(
        ["Annotators", "#Words", "#Agreement", "#Cohen’s kappa"],
        pairs + [_text("All") + overall] * (len(pairs) > 1),
    )
    alpha = "" if found.alpha is None else f"Krippendorff’s alpha is {found.alpha:.3f}. "
    confused = ", ".join(
        f"{escape(' / '.join(pair['tags']))} ({pair['words']})" for pair in found.confused[:5]
    )
    return f"{by_pair}<p>{alpha}{f'Most confused: {confused}.' if confused else ''}</p>"


def _layers(snapshot: Snapshot) -> str:
    rows = []
    for layer in snapshot.asked:
        own = snapshot[layer]
        by_source = np.bincount(own.sources, minlength=len(Source))
        counts = (
            np.count_nonzero(own.examples.tag_counts()),
            *by_source[[Source.CONFIRMED, Source.IMPORTED, Source.HARVESTED]],
            by_source[:DECIDED].sum(),
        )
        rows.append(_text(caption(layer)) + "".join(_number(int(count)) for count in counts))
    headings = "Layer", "#Different values", "#Confirmed", "#Imported", "#Harvested", "#Undecided"
    note = "<p>In the finished corpus a model fills what is undecided, and nobody checks it.</p>"
    return _table(headings, rows) + note


def _agreement_by_layer(found: LayerAgreements) -> str:
    rows = [
        _text(caption(layer))
        + _number(each.words)
        + _number(each.agreement, ".1%")
        + _number(each.kappa, ".3f")
        + _number(each.alpha, ".3f")
        for layer, each in found.layers.items()
    ]
    headings = "Layer", "#Words", "#Agreement", "#Cohen’s kappa", "#Krippendorff’s alpha"
    return _table(headings, rows) if len(rows) > 1 and found.compared else ""


def _features(project: Project, snapshot: Snapshot) -> str:
    if FEATS not in project.layers:
        return ""
    bundles, totals = snapshot[FEATS].examples, Counter[str]()
    for bundle, count in zip(bundles.tags, bundles.tag_counts().tolist(), strict=True):
        totals.update(dict.fromkeys(single_features(bundle), count))
    tags: dict[str, Counter[str]] = defaultdict(Counter)
    for tag, counts in proposals.values_by_tag(snapshot, project.tagset_layer, FEATS).items():
        for bundle, count in counts.items():
            for feature in single_features(bundle):
                tags[feature][tag] += count
    rows = [
        _text(feature)
        + _number(totals[feature])
        + _text(", ".join(f"{tag} ({count:,})" for tag, count in tags[feature].most_common(6)))
        for feature in sorted(+totals, key=str.lower)
    ]
    return _table(["Feature", "#Words", "Commonest with"], rows) if rows else ""


def _guidelines(project: Project) -> str:
    parts = []
    for subject, guideline in guidelines.read(project).items():
        parts.append(f"<h3><bdi>{escape(subject.name)}</bdi></h3>")
        lines = filter(str.strip, guideline.text.split("\n"))
        parts += [f'<p dir="auto">{escape(line)}</p>' for line in lines]
        parts += [
            f'<p class="example" dir="auto">• {escape(each)}</p>' for each in guideline.examples
        ]
    return "\n".join(parts)


def _rules(project: Project, snapshot: Snapshot) -> str:
    rows = [
        _text(rule.wording()) + _number(words) + _number(exceptions)
        for rule, words, exceptions in proposals.supports(project, snapshot, rules.read(project))
    ]
    return _table(["Rule", "#Words", "#Exceptions"], rows) if rows else ""


def page(project: Project, progress: Progress = silent) -> str:
    snapshot, outline = project.snapshot(progress), project.outline
    tags, is_layered = snapshot[project.tagset_layer], project.layers != (project.tagset_layer,)
    total, counts = len(snapshot.text), tags.examples.tag_counts()
    by_source = np.bincount(tags.sources, minlength=len(Source))
    label = {tag: index for index, tag in enumerate(tags.values)}
    used = [index for index in np.argsort(-counts, kind="stable").tolist() if counts[index]]
    sizes = {
        "Documents": len(outline.documents),
        "Sentences": len(outline.ids),
        "Words": total,
        "Different words": int(np.count_nonzero(snapshot.words.frequencies)),
        "Tags in use": len(used),
    }
    agreed = agreement.of_project(project, progress)
    sections = {  # an empty one is left out
        "Size": _table([f"#{name}" for name in sizes], ["".join(map(_number, sizes.values()))]),
        "Layers": _layers(snapshot) if is_layered else "",
        "Where the tags come from": _model_share(by_source)
        + _table(
            ["Source", "#Words", "#Share", ""],
            [
                _text(name) + _share(by_source[source], total, total)
                for source, name in _SOURCES.items()
                if by_source[source]
            ],
        ),
        "Audited accuracy": _audit(project),
        "Agreement between annotators": _agreement(agreed.first),
        "Agreement in each layer": _agreement_by_layer(agreed),
        "Tag distribution": _table(
            ["Tag", "#Words", "#Share", ""],
            [
                _text(tags.values[index]) + _share(counts[index], counts.sum(), counts.max())
                for index in used
            ],
        ),
        "Tagset": _table(
            ["Tag", "Description", "Examples"],
            [
                _text(tag.name)
                + _text(tag.description)
                + _examples(project, tags, label.get(tag.name, -2))
                for tag in project.tagset.values()
            ],
        ),
        "Features": _features(project, snapshot),
        "Guidelines": _guidelines(project),
        "Rules": _rules(project, snapshot),
    }
    if project.tagset_layer not in project.layers:
        for heading in ("Where the tags come from", "Tag distribution", "Tagset"):
            del sections[heading]
    title = escape(project.path.stem)
    language = "" if project.language.code == "default" else f" in {escape(project.language.name)}"
    kind = "An annotated" if is_layered else "A part-of-speech"
    body = "\n".join(
        f"<h2>{heading}</h2>\n{content}" for heading, content in sections.items() if content
    )
    return (
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>{title}</title>\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<style>{_STYLE}</style>\n<h1><bdi>{title}</bdi></h1>\n"
        f"<p>{kind} corpus{language}, as of "
        f"{datetime.now(UTC).date()}.</p>\n{body}</html>\n"
    )


def write(project: Project, path: Path, progress: Progress = silent) -> None:
    with writing(path) as scratch:
        scratch.write_text(page(project, progress), encoding="utf-8", errors="replace")
