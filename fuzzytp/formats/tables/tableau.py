"""The tableau layout: a matrix of costs, with names and quantities in its margins."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fuzzytp.formats.tables import spelling
from fuzzytp.formats.tables.grid import Cell, Grid
from fuzzytp.formats.tables.headings import heading, is_total, side
from fuzzytp.formats.tables.notes import Notes, quoted, refusal
from fuzzytp.formats.tables.outline import HEADER_ROWS, Outline, has_number, ignore_rows, require_aligned
from fuzzytp.formats.tables.spelling import is_closed, is_number


@dataclass(frozen=True)
class Axis:
    """The rows of a tableau. Its columns are the rows of the flipped grid."""

    names: int | None
    """The row that names the columns."""
    body: Sequence[int]
    quantities: int | None
    penalties: int | None = None

    @property
    def used(self) -> list[int]:
        return [
            *self.body,
            *(row for row in (self.names, self.quantities, self.penalties) if row is not None),
        ]


@dataclass(frozen=True)
class Tableau:
    grid: Grid
    """With the sources as rows, whichever way the file has them."""
    rows: Axis
    columns: Axis
    labels: int
    """How many of the supply and the demand are labelled as such."""


Position = tuple[int, int]


def find_tableau(grid: Grid) -> Tableau | None:
    """Finds the margins by their labels, or else takes the last row and column."""
    if grid.height < 2 or grid.width < 2:
        return None
    supply, demand = _find_labels(grid)
    if not (supply and demand):
        turned = _find_labels(grid.flipped)
        if all(turned) or (any(turned) and not (supply or demand)):
            grid, (supply, demand) = grid.flipped, turned
    supply_column = supply[1] if supply else _last_with_numbers(grid.flipped)
    demand_row = demand[0] if demand else _last_with_numbers(grid)
    if supply_column is None or demand_row is None:
        return None
    stub = (
        _names_row(grid.flipped, demand[1], demand_row) if demand else _stub(grid, demand_row, supply_column)
    )
    header = _names_row(grid, *supply) if supply else _header(grid, stub, supply_column)
    first_row = _first_source(grid, supply_column) if header is None else header + 1
    rows = _axis(grid, header, first_row, demand_row, stub, "shortage")
    if stub is not None and stub > supply_column:
        columns = Axis(stub, range(supply_column + 1, stub), supply_column)
    else:
        first_column = 0 if stub is None else stub + 1
        columns = _axis(grid.flipped, stub, first_column, supply_column, header, "surplus")
    if not rows.body or not columns.body:
        return None
    return Tableau(grid, rows, columns, bool(supply) + bool(demand))


def find_matrix(grid: Grid) -> Tableau | None:
    """Finds named costs without margins, for when supply and demand are listed elsewhere."""
    widest = (row for row, cells in enumerate(grid.rows[:HEADER_ROWS]) if "" not in cells[1:])
    header = next(widest, None)
    if header is None or grid.width < 2:
        return None
    rows = [row for row in range(header + 1, grid.height) if _is_body(grid.rows[row], 0)]
    if not any(has_number(grid.rows[row][1:]) for row in rows):
        return None
    return Tableau(grid, Axis(header, rows, None), Axis(0, range(1, grid.width), None), 0)


def outline_tableau(tableau: Tableau, outline: Outline, notes: Notes) -> None:
    grid, rows, columns = tableau.grid, tableau.rows, tableau.columns
    _check_margins(tableau, notes)
    down = {"sources": columns.names, "supply": columns.quantities, "surplus_costs": columns.penalties}
    across = {"destinations": rows.names, "demand": rows.quantities, "shortage_costs": rows.penalties}
    for name, column in down.items():
        if column is not None:
            outline.fields[f"/{name}/*"] = [grid.down(column, rows.body)]
    for name, row in across.items():
        if row is not None:
            outline.fields[f"/{name}/*"] = [grid.across(row, columns.body)]
    for index, row in enumerate(rows.body):
        outline.fields[f"/costs/{index}/*"] = [grid.across(row, columns.body)]
    for view, axis in ((grid, rows), (grid.flipped, columns)):
        totals = [row for row, cells in enumerate(view.rows) if any(map(is_total, cells[:2]))]
        ignore_rows(view, axis.used, notes, harmless=[*range(axis.names or 0), *totals])
    role = "costs" if rows.quantities is None else "tableau"
    outline.describe(grid, role, grid.span(rows.used, columns.used), None)


def _find_labels(grid: Grid) -> tuple[Position | None, Position | None]:
    """The label above the supply column and the one beside the demand row."""
    edges = sorted({*range(min(3, grid.width)), grid.width - 1})
    demands = (
        (row, column)
        for row in range(1, grid.height)
        for column in edges
        if side(grid.rows[row][column]) == "demand" and has_number(grid.rows[row])
    )
    demand = next(demands, None)
    supplies = [
        (row, column)
        for row, cells in enumerate(grid.rows[: min(demand[0] if demand else grid.height, HEADER_ROWS)])
        if not is_number(cells[-1]) or row == 0 or side(cells[0])
        for column, cell in enumerate(cells)
        if side(cell) == "supply"
        and (column != demand[1] if demand else column > 0)
        and has_number(below[column] for below in grid.rows[row + 1 :])
    ]
    return (supplies[-1] if supplies else None), demand


def _last_with_numbers(grid: Grid) -> int | None:
    return next((row for row in reversed(range(grid.height)) if has_number(grid.rows[row])), None)


def _names_row(grid: Grid, row: int, column: int) -> int:
    """The label's own row, or the next where the label is merged over a header of two rows."""
    if row + 1 < grid.height:
        own, below = grid.rows[row], grid.rows[row + 1]
        if below[column] == "" and below.count("") < own.count("") and not any(map(side, below)):
            return row + 1
    return row


