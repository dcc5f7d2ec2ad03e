"""What a solve is asked to do."""

from dataclasses import dataclass

ALGORITHMS = ("auto", "nsga2", "moga", "exact")
SELECTIONS = ("compiled", "deap")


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
    selection: str = "compiled"

    @property
    def most_plans(self) -> int:
        return self.plans or max(self.population or 0, 200)


@dataclass(frozen=True)
class Evolution:
    """A genetic algorithm's parameters, with nothing left to choose."""

    population: int
    generations: int | None  # None: until the deadline
    crossover: float
    mutation: float
    plans: int
