"""One self-contained HTML page that describes a corpus."""

from collections import Counter, defaultdict
from datetime import UTC, datetime
from functools import partial
from html import escape
from pathlib import Path
from typing import NamedTuple

import numpy as np

from annotator.corpus.layers import FEATS, caption
from annotator.corpus.sentence import DECIDED, Source
from annotator.formats.files.output_file import writing
from annotator.learning.suggestions.sentences import best_values
from annotator.learning.training.recipe import fresh_model
from annotator.project import audit_wording, guidelines, rules
from annotator.project.exporting import Suggest
from annotator.project.project import Project
from annotator.project.rules import single_features
from annotator.project.snapshot import LayerSnapshot, Snapshot
from annotator.project.storage.states import LayerState, SentenceState
from annotator.quality import agreement, agreement_wording, proposals, tagger_scores
from annotator.quality import report_html as html
from annotator.quality.agreement import Agreement, LayerAgreements
from annotator.wording import capitalised, tr
from taggers.data.text import Array
from taggers.errors import Progress, TaggerError, part_of, silent

_SOURCES = {
    Source.CONFIRMED: "Confirmed by a person",
    Source.IMPORTED: "Imported as trusted",
    Source.HARVESTED: "Harvested from a lexicon",
    Source.CONFLICT: "In dispute between annotators",
    Source.SUGGESTED: "Suggested, not checked",
    Source.NONE: "Left to the model",
}


class Credits(NamedTuple):
    """What the user says of the corpus. With no title, the project's name serves."""

    title: str = ""
    authors: str = ""
    licence: str = ""

    @classmethod
    def of(cls, project: Project) -> "Credits":
        return cls(project.settings.title, project.settings.authors, project.settings.licence)

    def save(self, project: Project) -> None:
        if self != Credits.of(project):
            with project.action(tr("Set the report’s title, authors and licence")):
                project.change_settings(**self._asdict())


def _finished(
    project: Project, snapshot: Snapshot, suggest: Suggest | None, progress: Progress
) -> Snapshot:
    """The corpus as its finished export has it: suggestions stand where nothing is decided."""
    open_positions = np.flatnonzero(snapshot.sources < DECIDED)
    if not len(open_positions):
        return snapshot
    suggest = suggest or partial(best_values, fresh_model(project, part_of(progress, 0, 2)))

    def read(ids: list[int]) -> dict[int, SentenceState]:
        states = list(project.states(ids).values())
        layers = {state.id: dict(state.layers) for state in states}
        for layer in project.layers:
            for state, suggested in zip(states, suggest(states, layer), strict=True):
                pairs = zip(state[layer].trusted(), suggested, strict=True)
                values = [own or other for own, other in pairs]
                sources = [Source.IMPORTED if value else Source.NONE for value in values]
                layers[state.id][layer] = LayerState(values, sources)
        return {
            state.id: SentenceState(state.id, state.forms, layers[state.id]) for state in states
        }

    ids = snapshot.words.ids
    unfinished = ids[np.unique(snapshot.text.sentence_of(open_positions))].tolist()
    return snapshot.advanced(ids, unfinished, read, part_of(progress, 1, 2))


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
    rows = [
        html.text(origin) + "".join(map(html.figure, figures))
        for origin, *figures in audit_wording.origin_rows(project)
    ]
    first, *others = map(capitalised, audit_wording.origin_header())
    return (
        html.paragraph(audit_wording.headline(project) + ".", "lead")
        + html.paragraph(" ".join(audit_wording.statement(project)))
        + html.table([first, *(f"#{heading}" for heading in others)], rows)
        + html.paragraph(audit_wording.origin_note() if rows else "")
    )


def _agreement(found: Agreement) -> str:
    pairs = [
        html.text(" and ".join(pair["annotators"]))
        + html.number(pair["words"])
        + html.number(pair["agreement"], ".1%")
        + html.number(pair["kappa"], ".3f")
        for pair in found.leading.pairs
    ]
    said = agreement_wording.basis(found)
    if confused := found.leading.confused[:5]:
        listed = ", ".join(f"{' / '.join(each['tags'])} ({each['words']})" for each in confused)
        said.append(f"Most confused: {listed}.")
    return (
        html.paragraph(agreement_wording.headline(found), "lead" if found.words else "")
        + html.paragraph(" ".join(said))
        + html.table(["Annotators", "#Words", "#Agreement", "#Cohen’s kappa"], pairs)
    )


