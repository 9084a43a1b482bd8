"""Asking again when a stream breaks midway, which gRPC's own retries never do. There is no I/O here, so
both clients share it."""

import random
import time

import grpc

from korsp._errors import Error
from korsp.v1 import route_service_pb2 as api

_MOST_RESTARTS = 3
_FIRST_PAUSE_SECONDS = 0.1


class Attempts:
    """The tries at one streaming call, under one deadline."""

    def __init__(self, timeout: float) -> None:
        self._deadline = time.monotonic() + timeout
        self._restarts = 0
        self.has_begun = False
        """Whether anything has arrived. If not, a failure has been through gRPC's retries already."""

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0)

    def pause_after(self, error: Error) -> float:
        """How long to wait before the next try. Raises the error if there is to be none."""
        pause = random.uniform(1, 2) * _FIRST_PAUSE_SECONDS * (1 << self._restarts)
        is_worth_it = error.code == grpc.StatusCode.UNAVAILABLE and self.has_begun
        if not is_worth_it or self._restarts == _MOST_RESTARTS or pause > self.seconds_left:
            raise error
        self._restarts += 1
        return pause


class Transcript:
    """What a stream of routes has said, however often it had to be started."""

    def __init__(self) -> None:
        self.interpretation: api.Interpretation | None = None
        self.summary: api.Summary | None = None
        self._passed_on: list[list[str]] = []

    def new_route(self, event: api.FindRoutesResponse) -> api.Route | None:
        """A restarted stream must repeat the routes that were passed on, or the two cannot be joined."""
        if event.HasField("interpretation"):
            if self._passed_on and self.interpretation != event.interpretation:
                raise _changed()
            self.interpretation = event.interpretation
        elif event.HasField("summary"):
            self.summary = event.summary
        elif event.HasField("route"):
            places = [stop.place.id for stop in event.route.stops]
            if event.route.rank > len(self._passed_on):
                self._passed_on.append(places)
                return event.route
            if places != self._passed_on[event.route.rank - 1]:
                raise _changed()
        return None


class Findings:
    """What a stream of routes tells besides its routes."""

    def __init__(self) -> None:
        # The stream's reader holds only this, so that a stream which is dropped is cancelled at once.
        self._transcript = Transcript()

    @property
    def interpretation(self) -> api.Interpretation | None:
        """How the query was understood. It is set by the time of the first route."""
        return self._transcript.interpretation

    @property
    def summary(self) -> api.Summary | None:
        """Why the search ended, and what was closed or out of reach. It is set after the last route."""
        return self._transcript.summary


def _changed() -> Error:
    return Error(grpc.StatusCode.ABORTED, "the stream broke, and asking again gave other routes; start over")
