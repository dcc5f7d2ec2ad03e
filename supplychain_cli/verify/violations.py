"""What a failed check reports, and the tolerance that all checks share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.errors import SupplyChainError
from supplychain_cli.model.arrays import Bools, Floats

TOLERANCE = 1e-6
EXAMPLES = 5  # of each check: one fault can break a million rows
SHOWN = 20


@dataclass(frozen=True)
class Violation:
    rule: str
    message: str
    plan: int | None = None

    def __str__(self) -> str:
        text = f"{self.rule}: {self.message}"
        return text if self.plan is None else f"plan {self.plan}: {text}"


class VerificationError(SupplyChainError):
    """Plans or files that are not what they claim to be."""

    def __init__(self, headline: str, violations: Sequence[Violation]) -> None:
        super().__init__(headline, violations)
        self.headline = headline
        self.violations = tuple(violations)

    def __str__(self) -> str:
        lines = [self.headline, *(f"  {violation}" for violation in self.violations[:SHOWN])]
        if len(self.violations) > SHOWN:
            lines.append(f"  and at least {len(self.violations) - SHOWN:,} more")
        return "\n".join(lines)


def exceeds(value: Floats | float, limit: Floats | float, size: Floats | float = 0.0) -> Bools:
    """Where value ≤ limit fails. `size` is that of any larger terms that the two sides hide."""
    over = np.asarray(np.subtract(value, limit))
    suspect: Bools = ~(over <= TOLERANCE)  # so that NaN fails
    if not suspect.any():
        return suspect
    scale = np.maximum(np.maximum(np.abs(value), np.abs(limit)), size)
    return suspect & ~(np.isfinite(over) & (over <= TOLERANCE * scale))


def differs(value: Floats | float, target: Floats | float, size: Floats | float = 0.0) -> Bools:
    return exceeds(value, target, size) | exceeds(target, value, size)


def examples(broken: NDArray[Any]) -> Iterator[tuple[int, ...]]:
    """The first few positions at which a check failed."""
    for position in np.flatnonzero(broken)[:EXAMPLES]:
        yield tuple(int(axis) for axis in np.unravel_index(position, broken.shape))
