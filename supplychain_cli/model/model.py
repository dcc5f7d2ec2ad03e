"""What components declare: decisions, rows, and the figures of a case that a fix may change."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from supplychain_cli.model.arrays import Bools, Floats, Ints, distinct, sum_by
from supplychain_cli.model.flow_bounds import bounds_of
from supplychain_cli.model.frame import Frame
from supplychain_cli.model.sums import ONE, ZERO, Index, Places, Sum

# Which programs have a row: all; only those that choose a design; or only the tightest of these.
Use = Literal["always", "choosing", "tightening"]
Component = Any  # a module or any other object, as `components/__init__.py` describes


@dataclass(frozen=True)
class Decision:
    """One without a `state` axis belongs to the design. One without a table is worked out."""

    name: str
    axes: str
    measure: Literal["goods", "share", "whole", "money"] = "goods"
    table: str = ""
    column: str = ""  # in that table, if not the name
    routing: bool = False  # whether it goes with the flows, though it has no state
    wording: str = ""  # of a yes in the design, by its table's columns: "overtime at {site}"

    @property
    def designed(self) -> bool:
        return "state" not in self.axes and not self.routing


@dataclass(frozen=True)
class ElasticField:
    """A field that may be moved one way to make a case feasible. Low ranks are tried first."""

    table: str
    field: str
    sign: int  # +1 raises it, -1 lowers it
    measure: Literal["rate", "amount", "share", "count", "total"] = "rate"
    rank: int = 4
    advice: str = ""  # for a change that is no amount, such as "Allow opening"
    value: str = ""  # and what --set then gives the field


class Entries(NamedTuple):
    """A decision's part of the vector of entries."""

    cells: Index
    first: int

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + len(self.cells))


class Tie(NamedTuple):
    """Each term's entry is 0 unless its switch is 1. With a fixed design, that is a bound."""

    entry: Ints
    switch: Ints


@dataclass(eq=False)
class Rows:
    """A family of rows, one for each cell of its index."""

    name: str
    index: Index
    lower: Floats
    upper: Floats
    use: Use
    size: float = 0.0  # of their totals, if these are no rates of goods
    terms: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)
    figures: list[tuple[ElasticField, Bools]] = field(default_factory=list)  # with their rows
    ties_lanes: bool = False  # whether each row only repeats a tie of some lane's entry

    @property
    def at(self) -> Places:
        return self.index.at

    def add(self, *sums: Sum) -> "Rows":
        """Add each term to the row at its place, which must exist."""
        for terms in sums:
            row = self.index.find(terms.at)
            if ((row < 0) & (terms.entry != ZERO) & (terms.factor != 0)).any():
                raise ValueError(f"a term of {self.name} has no row: use add_matching to drop it")
            self._keep(row, terms.entry, terms.factor)
        return self

    def add_matching(self, *sums: Sum) -> "Rows":
        """Add the terms that have a row at their place, and drop the others."""
        for terms in sums if len(self.index) else ():
            self._keep(self.index.find(terms.at), terms.entry, terms.factor)
        return self

    def put(self, entry: ArrayLike, factor: ArrayLike = 1.0) -> "Rows":
        """Add one term to each row."""
        self._keep(*np.broadcast_arrays(np.arange(len(self.index)), entry, factor))
        return self

    def _keep(self, row: Ints, entry: Ints, factor: Floats) -> None:
        kept = (row >= 0) & (entry != ZERO) & (factor != 0)
        whole = kept.all()  # a copy of millions of terms is dear
        self.terms.append((row, entry, factor) if whole else (row[kept], entry[kept], factor[kept]))


