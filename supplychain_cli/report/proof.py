"""What a run proves and what it does not, from its record."""

import math
from dataclasses import dataclass

from supplychain_cli.runs.formats import counted, duration
from supplychain_cli.runs.read import Run

NO_GAP = 1e-6
CUT_SHORT = {
    "time_limit": "The search stopped at its time limit, so a longer one may find better plans.",
    "interrupted": "The search was interrupted, so a whole one may find better plans.",
}


@dataclass(frozen=True)
class Proof:
    proven: list[str]
    unproven: list[str]
    effort: str
    notes: list[str]


def proof_of(run: Run, recommended: int) -> Proof:
    record, count = run.record, run.front.num_rows
    status, bound = record["status"], record.get("bound")
    single = len(run.case.objectives) == 1
    proven = [
        f"{'The plan' if count == 1 else 'Every plan'} meets all the constraints of the case. "
        "A separate check recomputed them, and every objective, when the run was written."
    ]
    unproven = [CUT_SHORT[status]] if status in CUT_SHORT else []
    if status == "optimal":
        proven.append("The plan is optimal: no feasible plan is better.")
    elif status == "complete":
        proven.append("The front is complete: no trade-off is missing, and no plan can be beaten.")
    else:
        if bound is not None:
            scale = "of this plan's value" if single else "of the range in every objective at once"
            proven.append(f"No feasible plan is better by more than {_at_most(bound)} {scale}.")
        gaps = run.front["gap"].to_pylist()
        proven += _gaps(gaps, recommended)
        if unsure := sum(gap is None or gap > NO_GAP for gap in gaps):
            which = "this plan" if count == 1 else f"{unsure:,} of the {count:,} plans"
            unproven.append(
                f"The run holds no plan-by-plan proof for {which}: another plan might be better in "
                "one respect and worse in none."
            )
        if not single:
            unproven.append("Other trade-offs may exist between and beyond the plans shown.")
    unproven.append("All results rest on the case's data, which no solver can check.")
    work = counted(record["evaluations"], "plan") + " evaluated"
    if not record["evaluations"]:
        work = counted(record.get("solves", 0), "mixed-integer program") + " solved"
    algorithm, seconds = record["settings"]["algorithm"], record["timings"]["total"]
    effort = f"Method: {algorithm}, with {work} in {duration(seconds)}."
    return Proof(proven, unproven, effort, list(record["notes"]))


def _gaps(gaps: list[float | None], recommended: int) -> list[str]:
    known = [gap for gap in gaps if gap is not None]
    lines = []
    if efficient := sum(gap <= NO_GAP for gap in known):
        lines.append(
            f"{efficient:,} of {counted(len(gaps), 'plan')} cannot be bettered in one objective "
            "without a loss in another."
        )
    if known and max(known) > NO_GAP:
        own = gaps[recommended]
        lines.append(
            f"For the {counted(len(known), 'plan')} with a gap, a rival that is worse in nothing "
            f"gains at most {_at_most(max(known))} of the objectives' ranges, on average."
            + ("" if own is None else f" For plan {recommended + 1} it is {_at_most(own)}.")
        )
    return lines


def _at_most(share: float) -> str:
    """Rounded up, so that a guarantee stays true."""
    return f"{math.ceil(round(share * 1e5, 4)) / 1e3:,g}%"
