"""A plan, its comparison and its analyses, as tables to read."""

from collections.abc import Callable
from typing import Any

from fuzzytp.arrays import Document
from fuzzytp.cli.terminal import columns, figure, say, show_table


def show_report(name: str | None, allocations: Document, comparison: Document, analyses: Document) -> None:
    if name:
        say(name, "bold")
    word = "profit" if allocations["objective"] == "maximize" else "cost"
    if allocations["status"] == "infeasible":
        say(f"There is no feasible plan. {allocations['explanation']['detail']}", "bold red")
    else:
        say(f"Total {word}: {figure(allocations['total_cost'])} (proven optimal)", "bold green")
        _show_plan(allocations, word)
        _show_comparison(comparison, word)
    if "current_plan" in allocations:
        _show_current_plan(allocations["current_plan"], word)
    for analysis, result in analyses.items():
        if result is not None and analysis in _ANALYSES:
            _ANALYSES[analysis](result)
    for warning in allocations["warnings"]:
        say()
        say(f"Warning: {warning['detail']}", "yellow")


def _show_plan(allocations: Document, word: str) -> None:
    keys, headings = ("quantity", "unit_cost", "cost"), ("Quantity", f"Unit {word}", word.capitalize())
    shipments = columns(allocations["shipments"], "source", "destination", *keys)
    show_table("Shipments", ("From", "To", *headings), shipments, names=2)
    show_table("Unmet demand", ("At", *headings), columns(allocations["unmet_demand"], "destination", *keys))
    show_table("Unused supply", ("At", *headings), columns(allocations["unused_supply"], "source", *keys))
    cuts = (allocations["fuzzy_cost"] or {}).get("cuts", ())
    if any(cut["low"] != cut["high"] or cut["low"] is None for cut in cuts):
        rows = [
            ["unbounded" if end is None else end for end in row]
            for row in columns(cuts, "alpha", "low", "high")
        ]
        show_table(f"Fuzzy {word} of this plan", ("α", "Low", "High"), rows)


def _show_comparison(comparison: Document, word: str) -> None:
    rows = [
        [
            row["method"],
            row["initial_cost"],
            None if row["initial_gap"] is None else f"{row['initial_gap']:.1%}",
            row["iterations"],
            row["total_cost"],
            f"{row['seconds'] * 1000:,.2f}",
        ]
        for row in comparison["methods"]
    ]
    show_table("Methods", ("Start", f"Initial {word}", "Gap", "Iterations", f"Total {word}", "ms"), rows)


def _show_current_plan(verdict: Document, word: str) -> None:
    say()
    if verdict["saving"] is not None:
        total, saving = figure(verdict["total_cost"]), figure(verdict["saving"])
        say(
            f"The current plan is feasible. Its {word} is {total}; the optimum is better by {saving}.", "bold"
        )
    else:
        say("The current plan is not feasible:", "bold")
    for violation in verdict["violations"]:
        say(f"  {violation['detail']}")


def _show_envelope(levels: list[Document]) -> None:
    rows = [
        [*columns([level], "alpha", "best", "worst", "worst_bound")[0], _yes(level["exact"])]
        for level in levels
    ]
    show_table("Optimal total over all scenarios", ("α", "Best", "Worst", "Proven bound", "Exact"), rows)
    for reason in dict.fromkeys(level["reason"] for level in levels if level["reason"]):
        say(reason, "dim")


def _show_sensitivity(report: Document) -> None:
    rates, headings = ("quantity", "planned", "one_more", "one_less"), ("Planned", "One more", "One less")
    supply = columns(report["supply"], "source", *rates, "possibility_exceeded")
    demand = columns(report["demand"], "destination", *rates, "possibility_short")
    show_table(
        "Change of the total per unit of supply", ("Source", "Supply", *headings, "May run out"), supply
    )
    show_table(
        "Change of the total per unit of demand", ("Destination", "Demand", *headings, "May go short"), demand
    )
    for title, lanes, keys, labels in (
        ("The plan stays optimal between", "used_lanes", ("low", "high"), ("Low", "High")),
        ("Unused lanes", "unused_lanes", ("change_needed", "break_even"), ("Change needed", "Break-even")),
    ):
        rows = columns(report[lanes], "source", "destination", "unit_cost", *keys)
        marked = [[*row, _yes(lane["exact"])] for row, lane in zip(rows, report[lanes], strict=True)]
        show_table(title, ("From", "To", "Unit cost", *labels, "Exact"), marked, names=2)
    widest = [
        [x["source"], x["destination"], x["width"], f"{x['share']:.0%}"]
        for x in (report["width"] or {}).get("lanes", ())
    ]
    show_table("Lanes that widen the fuzzy cost most", ("From", "To", "Width", "Share"), widest, names=2)
    say()
    say("Other plans are equally good." if report["alternative_optima"] else "No other plan is as good.")


def _show_rankings(report: Document) -> None:
    rows = columns(report["results"], "ranking", "status", "total_cost", "moved_volume")
    show_table("Under each ranking", ("Ranking", "Status", "Total", "Volume moved"), rows, names=2)
    shared = columns(report["shared_shipments"], "source", "destination", "quantity")
    show_table("Shipments that all of them share", ("From", "To", "At least"), shared, names=2)


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"


_ANALYSES: dict[str, Callable[[Any], None]] = {
    "cost_envelope": _show_envelope,
    "sensitivity": _show_sensitivity,
    "rankings": _show_rankings,
}
