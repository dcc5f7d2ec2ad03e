"""Collects the errors and warnings in an input, so that all are reported at once."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.tables.misspellings import nearest

MOST_ALIKE = 20  # faults of one kind that are listed; the rest are only counted


@dataclass(frozen=True)
class Place:
    """A file and, if it is known, a line."""

    file: str
    line: int | None = None

    def fault(self, field: str, message: str, fix: str) -> Fault:
        return Fault(message, fix, self.file, self.line, field)

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


@dataclass(frozen=True)
class NewColumn:
    """A file's column that the first release left out."""

    table: str
    place: Place
    header: str
    field: str  # empty if the header only resembles one


@dataclass
class Findings:
    """The errors and warnings so far."""

    errors: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    suspects: list[Fault] = field(default_factory=list)
    new_columns: dict[NewColumn, Sequence[str]] = field(default_factory=dict)  # with their cells

    def error(self, place: Place, field: str, message: str, fix: str) -> None:
        self.errors.append(place.fault(field, message, fix))

    def warn(self, place: Place, field: str, message: str, fix: str) -> None:
        self.warnings.append(place.fault(field, message, fix))

    def suspect(self, place: Place, field: str, message: str, fix: str) -> None:
        """A warning that is shown among the errors if there are any, as their likely cause."""
        self.warn(place, field, message, fix)
        self.suspects.append(self.warnings[-1])

    def error_each(
        self, items: Sequence[int] | NDArray[Any], describe: Callable[[int], Fault]
    ) -> None:
        faults = [describe(int(item)) for item in items[:MOST_ALIKE]]
        self.errors += faults
        if len(items) > MOST_ALIKE:
            message = f"{len(items) - MOST_ALIKE:,} more faults like this follow"
            last = faults[-1]
            self.errors.append(Fault(message, "Mend them alike.", last.file, last.line, last.field))

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Records an `InputError` raised in the block, and carries on after the block."""
        try:
            yield
        except InputError as error:
            self.errors += error.faults

    def failure(self) -> InputError:
        faults = dict.fromkeys(self.suspects + self.errors)
        return InputError(sorted(faults, key=lambda fault: (fault.file, fault.line or 0)))


def refusal(place: Place, message: str, fix: str, field: str = "") -> InputError:
    """An error with one fault, to be raised."""
    return InputError([place.fault(field, message, fix)])


def suggest(word: str, names: Collection[str], if_none: str = "The case defines none.") -> str:
    """The fix for a name that is not among `names`."""
    if match := nearest(word, names):
        return f"Did you mean '{match}'?"
    return f"Use one of: {listing(list(names), most=25)}." if names else if_none


def listing(names: Sequence[str], most: int = 5) -> str:
    """The first names, and a count of the rest."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def figure(value: float) -> str:
    """A number for a message: grouped, and without float noise."""
    return "unlimited" if value == float("inf") else f"{value:,.10g}"
