"""What is stored comes back bit for bit, in every format."""

import numpy as np
import pytest

from fuzzytp.jobs.packing import COMPACT, FORMATS, pack, unpack
from fuzzytp.jobs.serialisation import decode_problem, encode_problem
from fuzzytp.limits import Limits
from fuzzytp.model.problem import Options
from fuzzytp.reading.precedents import Precedents
from fuzzytp.reading.problem import load_problem
from tests.support.networks import EVERY_FIELD
from tests.support.snapshot import EVERY_SHAPE
from tests.support.tables import MARCH, triangular_problem

FIGURES = [
    [],
    [0.0, -0.0],
    [0.1 + 0.2, 0.3],
    [1, 2.5, 3],
    [1e-7, 1],
    [5e-324, 1],
    [-1.5, 2],
    [655.34, 655.35, 655.36],
    [65_534, 65_535, 65_536],
    [2**31 - 2, 2**31 - 1, 2**31],
    [-(2**31), 0],
    [21_474_836.47, 0.01],
    [1, np.inf],
    [1, np.nan],
]


def as_bits(arrays):
    return [(array.dtype, array.shape, array.tobytes()) for array in arrays]


@pytest.mark.parametrize("version", FORMATS)
def test_arrays_come_back_bit_for_bit(version):
    rng = np.random.default_rng(0)
    drawn = [rng.uniform(-1, 10**size, (5, 3)).round(places) for size in range(11) for places in range(9)]
    for figures in [*map(np.float64, FIGURES), *drawn]:
        for arrays in ([figures], [figures, np.empty((0, 3)), figures[::-1]], [figures, np.arange(3)]):
            header, back = unpack(pack(["é", None], arrays, version))
            assert (header, as_bits(back)) == (["é", None], as_bits(arrays))


@pytest.mark.parametrize("version", FORMATS)
def test_a_large_value_is_read_from_its_pieces(version):
    figures = np.random.default_rng(0).uniform(0, 9, 200_000).round(2)
    stored = pack({}, [figures], version)
    assert as_bits(unpack(stored[:999], [stored[999:5000], stored[5000:]])[1]) == as_bits([figures])


@pytest.mark.parametrize(
    "document",
    [
        MARCH,
        EVERY_FIELD,
        EVERY_SHAPE,
        triangular_problem(0),
        triangular_problem(1, 1, 2)
        | {"name": "March", "sources": ["Leeds"], "destinations": ["York", "Hull"], "supply": [1 / 3]}
        | {"objective": "maximize", "options": {"shortfall": "allowed", "rounding": {"costs": 1}}},
    ],
)
def test_a_compact_problem_is_the_same_problem_in_fewer_bytes(document):
    usual = encode_problem(load_problem(document, Limits()))
    compact = encode_problem(Precedents(Limits(), Options()).load(document), COMPACT)
    assert compact[0] == COMPACT
    assert len(compact) < len(usual)
    assert encode_problem(decode_problem(compact)) == usual
