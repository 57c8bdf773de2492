"""The pieces of HTML that the report is made of. Whatever is given as text is escaped here."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

_STYLE = """
:root { color-scheme: light dark; --accent: #2a6fb0; --line: #8884 }
body { font: 16px/1.55 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
h1 { margin-bottom: .3rem; line-height: 1.25 }
h2 { margin-top: 2.2rem; font-size: 1.2rem }
h3 { margin: 1.4rem 0 .2rem; font-size: 1rem }
table { border-collapse: collapse; width: 100% }
th, td { text-align: start; padding: .35rem .7rem; border-bottom: 1px solid var(--line);
  vertical-align: top }
.authors { margin: 0; font-size: 1.15rem }
.lead { font-weight: 600 }
.number { text-align: end; font-variant-numeric: tabular-nums; white-space: nowrap }
.bar { background: var(--accent); height: .7rem; margin-top: .45rem; min-width: 1px }
td:has(.bar) { width: 30% }
.example { margin: 0; font-size: 1.1rem }
mark { background: #e69f0055; color: inherit; font-weight: 600; padding: 0 .15em }
@media print { h2, h3 { break-after: avoid } tr { break-inside: avoid } }
"""


def paragraph(words: str, style: str = "") -> str:
    """Nothing, if there are no words."""
    return f'<p class="{style}" dir="auto">{escape(words)}</p>' if words else ""


def subheading(words: str) -> str:
    return f"<h3><bdi>{escape(words)}</bdi></h3>"


def text(value: str) -> str:
    """A cell for users' text."""
    return f"<td><bdi>{escape(value)}</bdi></td>"


def figure(shown: str) -> str:
    """A cell for a number that is already written out."""
    return f'<td class="number">{escape(shown)}</td>'


def number(value: float | None, form: str = ",") -> str:
    return figure("–" if value is None else format(value, form))


def interval(low: float | None, high: float | None, form: str) -> str:
    return figure("–" if low is None or high is None else f"{low:{form}} to {high:{form}}")


def share(count: int, total: int, largest: int) -> str:
    """Three cells: the count, its share, and a bar."""
    bar = f'<td><div class="bar" style="width:{100 * count / max(largest, 1):.1f}%"></div></td>'
    return number(count) + number(count / max(total, 1), ".1%") + bar


def table(headings: Sequence[str], rows: Iterable[str]) -> str:
    """A heading that starts with # stands over numbers. With no rows there is no table."""
    head = "".join(
        f'<th class="number">{heading[1:]}</th>' if heading[:1] == "#" else f"<th>{heading}</th>"
        for heading in headings
    )
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><tr>{head}</tr>\n{body}</table>" if body else ""


def document(title: str, opening: str, sections: Mapping[str, str]) -> str:
    """`opening` and the sections are HTML. An empty section is left out."""
    body = "\n".join(
        f"<h2>{heading}</h2>\n{content}" for heading, content in sections.items() if content
    )
    return (
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<style>{_STYLE}</style>\n<h1><bdi>{escape(title)}</bdi></h1>\n{opening}\n{body}</html>\n"
    )
