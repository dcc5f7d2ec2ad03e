"""`evaluate`: a plan's design under changed data."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from supplychain_cli.case.inputs import Changes, Inputs
from supplychain_cli.case.load import LoadedCase, load_case, load_inputs
from supplychain_cli.decide.defend.effects import Effects, effects_of, with_effects
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.held import departures, exceeded
from supplychain_cli.decide.defend.reroute import (
    change_from,
    required_demand,
    reroute,
    routing_objective,
    unmet_by,
)
from supplychain_cli.decide.defend.subject import Subject, objective_notes, required
from supplychain_cli.decide.pick import destination_beside
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import Plan
from supplychain_cli.runs.baseline import stored_baseline
from supplychain_cli.runs.claim import holding
from supplychain_cli.runs.folder import INPUTS, Destination
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.save import Attachments, pack_case, save_run
from supplychain_cli.runs.stored_case import same_case
from supplychain_cli.runs.stored_inputs import read_inputs
from supplychain_cli.runs.verify import verify_plans
from supplychain_cli.settings import Settings
from supplychain_cli.solvers.outcome import Outcome


@dataclass(frozen=True)
class Evaluation:
    plan: int | str
    objective: str  # that re-routing uses
    changes: tuple[str, ...]
    values: Mapping[str, float]  # of each objective, and `unmet`; likewise the next two
    before: Mapping[str, float]  # the plan as shown
    change: Mapping[str, float]
    required: float  # the demand that `unmet` is a part of
    unmet_by_period: Mapping[str, float]  # where there is any, as is the next
    unmet_by_customer: Mapping[str, float]  # the most first
    lifted: tuple[str, ...]
    proven: bool
    out: str | None  # the run that it is kept as
    notes: tuple[str, ...]
    rerouting_gain: float  # in `objective`, from re-routing without the changes
    effects: Effects


def evaluation_json(evaluation: Evaluation) -> dict[str, Any]:
    return with_effects(asdict(evaluation), evaluation.effects) | dict(evaluation.values)


def destination_outside(run: Run, out: Path, overwrite: bool) -> Destination:
    destination = destination_beside(run, out, overwrite)
    if out.resolve().is_relative_to(run.folder.resolve()):
        message = "this lies within the run, which `evaluate` never alters"
        raise InputError([Fault(message, "Give --out a folder outside it.", str(out))])
    return destination


def changed_case(run: Run, changes: Changes) -> LoadedCase:
    """The run's case, read again with these changes on top. Its warnings are the new ones."""
    inputs = read_inputs(run)
    if changes == Changes():
        return LoadedCase(run.case, (), {}, origin=run.record.get("origin"), inputs=inputs)
    before = _as_solved(run, inputs)
    assert before.inputs is not None
    steps = (*before.inputs.changes, changes)
    loaded = load_inputs(replace(before.inputs, changes=steps, objectives=run.case.objectives))
    origin = dict(run.record.get("origin") or {})
    origin |= {key: [*origin.get(key, ()), *typed] for key, typed in asdict(changes).items()}
    known = {fault.message for fault in before.warnings}
    warnings = [fault for fault in loaded.warnings if fault.message not in known]
    for name in (n for step in steps[:-1] for n in step.what_ifs if n in changes.what_ifs):
        message = f"the run was solved with '{name}' already, and this applies it again"
        warnings.append(Fault(message, "Leave it out to have it once.", "--what-if"))
    return replace(loaded, warnings=tuple(warnings), origin=origin)


def _as_solved(run: Run, inputs: Inputs | None) -> LoadedCase:
    """A run without its files can use the originals, if they still give the same case."""
    origin = run.record.get("origin") or {}
    with suppress(InputError):
        loaded = None
        if inputs is not None:
            loaded = load_inputs(inputs)
        elif "path" in origin:
            typed = {key: origin.get(key, ()) for key in ("what_ifs", "sets", "require")}
            loaded = load_case(origin["path"], objectives=run.case.objectives, **typed)
        if loaded and same_case(loaded.case, run.case):
            return loaded
    message = f"this version does not read {INPUTS} as the case that was solved"
    if inputs is None:
        message = f"this run lacks {INPUTS}, with the case's files and what-ifs that changes need"
        if "path" in origin:
            message += f", and '{origin['path']}' is gone or has changed"
    raise InputError([Fault(message, "Solve the case again.", str(run.folder))])


