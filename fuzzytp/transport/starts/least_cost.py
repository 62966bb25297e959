"""The least-cost rule: always the cheapest open cell."""

from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.compiler import Checkpoint, int64, kernel
from fuzzytp.transport.ledger import Ledger, allocate, is_usable, new_ledger
from fuzzytp.transport.network import Network
from fuzzytp.transport.ordering import Cheapest
from fuzzytp.transport.starts.start import Start, finish


def least_cost(table: BalancedTable, checkpoint: Checkpoint) -> Start:
    return finish_cheapest_first(table, new_ledger(table.network))


def finish_cheapest_first(table: BalancedTable, ledger: Ledger) -> Start:
    fill_in_order(table.network, ledger, table.cheapest)
    return finish(table.network, ledger)


@kernel
def fill_in_order(network: Network, ledger: Ledger, cells: Cheapest) -> None:
    for index in range(len(cells.lane)):
        row, column, lane = (
            int64(cells.row[index]),
            int64(cells.column[index]),
            int64(cells.lane[index]),
        )
        if is_usable(network, ledger, row, column, lane):
            allocate(network, ledger, row, column, lane)
