"""Real clusters on loopback, and one browser for all tests."""

import pytest
from explorer import Explorer

from cluster import Cluster, build_index, run_korsp

# A street of ten junctions, 0 to 9, with a minute between each two. Junction 10 can only be left.
LANE_EDGES = [f"{a},{b},60" for n in range(9) for a, b in ((n, n + 1), (n + 1, n))] + ["10,0,60"]
LANE_PLACES = [
    "id,vertex,name,keywords,opening_hours,address",
    "p1,4,<img src=x onerror=alert(1)>,cafe,24/7,<b>4 Lane</b>",
    "p2,6,Second Cup,cafes,24/7,",
    "p3,8,Corner Bank,atm,24/7,",
    "p4,10,Hilltop Pharmacy,pharmacy,24/7,",
    "p5,2,Crust,bakery,Mo-Fr 08:00-17:00; Sa 08:00-12:00,2 Lane",
    "p6,5,Lidl,supermarket,08:00-22:00,",
    "p7,7,Aldi,supermarket,08:00-20:00,",
    "p8,9,Hill School,school,07:00-18:00,",
    "p9,1,Petals,florist,,",
]


def build_lane(folder, has_coordinates):
    tables = {"edges": ["from,to,cost", *LANE_EDGES], "places": LANE_PLACES}
    flags = ["--directed", "--cost-unit=seconds", "--attribution=<b>Credit</b>"]
    if has_coordinates:
        # It crosses the antimeridian between junctions 4 and 5, and its clocks are not the browser's.
        longitudes = [(179.991 + 0.002 * n + 180) % 360 - 180 for n in range(10)] + [179.99]
        rows = (f"{n},{-16.8 + n % 2 / 1000},{lon:.3f}" for n, lon in enumerate(longitudes))
        tables["nodes"] = ["id,lat,lon", *rows]
        flags.append("--time-zone=Pacific/Fiji")
    return build_index(folder, tables, *flags)


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    index = tmp_path_factory.mktemp("town") / "index"
    run_korsp("demo", "--out", index)
    with Cluster(index) as cluster:
        yield cluster


@pytest.fixture(scope="session")
def lane(tmp_path_factory):
    with Cluster(build_lane(tmp_path_factory.mktemp("lane"), has_coordinates=True)) as cluster:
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
