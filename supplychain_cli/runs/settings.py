"""From options and a case's solver block to the settings of a solve."""

import math
from collections.abc import Mapping
from dataclasses import fields
from numbers import Integral, Real
from typing import Any

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.model.case import Case
from supplychain_cli.runs.cores import usable_cores
from supplychain_cli.solvers.settings import ALGORITHMS, SELECTIONS, Settings

LEAST_COUNT = {"population": 1, "generations": 0, "plans": 1, "seed": 0, "jobs": 1}


def merge_settings(case: Case, options: Mapping[str, Any]) -> Settings:
    """The options, over the case's solver block, over the defaults."""
    given = {name: value for name, value in options.items() if value is not None}
    faults = [
        Fault(f"{value!r} is not allowed", fix, field=f"--{name.replace('_', '-')}")
        for name, value in given.items()
        if (fix := option_fix(name, value))
    ]
    if faults:
        raise InputError(faults)
    inherited = {"jobs": usable_cores(), **case.solver}
    if "time_limit" in given:
        inherited.pop("generations", None)
    return Settings(**(inherited | given))


def option_fix(name: str, value: Any) -> str:
    """What to give instead, or nothing if the value is allowed."""
    known = [field.name for field in fields(Settings)]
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
    elif name == "algorithm":
        allowed, fix = value in ALGORITHMS, f"Choose one of {', '.join(ALGORITHMS)}."
    elif name == "selection":
        allowed, fix = value in SELECTIONS, f"Choose one of {', '.join(SELECTIONS)}."
    elif name in known:
        allowed, fix = isinstance(value, bool), "Give true or false."
    else:
        allowed, fix = False, f"The options are {', '.join(known)}."
    return "" if allowed else fix
