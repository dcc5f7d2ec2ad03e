"""One run of a study, before and after it is solved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from supplychain_cli.case.inputs import Inputs
from supplychain_cli.errors import InputError, SupplyChainError
from supplychain_cli.model.case import Case
from supplychain_cli.settings import Settings


@dataclass(frozen=True, eq=False)
class Trial:
    """One solve of a study: a case, its settings, and its labels in the tables."""

    name: str  # of its folder
    case: Case
    settings: Settings  # whoever solves it sets `jobs`
    labels: Mapping[str, str] = field(default_factory=dict)  # its columns in the study's tables
    origin: Mapping[str, Any] | None = None  # for run.json
    inputs: Inputs | None = None


@dataclass(frozen=True)
class Failure:
    error: str
    exit_code: int = 1  # as `solve` would have ended


@dataclass(frozen=True)
class TrialResult:
    trial: Trial
    folder: Path
    state: Literal["done", "skipped", "failed"]
    error: str = ""
    exit_code: int = 0


@dataclass(frozen=True)
class Machines:
    """Where trials are solved."""

    jobs: int | None = None  # the most cores, or on a cluster the most trials under way
    scheduler: str | None = None  # Dask's address, or None for this machine
    patience: float = 60.0  # seconds without any Dask worker


def failure_of(error: Exception) -> Failure:
    if isinstance(error, SupplyChainError):
        separator = "; " if isinstance(error, InputError) else " "
        return Failure(separator.join(map(str.strip, str(error).splitlines())), error.exit_code)
    if isinstance(error, MemoryError):
        return Failure("out of memory. Try fewer --jobs, or a smaller population.")
    return Failure(" ".join(f"{type(error).__name__}: {error}".split()))
