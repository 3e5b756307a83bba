import pytest
from hypothesis import given, settings, strategies

from railplanner.model.clock import parse_clock, show_clock, show_duration, write_clock
from railplanner.model.errors import InputError
from railplanner.model.record import MAX_SECONDS


@pytest.mark.parametrize(
    ("text", "seconds"), [("07:35", 27300), ("07:35:09", 27309), ("25:10:00", 90600), ("-00:20:00", -1200)]
)
def test_clock_times_are_never_wrapped(text, seconds):
    assert parse_clock(text) == seconds


@pytest.mark.parametrize("text", ["", "7", "07:60", "07:35:60", "07:5", "07:35:00.5", "seven", "٠٧:٣٥"])
def test_what_is_no_clock_time_is_refused_with_an_example(text):
    with pytest.raises(InputError, match="such as 07:35"):
        parse_clock(text)


@settings(derandomize=True, database=None, deadline=None)
@given(strategies.integers(-MAX_SECONDS, MAX_SECONDS))
def test_every_time_reads_back_as_it_was_written(seconds):
    assert parse_clock(write_clock(seconds)) == seconds


@pytest.mark.parametrize(
    ("seconds", "text"), [(27300, "07:35"), (27330, "07:35:30"), (87000, "00:10 +1"), (-1200, "23:40 -1")]
)
def test_planners_see_the_time_of_day_and_the_day(seconds, text):
    assert show_clock(seconds) == text


@pytest.mark.parametrize(("seconds", "text"), [(0, "0:00"), (150, "2:30"), (-45, "-0:45"), (3900, "1:05:00")])
def test_planners_see_durations_in_minutes_and_seconds(seconds, text):
    assert show_duration(seconds) == text
