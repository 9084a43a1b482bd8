"""Each call, against a real cluster."""

import dataclasses
import math
import pickle
from datetime import timedelta

import grpc
import pytest

import korsp
from korsp import Condition, Need, api

HOME = (50.77, 6.08)


def places(routes):
    return [[stop.place.id for stop in route.stops] for route in routes]


def test_one_line_gives_a_timed_route_in_the_zone_of_the_map(client):
    [route] = client.routes(HOME, ["get cash", "Aldi"], leave="17:40", k=1)
    assert places([route]) == [["cash", "aldi-late"]]
    assert (f"{route.arrival_time:%H:%M}", str(route.arrival_time.tzinfo)) == ("17:46", "Europe/Berlin")
    assert f"{route.stops[1].closing_time:%H:%M}" == "20:00"


def test_routes_come_in_order_with_their_paths_and_the_summary(client):
    routes = client.routes(HOME, ["supermarket"], round_trip=True, k=5, geometry=True, stop_cost=30)
    first = next(routes)
    assert (first.rank, first.cost, first.proven, first.arrival_time) == (1, 270, True, None)
    assert first.legs[0].points == [HOME, (50.77, 6.082), (50.77, 6.084)]
    assert routes.interpretation.needs[0].keywords[0].keyword == "supermarket"
    assert routes.summary is None
    assert places(routes) == [["aldi-early"], ["aldi-late"]]
    assert routes.summary.outcome == api.OUTCOME_EXHAUSTED


def test_choices_among_places(client):
    def best(need, **options):
        return places(client.routes(HOME, [need], k=1, **options))[0]

    assert best(Need("supermarket", where={"wheelchair": "yes"})) == ["aldi-early"]
    assert best(Need(keywords="supermarket", where=[Condition("name", "Lidl", negate=True)])) == [
        "aldi-early"
    ]
    assert best("supermarket", avoid=["lidl", api.Place(id="aldi-early")]) == ["aldi-late"]
    assert best(Need(at=[korsp.place("school"), korsp.place("aldi-late")])) == ["aldi-late"]
    assert places(client.routes(HOME, ["atm", "school"], order=[(1, 0)])) == [["school", "cash"]]


def test_a_window_is_waited_for_and_a_deadline_is_kept(client):
    school = Need(at=[korsp.vertex("8")], earliest="15:30", latest="15:35", duration=timedelta(minutes=5))
    trip = {"leave": "2027-03-01 15:00", "round_trip": True}
    [route] = client.routes(HOME, [school], arrive_by="15:43", **trip)
    assert (route.wait, route.arrival_time.isoformat()) == (
        timedelta(minutes=22),
        "2027-03-01T15:43:00+01:00",
    )
    assert f"{route.stops[0].visits[0].start_time:%H:%M}" == "15:30"
    assert list(client.routes(HOME, [school], arrive_by="15:42", **trip)) == []


def test_nearest_lists_only_what_is_open_on_arrival(client):
    assert [found.place.id for found in client.nearest(HOME, "supermarket", leave="21:00")] == ["lidl"]


def test_the_other_calls(client):
    assert [found.cost for found in client.nearest(HOME, "supermarket", k=2)] == [120, 180]
    assert client.distances([HOME], [korsp.place("school"), korsp.vertex("10")]) == [[480, math.inf]]
    assert client.match("supermarkt", matching="lexical").accepted[0].keyword == "supermarket"
    assert [(it.keyword, it.place_count) for it in client.keywords()][:2] == [("supermarket", 3), ("atm", 1)]
    assert {it.attribute: it.place_count for it in client.attributes()}["wheelchair"] == 4
    assert client.describe().place_count == 5
    nearer, farther = client.search("ald", near=(50.77, 6.1))
    assert client.distances([nearer], [farther.place, nearer.point]) == [[180, 0]]


def test_a_refusal_names_its_field(client):
    with pytest.raises(korsp.Error, match="NOT_FOUND: needs") as caught:
        list(client.routes(HOME, ["atm", "qqqq"]))
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.field) == (grpc.StatusCode.NOT_FOUND, "needs[1].text")


@pytest.mark.parametrize(
    ("origin", "options", "words"),
    [
        ("station", {}, "is not a location"),
        (HOME, {"leaves": "17:40"}, "no option 'leaves'"),
        (HOME, {"arrive_by": "18:00"}, "needs a time to leave"),
        (HOME, {"to": HOME, "round_trip": True}, "not both"),
    ],
)
def test_a_mistake_is_not_silently_ignored(client, origin, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        list(client.routes(origin, ["atm"], **options))


@pytest.mark.parametrize("kind", [korsp.Route, korsp.Stop, korsp.Visit, korsp.Leg])
def test_no_field_of_the_proto_is_lost(kind):
    fields = getattr(api, kind.__name__).DESCRIPTOR.fields_by_name
    assert {field.name for field in dataclasses.fields(kind)} == set(fields)
