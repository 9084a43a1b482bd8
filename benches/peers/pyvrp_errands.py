"""Times korsp against PyVRP on the same errands, with or without time windows, and prints a Markdown table.

PyVRP is given its matrix and each place's open times for free, looks for one route, and is stopped the moment
that it meets the optimum, which a user could not know. Errands with fewer than 3 needs, with precedences
(which PyVRP lacks) or with no route are skipped. Needs `pip install pyvrp==0.14.1`.
"""

import argparse
import json
import re
import socket
import subprocess
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from http.client import HTTPConnection
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pyvrp

Json = dict[str, Any]
# PyVRP counts in integers. These are tenths of a second, or of the index's unit.
TICKS = 10
DAY = 86_400 * TICKS
UNREACHABLE = 100 * DAY


class Korsp:
    def __init__(self, port: int) -> None:
        self.port = port

    def call(self, name: str, request: Json) -> list[Json]:
        connection = HTTPConnection("127.0.0.1", self.port)
        connection.request("POST", f"/v1/{name}", json.dumps(request), {"content-type": "application/json"})
        reply = connection.getresponse()
        body = reply.read()
        connection.close()
        if reply.status != 200:
            raise RuntimeError(f"{name}: {body.decode()}")
        return [json.loads(line) for line in body.splitlines()]

    def routes(self, request: Json) -> list[Json]:
        return [event["route"] for event in self.call("routes", request) if "route" in event]

    def seconds_for(self, request: Json) -> float:
        """The server's own time, from the request to the last route."""
        return float(self.call("routes", request)[-1]["summary"]["stats"]["totalTime"].removesuffix("s"))


@contextmanager
def serving(binary: Path, index: Path) -> Iterator[Korsp]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    flags = ["--index", str(index), "--listen", "127.0.0.1:0", "--http", f"127.0.0.1:{port}"]
    with subprocess.Popen([binary.resolve(), "serve", *flags], stderr=subprocess.DEVNULL) as server:
        try:
            while not is_listening(port):
                if server.poll() is not None:
                    raise RuntimeError(f"korsp serve failed; try `korsp verify --index {index}`")
                time.sleep(0.1)
            yield Korsp(port)
        finally:
            server.kill()


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def ticks(seconds: float | str) -> int:
    """Of a number, "Infinity" or a duration such as "60s"."""
    return round(min(float(str(seconds).removesuffix("s")) * TICKS, UNREACHABLE))


def instant(timestamp: str) -> int:
    return round(datetime.fromisoformat(timestamp).timestamp() * TICKS)


def fields(message: Json, *names: str) -> Json:
    return {name: message[name] for name in names if name in message}


@dataclass
class Option:
    """One way to serve a need. PyVRP has one window a client, so a place has an option for each opening."""

    need: int
    location: Json
    duration: int
    earliest_start: int
    latest_start: int


