"""The OpenAPI document is true: no input gives a 500, and every answer has the shape that it promises."""

import subprocess
import sys

import jsonschema
import pytest

from tests.support.stack import clean_environment
from tests.support.tables import ALL_METHODS, MARCH, ROOT, example

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_schemathesis_finds_no_fault(start_stack, tmp_path):
    stack = start_stack(max_time_limit=2)  # it has no webhook secret, so no generated URL is ever called
    job, batch = stack.client.submit(example("uncertainty"), wait=30), stack.client.submit_batch([MARCH, {}])
    known = f'[parameters]\njob_id = "{job.id}"\nbatch_id = "{batch.id}"\n'
    for settings, selection in (
        (known, ["--include-method", "GET", "--include-path-regex", "_id"]),
        ("", []),
    ):
        (tmp_path / "schemathesis.toml").write_text(settings)
        options = [
            "--checks",
            CHECKS,
            "--max-examples",
            "30",
            "--seed",
            "1",
            "--phases",
            "examples,coverage,fuzzing",
        ]
        command = [
            sys.executable,
            "-m",
            "schemathesis.cli",
            "run",
            f"{stack.url}/openapi.json",
            *options,
            *selection,
        ]
        result = subprocess.run(
            command, cwd=tmp_path, env=clean_environment(), capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout[-6000:] + result.stderr[-2000:]
    assert "A request failed" not in stack.apis[0].output()
    assert "internal_error" not in {(job.error or {}).get("code") for job in stack.client.jobs()}


@pytest.fixture(scope="module")
def check(service):
    """Stricter than the document, which leaves room for new fields: here each must be described."""
    components = service.http.get("/openapi.json").json()["components"]
    for schema in components["schemas"].values():
        schema["additionalProperties"] = "properties" not in schema

    def check(name, document):
        schema = {"$ref": f"#/components/schemas/{name}", "components": components}
        return [error.message for error in jsonschema.Draft202012Validator(schema).iter_errors(document)]

    return check


@pytest.mark.parametrize(
    "name", ["uncertainty", "contracts", "infeasible", "papers/lr-flat-2", "papers/hexagonal-1"]
)
def test_every_field_of_every_result_is_described(service, check, name):
    problem, client = example(name), service.client
    analyses = ["sensitivity", "rankings", *([] if "hexagonal" in name else ["cost_envelope"])]
    problem["options"] = problem.get("options", {}) | {"methods": ALL_METHODS, "analyses": analyses}
    job = client.submit(problem, wait=30)
    documents = [("Job", job.document), ("Validation", client.validate(problem))]
    documents += [("Trace", client.trace(job, method)) for method in ALL_METHODS]
    for schema in ("Allocations", "Comparison", "Ranked", "Problem", "Analyses"):
        documents.append((schema, service.http.get(job.document["links"][schema.lower()]).json()))
    assert [(schema, errors) for schema, document in documents if (errors := check(schema, document))] == []


def test_batches_tables_and_errors_are_described(service, check):
    batch = service.client.wait(service.client.submit_batch([MARCH, {}]))
    table, csv = (ROOT / "examples/tableau.csv").read_bytes(), {"Content-Type": "text/csv"}
    assert check("BatchState", batch.document) == []
    assert [check("BatchResult", result.document) for result in service.client.results(batch)] == [[], []]
    for schema, body in (("Validation", table), ("ProblemDetails", table.replace(b",M,", b",what,"))):
        assert check(schema, service.http.post("/v1/validate", content=body, headers=csv).json()) == []
