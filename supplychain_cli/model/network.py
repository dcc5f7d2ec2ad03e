"""A case made ready for solving: its model, and its objectives as numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.components import beyond_routing, components_of
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.components.social import Social
from supplychain_cli.model.frame import Frame, frame_of
from supplychain_cli.model.model import Decision, Model
from supplychain_cli.model.objectives import form_of, objective_terms
from supplychain_cli.model.plan import Layout, Plan, layout_of
from supplychain_cli.model.sums import ONE
from supplychain_cli.model.topology import has_cycle


@dataclass(frozen=True, eq=False)
class Network(Frame):
    """Solvers minimise: a *score* is an objective's value, negated where more is better.

    `forms` has a column of coefficients per linear objective's score, in the case's order,
    followed by the five forms of `social` if that is an objective.
    """

    model: Model
    layout: Layout
    forms: Floats  # (the model's entries, columns)
    constants: Floats  # (columns,)

    @property
    def signs(self) -> Floats:
        return self.case.signs

    @property
    def linear(self) -> list[int]:
        """The positions of the linear objectives among the case's."""
        return [k for k in range(len(self.case.objectives)) if k != self.social]

    @cached_property
    def social(self) -> int | None:
        """The position of the one objective that is not linear."""
        name = self.case.nonlinear_objective
        return None if name is None else self.case.objectives.index(name)

    @property
    def flow_count(self) -> int:
        """The flows that can be non-zero: the measure of size by which work is budgeted."""
        return max(len(self.model.entries[FLOW].cells), 1)

    @cached_property
    def routable(self) -> bool:
        """Whether the operation is a minimum-cost flow, and dense enough for the router."""
        dense = self.layout.length <= max(8 * len(self.forms), 500_000)
        # The router would take two modes from one site for two sources.
        by_modes = self.case.modes and self.case.customers.single_source.any()
        return dense and not (
            by_modes or self.model.has_cuts or beyond_routing(self.case) or has_cycle(self.case)
        )

    @cached_property
    def choices(self) -> Ints:
        """The entries of the design's yes-or-no decisions, other than which sites are open."""
        chosen = (d for d in self.model.entries if d.measure == "whole" and d.table and d != OPEN)
        return np.concatenate([np.zeros(0, int), *(self.model[d].entry for d in chosen)])

    @cached_property
    def stored(self) -> tuple[Ints, Ints]:
        """The entries that a plan holds, and their positions in it, in that order."""
        parts = {d.name: part for d, part in self.model.entries.items() if d.table}
        named = [(self.layout[name], parts[name]) for name in self.layout if name in parts]
        entries = [part.first + np.arange(len(part.cells)) for _, part in named]
        positions = [block.start + part.cells.cells for block, part in named]
        return np.concatenate(entries), np.concatenate(positions)

    def entries_of(self, plan: Plan, derived: Iterable[Decision] | None = None) -> Floats:
        """The plan's value of every entry, and then 1 and 0."""
        values = np.zeros(len(self.model.upper) + 2)
        values[ONE] = 1.0
        np.put(values, *self._own_entries(plan))
        return self._with_derived(values, self.model.derived if derived is None else derived)

    def plan_of(self, values: Floats) -> Plan:
        """The plan with these values of the entries."""
        values = self._with_derived(np.r_[values, 1, 0], (d for d in self.model.derived if d.table))
        entries, positions = self.stored
        used = np.flatnonzero(values[entries])
        return Plan(positions[used], values[entries[used]])

    def totals(self, plans: Sequence[Plan]) -> Floats:
        """Each plan's products with `forms`."""
        totals = np.zeros((len(plans), self.forms.shape[1]))
        derived = self._charged_derived
        for row, plan in enumerate(plans):
            if derived:
                values = self.entries_of(plan, derived)[:ONE]
                entries = np.flatnonzero(values)
                amounts = values[entries]
            else:
                entries, amounts = self._own_entries(plan)
            totals[row] = np.einsum("i,ij->j", amounts, self.forms[entries])
        return totals

    def social_part(self, columns: Floats) -> Social:
        """The five forms of `social`, from `forms` or from totals of it."""
        return Social(*np.moveaxis(columns[..., len(self.linear) :], -1, 0))

    def scores(self, totals: Floats) -> Floats:
        """Scores by plan and objective, from each plan's products with `forms`."""
        scores = (totals + self.constants)[:, : len(self.linear)]
        if self.social is None:
            return scores
        return np.insert(scores, self.social, -self.social_part(totals).value, axis=1)

    def values(self, plans: Sequence[Plan]) -> Floats:
        """The objectives by plan, in their natural signs."""
        return self.scores(self.totals(plans)) * self.signs + 0.0

    def slopes(self) -> Floats:
        """By entry and objective, the score of one more unit.

        For `social`, that is where the calm demand is spread evenly over each tier's lanes.
        """
        if self.social is None:
            return self.forms
        forms = self.social_part(self.forms)
        flow = self.model[FLOW]
        even = np.zeros(len(self.forms))
        tier = np.unique(self.case.sites.kind, return_inverse=True)[1][self.case.lanes.origin]
        demand = self.by_state(self.case.customers.demand).sum(axis=2)
        lanes = np.bincount(tier)[tier][flow.at["lane"]]
        even[flow.entry] = demand[flow.at["state"], flow.at["product"]] / lanes
        slope = forms.supply.copy()
        for top, bottom in (forms[:2], forms[2:4]):
            if (total := bottom @ even) > 0:
                slope += (top - bottom * (top @ even) / total) / total
        return np.insert(self.forms[:, : len(self.linear)], self.social, -slope, axis=1)

    @cached_property
    def _charged_derived(self) -> list[Decision]:
        """Those up to the last that an objective charges: it may follow from any before it."""
        derived = [d for d in self.model.derived if not d.table]
        charged = [self.forms[self.model.entries[d].span].any() for d in derived]
        return derived[: max((n + 1 for n, x in enumerate(charged) if x), default=0)]

    def _own_entries(self, plan: Plan) -> tuple[Ints, Floats]:
        entries, positions = self.stored
        found = np.minimum(positions.searchsorted(plan.index), len(positions) - 1)
        known = positions[found] == plan.index  # any other is rounding, or fails verification
        return entries[found[known]], plan.value[known]

    def _with_derived(self, values: Floats, derived: Iterable[Decision]) -> Floats:
        for decision in derived:
            values[self.model.entries[decision].span] = self.model.derived[decision](values)
        return values


def model_of(frame: Frame, *, elastic: bool = False) -> Model:
    """With its decisions. `with_rows` adds the constraints, which scoring does not need."""
    model = Model(frame, components_of(frame.case), elastic)
    for declare in model.hooks("decisions"):
        declare(model)
    return model


def with_rows(model: Model) -> Model:
    with model.lock:
        for declare in model.hooks("rows") if not model.families else ():
            declare(model)
    return model


def network_of(case: Case) -> Network:
    return network_around(model_of(frame_of(case)))


def network_around(model: Model) -> Network:
    case = model.case
    signs = [(name, case.objective(name).sign) for name in case.linear_objectives]
    if case.nonlinear_objective:
        signs += [(account, 1.0) for account in Social._fields]
    forms = [sign * form_of(model, *objective_terms(model, name)) for name, sign in signs]
    matrix = np.stack(forms, axis=1)
    return Network(case, model.frame.states, model, layout_of(case), matrix[:ONE], matrix[ONE])
