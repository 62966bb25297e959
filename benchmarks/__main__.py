"""Runs the benchmarks, or those named. Every answer is checked against the peers'."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy loads: every solver gets one core

import click

from benchmarks import analyses, envelope, networks, reading, service, solver
from worker.stack_warm_up import warm_up_stacks
from worker.warm_up import warm_up

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        solver.dense,
        solver.structured,
        solver.sparse,
        solver.square,
        solver.starts,
        solver.growth,
        service.batch,
        service.large,
        service.memory,
        service.latency,
        service.first,
        envelope.envelope,
        analyses.hedged,
        analyses.stress,
        networks.networks,
        networks.choices,
        reading.reading,
    )
}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
def main(names):
    warm_up()
    warm_up_stacks()
    for name in names or BENCHMARKS:
        BENCHMARKS[name]()


main()
