"""The part `peers`: every contender's front of the seasonal case."""

import math
import multiprocessing
from collections.abc import Iterator
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

import moocore
import numpy as np
import yaml

from bench.contender import SEASONAL, Bench, Contender
from bench.process import RunError
from bench.results import Figures, load_rows

SHORT_LIMITS = (1.5, 2, 3)


def judge_front(values: list[list[float]], reference: dict[str, Any]) -> Figures:
    """A front's hypervolume over the reference front's, and its number of undominated plans."""
    if not values:
        return {"share": 0.0, "plans": 0}
    best = np.array(reference["best"])
    worst = np.array(reference["worst"])
    scaled = (np.array(values) - best) / (worst - best)
    share = moocore.hypervolume(scaled, ref=np.full(len(best), 1.1)) / reference["hypervolume"]
    return {"share": float(share), "plans": int(moocore.is_nondominated(scaled).sum())}


def peers(bench: Bench) -> Iterator[Contender]:
    reference = yaml.safe_load(SEASONAL.with_name("answers.yaml").read_text())["reference_front"]
    population, generations, grid = (40, 5, 2) if bench.quick else (700, 200, 16)
    effort = f"--population {population} --generations {generations}"
    auto = f"--algorithm auto --plans {population}"
    size = f"{population} × {generations}"
    check_agreement = cache(lambda: bench.peer("agreement", SEASONAL, "", 0))
    judged = partial(judge_front, reference=reference)

    def ours(options: str, seed: int) -> Figures:
        done = bench.solve(SEASONAL, options, seed, or_no_plan=True)
        return done.figures | judged([] if done.exit_code else bench.front(reference["objectives"]))

    def theirs(name: str, seed: int) -> Figures:
        check_agreement()
        figures = bench.peer(name, SEASONAL, f"{effort} --grid {grid}", seed)
        values = figures.pop("values")
        return figures | judged(values)

    def in_a_tenth(seed: int) -> Figures:
        pymoo = load_rows(bench.out, "peers").get("pymoo")
        if pymoo is None or math.isnan(limit := pymoo.median("seconds") / 10):
            raise RunError("pymoo has to be measured first")
        return ours(f"{auto} --time-limit {limit:.2f}", seed)

    for name, package, about in (
        ("pymoo", "pymoo", f"pymoo's NSGA-II, flows as genes, {size}"),
        ("pymoo-tuned", "pymoo", "the same, without pymoo's default search for duplicates"),
        ("deap", "deap", f"stock DEAP, flows as genes, {size}"),
        ("pymoo-decoder", "pymoo", f"pymoo's NSGA-II on our decoder, {size}"),
        ("pyaugmecon", "pyaugmecon", f"pyaugmecon on HiGHS, two workers, {grid} grid points"),
    ):
        yield Contender(name, about, partial(theirs, name), slow=True, skipped=lacking(package))
    nsga2 = f"--algorithm nsga2 --no-polish {effort}"
    for name, options in (
        ("nsga2", f"{nsga2} --selection compiled"),
        ("nsga2-deap", f"{nsga2} --selection deap"),
        ("auto", auto),
        *((f"auto-{limit}s", f"{auto} --time-limit {limit}") for limit in SHORT_LIMITS),
    ):
        yield Contender(name, f"`{options}`", partial(ours, options), slow=name == "nsga2-deap")
    about = f"`{auto}`, limited to a tenth of pymoo's time"
    yield Contender("auto-tenth", about, in_a_tenth, skipped=lacking("pymoo"))


def lacking(package: str) -> str:
    if package != "pyaugmecon":
        return "" if find_spec(package) else f"{package} is not installed"
    if "spawn" not in multiprocessing.get_all_start_methods():
        return "pyaugmecon needs the spawn start method"
    return (
        "" if find_spec(package) else "pyaugmecon is not installed; it needs Python 3.12 or later"
    )
