"""What a file in `components/` declares."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from supplychain_cli.model.arrays import Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.rows import Columns
from supplychain_cli.verify.violations import Violation


@dataclass(frozen=True, eq=False)
class Term:
    """A part of a total such as `operating`. `objectives.py` weights and sums it."""

    rate: Floats | None = None  # per unit of time, by (plan, state); further axes are summed
    fixed: Floats | None = None  # like `rate`, but due in full whichever state of a period occurs
    once: Floats | float = 0.0  # by plan, for the whole horizon
    cancelled: Floats | None = None  # like `rate`: the size of any amounts that cancel in it


@dataclass(frozen=True, eq=False)
class Component:
    check: Callable[[Batch], Iterator[Violation]] | None = None
    terms: Mapping[str, Callable[[Batch], Term]] = field(default_factory=dict)  # by total
    tables: Mapping[str, Columns] = field(default_factory=dict)  # those with its own decisions
    # Objectives that are no sum of terms, such as a maximum: each plan's value.
    objectives: Mapping[str, Callable[[Batch], Floats]] = field(default_factory=dict)
