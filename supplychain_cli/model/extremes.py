"""The figures of a case that lie furthest apart, which decide how far arithmetic can be trusted."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import FIELDS

# Up to this ratio, a solver's tolerances are far below the smallest figure.
SAFE_RATIO = 1e6


@dataclass(frozen=True, order=True)
class Extreme:
    value: float
    place: str

    def __str__(self) -> str:
        return f"{self.place} ({self.value:g})"


@dataclass(frozen=True)
class Extremes:
    smallest: Extreme
    largest: Extreme

    @property
    def ratio(self) -> float:
        return self.largest.value / self.smallest.value

    def __str__(self) -> str:
        return f"{self.smallest} and {self.largest}"


def quantity_extremes(case: Case) -> Extremes:
    return _extremes(case, "quantity")


def far_apart(case: Case) -> list[Extremes]:
    """The kinds of figure whose range is unsafe, the widest first."""
    scales = dict.fromkeys(facts.scale for facts in FIELDS.values() if facts.scale)
    found = (_extremes(case, scale) for scale in scales)
    return sorted((x for x in found if x.ratio > SAFE_RATIO), key=lambda x: -x.ratio)


def _extremes(case: Case, scale: str) -> Extremes:
    figures = []
    for path in (path for path, facts in FIELDS.items() if facts.scale == scale):
        table, field = path.split(".")
        values = case.field(path)
        given = np.flatnonzero((values > 0) & np.isfinite(values))
        for pick in (np.argmin, np.argmax) if len(given) else ():
            cell = given[pick(values.flat[given])]
            name = _name(case, table, cell % values.shape[-1])
            figures.append(Extreme(float(values.flat[cell]), f"the {field} of {name}"))
    figures = figures or [Extreme(1.0, "")]
    return Extremes(min(figures), max(figures))


def _name(case: Case, table: str, row: int) -> str:
    if table != "lanes":
        return getattr(case, table).name[row]
    start = case.lanes.origin[row]
    end = case.lanes.destination[row]
    return f"{case.sites.name[start]} -> {case.node_labels[end]}"
