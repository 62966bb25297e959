"""The workers that are consuming. Each goes by a name that says which stored formats it reads."""

import os
import re
import socket
from typing import NamedTuple

from fuzzytp.jobs.packing import FORMATS
from fuzzytp.jobs.store import Store

_NAME = re.compile(r"(format (?P<format>\d+) )?(?P<host>.*):\d+")
"""Releases before format 3 give no format."""


class Worker(NamedTuple):
    host: str
    latest_format: int


def process_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def worker_name() -> str:
    return f"format {FORMATS[-1]} {process_name()}"


def consuming_workers(store: Store) -> list[Worker]:
    workers = []
    for name in store.run("consuming_workers"):
        if parts := _NAME.fullmatch(name.decode()):
            workers.append(Worker(parts["host"], int(parts["format"] or 1)))
    return workers


def format_read_by_all(store: Store) -> int:
    """The latest that this release and every worker read. The first, if there is no worker to ask."""
    return min(FORMATS[-1], min((worker.latest_format for worker in consuming_workers(store)), default=1))
