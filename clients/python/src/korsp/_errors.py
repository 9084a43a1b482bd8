"""A failed call as one exception, whichever client made it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import cast

import grpc
from google.rpc import error_details_pb2, status_pb2


class Error(Exception):
    """The server refused a call, or could not be reached. Finding no route is not an error."""

    def __init__(self, code: grpc.StatusCode, message: str, field: str | None = None) -> None:
        super().__init__(code, message, field)
        self.code = code
        self.message = message
        self.field = field
        """The field of the request that is at fault, such as `needs[1].text`."""

    def __str__(self) -> str:
        return f"{self.code.name}: {self.message}"


@contextmanager
def translated() -> Iterator[None]:
    try:
        yield
    except grpc.RpcError as cause:
        trailers = cast(Iterable[tuple[str, bytes]], cause.trailing_metadata() or ())
        raise Error(cause.code(), cause.details() or "", _field_at_fault(trailers)) from None


def _field_at_fault(trailers: Iterable[tuple[str, bytes]]) -> str | None:
    for key, value in trailers:
        if key == "grpc-status-details-bin":
            for detail in status_pb2.Status.FromString(value).details:
                request = error_details_pb2.BadRequest()
                if detail.Unpack(request) and request.field_violations:
                    return str(request.field_violations[0].field)
    return None
