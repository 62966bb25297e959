"""The running of scripts in Redis, and what its failures mean."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import orjson
import redis

from fuzzytp.errors import FuzzyTPError
from fuzzytp.jobs.connection import NotPrimaryError, WrongServerError, open_pool
from fuzzytp.runtime.settings import Settings

_SCRIPTS = Path(__file__).with_name("scripts")
_COMMON = ("keys", "indexes", "turns", "usage", "states")
_DAY_MS = 86_400_000
_NOT_NOW = ("OOM", "MISCONF", "BUSY", "READONLY", "LOADING", "MASTERDOWN", "NOREPLICAS", "NOPERM")


class StoreUnavailableError(FuzzyTPError):
    """Redis is unreachable, frozen or refusing. What was asked of it may or may not have happened."""


class StoreFullError(StoreUnavailableError):
    """It has too little memory or disk for more. Nothing was stored."""


def key(*parts: str) -> str:
    return ":".join(("fuzzytp", *parts))


@contextmanager
def reaching_store() -> Iterator[None]:
    try:
        yield
    except redis.OutOfMemoryError as error:
        raise StoreFullError("The job store is out of memory. Delete jobs, or try again later.") from error
    except (redis.ConnectionError, redis.TimeoutError, redis.InvalidResponse, OSError) as error:
        raise StoreUnavailableError(complaint(error)) from error
    except redis.ResponseError as error:
        if type(error) is redis.ResponseError and not str(error).startswith(_NOT_NOW):
            raise
        raise StoreUnavailableError(complaint(error)) from error


def complaint(error: Exception) -> str:
    """It goes to clients too, so it holds no address."""
    if isinstance(error, WrongServerError | NotPrimaryError):
        return str(error)
    if isinstance(error, redis.AuthenticationError):
        return "Redis refuses the user name or the password in FUZZYTP_REDIS_URL, or wants one that it lacks."
    if isinstance(error, redis.BusyLoadingError):
        return "The job store is loading its data."
    if str(error).startswith(("NOREPLICAS", "MISCONF")):
        return "The job store takes no changes: it cannot write to its disk, or lacks the replicas it needs."
    if isinstance(error, redis.ResponseError):
        return f"The job store refuses: {str(error)[:120]}"
    return "The job store is not answering."


@cache
def _source(script: str) -> str:
    """The common files go after the line of flags, which must come first."""
    common = "".join((_SCRIPTS / "common" / f"{name}.lua").read_text() for name in _COMMON)
    text = (_SCRIPTS / f"{script}.lua").read_text()
    return re.sub(r"\A(#!.*\n)?", lambda flags: flags[0] + common, text)


class Store:
    """Nothing is retried here: each caller decides, and every script is safe to run twice."""

    def __init__(self, settings: Settings, timeout: float | None = None) -> None:
        self.settings = settings
        pool = open_pool(settings, socket_timeout=timeout) if timeout else open_pool(settings)
        self.redis: Any = redis.Redis(connection_pool=pool)
        self.scripts = {
            file.stem: self.redis.register_script(_source(file.stem)) for file in _SCRIPTS.glob("*.lua")
        }

    def run(self, script: str, *blobs: bytes, **request: Any) -> Any:
        request["retention"] = round(self.settings.retention_days * _DAY_MS)
        with reaching_store():
            return self.scripts[script](args=(orjson.dumps(without_nulls(request)), *blobs))


def without_nulls(fields: dict[str, Any]) -> dict[str, Any]:
    """In Lua a JSON null is true."""
    return {name: value for name, value in fields.items() if value is not None}
