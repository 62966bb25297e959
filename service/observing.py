"""A request id for every request, and a line in the log."""

import logging
import re
import secrets
import time

from flask import Flask, Response, g, request

_USABLE_ID = re.compile(r"[A-Za-z0-9_.-]{1,64}")
_QUIET = ("/healthz", "/readyz", "/metrics", "/static/")

log = logging.getLogger("fuzzytp.api")


def install(app: Flask) -> None:
    app.before_request(_begin)
    app.after_request(_end)


def _begin() -> None:
    offered = request.headers.get("X-Request-Id", "")
    g.request_id = offered if _USABLE_ID.fullmatch(offered) else secrets.token_hex(8)
    g.began = time.perf_counter()


def _end(response: Response) -> Response:
    """The query is left out: a callback URL may hold a secret."""
    response.headers["X-Request-Id"] = g.request_id
    details = {
        "request_id": g.request_id,
        "method": request.method,
        "path": request.path[:200],
        "status": response.status_code,
        "seconds": round(time.perf_counter() - g.began, 4),
        "account": g.get("account"),
        **{name: value[:64] for name, value in (request.view_args or {}).items() if name.endswith("_id")},
        **g.get("created", {}),
    }
    log.log(logging.DEBUG if request.path.startswith(_QUIET) else logging.INFO, "Request.", extra=details)
    return response
