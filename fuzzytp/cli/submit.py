"""`fuzzytp submit`."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import click
import orjson
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from fuzzytp.arrays import Document
from fuzzytp.cli import batching, files
from fuzzytp.cli.report import show_report
from fuzzytp.cli.terminal import EXIT_HELP, Exit, inert, say, show_table
from fuzzytp.client import Batch, Client, Job, JobFailedError
from fuzzytp.client.client import DEFAULT_URL

_OF_THE_BATCH = ("name", "callback_url")
_WORST_FIRST = {
    "rejected": Exit.BAD_INPUT,
    **dict.fromkeys(("failed", "cancelled", "deleted"), Exit.FAILED),
    "infeasible": Exit.INFEASIBLE,
}


@click.command(epilog=EXIT_HELP)
@click.argument(
    "paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(True, dir_okay=False, path_type=Path)
)
@click.option(
    "--url",
    envvar="FUZZYTP_URL",
    default=DEFAULT_URL,
    show_default=True,
    show_envvar=True,
    help="The service.",
)
@click.option("--api-key", envvar="FUZZYTP_API_KEY", show_envvar=True, help="If the service needs one.")
@click.option("--json", "as_json", is_flag=True, help="Print the allocations document; for a batch, NDJSON.")
@click.option("--no-wait", is_flag=True, help="Print the id, and leave the work running.")
@click.option(
    "--retry-for", default=10.0, show_default=True, help="Seconds to keep trying a service that is away."
)
@files.output_option
@files.with_parameters
def submit(
    paths: list[Path],
    url: str,
    api_key: str | None,
    as_json: bool,
    no_wait: bool,
    retry_for: float,
    outputs: list[Path],
    **flags: str | None,
) -> None:
    """Solve on a server.

    Several files go as a batch, unless they are a lane list with its supply and demand. So does an .ndjson
    file, or JSON with "problems". A batch's --output is an .ndjson file.
    """
    parameters, uploads = files.given_parameters(flags), files.uploads_of(paths)
    is_batch = batching.is_batch(uploads, parameters)
    files.check_outputs(outputs, paths, batching.LINE_FORMATS if is_batch else files.OUTPUT_FORMATS)
    try:
        client = Client(url, api_key, retry_for=retry_for)
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--url") from None
    record: Job | Batch
    if is_batch:
        own = {name: parameters.pop(name, None) for name in _OF_THE_BATCH}
        entries = list(batching.entries(uploads, parameters))
        record = client.submit_batch([entry.line for entry in entries], None, **own)
    else:
        record = client.submit_files(paths, parameters)
    if no_wait:
        click.echo(record.id)
        return
    click.echo(f"Submitted: {client.url}{record.document['links']['self']}", err=True)
    if isinstance(record, Batch):
        raise SystemExit(_follow_batch(client, record, entries, as_json, outputs))
    raise SystemExit(_follow_job(client, record, as_json, outputs))


def _follow_job(client: Client, job: Job, as_json: bool, outputs: Sequence[Path]) -> Exit:
    if (job := client.wait(job)).status != "succeeded":
        raise JobFailedError(job)
    allocations, analyses = client.allocations(job), client.analyses(job)
    text = files.pretty_json(allocations.document | ({"analyses": analyses} if analyses else {}))
    if as_json:
        click.echo(text, nl=False)
    else:
        show_report(job.document["name"], allocations.document, client.comparison(job), analyses)
    files.write_outputs(
        outputs,
        lambda kind: text if kind == "json" else client.export(job, "csv" if kind == "csv" else "xlsx"),
    )
    return Exit.SOLVED if allocations.status == "optimal" else Exit.INFEASIBLE


def _follow_batch(
    client: Client, batch: Batch, entries: Sequence[batching.Entry], as_json: bool, outputs: Sequence[Path]
) -> Exit:
    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True)) as bar:
        task = bar.add_task("Solving", total=batch.total)
        client.wait(
            batch, on_progress=lambda latest: bar.update(task, completed=round(latest.progress * batch.total))
        )
        bar.update(task, completed=batch.total)
    rows = []
    with ExitStack() as stack:
        sinks = [stack.enter_context(output.open("wb")) for output in outputs] + [sys.stdout.buffer] * as_json
        for line in _lines(client, batch, entries):
            plan = line.get("allocations", {})
            rows.append([line["label"], plan.get("status", line["status"]), plan.get("total_cost")])
            for sink in sinks:
                sink.write(orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE))
    outcomes = Counter(row[1] for row in rows)
    if not as_json:
        show_table("Results", ("Problem", "Outcome", "Total"), rows, names=2)
        say(", ".join(f"{count:,} {outcome}" for outcome, count in outcomes.most_common()), "bold")
    return next((status for outcome, status in _WORST_FIRST.items() if outcomes[outcome]), Exit.SOLVED)


def _lines(client: Client, batch: Batch, entries: Sequence[batching.Entry]) -> Iterator[Document]:
    """Each result with its file's name. Errors and warnings are told on standard error as they pass."""
    for result, entry in zip(client.results(batch), entries, strict=True):
        line = result.document | {"label": entry.label}
        if not batching.was_read(entry):
            line["error"] = {"code": "invalid_problem", "detail": " ".join(entry.remarks)}
        for remark in entry.remarks or result.errors or ([result.error["detail"]] if result.error else ()):
            click.echo(inert(f"{entry.label}: {str(remark).removeprefix(f'{entry.label}: ')}"), err=True)
        yield line