def _layers(snapshot: Snapshot, finished: Snapshot) -> str:
    rows = []
    for layer in snapshot.asked:
        own = snapshot[layer]
        by_source = np.bincount(own.sources, minlength=len(Source))
        counts = (
            np.count_nonzero(finished[layer].examples.tag_counts()),
            *by_source[[Source.CONFIRMED, Source.IMPORTED, Source.HARVESTED]],
            by_source[:DECIDED].sum(),
        )
        rows.append(
            html.text(caption(layer)) + "".join(html.number(int(count)) for count in counts)
        )
    headings = "Layer", "#Different values", "#Confirmed", "#Imported", "#Harvested", "#Undecided"
    note = "<p>In the finished corpus a model fills what is undecided, and nobody checks it.</p>"
    return html.table(headings, rows) + note


def _agreement_by_layer(found: LayerAgreements) -> str:
    rows = []
    for layer, every in found.layers.items():
        own = every.leading
        rows.append(
            html.text(caption(layer))
            + html.number(own.alpha, ".3f")
            + html.interval(own.alpha_low, own.alpha_high, ".3f")
            + html.number(own.agreement, ".1%")
            + html.number(own.words)
            + html.number(own.chosen_words)
        )
    headings = "Layer", "#Alpha", "#95% interval", "#Agreement", "#Words", "#Chosen words"
    return html.table(headings, rows) if len(rows) > 1 and found.compared else ""


def _tagger(project: Project, snapshot: Snapshot, progress: Progress) -> str:
    try:
        found = tagger_scores.measure(project, snapshot, progress)
    except TaggerError as error:
        return html.paragraph(f"The tagger could not be scored. {error}")
    if not found:
        return html.paragraph("Too few words are decided to score the tagger.")
    scores, folds = found.scores, tagger_scores.FOLDS
    rows = [
        html.text(caption(layer))
        + html.number(scores.words[layer.name])
        + html.number(scores.accuracy(layer.name), ".1%")
        for layer in snapshot.asked
    ]
    main = scores.main.summary()
    known = [("known_accuracy", "words that it had seen"), ("unknown_accuracy", "new words")]
    by_kind = " and ".join(
        f"{main[key]:.1%} on {name}" for key, name in known if main[key] is not None
    )
    tagger = "crf" if project.tagger == "auto" else project.tagger
    said = [
        f"The tagger is “{tagger}”{', with the pretrained model' * found.is_pretrained}.",
        f"The decided sentences were cut into {folds} runs, and",
        "each" if found.folds == folds else f"each of the first {found.folds}",
        "was tagged by a model trained on the others.",
        f"In {caption(snapshot.asked[0])} it scores {by_kind}.",
    ]
    if (snapshot.sources < DECIDED).any():
        said.append("Words that were asked tend to be hard, so this is not the corpus’s accuracy.")
    return html.table(["Layer", "#Words scored", "#Accuracy"], rows) + html.paragraph(
        " ".join(said)
    )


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
        html.text(feature)
        + html.number(totals[feature])
        + html.text(", ".join(f"{tag} ({count:,})" for tag, count in tags[feature].most_common(6)))
        for feature in sorted(+totals, key=str.lower)
    ]
    return html.table(["Feature", "#Words", "Commonest with"], rows)


def _guideline(guideline: guidelines.Guideline) -> str:
    lines = [html.paragraph(line.strip()) for line in guideline.text.split("\n")]
    return "".join(
        [*lines, *(html.paragraph(f"• {each}", "example") for each in guideline.examples)]
    )


def _rules(project: Project, snapshot: Snapshot) -> str:
    rows = [
        html.text(rule.wording()) + html.number(words) + html.number(exceptions)
        for rule, words, exceptions in proposals.supports(project, snapshot, rules.read(project))
    ]
    return html.table(["Rule", "#Words", "#Exceptions"], rows)


