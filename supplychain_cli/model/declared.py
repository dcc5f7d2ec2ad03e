"""What components say of their objectives and fields, for the rest of the program to look up."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from supplychain_cli.model.arrays import Bools

LATER = 100  # the position of every objective that came after release 0.2


@dataclass(frozen=True)
class Objective:
    """`unit`, `paid` and `gained` are filled in from the case's units by `runs.formats.worded`."""

    name: str
    label: str
    meaning: str
    unit: str = ""
    sense: Literal["min", "max"] = "min"
    accounts: Mapping[str, float] = field(default_factory=dict)  # by default, that of its name
    over_time: Literal["sum", "rate", "other"] = "sum"  # a rate is divided by the horizon
    kind: Literal["amount", "money", "share", "index"] = "amount"  # a share is from 0 to 1
    paid: str = ""  # a price's unit, if this is given up
    gained: str = ""  # and what that price is per, if this improves
    constant_if: str = ""  # the likely reason, where no plan can change it
    # A field that lanes to customers must have: all, or those whose customer has the other field.
    needs: Mapping[str, str | None] = field(default_factory=dict)
    follows: str = ""  # the objective whose spread over the outcomes it measures
    linear: bool = True
    expected: bool = True  # whether it is a mean over the outcomes
    only_capped: bool = False  # the model may overstate it, so a lower bound would not hold
    reads_status: bool = False  # whether an open site counts differently for being optional
    reads_capacity: bool = False  # whether more capacity changes it for the same flows
    # What it is within some periods: their total, a mean over their time or demand, or nothing.
    in_periods: Literal["total", "time", "demand", ""] = "total"
    position: int = LATER  # in lists of objectives

    @property
    def sign(self) -> float:
        """1 where less is better, and -1 where more is."""
        return 1.0 if self.sense == "min" else -1.0

    @property
    def is_share(self) -> bool:
        return self.kind == "share"

    @property
    def is_cost(self) -> bool:
        """Whether it is the money that is expected to be spent over the horizon."""
        spent = self.kind == "money" and self.sense == "min"
        return spent and self.over_time == "sum" and not self.follows

    @property
    def factors(self) -> Mapping[str, float]:
        """By account."""
        return self.accounts or {self.name: 1.0}


@dataclass(frozen=True)
class FieldFacts:
    """The defaults are safe for any field, so a component need declare only what differs."""

    # Figures of one scale end up in the same sums, so a wide range among them is unsafe.
    scale: Literal["", "quantity", "unit cost", "lump sum", "emissions", "time", "distance"] = ""
    # A minimum, with rows of its name: it can force goods on the network, and yields to a loss.
    minimum: Literal["", "goods", "weight"] = ""
    # It changes only the objectives' coefficients, so the router and the papers' searches serve.
    routable: bool = False
    usual: bool = False  # who gives it gives it on every row, where other fields mark exceptions
    instead: str = ""  # a field of its table that may be given in its place, and the reverse
    # Like a minimum, it has rows of its name that a held design may have to break.
    gives_way: bool = False


@dataclass(frozen=True, eq=False)
class Misfit:
    """Sites, customers or lanes whose field makes no sense with the rest of the case."""

    path: str
    things: Bools
    message: str  # with {} for a thing's name
    fix: str
    is_error: bool = True  # or else a warning


OBJECTIVES: dict[str, Objective] = {}
FIELDS: dict[str, FieldFacts] = {}  # by path, such as `lanes.capacity`


def is_usual(table: str, name: str) -> bool:
    return FIELDS.get(f"{table}.{name}", FieldFacts()).usual


def alternative_to(table: str, name: str) -> str:
    """The field that may be given in this one's place, or nothing."""
    for path, facts in FIELDS.items():
        if facts.instead and path == f"{table}.{name}":
            return facts.instead
        if facts.instead == name and path.startswith(f"{table}."):
            return path.partition(".")[2]
    return ""


def minima() -> list[str]:
    return [path for path, facts in FIELDS.items() if facts.minimum]


def minimum_rows() -> list[str]:
    yielding = (path for path, facts in FIELDS.items() if facts.minimum or facts.gives_way)
    return list(dict.fromkeys(path.partition(".")[2] for path in yielding))
