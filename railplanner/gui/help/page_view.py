"""Shows the manual's Markdown pages, with working links and pictures that fit."""

import re
from itertools import product
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from railplanner.drawing.palette import current_palette
from railplanner.gui.widgets.timers import timer

_MARGIN = 24
_SETTLE_MS = 100
_PICTURE = QTextDocument.ResourceType.ImageResource.value


def anchor_of(heading: str) -> str:
    """As Markdown hosts name it, so that the same links work there."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


class PageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.anchorClicked.connect(self.follow_link)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() + 1)
        self.document().setDefaultFont(font)
        self._refitting = timer(self, _SETTLE_MS, self._refit_pictures)

    def find_next(self, words: str) -> None:
        """Goes round at the end, and shows the place with what follows it."""
        if not self.find(words):
            self.moveCursor(QTextCursor.MoveOperation.Start)
            self.find(words)
        bar = self.verticalScrollBar()
        bar.setValue(bar.value() + self.cursorRect().top() - self.viewport().height() // 3)

    def follow_link(self, link: QUrl) -> None:
        target = self.source().resolved(link)
        file = Path(target.toLocalFile())
        if target.isLocalFile() and file.suffix == ".md" and file.is_file():
            self.setSource(target)
        elif target.scheme() in ("http", "https") or (target.isLocalFile() and file.exists()):
            QDesktopServices.openUrl(target)

    def doSetSource(
        self, url: QUrl | str, kind: QTextDocument.ResourceType = QTextDocument.ResourceType.UnknownResource
    ) -> None:
        super().doSetSource(url, kind)
        self._dress()
        # Pictures that were fitted once stay with the document, at the width that it had then.
        self._refit_pictures()
        if fragment := QUrl(url).fragment():
            self.scrollToAnchor(fragment)

    def backward(self) -> None:
        super().backward()
        self._dress()

    def forward(self) -> None:
        super().forward()
        self._dress()

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != _PICTURE:
            return super().loadResource(kind, name)
        picture, ratio = QImage(self.source().resolved(name).toLocalFile()), self.devicePixelRatioF()
        if picture.isNull():
            return None
        # A picture in a list is indented.
        room = self.viewport().width() - 2 * _MARGIN - self.document().indentWidth() - 2
        width = min(picture.width(), max(room, _MARGIN))
        picture = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._refitting.start()

    def _refit_pictures(self) -> None:
        document, top = self.document(), self.cursorForPosition(self.viewport().rect().topLeft())
        was_at = self.cursorRect(top).top()
        for form in document.allFormats():
            if form.isImageFormat():
                name = QUrl(form.toImageFormat().name())
                document.addResource(_PICTURE, document.baseUrl().resolved(name), self.loadResource(_PICTURE, name))
        document.markContentsDirty(0, document.characterCount())
        bar = self.verticalScrollBar()
        bar.setValue(bar.value() + self.cursorRect(top).top() - was_at)

    def _dress(self) -> None:
        """Qt's Markdown reader takes no style sheet, and gives headings no anchors."""
        document, palette = self.document(), current_palette()
        whole = QTextCursor(document)
        whole.beginEditBlock()
        document.setDocumentMargin(_MARGIN)
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            cursor, form = QTextCursor(block), block.blockFormat()
            if form.headingLevel():
                form.setTopMargin(18)
                form.setBottomMargin(6)
                anchor = QTextCharFormat()
                anchor.setAnchor(True)
                anchor.setAnchorNames([anchor_of(block.text())])
                cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(anchor)
            elif form.hasProperty(QTextFormat.Property.BlockCodeFence):
                form.setBackground(QColor(palette.panel))
                form.setNonBreakableLines(False)
            cursor.setBlockFormat(form)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                _rule_off(table, QColor(palette.grid_strong))
        whole.endEditBlock()


def _rule_off(table: QTextTable, colour: QColor) -> None:
    """A line under each row, and no others."""
    style = table.format()
    style.setBorder(0)
    style.setBorderCollapse(True)
    style.setCellPadding(5)
    style.setTopMargin(6)
    style.setBottomMargin(8)
    table.setFormat(style)
    for row, column in product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(row, column)
        line = cell.format().toTableCellFormat()
        line.setBottomBorder(1)
        line.setBottomBorderStyle(style.BorderStyle.BorderStyle_Solid)
        line.setBottomBorderBrush(colour)
        cell.setFormat(line)
