"""How sure a run is, in words."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from supplychain_cli.account.amounts import joined
from supplychain_cli.account.document import Heading, Item, Part
from supplychain_cli.decide.certainty import Certainty, FrontCertainty, PlanCertainty
from supplychain_cli.runs.formats import at_most, counted, duration
from supplychain_cli.runs.read import Run

CUT_SHORT = {
    "time_limit": "The search stopped at its time limit, so a longer one may find better plans.",
    "interrupted": "The search was interrupted, so a whole one may find better plans.",
}
NEAR = 0.2  # a wider gap says too little to head an answer


@dataclass(frozen=True)
class Assurance:
    """To "how sure?", about the plan or about the front."""

    subject: str
    verdict: str
    claim: str
    details: Sequence[str] = ()

    @property
    def headline(self) -> str:
        return f"{self.subject}: {self.verdict.lower()}."

    def __str__(self) -> str:
        return f"{self.headline} {self.claim}"


def effort_of(run: Run) -> str:
    """Such as "exact, 3 MILPs, 1.2 s"."""
    record = run.record
    work = counted(record["evaluations"], "evaluation")
    if "weightings" in record:
        work = counted(record["weightings"], "weighting")
    elif not record["evaluations"]:
        work = counted(record.get("solves", 0), "MILP")
    return f"{record['settings']['algorithm']}, {work}, {duration(record['timings']['total'])}"


def sure_part(certainty: Certainty) -> Part:
    return [Heading("How sure"), *(Item("  ", str(answer)) for answer in answers_of(certainty))]


def answers_of(certainty: Certainty) -> list[Assurance]:
    """The plan's, and then the front's if there is one."""
    if not certainty.scope:
        return _answers(certainty)
    limit = f"That is{certainty.scope}: a site elsewhere may be better."
    return [replace(own, claim=f"{own.claim} {limit}") for own in _answers(certainty)]


def _answers(certainty: Certainty) -> list[Assurance]:
    stopped = [CUT_SHORT[certainty.cut_short]] if certainty.cut_short else []
    details = [
        "It meets all the constraints of the case. A separate check recomputed them, and every "
        "objective, when the run was written.",
        "All results rest on the case's data, which no solver can check.",
    ]
    subject = f"Plan {certainty.plan.number}"
    if (front := certainty.front) is None:
        return [Assurance(subject, *_of_plan(certainty.plan), [*stopped, *details])]
    return [
        Assurance(subject, *_of_plan(certainty.plan), details),
        Assurance("The front of trade-offs", *_of_front(front), [*stopped, *_front_details(front)]),
    ]


def _of_plan(plan: PlanCertainty) -> tuple[str, str]:
    label = plan.objective.label.lower()
    if plan.proven != "nothing":
        return "Proven", {
            "best": f"On these data, no plan has a better {label}.",
            "efficient": "No plan betters it in one objective without losing in another.",
            "refined": "No plan that meets the requirements is better by the weights given.",
        }[plan.proven]
    if plan.refined:
        return "Not proven", "A better plan may meet the requirements."
    if plan.gap is None:
        return "Not proven", "A better plan may exist."
    most = at_most(math.ceil(round(plan.gap * 1e3, 6)) / 1e3)
    verdict = f"Within {most}" if plan.gap < NEAR else "Not proven"
    return verdict, f"A better plan may exist, but none betters its {label} by more than {most}."


def _of_front(front: FrontCertainty) -> tuple[str, str]:
    if front.complete:
        return "Complete", "No trade-off is missing."
    claim = "Others may lie between or beyond the plans shown"
    if front.bound is not None:
        claim += (
            f", but none beats them by more than {at_most(front.bound)} of the range in every "
            "objective at once"
        )
    return "May be incomplete", f"{claim}."


def _front_details(front: FrontCertainty) -> Iterator[str]:
    """Only what is proven: the rest is in the claim, and would seem to deny the plan's answer."""
    gain = "in one objective without a loss in another"
    if front.optima:
        names = joined(objective.label.lower() for objective in front.optima)
        yield f"The plans include the best value of {names} that any plan can reach."
    if front.efficient == front.plans:
        yield f"No plan here can be bettered {gain}."
        return
    if front.efficient:
        some = f"{front.efficient:,} of the {front.plans:,} plans"
        yield f"At least {some} cannot be bettered {gain}."
    if front.largest_gap:
        yield (
            "For the plans with a gap, a rival that is worse in nothing gains at most "
            f"{at_most(front.largest_gap)} of the objectives' ranges, on average."
        )
