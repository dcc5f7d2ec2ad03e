"""What a solve is asked to do, resolved once from the options, the case and the defaults."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from numbers import Integral, Real
from typing import Any

from supplychain_cli.cores import usable_cores
from supplychain_cli.errors import Fault, InputError

ALGORITHMS = ("auto", "nsga2", "moga", "exact")
SELECTIONS = ("compiled", "deap")
GENES = ("design", "flows")
_CHOICES = {"algorithm": ALGORITHMS, "selection": SELECTIONS, "genes": GENES}
LEAST_COUNT = {"population": 1, "generations": 0, "plans": 1, "seed": 0, "jobs": 1}


@dataclass(frozen=True)
class Settings:
    """`None` leaves the choice to the solver, which reports what it chose."""

    algorithm: str = "auto"
    population: int | None = None
    generations: int | None = None
    crossover: float | None = None
    mutation: float | None = None
    plans: int | None = None
    time_limit: float | None = None
    polish: bool = True
    prove: bool = False
    seed: int = 0
    jobs: int = 1
    selection: str | None = None
    genes: str = "design"

    @property
    def most_plans(self) -> int:
        return self.plans or max(self.population or 0, 200)

    @property
    def recorded(self) -> dict[str, Any]:
        """`settings` in run.json, where scripts count on `selection` being a name."""
        return asdict(self) | {"selection": self.selection or "compiled"}

    @property
    def requested(self) -> dict[str, Any]:
        """Those that decide the front: `requested` in run.json."""
        asked = {name: value for name, value in self.recorded.items() if name != "jobs"}
        return asked | {"selection_given": self.selection is not None}


@dataclass(frozen=True)
class Evolution:
    """A genetic algorithm's parameters, with nothing left to choose."""

    population: int
    generations: int | None  # None: until the deadline
    crossover: float
    mutation: float
    plans: int
    selection: str = "compiled"
    polish: bool = True
    genes: str = "design"


OPTIONS = tuple(field.name for field in fields(Settings))


def resolve_settings(solver_block: Mapping[str, Any], options: Mapping[str, Any]) -> Settings:
    """The options, over the case's solver block, over the defaults. None means not given."""
    given = {name: value for name, value in options.items() if value is not None}
    faults = [
        Fault(f"{value!r} is not allowed", fix, field=f"--{name.replace('_', '-')}")
        for name, value in given.items()
        if (fix := option_fix(name, value))
    ]
    if faults:
        raise InputError(faults)
    inherited = {"jobs": usable_cores(), **solver_block}
    if "time_limit" in given:
        inherited.pop("generations", None)
    if (inherited | given).get("algorithm") == "exact":
        inherited.pop("genes", None)
        if given.get("genes") == "flows":
            fix = "Use the algorithm nsga2 or moga."
            raise InputError([Fault("exact has no genes", fix, field="--genes")])
    return Settings(**(inherited | given))


def changed_settings(before: Mapping[str, Any], now: Mapping[str, Any]) -> dict[str, Any]:
    """The old and the new value of each option in which two records of `requested` differ."""
    # The first release had no genes, and did not note whether a selection was given.
    before = {"genes": "design", "selection_given": now["selection_given"], **before}
    old, new = (
        {**asked, "selection": None}
        if not asked["selection_given"] and asked.get("selection") == "compiled"
        else asked
        for asked in (before, now)
    )
    return {n: (old.get(n), new[n]) for n in OPTIONS if n in new and old.get(n) != new[n]}


def option_fix(name: str, value: Any) -> str:
    """What to give instead, or nothing if the value is allowed."""
    if name in LEAST_COUNT:
        whole = isinstance(value, Integral) and not isinstance(value, bool)
        allowed = whole and int(value) >= LEAST_COUNT[name]
        fix = f"Give a whole number of at least {LEAST_COUNT[name]}."
    elif name in ("crossover", "mutation"):
        allowed = isinstance(value, Real) and 0 <= float(value) <= 1
        fix = "Give a probability from 0 to 1."
    elif name == "time_limit":
        allowed = isinstance(value, Real) and 0 < float(value) < math.inf
        fix = "Give a number of seconds above 0."
    elif name in _CHOICES:
        allowed = value in _CHOICES[name]
        fix = f"Choose one of {', '.join(_CHOICES[name])}."
    elif name in OPTIONS:
        allowed = isinstance(value, bool)
        fix = "Give true or false."
    else:
        allowed = False
        fix = f"The options are {', '.join(OPTIONS)}."
    return "" if allowed else fix
