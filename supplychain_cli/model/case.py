"""A resolved case: every row applied, every default filled in.

A field marked † has shape (stages, products, things) and one marked ‡ (products, things). An axis
along which nothing varies may have length 1; `Case.spread` gives a view of the full shape.
"Unlimited" is infinity.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.model.additions import Table, addition
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.senses import SENSES

CUSTOMER = "customer"  # the kind of every customer
KM_IN = {"km": 1.0, "mi": 1.609344}  # by unit of distance
TIMINGS = ("start", "once", "seasonal")
START, ONCE, SEASONAL = range(len(TIMINGS))
NO_SOURCE, UNKNOWN_SOURCE = -1, -2  # a `current_source` that is not given, or names no site


@dataclass(frozen=True)
class Period:
    name: str
    duration: float


@dataclass(frozen=True)
class Scenario:
    name: str
    probability: float
    parent: int | None = None
    branches_at: int = 0  # its first period of its own


@dataclass(frozen=True)
class Stage:
    """A (period, scenario) of the scenario tree, under the scenario that owns it."""

    period: int
    scenario: int
    parent: int  # an earlier stage; -1 in the first period
    probability: float  # of all the scenarios that share it


@dataclass(frozen=True, eq=False)
class Sites(Table):
    name: tuple[str, ...]
    kind: tuple[str, ...]
    source: Bools
    optional: Bools
    closed: Bools  # a site that is neither optional nor closed is open
    zone: Ints  # -1 for none
    lat: Floats  # NaN where not given
    lon: Floats
    investment: Floats
    fixed_cost: Floats
    fixed_emissions: Floats
    capacity: Floats
    max_expansion: Floats  # finite
    expansion_cost: Floats
    storage: Floats
    initial_stock: Floats  # ‡
    holding_cost: Floats  # †
    unit_cost: Floats  # †
    emissions: Floats  # †
    min_rate: Floats  # †
    max_rate: Floats  # †
    jobs: Floats
    recovery_effort: Floats
    flexibility_weight: Floats
    existing: Bools = addition(False)  # such a site is `optional` too, and its `investment` is 0
    closing_cost: Floats = addition(0.0)
    timing: Ints = addition(START)
    handles: Bools = addition(True, 2)  # ‡ whether it may receive and ship the product
    supplies: Bools = addition(True, 2)  # ‡ whether it may buy the product, if it is a source
    capacity_use: Floats = addition(1.0, 2)  # ‡
    # NaN where the plain field holds. That has the largest value over stages and sizes.
    capacity_by_stage: Floats = addition(np.nan, 3)  # † for all products together
    fixed_cost_by_stage: Floats = addition(np.nan, 3)  # † likewise


@dataclass(frozen=True, eq=False)
class Sizes:
    """Alternatives, sorted by site. A site that has some takes these fields from them alone."""

    site: Ints
    name: tuple[str, ...]
    investment: Floats  # what choosing it is charged
    fixed_emissions: Floats
    storage: Floats  # the site's own field has the largest
    capacity: Floats  # † for all products together
    fixed_cost: Floats  # † likewise
    unit_cost: Floats  # †
    emissions: Floats  # †


@dataclass(frozen=True, eq=False)
class Recipes:
    """One entry for each recipe at each site, and one *part* for each ingredient or by-product."""

    site: Ints
    product: Ints
    name: tuple[str, ...]  # empty for none
    part_recipe: Ints
    part_product: Ints
    part_quantity: Floats  # above 0, per unit of the recipe's product
    part_used: Bools  # an ingredient; or else a by-product


@dataclass(frozen=True, eq=False)
class Customers(Table):
    name: tuple[str, ...]
    zone: Ints
    lat: Floats
    lon: Floats
    demand: Floats  # †
    min_service: Floats  # ‡
    price: Floats  # †
    lost_sale_cost: Floats  # †
    penalty: Floats  # †
    single_source: Bools
    max_sources: Floats = addition(np.inf)  # where it is 1, `single_source` is set too
    target_distance: Floats = addition(np.inf)
    target_time: Floats = addition(np.inf)
    current_source: Ints = addition(NO_SOURCE, 2)  # ‡ the site that serves it today


@dataclass(frozen=True, eq=False)
class Lanes(Table):
    """One entry per pair of ends and mode, sorted by origin, destination and mode."""

    origin: Ints  # a site
    destination: Ints  # a site, or the number of sites plus a customer
    distance: Floats  # in the case's unit; NaN where there is none, and then no rate per km applies
    carries: Bools  # †
    cost: Floats  # †
    handling_cost: Floats  # †
    emissions: Floats  # †
    time: Floats  # †
    cost_per_km: Floats  # †
    emissions_per_km: Floats  # †
    speed: Floats  # † infinite where not given
    min_flow: Floats  # †
    max_flow: Floats  # †
    capacity: Floats = addition(np.inf, 3)  # † for all products together, as are the next four
    min_weight: Floats = addition(0.0, 3)
    trip_cost: Floats = addition(0.0, 3)
    trip_cost_per_km: Floats = addition(0.0, 3)
    trip_emissions_per_km: Floats = addition(0.0, 3)
    vehicle_capacity: Floats = addition(np.inf)  # infinite for no vehicle, and so no trips
    whole_trips: Bools = addition(False)
    mode: Ints = addition(-1)  # among `Case.modes`; -1 for none
    optional: Bools = addition(False)  # a closed lane is one that carries nothing
    fixed_cost: Floats = addition(0.0)
    carries_today: Bools = addition(False, 3)  # † from a current source beyond `max_distance`


@dataclass(frozen=True, eq=False)
class Disruption:
    name: str
    probability: float
    starts: int  # a period
    impact: Floats  # the share of capacity lost, for every site
    lanes: tuple[int, ...] = ()  # those that it strikes, each once
    lane_impact: tuple[float, ...] = ()


@dataclass(frozen=True)
class Recovery:
    available: float = 0.0
    max_added: float = 0.0
    investment: float = 0.0
    upkeep: float = 0.0
    use_cost: float = 0.0


@dataclass(frozen=True)
class Zone:
    name: str
    unemployment: float
    industry_share: float
    market_share: float


@dataclass(frozen=True)
class Limit:
    label: str  # the kind, or the listed names, for messages
    sites: tuple[int, ...]
    min_open: int
    max_open: int


@dataclass(frozen=True, eq=False)
class Measure:
    """An objective of the user's own. Its site fields run over the sites and then the sizes."""

    name: str
    best: str  # "low" or "high"
    unit: str
    price: float
    fixed: Floats
    site: Floats  # †
    lane: Floats  # †
    lane_per_km: Floats  # †
    customer: Floats  # †


