"""A resolved case: every row applied, every default filled in.

A field marked † has shape (stages, products, things) and one marked ‡ (products, things). An axis
along which nothing varies may have length 1; `Case.spread` gives a view of the full shape.
"Unlimited" is infinity.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.model.additions import OpenTable, Table, addition
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.declared import OBJECTIVES, Objective
from supplychain_cli.model.groups import CUSTOMER as CUSTOMER
from supplychain_cli.model.groups import Group, group_members

KM_IN = {"km": 1.0, "mi": 1.609344}  # by unit of distance
TIMINGS = ("start", "once", "seasonal")
START, ONCE, SEASONAL = range(len(TIMINGS))
NO_SOURCE = -1  # a `current_source` that is not given
UNKNOWN_SOURCE = -2  # or that names no site
# These say how plans are judged, and no plan's model reads them.
_UNMODELLED = {
    *("baseline", "standing", "prefer", "drawing", "groups"),
    *("customers.current_source", "lanes.carries_today"),
}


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
class Sites(OpenTable):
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
    # Likewise, but here the plain field has the first period's value.
    investment_by_stage: Floats = addition(np.nan, 3)
    closing_cost_by_stage: Floats = addition(np.nan, 3)


@dataclass(frozen=True, eq=False)
class Sizes(Table):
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
    investment_by_stage: Floats = addition(np.nan, 3)  # as a site's
    # Given only where a site's sizes differ in it. The site then has no min_rate of its own, and
    # the largest max_rate.
    min_rate: Floats = addition(0.0, 3)  # †
    max_rate: Floats = addition(np.inf, 3)  # †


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
class Customers(OpenTable):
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
    outlet: Bools = addition(False, 3)  # † it takes any amount, and its `demand` there is 0

    @property
    def most_taken(self) -> Floats:
        """† The demand as the case states it."""
        return np.where(self.outlet, np.inf, self.demand)

    @property
    def only_outlet(self) -> Bools:
        """By customer: an outlet that has no demand for any other product or period."""
        return np.asarray(self.outlet.any(axis=(0, 1)) & ~self.demand.any(axis=(0, 1)))


@dataclass(frozen=True, eq=False)
class Lanes(OpenTable):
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
    label: str  # the kind, the group or the listed names, for messages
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

    @property
    def objective(self) -> Objective:
        return Objective(
            self.name,
            self.name[0].upper() + self.name[1:].replace("_", " "),
            "The total over the horizon.",
            "{measure}",
            sense="max" if self.best == "high" else "min",
            accounts={f"measure {self.name}": 1.0},
        )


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
    each: tuple[str, ...] = ()  # of "from", "to", "site" and "product"; or an objective's "period"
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
    """Which plan is recommended, in the terms of `pick`."""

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
    groups: tuple[Group, ...] = ()  # sorted by name

    @property
    def signs(self) -> Floats:
        """By objective: 1 where less is better, and -1 where more is."""
        return np.array([self.objective(name).sign for name in self.objectives])

    @property
    def known_objectives(self) -> dict[str, Objective]:
        """All that it could have. A measure hides a later release's objective of its name."""
        return OBJECTIVES | {measure.name: measure.objective for measure in self.measures}

    def objective(self, name: str) -> Objective:
        return self.known_objectives[name]

    @property
    def objectives_in_use(self) -> list[Objective]:
        """Its own, and those that its rules bound."""
        return [own for name, own in self.known_objectives.items() if name in self.totals]

    @property
    def linear_objectives(self) -> list[str]:
        return [name for name in self.objectives if self.objective(name).linear]

    @property
    def nonlinear_objective(self) -> str | None:
        nonlinear = (name for name, own in self.known_objectives.items() if not own.linear)
        return next((name for name in nonlinear if name in self.objectives), None)

    @property
    def totals(self) -> tuple[str, ...]:
        """Its objectives, and what its rules bound."""
        return (*self.objectives, *(rule.total for rule in self.rules))

    def uses(self, objective: str) -> bool:
        """Whether this built-in objective is one of its totals."""
        return objective in self.totals and all(own.name != objective for own in self.measures)

    @cached_property
    def additions(self) -> frozenset[str]:
        """The fields, such as `lanes.capacity` or `rules`, that it may lack and does use."""
        used = self.given()
        for table in ("sites", "customers", "lanes"):
            used |= {f"{table}.{name}" for name in getattr(self, table).given()}
        # Disruptions of these two kinds are additions as well.
        unlimited = np.isinf(self.sites.capacity)
        if any(event.lanes or event.impact[unlimited].any() for event in self.disruptions):
            used.add("disruptions")
        if self.fed_sources.any():
            used.add("a lane into a source")
        if np.isinf(self.customers.max_sources[~self.customers.single_source]).all():
            used.discard("customers.max_sources")
        return frozenset(used - _UNMODELLED)

    @property
    def fed_sources(self) -> Bools:
        """By site: a source with a lane in. What arrives there is no part of its intake."""
        return self.sites.source & np.isin(np.arange(len(self.sites.name)), self.lanes.destination)

    def meets_demand(self, stage: Ints, product: Ints, lane: Ints) -> Bools:
        """Which of these flows reach a customer that is no outlet for them."""
        customer = self.lanes.destination[lane] - len(self.sites.name)
        to_outlet = self.spread(self.customers.outlet)[stage, product, np.maximum(customer, 0)]
        return np.asarray((customer >= 0) & ~to_outlet)

    def field(self, path: str) -> Floats:
        """Such as `lanes.capacity`. It is empty if the case lacks its table, or it in `more`."""
        table, name = path.split(".")
        things = getattr(self, table)
        return getattr(things, "more", {}).get(name, getattr(things, name, np.zeros((1, 1, 0))))

    def with_field(self, path: str, values: NDArray[Any]) -> "Case":
        table, name = path.split(".")
        things = getattr(self, table)
        change = {name: values} if hasattr(things, name) else {"more": things.more | {name: values}}
        return replace(self, **{table: replace(things, **change)})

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

    def sites_of(self, label: str) -> tuple[int, ...]:
        """Those of a kind or a group; none for any other label."""
        of_kind = tuple(site for site, kind in enumerate(self.sites.kind) if kind == label)
        nodes = group_members(self.groups, self.node_kinds).get(label, ())
        return of_kind or tuple(node for node in nodes if node < len(self.sites.name))

    def spread(self, field: NDArray[Any]) -> NDArray[Any]:
        """A read-only view of a † or ‡ field at its full shape."""
        full = (len(self.stages), len(self.products), field.shape[-1])
        return np.broadcast_to(field, full[-field.ndim :])


def told_apart(names: Sequence[str], kinds: Sequence[str]) -> tuple[str, ...]:
    """The names, with its kind after each that a site and a customer share."""
    uses = Counter(names)
    return tuple(n if uses[n] == 1 else f"{n} ({k})" for n, k in zip(names, kinds, strict=True))
