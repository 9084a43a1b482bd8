"""Asks a running server for routes with stock grpcio, and prints each as it arrives.

From the repository's root:

    korsp demo --serve &
    pip install grpcio grpcio-tools
    python -m grpc_tools.protoc -I proto --python_out=examples/python --pyi_out=examples/python \\
        --grpc_python_out=examples/python korsp/v1/route_service.proto
    python examples/python/client.py 127.0.0.1:50051
"""

import json
import sys

import grpc
from korsp.v1 import route_service_pb2 as api
from korsp.v1.route_service_pb2_grpc import RouteServiceStub


def print_routes(server: str) -> None:
    request = api.FindRoutesRequest(
        origin=api.Location(place="station"),
        destination=api.Location(place="hospital"),
        needs=[api.Need(text="get cash"), api.Need(text="flowers")],
        precedences=[api.Precedence(before=0, after=1)],
        k=3,
    )
    with grpc.insecure_channel(server) as channel:
        # Shortly before the deadline, the server stops searching and sends the best routes it knows.
        for event in RouteServiceStub(channel).FindRoutes(request, timeout=10):
            if event.HasField("route"):
                stops = json.dumps([stop.place.name for stop in event.route.stops])
                print(f"{event.route.rank}. {event.route.cost:.1f} s via {stops}")
            elif event.HasField("summary"):
                print(api.Outcome.Name(event.summary.outcome))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: client.py HOST:PORT")
    try:
        print_routes(sys.argv[1])
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
