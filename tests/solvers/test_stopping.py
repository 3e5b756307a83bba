from railplanner.model.stop_criteria import TimeLimit, When, in_slices


def covered(count, stop):
    return [item for part in in_slices(count, stop) for item in range(count)[part]]


def test_slices_cover_a_job_once_and_in_order():
    assert covered(5000, TimeLimit(600)) == list(range(5000))
    assert covered(0, None) == []


def test_a_stop_cuts_a_long_job_short_and_lets_a_short_one_finish():
    over = When(lambda: True)
    assert 0 < len(covered(5000, over)) < 50
    assert len(covered(100, over)) == 100
