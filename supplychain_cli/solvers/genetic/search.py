"""Running a genetic algorithm: its default parameters, the search, and then the polish."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module

import numpy as np

from supplychain_cli.control import Progress
from supplychain_cli.model.network import Network
from supplychain_cli.settings import Evolution, Settings
from supplychain_cli.solvers.front import scored, tidy
from supplychain_cli.solvers.job import Found, Job, finishing_seconds
from supplychain_cli.solvers.polish.polish import polish, polish_seconds
from supplychain_cli.solvers.programs import Programs

# Flows routed in a default search, at most: about a minute on two cores.
_ROUTING_WORK = 1_500_000_000
_MOST_GENES = 10_000_000  # in a default population with flows as genes


def evolution_for(network: Network, settings: Settings) -> Evolution:
    """The settings, with a budget of work that fits the case where they give none."""
    choices = int(network.case.sites.optional.sum() + network.case.customers.single_source.sum())
    wanted = 12 * max(settings.plans or 0, 400) + 150 * choices
    if not settings.polish:
        wanted *= 2
    work = network.flow_count if network.routable else max(100 * network.flow_count, 2_000_000)
    evaluations = max(min(wanted, _ROUTING_WORK // work), 120)
    population = settings.population or min(max(evaluations // 20, 24), 200)
    if settings.genes == "flows":
        population, evaluations = _printed_sizes(network, settings)
    generations = settings.generations
    if generations is None and settings.time_limit is None:
        generations = max(evaluations // population, 20 if settings.population else 4)
    return Evolution(
        population=population,
        generations=generations,
        crossover=0.9 if settings.crossover is None else settings.crossover,
        mutation=1.0 if settings.mutation is None else settings.mutation,
        plans=settings.most_plans,
        selection=settings.selection or ("deap" if settings.algorithm == "nsga2" else "compiled"),
        genes=settings.genes,
        polish=settings.polish,
    )


def _printed_sizes(network: Network, settings: Settings) -> tuple[int, int]:
    """The population and evaluations: the first paper's, or ours for the second, which has none."""
    population, generations = (200, 100) if network.case.disruptions else (700, 200)
    affordable = max(_MOST_GENES // network.flow_count, 24)
    population = settings.population or min(population, affordable)
    return population, population * generations


def genetic(job: Job, programs: Programs, algorithm: str, plan: Evolution) -> Found:
    """A genetic search, and then the polish if it is asked for."""
    # Some time stays for the bound, which the polish brings with it.
    job = job.until(job.stop.share(0.9 if programs.large and not plan.polish else 0.98))
    if not plan.polish:
        return rescored(job, search(job, algorithm, plan))
    # The first second or two do more for the front in the search than in the polish.
    reserved = min(polish_seconds(job.network, plan.plans), 0.5 * (job.stop.remaining() - 1.5))
    found = rescored(job, search(job.until(job.stop.sooner(max(reserved, 0.0))), algorithm, plan))
    if job.stop.interrupt.is_set():
        return found
    with job.timing("thin"):
        found = replace(found, front=tidy(found.front, plan.plans))
    with job.timing("polish"):
        stop = job.stop.sooner(finishing_seconds(found.front, plan.plans))
        return polish(job.until(stop), programs, found)


def rescored(job: Job, found: Found) -> Found:
    """The router's scores leave out part of any prohibitive rate."""
    if not job.network.far_apart:
        return found
    return replace(found, front=scored(job.network, found.front.plans))


def search(job: Job, algorithm: str, plan: Evolution) -> Found:
    """The search alone, by the module that the algorithm and the kind of genes name."""
    package = "printed" if plan.genes == "flows" else "genetic"
    with searching(job, package == "genetic"):
        run = getattr(import_module(f"supplychain_cli.solvers.{package}.{algorithm}"), algorithm)
        return replace(run(job, plan), algorithm=algorithm)


@contextmanager
def searching(job: Job, routing: bool = True) -> Iterator[None]:
    """Time a search, and say so if it has to compile. Only here is numba loaded."""
    with job.timing("search"):
        from supplychain_cli.kernels.jit import announcing_compilation
        from supplychain_cli.kernels.variation import vary

        with announcing_compilation(lambda: job.observe(Progress("compiling"))):
            if routing:  # The first search compiles all its kernels, so no later one is held up.
                vary(np.zeros((1, 1)), np.zeros(1), 0.0, 0.0, np.zeros((3, 1, 2)))
            yield
