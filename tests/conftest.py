import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

from tests.support.stack import WEBHOOK_SECRET, Stack

pytest.register_assert_rewrite("tests.support.proofs")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Compile once, before the tests and their servers would each do so."""
    from fuzzytp.transport.cache import ALL_COMPILED

    if not ALL_COMPILED.exists():
        print("Compiling the solver.", flush=True)
        subprocess.run([sys.executable, "-m", "worker.warm_up"], check=True)


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A stack for the tests that do it no harm."""
    webhooks = {"webhook_secret": WEBHOOK_SECRET, "webhook_allow": "127.0.0.1", "webhook_retries": "0.1,0.1"}
    with Stack(tmp_path_factory.mktemp("service"), processes=2, **webhooks) as stack:
        yield stack


@pytest.fixture
def start_stack(tmp_path):
    """Starts a stack of the test's own."""
    stacks = []

    def start(**settings):
        folder = tmp_path / f"stack{len(stacks)}"
        folder.mkdir(exist_ok=True)
        stacks.append(Stack(folder, **settings).__enter__())
        return stacks[-1]

    yield start
    for stack in stacks:
        stack.close()