def _sources(tags: LayerSnapshot) -> str:
    by_source, total = np.bincount(tags.sources, minlength=len(Source)), len(tags.sources)
    rows = [
        html.text(name) + html.share(by_source[source], total, total)
        for source, name in _SOURCES.items()
        if by_source[source]
    ]
    return _model_share(by_source) + html.table(["Source", "#Words", "#Share", ""], rows)


def _distribution(decided: LayerSnapshot, finished: LayerSnapshot) -> str:
    counts = finished.examples.tag_counts()
    own = dict(zip(decided.values, decided.examples.tag_counts().tolist(), strict=True))
    rows = [
        html.text(finished.values[label])
        + html.number(counts[label] - own.get(finished.values[label], 0))
        + html.share(counts[label], counts.sum(), counts.max())
        for label in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
    ]
    note = html.paragraph("These are the counts of the finished corpus, with the model’s tags.")
    return html.table(["Tag", "#By the model", "#Words", "#Share", ""], rows) + note * bool(rows)


def _tagset(project: Project, tags: LayerSnapshot) -> str:
    label = {tag: index for index, tag in enumerate(tags.values)}
    rows = [
        html.text(tag.name)
        + html.text(tag.description)
        + _examples(project, tags, label.get(tag.name, -2))
        for tag in project.tagset.values()
    ]
    return html.table(["Tag", "Description", "Examples"], rows)


def _size(project: Project, finished: Snapshot) -> str:
    sizes = {
        "Documents": len(project.outline.documents),
        "Sentences": len(project.outline.ids),
        "Words": len(finished.text),
        "Different words": int(np.count_nonzero(finished.words.frequencies)),
        "Tags in use": len(finished[project.tagset_layer].examples.used_tags()),
    }
    return html.table([f"#{name}" for name in sizes], ["".join(map(html.number, sizes.values()))])


def _opening(project: Project, credits: Credits) -> str:
    kind = "A part-of-speech" if project.layers == (project.tagset_layer,) else "An annotated"
    language = "" if project.language.code == "default" else f" in {project.language.name}"
    return (
        html.paragraph(credits.authors, "authors")
        + html.paragraph(f"{kind} corpus{language}, as of {datetime.now(UTC).date()}.")
        + html.paragraph(credits.licence and f"Licence: {credits.licence}")
    )


def page(
    project: Project,
    progress: Progress = silent,
    credits: Credits | None = None,
    suggest: Suggest | None = None,
) -> str:
    """Give the `suggest` that the export is given. By default a model is trained, as for that."""
    credits = credits or Credits.of(project)
    snapshot = project.snapshot(part_of(progress, 0, 8))
    agreed = agreement.of_project(project, part_of(progress, 1, 8))
    finished = _finished(project, snapshot, suggest, part_of(progress, 1, 4))
    layer, written = project.tagset_layer, guidelines.read(project)
    general = written.pop(guidelines.GENERAL, guidelines.Guideline())
    sections = {
        "Size": _size(project, finished),
        "Layers": _layers(snapshot, finished) if project.layers != (layer,) else "",
        "Where the tags come from": _sources(snapshot[layer]),
        "Audited accuracy": _audit(project),
        "Agreement between annotators": _agreement(agreed.first),
        "Agreement in each layer": _agreement_by_layer(agreed),
        "The tagger": _tagger(project, snapshot, part_of(progress, 1, 2)),
        "Tag distribution": _distribution(snapshot[layer], finished[layer]),
        "General guidelines": _guideline(general),
        "Tagset": _tagset(project, snapshot[layer]),
        "Features": _features(project, finished),
        "Guidelines": "\n".join(
            html.subheading(subject.name) + _guideline(each) for subject, each in written.items()
        ),
        "Rules": _rules(project, snapshot),
    }
    if layer not in project.layers:
        for heading in ("Where the tags come from", "Tag distribution", "Tagset"):
            del sections[heading]
    return html.document(credits.title or project.path.stem, _opening(project, credits), sections)


def write(
    project: Project,
    path: Path,
    progress: Progress = silent,
    credits: Credits | None = None,
    suggest: Suggest | None = None,
) -> None:
    with writing(path) as scratch:
        content = page(project, progress, credits, suggest)
        scratch.write_text(content, encoding="utf-8", errors="replace")
