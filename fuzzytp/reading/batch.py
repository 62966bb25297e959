"""Reads a batch. A problem that is wrong becomes a rejection at its index, and the others go on."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from fuzzytp.arrays import Document
from fuzzytp.errors import Fault, InvalidProblemError, TooLargeError, UnreadableError
from fuzzytp.limits import Limits
from fuzzytp.model.plain import AnyProblem
from fuzzytp.model.problem import Options
from fuzzytp.reading.json_text import as_utf8, list_items, parse_around, parse_json, parsing
from fuzzytp.reading.parameters import overlaid
from fuzzytp.reading.places import name_faults
from fuzzytp.reading.precedents import Precedents
from fuzzytp.reading.problem import load_options
from fuzzytp.reading.schemas.problem import BatchSchema

_SCHEMA = BatchSchema()
_LINE = re.compile(rb"\S.*")
_FAULTS_KEPT = 10


class BatchRequest(NamedTuple):
    name: str | None
    callback_url: str | None
    options: Options
    texts: Sequence[memoryview]
    """The JSON of each problem, which is parsed only when its turn comes."""
    noun: str
    """What an error calls such a text."""
    limits: Limits
    keep_for: float | None = None

    def problems(self, vet: Callable[[str | None], None]) -> Iterator[AnyProblem | Document]:
        """Each problem, or its rejection. `vet` may refuse a callback URL."""
        precedents = Precedents(self.limits, self.options)
        for text in self.texts:
            try:
                with parsing(len(text)):
                    problem = precedents.load(parse_json(bytes(text), self.noun))
                vet(problem.callback_url)
            except InvalidProblemError as error:
                errors = [fault.document() for fault in error.errors[:_FAULTS_KEPT]]
                yield {"code": "invalid_problem", "detail": str(error.errors[0]), "errors": errors}
            except (TooLargeError, UnreadableError) as error:
                yield {
                    "code": "too_large" if isinstance(error, TooLargeError) else "unreadable",
                    "detail": str(error),
                }
            else:
                yield problem


def read_batch(data: bytes, is_ndjson: bool, parameters: Mapping[str, str], limits: Limits) -> BatchRequest:
    """Raises InvalidProblemError, UnreadableError or TooLargeError if the batch as a whole is wrong."""
    text, most = as_utf8(data), limits.max_batch_problems
    too_many = TooLargeError(f"A batch may have {most:,} problems (FUZZYTP_MAX_BATCH_PROBLEMS).")
    if list_items(text, limits, depth=0 if is_ndjson else 2, worth_counting=most) > most:
        raise too_many
    if is_ndjson:
        text = text.replace(b"\r", b"\n")  # `.` scans much faster than a set of line ends
        if (first := _LINE.search(text)) and first[0].strip() in (b"[", b"{"):
            raise UnreadableError(
                "NDJSON has one whole problem on each line. Send other JSON as application/json."
            )
        lines, view = islice(_LINE.finditer(text), most + 1), memoryview(text)
        batch = _checked({"problems": [view[line.start() : line.end()] for line in lines]}, parameters)
    else:
        with parsing(len(text)):
            batch = _checked(parse_around(text, "problems"), parameters)
    if len(batch["problems"]) > most:
        raise too_many
    faults = name_faults("/name", batch.get("name"), limits)
    if not batch["problems"]:
        faults.append(Fault("/problems", "A batch needs at least one problem."))
    if faults:
        raise InvalidProblemError(faults)
    options = load_options(batch.get("options"), limits)
    return BatchRequest(
        batch.get("name"),
        batch.get("callback_url"),
        options,
        batch["problems"],
        "The line" if is_ndjson else "The problem",
        limits,
        batch.get("keep_for"),
    )


def _checked(document: Any, parameters: Mapping[str, str]) -> Document:
    return _SCHEMA.checked(overlaid(document, parameters))