class Errand:
    def __init__(self, korsp: Korsp, query: Json) -> None:
        self.korsp, self.query = korsp, query
        self.is_timed = "departure_time" in query
        self.horizon = ticks(query["max_cost"]) if "max_cost" in query else DAY

    def options(self) -> Iterator[Option]:
        for number, need in enumerate(self.query["needs"]):
            request = fields(self.query, "origin", "matching", "min_similarity", "avoid_places")
            request |= {"need": fields(need, "text", "keywords", "at", "conditions"), "k": 1_000}
            windows_by_hours: dict[str, list[tuple[int, int]]] = {}
            for neighbor in self.korsp.call("nearest", request)[0]["neighbors"]:
                place = neighbor["place"]
                listed = re.search(r"\.at\[(\d+)\]$", place["id"])
                location = need["at"][int(listed[1])] if listed else {"place": place["id"]}
                hours = repr((place.get("attributes", {}).get("opening_hours"), place.get("keywords")))
                if hours not in windows_by_hours:
                    windows_by_hours[hours] = list(self.windows(need, location))
                for window in windows_by_hours[hours]:
                    yield Option(number, location, ticks(need.get("duration", 0)), *window)

    def windows(self, need: Json, location: Json) -> Iterator[tuple[int, int]]:
        """When the visit may begin there, found by asking korsp for it from the doorstep."""
        if not self.is_timed:
            yield 0, UNREACHABLE
            return
        departure, duration = instant(self.query["departure_time"]), ticks(need.get("duration", 0))
        latest = self.horizon - duration
        if "latest_start" in need:
            latest = min(latest, instant(need["latest_start"]) - departure)
        visit = fields(need, "duration", "earliest_start", "latest_start") | {"at": [location]}
        request = fields(self.query, "departure_time", "unknown_hours", "max_cost")
        while routes := self.korsp.routes(request | {"origin": location, "needs": [visit], "k": 1}):
            stop = routes[0]["stops"][0]
            closing = instant(stop["closingTime"]) - departure if "closingTime" in stop else UNREACHABLE
            yield instant(stop["visits"][0]["startTime"]) - departure, min(latest, closing - duration)
            if closing + TICKS > latest:
                return
            visit["earliest_start"] = datetime.fromtimestamp(
                (departure + closing) // TICKS + 1, UTC
            ).isoformat()

    def problem(self) -> pyvrp.ProblemData:
        options = list(self.options())
        distinct = {json.dumps(option.location): option.location for option in options}
        number_of = {key: number for number, key in enumerate(distinct, start=2)}
        ends = [self.query["origin"], self.query.get("destination", self.query["origin"])]
        locations = [*ends, *distinct.values()]
        rows = self.korsp.call("distances", {"sources": locations, "targets": locations})
        matrix = np.array([[ticks(cost) for cost in row["costs"]] for row in rows])
        matrix[:, 2:] += ticks(self.query.get("stop_cost", 0))
        np.fill_diagonal(matrix, 0)
        if "destination" not in self.query:
            matrix[:, 1] = 0
        clients = [
            pyvrp.Client(
                number_of[json.dumps(option.location)],
                required=False,
                group=option.need,
                **self.times_of(option),
            )
            for option in options
        ]
        groups = [
            pyvrp.ClientGroup([client for client, option in enumerate(options) if option.need == need])
            for need in range(len(self.query["needs"]))
        ]
        costs: Json = {"start_late": 0, "unit_distance_cost": 0, "unit_duration_cost": 1}
        vehicle = pyvrp.VehicleType(start_depot=0, end_depot=1, **(costs if self.is_timed else {}))
        return pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in locations],
            clients,
            [pyvrp.Depot(0), pyvrp.Depot(1)],
            [vehicle],
            [matrix],
            [matrix if self.is_timed else np.zeros_like(matrix)],
            groups,
        )

    def times_of(self, option: Option) -> Json:
        window = {"tw_early": option.earliest_start, "tw_late": option.latest_start}
        return window | {"service_duration": option.duration} if self.is_timed else {}


def solve(problem: pyvrp.ProblemData, optimum: int, cap: float) -> tuple[float, float]:
    """PyVRP's seconds, and the cost that it reached."""
    start = time.perf_counter()

    def is_done(best: float) -> bool:
        return best <= optimum or time.perf_counter() - start > cap

    result = pyvrp.solve(problem, is_done, collect_stats=False)
    return time.perf_counter() - start, result.cost()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index", type=Path, help="of a places file, with costs in whole tenths of a second")
    parser.add_argument("queries", type=Path, help='lines of {"query": FindRoutesRequest}, in snake_case')
    parser.add_argument("korsp", type=Path, help="a release binary")
    parser.add_argument("--cap", type=float, default=1.0, help="PyVRP's seconds for one errand")
    parser.add_argument("--tries", type=int, default=3, help="each side's time is the best of so many")
    args = parser.parse_args()
    # PyVRP warns of each errand in which it struggles with the windows.
    warnings.simplefilter("ignore")

    asked, single, peer, optimal = [], [], [], 0
    with serving(args.korsp, args.index) as korsp:
        for line, text in enumerate(args.queries.read_text(encoding="utf-8").splitlines(), start=1):
            query = json.loads(text)["query"]
            if len(query["needs"]) < 3 or query.get("precedences") or not (routes := korsp.routes(query)):
                continue
            optimum, problem = ticks(routes[0].get("cost", 0)), Errand(korsp, query).problem()
            asked.append(min(korsp.seconds_for(query) for _ in range(args.tries)))
            single.append(min(korsp.seconds_for(query | {"k": 1}) for _ in range(args.tries)))
            seconds, cost = min(solve(problem, optimum, args.cap) for _ in range(args.tries))
            if cost < optimum:
                raise RuntimeError(f"line {line}: PyVRP found {cost / TICKS}, and korsp {optimum / TICKS}")
            peer.append(seconds)
            optimal += cost == optimum

    print(f"| {len(peer)} errands | Optimal | Median ms | p95 ms | Times PyVRP's speed |")
    print("| --- | --- | --- | --- | --- |")
    for name, count, times in [
        ("korsp, the proven top k", len(asked), asked),
        ("korsp, one proven route", len(single), single),
        (f"PyVRP {version('pyvrp')}, one route, at most {args.cap:g} s", optimal, peer),
    ]:
        middle, tail = median(times), np.percentile(times, 95)
        print(f"| {name} | {count} | {middle * 1e3:.2f} | {tail * 1e3:.2f} | {median(peer) / middle:.0f} |")


if __name__ == "__main__":
    main()
