"""From preferences to one plan: on the front, or refined and perhaps kept as a run of its own."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.decide.choose import weight_vector, weighted_row
from supplychain_cli.decide.designs import opened_of
from supplychain_cli.decide.proposal.reading import Reading
from supplychain_cli.decide.requirements import Bound, Requirement, closest, meeting
from supplychain_cli.decide.run_facts import RunFacts
from supplychain_cli.decide.views import View, by_objective, choice_view
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.runs.candidates import scope_note
from supplychain_cli.runs.claim import claimed, holding
from supplychain_cli.runs.folder import BASELINE, Destination
from supplychain_cli.runs.front import scaled
from supplychain_cli.runs.read import Run

if TYPE_CHECKING:
    from supplychain_cli.decide.refine import Refined
    from supplychain_cli.solvers.outcome import Outcome


def front_choice(
    results: RunFacts, weights: Mapping[str, float], requirements: Sequence[Requirement]
) -> View:
    """The front's best plan under the requirements. If none meets them, `missed` says how."""
    run = results.run
    objectives = results.case.objectives
    values = run.values
    opened = opened_of(run)
    allowed = meeting(requirements, values, opened)
    among = allowed if allowed.any() else closest(requirements, values, opened)
    vector = weight_vector(objectives, weights)
    row = weighted_row(values, run.case.signs, vector, among)
    plan = values[[row]], opened[[row]]
    return choice_view(results, row + 1, values[row], results.appraiser.reading(row + 1)) | {
        "weights": {name: weights.get(name, 0.0) if weights else 1.0 for name in objectives},
        "score": float(scaled(values, run.case.signs)[row] @ vector / vector.sum()),
        "requirements": [str(rule) for rule in requirements],
        "plans": len(values),
        "plans_meeting": int(allowed.sum()),
        "missed": [
            {"requirement": str(rule)}
            | (
                {"objective": rule.objective, "by": max(float(rule.excess(plan[0])[0]), 0.0)}
                if isinstance(rule, Bound)
                else {"site": rule.name}
            )
            for rule in requirements
            if not rule.met(*plan)[0]
        ],
        "refined": False,
    }


def destination_beside(run: Run, out: Path, overwrite: bool) -> Destination:
    source = run.folder.resolve()
    target = out.resolve()
    if source.is_relative_to(target) or target.is_relative_to(source / BASELINE):
        fix = "Give --out a folder of its own."
        raise InputError([Fault("this would replace the run that it comes from", fix, str(out))])
    with claimed(out, run.case.name, overwrite) as destination:
        return destination


def refined_choice(
    results: RunFacts,
    choice: View,
    requirements: Sequence[Requirement],
    stop: Stop,
    destination: Destination | None,
) -> View:
    """`run` and `plan` say where the plan is stored; `plan` is None if it is stored nowhere."""
    from supplychain_cli.decide.refine import refine

    run = results.run
    case = results.case
    started = time.monotonic()
    row = choice["plan"] - 1
    weights = weight_vector(case.objectives, choice["weights"])
    refined = refine(run, row, weights, requirements, stop)
    plan = Reading(results.appraiser.network, refined.plan)
    number = None if refined.changed else row + 1
    view = {key: value for key, value in choice.items() if key != "score"}
    view |= choice_view(results, number, refined.values, plan) | {
        "missed": [],
        "refined": True,
        "on_front": not refined.changed,
        "proven": refined.proven,
        "gap": refined.gap,
        "notes": [*refined.notes, *filter(None, [scope_note(run.case)])],
        "front_plan": {"plan": row + 1, **by_objective(case, run.values[row])},
    }
    if destination is not None:
        outcome = _outcome(refined, view, stop, started)
        view |= {"plan": 1, "run": str(_save(run, outcome, destination, started).folder)}
    return view


def _save(run: Run, outcome: "Outcome", destination: Destination, started: float) -> Run:
    """As a run of its own, with the case's files and the baseline of the run that it comes from."""
    from supplychain_cli.runs.baseline import stored_baseline
    from supplychain_cli.runs.save import Attachments, pack_case, save_run
    from supplychain_cli.runs.stored_inputs import read_inputs

    origin = run.record.get("origin")
    packed = pack_case(run.case, read_inputs(run))
    with holding(destination.path):
        attached = Attachments(origin, stored_baseline(run), packed)
        return save_run(run.case, outcome, destination, started, attached)


def _outcome(refined: "Refined", view: View, stop: Stop, started: float) -> "Outcome":
    from supplychain_cli.settings import Settings
    from supplychain_cli.solvers.job import status_after
    from supplychain_cli.solvers.outcome import Outcome

    weights = ", ".join(f"{name}={weight:g}" for name, weight in view["weights"].items() if weight)
    under = "".join(f"; {requirement}" for requirement in view["requirements"])
    asked = {key: view[key] for key in ("run", "weights", "requirements", "proven", "gap")}
    return Outcome(
        plans=(refined.plan,),
        values=refined.values[None],
        # Under requirements, a plan that they rule out may dominate this one.
        gaps=np.array([0.0 if refined.efficient and not under else np.nan]),
        status="optimal" if refined.proven else status_after(stop),
        settings=Settings(algorithm="exact", plans=1),
        evaluations=0,
        timings={"refining": time.monotonic() - started},
        details={"solves": refined.solves, "convergence": [], "refined": asked},
        notes=(f"This is one plan, refined for {weights}{under}.", *refined.notes),
    )