class Model:
    """Every decision has only the entries that can be non-zero, and all share one vector.

    An `elastic` model is for explaining infeasibility. It has an entry for each change to a figure,
    and so no bound may be derived from one.
    """

    def __init__(self, frame: Frame, components: Sequence[Component], elastic: bool) -> None:
        self.frame = frame
        self.case = frame.case
        self.elastic = elastic
        self.optional = self.case.sites.optional | elastic
        self.usable = ~self.case.sites.closed | elastic
        self.bounds = bounds_of(frame, elastic)
        self.components = components
        self.lock = threading.Lock()  # rows are added when first needed, by any thread
        self.entries: dict[Decision, Entries] = {}
        self.lower = np.zeros(0)
        self.upper = np.zeros(0)
        self.definitions: list[tuple[Ints, Sum]] = []  # each term, and the entry that it adds to
        self.derived: dict[Decision, Callable[[Floats], Floats]] = {}
        self.shared: dict[str, Sum] = {}  # what one component hands to the others
        self.lane_switches: list[Ints] = []  # by lane: what else must be 1 for a minimum to bind
        # The entries for whether a variant is ever open; and for that, or what is added, by period.
        self.ever = np.full(len(frame.variant_site), ZERO)
        self.by_period: dict[Decision, Ints] = {}
        self.charged_as = np.arange(len(self.usable))  # by site: the variant of its intake, or -1
        self.families: list[Rows] = []
        self.ties: list[Tie] = []
        self._tying: list[tuple[int, Use, Callable[[], Rows]]] = []  # made when first needed
        self.changes: dict[ElasticField, tuple[Decision, Floats, Floats]] = {}  # values, weights

    def hooks(self, name: str) -> Iterator[Callable[..., Any]]:
        return (getattr(c, name) for c in self.components if hasattr(c, name))

    def index(self, axes: str, where: ArrayLike | Places = True) -> Index:
        """The cells where a mask is true, or those at some places."""
        shape = tuple(map(self.frame.size, axes.split()))
        whole = Index(tuple(axes.split()), shape, np.zeros(0, np.int64))
        if isinstance(where, dict):
            return Index(whole.axes, shape, distinct(whole.flat(where)))
        mask = np.asarray(where)
        cells = np.flatnonzero(np.broadcast_to(mask, shape)) if mask.any() else whole.cells
        return Index(whole.axes, shape, cells)

    def decide(
        self,
        decision: Decision,
        upper: ArrayLike,
        lower: ArrayLike = 0.0,
        index: Index | None = None,
    ) -> Sum:
        """Bounds are by cell of the index. With none, they are dense and say where entries are."""
        if index is None:
            index = self.index(decision.axes, np.asarray(upper) > 0)
            upper = index.pick(upper)
            lower = index.pick(lower)
        self.entries[decision] = Entries(index, len(self.lower))
        self.lower = np.append(self.lower, np.broadcast_to(lower, len(index)))
        self.upper = np.append(self.upper, np.broadcast_to(upper, len(index)))
        return self[decision]

    def __getitem__(self, decision: Decision) -> Sum:
        index, first = self.entries.get(decision) or (self.index(decision.axes, False), 0)
        return Sum(first + np.arange(len(index)), np.ones(len(index)), index.at)

    def entry(self, decision: Decision, at: Places, otherwise: int = ZERO) -> Ints:
        index, first = self.entries.get(decision) or (self.index(decision.axes, False), 0)
        found = index.find(at, first)
        return np.where(found < 0, otherwise, found)

    def define(self, decision: Decision, where: Bools, terms: Sum) -> None:
        """These of its entries equal the terms at their places, and need no column."""
        entry = self.entry(decision, terms.at)
        own = self[decision].entry[where]
        wanted = np.isin(entry, own, kind="table")
        # A term of nothing marks an entry that has no others.
        blank = Sum(np.full(len(own), ZERO), np.zeros(len(own)), {})
        self.definitions.append((np.r_[entry[wanted], own], terms.where(wanted) + blank))

    def share(self, name: str, terms: Sum) -> None:
        self.shared[name] = self.shared[name] + terms if name in self.shared else terms

    def rows(
        self,
        name: str,
        index: Index,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        use: Use = "always",
    ) -> Rows:
        self.families.append(replace(self.cut(name, index, lower, upper), use=use))
        return self.families[-1]

    def cut(
        self, name: str, index: Index, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Rows:
        """Rows that the model does not keep, for a component's `cuts` to return."""
        low, high = (np.broadcast_to(bound, len(index)).astype(float) for bound in (lower, upper))
        return Rows(name, index, low, high, "always")

    @property
    def has_cuts(self) -> bool:
        """Then its rows alone are only a relaxation."""
        return any(self.hooks("cuts"))

    def tie(
        self,
        name: str,
        terms: Sum,
        switch: Ints,
        row: ArrayLike = False,
        use: Use = "choosing",
        exact: ArrayLike = False,
    ) -> None:
        """Where `row` is true, a MILP gets the row entry ≤ its bound × switch (=, if `exact`)."""
        free = np.append(self.lower, [1.0, 1.0])[switch] < 1
        self.ties.append(Tie(terms.entry[free], switch[free]))
        if not (wanted := free & np.asarray(row)).any():
            return

        def rows() -> Rows:
            tied = terms.where(wanted)
            index = self.index(" ".join(tied.at), dict(tied.at))
            lower = np.where(np.broadcast_to(exact, wanted.shape)[wanted], 0.0, -np.inf)
            plain = "lane" in index.axes and not np.any(exact)
            own = Rows(name, index, lower, np.zeros(len(index)), use, ties_lanes=plain)
            return own.put(tied.entry).put(switch[wanted], -self.upper[tied.entry])

        if use == "always" or "state" not in terms.at:
            self.families.append(rows())
        else:
            self._tying.append((len(self.families), use, cache(rows)))

    def families_for(self, uses: Sequence[Use]) -> list[Rows]:
        """In the order in which they were declared. Only a whole MILP has a row for each flow."""
        placed = [(number, 1, rows) for number, rows in enumerate(self.families)]
        placed += [(number, 0, rows()) for number, use, rows in self._tying if use in uses]
        return [rows for *_, rows in sorted(placed, key=lambda one: one[:2]) if rows.use in uses]

    def make_elastic(
        self,
        rows: Rows,
        figure: ElasticField,
        field: ArrayLike,
        factor: ArrayLike | None = None,
        movable: ArrayLike = True,
        weight: ArrayLike = 1.0,
        index: Index | None = None,
    ) -> None:
        """Let a change of the figure into these rows: by default, it moves their bound.

        The first call says where the figure can change: in `index`, or else in these rows.
        """
        if not self.elastic or not len(rows.index):
            return
        field = np.asarray(field, float)
        thing = figure.table[:-1]
        axes = " ".join(["state", "product", thing][-field.ndim :])
        # A disrupted state has the figures of its calm twin.
        at = {**rows.at, "state": self.frame.states.stage[rows.at.get("state", [0])]}
        axes = axes if "product" in at else axes.replace("product ", "")
        old = self.frame.read(field, at, thing)
        given = np.isfinite(old) & ((old > 0) | (figure.sign > 0) | (figure.measure == "total"))
        factor = -figure.sign if factor is None else np.asarray(factor)
        rows.figures.append((figure, given & (factor != 0)))
        if figure not in self.changes:
            moving = given & np.asarray(movable) & (factor != 0)
            weights = None if index is None else np.ones(len(index))
            if index is None:
                index = self.index(axes, {axis: at[axis][moving] for axis in axes.split()})
            measure = {"count": "whole", "share": "share"}.get(figure.measure, "goods")
            change = Decision(f"{figure.table}.{figure.field}{figure.sign:+}", axes, measure)  # type: ignore[arg-type]
            old = self.frame.read(field, index.at, thing)
            if weights is None:
                weights = np.zeros(len(index))
                worth = np.broadcast_to(weight, len(given))
                np.maximum.at(weights, index.find(at)[moving], worth[moving])
            self.decide(
                change,
                old if figure.sign < 0 and figure.measure != "total" else np.inf,
                index=index,
            )
            self.changes[figure] = change, old, weights
        rows.put(self.entry(self.changes[figure][0], at), factor)

    def over_time(self, rates: Sum) -> Sum:
        """Amounts over each state's duration."""
        return rates * self.frame.states.duration[rates.at["state"]]

    def charge(self, rates: Sum, field: Floats, axis: str) -> Sum:
        """What a field that is given per unit comes to in each state."""
        if not field.any():
            return rates.where(np.zeros(len(rates.entry), bool))
        return self.over_time(rates) * self.frame.read(field, rates.at, axis)

    def certain(self, terms: Sum) -> Sum:
        """Terms that arise whichever state does, though probabilities may miss 1 by rounding."""
        period = self.frame.period
        total = sum_by(period, self.frame.states.probability, len(self.case.periods))
        return terms * (1 / total[period[terms.at["state"]]])

    def throughout(self, entry: ArrayLike, rate: ArrayLike = 1.0) -> Sum:
        """A rate in every state."""
        state = np.arange(len(self.frame.states))
        return self.certain(self.over_time(Sum.of(entry, rate, {"state": state})))


def constant(amount: ArrayLike, at: Places) -> Sum:
    return Sum.of(ONE, amount, at)
