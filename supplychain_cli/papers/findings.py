"""What an experiment shows about the cause of a difference from a paper."""

from collections.abc import Sequence
from dataclasses import dataclass

CAUSES = CONTRADICTION, UNCONVERGED, ASSUMED = (
    "the paper contradicts itself",
    "the search had not converged",
    "an input is assumed",
)
UNKNOWN = "no experiment shows a cause"
FAR = 0.25  # of a published figure: a greater difference needs a cause
ENOUGH = 0.5  # of that difference: an experiment that closes less shows no cause


@dataclass(frozen=True)
class Finding:
    """What one experiment says of a difference. It has no cause if it explains nothing."""

    cause: str | None  # None where the experiment shows none
    text: str
    partial: bool = False  # it leaves the figure far off


@dataclass(frozen=True)
class Explanation:
    """A difference from a paper, with the findings on its cause."""

    subject: str
    difference: str
    findings: Sequence[Finding]
    is_claim: bool

    @property
    def causes(self) -> list[str]:
        return list(dict.fromkeys(finding.cause for finding in self.findings if finding.cause))

    @property
    def cause(self) -> str:
        whole = {finding.cause for finding in self.findings if not finding.partial}
        return "; ".join(c if c in whole else f"{c}, in part" for c in self.causes) or UNKNOWN


def closed(value: float, ours: float, published: float) -> float:
    """The share of the way from our figure to the published one that a value has come."""
    return 1 - abs(value - published) / abs(ours - published) if ours != published else 0.0


def is_within(share: float, value: float, published: float) -> bool:
    return abs(value - published) <= share * abs(published) + 1e-6
