"""What a solve is asked to do."""

from dataclasses import dataclass

ALGORITHMS = ("auto", "nsga2", "moga", "exact")


@dataclass(frozen=True)
class Settings:
    """`None` leaves the choice to the solver, which reports what it chose."""

    algorithm: str = "auto"
    population: int | None = None
    generations: int | None = None
    crossover: float | None = None
    mutation: float | None = None
    plans: int | None = None
    time_limit: float | None = None
    polish: bool = True
    prove: bool = False
    seed: int = 0
    jobs: int = 1
