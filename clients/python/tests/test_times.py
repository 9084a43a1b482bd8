"""What a time of day means."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from korsp import _times

BERLIN = ZoneInfo("Europe/Berlin")
# The evening before the clocks go forward.
EVENING = datetime(2027, 3, 27, 17, 40, 30, tzinfo=BERLIN)


@pytest.mark.parametrize(
    ("when", "expected"),
    [
        ("now", "27 16:40"),
        ("17:40", "27 16:40"),
        ("9:15", "28 07:15"),
        ("2027-03-29 08:00", "29 06:00"),
        ("2027-03-29T08:00-04:00", "29 12:00"),
        (datetime.fromisoformat("2027-03-26 08:00"), "26 07:00"),
    ],
)
def test_a_departure_is_the_next_such_time_on_the_clocks_of_the_map(when, expected):
    assert f"{_times.departure(when, BERLIN, EVENING).astimezone(UTC):%d %H:%M}" == expected


@pytest.mark.parametrize(
    ("earliest", "latest", "expected"),
    [
        ("17:00", None, ["27 17:00", None]),
        ("04:00", None, ["28 04:00", None]),
        (None, "09:00", [None, "28 09:00"]),
        ("17:00", "18:00", ["27 17:00", "27 18:00"]),
        ("05:00", "09:00", ["28 05:00", "28 09:00"]),
        ("23:00", "01:00", ["27 23:00", "28 01:00"]),
    ],
)
def test_a_window_is_the_first_that_is_not_over(earliest, latest, expected):
    window = _times.window(earliest, latest, BERLIN, EVENING)
    assert [end and f"{end.astimezone(BERLIN):%d %H:%M}" for end in window] == expected


def test_the_hour_that_the_clocks_skip_is_not_counted():
    assert (_times.deadline("04:40:30", BERLIN, EVENING) - EVENING).total_seconds() == 10 * 3600


@pytest.mark.parametrize("text", ["teatime", "25:00", "1740", "2027-03-29", ""])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(ValueError, match="is not a time"):
        _times.departure(text, BERLIN, EVENING)
