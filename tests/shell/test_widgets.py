from railplanner.gui.widgets.fields import ElidedComboBox


def test_a_combo_box_shortens_only_an_entry_that_does_not_fit(qtbot):
    qtbot.addWidget(box := ElidedComboBox())
    box.addItems(["S1", "Double track from Dale to Evanger, and a loop"])
    box.resize(box.sizeHint())
    assert box.label_option().currentText == "S1"
    box.setCurrentIndex(1)
    assert box.label_option().currentText.endswith("…")
