"""The manual's blue-green switch on Kubernetes, played on loopback against stock gRPC clients.

A small DNS server stands for the headless Service. To keep it short, the clients may resolve the name every
3 s and not every 30, DNS lags by 2 s and not by 30, and the handover is shorter to match. consistency.py
checks that the manifests allow for the full times.
"""

import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from traffic import Client, Query, Traffic

KORSP = os.environ["KORSP"]
RESOLVE_SECONDS = 3
DNS_LAG_SECONDS = 2
# The two above, the 5 s between a server's requests to reconnect, and some to spare.
HANDOVER = "14s"
PATIENCE_SECONDS = 60
BLUE, GREEN = ["127.0.1.1", "127.0.1.2"], ["127.0.2.1", "127.0.2.2"]
QUERY: Query = {"origin": {"place": "station"}, "needs": [{"text": "cafe"}]}


class NameServer:
    """Resolves every name to `addresses`."""

    def __init__(self, addresses: list[str]) -> None:
        self.addresses = addresses
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self) -> None:
        while True:
            query, peer = self.socket.recvfrom(1500)
            self.socket.sendto(self.reply_to(query), peer)

    def reply_to(self, query: bytes) -> bytes:
        name = query[12:].partition(b"\0")[0] + b"\0"
        type_and_class = query[12 + len(name) :][:4]
        addresses = self.addresses if type_and_class == bytes([0, 1, 0, 1]) else []
        # The query's id, the flags of an authoritative answer, and the length of each section.
        header = query[:2] + bytes([0x84, 0, 0, 1, 0, len(addresses), 0, 0, 0, 0])
        lifetime_and_length = bytes([0, 0, 0, 0, 0, 4])
        records = (name + type_and_class + lifetime_and_length + socket.inet_aton(a) for a in addresses)
        return header + name + type_and_class + b"".join(records)


@contextmanager
def server(index: str, address: str, *flags: str) -> Iterator[subprocess.Popen[bytes]]:
    command = [KORSP, "serve", "--index", index, "--listen", address, "--log-level", "warn", *flags]
    with subprocess.Popen(command) as process:
        try:
            give_up = time.monotonic() + PATIENCE_SECONDS
            while subprocess.run([KORSP, "health", address], capture_output=True, check=False).returncode:
                assert process.poll() is None and time.monotonic() < give_up, f"{address} did not start"
                time.sleep(0.1)
            yield process
        finally:
            process.kill()


def main() -> None:
    with ExitStack() as stack:
        index = stack.enter_context(tempfile.TemporaryDirectory()) + "/demo"
        subprocess.run([KORSP, "demo", "--out", index], check=True, stdout=subprocess.DEVNULL)
        port = stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
        flags = "--drain-handover", HANDOVER, "--drain-delay", "1s"
        blue = [stack.enter_context(server(index, f"{host}:{port}", *flags)) for host in BLUE]
        for host in GREEN:
            stack.enter_context(server(index, f"{host}:{port}", "--max-connection-age", "500ms"))
        names, traffic = NameServer(BLUE), Traffic([QUERY])

        def connect() -> None:
            target = f"dns://127.0.0.1:{names.socket.getsockname()[1]}/korsp.test.:{port}"
            pace = "grpc.dns_min_time_between_resolutions_ms", RESOLVE_SECONDS * 1000
            stack.enter_context(traffic.sent_by(Client(target, pace, retries=True)))

        # Clients connect long before the switch, just before it, and while DNS still lags behind it.
        connect()
        time.sleep(RESOLVE_SECONDS + 1)
        connect()
        for process in blue:
            process.terminate()
        time.sleep(DNS_LAG_SECONDS)
        connect()
        names.addresses = GREEN
        for process in blue:
            assert process.wait(PATIENCE_SECONDS) == 0
        before = traffic.answered()
        time.sleep(3)
        after = traffic.answered() - before
    if traffic.failures or not after:
        sys.exit(f"{after} calls were answered after the switch, and these failed: {traffic.failures}")
    print(f"{traffic.answered()} calls were answered through the switch, and none failed")


if __name__ == "__main__":
    main()
