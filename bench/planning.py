"""The part `national`: a planner's features at a planner's size, each beside plain HiGHS."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bench.contender import Bench, Contender
from bench.national import FEATURES, Shape, write_national
from bench.process import run_python
from bench.proofs import plain_highs
from bench.results import Figures

FIVE = "single+trucks+discounts+sizes+recipes"
_TINY = Shape(12, 20, 2, 2)


def national(bench: Bench) -> Iterator[Contender]:
    limit = 3 if bench.quick else 60
    cases = {name: (name, Shape()) for name in FEATURES}
    cases["five"] = FIVE, Shape(20, 400, 3, 3)
    cases["five-large"] = FIVE, Shape()
    for name, (features, shape) in cases.items():
        case = partial(_written, bench, features, shape)
        for title, seconds in ((name, limit), (f"first-{name}", limit / 4)):
            options = f"--time-limit {seconds:g}"
            yield Contender(
                title, f"`{options}`", partial(_solved, bench, case, options), slow=True
            )

        def highs(seed: int, case: partial[Path] = case) -> Figures:
            return plain_highs(bench, case(), limit, seed)

        yield Contender(f"highs-{name}", f"plain HiGHS, {limit} s", highs, slow=True)

    base = partial(_written, bench, "base", Shape())
    options = f"--objectives cost,emission_rate --time-limit {limit}"
    yield Contender("base-front", f"`{options}`", partial(_solved, bench, base, options), slow=True)
    tenth = partial(_written, bench, "base", Shape(customers=100))
    measure = partial(_solved, bench, tenth, f"--time-limit {limit}")
    yield Contender("base-tenth", "a tenth of the customers", measure, slow=True)
    for command in ("why", "stress"):
        measure = partial(_defended, bench, base, command, limit)
        yield Contender(f"base-{command}", f"`{command} --time-limit {limit}`", measure, slow=True)


def _written(bench: Bench, features: str, shape: Shape) -> Path:
    shape = _TINY if bench.quick else shape
    folder = bench.scratch / "-".join(map(str, [features, *shape]))
    return folder / "case.yaml" if folder.exists() else write_national(folder, features, shape)


def _solved(bench: Bench, case: partial[Path], options: str, seed: int) -> Figures:
    done = bench.solve(case(), options, seed, or_no_plan=True)
    if not done.stdout:
        return done.figures | {"found": 0.0}
    run = json.loads(done.stdout)
    cost = min(row[0] for row in bench.front(["cost"]))
    figures = {"found": 1.0, "plans": run["plans"], "cost": cost}
    return done.figures | figures | {"bound_percent": 100 * run["bound"]}


def _defended(bench: Bench, case: partial[Path], command: str, limit: int, seed: int) -> Figures:
    bench.solve(case(), f"--time-limit {limit}", seed)
    options = ("--time-limit", limit, "--json")
    done = run_python("-m", "supplychain_cli", command, bench.run_folder, *options)
    result = json.loads(done.stdout)
    answered = [row for row in result["sites"] if row["extra"] is not None]
    return done.figures | {
        "sites": len(result["sites"]) + len(result.get("unfinished", ())),
        "answered": len(answered),
        "proven": sum(row["proven"] for row in answered),
    }
