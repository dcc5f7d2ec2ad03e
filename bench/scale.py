"""The parts `large`, `scaling` and `cores`."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import yaml

from bench.contender import SEASONAL, TINY, Bench, Contender
from bench.generate import Sizes
from bench.process import run_python
from bench.results import Figures
from supplychain_cli.case.load import load_case


def large(bench: Bench) -> Iterator[Contender]:
    limit, regional_limit = (3, 4) if bench.quick else (60, 120)

    def ours(case: Path, seed: int) -> Figures:
        done = bench.solve(case, f"--time-limit {limit}", seed)
        return done.figures | _against_known(case, bench.front(["cost"])[0][0])

    def highs(case: Path, seed: int) -> Figures:
        model = bench.scratch / "model.mps"
        run_python("-m", "supplychain_cli", "export", case, "--out", model, "--overwrite")
        figures = bench.peer("highs", model, f"--seconds {limit}", seed)
        return figures | _against_known(case, figures["cost"])

    def regional(seed: int) -> Figures:
        case = bench.regional(TINY if bench.quick else Sizes())
        done = bench.solve(case, f"--time-limit {regional_limit}", seed)
        checked = run_python("-m", "supplychain_cli", "verify", bench.run_folder)
        verified = {"verify_seconds": checked.seconds, "verify_memory_mb": checked.memory_mb}
        return done.figures | {"plans": json.loads(done.stdout)["plans"], **verified}

    for name, case in _two_stage_cases(bench).items():
        yield Contender(name, f"`--time-limit {limit}`", partial(ours, case), slow=True)
        about = f"plain HiGHS on the exported MILP, {limit} s"
        yield Contender(f"highs-{name}", about, partial(highs, case), slow=True)
    about = f"generated, `--time-limit {regional_limit}`, then `verify`"
    yield Contender("regional", about, regional, slow=True)


def scaling(bench: Bench) -> Iterator[Contender]:
    base = replace(TINY, scenarios=1) if bench.quick else Sizes(4, 10, 300, 2, 2, 1)
    more_lanes = replace(base, customers=10 * base.customers + 9 * base.plants)
    for name, about, sizes, plans in (
        ("base", "a generated case", base, 20),
        ("lanes", "ten times the lanes", more_lanes, 20),
        ("states", "ten times the states", replace(base, periods=10 * base.periods), 20),
        ("plans", "ten times the plans", base, 200),
    ):
        yield Contender(name, about, partial(_steps, bench, sizes, plans, 1))


def cores(bench: Bench) -> Iterator[Contender]:
    routed, polished = (TINY, TINY) if bench.quick else (Sizes(6, 20, 150), Sizes(4, 10, 50, 2))
    plans = 20 if bench.quick else 700

    def routing(jobs: int, seed: int) -> Figures:
        return {"routing": _steps(bench, routed, plans, jobs, seed)["routing"]}

    def polish(sizes: Sizes | None, options: str, seed: int) -> Figures:
        done = bench.solve(bench.regional(sizes) if sizes else SEASONAL, options, seed)
        return done.figures | {"polish": json.loads(done.stdout)["timings"]["polish"]}

    for jobs in (1, 2):
        about = f"{plans} plans of a generated case, {jobs} of the cores"
        yield Contender(f"routing-{jobs}", about, partial(routing, jobs))
    for name, sizes, effort in (
        ("polish-seasonal", None, f"--plans {plans}"),
        ("polish-generated", polished, "--population 40 --generations 5 --plans 60"),
    ):
        for jobs in (1, 2):
            options = f"{effort} --jobs {jobs}"
            measure = partial(polish, sizes, options)
            yield Contender(f"{name}-{jobs}", f"`{options}`", measure, slow=sizes is not None)


def _steps(bench: Bench, sizes: Sizes, plans: int, jobs: int, seed: int) -> Figures:
    options = ("--plans", plans, "--jobs", jobs, "--seed", seed)
    return json.loads(run_python("-m", "bench.steps", bench.regional(sizes), *options).stdout)


def _two_stage_cases(bench: Bench) -> dict[str, Path]:
    if bench.cases:
        return {path.parent.name: path for path in known_cases(bench.cases)}
    plants = (5,) if bench.quick else (50, 100)
    return {f"two-stage-{10 * count**2}": bench.two_stage(count) for count in plants}


def known_cases(folder: Path) -> list[Path]:
    return sorted(folder.resolve().glob("two-stage-*/case.yaml"))


def _against_known(case: Path, cost: float | None) -> Figures:
    answers = case.with_name("answers.yaml")
    known = yaml.safe_load(answers.read_text()).get("best_known") if answers.exists() else None
    gap = 100 * (cost / known["cost"] - 1) if known and cost is not None else None
    return {"lanes": len(load_case(case).case.lanes.origin), "cost": cost, "gap_percent": gap}
