"""A quick estimate of the duals, for tables in which each row serves many columns.

Every column buys where it is cheapest. A row that is asked for too much raises its price and one that is
asked for too little lowers it, by a step that grows while the direction holds and shrinks when it turns.
It only has to be close: MODI follows.
"""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats
from fuzzytp.transport.compiler import SLICE, Checkpoint, inline, kernel, uint32, uint64
from fuzzytp.transport.network import Network, capacity_of

_ROUNDS = 30
_MOST_PURCHASES = 16
"""Per buyer and round, which keeps a round linear in the lanes even with a dummy among the buyers."""


class _Market(NamedTuple):
    """On the transposed network: its rows are the buyers, and its columns the sellers."""

    potential: Floats
    step: Floats
    direction: Floats
    asked: Floats
    offers: Floats
    """Of each lane: its cost less the seller's dual; infinite once the buyer has taken it."""


def estimate(buyers: Network, checkpoint: Checkpoint) -> tuple[Floats, Floats]:
    """Duals for the lines of `buyers`, and for each lane a key that puts the most wanted ones lowest."""
    sellers, costs = buyers.columns, buyers.cost[np.isfinite(buyers.cost)]
    spread = (
        float(np.subtract(*np.percentile(costs[:: len(costs) // 2000 + 1], (60, 20)))) if len(costs) else 0.0
    )
    market = _Market(
        np.zeros(len(buyers.quantity)),
        np.full(sellers, spread / 2),
        np.zeros(sellers),
        np.empty(sellers),
        np.empty(len(buyers.cost)),
    )
    rounds = max(1, SLICE // (4 * len(buyers.cost)))
    for done in range(0, _ROUNDS, rounds):
        _haggle(buyers, market, min(rounds, _ROUNDS - done))
        checkpoint()
    _rank_lanes(buyers, market)
    return market.potential, market.offers


@inline
def _buy(buyers: Network, market: _Market, buyer: int) -> None:
    first, last, need = buyers.first[buyer], buyers.first[buyer + 1], buyers.quantity[buyer]
    sellers, offers, duals = (
        buyers.column[first:last],
        market.offers[first:last],
        market.potential[buyers.rows :],
    )
    for index in range(len(offers)):
        offers[index] = buyers.cost[uint64(first + index)] - duals[uint32(sellers[index])]
    for _ in range(_MOST_PURCHASES):
        best, chosen = np.inf, -1
        for index in range(len(offers)):
            if offers[index] < best:
                best, chosen = offers[index], index
        if chosen < 0:
            return
        seller = sellers[chosen]
        bought = min(need, capacity_of(buyers, first + chosen), buyers.quantity[buyers.rows + seller])
        market.asked[seller] += bought
        market.potential[buyer], offers[chosen], need = best, np.inf, need - bought
        if need <= 0:
            return


@kernel
def _haggle(buyers: Network, market: _Market, rounds: int) -> None:
    for _ in range(rounds):
        for seller in range(buyers.columns):
            market.asked[seller] = 0.0
        for buyer in range(buyers.rows):
            _buy(buyers, market, buyer)
        for seller in range(buyers.columns):
            direction = np.sign(buyers.quantity[buyers.rows + seller] - market.asked[seller])
            market.step[seller] *= 1.2 if direction * market.direction[seller] > 0 else 0.6
            market.direction[seller] = direction
            market.potential[buyers.rows + seller] += direction * market.step[seller]


@kernel
def _rank_lanes(buyers: Network, market: _Market) -> None:
    """A lane that its buyer takes ranks by the regret of losing it; any other by its reduced cost."""
    for buyer in range(buyers.rows):
        _buy(buyers, market, buyer)
        runner_up = 1e300
        for lane in range(buyers.first[buyer], buyers.first[buyer + 1]):
            runner_up = min(runner_up, market.offers[lane])
        for lane in range(buyers.first[buyer], buyers.first[buyer + 1]):
            offer, paid = (
                buyers.cost[lane] - market.potential[buyers.rows + buyers.column[lane]],
                market.potential[buyer],
            )
            market.offers[lane] = offer - (runner_up if offer <= paid else paid)