@dataclass(frozen=True)
class Rule:
    """Bounds on a total. What is summed is listed in full, and is empty where it does not apply."""

    name: str
    total: str  # "flow", "intake", "stock", or a linear objective
    min: float = -np.inf
    max: float = np.inf
    min_share: float = 0.0
    max_share: float = 1.0
    over: str = "state"  # or "horizon"
    each: tuple[str, ...] = ()  # of "from", "to", "site" and "product"
    origins: tuple[int, ...] = ()
    destinations: tuple[int, ...] = ()
    modes: tuple[int, ...] = ()
    sites: tuple[int, ...] = ()
    products: tuple[int, ...] = ()
    periods: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Standing:
    """The sites' fields that follow from `status`, before a what-if or `--set` changed that."""

    optional: Bools
    closed: Bools
    existing: Bools
    investment: Floats  # of the sites, and then the sizes


@dataclass(frozen=True)
class Prefer:
    """Which plan leads, in the terms of `pick`."""

    weights: Mapping[str, float]  # none for equal ones
    knee: bool
    require: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Drawing:
    """Where a map can put the sites and then the customers, if they have no lat and lon."""

    x: Floats  # NaN where not given
    y: Floats
    addresses: tuple[tuple[str, ...], ...]  # city, state, country and postcode; or nothing
    from_gazetteer: bool = False  # some places or names are, so it is owed a credit
    generated: tuple[int, ...] = ()  # the sites that a row with `candidates` stands for
    generated_by: tuple[str, ...] = ()  # for each of them, that row's name


@dataclass(frozen=True, eq=False)
class Case(Table):
    name: str
    description: str
    units: Mapping[str, str]
    objectives: tuple[str, ...]
    products: tuple[str, ...]
    periods: tuple[Period, ...]
    scenarios: tuple[Scenario, ...]
    stages: tuple[Stage, ...]  # as `states.scenario_tree` lists them
    sites: Sites
    customers: Customers
    lanes: Lanes
    disruptions: tuple[Disruption, ...]
    recovery: Recovery
    zones: tuple[Zone, ...]
    limits: tuple[Limit, ...]
    solver: Mapping[str, Any]  # only the keys that the case gives
    baseline: tuple[int, ...] = ()  # the sites listed as open today, in order; none for no baseline
    weight: Floats = addition(1.0)  # by product
    volume: Floats = addition(1.0)
    modes: tuple[str, ...] = ()
    sizes: Sizes | None = None
    recipes: Recipes | None = None
    carbon_price: float = 0.0
    discount_rate: float = 0.0
    risk_level: float = 0.9
    measures: tuple[Measure, ...] = ()
    rules: tuple[Rule, ...] = ()
    standing: Standing | None = None  # only with a baseline, and where a status is changed
    prefer: Prefer | None = None
    drawing: Drawing | None = None  # no plan depends on it

    @property
    def signs(self) -> Floats:
        """By objective: 1 where less is better, and -1 where more is."""
        high = [measure.name for measure in self.measures if measure.best == "high"]
        maximised = [SENSES.get(name) == "max" or name in high for name in self.objectives]
        return np.where(maximised, -1.0, 1.0)

    def uses(self, objective: str) -> bool:
        """Whether it is an objective, or a rule bounds it."""
        return objective in (*self.objectives, *(rule.total for rule in self.rules))

    @property
    def distance_unit(self) -> str:
        """Of every distance and speed. A rate per km is per km all the same."""
        return self.units.get("distance", "km")

    @property
    def node_names(self) -> tuple[str, ...]:
        """The names that `Lanes.destination` counts through."""
        return self.sites.name + self.customers.name

    @property
    def node_kinds(self) -> tuple[str, ...]:
        return self.sites.kind + (CUSTOMER,) * len(self.customers.name)

    @cached_property
    def node_labels(self) -> tuple[str, ...]:
        """Names for a lane's destination in a text, where no column can give its kind."""
        return told_apart(self.node_names, self.node_kinds)

    def spread(self, field: NDArray[Any]) -> NDArray[Any]:
        """A read-only view of a † or ‡ field at its full shape."""
        full = (len(self.stages), len(self.products), field.shape[-1])
        return np.broadcast_to(field, full[-field.ndim :])


def told_apart(names: Sequence[str], kinds: Sequence[str]) -> tuple[str, ...]:
    """The names, with its kind after each that a site and a customer share."""
    uses = Counter(names)
    return tuple(n if uses[n] == 1 else f"{n} ({k})" for n, k in zip(names, kinds, strict=True))
