"""Routes as plain Python values. Their fields are the proto's, with times in the map's zone."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo

import polyline
from google.protobuf.timestamp_pb2 import Timestamp

from korsp.v1 import route_service_pb2 as api


@dataclass(frozen=True)
class Visit:
    need: int
    start_time: datetime
    end_time: datetime


@dataclass(frozen=True)
class Stop:
    place: api.Place
    needs: list[int]
    """Positions in the list of needs that was asked for."""
    access: api.Snap | None
    arrival_time: datetime | None
    visits: list[Visit]
    hours_assumed: bool
    """The data does not say that the place is open then."""
    closing_time: datetime | None


@dataclass(frozen=True)
class Leg:
    cost: float
    length_meters: float | None
    """This and the path need `geometry=True`."""
    polyline: str
    vertices: list[str]

    @property
    def points(self) -> list[tuple[float, float]]:
        """The path as (latitude, longitude)."""
        return list(polyline.decode(self.polyline, 6))


@dataclass(frozen=True)
class Route:
    rank: int
    cost: float
    """In the index's unit. With a time to leave, the seconds from then to the end."""
    stops: list[Stop]
    legs: list[Leg]
    """`legs[i]` arrives at `stops[i]`. One more leads to the destination, if there is one."""
    proven: bool
    """No cheaper route exists, apart from those before it."""
    arrival_time: datetime | None
    wait: timedelta


def route(message: api.Route, zone: tzinfo | None) -> Route:
    return Route(
        rank=message.rank,
        cost=message.cost,
        stops=[_stop(stop, zone) for stop in message.stops],
        legs=[_leg(leg) for leg in message.legs],
        proven=message.proven,
        arrival_time=_local(message.arrival_time, zone) if message.HasField("arrival_time") else None,
        wait=message.wait.ToTimedelta(),
    )


def _stop(message: api.Stop, zone: tzinfo | None) -> Stop:
    return Stop(
        place=message.place,
        needs=list(message.needs),
        access=message.access if message.HasField("access") else None,
        arrival_time=_local(message.arrival_time, zone) if message.HasField("arrival_time") else None,
        visits=[
            Visit(it.need, _local(it.start_time, zone), _local(it.end_time, zone)) for it in message.visits
        ],
        hours_assumed=message.hours_assumed,
        closing_time=_local(message.closing_time, zone) if message.HasField("closing_time") else None,
    )


def _leg(message: api.Leg) -> Leg:
    meters = message.length_meters if message.HasField("length_meters") else None
    return Leg(message.cost, meters, message.polyline, list(message.vertices))


def _local(moment: Timestamp, zone: tzinfo | None) -> datetime:
    return moment.ToDatetime(zone or UTC)