def evaluate(
    subject: Subject,
    loaded: LoadedCase,
    changes: Changes,
    effort: Effort,
    destination: Destination | None = None,
) -> Evaluation:
    """`loaded` is the `changed_case`."""
    started = time.monotonic()
    held = subject.held(loaded.case)
    changed = changes != Changes()
    found = plain = subject.rerouted(effort.share(0.3 if changed else 1.0), ties=True)
    if changed:
        basis = plain.basis if plain else None
        found = reroute(held, effort.at("re-routing with the changes"), ties=True, basis=basis)
    after = required(found, effort)
    case = held.case
    shown = subject.shown
    values, earlier = (
        {name: own.values[name] for name in case.objectives} | {"unmet": own.unmet}
        for own in (after, shown)
    )
    typed = (*changes.what_ifs, *changes.sets)
    proven = after.proven
    notes = [*objective_notes(case), *departures(held, subject.built)]
    if not subject.is_today:
        broken = [f"the limit on {x.label}" for x in held.limits if x not in case.limits]
        broken += exceeded(loaded.case, held)
        notes += [f"The design is kept although it breaks {what}." for what in broken]
    if destination and not after.feasible:
        notes.append("Nothing was written to --out: a run holds only plans that meet the case.")
    if not proven:
        notes.append(f"The routing is not proven best. {effort.advice()}")
    by_customer = unmet_by("customer", after.network, after.plan)
    evaluation = Evaluation(
        plan=subject.label,
        objective=routing_objective(case),
        changes=typed,
        values=values,
        before=earlier,
        change={name: change_from(earlier[name], values[name]) for name in values},
        required=required_demand(case),
        unmet_by_period={
            period.name: float(amount)
            for period, amount in zip(case.periods, after.unmet_by_period, strict=True)
            if amount
        },
        unmet_by_customer={
            case.customers.name[n]: float(by_customer[n])
            for n in np.argsort(-by_customer, kind="stable")
            if by_customer[n]
        },
        lifted=after.lifted,
        proven=proven,
        out=None,
        notes=tuple(notes),
        rerouting_gain=subject.gain_from(plain),
        effects=effects_of(held, after, shown, effort),
    )
    if destination is None or not after.feasible:
        return evaluation
    stored = np.array([[after.values[name] for name in case.objectives]])
    if held.recovery and not case.disruptions and verify_plans(case, [after.plan], stored):
        note = "A run without disruptions cannot hold the design's added recovery."
        return replace(evaluation, notes=(*evaluation.notes, note))
    outcome = _outcome(evaluation, subject, after.plan, stored, started)
    with holding(destination.path):
        kept = save_run(
            case, outcome, destination, started, _attachments(subject.run, loaded, case)
        )
    return replace(evaluation, out=str(kept.folder))


def _attachments(run: Run, loaded: LoadedCase, case: Case) -> Attachments:
    """The files and the baseline go along only where they still describe this case."""
    packed = pack_case(case, loaded.inputs if case is loaded.case else None)
    baseline = stored_baseline(run) if case is run.case else None
    return Attachments(loaded.origin, baseline, packed)


def _outcome(
    evaluation: Evaluation, subject: Subject, plan: Plan, values: Floats, started: float
) -> Outcome:
    run = subject.run
    under = f" under {', '.join(evaluation.changes)}" if evaluation.changes else ""
    whose = "today's network" if subject.is_today else f"plan {subject.label}"
    return Outcome(
        plans=(plan,),
        values=values,
        gaps=np.array([np.nan]),
        status="finished",  # another design may be better
        settings=Settings(algorithm="exact", plans=1),
        evaluations=0,
        timings={"re-routing": time.monotonic() - started},
        details={"convergence": [], "evaluated": {"run": str(run.folder), "plan": subject.label}},
        notes=(f"This is {whose} of {run.folder}, re-routed{under}.", *evaluation.notes),
    )
