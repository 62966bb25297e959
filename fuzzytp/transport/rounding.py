"""Which differences between quantities are only rounding.

A quantity is read as its owner wrote it: a whole number or a short decimal is exact, however large. One that
fills all the digits of a float was computed, and its last digits mean nothing. No tolerance is a share of the
table's total, so a huge quantity hides no small one.
"""

import math
from decimal import MAX_PREC, Context, Decimal, localcontext
from operator import neg
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, lowest

BALANCED = 1e-9
"""The share of its own quantity by which a line may be off without the plan reporting it."""

FLOAT_DOUBT = 1e-14
"""A sum of floats that is under this share of its terms has to be added up again, exactly."""

EXACTLY = Context(prec=MAX_PREC)

_COMPUTED_NOISE = 4e-15


class Reading(NamedTuple):
    value: Decimal
    noise: float
    """By how much rounding may have moved it."""


def read(quantity: float) -> Reading:
    if quantity.is_integer() and quantity < 2**53:
        return Reading(Decimal(int(quantity)), 0.0)
    if float(short := f"{quantity:.12g}") == quantity:
        return Reading(Decimal(short), 0.0)
    return Reading(Decimal(quantity), _COMPUTED_NOISE * quantity)


def read_lines(supply: Floats, demand: Floats) -> list[Reading]:
    """Each supply, then minus each demand. A figure that stands on both sides has no noise, as it cancels."""
    sides = supply.tolist(), demand.tolist()
    shared = set(sides[0]).intersection(sides[1])
    readings = []
    for is_demand, quantities in enumerate(sides):
        for quantity in quantities:
            value, noise = read(quantity)
            readings.append(
                Reading(value.copy_negate() if is_demand else value, 0.0 if quantity in shared else noise)
            )
    return readings


def smallest_positive(quantities: Floats) -> float:
    if len(quantities) and (least := lowest(quantities)) > 0:
        return least
    return float(quantities.min(where=quantities > 0, initial=np.inf))


def listed_smallest(quantities: list[float]) -> float:
    least = min(quantities)
    return least if least > 0 else smallest_positive(np.array(quantities))


def negligible(smallest: float) -> float:
    """What any line may be off by, given the smallest quantity. It is always far less than a unit."""
    return BALANCED * min(smallest, 1e6)


def excess(supply: Floats, demand: Floats) -> float:
    """Total supply minus total demand; 0.0 where they differ by rounding alone."""
    return listed_excess(supply.tolist(), demand.tolist())


def listed_excess(supply: list[float], demand: list[float]) -> float:
    difference = math.fsum([*supply, *map(neg, demand)])
    if difference == 0:
        return 0.0
    floor = negligible(listed_smallest(supply + demand))
    if abs(difference) <= floor:
        return 0.0
    if abs(difference) > FLOAT_DOUBT * (sum(supply) + sum(demand)):
        return difference
    total, noise = Decimal(0), 0.0
    with localcontext(EXACTLY):
        for reading in sorted(
            read_lines(np.array(supply), np.array(demand)), key=lambda reading: -abs(reading.value)
        ):
            total += reading.value
            noise = noise + reading.noise if total else 0.0  # large lines that cancel leave no doubt behind
    return float(total) if abs(float(total)) > floor + noise else 0.0
