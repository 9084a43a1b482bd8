"""A street in Aachen, a real cluster that serves it, and each client in turn."""

import asyncio
import inspect
from collections.abc import AsyncIterator

import pytest
from cluster import Cluster, build_index

import korsp

# Junctions 0 to 9, with a minute between each two. Junction 10 can only be left.
TABLES = {
    "nodes": ["id,lat,lon", *(f"{n},50.77,{6.08 + n / 500:.3f}" for n in range(11))],
    "edges": [
        "from,to,cost",
        *(f"{a},{b},60" for n in range(9) for a, b in ((n, n + 1), (n + 1, n))),
        "10,9,60",
    ],
    "places": [
        "id,vertex,name,keywords,opening_hours,wheelchair",
        "cash,1,Corner Cash,atm,24/7,yes",
        "lidl,2,Lidl,supermarket,08:00-22:00,no",
        "aldi-early,3,Aldi,supermarket,08:00-17:30,yes",
        "aldi-late,6,Aldi,supermarket,08:00-20:00,yes",
        "school,8,Hill School,school,,",
    ],
}


class Awaited:
    """An `AsyncClient` or its stream, driven from blocking code, so that each test covers both clients."""

    def __init__(self, inner, runner):
        self.inner, self.runner = inner, runner

    def __getattr__(self, name):
        member = getattr(self.inner, name)
        return (
            (lambda *args, **options: self.settle(member(*args, **options))) if callable(member) else member
        )

    def settle(self, result):
        if isinstance(result, AsyncIterator):
            return Awaited(result, self.runner)
        return self.runner.run(result) if inspect.iscoroutine(result) else result

    def __iter__(self):
        return self

    def __next__(self):
        try:
            return self.runner.run(self.inner.__anext__())
        except StopAsyncIteration:
            raise StopIteration from None


@pytest.fixture(scope="session")
def index(tmp_path_factory):
    return build_index(tmp_path_factory.mktemp("street"), TABLES, "--directed", "--cost-unit=seconds")


@pytest.fixture(scope="session")
def cluster(index):
    with Cluster(index) as cluster:
        yield cluster


@pytest.fixture(params=["blocking", "asyncio"])
def connect(request):
    clients = []

    async def make_async(target, **options):
        return korsp.AsyncClient(target, **options)

    def connect(target, **options):
        if request.param == "blocking":
            clients.append(korsp.Client(target, **options))
        else:
            clients.append(Awaited(runner.run(make_async(target, **options)), runner))
        return clients[-1]

    with asyncio.Runner() as runner:
        yield connect
        for client in clients:
            client.close()


@pytest.fixture
def client(connect, cluster):
    return connect(cluster.addresses[0])
