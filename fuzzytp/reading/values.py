"""Reads a run of values into a `FuzzyTable`, an array at a time. A bad cell is sought only on failure."""

import math
import operator
import struct
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints, highest, lowest
from fuzzytp.errors import MOST_FAULTS, Fault, InvalidProblemError, TooLargeError
from fuzzytp.fuzzy.number import FuzzyNumber, check_height
from fuzzytp.fuzzy.shapes import CRISP, LRFlat, Polygon, Shape, level_count, lr_hexagonal_points, polygon
from fuzzytp.fuzzy.table import FuzzyTable, Group
from fuzzytp.limits import Limits
from fuzzytp.reading.schemas.base import escaped, shown, unknown_field

LARGEST = 1e100
"""Beyond this, sums of products could overflow."""

_FEW_NUMBERS = 100_000
"""`struct` converts a list three times as fast as NumPy does, but makes a copy of it first."""

PLAIN_NUMBERS = frozenset({int, float})
_LISTS = frozenset({list, tuple})
_NUMBERS = (int, float, np.integer, np.floating, Decimal, Fraction)
_OBJECT_FIELDS = {
    "points": ("levels", "membership"),
    "lr": ("left", "right"),
    "lr_hexagonal": (),
    "values": (),
}
"""By the field that holds the numbers. `values` is a bare list, which the problem's notation reads."""

Pointer = Callable[[int], str]
"""From a cell's place in the run to its place in the document."""


class Form(NamedTuple):
    """How a value is written. Values of one form are read together."""

    notation: str
    size: int
    levels: tuple[float, ...] | None = None
    membership: tuple[float, ...] | None = None
    left: str = "linear"
    right: str = "linear"

    def shape(self) -> Shape:
        if self.notation == "lr":
            return LRFlat(self.size, self.left, self.right)
        if self.notation == "lr_hexagonal":
            return polygon(6)
        if self.membership is None:
            return CRISP if self.size == 1 and not self.levels else polygon(self.size, self.levels)
        if self.levels is not None or len(self.membership) != self.size:
            raise ValueError('Give one "membership" value for each point, and no "levels" beside them.')
        return CRISP if self.membership == (1,) else Polygon(self.membership)


_NUMBER = Form("points", 1)


class _BadValueError(ValueError):
    def __init__(self, detail: str, key: str | None = None) -> None:
        super().__init__(detail)
        self.suffix = "" if key is None else f"/{escaped(key)}"


def is_number(value: object) -> bool:
    return isinstance(value, _NUMBERS) and not isinstance(value, bool)


def flattened(lists: Iterable[Sequence[Any]]) -> list[Any]:
    return reduce(operator.iadd, lists, [])


def floats(numbers: Sequence[Any]) -> Floats:
    try:
        if len(numbers) > _FEW_NUMBERS:
            return np.array(numbers, dtype=float)
        values = np.empty(len(numbers))
        struct.pack_into(f"{len(numbers)}d", values.data, 0, *numbers)
        return values
    except (OverflowError, struct.error):  # an integer beyond any float
        return np.array([max(-2 * LARGEST, min(number, 2 * LARGEST)) for number in numbers], dtype=float)


