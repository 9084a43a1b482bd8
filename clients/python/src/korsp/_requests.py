"""From plain Python values to the protocol's requests."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import UTC, datetime, tzinfo
from typing import Literal, TypedDict, TypeVar

from korsp import _times
from korsp._times import Span, When
from korsp.v1 import route_service_pb2 as api

Location = tuple[float, float] | api.Location | api.Point | api.Place | api.NameMatch
"""`(latitude, longitude)`, `place(id)`, `vertex(id)`, or a point, place or name from an answer."""

Matching = Literal["exact", "lexical", "topics", "model"]

_T = TypeVar("_T")


def place(id: str) -> api.Location:
    """A place, by its id."""
    return api.Location(place=id)


def vertex(id: str) -> api.Location:
    """A vertex, by its id in the input files."""
    return api.Location(vertex=id)


@dataclass(frozen=True)
class Condition:
    """A place must have the attribute with one of the values, or with any if none is given."""

    attribute: str
    values: str | Sequence[str] = ()
    negate: bool = False


@dataclass(frozen=True)
class Need:
    """Something to get done. Give one of `text`, `keywords` and `at`."""

    text: str = ""
    _: KW_ONLY
    keywords: str | Sequence[str] = ()
    """Any one will do."""
    at: Sequence[Location] = ()
    """Any one will do."""
    where: Mapping[str, str | Sequence[str]] | Sequence[Condition] = ()
    """All must hold, such as `{"wheelchair": "yes"}`."""
    duration: Span | None = None
    earliest: When | None = None
    """The visit begins no earlier than this, and no later than `latest`."""
    latest: When | None = None


class NearestOptions(TypedDict, total=False):
    k: int
    leave: When | None
    unknown_hours: Literal["typical", "open", "closed"]
    avoid: Iterable[str | api.Place]
    matching: Matching
    min_similarity: float


class RouteOptions(NearestOptions, total=False):
    to: Location | None
    round_trip: bool
    arrive_by: When | None
    order: Iterable[tuple[int, int]]
    use_priorities: bool
    stop_cost: float
    min_difference: float
    max_cost: float
    time_limit: Span
    geometry: bool
    algorithm: Literal["optimal", "kor_sp"]
    kor_sp: api.KorSpOptions


@dataclass(frozen=True)
class _Clock:
    zone: tzinfo
    leave: datetime


def routes(
    origin: Location, needs: Iterable[str | Need], options: RouteOptions, zone: tzinfo | None
) -> api.FindRoutesRequest:
    _refuse_unknown(options, RouteOptions.__optional_keys__)
    clock, destination = _clock(options, zone), options.get("to")
    if options.get("round_trip"):
        if destination is not None:
            raise ValueError("give `to` or `round_trip`, not both")
        destination = origin
    request = api.FindRoutesRequest(
        origin=location(origin),
        destination=None if destination is None else location(destination),
        needs=[_need(need, clock) for need in _listed(needs)],
        precedences=[api.Precedence(before=first, after=then) for first, then in options.get("order", ())],
        use_priorities=options.get("use_priorities", False),
        stop_cost=options.get("stop_cost", 0),
        min_difference=options.get("min_difference", 0),
        max_cost=options.get("max_cost"),
        include_geometry=options.get("geometry", False),
        algorithm=api.Algorithm.Value(f"ALGORITHM_{options.get('algorithm', 'unspecified').upper()}"),
        kor_sp=options.get("kor_sp"),
    )
    _fill_shared(request, options, clock)
    if "time_limit" in options:
        request.time_limit.FromTimedelta(_times.length(options["time_limit"]))
    if (arrive_by := options.get("arrive_by")) is not None:
        clock = _required(clock, "arrive_by")
        seconds = (_times.deadline(arrive_by, clock.zone, clock.leave) - clock.leave).total_seconds()
        if seconds < 0:
            raise ValueError("`arrive_by` is before `leave`")
        request.max_cost = min(seconds, options.get("max_cost", seconds))
    return request


def nearest(
    origin: Location, need: str | Need, options: NearestOptions, zone: tzinfo | None
) -> api.FindNearestRequest:
    _refuse_unknown(options, NearestOptions.__optional_keys__)
    clock = _clock(options, zone)
    request = api.FindNearestRequest(origin=location(origin), need=_need(need, clock))
    _fill_shared(request, options, clock)
    return request


def distances(sources: Iterable[Location], targets: Iterable[Location]) -> api.ComputeDistancesRequest:
    return api.ComputeDistancesRequest(sources=map(location, sources), targets=map(location, targets))


def matches(text: str, matching: Matching | None, min_similarity: float | None) -> api.MatchKeywordsRequest:
    return api.MatchKeywordsRequest(text=text, matching=_matching(matching), min_similarity=min_similarity)


def names(text: str, near: tuple[float, float] | None, k: int) -> api.SearchNamesRequest:
    return api.SearchNamesRequest(text=text, near=None if near is None else location(near).point, k=k)


def location(given: Location) -> api.Location:
    match given:
        case api.Location():
            return given
        case api.NameMatch():
            return given.location
        case api.Place():
            return place(given.id)
        case api.Point():
            return api.Location(point=given)
        case (lat, lon):
            return api.Location(point=api.Point(lat=lat, lon=lon))
    raise TypeError(f"{given!r} is not a location; give (lat, lon), korsp.place(id) or korsp.vertex(id)")


def _need(given: str | Need, clock: _Clock | None) -> api.Need:
    if isinstance(given, str):
        return api.Need(text=given)
    where = given.where
    conditions = [Condition(*pair) for pair in where.items()] if isinstance(where, Mapping) else where
    need = api.Need(text=given.text, keywords=_listed(given.keywords), at=map(location, given.at))
    for it in conditions:
        need.conditions.add(attribute=it.attribute, values=_listed(it.values), negate=it.negate)
    if given.duration is not None:
        need.duration.FromTimedelta(_times.length(given.duration))
    if given.earliest is not None or given.latest is not None:
        clock = _required(clock, "a need's window")
        opens, ends = _times.window(given.earliest, given.latest, clock.zone, clock.leave)
        if opens is not None:
            need.earliest_start.FromDatetime(opens)
        if ends is not None:
            need.latest_start.FromDatetime(ends)
    return need


def _fill_shared(
    request: api.FindRoutesRequest | api.FindNearestRequest, options: NearestOptions, clock: _Clock | None
) -> None:
    request.k = options.get("k", 0)
    request.matching = _matching(options.get("matching"))
    unknown_hours = options.get("unknown_hours", "unspecified")
    request.unknown_hours = api.UnknownHours.Value(f"UNKNOWN_HOURS_{unknown_hours.upper()}")
    request.avoid_places.extend(
        it if isinstance(it, str) else it.id for it in _listed(options.get("avoid", ()))
    )
    if "min_similarity" in options:
        request.min_similarity = options["min_similarity"]
    if clock:
        request.departure_time.FromDatetime(clock.leave)


def _matching(name: Matching | None) -> "api.Matching.ValueType":
    return api.Matching.Value(f"MATCHING_{(name or 'unspecified').upper()}")


def _clock(options: NearestOptions, zone: tzinfo | None) -> _Clock | None:
    leave = options.get("leave")
    if leave is None or zone is None:
        return None
    return _Clock(zone, _times.departure(leave, zone, datetime.now(UTC).replace(microsecond=0)))


def _required(clock: _Clock | None, what: str) -> _Clock:
    if clock is None:
        raise ValueError(f'{what} needs a time to leave, such as leave="now"')
    return clock


def _listed(items: str | Iterable[_T]) -> list[str | _T]:
    """One string is one item, not its letters."""
    return [items] if isinstance(items, str) else list(items)


def _refuse_unknown(options: Mapping[str, object], known: frozenset[str]) -> None:
    if unknown := sorted(options.keys() - known):
        raise TypeError(f"there is no option {unknown[0]!r}; the options are {', '.join(sorted(known))}")
