"""Many problems in one request."""

from itertools import chain, islice

from flask import Response, request
from flask_smorest import Blueprint

from fuzzytp.arrays import Document
from fuzzytp.jobs.catalogue import result_lines
from fuzzytp.jobs.records import BatchRecord
from fuzzytp.jobs.submission import Accepted
from fuzzytp.reading.batch import read_batch
from service.bodies import BATCH_TYPES, NDJSON_TYPE, query_parameters, read_body, require_media_type
from service.context import catalogue, context
from service.openapi import BINARY, IDEMPOTENCY_KEY, answer, component, route, submission_answers
from service.queries import BatchListQuery, BatchResultsQuery, SubmitBatchQuery, WaitQuery
from service.routes import lifecycle
from service.schemas import BatchListSchema, BatchStateSchema

routes = Blueprint("batches", __name__, description="Each problem of a batch becomes an ordinary job.")

_BODY = {
    "required": True,
    "description": "JSON; or NDJSON, a problem a line, with the options in the query. It may be gzipped.",
    "content": {"application/json": component("Batch"), NDJSON_TYPE: BINARY},
}
_THE_BATCH = {200: answer("The batch.", BatchStateSchema)}
_LINES = {NDJSON_TYPE: {"schema": {"type": "string", "description": "Each line is a `BatchResult`."}}}
_COUNT = {
    "Result-Count": {
        "description": "How many lines follow. A stream with fewer was cut: resume it with `offset`.",
        "schema": {"type": "integer"},
    }
}


@route(
    routes,
    "POST",
    "/v1/batches",
    submission_answers(BatchStateSchema),
    query=SubmitBatchQuery,
    headers=[IDEMPOTENCY_KEY],
    errors=(429,),
    requestBody=_BODY,
)
def submit_batch(query: Document) -> Response:
    """Submit many problems"""
    require_media_type(BATCH_TYPES)
    return lifecycle.accepted(BatchRecord, _store_batch(), query["wait"])


def _store_batch() -> Accepted:
    shared, is_ndjson = context(), request.mimetype != "application/json"
    body, parameters = read_body(shared.limits), query_parameters()
    submitter = lifecycle.submitter([body], parameters)
    batch = read_batch(body, is_ndjson, parameters, shared.limits)
    shared.vet_callback(batch.callback_url)
    problems = batch.problems(shared.vet_callback)
    return submitter.submit_batch(problems, len(batch.texts), batch.name, batch.callback_url, batch.keep_for)


@route(routes, "GET", "/v1/batches", {200: answer("Newest first.", BatchListSchema)}, query=BatchListQuery)
def list_batches(query: Document) -> Response:
    """List your batches"""
    return lifecycle.listed(BatchRecord, "batches", "batches", query)


@route(routes, "GET", "/v1/batches/<batch_id>", _THE_BATCH, query=WaitQuery, errors=(429,))
def get_batch(batch_id: str, query: Document) -> Response:
    """Get a batch, or wait for it to end"""
    return lifecycle.fetched(BatchRecord, batch_id, query["wait"])


@route(
    routes,
    "GET",
    "/v1/batches/<batch_id>/results",
    {200: answer("NDJSON.", **_LINES) | {"headers": _COUNT}},
    query=BatchResultsQuery,
)
def get_batch_results(batch_id: str, query: Document) -> Response:
    """Stream a line for each problem, in the order submitted

    A job that has not ended has its status, and neither allocations nor an error.
    """
    total = catalogue(BatchRecord).get(batch_id).document()["total"]
    stop = min(total, query["offset"] + (query["limit"] or total))
    lines = result_lines(context().store, batch_id, query["offset"], stop)
    first = list(islice(lines, 1))  # so that a failure here is still an error document
    count = max(stop - query["offset"], 0)
    return Response(chain(first, lines), mimetype=NDJSON_TYPE, headers={"Result-Count": str(count)})


@route(routes, "POST", "/v1/batches/<batch_id>/cancel", _THE_BATCH)
def cancel_batch(batch_id: str) -> Response:
    """Cancel the jobs that have not ended, and keep all records"""
    return lifecycle.cancelled(BatchRecord, batch_id)


@route(routes, "DELETE", "/v1/batches/<batch_id>", {204: answer("It is gone.")})
def delete_batch(batch_id: str) -> Response:
    """Stop a batch, and remove it with all its jobs"""
    return lifecycle.deleted(BatchRecord, batch_id)
