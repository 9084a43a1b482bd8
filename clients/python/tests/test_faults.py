"""Balancing and retries, while coordinators are lost."""

import json
import signal
from pathlib import Path

import grpc
import pytest
from cluster import Cluster, run_korsp

import korsp
from korsp import _attempts, _channel, api

HOME = (50.77, 6.08)


def test_the_settings_are_those_that_operators_are_told_to_use():
    recommended = Path(__file__).parents[3] / "deploy/service-config.json"
    assert json.loads(recommended.read_text()) == _channel.SERVICE_CONFIG


def test_calls_go_on_while_any_coordinator_is_left(connect, index):
    with Cluster(index, coordinators=3) as cluster:
        client = connect(cluster.addresses)
        for coordinator in cluster.coordinators:
            assert [next(client.routes(HOME, ["atm"])).cost for _ in range(6)] == [60] * 6
            coordinator.kill()
            coordinator.wait()
        with pytest.raises(korsp.Error) as caught:
            client.describe()
        assert caught.value.code == grpc.StatusCode.UNAVAILABLE


def test_a_stream_that_breaks_midway_goes_on_elsewhere_without_repeats(connect, tmp_path):
    run_korsp("demo", "--out", tmp_path / "town")
    query = (korsp.place("station"), ["cafe", "bakery", "pub", "school"])
    with Cluster(tmp_path / "town", coordinators=2, flags=["--default-time-limit=30s"]) as cluster:
        serving, spare = cluster.coordinators
        whole = list(connect(cluster.addresses[0]).routes(*query, k=300, geometry=True))
        # A small window keeps most of the routes from being sent before they are read.
        small_window = [("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024)]
        spare.send_signal(signal.SIGSTOP)
        routes = connect(cluster.addresses, options=small_window).routes(*query, k=300, geometry=True)
        first = next(routes)
        spare.send_signal(signal.SIGCONT)
        serving.kill()
        assert [first, *routes] == whole


def test_streams_that_disagree_are_not_joined():
    def event(place):
        return api.FindRoutesResponse(route=api.Route(rank=1, stops=[api.Stop(place=api.Place(id=place))]))

    transcript = _attempts.Transcript()
    assert transcript.new_route(event("lidl")) is not None
    assert transcript.new_route(event("lidl")) is None
    with pytest.raises(korsp.Error, match="ABORTED"):
        transcript.new_route(event("aldi"))


def test_a_call_ends_at_its_timeout(connect, index):
    with Cluster(index) as cluster:
        cluster.coordinators[0].send_signal(signal.SIGSTOP)
        with pytest.raises(korsp.Error, match="DEADLINE_EXCEEDED"):
            list(connect(cluster.addresses, timeout=0.2).routes(HOME, ["atm"]))
