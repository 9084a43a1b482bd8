"""A copy of deploy/compose.yaml, up under a name, subnet and ports of its own."""

import ipaddress
import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import tarfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

KORSP = Path(os.environ["KORSP"])
PORTS = ["GRPC_PORT_A", "GRPC_PORT_B", "HTTP_PORT_A", "HTTP_PORT_B"]


def run(*command: str | Path, env: dict[str, str] | None = None, cwd: Path | None = None) -> str:
    done = subprocess.run(command, env=env, cwd=cwd, check=False, capture_output=True, text=True, timeout=150)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def inspect(name: str) -> Any:  # noqa: ANN401
    return json.loads(run("docker", "inspect", name))[0]


def wait_for(what: str, is_done: Callable[[], bool], seconds: float = 45) -> None:
    deadline = time.monotonic() + seconds
    while not is_done():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.5)


def free_ports(count: int) -> list[int]:
    with ExitStack() as held:
        sockets = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [listener.getsockname()[1] for listener in sockets]


def free_subnet() -> str:
    """One that neither Docker nor this host's routes use."""
    networks = json.loads(run("docker", "network", "inspect", *run("docker", "network", "ls", "-q").split()))
    taken = [
        ipaddress.ip_network(part["Subnet"]) for each in networks for part in each["IPAM"]["Config"] or []
    ]
    for route in Path("/proc/net/route").read_text().splitlines()[1:]:
        address, mask = (ipaddress.IPv4Address(bytes.fromhex(route.split()[n])[::-1]) for n in (1, 7))
        if int(mask):
            taken.append(ipaddress.ip_network(f"{address}/{mask}"))
    subnets = ipaddress.ip_network("172.24.0.0/13").subnets(new_prefix=24)
    return str(secrets.choice([each for each in subnets if not any(map(each.overlaps, taken))]))


def import_base_image(name: str, archive: Path) -> None:
    """Stands in for Debian: the few programs that the image and Compose file run, and their libraries."""
    programs = ["/bin/sh", "/usr/bin/install"]
    libraries = set(re.findall(r"(/\S+) \(0x", run("ldd", KORSP, *programs)))
    with tarfile.open(archive, "w", dereference=True) as tar:
        for path in [*programs, *libraries]:
            tar.add(path)
        tar.addfile(tarfile.TarInfo("etc/ssl/certs/ca-certificates.crt"))
    run("docker", "import", "--change", "ENV PATH=/usr/local/bin:/usr/bin:/bin", archive, name)


class Stack:
    def __init__(self, folder: Path, cleanup: ExitStack) -> None:
        self.name = f"korsp-test-{secrets.token_hex(4)}"
        self.network = f"{self.name}_default"
        self.deploy, self.input = folder / "deploy", folder / "input"
        self.input.mkdir(mode=0o755)
        ports = dict(zip(PORTS, map(str, free_ports(len(PORTS))), strict=True))
        self.addresses = [f"127.0.0.1:{ports[name]}" for name in PORTS[:2]]
        self.http_addresses = [f"127.0.0.1:{ports[name]}" for name in PORTS[2:]]
        self.env = os.environ | ports
        self.env |= {
            "COMPOSE_PROJECT_NAME": self.name,
            "IMAGE": self.name,
            "IMAGE_TARGET": "prebuilt",
            "RUNTIME_IMAGE": f"{self.name}-base",
            "INPUT_FOLDER": str(self.input),
        }
        has_plugin = (
            subprocess.run(["docker", "compose", "version"], check=False, capture_output=True).returncode == 0
        )
        self.program = ["docker", "compose"] if has_plugin else ["docker-compose"]

        shutil.copytree("deploy", self.deploy)
        shutil.copy(".dockerignore", folder)
        (folder / "target/release").mkdir(parents=True)
        shutil.copy(KORSP, folder / "target/release/korsp")
        # The only changes: the subnet, and that a name which Docker does not know is asked of nobody else.
        servers = ["shard-0", "shard-1", "coordinator-a", "coordinator-b"]
        override = {
            "services": {service: {"dns": "127.0.0.1"} for service in servers},
            "networks": {"default": {"ipam": {"config": [{"subnet": free_subnet()}]}}},
        }
        (self.deploy / "compose.override.yaml").write_text(json.dumps(override))

        import_base_image(self.env["RUNTIME_IMAGE"], folder / "base.tar")
        cleanup.callback(run, "docker", "rmi", self.env["RUNTIME_IMAGE"])
        self.compose("build", "--force-rm", "index")
        cleanup.callback(run, "docker", "rmi", self.name)
        cleanup.callback(self.compose, "down", "--volumes", "--timeout", "0")

    def compose(self, *arguments: str) -> str:
        return run(*self.program, *arguments, env=self.env, cwd=self.deploy)

    def containers(self, *services: str) -> list[str]:
        """Asks Docker, because Compose 1 takes a second to start."""
        label = "--filter=label=com.docker.compose"
        listing = ["docker", "ps", "--all", "--quiet", f"{label}.project={self.name}"]
        return [each for name in services for each in run(*listing, f"{label}.service={name}").split()]

    def wait_until_healthy(self, *containers: str) -> None:
        health = ["docker", "inspect", "--format", "{{.State.Health.Status}}", *containers]
        wait_for("containers to pass `korsp health`", lambda: set(run(*health).split()) == {"healthy"})

    def address_of(self, container: str) -> str:
        return str(inspect(container)["NetworkSettings"]["Networks"][self.network]["IPAddress"])
