"""How an account is worded for its reader: exactly and by the case's names, or rounded."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from supplychain_cli.account.amounts import Scale, roughly, scale_for
from supplychain_cli.decide.proposal.cash import years_of
from supplychain_cli.decide.proposal.reading import is_discounted
from supplychain_cli.model.case import Case
from supplychain_cli.printable import cut
from supplychain_cli.runs.formats import column_decimals, number, unit_of

NAMES_SHOWN = 12
LIST_WIDTH = 120  # about two lines


@dataclass(frozen=True)
class Style:
    case: Case
    rounds: bool = False  # for a director: 9.44 million, and "emissions" for emission_rate
    everything: bool = False  # no list is cut short

    def figure(self, value: float) -> str:
        """Without decimals that are only a solver's rounding."""
        return roughly(value) if self.rounds else number(float(f"{value:.10g}"))

    def scale(self, values: Sequence[float]) -> Scale:
        return scale_for(values) if self.rounds else Scale(1.0, "", column_decimals(values))

    def label(self, objective: str) -> str:
        return self.case.objective(objective).label.lower() if self.rounds else objective

    def is_cost(self, objective: str) -> bool:
        return self.case.objective(objective).is_cost

    def span_of(self, objective: str) -> str:
        """The `horizon` for a cost, which would otherwise be read as a yearly one."""
        return self.horizon if self.is_cost(objective) else ""

    def worded(self, text: str) -> str:
        """A text of the run's own, which calls objectives by their names."""
        if not self.rounds:
            return text
        for name in self.case.objectives:
            text = re.sub(rf"\b{re.escape(name)}\b", lambda found: self.label(found[0]), text)
        return text.replace(" x ", " × ")

    def unit(self, kind: str) -> str:
        return self.case.units.get(kind, "")

    def amount(self, value: float, kind: str = "money") -> str:
        return f"{self.figure(value)} {self.unit(kind)}".strip()

    def value(self, objective: str, value: float) -> str:
        return f"{self.figure(value)} {unit_of(objective, self.case)}".strip()

    def names(self, names: Sequence[str], most: int = NAMES_SHOWN, last: str = " and") -> str:
        """Joined as in front.csv, since a name may hold a comma."""
        if self.everything or len(names) <= most + 1:
            return "; ".join(names) or "none"
        return f"{'; '.join(names[:most])}{last} {len(names) - most:,} more"

    def short_names(self, names: Sequence[str], width: int = LIST_WIDTH) -> str:
        """As many as fit the width, however long they are."""
        if self.everything:
            return self.names(names)
        most = sum(
            len("; ".join(names[:n])) <= width - 25 for n in range(1, min(len(names), width))
        )
        return self.names([cut(name, width) for name in names], max(most, 1))

    def lasting(self, time: float) -> str:
        """Such as "12 months"."""
        figure = f"{float(f'{time:.3g}'):,g}"
        if not (unit := self.unit("time")):
            return f"{figure} unit{'' if time == 1 else 's'} of time"
        plural = time != 1 and len(unit) > 2 and not unit.endswith("s")
        return f"{figure} {unit}s" if plural else f"{figure} {unit}"

    @property
    def horizon(self) -> str:
        """To follow an amount: "a year", or "over 4 weeks"."""
        if abs((years_of(self.case) or 0) - 1) < 1e-9:
            return "a year"
        if not self.unit("time"):
            return "over the horizon"
        return f"over {self.lasting(sum(period.duration for period in self.case.periods))}"

    @property
    def for_horizon(self) -> str:
        """To follow "Costs are"."""
        return self.horizon.replace("a year", "for a year")

    @property
    def discount_rate(self) -> str:
        return f"{100 * self.case.discount_rate:.4g}% per {self.unit('time') or 'unit of time'}"

    def discounted(self, objectives: Sequence[str]) -> str:
        """A sentence on those that are present values, if any is."""
        labels = [
            self.label(name) for name in objectives if self.case.objective(name).kind == "money"
        ]
        if not labels or not is_discounted(self.case):
            return ""
        names = " and ".join(labels)
        return f"Figures of {names} are present values, discounted at {self.discount_rate}."
