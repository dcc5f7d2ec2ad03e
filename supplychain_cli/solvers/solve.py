"""From a case and settings to a finished front."""

import time
from dataclasses import replace

import numpy as np

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.kernels.jit import announcing_compilation
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import network_of
from supplychain_cli.solvers.control import Observer, Progress, Stop
from supplychain_cli.solvers.front import tidy
from supplychain_cli.solvers.job import Job
from supplychain_cli.solvers.moga import moga
from supplychain_cli.solvers.nsga2 import nsga2
from supplychain_cli.solvers.outcome import Outcome
from supplychain_cli.solvers.settings import Evolution, Settings
from supplychain_cli.solvers.workers import Workers


def solve_case(case: Case, settings: Settings, stop: Stop, observe: Observer) -> Outcome:
    if settings.algorithm == "exact":
        raise InputError([Fault("exact is not available", "Use nsga2 or moga")])
    started = time.monotonic()
    network = network_of(case)
    population = settings.population or 200
    endless = settings.time_limit is not None and settings.generations is None
    plan = Evolution(
        population=population,
        generations=None
        if endless
        else 50
        if settings.generations is None
        else settings.generations,
        crossover=0.9 if settings.crossover is None else settings.crossover,
        mutation=1.0 if settings.mutation is None else settings.mutation,
        plans=settings.plans or max(population, 200),
    )
    with (
        Workers(settings.jobs) as workers,
        announcing_compilation(lambda: observe(Progress("compiling"))),
    ):
        job = Job(network, settings, stop, workers, observe)
        found = (moga if settings.algorithm == "moga" else nsga2)(job, plan)
        searched = time.monotonic()
        front = tidy(found.front, plan.plans)
    return Outcome(
        plans=front.plans,
        values=front.scores * network.signs + 0.0,
        gaps=np.full(len(front), np.nan),
        status=found.status,
        settings=replace(settings, **vars(plan)),
        evaluations=found.evaluations,
        timings={"search": searched - started, "thin": time.monotonic() - searched},
        details=found.details | {"archive": len(found.front)},
        notes=found.notes,
    )