@dataclass
class ValueReader:
    """Reads the tables of one problem under its `notation`, and collects what is wrong with them."""

    notation: dict[str, Any]
    limits: Limits
    faults: list[Fault] = field(default_factory=list)
    used_levels: bool = False
    met_unordered: bool = False

    def fault(self, pointer: str, detail: str) -> None:
        self.faults.append(Fault(pointer, detail))
        if len(self.faults) >= MOST_FAULTS:
            raise InvalidProblemError(self.faults)

    def table(self, cells: Any, pointer: Pointer, *, gaps: bool, closing: float = math.inf) -> FuzzyTable:
        """`cells` is a list, or an array with a row for each. With `gaps`, None and `closing` mean absent."""
        groups = []
        lowered: dict[int, float] = {}
        for form, params, places in self._by_form(cells, pointer, gaps, lowered):
            if not len(params):
                continue
            if not is_in_range(params):
                params, places = self._without_extremes(params, places, pointer, closing if gaps else None)
            group = self._group(form, params, places, pointer) if len(params) else None
            if group is not None:
                groups.append(group)
        heights = None
        if lowered:
            heights = np.ones(len(cells))
            heights[list(lowered)] = list(lowered.values())
        return FuzzyTable(len(cells), tuple(groups), heights)

    def _by_form(
        self, cells: Any, pointer: Pointer, gaps: bool, lowered: dict[int, float]
    ) -> Iterator[tuple[Form, Floats, Ints | None]]:
        """Each height below 1 is put in `lowered`, by its cell."""
        values = _uniform(cells)
        if values is None:
            listed = cells.tolist() if isinstance(cells, np.ndarray) else cells
            yield from self._sorted_out(listed, pointer, gaps, lowered)
        elif values.ndim == 1:
            yield _NUMBER, values[:, None], None
        else:
            yield self._list_form(values.shape[1]), values, None

    def _sorted_out(
        self, cells: Sequence[Any], pointer: Pointer, gaps: bool, lowered: dict[int, float]
    ) -> Iterator[tuple[Form, Floats, Ints]]:
        """The slow way, for mixed forms. Bare lists are keyed by length, which is quicker than by form."""
        found: dict[Form | int, tuple[list[int], list[Any]]] = defaultdict(lambda: ([], []))
        forms: set[Form] = set()
        for place, cell in enumerate(cells):
            key: Form | int
            if type(cell) in PLAIN_NUMBERS:
                key, points = 0, (cell,)
            elif type(cell) is list and cell and PLAIN_NUMBERS.issuperset(map(type, cell)):
                key, points = len(cell), cell  # type: ignore[assignment]
            elif cell is None and gaps:
                continue
            else:
                try:
                    key, points = self._unusual(cell, gaps)  # type: ignore[assignment]
                    if (height := _height(cell)) < 1:
                        lowered[place] = height
                except _BadValueError as error:
                    self.fault(pointer(place) + error.suffix, str(error))
                    continue
                if isinstance(key, Form):
                    forms.add(key)
                if len(forms) > self.limits.max_shapes:
                    raise TooLargeError(
                        f"A table has more than {self.limits.max_shapes:,} different sets of levels "
                        "(FUZZYTP_MAX_SHAPES)."
                    )
            places, numbers = found[key]
            places.append(place)
            numbers.extend(points)
        for key, (places, numbers) in found.items():
            form = key if isinstance(key, Form) else self._list_form(key) if key else _NUMBER
            yield form, floats(numbers).reshape(len(places), -1), np.array(places)

    def _list_form(self, size: int) -> Form:
        notation = self.notation
        if not notation:
            return Form("points", size)
        lists, levels = notation.get("lists", "points"), notation.get("levels")
        if lists == "points" and levels and level_count(size) == len(levels):
            self.used_levels = True
            return Form(lists, size, tuple(levels))
        return Form(lists, size, left=notation.get("left", "linear"), right=notation.get("right", "linear"))

    def _unusual(self, cell: Any, gaps: bool) -> tuple[Form | int, Sequence[Any]]:
        if is_number(cell):
            return 0, (cell,)
        if isinstance(cell, FuzzyNumber):
            return _own_form(cell), cell.params
        if isinstance(cell, dict):
            return _object_form(cell)
        if isinstance(cell, list | tuple | np.ndarray):
            points = _numbers(cell)
            return len(points), points
        if cell is None:
            raise _BadValueError(
                "A quantity is needed here; null is allowed only among costs. Write 0 for none."
            )
        hint = " To close a lane, write null." if gaps else ""
        raise _BadValueError(f"A value is a number, a list of numbers or an object, not {shown(cell)}.{hint}")

    def _without_extremes(
        self, params: Floats, places: Ints | None, pointer: Pointer, closing: float | None
    ) -> tuple[Floats, Ints]:
        places = np.arange(len(params)) if places is None else places
        usable = (np.abs(params) <= LARGEST).all(axis=1)
        closed = ((params == closing) | (params == math.inf)).all(axis=1) & (closing is not None)
        hint = "" if closing is None else " To close a lane, write None or infinity, or mask the cell."
        for row in np.flatnonzero(~usable & ~closed)[:MOST_FAULTS].tolist():
            detail = f"Every number must be finite, and no larger than {LARGEST:g}."
            self.fault(
                pointer(int(places[row])),
                f"NaN is not a value.{hint}" if np.isnan(params[row]).any() else detail,
            )
        return params[usable], places[usable]

    def _group(self, form: Form, params: Floats, places: Ints | None, pointer: Pointer) -> Group | None:
        try:
            if form.size > self.limits.max_points:
                raise ValueError(f"A value may have {self.limits.max_points} points (FUZZYTP_MAX_POINTS).")
            shape = form.shape()
            points = lr_hexagonal_points(params) if form.notation == "lr_hexagonal" else params
        except ValueError as error:
            for place in islice(range(len(params)) if places is None else places.tolist(), MOST_FAULTS):
                self.fault(pointer(place), str(error))
            return None
        if shape is not CRISP and np.count_nonzero(unordered := _unordered(shape, points)):
            self.met_unordered = True
            for row in (
                () if self.notation.get("allow_unordered") else np.flatnonzero(unordered)[:MOST_FAULTS]
            ):
                self.fault(pointer(int(row if places is None else places[row])), _disorder(form, params[row]))
        return Group(shape, points, places)


