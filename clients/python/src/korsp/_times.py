"""Times as people write them, read on the clocks of the map."""

from datetime import UTC, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

import grpc

from korsp._errors import Error

When = datetime | time | str
"""A moment. Without an offset it is in the map's zone: "now", "17:40" or "2027-03-01 17:40"."""

Span = timedelta | float
"""A number is seconds."""

# "17:40" still means today when it is said at 17:40 and 59 seconds.
_DEPARTURE_GRACE = timedelta(minutes=1)
# A window may have opened before the departure, but "01:00" is tomorrow to one who leaves at 23:00.
_WINDOW_GRACE = timedelta(hours=12)


def zone_of(name: str) -> tzinfo:
    if not name:
        problem = "leave: the index has no time zone; build it again with this korsp, or leave out the times"
        raise Error(grpc.StatusCode.FAILED_PRECONDITION, problem, "departure_time")
    return ZoneInfo(name)


def departure(when: When, zone: tzinfo, now: datetime) -> datetime:
    """A time of day is the next at which the map's clocks show it."""
    return now.astimezone(UTC) if when == "now" else _moment(when, zone, now, _DEPARTURE_GRACE)


def deadline(when: When, zone: tzinfo, leave: datetime) -> datetime:
    """A time of day is the first such from the departure on."""
    return _moment(when, zone, leave, timedelta(0))


def window(
    earliest: When | None, latest: When | None, zone: tzinfo, leave: datetime
) -> tuple[datetime | None, datetime | None]:
    """Times of day are those of the first such window that is not over at the departure."""
    if latest is None:
        return None if earliest is None else _moment(earliest, zone, leave, _WINDOW_GRACE), None
    end = deadline(latest, zone, leave)
    if earliest is None:
        return None, end
    start = _moment(earliest, zone, end, timedelta.max)
    if start > end:
        start = _moment(earliest, zone, end.astimezone(zone) - timedelta(days=1), timedelta.max)
    return start, end


def length(span: Span) -> timedelta:
    return span if isinstance(span, timedelta) else timedelta(seconds=span)


def _moment(when: When, zone: tzinfo, reference: datetime, grace: timedelta) -> datetime:
    """A time of day is on the reference's date, or on the next if it would be over `grace` before it.

    The result is in UTC, because Python subtracts two times of one zone as if its clocks never changed.
    """
    given = _parsed(when) if isinstance(when, str) else when
    zone = given.tzinfo or zone
    if isinstance(given, datetime):
        return given.replace(tzinfo=zone).astimezone(UTC)
    same_day = datetime.combine(reference.astimezone(zone).date(), given, zone)
    is_past = reference.astimezone(UTC) - same_day.astimezone(UTC) > grace
    return (same_day + timedelta(days=1) if is_past else same_day).astimezone(UTC)


def _parsed(text: str) -> datetime | time:
    hour, colon, _ = text.partition(":")
    try:
        if colon and len(hour) <= 2:
            return time.fromisoformat(text if len(hour) == 2 else f"0{text}")
        if colon:
            return datetime.fromisoformat(text)
    except ValueError:
        pass
    raise ValueError(f'{text!r} is not a time; write it as "17:40" or "2027-03-01 17:40"')
