"""The blocking client."""

import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from datetime import tzinfo
from typing import Self, Unpack

import grpc

from korsp import _channel, _requests, _routes, _times
from korsp._attempts import Attempts, Findings, Transcript
from korsp._errors import Error, translated
from korsp._requests import Location, Matching, NearestOptions, Need, RouteOptions
from korsp._routes import Route
from korsp.v1 import route_service_pb2 as api
from korsp.v1.route_service_pb2_grpc import RouteServiceStub


class Client:
    """Calls a korsp server or cluster. Make one, and share it between threads.

    `target` is `HOST:PORT`, or a list of them. Calls are balanced over all the addresses of the name or
    the list, and tried again elsewhere if one is lost. `timeout` is the seconds that a call may take.
    `credentials` turns on TLS, and `options` are gRPC's channel arguments.
    """

    def __init__(
        self,
        target: str | Sequence[str] = _channel.DEFAULT_TARGET,
        *,
        timeout: float = _channel.DEFAULT_TIMEOUT_SECONDS,
        credentials: grpc.ChannelCredentials | None = None,
        options: _channel.Options = (),
    ) -> None:
        target, options = _channel.settings(target, options)
        if credentials is None:
            self._channel = grpc.insecure_channel(target, options)
        else:
            self._channel = grpc.secure_channel(target, credentials, options)
        self._timeout = timeout
        self._zone: tzinfo | None = None
        self.stub = RouteServiceStub(self._channel)
        """The protocol's own calls, on the same channel."""

    def routes(
        self, origin: Location, needs: Iterable[str | Need] = (), **options: Unpack[RouteOptions]
    ) -> "Routes":
        """The cheapest routes through places that serve the needs, each as soon as it is found."""
        zone = self._zone_for(options)
        return Routes(self.stub, _requests.routes(origin, needs, options, zone), zone, self._timeout)

    def nearest(
        self, origin: Location, need: str | Need, **options: Unpack[NearestOptions]
    ) -> list[api.Neighbor]:
        """The nearest places that serve one need. With `leave`, only those that are open on arrival."""
        request = _requests.nearest(origin, need, options, self._zone_for(options))
        with translated():
            return list(self.stub.FindNearest(request, timeout=self._timeout).neighbors)

    def distances(self, sources: Iterable[Location], targets: Iterable[Location]) -> list[list[float]]:
        """A row of costs for each source, with infinity where there is no path."""
        request, attempts = _requests.distances(sources, targets), Attempts(self._timeout)
        while True:
            rows = []
            try:
                with translated():
                    for row in self.stub.ComputeDistances(request, timeout=attempts.seconds_left):
                        attempts.has_begun = True
                        rows.append(list(row.costs))
                return rows
            except Error as error:
                time.sleep(attempts.pause_after(error))

    def match(
        self, text: str, *, matching: Matching | None = None, min_similarity: float | None = None
    ) -> api.MatchKeywordsResponse:
        """What a need's text is understood as."""
        request = _requests.matches(text, matching, min_similarity)
        with translated():
            return self.stub.MatchKeywords(request, timeout=self._timeout)

    def search(
        self, text: str, *, near: tuple[float, float] | None = None, k: int = 10
    ) -> list[api.NameMatch]:
        """Places, streets and addresses by name, best first. Each can be given as a location."""
        with translated():
            return list(self.stub.SearchNames(_requests.names(text, near, k), timeout=self._timeout).matches)

    def keywords(self) -> list[api.KeywordCount]:
        """All that needs can ask for, commonest first."""
        found: list[api.KeywordCount] = []
        with translated():
            while True:
                page = self.stub.ListKeywords(
                    api.ListKeywordsRequest(offset=len(found)), timeout=self._timeout
                )
                found += page.keywords
                if len(found) >= page.total_count:
                    return found

    def attributes(self) -> list[api.AttributeCount]:
        """All that conditions can test, commonest first."""
        found: list[api.AttributeCount] = []
        with translated():
            while True:
                request = api.ListAttributesRequest(offset=len(found))
                page = self.stub.ListAttributes(request, timeout=self._timeout)
                found += page.attributes
                if len(found) >= page.total_count:
                    return found

    def describe(self) -> api.DescribeIndexResponse:
        """The index that is being served."""
        with translated():
            return self.stub.DescribeIndex(api.DescribeIndexRequest(), timeout=self._timeout)

    def close(self) -> None:
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _zone_for(self, options: NearestOptions) -> tzinfo | None:
        if self._zone is None and options.get("leave") is not None:
            self._zone = _times.zone_of(self.describe().time_zone)
        return self._zone


class Routes(Findings, Iterator[Route]):
    """The routes of one query. The call is made when the first is asked for."""

    def __init__(
        self, stub: RouteServiceStub, request: api.FindRoutesRequest, zone: tzinfo | None, timeout: float
    ) -> None:
        super().__init__()
        self._messages = _read(stub, request, timeout, self._transcript)
        self._zone = zone

    def __next__(self) -> Route:
        return _routes.route(next(self._messages), self._zone)

    def close(self) -> None:
        """Stops the search on the server, as leaving a `with` block does."""
        self._messages.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _read(
    stub: RouteServiceStub, request: api.FindRoutesRequest, timeout: float, transcript: Transcript
) -> Generator[api.Route, None, None]:
    attempts = Attempts(timeout)
    while True:
        call = stub.FindRoutes(request, timeout=attempts.seconds_left)
        try:
            with translated():
                for event in call:
                    attempts.has_begun = True
                    if (route := transcript.new_route(event)) is not None:
                        yield route
            return
        except Error as error:
            time.sleep(attempts.pause_after(error))
        finally:
            call.cancel()
