"""The failures that a user can cause, each with its exit code."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong or doubtful, where it is, and how to mend it."""

    message: str
    fix: str = ""
    file: str = ""
    line: int | None = None
    field: str = ""

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        text = ": ".join(part for part in (place, self.field, self.message) if part)
        return f"{text}. {self.fix}" if self.fix else text


class SupplyChainError(Exception):
    """A failure that is reported as a message, without a traceback."""

    exit_code = 1


class InputError(SupplyChainError):
    """Bad input or usage, with every fault that was found."""

    exit_code = 2

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InfeasibleError(SupplyChainError):
    """The case is proven to have no feasible plan."""

    exit_code = 3


class NoPlanError(SupplyChainError):
    """No plan was found within the limits, and none is proven impossible."""

    exit_code = 4
