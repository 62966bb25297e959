"""`python -m worker.health`, for a container's checks: whether a worker on this host is consuming.

With `--live` it also passes while the store is away, since restarting the worker would not help then.
"""

import socket
import sys

from fuzzytp.errors import FuzzyTPError
from fuzzytp.jobs.store import Store, StoreUnavailableError
from fuzzytp.jobs.workers import consuming_workers
from fuzzytp.runtime.settings import Settings


def complaint(excuse_outage: bool) -> str | None:
    try:
        workers = consuming_workers(Store(Settings.from_environment()))
    except FuzzyTPError as error:
        return None if excuse_outage and isinstance(error, StoreUnavailableError) else str(error)
    is_here = any(worker.host == socket.gethostname() for worker in workers)
    return None if is_here else "No worker on this host is consuming."


if __name__ == "__main__":
    sys.exit(complaint(excuse_outage="--live" in sys.argv))
