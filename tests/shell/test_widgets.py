import pytest

from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.file_dialogs import choose_save_file
from railplanner.gui.widgets.tick_list import TickList
from tests.shell.steps import answer, give_file


def test_a_combo_box_shortens_only_an_entry_that_does_not_fit(qtbot):
    qtbot.addWidget(box := ValueComboBox())
    box.addItems(["S1", "Double track from Dale to Evanger, and a loop"])
    box.resize(box.sizeHint())
    assert box.label_option().currentText == "S1"
    box.setCurrentIndex(1)
    assert box.label_option().currentText.endswith("…")


@pytest.mark.parametrize(
    ("typed", "saved"), [("plan v1.2", "plan v1.2.pdf"), ("plan", "plan.pdf"), ("plan.XLSX", "plan.XLSX")]
)
def test_a_saved_file_gets_a_suffix_of_its_kind(qtbot, window, tmp_path, typed, saved):
    chosen = []
    choose_save_file(window, "Save", "Reports (*.pdf *.xlsx)", "report.pdf", chosen.append)
    give_file(qtbot, window, tmp_path / typed)
    assert chosen == [tmp_path / saved]


@pytest.mark.parametrize(("choice", "times"), [("Replace", 1), ("Cancel", 0)])
def test_an_added_suffix_never_overwrites_a_file_unasked(qtbot, window, tmp_path, choice, times):
    chosen = []
    (tmp_path / "v1.2.pdf").touch()
    choose_save_file(window, "Save", "PDF (*.pdf)", "report.pdf", chosen.append)
    give_file(qtbot, window, tmp_path / "v1.2")
    assert "v1.2.pdf" in answer(qtbot, window, choice)
    assert len(chosen) == times


def test_a_tick_list_gives_its_keys_in_the_order_on_show_and_signals_only_edits(qtbot):
    ticks = TickList()
    with qtbot.assertNotEmitted(ticks.edited):
        ticks.show_choices({("A", "B"): "Section", None: "Any", 3: "Three"}, {("A", "B"), 3})
    ticks.insertItem(0, ticks.takeItem(2))
    assert ticks.ticked == (3, ("A", "B"))
    with qtbot.waitSignal(ticks.edited):
        ticks.tick([None])
    assert ticks.ticked == (None,)
