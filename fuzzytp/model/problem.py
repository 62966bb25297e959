"""A problem that has passed validation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Ints
from fuzzytp.fuzzy.ranking import DEFAULT_CAUTION, DEFAULT_RANKING
from fuzzytp.fuzzy.table import FuzzyTable
from fuzzytp.transport.problem import Cells, Lanes
from fuzzytp.transport.starts import FAST, STARTS
from fuzzytp.transport.starts.start import TEXTBOOK_CELLS

QUANTITIES = ("supply", "demand", "hub_capacities")
FIXED_COSTS = ("source_fixed_costs", "hub_fixed_costs", "lane_fixed_costs")
TABLES = (
    "costs",
    *QUANTITIES,
    "shortage_costs",
    "surplus_costs",
    "overstock_costs",
    "source_costs",
    "hub_costs",
    *FIXED_COSTS,
)
"""The fields of a problem that hold fuzzy numbers."""

SHORTFALLS = ("when_scarce", "allowed", "refused")

_TABLES_OF = attrgetter(*TABLES)
NAMED_STARTS = tuple(method for method in STARTS if method != FAST)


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
    shortfall: str = SHORTFALLS[0]
    gap: float = 1e-4

    def __post_init__(self) -> None:
        for name in ("methods", "alphas", "analyses"):  # so that it can be hashed
            object.__setattr__(self, name, tuple(getattr(self, name)))


class LaneLabels(NamedTuple):
    """The label of each lane, as its number among `names`; -1 for a lane without one."""

    names: Sequence[str]
    codes: Ints

    def of(self, lanes: Ints | slice) -> list[str | None]:
        names = [*self.names, None]
        return [names[code] for code in self.codes[lanes].tolist()]


@dataclass(frozen=True, slots=True)
class Problem:
    """Lanes start at `senders` and end at `receivers`. A place that is a hub has its lanes at the hub."""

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
    keep_for: float | None = None
    overstock_costs: FuzzyTable | None = None
    hubs: Sequence[str] = ()
    hub_capacities: FuzzyTable | None = None
    """In this table and the five below, an absent cell means that there is no such limit or cost."""
    hub_costs: FuzzyTable | None = None
    source_costs: FuzzyTable | None = None
    source_fixed_costs: FuzzyTable | None = None
    hub_fixed_costs: FuzzyTable | None = None
    lane_fixed_costs: FuzzyTable | None = None
    labels: LaneLabels | None = None
    """With labels, `lanes` may hold a cell more than once."""
    current_plan_lanes: Ints | None = None
    """With labels: the lane of each cell of `current_plan`, or -1 where there is none."""
    single_source: Ints | None = None
    """The destinations that must be served over one lane."""
    locations: Mapping[str, Sequence[float]] | None = None

    @property
    def sources(self) -> Sequence[str]:
        return self.source_names or default_names("S", self.supply.size)

    @property
    def destinations(self) -> Sequence[str]:
        return self.destination_names or default_names("D", self.demand.size)

    @property
    def senders(self) -> Sequence[str]:
        return (*self.sources, *self.hubs) if self.hubs else self.sources

    @property
    def receivers(self) -> Sequence[str]:
        return (*self.destinations, *self.hubs) if self.hubs else self.destinations

    def also_hubs(self, names: Sequence[str]) -> tuple[Ints, Ints]:
        """Which of the sources, or of the destinations, are hubs too; and which hubs they are."""
        number_of = {name: hub for hub, name in enumerate(self.hubs)}
        pairs = [(line, number_of[name]) for line, name in enumerate(names) if name in number_of]
        lines, hubs = np.array(pairs, np.int64).reshape(-1, 2).T
        return lines, hubs

    def lane_ends(self, lanes: Ints) -> tuple[Ints, Ints]:
        """The sender and the receiver of some of `costs`."""
        if self.lanes is None:
            return np.divmod(lanes, self.demand.size)
        return self.lanes.rows[lanes], self.lanes.columns[lanes]

    @property
    def parallel_lanes(self) -> int:
        """How many lanes repeat the route of an earlier one."""
        if self.labels is None or self.lanes is None:
            return 0
        return int(np.count_nonzero((np.diff(self.lanes.rows) == 0) & (np.diff(self.lanes.columns) == 0)))

    @property
    def joins_hubs(self) -> bool:
        """True if some lane runs from a hub to a hub, so that goods might go round in a cycle."""
        if not self.hubs or self.lanes is None:
            return False
        return bool(((self.lanes.rows >= self.supply.size) & (self.lanes.columns >= self.demand.size)).any())

    @property
    def has_choices(self) -> bool:
        """True if it has fixed costs or single sources, which make it more than a flow."""
        has_fixed_costs = self.source_fixed_costs or self.hub_fixed_costs or self.lane_fixed_costs
        return bool(has_fixed_costs) or self.single_source is not None

    @property
    def is_network(self) -> bool:
        """True if it is more than a table: a plan then has parts other than its lanes and leftovers."""
        return bool(self.hubs or self.labels or self.source_costs or self.has_choices)

    @property
    def objective(self) -> str:
        return "maximize" if self.maximize else "minimize"

    @property
    def sign(self) -> float:
        """Turns a cost into a part of the total."""
        return -1.0 if self.maximize else 1.0

    @property
    def rows(self) -> int:
        return self.supply.size

    @property
    def columns(self) -> int:
        return self.demand.size

    @property
    def lane_count(self) -> int:
        """Closed ones included."""
        return self.costs.size

    @property
    def cells(self) -> int:
        others = len(self.hubs) + self.parallel_lanes
        return (self.supply.size + others) * (self.demand.size + others)

    @property
    def methods(self) -> Sequence[str]:
        return self.options.methods or (NAMED_STARTS if self.cells <= TEXTBOOK_CELLS else (FAST,))

    @property
    def is_ordered(self) -> bool:
        """False if some value has its points out of order, and so has no alpha-cuts."""
        return not self.warnings or all(notice.code != UNORDERED.code for notice in self.warnings)

    def tables(self) -> dict[str, FuzzyTable]:
        return {name: table for name, table in zip(TABLES, _TABLES_OF(self), strict=True) if table}


@lru_cache(maxsize=64)
def default_names(prefix: str, count: int) -> tuple[str, ...]:
    return tuple(f"{prefix}{number}" for number in range(1, count + 1))
