"""Continuous queries from stock gRPC clients, and a record of all that came back."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import grpc
from google.protobuf import descriptor_pool, json_format, message_factory
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

Query = dict[str, Any]


class Answer(NamedTuple):
    build_id: str
    routes: tuple[bytes, ...]
    outcome: int


class Client:
    def __init__(self, target: str, *settings: tuple[str, int], retries: bool) -> None:
        options: list[tuple[str, int | str]] = [
            ("grpc.enable_http_proxy", 0),
            ("grpc.use_local_subchannel_pool", 1),
            # Otherwise it might be a list of addresses, which HTTP/2 does not allow.
            ("grpc.default_authority", "korsp"),
            ("grpc.enable_retries", int(retries)),
            # By default a client waits up to two minutes before it tries a restarted server again.
            ("grpc.max_reconnect_backoff_ms", 1000),
            *settings,
        ]
        if retries:
            options.append(("grpc.service_config", Path("deploy/service-config.json").read_text()))
        channel = grpc.insecure_channel(target, options)
        grpc.channel_ready_future(channel).result(timeout=30)
        pool = descriptor_pool.DescriptorPool(ProtoReflectionDescriptorDatabase(channel))
        method = pool.FindServiceByName("korsp.v1.RouteService").methods_by_name["FindRoutes"]
        self.request = message_factory.GetMessageClass(method.input_type)
        self.call: Callable[..., Iterator[Any]] = channel.unary_stream(
            "/korsp.v1.RouteService/FindRoutes",
            self.request.SerializeToString,
            message_factory.GetMessageClass(method.output_type).FromString,
        )

    def ask(self, query: Query) -> Answer:
        first, *middle, last = self.call(json_format.ParseDict(query, self.request()), timeout=10)
        routes = tuple(event.route.SerializeToString(deterministic=True) for event in middle)
        return Answer(first.interpretation.build_id, routes, last.summary.outcome)


def client_of(*addresses: str, retries: bool) -> Client:
    return Client(f"ipv4:{','.join(addresses)}", retries=retries)


class Traffic:
    """Keeps every distinct answer, so that all can be checked once the true ones are known."""

    def __init__(self, queries: list[Query]) -> None:
        self.queries = queries
        self.answers: Counter[tuple[int, Answer]] = Counter()
        self.failures: Counter[str] = Counter()
        self.slowest = 0.0
        self.lock = threading.Lock()

    @contextmanager
    def sent_by(self, *clients: Client) -> Iterator[None]:
        stop = threading.Event()
        threads = [threading.Thread(target=self.send, args=(client, stop)) for client in clients]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            stop.set()
            for thread in threads:
                thread.join()

    def send(self, client: Client, stop: threading.Event) -> None:
        for number, query in cycle(enumerate(self.queries)):
            if stop.wait(0.02):
                return
            began = time.monotonic()
            try:
                answer = client.ask(query)
            except (grpc.RpcError, ValueError) as error:
                with self.lock:
                    self.failures[" ".join(str(error).split())[:300]] += 1
            else:
                with self.lock:
                    self.answers[number, answer] += 1
                    self.slowest = max(self.slowest, time.monotonic() - began)

    def answered(self) -> int:
        with self.lock:
            return self.answers.total()
