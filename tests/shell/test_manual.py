import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage, QTextDocument

from railplanner.gui.help.manual import ManualWindow


@pytest.fixture
def manual(qtbot, tmp_path):
    (tmp_path / "index.md").write_text("# Start\n\n[Zebra](zebra.md) and [Apple](apple.md)\n\n![wide](wide.png)")
    (tmp_path / "zebra.md").write_text("# Zebra\n\n" + "Stripes.\n\n" * 200 + "## The end, at last\n\nTail.")
    (tmp_path / "apple.md").write_text("# Apple\n\nRound.")
    picture = QImage(3000, 100, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(tmp_path / "wide.png"))
    qtbot.addWidget(manual := ManualWindow(tmp_path))
    return manual


def test_pages_are_listed_in_the_order_of_the_start_page(manual):
    assert [manual.contents.item(row).text() for row in range(3)] == ["Start", "Zebra", "Apple"]


def test_a_link_leads_to_a_heading_of_another_page(manual):
    manual.view.anchorClicked.emit(QUrl("zebra.md#the-end-at-last"))
    assert manual.contents.currentItem().text() == "Zebra"
    assert manual.view.verticalScrollBar().value() > 1000


def test_a_wide_picture_is_fitted_to_the_page(manual):
    picture = manual.view.document().resource(QTextDocument.ResourceType.ImageResource.value, QUrl("wide.png"))
    assert 300 < picture.width() < manual.view.width()


def test_a_search_hides_the_pages_without_the_word(manual):
    manual.search.setText("round")
    assert [manual.contents.isRowHidden(row) for row in range(3)] == [True, True, False]
    assert manual.view.textCursor().selectedText() == "Round"


def test_pictures_follow_the_width_of_the_window(manual, qtbot):
    manual.resize(700, 500)
    qtbot.waitUntil(lambda: manual.view.document().size().width() <= manual.view.width() < 600)


def test_a_search_finds_words_across_marks_and_not_in_link_targets(manual):
    manual.search.setText("zebra and apple")
    assert manual.view.textCursor().selectedText() == "Zebra and Apple"
    assert not manual.contents.isRowHidden(0)
    manual.search.setText("apple.md")
    assert manual.finding.text() == "No page has these words."
