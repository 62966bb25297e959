"""Decides which sheet or file holds the costs, the supply and the demand, and in which layout."""

from collections.abc import Sequence

from fuzzytp.formats.tables.grid import Grid
from fuzzytp.formats.tables.lists import Listing, find_lanes, find_quantities, outline_listing
from fuzzytp.formats.tables.notes import Notes, quoted, refusal, some_of
from fuzzytp.formats.tables.outline import Outline, has_number
from fuzzytp.formats.tables.settings import TableSettings
from fuzzytp.formats.tables.tableau import Tableau, find_matrix, find_tableau, outline_tableau
from fuzzytp.formats.tables.values import name_of
from fuzzytp.formats.tables.workbook import is_named

EXPECTED = (
    "Expected a tableau (costs, with the supply in the last column and the demand in the last row), or a "
    "lane list headed Source, Destination and Cost."
)
HEADINGS = {"supply": "Source and Supply", "demand": "Destination and Demand"}


def lay_out(grids: Sequence[Grid], settings: TableSettings, notes: Notes) -> Outline:
    costs = _find_costs(grids, settings)
    outline, used = Outline(), [costs.grid.origin]
    if isinstance(costs, Tableau):
        outline_tableau(costs, outline, notes)
    else:
        outline_listing(costs, outline, notes)
    if "/supply/*" not in outline.fields:
        listings = [each for grid in grids if grid.origin is not used[0] for each in find_quantities(grid)]
        for role in HEADINGS:
            listing = _only_listing(listings, role, costs.grid)
            _add_quantities(listing, outline, notes)
            used.append(listing.grid.origin)
    for grid in grids:
        if not any(grid.origin is origin for origin in used):
            _leave_out(grid, notes)
    return outline


def is_part(grids: Sequence[Grid], settings: TableSettings) -> bool:
    """Whether the grids hold lanes, supply or demand, but not all that a problem needs."""
    roles = set()
    for grid in grids:
        if _lanes(grid, settings):
            roles.add("lanes")
        elif (tableau := find_tableau(grid)) and tableau.labels == 2:
            return False
        else:
            roles |= {listing.role for listing in _sure_quantities(grid)}
    if roles == set(HEADINGS):
        return not any(find_matrix(grid) for grid in grids if not find_quantities(grid))
    return 0 < len(roles) < 3


def _find_costs(grids: Sequence[Grid], settings: TableSettings) -> Tableau | Listing:
    """Tables that say what they are come before those known only by their shape."""
    candidates = _candidates(grids, settings.sheet)
    found: list[Tableau | Listing] = [each for grid in candidates if (each := _lanes(grid, settings))]
    if settings.layout != "lanes":
        others = [grid for grid in candidates if all(grid is not each.grid for each in found)]
        tableaux = {grid: find_tableau(grid) for grid in others}
        found += [each for each in tableaux.values() if each and each.labels == 2]
        found = found or _unlabelled(tableaux, grids)
    if len(found) > 1:
        places = some_of([each.grid.origin.place() or "a file without a name" for each in found])
        sheet = found[0].grid.origin.sheet
        advice = "Send one at a time" if sheet is None else f"Choose one: set sheet={sheet}, for example"
        raise refusal(f"There are several tables of costs: {places}. {advice}.")
    if not found:
        has_lists = any(map(_sure_quantities, grids))
        lead = (
            "There is a supply or demand list, but no table of costs." if has_lists else "No table was found."
        )
        raise refusal(f"{lead} {EXPECTED}", candidates[0].origin.place() if len(candidates) == 1 else "")
    return found[0]


def _candidates(grids: Sequence[Grid], sheet: str | None) -> Sequence[Grid]:
    sheets = [quoted(grid.origin.sheet) for grid in grids if grid.origin.sheet is not None]
    if sheet is None or not sheets:
        return grids
    named = [grid for grid in grids if is_named(grid.origin, sheet)]
    if not named:
        raise refusal(f"There is no sheet {quoted(sheet)}. Set sheet to one of {', '.join(sheets[:20])}.")
    return named


def _lanes(grid: Grid, settings: TableSettings) -> Listing | None:
    if settings.layout == "tableau":
        return None
    return find_lanes(grid, is_expected=settings.layout == "lanes" and not find_quantities(grid))


def _sure_quantities(grid: Grid) -> list[Listing]:
    """Numbers in other columns may be the costs of a tableau."""
    listings = find_quantities(grid)
    return [listing for listing in listings if listing.is_shared or not listing.has_unused_numbers]


def _unlabelled(tableaux: dict[Grid, Tableau | None], grids: Sequence[Grid]) -> list[Tableau | Listing]:
    listed = {grid: find_quantities(grid) for grid in grids}
    if len(grids) > 1 and {each.role for listings in listed.values() for each in listings} == set(HEADINGS):
        return [matrix for grid in tableaux if not listed[grid] and (matrix := find_matrix(grid))]
    return [tableau for grid, tableau in tableaux.items() if tableau and not _sure_quantities(grid)]


def _only_listing(listings: list[Listing], role: str, costs: Grid) -> Listing:
    found = [listing for listing in listings if listing.role == role]
    if not found:
        raise refusal(
            f"These costs come without the {role}. Add a sheet or file with the columns {HEADINGS[role]}.",
            costs.origin.place(),
        )
    if len(found) > 1:
        places = some_of([listing.grid.origin.place() or "a file without a name" for listing in found])
        raise refusal(f"There are several tables of {role}: {places}. Keep one.")
    return found[0]


def _add_quantities(listing: Listing, outline: Outline, notes: Notes) -> None:
    """Adds a supply or demand list, in the order of the cost matrix if there is one."""
    own = Outline(tables=outline.tables)
    outline_listing(listing, own, notes)
    pointer = "/sources/*" if listing.role == "supply" else "/destinations/*"
    if pointer not in outline.fields:
        outline.fields |= own.fields
        return
    [in_matrix], [in_list] = outline.fields[pointer], own.fields.pop(pointer)
    wanted, listed = [name_of(c) for c in in_matrix.cells()], [name_of(c) for c in in_list.cells()]
    for strip, names, others in ((in_matrix, wanted, set(listed)), (in_list, listed, set(wanted))):
        for index, name in enumerate(names):
            if name not in others:
                detail = f"{quoted(name)} must stand once in the costs and once in the {listing.role} list."
                raise refusal(detail, strip.place(index))
            others.remove(name)
    positions = {name: index for index, name in enumerate(listed)}
    order = [positions[name] for name in wanted]
    outline.fields |= {key: [strip.take(order) for strip in strips] for key, strips in own.fields.items()}


def _leave_out(grid: Grid, notes: Notes) -> None:
    """A workbook may have sheets for other purposes, but a file was sent in order to be read."""
    if grid.origin.sheet is None:
        raise refusal(
            "This file is not part of the problem, which is complete without it. Send it on its own.",
            grid.origin.place(),
        )
    is_data = bool(find_quantities(grid)) and any(map(has_number, grid.rows))
    notes.ignore(grid.origin.place(), has_numbers=is_data)
