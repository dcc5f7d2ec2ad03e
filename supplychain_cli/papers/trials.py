"""Experiments as the trials of a batch, and the batch's runs as results."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from supplychain_cli.bundled import bundled_case
from supplychain_cli.case.load import load_case
from supplychain_cli.errors import NoPlanError
from supplychain_cli.model.case import Case
from supplychain_cli.papers.experiments import Experiment, PaperEffort, experiments
from supplychain_cli.papers.inquiries import awaited
from supplychain_cli.papers.results import PaperRuns
from supplychain_cli.runs.read import read_run
from supplychain_cli.settings import resolve_settings
from supplychain_cli.studies.trial import Trial, TrialResult


def results_of(
    effort: PaperEffort, solve: Callable[[list[Trial]], Sequence[TrialResult]]
) -> PaperRuns:
    """In rounds, since each value tried for an assumed input depends on what the last one gave."""
    results = PaperRuns(effort)
    wanted = experiments(effort)
    while wanted:
        ended = zip(wanted, solve([trial_of(effort, one) for one in wanted]), strict=True)
        runs = {one.key: read_run(end.folder) for one, end in ended if not is_planless(end)}
        asked = {**results.asked, **{one.key: one for one in wanted}}
        results = PaperRuns(effort, asked, {**results.runs, **runs})
        wanted = awaited(results)
    return results


def is_planless(result: TrialResult) -> bool:
    """For a search as printed, to find no feasible plan is a result and not a failure."""
    return result.exit_code == NoPlanError.exit_code and result.trial.settings.genes == "flows"


def trial_of(effort: PaperEffort, experiment: Experiment) -> Trial:
    name = experiment.key[0]
    what_ifs = tuple(experiment.what_ifs)
    sets = tuple(experiment.sets)
    case = _case(name, what_ifs, sets, tuple(experiment.objectives or ()))
    origin: dict[str, Any] = {"bundled": name, "what_ifs": list(what_ifs), "sets": list(sets)}
    # A quick search is named apart, so that it never replaces a full one. Proofs are shared.
    suffix = () if experiment.options["algorithm"] == "exact" else (effort.name,)
    folder = "-".join(map(str, (*experiment.key, *suffix)))
    return Trial(folder, case, resolve_settings(case.solver, experiment.options), origin=origin)


@cache
def _case(
    name: str, what_ifs: tuple[str, ...], sets: tuple[str, ...], objectives: tuple[str, ...]
) -> Case:
    path = bundled_case(name)
    return load_case(path, what_ifs=what_ifs, sets=sets, objectives=objectives or None).case
