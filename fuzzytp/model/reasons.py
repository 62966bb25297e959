"""What decided each allocation of a starting plan, worked out again for the trace of a small table.

Figures are in the owner's sign. One that a closed lane makes boundless is "M"; a finished line has null.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fuzzytp.arrays import Document, Flags, Floats
from fuzzytp.model.tableau import Cell, dense_table
from fuzzytp.transport import ledger
from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.starts.start import COMBINED, ELECTED
from fuzzytp.transport.trace import Trace

_MOST_FIGURES = 250_000
"""For a whole start. Past it, only the figure that won is given, not those of the other lines or cells."""


class _Moment(NamedTuple):
    """The table just before an allocation."""

    made: int
    cell: Cell
    costs: Floats
    """To minimise. Infinite on a closed lane; NaN in a finished line and on a full lane."""
    is_open: Flags
    table: BalancedTable
    trace: Trace

    def fits(self, figures: int) -> bool:
        return figures * len(self.trace.allocations) <= _MOST_FIGURES

    def by_side(self, figures: Floats) -> Document:
        listed = _listed(figures)
        return {"rows": listed[: len(self.costs)], "columns": listed[len(self.costs) :]}


def _listed(figures: Floats) -> Any:
    listed = figures.astype(object)
    listed[np.isinf(figures)], listed[np.isnan(figures)] = "M", None
    return listed.tolist()


def _vogel(moment: _Moment) -> Document:
    costs, (row, column) = moment.costs, moment.cell
    if min(moment.is_open[: len(costs)].sum(), moment.is_open[len(costs) :].sum()) <= 1:
        return {"rule": "remainder"}
    two = np.concatenate([np.partition(side, 1, axis=1)[:, :2] for side in (costs, costs.T)])
    cheapest, second = two[:, 0], np.where(np.isnan(two[:, 1]), np.inf, two[:, 1])
    penalties = np.where(np.isfinite(cheapest), second - np.nan_to_num(cheapest), np.nan)
    lines = [
        line
        for line in (row, len(costs) + column)
        if np.isclose(cheapest[line], costs[row, column], 1e-12, 0)
    ]
    line = max(lines or [row], key=lambda line: float(f"{penalties[line]:.12g}"))
    reason = {
        "rule": "penalty",
        "line": "row" if line < len(costs) else "column",
        "penalty": _listed(penalties[line : line + 1])[0],
    }
    return reason | ({"penalties": moment.by_side(penalties)} if moment.fits(len(penalties)) else {})


def _russell(moment: _Moment) -> Document:
    costs, sign = moment.costs, moment.table.problem.sign
    by_row, by_column = np.fmax.reduce(costs, axis=1), np.fmax.reduce(costs, axis=0)
    deltas = sign * (np.where(np.isinf(costs), np.nan, costs) - by_row[:, None] - by_column) + 0.0
    reason = {"rule": "delta", "delta": _listed(deltas[moment.cell[0], moment.cell[1], None])[0]}
    if moment.fits(len(moment.is_open)):
        reason["dearest"] = moment.by_side(sign * np.concatenate([by_row, by_column]) + 0.0)
    return reason | ({"deltas": _listed(deltas)} if moment.fits(costs.size) else {})


def _best_candidate(moment: _Moment) -> Document:
    (row, column), elections = moment.cell, moment.trace.elections
    if row >= moment.table.real_rows or column >= moment.table.real_columns:
        return {"rule": "remainder"}
    rounds = np.unique(elections[elections[:, 0] <= moment.made, 0])
    votes = elections[elections[:, 0] == rounds.max(initial=-1)]
    combination = votes[votes[:, 3] & COMBINED > 0, 1:3].tolist()
    if all(chosen_row != row for chosen_row, _ in combination):  # past the end of a long table's log
        return {"rule": "combination"}
    reason: Document = {"rule": "combination" if [row, column] in combination else "cheaper_in_row"}
    if moment.fits(len(votes)) or rounds[-1] == moment.made:
        reason |= {"candidates": votes[votes[:, 3] & ELECTED > 0, 1:3].tolist(), "combination": combination}
    return reason | {"round": len(rounds)}


REASONS: dict[str, Callable[[_Moment], Document]] = {
    "north_west": lambda moment: {"rule": "first_open"},
    "least_cost": lambda moment: {"rule": "cheapest"},
    "vogel": _vogel,
    "russell": _russell,
    "best_candidate": _best_candidate,
}
"""By method. A start needs no entry here."""


def reasons(table: BalancedTable, trace: Trace, method: str) -> Iterator[Document]:
    """One for each allocation."""
    costs = dense_table(table)[0]
    is_open = np.ones(len(table.network.quantity), bool)
    explain: Callable[[_Moment], Document] = REASONS.get(method, lambda moment: {})
    for index, record in enumerate(trace.allocations.tolist()):
        row, column = cell = int(record[ledger.ROW]), int(record[ledger.COLUMN])
        is_forced = record[ledger.ON_CLOSED] and method != "north_west"
        yield (
            {"rule": "no_open_lane"}
            if is_forced
            else explain(_Moment(index, cell, costs, is_open, table, trace))
        )
        if record[ledger.OUTCOME] == ledger.CLOSES_ROW:
            costs[row], is_open[row] = np.nan, False
        elif record[ledger.OUTCOME] == ledger.CLOSES_COLUMN:
            costs[:, column], is_open[len(costs) + column] = np.nan, False
        else:
            costs[cell] = np.nan
