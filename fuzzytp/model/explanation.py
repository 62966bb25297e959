"""Why a problem has no plan, in a planner's words."""

from collections.abc import Sequence

from fuzzytp.arrays import Document
from fuzzytp.model.problem import Problem
from fuzzytp.transport.infeasibility import Bottleneck

_NAMES_IN_A_SENTENCE = 6


def explain(problem: Problem, bottleneck: Bottleneck) -> Document:
    is_demand = bottleneck.side == "destinations"
    names, others = problem.destinations, problem.sources
    if not is_demand:
        names, others = others, names
    group = [names[line] for line in bottleneck.group.tolist()]
    partners = [others[line] for line in bottleneck.partners.tolist()]
    return {
        "detail": _sentence(bottleneck, group, partners),
        "cause": "lane_minimums" if bottleneck.by_minimums else "bottleneck",
        "side": bottleneck.side,
        "destinations": group if is_demand else partners,
        "sources": partners if is_demand else group,
        "required": bottleneck.required,
        "available": bottleneck.available,
        "lane_capacity": bottleneck.lane_capacity,
        "tied_up": bottleneck.tied_up,
    }


def _sentence(bottleneck: Bottleneck, group: Sequence[str], partners: Sequence[str]) -> str:
    is_demand = bottleneck.side == "destinations"
    required, available = f"{bottleneck.required:,.12g}", f"{bottleneck.available:,.12g}"
    if bottleneck.by_minimums:
        way, quantity = ("into", "demand") if is_demand else ("out of", "supply")
        return (
            f"The minimums of the lanes {way} {group[0]} add up to {required}, "
            f"but its {quantity} is {available}."
        )
    need = f"{_listed(group)} must {'receive' if is_demand else 'send'} {required}"
    limits = []
    if partners:
        limits.append(f"the {'supply' if is_demand else 'demand'} of {_listed(partners)}")
    if bottleneck.tied_up:
        limits[-1] += f", less {bottleneck.tied_up:,.12g} owed to lane minimums elsewhere"
    if bottleneck.lane_capacity:
        limits.append(f"{bottleneck.lane_capacity:,.12g} over lanes filled to their maximum")
    if not limits:
        return f"{need}, but no open lane can carry any of it."
    return f"{need}, but the open lanes allow only {available}: {', and '.join(limits)}."


def _listed(names: Sequence[str]) -> str:
    shown = list(names[:_NAMES_IN_A_SENTENCE])
    if len(names) > len(shown):
        shown.append(f"{len(names) - len(shown):,} more")
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else shown[0]