def _uniform(cells: Any) -> Floats | None:
    """If they are all plain numbers; or, with a row for each, if they are all equally long lists of those."""
    if isinstance(cells, np.ndarray):
        if cells.dtype.kind in "fiu" and cells.ndim <= 2 and cells.size:
            return np.ascontiguousarray(cells, dtype=float)
        cells = cells.tolist()
    if (kinds := set(map(type, cells))) <= PLAIN_NUMBERS:
        return floats(cells)
    if kinds <= _LISTS and len(sizes := set(map(len, cells))) == 1 and (size := sizes.pop()):
        numbers = flattened(cells)
        if PLAIN_NUMBERS.issuperset(map(type, numbers)):
            return floats(numbers).reshape(-1, size)
    return None


def is_in_range(params: Floats) -> bool:
    return lowest(params) >= -LARGEST and highest(params) <= LARGEST


def _unordered(shape: Shape, params: Floats) -> Flags:
    if isinstance(shape, LRFlat):
        return (params[:, 0] > params[:, -3]) | (params[:, -2] < 0) | (params[:, -1] < 0)
    falls = params[:, 0] > params[:, 1]
    for point in range(2, params.shape[1]):
        falls |= params[:, point - 1] > params[:, point]
    return falls


def _disorder(form: Form, params: Floats) -> str:
    written = ", ".join(f"{number:.12g}" for number in params.tolist())
    rule = {
        "points": "The points must run from low to high",
        "lr": "An L-R value (m, n, p, q) needs m ≤ n and spreads of 0 or more",
        "lr_hexagonal": "An L-R hexagonal value (a, b, …) needs a ≤ b and spreads of 0 or more",
    }[form.notation]
    advice = "Correct it, or check notation.lists, or set notation.allow_unordered."
    return f"{rule}, but this is ({written}). {advice}"


def _numbers(value: Any, key: str | None = None, *, may_be_empty: bool = False) -> Sequence[Any]:
    items = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(items, list | tuple) or not (items or may_be_empty):
        raise _BadValueError("This must be a list with at least one number.", key)
    for position, item in enumerate(items, 1):
        if not is_number(item):
            raise _BadValueError(f"Point {position} is {shown(item)}, not a number.", key)
    return items


def _height(cell: Any) -> float:
    if isinstance(cell, FuzzyNumber):
        return cell.height
    if not isinstance(cell, dict) or (height := cell.get("height")) is None:
        return 1.0
    if not is_number(height):
        raise _BadValueError(f"The height is a number, not {shown(height)}.", "height")
    try:
        check_height(height := float(floats([height])[0]))
    except ValueError as error:
        raise _BadValueError(str(error), "height") from None
    return height


def _object_form(cell: dict[Any, Any]) -> tuple[Form | int, Sequence[Any]]:
    notation = next((name for name in _OBJECT_FIELDS if name in cell), None)
    known = [notation, *_OBJECT_FIELDS[notation], "height"] if notation else [*_OBJECT_FIELDS, "height"]
    for key in cell:
        if key not in known:
            raise _BadValueError(unknown_field(key, known), key)
    if notation is None:
        raise _BadValueError('A value that is an object needs "points", "lr" or "lr_hexagonal".')
    points = _numbers(cell[notation], notation)
    if notation == "values":
        return len(points) if len(points) > 1 else 0, points
    extras: dict[str, Any] = {}
    for key in cell.keys() - {notation, "height"}:
        if notation == "points":
            extras[key] = tuple(floats(_numbers(cell[key], key, may_be_empty=True)).tolist())
        elif isinstance(cell[key], str):
            extras[key] = cell[key]
        else:
            raise _BadValueError('A side is named by text, such as "linear".', key)
    return Form(notation, len(points), **extras), points


def _own_form(number: FuzzyNumber) -> Form:
    shape = number.shape
    if isinstance(shape, Polygon):
        return Form("points", len(number.params), membership=shape.membership)
    if isinstance(shape, LRFlat):
        return Form("lr", shape.size, left=shape.left, right=shape.right)
    raise _BadValueError('A curved number cannot be put in a table. Use its .approximate("trapezoidal").')
