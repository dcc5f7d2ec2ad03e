"""Running a genetic algorithm: its default parameters, the search, and then the polish."""

from collections.abc import Callable
from dataclasses import replace

from supplychain_cli.model.network import Network
from supplychain_cli.solvers.job import Found, Job, finishing_seconds
from supplychain_cli.solvers.oracle import Programs
from supplychain_cli.solvers.polish.polish import polish, polish_seconds
from supplychain_cli.solvers.settings import Evolution, Settings

# Flows routed in a default search, at most: about a minute on two cores.
_ROUTING_WORK = 1_500_000_000


def evolution_for(network: Network, settings: Settings) -> Evolution:
    """The settings, with a budget of work that fits the case where they give none."""
    choices = int(network.case.sites.optional.sum() + network.case.customers.single_source.sum())
    wanted = 12 * max(settings.plans or 0, 400) + 150 * choices
    if not settings.polish:
        wanted *= 2
    evaluations = max(min(wanted, _ROUTING_WORK // network.flow_count), 120)
    population = settings.population or min(max(evaluations // 20, 24), 200)
    generations = settings.generations
    if generations is None and settings.time_limit is None:
        generations = max(evaluations // population, 20 if settings.population else 4)
    return Evolution(
        population=population,
        generations=generations,
        crossover=0.9 if settings.crossover is None else settings.crossover,
        mutation=1.0 if settings.mutation is None else settings.mutation,
        plans=settings.most_plans,
    )


def genetic(job: Job, programs: Programs, algorithm: str) -> Found:
    plan, polishing = evolution_for(job.network, job.settings), job.settings.polish
    reserved = min(polish_seconds(job.network, plan.plans), 0.6 * job.stop.remaining())
    found = search(job.until(job.stop.sooner(reserved)) if polishing else job, algorithm, plan)
    if polishing and not job.stop.interrupt.is_set():
        stop = job.stop.sooner(finishing_seconds(found.front, plan.plans))
        with job.timing("polish"):
            found = polish(job.until(stop), programs, found, plan.plans)
    return found


def search(job: Job, algorithm: str, plan: Evolution) -> Found:
    # Loading numba takes longer than an exact solve of a small case.
    from supplychain_cli.kernels.jit import announcing_compilation
    from supplychain_cli.solvers.moga import moga
    from supplychain_cli.solvers.nsga2 import nsga2

    run: Callable[[Job, Evolution], Found] = moga if algorithm == "moga" else nsga2
    with job.timing("search"), announcing_compilation(job.announce_compiling):
        found = run(job, plan)
    return replace(found, chosen={"algorithm": algorithm, **vars(plan)})
