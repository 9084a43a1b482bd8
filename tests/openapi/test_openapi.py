"""The OpenAPI document against the server that serves it: every reply must be as the document says."""

import json

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, given, settings
from openapi_spec_validator import validate
from schemathesis.specs.openapi.checks import negative_data_rejection, positive_data_acceptance

from cluster import Cluster, run_korsp

STATION = {"place": "station"}
ERRAND = {"origin": STATION, "needs": [{"text": "get cash"}, {"text": "coffee"}], "includeGeometry": True}
TIMED = {"departureTime": "2027-03-01T05:00:00Z", "destination": {"point": {"lat": 46.5, "lon": -18.25}}}

# Random ids and words match nothing, so these bring about the replies that have something in them.
ANSWERABLE = [
    ("/v1/routes", ERRAND),
    ("/v1/routes", ERRAND | TIMED),
    ("/v1/nearest", {"origin": STATION, "need": {"keywords": ["cafe"]}}),
    ("/v1/distances", {"sources": [STATION], "targets": [STATION, {"place": "mall"}]}),
    ("/v1/matches", {"text": "farmacy"}),
    ("/v1/names", {"text": "wren"}),
]


@schemathesis.deserializer("application/x-ndjson")
def last_line(_, response):
    """The schema is that of one line. `test_answers` checks the others."""
    return json.loads(response.content.splitlines()[-1]) if response.content else {}


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    index = tmp_path_factory.mktemp("town") / "index"
    run_korsp("demo", "--out", index)
    with Cluster(index) as cluster:
        yield cluster.url


@pytest.fixture(scope="session")
def document(url):
    return requests.get(f"{url}openapi.json", timeout=60).json()


@pytest.fixture(scope="session")
def strict_schema(url, document):
    """The document lets later releases add fields. Today's server must send none that it does not name."""
    closed = json.loads(json.dumps(document))
    for schema in closed["components"]["schemas"].values():
        if "properties" in schema:
            schema["additionalProperties"] = False
    schema = schemathesis.openapi.from_dict(closed)
    schema.config.update(base_url=url)
    return schema


def test_the_document_is_valid(document):
    validate(document)


@pytest.mark.parametrize(("path", "body"), ANSWERABLE)
@pytest.mark.parametrize("stream", ["true", "false"])
def test_answers(strict_schema, path, body, stream):
    operation = strict_schema[path]["POST"]
    response = operation.Case(body=body, query={"stream": stream}).call()
    assert response.status_code == 200, response.text
    lines = response.content.splitlines()
    assert json.loads(lines[0])
    for line in lines:
        response.content = line
        operation.validate_response(response)


def test_generated_requests(strict_schema, subtests):
    for operation in (result.ok() for result in strict_schema.get_all_operations()):
        for mode in schemathesis.GenerationMode:
            has_input = operation.body or operation.query
            if has_input or mode == schemathesis.GenerationMode.POSITIVE:
                with subtests.test(f"{operation.label}, {mode.value}"):
                    try_cases(operation.as_strategy(generation_mode=mode))


def try_cases(cases):
    @given(cases)
    @settings(max_examples=20, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
    def check(case):
        # A request of the right shape may still name no place. And the JSON mapping takes more than the
        # document advertises: numbers in quotes, null, and the proto's own spelling of names.
        case.call_and_validate(excluded_checks=[positive_data_acceptance, negative_data_rejection])

    check()
