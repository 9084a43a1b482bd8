"""A client for korsp: the k cheapest routes through places that serve a list of needs.

`Client` blocks, and `AsyncClient` has the same calls for asyncio. `api` holds the protocol's messages.
"""

from korsp._async_client import AsyncClient, AsyncRoutes
from korsp._client import Client, Routes
from korsp._errors import Error
from korsp._requests import Condition, Location, Need, place, vertex
from korsp._routes import Leg, Route, Stop, Visit
from korsp.v1 import route_service_pb2 as api

__all__ = [
    "AsyncClient",
    "AsyncRoutes",
    "Client",
    "Condition",
    "Error",
    "Leg",
    "Location",
    "Need",
    "Route",
    "Routes",
    "Stop",
    "Visit",
    "api",
    "place",
    "vertex",
]
