"""A batch solver for multi-objective supply chain network design.

The names in `__all__` are the Python API; every module is private.

    run = solve(load_case("case.yaml"), out="runs/first", seed=1)
    run.front  # an Arrow table, as is read_run("runs/first").front
"""

from importlib import import_module
from typing import TYPE_CHECKING

from supplychain_cli.errors import Fault, InfeasibleError, InputError, NoPlanError, SupplyChainError

__version__ = "0.3.0"
__all__ = [
    "Fault",
    "InfeasibleError",
    "InputError",
    "LoadedCase",
    "NoPlanError",
    "Problem",
    "Progress",
    "Run",
    "SupplyChainError",
    "load_case",
    "read_run",
    "solve",
]

# Imported on first use, so that `supplychain --help` waits for none of them.
_HOMES = {
    "LoadedCase": "case.load",
    "Problem": "problem",
    "Progress": "control",
    "Run": "runs.read",
    "load_case": "case.load",
    "read_run": "runs.read",
    "solve": "api",
}

if TYPE_CHECKING:
    from supplychain_cli.api import solve
    from supplychain_cli.case.load import LoadedCase, load_case
    from supplychain_cli.control import Progress
    from supplychain_cli.problem import Problem
    from supplychain_cli.runs.read import Run, read_run
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
