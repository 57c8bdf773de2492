"""Writing XML, and changing parts of a file while every other byte stays."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import NamedTuple

from annotator.errors import UserError
from annotator.formats.files.safe_xml import Document, Element
from annotator.wording import tr

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NAME = re.compile(rb"<([^\s/>]+)")
_ATTRIBUTE = re.compile(rb"""\s+([^\s=/>]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


class Node(NamedTuple):
    """An element to write."""

    name: str
    attributes: dict[str, str]
    content: "str | Iterable[Node]" = ""

    def lines(self, step: str = "  ", indent: str = "") -> Iterator[str]:
        attributes = "".join(_attribute(*pair) for pair in self.attributes.items())
        start, end = f"{indent}<{self.name}{attributes}", f"</{self.name}>"
        if not self.content:
            yield f"{start}/>"
        elif isinstance(self.content, str):
            yield f"{start}>{_escaped(self.content)}{end}"
        else:
            yield f"{start}>"
            for child in self.content:
                yield from child.lines(step, indent + step)
            yield indent + end


def _escaped(text: str) -> str:
    if _FORBIDDEN.search(text):
        raise UserError(
            tr("{0!r} holds a control character, which XML cannot. Retype it.").format(text[:60])
        )
    return escape(text, quote=False)


def _attribute(name: str, value: str) -> str:
    return ' {}="{}"'.format(name, _escaped(value).replace('"', "&quot;"))


class Editor:
    """Collects changes to a document. New elements are laid out like their neighbours."""

    def __init__(self, document: Document) -> None:
        self._document, self._data = document, document.data
        self._edits: list[tuple[int, int, str]] = []
        self._first_children: dict[Element, list[Node]] = {}
        self._step = self._lead(document.root.children[0]).lstrip("\r\n")

    def set_text(self, element: Element, text: str) -> None:
        self._set_content(element, _escaped(text))

    def set_attribute(self, element: Element, name: str, value: str) -> None:
        """An empty value removes it."""
        if element.get(name) != value:
            spans, end = self._attributes(element)
            start, end = spans.get(name, (end, end))
            self._edits.append((start, end, _attribute(name, value) if value else ""))

    def remove(self, element: Element) -> None:
        self._edits.append((element.start - len(self._lead(element)), self.end(element), ""))

    def insert_after(self, sibling: Element, node: Node) -> None:
        end = self.end(sibling)
        self._edits.append((end, end, self._laid_out(node, self._lead(sibling))))

    def insert_before(self, sibling: Element, node: Node) -> None:
        lead = self._lead(sibling)
        start = sibling.start - len(lead)
        self._edits.append((start, start, self._laid_out(node, lead)))

    def rearrange(self, old: list[Element], new: list[Element | Node]) -> None:
        """Siblings that `new` lacks go, and its nodes come between the rest, which keep order."""
        for element in set(old) - {each for each in new if isinstance(each, Element)}:
            self.remove(element)
        before = None
        for each in new:
            if isinstance(each, Element):
                before = each
            elif before:
                self.insert_after(before, each)
            else:
                self.insert_before(old[0], each)

    def append(self, parent: Element, node: Node) -> None:
        if parent.children:
            self.insert_after(parent.children[-1], node)
        else:
            self._first_children.setdefault(parent, []).append(node)

    def append_markup(self, parent: Element, markup: str) -> None:
        """After the last child, for what `within_root` gives of another file."""
        last = parent.children[-1]
        self._edits.append((self.end(last), self.end(last), self._lead(last) + markup))

    def end(self, element: Element) -> int:
        """The byte after the element's last."""
        return self._data.index(b">", self._empty_at(element) or element.close) + 1

    def _changed(self, start: int, end: int) -> str:
        while self._first_children:
            parent, nodes = self._first_children.popitem()
            lead = self._lead(parent)
            inner = "".join(self._laid_out(node, lead and lead + self._step) for node in nodes)
            self._set_content(parent, inner + lead)
        pieces = []
        for begin, stop, text in sorted(self._edits, key=lambda edit: edit[:2]):
            pieces += [self._data[start:begin].decode(), text]
            start = stop
        return "".join([*pieces, self._data[start:end].decode()])

    def content(self) -> bytes:
        """The changed document in its own encoding."""
        text = self._changed(0, len(self._data))
        return text.encode(self._document.encoding, "xmlcharrefreplace")

    def within_root(self) -> str:
        """The changed content of the root, to go into another file."""
        root = self._document.root
        return self._changed(self._content_start(root), root.close).strip()

    def _attributes(self, element: Element) -> tuple[dict[str, tuple[int, int]], int]:
        """Where each attribute stands, and where the last one ends."""
        spans, position = {}, element.start + 1 + len(self._written_name(element))
        while match := _ATTRIBUTE.match(self._data, position):
            spans[match[1].decode()], position = match.span(), match.end()
        return spans, position

    def _written_name(self, element: Element) -> bytes:
        match = _NAME.match(self._data, element.start)
        assert match
        return match[1]

    def _content_start(self, element: Element) -> int:
        return self._data.index(b">", self._attributes(element)[1]) + 1

    def _empty_at(self, element: Element) -> int:
        """Where the `/>` of an element with no end tag stands, or 0."""
        at = self._content_start(element) - 2
        return at if self._data.startswith(b"/>", at) else 0

    def _set_content(self, element: Element, markup: str) -> None:
        if at := self._empty_at(element):
            self._edits.append((at, at + 2, f">{markup}</{self._written_name(element).decode()}>"))
        else:
            self._edits.append((self._content_start(element), element.close, markup))

    def _lead(self, element: Element) -> str:
        """The line break and indentation before an element, or "" if it shares its line."""
        before = self._data[max(element.start - 200, 0) : element.start]
        unindented = before.rstrip(b" \t")
        for newline in (b"\r\n", b"\n", b"\r"):
            if unindented.endswith(newline):
                return (newline + before[len(unindented) :]).decode()
        return ""

    def _laid_out(self, node: Node, lead: str) -> str:
        return "".join(lead + line for line in node.lines(self._step if lead else ""))
