import json
import math
import subprocess
import sys
import time

import numpy as np
import pytest

import fuzzytp
from tests.support.receiver import Receiver
from tests.support.stack import free_port
from tests.support.tables import MARCH, MARCH_TOTAL, slow_problem


def relay(service, delivery):
    """What the real service answers to a request that the test's proxy received."""
    headers = {
        name: delivery.headers[name]
        for name in ("content-type", "idempotency-key")
        if name in delivery.headers
    }
    response = service.http.request(
        "POST" if delivery.body else "GET", delivery.path, content=delivery.body, headers=headers
    )
    return response.status_code, {}, response.content


def test_solve_gives_typed_results(service):
    plan = service.client.solve(MARCH)
    assert (plan.status, plan.total_cost) == ("optimal", MARCH_TOTAL)
    assert plan.shipments[0] == fuzzytp.Shipment("Leeds", "York", 50, 5.25, 262.5)
    assert (plan.unused_supply, plan.fuzzy_cost.cuts[-1].low) == ({"Leeds": 13.75, "Bristol": 7.5}, 500)


def test_an_invalid_problem_raises_with_its_pointers(service):
    with pytest.raises(fuzzytp.InvalidProblemError) as raised:
        service.client.solve(MARCH | {"demand": [1, "x", [3, 2]]})
    assert isinstance(raised.value, fuzzytp.ServiceError)
    assert (raised.value.status, [fault.pointer for fault in raised.value.errors]) == (
        422,
        ["/demand/1", "/demand/2"],
    )


def test_a_failed_job_raises_with_its_code(service):
    with pytest.raises(fuzzytp.JobFailedError, match="time limit") as raised:
        service.client.solve(MARCH | {"options": {"time_limit": 1e-9}})
    assert raised.value.code == "time_limit"


def test_waiting_can_time_out_and_the_job_be_cancelled_and_deleted(service):
    job = service.client.submit(slow_problem())
    with pytest.raises(TimeoutError):
        service.client.wait(job, timeout=0.05)
    assert service.client.cancel(job.id).status == "cancelled"
    service.client.delete(job)
    with pytest.raises(fuzzytp.ServiceError, match="no such job"):
        service.client.job(job)


def test_infinity_closes_a_lane_but_nan_never_does_so_unnoticed(service):
    problem = {"supply": [1, 1], "demand": [1, 1]}
    for costs in ([[math.inf, 9], [1, 2]], np.array([[math.inf, 9], [1, 2]])):
        assert service.client.solve(problem | {"costs": costs}).total_cost == 10
    for costs in ([[1, math.nan], [1, 2]], np.array([[1, math.nan], [1, 2]])):
        for send in (service.client.solve, lambda one: service.client.solve_many([one])):
            with pytest.raises(fuzzytp.InvalidProblemError, match="/costs/0/1"):
                send(problem | {"costs": costs})


def test_a_lost_answer_is_retried_after_the_pause_asked_for_and_makes_no_second_job(service):
    made, times = [], []

    def proxy(delivery):
        answer = relay(service, delivery)
        made.append(json.loads(answer[2])["id"])
        times.append(time.monotonic())
        return answer if len(made) == 3 else (503, {"Retry-After": "1"}, b"") if len(made) == 1 else 502

    with Receiver(proxy) as receiver:
        job = fuzzytp.Client(receiver.url).submit(MARCH)
    assert made == [job.id] * 3
    assert times[1] - times[0] >= 1


def test_a_broken_stream_of_results_is_resumed(service):
    name = "line\u2028separator"
    batch = service.client.wait(service.client.submit_batch([MARCH | {"sources": [name, "B"]}] * 9))

    def proxy(delivery):
        status, _, body = relay(service, delivery)
        return status, {"Content-Length": len(body)}, body[:3000]

    with Receiver(proxy) as receiver:
        results = list(fuzzytp.Client(receiver.url).results(batch))
    assert [(result.index, result.allocations.shipments[0].source) for result in results] == [
        (i, name) for i in range(9)
    ]
    assert len(receiver.deliveries) > 1


def test_a_service_that_is_away_raises_in_the_end():
    with pytest.raises(fuzzytp.ServiceError, match="Could not reach") as raised:
        fuzzytp.Client(f"http://127.0.0.1:{free_port()}", retry_for=0.2).submit(MARCH)
    assert raised.value.status is None


def test_the_client_loads_no_compiler():
    script = (
        "import sys, fuzzytp; fuzzytp.Client().close(); print({'numba', 'scipy', 'flask'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_every_public_name_loads():
    assert [name for name in fuzzytp.__all__ if getattr(fuzzytp, name, None) is None] == []


def test_solve_many_gives_only_final_results_when_jobs_end_out_of_order(start_stack):
    problems, seen = [MARCH, slow_problem(3), {}, *[MARCH] * 150], []
    results = start_stack(processes=2).client.solve_many(problems, on_progress=seen.append)
    assert [result.index for result in results] == list(range(153))
    assert [result.status for result in results] == ["succeeded"] * 2 + ["rejected"] + ["succeeded"] * 150
    assert seen[-1].has_ended
