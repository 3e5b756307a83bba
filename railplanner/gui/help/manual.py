"""The manual's window: its pages, a search through them, and the page being read."""

import re
from pathlib import Path

import qtawesome
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QLineEdit, QListWidget, QMainWindow

from railplanner.bundled import bundled_folder
from railplanner.gui.frame.theme import application_icon
from railplanner.gui.help.page_view import PageView
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import split

START_PAGE = "index.md"


def manual_pages(folder: Path) -> dict[Path, str]:
    """Each page's text: the start page first, then in the order in which it links to them."""
    texts = {file: file.read_text(encoding="utf-8") for file in sorted(folder.rglob("*.md"))}
    linked = [folder / name for name in re.findall(r"\]\(([^)#]+\.md)", texts.get(folder / START_PAGE, ""))]
    return {file: texts[file] for file in (folder / START_PAGE, *linked, *texts) if file in texts}


def _as_read(markdown: str) -> str:
    """Without the marks, link targets and line breaks that the reader does not see."""
    shown = re.sub(r"!\[[^]]*]\([^)]*\)|]\([^)]*\)|[\[*`]", "", markdown)
    return " ".join(shown.casefold().split())


class ManualWindow(QMainWindow):
    def __init__(self, folder: Path | None = None) -> None:
        # It has no parent, so that it can go behind the window and be read while a dialog is open.
        super().__init__()
        self.setWindowIcon(application_icon())
        self.setWindowTitle(self.tr("RailPlanner manual"))
        self._pages = manual_pages(folder or bundled_folder("docs"))
        self.view, self.contents, self.search = PageView(), QListWidget(), QLineEdit(clearButtonEnabled=True)
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._pages.values()])
        self.contents.setSpacing(3)
        self.contents.setWordWrap(True)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.search.setPlaceholderText(self.tr("Search the manual"))
        self.search.setMaximumWidth(320)
        self.finding = plain_label(role="muted")
        self.finding.setIndent(8)
        self._add_toolbar()
        splitter = split(self.contents, self.view)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([230, 870])
        self.setCentralWidget(splitter)
        self.resize(1100, 680)
        self.contents.currentRowChanged.connect(self._open_row)
        self.view.sourceChanged.connect(self._mark_page)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self, self._begin_search)
        # Pictures are fitted as they load, so the view needs its width first.
        self.show()
        self.contents.setCurrentRow(0)

    def _add_toolbar(self) -> None:
        bar = self.addToolBar(self.tr("Navigation"))
        bar.setMovable(False)
        for icon, title, go, available in (
            ("mdi6.arrow-left", self.tr("Back"), self.view.backward, self.view.backwardAvailable),
            ("mdi6.arrow-right", self.tr("Forward"), self.view.forward, self.view.forwardAvailable),
        ):
            action = bar.addAction(qtawesome.icon(icon), title, go)
            action.setEnabled(False)
            available.connect(action.setEnabled)
        bar.addWidget(self.search)
        bar.addWidget(self.finding)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)

    def _open_row(self, row: int) -> None:
        file = list(self._pages)[row]
        if Path(self.view.source().toLocalFile()) != file:
            self.view.setSource(QUrl.fromLocalFile(file))
            self._find_next()

    def _mark_page(self, url: QUrl) -> None:
        if (file := Path(url.toLocalFile())) in self._pages:
            self.contents.setCurrentRow(list(self._pages).index(file))

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _filter(self, words: str) -> None:
        matches = [_as_read(words) in _as_read(text) for text in self._pages.values()]
        hint = self.tr("Enter finds the next place.") if any(matches) else self.tr("No page has these words.")
        self.finding.setText(hint if words.strip() else "")
        for row, is_match in enumerate(matches):
            self.contents.setRowHidden(row, not is_match)
        if any(matches) and not matches[self.contents.currentRow()]:
            self.contents.setCurrentRow(matches.index(True))
        self.view.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _find_next(self) -> None:
        if words := self.search.text().strip():
            self.view.find_next(words)