def _first_source(grid: Grid, supply_column: int) -> int:
    """The first row with a supply, or with nothing but costs where that supply is missing."""
    for row, cells in enumerate(grid.rows):
        if is_number(cells[supply_column]) or (is_number(cells[0]) and has_number(cells[1:])):
            return row
    return grid.height


def _stub(grid: Grid, demand_row: int, supply_column: int) -> int | None:
    """The first column holds names if it has no demand, and has words or an empty corner above it."""
    if is_number(grid.rows[demand_row][0]):
        return None
    first = _first_source(grid, supply_column)
    has_words = any(not _is_cost(cells[0]) for cells in grid.rows[first:demand_row])
    return (
        0
        if has_words or grid.rows[demand_row][0] != "" or _header(grid, 0, supply_column) is not None
        else None
    )


def _header(grid: Grid, stub: int | None, supply_column: int) -> int | None:
    """The last row above the sources that has a name for most columns."""
    start = 0 if stub is None else stub + 1
    for row in reversed(range(_first_source(grid, supply_column))):
        names = grid.rows[row][start:supply_column]
        if 2 * names.count("") < len(names):
            return row
    return None


def _is_cost(cell: Cell) -> bool:
    return cell == "" or is_closed(cell) or is_number(cell)


def _axis(grid: Grid, names: int | None, first: int, margin: int, stub: int | None, penalty: str) -> Axis:
    """The body lies between the names and the margin, or after a margin that follows the names directly."""
    labelled = (
        row
        for row in range(first, grid.height)
        if stub is not None and heading(grid.rows[row][stub]).subject in (penalty, "penalty")
    )
    penalties = next(labelled, None)
    rows = range(first, margin) or range(margin + 1, grid.height if names is not None else 0)
    body = [row for row in rows if row != penalties and _is_body(grid.rows[row], stub)]
    return Axis(names, body, margin, penalties)


def _is_body(cells: Sequence[Cell], stub: int | None) -> bool:
    """False for totals, and for units and remarks, which have words but no numbers."""
    if stub is None:
        return True
    name, rest = cells[stub], [*cells[:stub], *cells[stub + 1 :]]
    if is_total(name):
        return False
    if name == "":
        return has_number(rest)
    return not all(isinstance(cell, str) and not _looks_like_value(cell) for cell in rest)


def _looks_like_value(text: str) -> bool:
    return is_closed(text) or text.startswith("#") or any(map(str.isdigit, text))


def _check_margins(tableau: Tableau, notes: Notes) -> None:
    """Without labels, only the corner tells a tableau from a matrix of costs that lacks its margins."""
    grid, rows, columns = tableau.grid, tableau.rows, tableau.columns
    if rows.quantities is None or columns.quantities is None:
        return
    if rows.names is not None and not grid.is_flipped and grid.rows[rows.names][columns.quantities] != "":
        require_aligned(grid, rows.names, rows.body)
    if tableau.labels == 2:
        return
    corner = grid.rows[rows.quantities][columns.quantities]
    supply, demand = grid.down(columns.quantities, rows.body), grid.across(rows.quantities, columns.body)
    if is_number(corner) and not (
        _is_sum(corner, []) or any(_is_sum(corner, s.cells()) for s in (supply, demand))
    ):
        raise refusal(
            f"The last column should be the supply and the last row the demand, but their corner, "
            f"{quoted(corner)}, is not blank, 0 or a total. Add what is missing, "
            "and label them Supply and Demand.",
            grid.place(rows.quantities, columns.quantities),
        )
    if rows.names is not None and columns.names is not None:
        labels = grid.rows[rows.names][columns.quantities], grid.rows[rows.quantities][columns.names]
        if any(label != "" and not side(label) and not is_total(label) for label in labels):
            notes.warn(
                "margins_assumed",
                f"{quoted(labels[0])} was read as the supply and {quoted(labels[1])} as the demand, because "
                "they come last. Label them Supply and Demand to confirm it.",
            )


def _is_sum(total: Cell, cells: list[Cell]) -> bool:
    """Whether the cells add up to the total, point by point, in some style of writing numbers."""
    found = [spelling.readings(str(cell)) for cell in (total, *cells)]
    for style in spelling.STYLES:
        values = [each.get(style, next(iter(each.values()), 0.0)) for each in found]
        points = [value if isinstance(value, list) else [value] for value in values]
        if all(math.isclose(points[0][end], sum(each[end] for each in points[1:])) for end in (0, -1)):
            return True
    return False
