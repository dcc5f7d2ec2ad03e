"""The part `proofs`: cases with known answers, each beside plain HiGHS on our exported model."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from bench.contender import Bench, Contender
from bench.process import run_python
from bench.results import Figures
from supplychain_cli.model.senses import signs_of

FAMILIES = (
    *("planner-*", "hard-*", "two-stage-*", "holmberg-*", "orlib-*"),
    *("count-against-distance", "vopt-F54-*"),
)
_SINGLE_SOURCE = "--set customers.single_source=true"
Answers = dict[str, Any]


def known_cases(folders: Sequence[Path]) -> list[Path]:
    globs = [folder.resolve().glob(f"{f}/answers.yaml") for f in FAMILIES for folder in folders]
    return [path.with_name("case.yaml") for paths in globs for path in sorted(paths)]


def proofs(bench: Bench) -> Iterator[Contender]:
    limit = 3 if bench.quick else 60
    if not bench.cases:
        for plants in (5,) if bench.quick else (50, 100):
            name = f"two-stage-{10 * plants**2}"
            yield from _optimum(bench, name, bench.two_stage(plants), None, limit)
    for case in known_cases(bench.cases):
        name = case.parent.name
        answers = yaml.safe_load(case.with_name("answers.yaml").read_text())
        if "complete_front" in answers:
            yield from _whole_front(bench, name, case, answers["complete_front"])
            continue
        known = answers.get("optimum") or answers.get("best_known")
        best = known["cost"] if known else answers["cost"]["best"]
        yield from _optimum(bench, name, case, best, limit // 2 if "weighted" in answers else limit)
        if "weighted" in answers:
            yield from _weighted_front(bench, f"{name}-front", case, answers, limit)
        if name.startswith("hard-capa"):  # the known optimum is then only a lower bound
            yield from _optimum(bench, f"{name}-single", case, best, limit, _SINGLE_SOURCE)


def _optimum(
    bench: Bench, name: str, case: Path, best: float | None, limit: int, changes: str = ""
) -> Iterator[Contender]:
    def judged(cost: float | None, bound: float | None) -> Figures:
        above = 100 * (cost / best - 1) if best and cost else None
        proven = 100 * (1 - bound / cost) if cost and bound is not None else None
        return {"cost": cost, "gap_percent": above, "bound_percent": proven}

    def ours(seed: int) -> Figures:
        done = bench.solve(case, f"--objectives cost --time-limit {limit} {changes}", seed)
        run = json.loads((bench.run_folder / "run.json").read_text())
        return done.figures | judged(bench.front(["cost"])[0][0], run["dual_bound"])

    def highs(seed: int) -> Figures:
        figures = plain_highs(bench, case, limit, seed, changes)
        return figures | judged(figures["cost"], figures["bound"])

    yield Contender(name, f"`--objectives cost --time-limit {limit}`", ours, slow=True)
    yield Contender(f"highs-{name}", f"plain HiGHS, {limit} s", highs, slow=True)


def plain_highs(bench: Bench, case: Path, limit: int, seed: int, changes: str = "") -> Figures:
    figures = bench.peer(
        "highs", _exported(bench, case, "cost", changes), f"--seconds {limit}", seed
    )
    cost = figures["cost"]
    bound = figures["bound"]
    proven = 100 * (1 - bound / cost) if cost and bound is not None else None
    return figures | {"found": float(cost is not None), "bound_percent": proven}


def _weighted_front(
    bench: Bench, name: str, case: Path, answers: Answers, limit: int
) -> Iterator[Contender]:
    objectives = answers["objectives"]
    signs = signs_of(answers["objectives"])
    weights = np.array([row["weights"] for row in answers["weighted"]]) / answers["range"]
    least = (weights * signs * [row["values"] for row in answers["weighted"]]).sum(axis=1)

    def judged(scores: Any) -> Figures:
        loss = ((weights @ np.array(scores).T).min(axis=1) - least).max() if len(scores) else None
        return {"plans": len(scores), "loss_percent": loss and 100 * float(loss)}

    def ours(seed: int) -> Figures:
        done = bench.solve(case, f"--time-limit {limit}", seed)
        bound = {"bound_percent": 100 * json.loads(done.stdout)["bound"]}
        return done.figures | judged(bench.front(objectives) * signs) | bound

    def highs(seed: int) -> Figures:
        questions = [{"weights": row} for row in weights.tolist()]
        figures, scores = _series(bench, case, objectives, questions, limit, seed)
        return figures | judged(scores)

    yield Contender(name, f"`--time-limit {limit}`", ours, slow=True)
    about = f"plain HiGHS, {limit} s shared among the {len(weights)} weightings"
    yield Contender(f"highs-{name}", about, highs, slow=True)


def _whole_front(bench: Bench, name: str, case: Path, known: Answers) -> Iterator[Contender]:
    objectives = known["objectives"]
    signs = signs_of(known["objectives"])
    points = np.array(known["points"]) * signs

    def judged(scores: Any) -> Figures:
        # A known point may be a hair above the optimum, so a plan that beats it counts.
        met = (np.reshape(scores, (-1, 1, 2)) <= points + 1e-6 * np.abs(points)).all(axis=2)
        return {"plans": len(scores), "missing": int((~met.any(axis=0)).sum())}

    def ours(seed: int) -> Figures:
        return bench.solve(case, "", seed).figures | judged(bench.front(objectives) * signs)

    def highs(seed: int) -> Figures:
        questions = [{"weights": [0, 1], "most": level} for level in points[:, 0].tolist()]
        figures, scores = _series(bench, case, objectives, questions, 600, seed)
        return figures | judged(scores)

    yield Contender(name, "the whole front", ours)
    about = f"plain HiGHS, a MILP for each {objectives[0]} on the known front"
    yield Contender(f"highs-{name}", about, highs, slow=True)


def _series(
    bench: Bench, case: Path, objectives: list[str], questions: list[Answers], limit: int, seed: int
) -> tuple[Figures, list[list[float]]]:
    models = [str(_exported(bench, case, objective)) for objective in objectives]
    task = bench.scratch / "series.json"
    task.write_text(json.dumps({"models": models, "questions": questions}))
    figures = bench.peer("highs-series", task, f"--seconds {limit}", seed)
    return figures, figures.pop("scores")


def _exported(bench: Bench, case: Path, objective: str, changes: str = "") -> Path:
    model = bench.scratch / f"{objective}.mps"
    options = ("--objective", objective, "--out", model, "--overwrite", *changes.split())
    run_python("-m", "supplychain_cli", "export", case, *options)
    return model
