"""Reads JSON and NDJSON. Depth and size are measured on the bytes, before objects are made of them."""

import gc
import json
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, cast

import msgspec
import numpy as np
import orjson

from fuzzytp.errors import TooLargeError, UnreadableError
from fuzzytp.limits import Limits

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{},:"'))
_NOT_NESTING = _NOT_STRUCTURE + b",:"
_DEPTH_CHANGE = np.zeros(256, np.int8)
_DEPTH_CHANGE[list(b"[{")], _DEPTH_CHANGE[list(b"]}")] = 1, -1
_BLOCK = 1 << 20
_MOST_OTHER_POINTS = 8_000_000

_large_parse = threading.RLock()


def as_utf8(data: bytes, what: str = "The body") -> bytes:
    """JSON in UTF-16 or UTF-32, or with a byte-order mark, as plain UTF-8."""
    encoding = json.detect_encoding(data)
    try:
        return data if encoding == "utf-8" else data.decode(encoding).encode()
    except UnicodeError as error:
        raise UnreadableError(f"{what} looks like {encoding} text, but is not: {error}.") from None


def looks_like_json(data: bytes) -> bool:
    return data[:4096].decode(json.detect_encoding(data), "ignore").lstrip().startswith("{")


def parse_json(text: bytes, what: str = "The body") -> Any:
    """`text` is UTF-8 whose depth has been checked."""
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        if not text.strip():
            raise UnreadableError(f"{what} is empty.") from None
        if "memory" in error.msg:
            raise MemoryError from None
        if "UTF-8" in error.msg:
            raise UnreadableError(
                f"{what} is not in UTF-8 or UTF-16, as JSON must be. Save it as UTF-8."
            ) from None
        place = f"line {error.lineno}, column {error.colno}"
        raise UnreadableError(f"{what} is not valid JSON: {error.msg} at {place}.") from None


def parse_around(text: bytes, field: str) -> Any:
    """As `parse_json`, but the items of a list in `field` are left as views of their text."""
    try:
        if not text.isascii():
            text.decode()  # which msgspec does not check in what it passes over
        fields = msgspec.json.decode(text, type=dict[str, msgspec.Raw])
        items = msgspec.json.decode(fields.pop(field), type=list[msgspec.Raw])
        others = {name: orjson.loads(bytes(value)) for name, value in fields.items()}
    except (KeyError, ValueError, msgspec.DecodeError):
        return parse_json(text)
    return others | {field: [memoryview(cast(bytes, item)) for item in items]}


def read_json(data: bytes, limits: Limits, what: str = "The body") -> Any:
    """One problem's document."""
    text = as_utf8(data, what)
    # At the depth of the cells there are also the points of the quantities and of the penalties.
    most = limits.max_cells + min(2 * (limits.max_cells + 1) * limits.max_points, _MOST_OTHER_POINTS)
    if list_items(text, limits, depth=3, worth_counting=most) > most:
        raise TooLargeError(f"The problem has more than {limits.max_cells:,} cells (FUZZYTP_MAX_CELLS).")
    return parse_json(text, what)


def list_items(text: bytes, limits: Limits, depth: int = 0, worth_counting: int = 0) -> int:
    """Refuses deep nesting. Returns no more than the number of list items at `depth` (the top is 1).

    They are counted only if the text is long enough to hold more than `worth_counting`.
    """
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    counts = depth > 0 and len(text) > 2 * worth_counting
    marks = np.frombuffer(text.translate(None, _NOT_STRUCTURE if counts else _NOT_NESTING), np.uint8)
    level = items = 0
    in_string = False
    for start in range(0, len(marks), _BLOCK):
        block = marks[start : start + _BLOCK]
        quoted = np.logical_xor.accumulate(block == ord('"')) ^ in_string
        in_string = bool(quoted[-1])
        levels = np.cumsum(_DEPTH_CHANGE[block] * ~quoted, dtype=np.int32) + level
        level = int(levels[-1])
        if levels.max() > limits.max_nesting:
            raise TooLargeError(
                f"The JSON is nested more than {limits.max_nesting} deep (FUZZYTP_MAX_NESTING)."
            )
        if counts:
            here = block[(levels == depth) & ~quoted]
            items += int(np.count_nonzero(here == ord(",")) - np.count_nonzero(here == ord(":")))
    return items


def parsing(size: int) -> AbstractContextManager[None]:
    """Wraps the life of a parsed document of so many bytes.

    Large ones take turns, which bounds a process's memory. And the garbage collector is paused for them:
    millions of new lists would set it off again and again, tripling the time.
    """
    return nullcontext() if size < _BLOCK else _parsing_large()


@contextmanager
def _parsing_large() -> Iterator[None]:
    with _large_parse:
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if was_enabled:
                gc.enable()
