import httpx
import pytest

import fuzzytp
from tests.support.command import run_fuzzytp
from tests.support.stack import Stack
from tests.support.tables import MARCH

KEYS = ("old-secret", "new-secret", "rival-secret", "bare-secret")


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    keys = "north:old-secret, north:new-secret,south:rival-secret,bare-secret"
    with Stack(tmp_path_factory.mktemp("access"), api_keys=keys, log_level="debug") as stack:
        yield stack


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


@pytest.mark.parametrize(
    "headers", [{}, bearer("old-secre"), bearer("north"), {"Authorization": "Basic old-secret"}]
)
def test_a_missing_or_wrong_key_is_refused(stack, headers):
    response = stack.http.post("/v1/jobs", json=MARCH, headers=headers)
    assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")


def test_probes_and_pages_need_no_key(stack):
    paths = ("/healthz", "/readyz", "/metrics", "/openapi.json", "/docs", "/docs/swagger-ui-bundle.js", "/")
    assert {stack.http.get(path).status_code for path in paths} == {200}


def test_to_another_account_a_job_or_a_batch_does_not_exist(stack):
    owner, rival = (fuzzytp.Client(stack.url, key) for key in ("old-secret", "rival-secret"))
    job = owner.submit(MARCH, wait=30, idempotency_key="shared")
    for record in (job, owner.submit_batch([MARCH])):
        links = record.document["links"]
        requests = [("GET", link) for link in links.values() if link.startswith("/v1")]
        for method, path in (*requests, ("POST", f"{links['self']}/cancel"), ("DELETE", links["self"])):
            assert stack.http.request(method, path, headers=bearer("rival-secret")).status_code == 404
        assert stack.http.get(links["self"], headers=bearer("old-secret")).status_code == 200
    assert (
        list(rival.jobs())
        == stack.http.get("/v1/batches", headers=bearer("rival-secret")).json()["batches"]
        == []
    )
    assert rival.submit(MARCH, idempotency_key="shared").id != job.id


def test_a_key_is_rotated_without_losing_its_jobs(stack):
    job = fuzzytp.Client(stack.url, "old-secret").submit(MARCH)
    assert fuzzytp.Client(stack.url, "new-secret").job(job).id == job.id

    job = fuzzytp.Client(stack.url, "bare-secret").submit(MARCH)
    account = stack.http.get("/v1/account", headers=bearer("bare-secret")).json()["account"]
    url = stack.add_api(api_keys=f"{account}:next-secret")
    assert fuzzytp.Client(url, "next-secret").job(job).id == job.id
    assert httpx.get(f"{url}/v1/jobs", headers=bearer("bare-secret"), trust_env=False).status_code == 401


def test_no_key_or_password_reaches_the_logs_or_the_store(stack):
    for key in KEYS:
        fuzzytp.Client(stack.url, key).solve(MARCH)
    logs = "".join(process.output() for process in stack.apis + stack.workers)
    stored = b"".join(file.read_bytes() for file in stack.folder.glob("appendonlydir/*")).decode("latin-1")
    assert "north" in logs
    assert "north" in stored
    assert [secret for secret in (*KEYS, "test-password") if secret in logs + stored] == []


@pytest.mark.parametrize("command", ["serve", "api"])
def test_listening_beyond_loopback_with_no_keys_is_refused(command, tmp_path):
    result = run_fuzzytp(command, "--host", "0.0.0.0", cwd=tmp_path)
    assert result.returncode != 0
    assert (len(result.stderr.splitlines()), "FUZZYTP_API_KEYS" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    "headers", [{"Host": "rebound.example"}, {"Origin": "http://other.example"}, {"Origin": "null"}]
)
def test_with_no_keys_other_sites_are_refused(service, headers):
    assert service.http.get("/v1/jobs", headers=headers).status_code == 403
    assert service.http.get("/v1/jobs", headers={"Origin": service.url}).status_code == 200


def test_an_operator_may_opt_in(start_stack):
    stack = start_stack(workers=0, allow_anonymous="true")
    assert stack.http.get("/v1/jobs", headers={"Host": "behind-a-proxy.example"}).status_code == 200
