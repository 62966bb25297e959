"""What a starting method hands to MODI."""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.ledger import MADE, MADE_ON_CLOSED, OPEN_COLUMNS, Ledger, fill_closed_cells
from fuzzytp.transport.network import Network
from fuzzytp.transport.shortlist import Shortlist

FAST = "fast"

TEXTBOOK_CELLS = 10_000
"""Up to this size a named method follows the textbook's pricing, and its trace shows every tableau."""

NO_ELECTIONS = np.empty((0, 4), np.int64)


class Start(NamedTuple):
    allocations: Floats
    uses_closed_cells: bool
    is_turned: bool = False
    """Whether the allocations are on the transposed table."""
    seed: Shortlist | None = None
    """Lanes that fast pricing should try first."""
    elections: Ints = NO_ELECTIONS
    """The rounds of `best_candidate`: (allocations before the round, row, column, ELECTED | COMBINED)."""


ELECTED, COMBINED = 1, 2


def finish(network: Network, ledger: Ledger) -> Start:
    if ledger.counts[OPEN_COLUMNS]:
        fill_closed_cells(network, ledger)
    return Start(ledger.allocations[: ledger.counts[MADE]], bool(ledger.counts[MADE_ON_CLOSED]))
