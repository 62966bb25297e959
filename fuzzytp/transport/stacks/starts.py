"""The named starts, for the tables of a stack that `which` lists. A start that is not here is run alone."""

from collections.abc import Callable

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.compiler import inline, kernel
from fuzzytp.transport.stacks.stack import (
    OPEN_CELLS,
    REAL_COLUMNS,
    REAL_ROWS,
    Ledgers,
    Stack,
    by_line_at,
    cheapest_at,
    ledger_at,
    network_at,
    new_ledgers,
)
from fuzzytp.transport.starts.assignment import assign_each
from fuzzytp.transport.starts.best_candidate import Round, take_round
from fuzzytp.transport.starts.least_cost import fill_in_order
from fuzzytp.transport.starts.north_west import walk_north_west
from fuzzytp.transport.starts.russell import closed_cell_price, russell_state, russell_steps
from fuzzytp.transport.starts.start import NO_ELECTIONS
from fuzzytp.transport.starts.vogel import vogel_steps

_LIVE, _LOGGED, _OPEN_ROWS, _OPEN_COLUMNS = range(4)
_NOTHING_COMBINED: Ints = np.empty((2, 0), np.int64)


def _north_west(stack: Stack, which: Ints) -> Ledgers:
    _walk_each(stack, which, ledgers := new_ledgers(stack))
    return ledgers


@kernel
def _walk_each(stack: Stack, which: Ints, ledgers: Ledgers) -> None:
    for place in which:
        walk_north_west(network_at(stack, place), ledger_at(stack, ledgers, place))


def _least_cost(stack: Stack, which: Ints) -> Ledgers:
    _fill_each(stack, which, ledgers := new_ledgers(stack))
    return ledgers


@kernel
def _fill_each(stack: Stack, which: Ints, ledgers: Ledgers) -> None:
    for place in which:
        fill_in_order(network_at(stack, place), ledger_at(stack, ledgers, place), cheapest_at(stack, place))


def _vogel(stack: Stack, which: Ints) -> Ledgers:
    ledgers = new_ledgers(stack)
    _vogel_each(stack, which, ledgers, np.empty((stack.lines, 2, 3), np.int64), np.empty((stack.lines, 2)))
    _fill_each(stack, which, ledgers)
    return ledgers


@kernel
def _vogel_each(stack: Stack, which: Ints, ledgers: Ledgers, places: Ints, costs: Floats) -> None:
    for place in which:
        network, ledger, lists = (
            network_at(stack, place),
            ledger_at(stack, ledgers, place),
            by_line_at(stack, place),
        )
        while not vogel_steps(
            network, ledger, lists, places, costs[: len(ledger.left)], stack.small_cost[place]
        ):
            pass


def _russell(stack: Stack, which: Ints) -> Ledgers:
    ledgers = new_ledgers(stack)
    _russell_each(stack, which, ledgers, np.empty((3, stack.lines)), np.empty((6, stack.lines), np.int64))
    return ledgers


@kernel
def _russell_each(stack: Stack, which: Ints, ledgers: Ledgers, figures: Floats, marks: Ints) -> None:
    for place in which:
        network, ledger = network_at(stack, place), ledger_at(stack, ledgers, place)
        state = russell_state(len(ledger.left), figures, marks)
        price = closed_cell_price(network, cheapest_at(stack, place).lane)
        while not russell_steps(network, ledger, by_line_at(stack, place), state, price):
            pass


def _best_candidate(stack: Stack, which: Ints) -> Ledgers:
    """All the tables take each round together. SciPy combines the candidates of one at a time."""
    ledgers, (count, cells) = new_ledgers(stack), stack.cost.shape
    slot, votes, partner = np.empty((3, count, stack.lines), np.int64)
    rounds = Round(
        stack.cheapest.copy(),
        np.empty((count, cells), bool),
        np.empty((count, cells)),
        slot,
        votes,
        partner,
        np.empty((count, cells)),
        NO_ELECTIONS,
    )
    progress, active, combined = np.zeros((count, 4), np.int64), which, _NOTHING_COMBINED
    progress[:, _LIVE] = stack.sizes[:, OPEN_CELLS]
    while True:
        _turn_each(stack, active, ledgers, rounds, combined, progress)
        if not len(active := active[progress[active, _LIVE] > 0]):
            break
        combined = assign_each(
            rounds.matrix[place, : rows * columns].reshape(rows, columns)
            for place, (rows, columns) in zip(
                active.tolist(), progress[active, _OPEN_ROWS:].tolist(), strict=True
            )
        )
    _fill_each(stack, which, ledgers)
    return ledgers


@inline
def _round_at(rounds: Round, place: int) -> Round:
    return Round(
        rounds.cells[place],
        rounds.is_candidate[place],
        rounds.weight[place],
        rounds.slot[place],
        rounds.votes[place],
        rounds.partner[place],
        rounds.matrix[place],
        rounds.elections,
    )


@kernel
def _turn_each(
    stack: Stack, which: Ints, ledgers: Ledgers, rounds: Round, combined: Ints, progress: Ints
) -> None:
    stop = 0
    for place in which:
        done, sizes = progress[place], stack.sizes[place]
        start, stop = stop, stop + min(done[_OPEN_ROWS], done[_OPEN_COLUMNS])
        done[_LIVE], done[_LOGGED], done[_OPEN_ROWS], done[_OPEN_COLUMNS] = take_round(
            network_at(stack, place),
            ledger_at(stack, ledgers, place),
            by_line_at(stack, place),
            _round_at(rounds, place),
            combined[0][start:stop],
            combined[1][start:stop],
            (done[_LIVE], done[_LOGGED], sizes[REAL_ROWS], sizes[REAL_COLUMNS]),
            stack.small_cost[place],
        )


STACKED_STARTS: dict[str, Callable[[Stack, Ints], Ledgers]] = {
    "north_west": _north_west,
    "least_cost": _least_cost,
    "vogel": _vogel,
    "russell": _russell,
    "best_candidate": _best_candidate,
}
