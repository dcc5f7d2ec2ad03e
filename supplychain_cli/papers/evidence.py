"""How a claim is put to a test."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.papers.exhibits import Cell, Table, shown
from supplychain_cli.runs.read import Run

TREND = 0.3  # the weakest rank correlation that counts as one
PROVEN = "Proven"
VERDICTS = HOLDS, IN_PART, FAILS = "holds", "holds in part", "does not hold"
Evidence = tuple[bool, str]


@dataclass(frozen=True)
class Claim:
    statement: str
    test: str
    evidence: Mapping[str, Evidence]  # by the results that it was tested on

    @property
    def verdict(self) -> str:
        outcomes = [holds for holds, _ in self.evidence.values()]
        return HOLDS if all(outcomes) else IN_PART if any(outcomes) else FAILS


def claims_table(name: str, claims: Iterable[Claim], kinds: Iterable[str]) -> Table:
    sources, rows = (*kinds, PROVEN), list[list[Cell]]()
    for claim in claims:
        cells = {s: f"{'yes' if ok else 'no'}: {text}" for s, (ok, text) in claim.evidence.items()}
        rows.append([claim.statement, claim.verdict, claim.test, *map(cells.get, sources)])
    note = (
        f"A trend is a rank correlation of at least {TREND} in the direction claimed. The verdicts "
        "are about the bundled case, most of whose inputs are assumed: a claim that fails here "
        "may hold on the authors' data."
    )
    columns = ("Claim", "Verdict", "Test", *sources)
    return Table(name, "The paper's claims", columns, rows, note)


def column(run: Run, objective: str) -> Floats:
    return run.front[objective].to_numpy()


def exceeds(more: float, less: float) -> bool:
    """By more than a solver's tolerance."""
    return bool(more - less > 1e-6 * max(abs(more), abs(less), 1.0))


def above(more: float, less: float) -> Evidence:
    return exceeds(more, less), f"{shown(float(more))} against {shown(float(less))}"


def trend(run: Run, first: str, second: str, sign: int, given: str | None = None) -> Evidence:
    held = None if given is None else column(run, given)
    rho = rank_correlation(column(run, first), column(run, second), held)
    return sign * rho >= TREND, f"correlation {rho:+z.2f}"


def rank_correlation(first: Floats, second: Floats, given: Floats | None = None) -> float:
    """Spearman's, or the partial one with `given` held equal. It is 0 if either does not vary."""
    ranks = np.column_stack([_ranks(first), _ranks(second)])
    known = np.column_stack([np.ones(len(ranks)), *([] if given is None else [_ranks(given)])])
    x, y = (ranks - known @ np.linalg.lstsq(known, ranks, rcond=None)[0]).T
    return float(x @ y / np.sqrt((x @ x) * (y @ y))) if min(x @ x, y @ y) > 1e-9 else 0.0


def _ranks(values: Floats) -> Floats:
    """Ties share the mean of their ranks."""
    _, group, counts = np.unique(values.round(6), return_inverse=True, return_counts=True)
    return (counts.cumsum() - (counts - 1) / 2)[group]
