"""The bytes of a stored value: a format version, then a Zstandard frame. Nothing is pickled.

In a value with arrays, the frame holds the length of a JSON header, the header, and the arrays' own bytes.
Format 3 is for the many small values of a batch. Its frames refer to the text in `dictionary.txt`, and
arrays that hold only short decimals are stored as whole numbers.
"""

import io
import math
import threading
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import orjson
import zstandard
from numpy.typing import NDArray

from fuzzytp.arrays import Ints, highest, lowest
from fuzzytp.errors import FuzzyTPError

FORMATS = (1, 2, 3)
"""Those that this release reads. A worker of an earlier release refuses the later ones."""
COMPACT = 3
_DICTIONARY = Path(__file__).with_name("dictionary.txt").read_bytes()
"""Stored values cannot be read without these very bytes. Another dictionary needs another format."""
_SCALES = (1, 100, 10_000, 1_000_000)
_USUAL, _QUICK = 1, -1
"""Levels of compression. The quick one only finds repeats, which is all that pays where figures are dense."""
_AT_ONCE = 1 << 20
_TYPES = {"f": np.dtype("<f8"), "i": np.dtype("<i8")}


class StoredFormatError(FuzzyTPError):
    """A later release wrote the value."""


def _dictionary(version: int) -> zstandard.ZstdCompressionDict | None:
    if version < COMPACT:
        return None
    return zstandard.ZstdCompressionDict(_DICTIONARY, zstandard.DICT_TYPE_RAWCONTENT)


def _compressor(version: int, level: int = _USUAL) -> zstandard.ZstdCompressor:
    return zstandard.ZstdCompressor(level, dict_data=_dictionary(version))


def _decompressor(version: int) -> zstandard.ZstdDecompressor:
    return zstandard.ZstdDecompressor(_dictionary(version))


class _Codecs(threading.local):
    def __init__(self) -> None:
        self.compressor, self.decompressor = cache(_compressor), cache(_decompressor)


_codecs = _Codecs()


def compress(data: bytes, version: int = 1, level: int = _USUAL) -> bytes:
    return bytes([version]) + _codecs.compressor(version, level).compress(data)


def decompress(stored: bytes) -> bytes:
    frame = _frame(stored)
    return _codecs.decompressor(stored[0]).decompress(frame)


def _frame(stored: bytes) -> bytes:
    if stored[0] not in FORMATS:
        raise StoredFormatError(
            f"The job is stored in format {stored[0]}, and this release reads up to {FORMATS[-1]}. Upgrade."
        )
    return stored[1:]


def pack(header: Any, arrays: Sequence[NDArray[Any]], version: int = 1) -> bytes:
    """Arrays are stored as little-endian float64 or int64, unless all their figures are short decimals."""
    plain = [np.ascontiguousarray(array, _TYPES["f" if array.dtype.kind == "f" else "i"]) for array in arrays]
    layouts = [(array.dtype.kind, *array.shape) for array in plain]
    outline, size = [header, layouts], sum([array.nbytes for array in plain])
    may_scale = version >= COMPACT and 0 < size <= _AT_ONCE and {layout[0] for layout in layouts} == {"f"}
    if may_scale and (scaled := _as_whole_numbers(plain)):
        whole, scale = scaled
        outline, plain, size = [*outline, whole.dtype.str, scale], [whole], whole.nbytes
    text = orjson.dumps(outline)
    text += b" " * (-len(text) % 8)
    parts: list[Any] = [len(text).to_bytes(8, "little"), text, *[array for array in plain if array.size]]
    if (size := 8 + len(text) + size) <= _AT_ONCE:
        is_dense = version >= COMPACT and all(array.itemsize == 2 for array in plain)
        return compress(b"".join(parts), version, _QUICK if is_dense else _USUAL)
    stream = _compressor(version).compressobj(size)
    return b"".join([bytes([version]), *map(stream.compress, parts), stream.flush()])


def _as_whole_numbers(arrays: Sequence[NDArray[Any]]) -> tuple[Ints, int] | None:
    """With the scale to divide them by, which gives every figure back bit for bit."""
    figures = arrays[0].ravel() if len(arrays) == 1 else np.concatenate(arrays, axis=None)
    low, high = lowest(figures), highest(figures)
    for scale in _SCALES[0 if low.is_integer() and high.is_integer() else 1 :]:
        if not -(2**31) < low * scale <= high * scale < 2**31 - 1:
            break
        whole = np.rint(figures * scale).astype("<u2" if low >= 0 and high * scale < 2**16 - 1 else "<i4")
        if (whole / scale).tobytes() == figures.tobytes():
            return whole, scale
    return None


def unpack(first: bytes, rest: Iterable[bytes] = ()) -> tuple[Any, list[NDArray[Any]]]:
    """A value that was cut into pieces is inflated piece by piece, straight into its arrays' memory."""
    frame = _frame(first)
    size = zstandard.frame_content_size(frame)
    data: Any
    if size <= _AT_ONCE:
        data = bytearray(_codecs.decompressor(first[0]).decompress(frame))
    else:
        data = np.empty(size, np.uint8).data
        reader, filled = _decompressor(first[0]).stream_reader(_Pieces(frame, rest)), 0  # type: ignore[arg-type]
        while count := reader.readinto(data[filled:]):
            filled += count
        if filled != size:
            raise EOFError("A stored problem is cut short.")
    offset = 8 + int.from_bytes(data[:8], "little")
    header, layouts, *scaling = orjson.loads(data[8:offset])
    if scaling:
        data, offset = np.frombuffer(data, scaling[0], -1, offset) / scaling[1], 0
    arrays = []
    for kind, *shape in layouts:
        arrays.append(np.ndarray(shape, _TYPES[kind], data, offset))
        offset += 8 * math.prod(shape)
    return header, arrays


class _Pieces:
    def __init__(self, first: bytes, rest: Iterable[bytes]) -> None:
        self._current, self._rest = io.BytesIO(first), iter(rest)

    def read(self, size: int) -> bytes:
        if data := self._current.read(size):
            return data
        self._current = io.BytesIO(next(self._rest, b""))
        return self._current.read(size)
