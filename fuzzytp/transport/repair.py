"""Keeping the answer right when quantities of very different sizes meet, such as 1e30 beside 5.

Pivots in floats lose a small flow that shares a cell with a huge one. So the flows of the last basis are
added up again in exact decimals. One that turns out to be past a bound leaves by a pivot of the dual
simplex, which keeps the basis optimal. One that is only rounding is dropped, and the line whose rounding it
is gives way.
"""

import operator
from decimal import Decimal, localcontext
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats
from fuzzytp.errors import ProofError
from fuzzytp.transport import ledger
from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.compiler import Checkpoint
from fuzzytp.transport.flows import Basis
from fuzzytp.transport.network import CLOSED, lane_ends
from fuzzytp.transport.precision import exact_reduced_costs
from fuzzytp.transport.rounding import EXACTLY, Reading, read, read_lines
from fuzzytp.transport.simplex import usual_patience
from fuzzytp.transport.tree import LEAVES_CLOSED, LEAVES_EMPTY, LEAVES_FULL, PIVOT_FIELDS, plant

_ZERO = Decimal(0)
_UNBOUNDED = Reading(Decimal("Infinity"), 0.0)


class _Cell(NamedTuple):
    lane: int
    row: int
    line: int
    """The column, as a line."""
    capacity: Reading

    def overshoot(self, flow: Decimal) -> Decimal:
        return flow - self.capacity.value if flow > self.capacity.value else abs(flow)


_Hung = list[tuple[int, int, _Cell]]
"""Each line but the root, after its parent: with that parent, and the cell between them."""


class Repaired(NamedTuple):
    basis: Basis
    pivots: Floats
    cut_off: Flags | None = None
    """If there is no plan: the table's lines that need more than can reach them."""


def repair(table: BalancedTable, basis: Basis, checkpoint: Checkpoint) -> Repaired:
    """From an optimal basis to one that is also feasible. A closed cell stays loaded if there is no plan."""
    with localcontext(EXACTLY):
        exact, seen = _ExactBasis(table, basis), set()
        pivots: list[list[float]] = []
        for _ in range(usual_patience(len(basis.tree.parent))):
            checkpoint()
            flows = exact.flows()
            done = Repaired(exact.planted(flows), np.array(pivots).reshape(-1, PIVOT_FIELDS))
            outside = [cell for cell, flow in flows.items() if not 0 <= flow <= cell.capacity.value]
            loaded = {cell: flow for cell, flow in flows.items() if cell.lane == CLOSED and flow}
            outside += [] if exact.closed_price else loaded
            if not outside and not 0 < sum(loaded.values()) <= exact.all_noise:
                return done
            leaving = min(outside or loaded)  # Bland's rule, which cannot cycle
            short = exact.short_side(leaving, is_over=flows[leaving] > 0)
            state = hash(frozenset(flows.items()))
            pivot = exact.pivot(done.basis, leaving, flows[leaving], short)
            if exact.drops_rounding and (pivot is None or state in seen):
                exact.keep_rounding()
            elif pivot is None and not exact.give_way(short, leaving.overshoot(flows[leaving])):
                cut_off = np.roll(short, table.network.rows * basis.is_turned)
                return done._replace(cut_off=cut_off) if outside else done
            pivots += [pivot] if pivot else []
            seen.add(state)
    raise ProofError("The quantities span too many orders of magnitude to prove a plan optimal.")


def with_exact_flows(table: BalancedTable, basis: Basis) -> Basis:
    """The same basis. A flow that is past a bound is put at that bound."""
    with localcontext(EXACTLY):
        exact = _ExactBasis(table, basis)
        return exact.planted(exact.flows())


