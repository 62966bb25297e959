"""A whole store as JSON, with what the API said of it.

When the stored format changes, keep the old file and write one more:
`python -m tests.support.snapshot tests/data/store-format-4.json`.
"""

import base64
import json
import sys
import tempfile
from pathlib import Path

import fuzzytp
from tests.support.networks import EVERY_FIELD, MILL
from tests.support.receiver import Receiver
from tests.support.stack import WEBHOOK_SECRET, Stack, eventually
from tests.support.tables import MARCH, NO_PLAN, example, slow_problem, triangular_problem

KEY = "a-bare-key"
SETTINGS = {"api_keys": KEY, "retention_days": 36_500}
HEADERS = {"Authorization": f"Bearer {KEY}"}

EVERY_SHAPE = {
    "costs": [
        [{"lr": [4, 9, 3, 1], "left": "gaussian"}, {"points": [1, 2, 3, 5, 6], "levels": [0.3]}],
        [{"points": [2, 3, 7], "membership": [0.5, 1, 0]}, {"lr_hexagonal": [5, 6, 1, 1]}],
    ],
    "supply": [[4, 6], 5],
    "demand": [3, [2, 3, 4, 5]],
    "objective": "maximize",
    "options": {"approximation": "trapezoidal", "rounding": {"costs": 2}, "methods": ["fast", "russell"]},
}

PLAIN = [
    triangular_problem(0, 2, 3),
    {"name": "Long decimals", "sources": ["Leeds"], "costs": [[1 / 3, 2]], "supply": [4], "demand": [1, 5]},
    {"costs": [[-1.2345, 2]], "supply": [[3, 4]], "demand": [1, 2], "options": {"analyses": ["sensitivity"]}},
]


def _text(value):
    return base64.b64encode(value).decode()


def dump(stack):
    redis, keys = stack.redis, {}
    for key in [*stack.records(), b"fuzzytp:clock", b"fuzzytp:metrics"]:
        kind = redis.type(key).decode()
        if kind == "zset":
            words = [
                x for name, score in redis.zrange(key, 0, -1, withscores=True) for x in (b"%r" % score, name)
            ]
        elif kind == "hash":
            words = [word for pair in redis.hgetall(key).items() for word in pair if pair[0] != b"token"]
        else:
            words = redis.lrange(key, 0, -1) if kind == "list" else [redis.get(key)]
        keys[key.decode()] = [
            {"zset": "ZADD", "hash": "HSET", "list": "RPUSH", "string": "SET"}[kind],
            *map(_text, words),
        ]
    return keys


def restore(stack, keys):
    for key, (command, *words) in keys.items():
        stack.redis.execute_command(command, key, *map(base64.b64decode, words))


def fetch(stack, path):
    response = stack.http.get(path, headers=HEADERS)
    is_stream = response.headers["Content-Type"] == "application/x-ndjson"
    return [json.loads(line) for line in response.content.splitlines()] if is_stream else response.json()


def take_snapshot(stack, receiver):
    client = fuzzytp.Client(stack.url, KEY)
    problems = [
        example("uncertainty"),
        example("contracts"),
        example("papers/hexagonal-1"),
        EVERY_SHAPE,
        NO_PLAN,
        EVERY_FIELD,
        MILL | {"options": {"analyses": ["sensitivity", "hedged_plan"]}, "shortage_costs": [9, 20]},
        NO_PLAN | {"options": {"shortfall": "allowed"}},
    ]
    ended = [client.submit(problem, wait=30) for problem in problems]
    ended.append(client.submit(MARCH | {"callback_url": receiver.url}, wait=30, idempotency_key="once"))
    eventually(lambda: client.job(ended[-1]).document["webhook"]["status"] == "delivered")
    once = {"job": ended[-1].id, "problem": MARCH | {"callback_url": receiver.url}}
    ended.append(
        client.wait(
            client.submit_batch([MARCH, {}, MARCH | {"options": {"time_limit": 1e-9}}, MARCH], name="Four")
        )
    )

    plain = client.wait(client.submit_batch(PLAIN))
    ended += [plain, *(client.job(result.job_id) for result in client.results(plain))]

    running = client.submit(slow_problem(2))
    stack.await_running(running)
    stack.workers[0].kill()
    ended.append(client.cancel(client.submit(MARCH)))
    unfinished = [
        record.document["links"]["self"]
        for record in (running, client.submit(EVERY_FIELD), client.submit_batch([MARCH, MILL, *PLAIN]))
    ]
    paths = [
        path
        for record in ended
        for path in record.document["links"].values()
        if path.startswith("/v1/") and not path.endswith("/report")
    ]
    answers = {path: answer for path in paths if "request_id" not in (answer := fetch(stack, path))}
    return {"keys": dump(stack), "answers": answers, "unfinished": unfinished, "once": once}


if __name__ == "__main__":
    webhooks = {"webhook_secret": WEBHOOK_SECRET, "webhook_allow": "127.0.0.1"}
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(Path(folder), **SETTINGS, **webhooks) as stack,
        Receiver() as receiver,
    ):
        Path(sys.argv[1]).write_text(json.dumps(take_snapshot(stack, receiver), separators=(",", ":")) + "\n")
