"""Kills, cuts off, scales, restarts and switches a real Compose cluster under continuous queries.

No query may fail, and each answer must equal, byte for byte, that of one `korsp serve` process on the
index that the answer names.
"""

import os
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from contextlib import ExitStack
from itertools import product
from pathlib import Path

from stack import KORSP, Stack, free_ports, inspect, run, wait_for
from traffic import Answer, Query, Traffic, client_of

TIME_LIMIT = int(os.environ.get("SCENARIO_SECONDS", "600"))
# The middle of the demo town, how far from it queries start in degrees, and some of its keywords.
CENTRE, REACH = (46.5, -18.25), 0.012
KEYWORDS = ["cafe", "atm", "pharmacy", "bakery", "supermarket"]


def make_queries() -> list[Query]:
    rng = random.Random(1)

    def somewhere() -> Query:
        lat, lon = (degrees + rng.uniform(-REACH, REACH) for degrees in CENTRE)
        return {"point": {"lat": lat, "lon": lon}}

    return [
        {
            "origin": somewhere(),
            "destination": somewhere() if number % 2 else None,
            "needs": [{"keywords": [keyword]} for keyword in rng.sample(KEYWORDS, rng.randint(1, 4))],
            "k": 3,
            "include_geometry": number % 3 == 0,
        }
        for number in range(40)
    ]


def write_grid(folder: Path, side: int = 30) -> None:
    """Other streets on the same ground, so that the same queries have other answers."""
    rng, step = random.Random(2), 2 * REACH / (side - 1)
    nodes, edges, places = ["id,lat,lon"], ["from,to,cost"], ["id,vertex,keywords"]
    for row, column in product(range(side), repeat=2):
        vertex = row * side + column
        nodes.append(f"{vertex},{CENTRE[0] - REACH + row * step},{CENTRE[1] - REACH + column * step}")
        neighbours = [vertex - 1] * (column > 0) + [vertex - side] * (row > 0)
        edges += [f"{vertex},{neighbour},{rng.randint(20, 60)}" for neighbour in neighbours]
        if rng.random() < 0.1:
            places.append(f"p{vertex},{vertex},{rng.choice(KEYWORDS)}")
    for name, lines in (("nodes", nodes), ("edges", edges), ("places", places)):
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
        (folder / f"{name}.csv").chmod(0o644)


def fetch(url: str) -> str:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=5) as response:
        return str(response.read().decode())


def metric(host: str, name: str, *labels: str) -> float:
    text = fetch(f"http://{host}:9464/metrics")
    series = re.findall(rf"^{name}{{(.*)}} (\S+)$", text, re.MULTILINE)
    return sum(float(value) for found, value in series if all(label in found for label in labels))


def expect_replicas(stack: Stack, *counts: int) -> None:
    """Waits until both coordinators count that many healthy replicas of each shard."""
    coordinators = list(map(stack.address_of, stack.containers("coordinator-a", "coordinator-b")))

    def agree() -> bool:
        return all(
            metric(coordinator, "korsp_shard_replicas", f'shard="{shard}"', '"healthy"') == count
            for coordinator, (shard, count) in product(coordinators, enumerate(counts))
        )

    wait_for(f"the coordinators to see {counts} healthy replicas", agree)


def kill_a_replica(stack: Stack) -> None:
    victim = stack.containers("shard-0")[0]
    run("docker", "kill", victim)
    expect_replicas(stack, 1, 2)
    run("docker", "start", victim)
    expect_replicas(stack, 2, 2)


def cut_a_replica_off(stack: Stack) -> None:
    victim = stack.containers("shard-1")[0]
    run("docker", "network", "disconnect", stack.network, victim)
    expect_replicas(stack, 2, 1)
    time.sleep(2)
    run("docker", "network", "connect", "--alias", "shards", stack.network, victim)
    expect_replicas(stack, 2, 2)


def scale_a_shard_up(stack: Stack) -> None:
    before = stack.containers("shard-0")
    stack.compose("up", "--detach", "--no-deps", "--no-recreate", "--scale", "shard-0=3", "shard-0")
    (new,) = map(stack.address_of, set(stack.containers("shard-0")) - set(before))
    expect_replicas(stack, 3, 2)
    calls = "rpc_server_call_duration_seconds_count"
    wait_for("the new replica to get its share", lambda: metric(new, calls, "/Answer") >= 50)


def restart(stack: Stack, *services: str) -> None:
    for container in stack.containers(*services):
        run("docker", "stop", container)
        if (code := inspect(container)["State"]["ExitCode"]) != 0:
            raise RuntimeError(f"a container answered SIGTERM with exit status {code}")
        run("docker", "start", container)
        stack.wait_until_healthy(container)
        expect_replicas(stack, 3, 2)


