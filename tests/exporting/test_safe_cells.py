import pytest
from hypothesis import given
from hypothesis import strategies as st

from railplanner.exchange.safe_cells import guard_text, sheet_name, unguard_text


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx", "＝1"])
def test_a_formula_is_guarded(text):
    assert guard_text(text) == "'" + text


@pytest.mark.parametrize("text", ["Oslo S", "-00:20:00", "-1.5", "'s-Hertogenbosch", ""])
def test_names_times_and_numbers_stay_as_they_are(text):
    assert guard_text(text) == unguard_text(text) == text


@given(st.text("'=+-@ \t1a:", max_size=5))
def test_guarding_can_be_undone(text):
    assert unguard_text(guard_text(text)) == text


def test_sheet_names_are_short_legal_and_distinct():
    first = sheet_name("[A/B]: " + "x" * 40, [])
    assert first == "A B " + "x" * 27
    assert sheet_name("a b " + "X" * 40, [first]) == "a b " + "X" * 22 + " 2"
