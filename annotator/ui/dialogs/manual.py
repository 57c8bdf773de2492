"""The manual, which is the docs folder, readable offline."""

import re

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextBlock, QTextCharFormat, QTextCursor, QTextTable
from PySide6.QtWidgets import QTextBrowser, QWidget

from annotator.folders import MANUAL
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import list_box, row
from annotator.ui.widgets.dialogs import Dialog
from annotator.wording import tr

PAGES = (
    "tutorial",
    "keys",
    "words",
    "text",
    "layers",
    "search",
    "lexicon",
    "accuracy",
    "audit",
    "sheets",
    "teams",
    "people",
    "formats",
    "languages",
    "safety",
    "taggers",
    "commands",
    "python",
    "benchmarks",
    "architecture",
    "developing",
)


def _anchor(heading: QTextBlock) -> None:
    """Qt's Markdown reader names no headings, so a link could not lead to one.

    The name is the one that GitHub gives, which leaves out punctuation.
    """
    named = QTextCharFormat()
    named.setAnchor(True)
    named.setAnchorNames([re.sub(r"[^\w -]", "", heading.text().lower()).replace(" ", "-")])
    cursor = QTextCursor(heading)
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    cursor.mergeCharFormat(named)


class Manual(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("Manual"))
        pages = [(MANUAL / f"{name}.md").read_text("utf-8") for name in PAGES]
        titles = [page.partition("\n")[0].lstrip("# ") for page in pages]
        self.contents, self.page = list_box(tr("Contents"), titles, spacing=3), QTextBrowser()
        self.contents.setFixedWidth(12 * self.fontMetrics().height())
        self.page.setAccessibleName(tr("Manual"))
        self.page.setOpenLinks(False)
        self.page.document().setDocumentMargin(20)
        theme.scaled(self.page, 1.12)
        self.page.anchorClicked.connect(self._follow)
        self.contents.currentRowChanged.connect(self._show)
        body = row(self.contents, self.page, grow=self.page)
        self.arrange(body, grow=body)
        self.widen(66, 44)
        self.contents.setCurrentRow(0)

    def _show(self, index: int) -> None:
        self.page.setSource(QUrl.fromLocalFile(MANUAL / f"{PAGES[index]}.md"))
        document = self.page.document()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(5)
                style.setBottomMargin(12)
                frame.setFormat(style)
        block = document.begin()
        while block.isValid():
            if (spacing := block.blockFormat()).headingLevel() > 1:
                spacing.setTopMargin(22)
                spacing.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(spacing)
                _anchor(block)
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        if (name := link.fileName().removesuffix(".md")) in PAGES:
            self.contents.setCurrentRow(PAGES.index(name))
            self.page.scrollToAnchor(link.fragment())
