"""The part `printed`: the first paper's NSGA-II against pymoo's, like for like."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from bench.contender import Bench, Contender
from bench.fronts import judge_front, lacking
from bench.process import ROOT
from bench.results import Figures

GEORGIADIS = ROOT / "cases/georgiadis.yaml"
OBJECTIVES = ["cost", "flow_time", "service", "flexibility"]
# At pymoo's default rates. The operators' indices are its defaults already.
_OURS = "--algorithm nsga2 --genes flows --no-polish --crossover 0.9 --mutation 0.9"


def printed(bench: Bench) -> Iterator[Contender]:
    effort = (
        "--population 40 --generations 5" if bench.quick else "--population 700 --generations 200"
    )

    @cache
    def reference() -> dict[str, Any]:
        """Shares are of the front that our own search finds. This also compiles the kernels."""
        bench.peer("agreement", GEORGIADIS, "", 0)
        bench.solve(GEORGIADIS, f"{_OURS} --generations 1", 0, or_no_plan=True)
        bench.solve(GEORGIADIS, "--algorithm auto --population 200 --generations 20 --no-polish", 0)
        front = bench.front(OBJECTIVES)
        ends = np.min(front, axis=0), np.max(front, axis=0)
        best, worst = (np.r_[first[:2], last[2:]] for first, last in (ends, ends[::-1]))
        scale = {"best": best, "worst": worst, "hypervolume": 1.0}
        return scale | {"hypervolume": judge_front(front, scale)["share"]}

    def ours(selection: str, seed: int) -> Figures:
        scale = reference()
        options = f"{_OURS} {effort} --selection {selection}"
        done = bench.solve(GEORGIADIS, options, seed, or_no_plan=True)
        return done.figures | judge_front([] if done.exit_code else bench.front(OBJECTIVES), scale)

    def theirs(name: str, seed: int) -> Figures:
        scale = reference()
        figures = bench.peer(name, GEORGIADIS, effort, seed)
        values = figures.pop("values")
        return figures | judge_front(values, scale)

    for name, about in (
        ("pymoo", "pymoo's NSGA-II, with the same genes and operators, evaluated by population"),
        ("pymoo-tuned", "the same, without pymoo's default search for duplicates"),
    ):
        measure = partial(theirs, name)
        slow = name == "pymoo"
        yield Contender(f"printed-{name}", about, measure, slow, lacking("pymoo"))
    for selection in ("compiled", "deap"):
        about = f"`{_OURS} {effort} --selection {selection}`"
        yield Contender(
            f"printed-{selection}", about, partial(ours, selection), selection == "deap"
        )
