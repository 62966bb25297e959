"""A plan as Python objects. The library and the client both give these."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

Document = dict[str, Any]


class Shipment(NamedTuple):
    source: str
    destination: str
    quantity: float
    unit_cost: float
    cost: float


class Cut(NamedTuple):
    """The costs that are possible to at least the degree `alpha`. An unbounded end is None."""

    alpha: float
    low: float | None
    high: float | None


@dataclass(frozen=True, slots=True)
class FuzzyCost:
    cuts: list[Cut]
    points: list[float] | None
    """Its corners, when the lanes in use share one piecewise linear shape."""


@dataclass(frozen=True, slots=True)
class Certificate:
    """The duals of the balanced table, dummies last."""

    u: list[float]
    v: list[float]
    bounds_term: float
    gap: float


class Allocations:
    """A plan that is proven optimal, or the reason why there is none."""

    def __init__(self, document: Document) -> None:
        self._document = document

    @property
    def document(self) -> Document:
        """The allocations as JSON, with every field."""
        return self._document

    @property
    def total_cost(self) -> float | None:
        """The profit, when maximising. None if the problem is infeasible."""
        total: float | None = self.document["total_cost"]
        return total

    @property
    def status(self) -> Literal["optimal", "infeasible"]:
        return "infeasible" if self.total_cost is None else "optimal"

    @cached_property
    def shipments(self) -> list[Shipment]:
        return [Shipment(*(row[name] for name in Shipment._fields)) for row in self.document["shipments"]]

    @property
    def unmet_demand(self) -> dict[str, float]:
        return {row["destination"]: row["quantity"] for row in self.document["unmet_demand"]}

    @property
    def unused_supply(self) -> dict[str, float]:
        return {row["source"]: row["quantity"] for row in self.document["unused_supply"]}

    @property
    def fuzzy_cost(self) -> FuzzyCost | None:
        if (cost := self.document["fuzzy_cost"]) is None:
            return None
        return FuzzyCost(
            [Cut(cut["alpha"], cut["low"], cut["high"]) for cut in cost["cuts"]], cost.get("points")
        )

    @property
    def certificate(self) -> Certificate | None:
        if (proof := self.document["certificate"]) is None:
            return None
        return Certificate(proof["u"], proof["v"], proof["bounds_term"], proof["gap"])

    @property
    def warnings(self) -> dict[str, str]:
        """The detail of each, by its code."""
        return {warning["code"]: warning["detail"] for warning in self.document["warnings"]}

    @property
    def explanation(self) -> Document | None:
        """Of an infeasible problem. Its `detail` is a sentence."""
        return self.document.get("explanation")

    @property
    def current_plan(self) -> Document | None:
        """The verdict on the problem's `current_plan`."""
        return self.document.get("current_plan")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.status}, total_cost={self.total_cost}>"
