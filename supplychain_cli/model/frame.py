"""A case seen state by state: its axes, and its fields at any place on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import KM_IN, Case
from supplychain_cli.model.extremes import Extremes, far_apart
from supplychain_cli.model.states import States, outcomes_of, state_tree
from supplychain_cli.model.topology import Cover, covers, upstream_first
from supplychain_cli.model.volumes import goods_in_play, outlet_room

# By column of a table: the names that it may hold, and which one each position has (-1 for none).
Labels = dict[str, tuple[Sequence[str], Ints]]
# Any other axis has one column, of its own name.
AXIS_COLUMNS = {
    "state": ("period", "scenario", "disruption"),
    "lane": ("from", "to", "mode", "to_kind"),
    "recipe": ("site", "product", "recipe"),
}


@dataclass(frozen=True, eq=False)
class Frame:
    case: Case
    states: States

    @property
    def horizon(self) -> float:
        return sum(period.duration for period in self.case.periods)

    @cached_property
    def distance(self) -> Floats:
        return np.nan_to_num(self.case.lanes.distance)

    @cached_property
    def km(self) -> Floats:
        return self.distance * KM_IN[self.case.distance_unit]

    @cached_property
    def calm(self) -> Bools:
        return self.states.disruption < 0

    @cached_property
    def period(self) -> Ints:
        return np.array([stage.period for stage in self.case.stages])[self.states.stage]

    @cached_property
    def impact(self) -> Floats:
        """The share of capacity lost, by state and site."""
        calm = np.zeros(len(self.case.sites.name))
        return np.array([*(d.impact for d in self.case.disruptions), calm])[self.states.disruption]

    @cached_property
    def far_apart(self) -> list[Extremes]:
        return far_apart(self.case)

    @cached_property
    def order(self) -> Ints:
        return upstream_first(self.case)

    @cached_property
    def covers(self) -> tuple[Cover, ...]:
        return covers(self.case, self.order)

    @cached_property
    def goods(self) -> float:
        """All the goods that could ever be wanted, or forced on the network."""
        return float(goods_in_play(self.case, self.outlet_room.sum(axis=1)).sum())

    @cached_property
    def outlet_room(self) -> Floats:
        return outlet_room(self.case)

    @cached_property
    def storage(self) -> Floats:
        """Each site's storage, made finite. A measure may reward filling all of it."""
        storage = self.case.sites.storage
        enough = self.goods * max(self.case.volume.max(), 1e-9)
        return np.where(
            np.isfinite(storage) & bool(self.case.measures), storage, np.minimum(storage, enough)
        )

    @cached_property
    def discount(self) -> Floats:
        """What money counts for, by state."""
        starts = np.cumsum([0.0, *(period.duration for period in self.case.periods)])
        return (1 + self.case.discount_rate) ** -starts[self.period]

    @cached_property
    def buys(self) -> Bools:
        """By product and site, as are the next three."""
        sites = self.case.sites
        return self.case.spread(sites.source & sites.supplies & sites.handles)

    @cached_property
    def takes_in(self) -> Bools:
        """Where the product may be bought, made or received, other than as an ingredient."""
        sites = self.case.sites
        return self.buys | self.outputs | (sites.handles & ~sites.source & ~self.ingredients)

    @cached_property
    def ingredients(self) -> Bools:
        marked = np.zeros(self.buys.shape, bool)
        if (recipes := self.case.recipes) is not None:
            used = recipes.part_used
            marked[recipes.part_product[used], recipes.site[recipes.part_recipe[used]]] = True
        return marked

    @cached_property
    def beside_intake(self) -> Bools:
        """By product and site, where arrivals are no intake: ingredients, and all at a source."""
        return self.ingredients | self.case.fed_sources

    @cached_property
    def outputs(self) -> Bools:
        marked = np.zeros(self.buys.shape, bool)
        if (recipes := self.case.recipes) is not None:
            marked[recipes.product, recipes.site] = True
            spare = ~recipes.part_used
            marked[recipes.part_product[spare], recipes.site[recipes.part_recipe[spare]]] = True
        return marked

    @cached_property
    def may_carry(self) -> Bools:
        """† Whether the lane carries the product, and both of its ends handle it."""
        lanes = self.case.lanes
        handles = self.case.sites.handles
        handles = np.pad(
            handles, ((0, 0), (0, len(self.case.customers.name))), constant_values=True
        )
        return lanes.carries & handles[:, lanes.origin] & handles[:, lanes.destination]

    @cached_property
    def variant_site(self) -> Ints:
        """The *variants* are the sites, followed by their sizes."""
        sites = np.arange(len(self.case.sites.name))
        return sites if self.case.sizes is None else np.r_[sites, self.case.sizes.site]

    @cached_property
    def sized(self) -> Bools:
        return np.bincount(self.variant_site) > 1

    @cached_property
    def limited(self) -> Bools:
        """By state and site, whether it has a capacity, whichever its size."""
        limited = np.ones((len(self.case.stages), len(self.sized)), bool)
        finite = np.isfinite(self.by_variant("capacity")[:, 0])
        finite[:, : len(self.sized)] |= self.sized
        np.logical_and.at(limited.T, self.variant_site, finite.T)
        return limited[self.states.stage]

    def by_variant(self, name: str) -> Floats:
        """A field of sites and sizes, by stage where it varies so."""
        parts = [table.staged(name) for table in (self.case.sites, self.case.sizes) if table]
        shape = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
        return np.concatenate([np.broadcast_to(p, (*shape, p.shape[-1])) for p in parts], axis=-1)

    @cached_property
    def twins(self) -> Ints:
        """By stage, the first with the same data; -1 throughout where states may interact."""
        case = self.case
        stages = range(len(self.case.stages))
        if self.storage.any() or case.sites.initial_stock.any() or case.additions:
            return np.full(len(stages), -1)
        fields = [
            field
            for table in (case.sites, case.customers, case.lanes)
            for field in vars(table).values()
            if isinstance(field, np.ndarray) and field.ndim == 3 and len(field) > 1
        ]
        first: dict[bytes, int] = {}
        contents = (b"".join(field[stage].tobytes() for field in fields) for stage in stages)
        return np.array([first.setdefault(content, s) for s, content in enumerate(contents)])

    def by_state(self, field: Floats) -> Floats:
        """A † field of sites or customers, by state, product and thing."""
        return self.case.spread(field)[self.states.stage]

    def read(self, field: NDArray[Any], at: Mapping[str, Ints], axis: str) -> NDArray[Any]:
        """The field's value at each of these places. `axis` is that of its things."""
        stage = self.states.stage[at["state"]] if field.ndim == 3 and len(field) > 1 else 0
        product = at["product"] if field.ndim > 1 and field.shape[-2] > 1 else 0
        return field[(stage, product, at[axis])[-field.ndim :]]

    def size(self, axis: str) -> int:
        return len(next(iter(self.labels(axis).values()))[1])

    def columns(self, axis: str) -> Labels:
        """How tables name each position on an axis. They give a lane's `to` without its kind."""
        if axis != "lane":
            return self.labels(axis)
        case = self.case
        ends = {"to": _coded(case.node_names), "to_kind": _coded(case.node_kinds)}
        own = {key: (names, codes[case.lanes.destination]) for key, (names, codes) in ends.items()}
        return self.labels(axis) | own

    def worded(self, wording: str, at: Mapping[str, Ints]) -> list[str]:
        """For each place, the wording with its names in place of `{site}` and the like."""
        columns = {
            column: [names[code] if code >= 0 else "" for code in codes[positions]]
            for axis, positions in at.items()
            for column, (names, codes) in self.labels(axis).items()
        }
        rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
        return [wording.format_map(row) for row in rows]

    def labels(self, axis: str) -> Labels:
        """How exported names and messages name each position on an axis."""
        case = self.case
        lanes = self.case.lanes
        if axis == "state":
            scenario = np.array([stage.scenario for stage in case.stages])[self.states.stage]
            return {
                "period": ([p.name for p in case.periods], self.period),
                "scenario": ([s.name for s in case.scenarios], scenario),
                "disruption": ([d.name for d in case.disruptions], self.states.disruption),
            }
        ends = {"from": case.sites.name, "to": case.node_labels}
        if axis == "lane":
            return {
                "from": (ends["from"], lanes.origin),
                "to": (ends["to"], lanes.destination),
                "mode": (case.modes, lanes.mode),
            }
        none = np.zeros(0, int)
        if axis == "size":
            site, names = (case.sizes.site, case.sizes.name) if case.sizes else (none, ())
            return {"site": (case.sites.name, site), "size": _coded(names)}
        if axis == "recipe":
            made = case.recipes
            site, product, names = (
                (made.site, made.product, made.name) if made else (none, none, ())
            )
            return {
                "site": (case.sites.name, site),
                "product": (case.products, product),
                "recipe": _coded(names),
            }
        if axis == "outcome":
            outcomes = outcomes_of(case, self.states)
            return {
                "scenario": ([s.name for s in case.scenarios], outcomes.scenario),
                "disruption": ([d.name for d in case.disruptions], outcomes.disruption),
            }
        listed: Sequence[str] = {
            **ends,
            "product": case.products,
            "period": [period.name for period in case.periods],
            "site": case.sites.name,
            "customer": case.customers.name,
            "limit": [limit.label for limit in case.limits],
            "rule": [rule.name for rule in case.rules],
            "cover": [case.sites.kind[c.sites[0]] for c in self.covers] if axis == "cover" else [],
        }[axis]
        return {axis: (listed, np.arange(len(listed)))}


def _coded(names: Sequence[str]) -> tuple[Sequence[str], Ints]:
    """The distinct names, and each one's position among them. An empty name is none."""
    distinct = {name: code for code, name in enumerate(dict.fromkeys(filter(None, names)))}
    return list(distinct), np.array([distinct.get(name, -1) for name in names], int)


def frame_of(case: Case) -> Frame:
    return Frame(case, state_tree(case))
