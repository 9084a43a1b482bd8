"""How to reach a cluster: the balancing and retries that korsp's operations manual recommends."""

import json
import socket
from collections.abc import Sequence

import grpc

from korsp._errors import Error

DEFAULT_TARGET = "127.0.0.1:50051"
DEFAULT_TIMEOUT_SECONDS = 30.0

SERVICE_CONFIG = {
    "loadBalancingConfig": [{"round_robin": {}}],
    "healthCheckConfig": {"serviceName": ""},
    "methodConfig": [
        {
            "name": [{"service": "korsp.v1.RouteService"}],
            "retryPolicy": {
                "maxAttempts": 5,
                "initialBackoff": "0.1s",
                "maxBackoff": "1s",
                "backoffMultiplier": 2,
                "retryableStatusCodes": ["UNAVAILABLE"],
            },
        }
    ],
}

Options = Sequence[tuple[str, str | int]]


def settings(target: str | Sequence[str], overrides: Options) -> tuple[str, Options]:
    """The target and the options of a channel."""
    options: dict[str, str | int] = {
        "grpc.service_config": json.dumps(SERVICE_CONFIG),
        # With gRPC's two minutes, one restarted coordinator is still shunned when the next goes down.
        "grpc.initial_reconnect_backoff_ms": 100,
        "grpc.max_reconnect_backoff_ms": 1000,
        # A thousand places with long attributes can exceed the usual 4 MiB.
        "grpc.max_receive_message_length": 64 << 20,
    }
    if not isinstance(target, str):
        if not target:
            raise ValueError("target: give at least one address")
        # A list is no valid authority, and calls under it are reset.
        options["grpc.default_authority"] = target[0]
        target = "ipv4:" + ",".join(map(_resolved, target))
    return target, list((options | dict(overrides)).items())


def _resolved(address: str) -> str:
    """gRPC takes one name, or a list of numeric addresses."""
    host, _, port = address.rpartition(":")
    if not host or not port.isdecimal():
        raise ValueError(f"target: write {address!r} as HOST:PORT")
    try:
        return f"{socket.gethostbyname(host)}:{port}"
    except OSError as cause:
        raise Error(grpc.StatusCode.UNAVAILABLE, f"{host} has no IPv4 address: {cause}") from None
