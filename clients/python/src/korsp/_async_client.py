"""The client for asyncio. It has the calls of `Client`, which documents them."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Awaitable, Callable, Iterable, Sequence
from datetime import tzinfo
from typing import TYPE_CHECKING, Self, Unpack

import grpc

from korsp import _channel, _requests, _routes, _times
from korsp._attempts import Attempts, Findings, Transcript
from korsp._errors import Error, translated
from korsp._requests import Location, Matching, NearestOptions, Need, RouteOptions
from korsp._routes import Route
from korsp.v1 import route_service_pb2 as api
from korsp.v1.route_service_pb2_grpc import RouteServiceStub

if TYPE_CHECKING:
    from korsp.v1.route_service_pb2_grpc import RouteServiceAsyncStub

_Prepare = Callable[[], Awaitable[tuple[api.FindRoutesRequest, tzinfo | None]]]


class AsyncClient:
    """`Client` for asyncio. Make it within the event loop that will use it."""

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
            self._channel = grpc.aio.insecure_channel(target, options)
        else:
            self._channel = grpc.aio.secure_channel(target, credentials, options)
        self._timeout = timeout
        self._zone: tzinfo | None = None
        self.stub: RouteServiceAsyncStub = RouteServiceStub(self._channel)

    def routes(
        self, origin: Location, needs: Iterable[str | Need] = (), **options: Unpack[RouteOptions]
    ) -> "AsyncRoutes":
        """For `async for`."""

        async def prepare() -> tuple[api.FindRoutesRequest, tzinfo | None]:
            zone = await self._zone_for(options)
            return _requests.routes(origin, needs, options, zone), zone

        return AsyncRoutes(self.stub, prepare, self._timeout)

    async def nearest(
        self, origin: Location, need: str | Need, **options: Unpack[NearestOptions]
    ) -> list[api.Neighbor]:
        request = _requests.nearest(origin, need, options, await self._zone_for(options))
        with translated():
            return list((await self.stub.FindNearest(request, timeout=self._timeout)).neighbors)

    async def distances(self, sources: Iterable[Location], targets: Iterable[Location]) -> list[list[float]]:
        request, attempts = _requests.distances(sources, targets), Attempts(self._timeout)
        while True:
            rows = []
            try:
                with translated():
                    async for row in self.stub.ComputeDistances(request, timeout=attempts.seconds_left):
                        attempts.has_begun = True
                        rows.append(list(row.costs))
                return rows
            except Error as error:
                await asyncio.sleep(attempts.pause_after(error))

    async def match(
        self, text: str, *, matching: Matching | None = None, min_similarity: float | None = None
    ) -> api.MatchKeywordsResponse:
        request = _requests.matches(text, matching, min_similarity)
        with translated():
            return await self.stub.MatchKeywords(request, timeout=self._timeout)

    async def search(
        self, text: str, *, near: tuple[float, float] | None = None, k: int = 10
    ) -> list[api.NameMatch]:
        request = _requests.names(text, near, k)
        with translated():
            return list((await self.stub.SearchNames(request, timeout=self._timeout)).matches)

    async def keywords(self) -> list[api.KeywordCount]:
        found: list[api.KeywordCount] = []
        with translated():
            while True:
                request = api.ListKeywordsRequest(offset=len(found))
                page = await self.stub.ListKeywords(request, timeout=self._timeout)
                found += page.keywords
                if len(found) >= page.total_count:
                    return found

    async def attributes(self) -> list[api.AttributeCount]:
        found: list[api.AttributeCount] = []
        with translated():
            while True:
                request = api.ListAttributesRequest(offset=len(found))
                page = await self.stub.ListAttributes(request, timeout=self._timeout)
                found += page.attributes
                if len(found) >= page.total_count:
                    return found

    async def describe(self) -> api.DescribeIndexResponse:
        with translated():
            return await self.stub.DescribeIndex(api.DescribeIndexRequest(), timeout=self._timeout)

    async def close(self) -> None:
        await self._channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _zone_for(self, options: NearestOptions) -> tzinfo | None:
        if self._zone is None and options.get("leave") is not None:
            self._zone = _times.zone_of((await self.describe()).time_zone)
        return self._zone


class AsyncRoutes(Findings, AsyncIterator[Route]):
    """The routes of one query. The call is made when the first is asked for."""

    def __init__(self, stub: "RouteServiceAsyncStub", prepare: _Prepare, timeout: float) -> None:
        super().__init__()
        self._routes = _read(stub, prepare, timeout, self._transcript)

    async def __anext__(self) -> Route:
        return await anext(self._routes)

    async def aclose(self) -> None:
        """Stops the search on the server, as leaving an `async with` block does."""
        await self._routes.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()


async def _read(
    stub: "RouteServiceAsyncStub", prepare: _Prepare, timeout: float, transcript: Transcript
) -> AsyncGenerator[Route, None]:
    request, zone = await prepare()
    attempts = Attempts(timeout)
    while True:
        call = stub.FindRoutes(request, timeout=attempts.seconds_left)
        try:
            with translated():
                async for event in call:
                    attempts.has_begun = True
                    if (route := transcript.new_route(event)) is not None:
                        yield _routes.route(route, zone)
            return
        except Error as error:
            await asyncio.sleep(attempts.pause_after(error))
        finally:
            call.cancel()