def restart_each_shard(stack: Stack) -> None:
    restart(stack, "shard-0", "shard-1")


def restart_each_coordinator(stack: Stack) -> None:
    restart(stack, "coordinator-a", "coordinator-b")


def switch_to_a_new_index(stack: Stack) -> None:
    write_grid(stack.input)
    tables = " ".join(f"--{name} /input/{name}.csv" for name in ("edges", "nodes", "places"))
    stack.env |= {"INDEX_NAME": "grid", "INDEX_SOURCE": f"build {tables} --model none"}
    old_shards = stack.containers("shard-0", "shard-1")
    run(stack.deploy / "switch-index", env=stack.env)
    if set(old_shards) & set(stack.containers("shard-0", "shard-1")):
        raise RuntimeError("a shard of the old index is left")
    expect_replicas(stack, 3, 2)


def true_answers(stack: Stack, name: str, queries: list[Query]) -> list[Answer]:
    index, address = stack.deploy.parent / name, f"127.0.0.1:{free_ports(1)[0]}"
    run("docker", "cp", f"{stack.containers('coordinator-a')[0]}:/data/{name}", index)
    command: list[str | Path] = [KORSP, "serve", "--index", index, "--listen", address, "--log-level", "warn"]
    with subprocess.Popen(command) as server:
        try:
            return list(map(client_of(address, retries=True).ask, queries))
        finally:
            server.kill()


def perform(step: Callable[[Stack], None], stack: Stack, traffic: Traffic) -> None:
    began, before, traffic.slowest = time.monotonic(), traffic.answered(), 0
    step(stack)
    enough = traffic.answered() + 2 * len(traffic.queries)
    wait_for("more answers", lambda: bool(traffic.failures) or traffic.answered() >= enough)
    print(
        f"{step.__name__.replace('_', ' '):26} {time.monotonic() - began:5.1f} s"
        f" {traffic.answered() - before:6} queries, slowest {traffic.slowest * 1e3:.0f} ms",
        flush=True,
    )
    if traffic.failures:
        raise RuntimeError(f"queries failed: {traffic.failures.most_common(3)}")


def play(stack: Stack) -> None:
    stack.compose("up", "--detach")
    stack.wait_until_healthy(*stack.containers("shard-0", "shard-1", "coordinator-a", "coordinator-b"))
    expect_replicas(stack, 2, 2)

    traffic, client = Traffic(make_queries()), client_of(*stack.addresses, retries=True)
    with traffic.sent_by(client, client):
        # Coordinators hide what happens to shards, even from a client that never retries.
        with traffic.sent_by(*(client_of(address, retries=False) for address in stack.addresses)):
            for step in (kill_a_replica, cut_a_replica_off, scale_a_shard_up, restart_each_shard):
                perform(step, stack, traffic)
        for step in (restart_each_coordinator, switch_to_a_new_index):
            perform(step, stack, traffic)

    old, new = (true_answers(stack, name, traffic.queries) for name in ("demo", "grid"))
    if not all(a.routes and b.routes and a.routes != b.routes for a, b in zip(old, new, strict=True)):
        raise RuntimeError("the queries cannot tell the two indexes apart")
    right = {*enumerate(old), *enumerate(new)}
    wrong = sum(count for answer, count in traffic.answers.items() if answer not in right)
    if traffic.failures or set(traffic.answers) != right:
        unseen = len(right - set(traffic.answers))
        raise RuntimeError(f"{wrong} answers were wrong and {unseen} never came; failed: {traffic.failures}")
    if any(
        client_of(address, retries=False).ask(traffic.queries[0]) != new[0] for address in stack.addresses
    ):
        raise RuntimeError("a coordinator still serves the old index")
    if not all("<html" in fetch(f"http://{address}/") for address in stack.http_addresses):
        raise RuntimeError("the explorer is not served")
    print(f"{traffic.answered()} passed, 0 failed")


def main() -> None:
    for ending in (signal.SIGALRM, signal.SIGTERM):
        signal.signal(ending, lambda number, _: sys.exit(f"stopped by {signal.Signals(number).name}"))
    signal.alarm(TIME_LIMIT)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as cleanup:
        stack = Stack(Path(folder), cleanup)
        try:
            play(stack)
        except BaseException:
            print(stack.compose("logs", "--no-color", "--tail", "25"), file=sys.stderr)
            raise
        finally:
            signal.alarm(0)


if __name__ == "__main__":
    main()
