"""A problem that has passed validation."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from fuzzytp.fuzzy.ranking import DEFAULT_CAUTION, DEFAULT_RANKING
from fuzzytp.fuzzy.table import FuzzyTable
from fuzzytp.transport.problem import Cells, Lanes
from fuzzytp.transport.starts import FAST, STARTS
from fuzzytp.transport.starts.start import TEXTBOOK_CELLS

TABLES = ("costs", "supply", "demand", "shortage_costs", "surplus_costs")
"""The fields of a problem that hold fuzzy numbers."""

_NAMED_STARTS = tuple(method for method in STARTS if method != FAST)


class Notice(NamedTuple):
    """A warning that travels with the plan."""

    code: str
    detail: str


UNORDERED = Notice(
    "unordered_points",
    "Some values have their points out of order. They were ranked as given, and the plan has no fuzzy cost.",
)


@dataclass(frozen=True, slots=True)
class Options:
    ranking: str = DEFAULT_RANKING
    caution: float = DEFAULT_CAUTION
    approximation: str = "none"
    cost_decimals: int | None = None
    quantity_decimals: int | None = None
    methods: Sequence[str] = ()
    """Empty to choose by the size of the table."""
    alphas: Sequence[float] = (0.0, 0.25, 0.5, 0.75, 1.0)
    time_limit: float = 300.0
    analyses: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Problem:
    costs: FuzzyTable
    """Row after row, or one for each of `lanes`. Profits, when maximising."""
    supply: FuzzyTable
    demand: FuzzyTable
    options: Options
    shortage_costs: FuzzyTable | None = None
    surplus_costs: FuzzyTable | None = None
    lanes: Lanes | None = None
    current_plan: Cells | None = None
    maximize: bool = False
    name: str | None = None
    source_names: Sequence[str] | None = None
    destination_names: Sequence[str] | None = None
    callback_url: str | None = None
    warnings: tuple[Notice, ...] = ()

    @property
    def sources(self) -> Sequence[str]:
        return self.source_names or default_names("S", self.supply.size)

    @property
    def destinations(self) -> Sequence[str]:
        return self.destination_names or default_names("D", self.demand.size)

    @property
    def objective(self) -> str:
        return "maximize" if self.maximize else "minimize"

    @property
    def cells(self) -> int:
        return self.supply.size * self.demand.size

    @property
    def methods(self) -> Sequence[str]:
        return self.options.methods or (_NAMED_STARTS if self.cells <= TEXTBOOK_CELLS else (FAST,))

    @property
    def is_ordered(self) -> bool:
        """False if some value has its points out of order, and so has no alpha-cuts."""
        return all(notice.code != UNORDERED.code for notice in self.warnings)

    def tables(self) -> dict[str, FuzzyTable]:
        return {name: table for name in TABLES if (table := getattr(self, name)) is not None}


@lru_cache(maxsize=16)
def default_names(prefix: str, count: int) -> tuple[str, ...]:
    return tuple(f"{prefix}{number}" for number in range(1, count + 1))
