"""Real clusters on loopback, and one browser for all tests."""

import contextlib
import os
import socket
import subprocess
import time

import pytest
from explorer import PATIENCE_SECONDS, Explorer

KORSP = os.environ.get("KORSP", "target/release/korsp")

# A street of ten junctions, 0 to 9, with a minute between each two. Junction 10 can only be left.
LANE_EDGES = [f"{a},{b},60" for n in range(9) for a, b in ((n, n + 1), (n + 1, n))] + ["10,0,60"]
LANE_PLACES = [
    "p1,4,<img src=x onerror=alert(1)>,cafe",
    "p2,6,Second Cup,cafes",
    "p3,8,Corner Bank,atm",
    "p4,10,Hilltop Pharmacy,pharmacy",
]


def korsp(*args) -> None:
    subprocess.run([KORSP, *args], check=True, stdout=subprocess.DEVNULL)


class Cluster(contextlib.ExitStack):
    """Two shards and a coordinator."""

    def __init__(self, index) -> None:
        super().__init__()
        self.index = index

    def __enter__(self):
        with contextlib.ExitStack() as on_failure:
            on_failure.push(self)
            *shards, grpc, http = (self.reserve_address() for _ in range(4))
            self.shards = [self.run("shard", at, "--shard", str(number)) for number, at in enumerate(shards)]
            self.coordinator = self.run("coordinator", grpc, "--shard-addr", ",".join(shards), "--http", http)
            self.url = f"http://{http}/"
            deadline = time.monotonic() + PATIENCE_SECONDS
            while subprocess.run([KORSP, "health", grpc], capture_output=True, check=False).returncode:
                assert time.monotonic() < deadline and self.coordinator.poll() is None
                time.sleep(0.05)
            on_failure.pop_all()
        return self

    def reserve_address(self) -> str:
        """While a socket is bound but does not listen, only a server that is told its port can take it."""
        reserved = self.enter_context(socket.socket())
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{reserved.getsockname()[1]}"

    def run(self, role, address, *args):
        command = [KORSP, role, "--index", self.index, "--listen", address, *args]
        process = self.enter_context(subprocess.Popen(command))
        self.callback(process.kill)
        return process


def build_lane(folder, has_coordinates):
    tables = {"edges": ["from,to,cost", *LANE_EDGES], "places": ["id,vertex,name,keywords", *LANE_PLACES]}
    if has_coordinates:
        # It crosses the antimeridian between junctions 4 and 5.
        longitudes = [(179.991 + 0.002 * n + 180) % 360 - 180 for n in range(10)] + [179.99]
        rows = (f"{n},{-16.8 + n % 2 / 1000},{lon:.3f}" for n, lon in enumerate(longitudes))
        tables["nodes"] = ["id,lat,lon", *rows]
    flags = ["--directed", "--shards=2", "--model=none", "--cost-unit=seconds", "--attribution=<b>Credit</b>"]
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
        flags.append(f"--{name}={folder / name}.csv")
    korsp("build", *flags, "--out", folder / "index")
    return folder / "index"


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    index = tmp_path_factory.mktemp("town") / "index"
    korsp("demo", "--out", index)
    with Cluster(index) as cluster:
        yield cluster


@pytest.fixture
def lane(tmp_path):
    with Cluster(build_lane(tmp_path, has_coordinates=True)) as cluster:
        yield cluster


@pytest.fixture
def lane_without_coordinates(tmp_path):
    with Cluster(build_lane(tmp_path, has_coordinates=False)) as cluster:
        yield cluster


@pytest.fixture(scope="session")
def browser():
    explorer = Explorer()
    yield explorer
    explorer.driver.quit()


@pytest.fixture
def page(browser):
    yield browser
    assert browser.faults() == []
