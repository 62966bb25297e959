import re
import signal

import psutil
import pytest

import fuzzytp
from tests.support.command import run_fuzzytp
from tests.support.stack import FUZZYTP, Process, clean_environment, eventually, free_port
from tests.support.tables import MARCH, MARCH_TOTAL, slow_problem


class Server(Process):
    def __init__(self, folder, *flags):
        self.port, self.data = free_port(), folder / "data with spaces" / ("long" * 25)
        (folder / "worker.py").write_text("raise SystemExit('a file of the user, which must not be run')")
        command = [
            FUZZYTP[0],
            "-P",
            *FUZZYTP[1:],
            "serve",
            "--port",
            str(self.port),
            "--data-dir",
            self.data,
            *flags,
        ]
        environment = clean_environment(workers=1, api_processes=1, lease_seconds=1.5)
        super().__init__(command, folder / "serve.log", environment, cwd=folder)
        self.client = fuzzytp.Client(f"http://127.0.0.1:{self.port}")

    def start(self):
        self.log.write_text("")
        super().start()
        eventually(lambda: "Serving on" in self.output() or self.popen.poll() is not None, 120)
        assert self.popen.poll() is None, self.output()

    def part(self, word):
        return next(
            child for child in psutil.Process(self.popen.pid).children() if word in " ".join(child.cmdline())
        )


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path, "--example")
    yield server
    server.kill()


def living(processes):
    def is_alive(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(is_alive, processes))


def test_it_shows_an_example_stops_wholly_on_ctrl_c_and_keeps_its_jobs(server):
    assert "Total cost: 642.3913" in server.output()
    example = re.search(r"Job: +\S+/v1/jobs/(\w+)", server.output())[1]
    running, parts = server.client.submit(slow_problem()), server.children()
    eventually(lambda: server.client.job(running).status == "running")
    server.signal_all(signal.SIGINT)
    assert (server.popen.wait(30), living(parts)) == (0, [])

    server.command.remove("--example")
    server.start()
    assert server.client.job(example).status == "succeeded"
    eventually(lambda: server.client.job(running).status == "running")
    assert server.client.job(running).document["attempts"] == 1


def test_it_restarts_a_part_that_dies_and_leaves_no_orphans_when_it_is_killed_itself(server):
    for word in ("valkey", "-m service", "-m worker"):
        job, part = server.client.submit(slow_problem(2)), server.part(word)
        family = [part, *part.children()]
        part.kill()
        assert server.client.wait(job, timeout=60).status == "succeeded"
        eventually(lambda family=family: not living(family))

    job, parts = server.client.submit(slow_problem(2)), server.children()
    server.restart()
    assert living(parts) == []
    assert server.client.wait(job, timeout=60).status == "succeeded"


def test_a_taken_port_or_data_folder_gets_a_one_line_reason(server, tmp_path):
    for flags, words in (
        (["--port", server.port, "--data-dir", tmp_path / "other"], f"Port {server.port} is already in use"),
        (["--port", free_port(), "--data-dir", server.data], "is in use by another server"),
    ):
        result = run_fuzzytp("serve", *flags)
        assert (result.returncode, len(result.stderr.splitlines()), words in result.stderr) == (1, 1, True)
    assert server.client.solve(MARCH).total_cost == MARCH_TOTAL


@pytest.mark.parametrize("command", ["api", "worker"])
def test_a_role_on_its_own_asks_for_redis(command):
    assert (
        run_fuzzytp(command).stderr
        == "Error: Give the address of Redis with --redis-url or FUZZYTP_REDIS_URL.\n"
    )
