"""The parts `deadline` and `first-run`: how a command ends, and how it starts."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from bench.contender import DISRUPTED, SEASONAL, TINY, Bench, Contender
from bench.generate import Sizes
from bench.process import ROOT, run_python
from bench.results import Figures

HEAVY = frozenset({"numba", "deap", "highspy"})


def deadline(bench: Bench) -> Iterator[Contender]:
    cases: dict[str, Callable[[], Path]] = {
        "seasonal": lambda: SEASONAL,
        "disrupted": lambda: DISRUPTED,
        "25000-lanes": lambda: bench.two_stage(50),
        "100000-lanes": lambda: bench.two_stage(100),
        "regional": lambda: bench.regional(TINY if bench.quick else Sizes()),
    }

    def measure(case: str, options: str, limit: int, seed: int) -> Figures:
        done = bench.solve(cases[case](), options, seed, or_no_plan=True)
        return done.figures | {"allowed": 1.1 * limit + 1, "found": done.exit_code == 0}

    trials = [
        ("nsga2", "seasonal", 2, ""),
        ("auto", "regional", 2 if bench.quick else 10, ""),
        ("exact", "seasonal", 2, ""),
        ("moga", "disrupted", 3, ""),
        ("auto", "disrupted", 3, " --prove"),
        ("exact", "25000-lanes", 4, ""),
        ("auto", "100000-lanes", 5, ""),
    ]
    for algorithm, case, limit, more in trials[: 2 if bench.quick else None]:
        options = f"--algorithm {algorithm} --time-limit {limit}{more}"
        yield Contender(
            f"{algorithm}-{case}", f"`{options}`", partial(measure, case, options, limit)
        )


def first_run(bench: Bench) -> Iterator[Contender]:
    yield Contender("help", "`--help`", lambda seed: light_command("--help"))
    about = "`check` on the starter case"
    yield Contender("check", about, lambda seed: light_command("check", "cases/starter.yaml"))
    about = "a small search with no cache, where neither the package nor the home can hold one"
    skipped = "--quick compiles nothing" if bench.quick else ""
    yield Contender("cold", about, _cold_start, slow=True, skipped=skipped)


def light_command(*arguments: object) -> Figures:
    done = run_python("-X", "importtime", "-m", "supplychain_cli", *arguments)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    return done.figures | {"heavy_imports": len(imported & HEAVY)}


def _cold_start(seed: int) -> Figures:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        ignored = shutil.ignore_patterns("__pycache__")
        package = shutil.copytree(
            ROOT / "supplychain_cli", folder / "supplychain_cli", ignore=ignored
        )
        # A file in a folder's place stops root too, which permissions do not.
        blocked = package / "kernels/__pycache__"
        blocked.touch()
        places = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
        environment = {**os.environ, **places, "TMPDIR": scratch}
        options = f"--algorithm nsga2 --population 40 --generations 5 --seed {seed} --overwrite"
        command = ("-m", "supplychain_cli", "solve", SEASONAL, *options.split())
        first, second = (
            run_python(*command, folder=folder, environment=environment) for _ in range(2)
        )
    announced = "Compiling" in first.stderr and "Compiling" not in second.stderr
    return first.figures | {"second_run_seconds": second.seconds, "announced": announced}