class _ExactBasis:
    """Lines are numbered as in the basis's network, and its rows have positive stock."""

    def __init__(self, table: BalancedTable, basis: Basis) -> None:
        self._table, self._basis = table, basis
        network, tree, _ = basis
        self._ends = lane_ends(network)
        self._full, self.closed_price = tree.full.copy(), float(tree.cost[tree.lane == CLOSED].max())
        self._sizes = np.roll(table.own_quantities, network.rows if basis.is_turned else 0).tolist()
        self._stock, self._noise = [_ZERO] * len(self._sizes), [0.0] * len(self._sizes)
        self.drops_rounding, self._given = True, [_ZERO] * len(self._sizes)
        for cell in self._cells(np.flatnonzero(tree.full).tolist()):
            self._ship(cell.row, cell.line, cell.capacity)
        self._read_table()
        self._basic = self._cells(tree.lane[tree.lane != CLOSED].tolist())
        for line in np.flatnonzero(tree.lane == CLOSED).tolist():
            if (parent := int(tree.parent[line])) != line:
                self._basic.append(_Cell(CLOSED, min(line, parent), max(line, parent), _UNBOUNDED))

    def _line(self, table_line: int) -> int:
        turn = self._basis.network.rows if self._basis.is_turned else 0
        return (table_line + turn) % len(self._stock)

    def _read_table(self) -> None:
        table, rows = self._table, self._table.network.rows
        real = [*range(table.real_rows), *range(rows, rows + table.real_columns)]
        readings = read_lines(*np.split(table.own_quantities[real], [table.real_rows]))
        for line, (value, noise) in zip(map(self._line, real), readings, strict=True):
            self._stock[line] += -value if self._basis.is_turned else value
            self._noise[line] += noise
        if (lanes := table.problem.lanes) is not None:
            for lane in np.flatnonzero(lanes.least).tolist():
                ends = self._line(int(lanes.rows[lane])), self._line(rows + int(lanes.columns[lane]))
                self._ship(min(ends), max(ends), read(float(lanes.least[lane])))
        dummies = [self._line(line) for line in table.dummies]
        self._root = dummies[-1] if dummies else max(range(len(self._stock)), key=self._tolerance)
        if len(dummies) == 2:  # the dummy source has a little over, so that it never runs out by rounding
            total = Decimal(2 * self.all_noise) - sum(value for value, _ in readings[table.real_rows :])
            self._stock[dummies[0]] += -total if self._basis.is_turned else total

    def _tolerance(self, line: int) -> tuple[float, float]:
        """The line with the greatest is the one to give way."""
        return self._noise[line], self._sizes[line]

    def _ship(self, row: int, line: int, amount: Reading, sign: int = 1) -> None:
        for end, change in ((row, -amount.value), (line, amount.value)):
            self._stock[end] += sign * change
            self._noise[end] = max(self._noise[end] + sign * amount.noise, 0.0)

    def _cells(self, lanes: list[int]) -> list[_Cell]:
        network, problem = self._basis.network, self._table.problem
        rows, columns = (ends[lanes] for ends in self._ends)
        capacities = [_UNBOUNDED] * len(lanes)
        if len(network.capacity) and problem.lanes is not None:
            bounded = np.flatnonzero(np.isfinite(network.capacity[lanes]))
            ends = rows[bounded], columns[bounded]
            listed = problem.lanes_at(*(ends[::-1] if self._basis.is_turned else ends))
            bounds = problem.lanes.least[listed].tolist(), problem.lanes.most[listed].tolist()
            for index, least, most in zip(bounded.tolist(), *bounds, strict=True):
                capacities[index] = Reading(read(most).value - read(least).value, read(most).noise)
        return list(map(_Cell, lanes, rows.tolist(), (network.rows + columns).tolist(), capacities))

    def _hung_from(self, root: int, without: _Cell | None = None) -> _Hung:
        cells_at: list[list[_Cell]] = [[] for _ in self._stock]
        for cell in self._basic:
            if cell is not without:
                cells_at[cell.row].append(cell)
                cells_at[cell.line].append(cell)
        hung = [(cell.row + cell.line - root, root, cell) for cell in cells_at[root]]
        for line, _, above in hung:  # which grows as it is walked
            hung += [
                (cell.row + cell.line - line, line, cell) for cell in cells_at[line] if cell is not above
            ]
        return hung

    def flows(self) -> dict[_Cell, Decimal]:
        """From the leaves inwards, each cell carries all that the lines below it have left."""
        hung = self._hung_from(self._root)
        if self.drops_rounding:
            self._drop_rounding(hung)
        left, flows = self._adjusted_stock(), {}
        for line, parent, cell in reversed(hung):
            left[parent] += left[line]
            flows[cell] = left[line] if line == cell.row else -left[line]
        return flows

    def _adjusted_stock(self) -> list[Decimal]:
        return list(map(operator.add, self._stock, self._given))

    @property
    def all_noise(self) -> float:
        return 2 * sum(self._noise) + self._table.negligible * len(self._noise)

    def keep_rounding(self) -> None:
        """Some of what was dropped may have been needed. From now on, lines give way only where they must."""
        self.drops_rounding, self._given = False, [_ZERO] * len(self._given)

    def give_way(self, short: Flags, lack: Decimal) -> bool:
        """Let a line make up what no lane can bring, if that is rounding. Each moves one way only."""
        side, change = (~short, -lack) if short[self._root] else (short, lack)
        lines = [line for line in np.flatnonzero(side).tolist() if self._given[line] * change >= 0]
        given = float(abs(change + sum(self._given[line] for line in lines)))
        if not lines or given > self._table.negligible + sum(self._noise[line] for line in lines):
            return False
        self._given[max(lines, key=self._tolerance)] += change
        return True

    def _drop_rounding(self, hung: _Hung) -> None:
        """Put on its bound each flow that misses it by no more than the noise of the lines that feed it."""
        left, noise, yielding = self._adjusted_stock(), self._noise.copy(), list(range(len(self._stock)))
        for line, parent, cell in reversed(hung):
            sign = 1 if line == cell.row else -1
            flow = sign * left[line]
            bound = Reading(_ZERO, 0.0) if 2 * flow <= cell.capacity.value else cell.capacity
            if abs(float(flow - bound.value)) <= self._table.negligible + noise[line] + bound.noise:
                self._given[yielding[line]] += sign * (bound.value - flow)
                left[parent] += sign * bound.value
                noise[parent] += bound.noise
            else:
                left[parent] += left[line]
                noise[parent] += noise[line]
                yielding[parent] = max(yielding[parent], yielding[line], key=self._tolerance)

    def planted(self, flows: dict[_Cell, Decimal]) -> Basis:
        network, records = self._basis.network, []
        for line, _, cell in reversed(self._hung_from(0)):
            most = np.inf if cell.capacity is _UNBOUNDED else network.capacity[cell.lane]
            flow = most if flows[cell] >= cell.capacity.value else min(max(float(flows[cell]), 0.0), most)
            outcome = ledger.CLOSES_ROW if line == cell.row else ledger.CLOSES_COLUMN
            records.append((cell.row, cell.line - network.rows, flow, outcome, cell.lane == CLOSED))
        tree = plant(network, np.array(records, float), self.closed_price)
        tree.full[:] = self._full
        return self._basis._replace(tree=tree)

    def short_side(self, leaving: _Cell, is_over: bool) -> Flags:
        """The lines that would lack something if the cell were put at its bound."""
        end = leaving.line if is_over else leaving.row
        short = np.zeros(len(self._stock), bool)
        short[[end, *(line for line, _, _ in self._hung_from(end, without=leaving))]] = True
        return short

    def pivot(self, basis: Basis, leaving: _Cell, flow: Decimal, short: Flags) -> list[float] | None:
        """Let in the cheapest lane that brings more to the short side. Returns the log's row, if one does."""
        network, (rows, columns) = basis.network, self._ends
        full = self._full if len(self._full) else np.zeros(len(rows), bool)
        from_short, to_short = short[rows], short[network.rows :][columns]
        helps = (from_short != to_short) & (from_short == full) & np.isfinite(network.cost)
        lanes = np.flatnonzero(helps)
        if len(lanes := lanes[lanes != leaving.lane]) == 0:
            return None
        rates = exact_reduced_costs(network, basis.tree)[lanes] * np.where(full[lanes], -1, 1)
        (entering,) = self._cells([int(lanes[rates.argmin()])])
        if full[entering.lane]:
            self._full[entering.lane] = False
            self._ship(entering.row, entering.line, entering.capacity, -1)
        state = LEAVES_CLOSED if leaving.lane == CLOSED else LEAVES_EMPTY
        if flow > leaving.capacity.value:
            self._full[leaving.lane], state = True, LEAVES_FULL
            self._ship(leaving.row, leaving.line, leaving.capacity)
        self._basic[self._basic.index(leaving)] = entering
        cells = entering.row, entering.line - network.rows, leaving.row, leaving.line - network.rows
        return [*cells, float(leaving.overshoot(flow)), float(rates.min()), state, False]
