"""Real clusters on loopback, for the tests that are written in Python."""

import contextlib
import os
import socket
import subprocess
import time

KORSP = os.environ.get("KORSP", "target/release/korsp")
PATIENCE_SECONDS = 60


def run_korsp(*args) -> None:
    subprocess.run([KORSP, *args], check=True, stdout=subprocess.DEVNULL)


def build_index(folder, tables, *flags):
    """An index of two shards from CSV tables, each given as its lines under the name of its flag."""
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    files = (f"--{name}={folder / name}.csv" for name in tables)
    run_korsp("build", "--shards=2", "--model=none", *files, *flags, "--out", folder / "index")
    return folder / "index"


class Cluster(contextlib.ExitStack):
    """Two shards and some coordinators. `url` is the first one's HTTP port."""

    def __init__(self, index, coordinators=1, flags=()) -> None:
        super().__init__()
        self.index, self.size, self.flags = index, coordinators, flags

    def __enter__(self):
        with contextlib.ExitStack() as on_failure:
            on_failure.push(self)
            shards = [self.reserve_address() for _ in range(2)]
            self.shards = [self.run("shard", at, "--shard", str(number)) for number, at in enumerate(shards)]
            self.addresses = [self.reserve_address() for _ in range(self.size)]
            ports = [self.reserve_address() for _ in self.addresses]
            self.coordinators = [
                self.run("coordinator", grpc, "--shard-addr", ",".join(shards), "--http", http, *self.flags)
                for grpc, http in zip(self.addresses, ports, strict=True)
            ]
            self.url = f"http://{ports[0]}/"
            deadline = time.monotonic() + PATIENCE_SECONDS
            for address, coordinator in zip(self.addresses, self.coordinators, strict=True):
                while subprocess.run([KORSP, "health", address], capture_output=True, check=False).returncode:
                    assert time.monotonic() < deadline and coordinator.poll() is None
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
