"""The textbook's choice of the entering cell. `shortlist.py` has the fast one."""

from fuzzytp.transport.compiler import int64, step
from fuzzytp.transport.network import CLOSED, Network, column_of, is_full
from fuzzytp.transport.tree import Tree


@step
def scan_table(network: Network, tree: Tree, tolerance: float, take_first: bool) -> tuple[int, int, int]:
    """The most negative reduced cost, ties to the lowest row and column. Needs fresh potentials.

    With `take_first` it is Bland's rule: the first negative one. Returns row, column and lane; the lane is
    CLOSED when nothing improves.
    """
    best, entering = 0.0, (int64(0), int64(0), int64(CLOSED))
    for row in range(network.rows):
        for lane in range(network.first[row], network.first[row + 1]):
            column = column_of(network, row, lane)
            reduced = network.cost[lane] - tree.potential[row] - tree.potential[network.rows + column]
            if is_full(tree.full, lane):
                reduced = -reduced
            if reduced < best - tolerance:
                best, entering = reduced, (row, column, lane)
                if take_first:
                    return entering
    return entering
