import pytest

from railplanner.model.clock import DAY
from railplanner.model.errors import InputError
from railplanner.model.typed_times import read_duration


@pytest.mark.parametrize(
    "text", ["2.5", "2,5 min", "2:30", "00:02:30", "150 s", "2m30s", "+2.5", "２.５", "2.5E+00", "2.5000000000000004"]
)
def test_spellings_of_two_and_a_half_minutes(text):
    assert read_duration(text) == 150


@pytest.mark.parametrize("text", [".5h", "30.", "1 800 s", "1\xa0800 s", "1'800s", "1,800.0 s", "1.800,0 s", "0h30"])
def test_spellings_of_half_an_hour(text):
    assert read_duration(text) == 1800


@pytest.mark.parametrize("text", ["1 30", "2 km", "1e99", "2½", "1.2.3", "."])
def test_what_only_resembles_a_duration_is_refused(text):
    with pytest.raises(InputError):
        read_duration(text)


@pytest.mark.parametrize(
    ("text", "minutes"), [("0:30", 30), ("04:00", 240), ("5:00", 5), ("30:00", 30), ("0:04:00", 4), ("0:90:00", 90)]
)
def test_a_period_may_be_in_hours_and_minutes(text, minutes):
    assert read_duration(text, hours_below=5) == minutes * 60


def test_seconds_where_minutes_belong_are_refused_by_a_limit():
    assert read_duration("168h", most=7 * DAY) == 7 * DAY
    with pytest.raises(InputError, match="at most 168h; a bare number is minutes"):
        read_duration("86400", most=7 * DAY)
