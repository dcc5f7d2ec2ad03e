"""Solve cases whose answers are known, with the real command, and print ours beside them.

Each folder holds a case.yaml and an answers.yaml. That may give an `optimum` or a `best_known`
value by objective, and the baseline's under `today`; a `complete_front`, as `objectives` and
`points`; a `reference_front`, as `objectives`, their `best` and `worst` values, and its
`hypervolume` up to 1.1 on that scale; the `best` under `cost` of a large case; and `weighted` rows
of `weights` and the best plan's `values`, for `objectives` that are divided by their `range`.
For a case with a `fault`, it gives the `names` that `check` must mention and those it must `never`.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np
import yaml

from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.senses import signs_of
from supplychain_cli.model.states import state_tree

TOLERANCE = 1e-6
LEAST_SHARE = 0.96
MOST_DISTANCE = 0.015
MOST_ABOVE_BEST = 1e-4
MOST_LOSS = 0.003
A_MINUTE = ("--time-limit", "60")
# --quick keeps a check if the case's flows, times the plans that it asks for, are at most this.
QUICK_SIZE = 2_500
REFERENCE_PLANS = 700
KEYS = (
    *("optimum", "complete_front", "reference_front", "best_known", "today"),
    *("cost", "weighted", "names", "never"),
)
BESIDE = ("objectives", "range", "fault")  # these only go with others
ROW = "{:<24} {:<24} {:>18} {:>18} {:>8}  {}"


class Verdict(NamedTuple):
    ours: str
    known: str
    passed: bool
    remark: str = ""


@dataclass(frozen=True)
class Check:
    title: str
    objectives: list[str]
    judge: Callable[[Floats], Verdict]  # of the front's values, by plan and objective
    options: tuple[str, ...] = ()
    plans: int = 1
    of_today: bool = False  # the baseline's values are judged instead


@dataclass(frozen=True)
class Mention:
    """What the warnings and errors of `check` must say, and must not."""

    names: list[str]
    never: list[str]
    title: str = "mentions"
    options: tuple[str, ...] = ()
    plans: int = 0


def close(ours: Any, known: Any) -> Any:
    return np.abs(ours - known) <= TOLERANCE * np.maximum(np.abs(known), 1.0)


def judge_optimum(known: float, values: Floats) -> Verdict:
    return Verdict(f"{values[0, 0]:.10g}", f"{known:.10g}", bool(close(values, known).all()))


def judge_best_known(name: str, known: float, values: Floats) -> Verdict:
    distance = float(signs_of([name])[0] * (values[0, 0] - known) / max(abs(known), 1.0))
    remark = f"{abs(distance):.2%} {'worse' if distance > 0 else 'better'}"
    return Verdict(f"{values[0, 0]:.10g}", f"{known:.10g}", distance <= MOST_DISTANCE, remark)


def judge_best(known: float, values: Floats) -> Verdict:
    above = float(values[0, 0] / known - 1)
    passed = -TOLERANCE <= above <= MOST_ABOVE_BEST
    return Verdict(f"{values[0, 0]:.10g}", f"{known:.10g}", passed, f"{above:.4%} above")


def judge_loss(weights: Floats, known: Floats, values: Floats) -> Verdict:
    """The most, over the weightings, by which the front's best sum exceeds the known plan's."""
    loss = float(((weights @ values.T).min(axis=1) - (weights * known).sum(axis=1)).max())
    return Verdict(f"loss {loss:.3%}", f"at most {MOST_LOSS:.1%}", loss <= MOST_LOSS)


def judge_mention(mention: Mention, said: str) -> Verdict:
    faults = [f"lacks '{name}'" for name in mention.names if name not in said]
    faults += [f"says '{name}'" for name in mention.never if name in said]
    count = len(mention.names) + len(mention.never)
    return Verdict(f"{count - len(faults)} kept", f"{count} phrases", not faults, "; ".join(faults))


def judge_complete(points: Floats, values: Floats) -> Verdict:
    same = close(values[:, None], points[None]).all(axis=2)
    missing = int((~same.any(axis=0)).sum())
    extra = int((~same.any(axis=1)).sum())
    passed = not missing and not extra and len(values) == len(points)
    remark = "" if passed else f"{missing} missing, {extra} extra"
    return Verdict(f"{len(values)} points", f"{len(points)} points", passed, remark)


def judge_reference(answers: dict[str, Any], values: Floats) -> Verdict:
    reference = answers["reference_front"]
    names = reference["objectives"]
    best = reference["best"]
    worst = reference["worst"]
    scaled = (values - best) / np.subtract(worst, best)
    share = moocore.hypervolume(scaled, ref=np.full(len(names), 1.1)) / reference["hypervolume"]
    faults = [] if share >= LEAST_SHARE else [f"share below {LEAST_SHARE}"]
    for name, sign, column, end in zip(names, signs_of(names), values.T, best, strict=True):
        ours = sign * (sign * column).min()
        optimum = answers.get("optimum", {}).get(name, end)
        if not close(ours, optimum):
            how = "beats" if sign * ours < sign * optimum else "misses"
            faults.append(f"{name} {ours:.10g} {how} the optimum {optimum:.10g}")
    return Verdict(f"share {share:.4f}", "share 1", not faults, "; ".join(faults))


def checks_of(answers: dict[str, Any]) -> Iterator[Check | Mention]:
    if unknown := [key for key in answers if key not in (*KEYS, *BESIDE)]:
        raise ValueError(f"nothing checks '{unknown[0]}'")
    if "names" in answers or "never" in answers:
        yield Mention(answers.get("names", []), answers.get("never", []))
    for name, value in answers.get("optimum", {}).items():
        yield Check(f"optimum {name}", [name], partial(judge_optimum, float(value)))
    for name, value in answers.get("today", {}).items():
        yield Check(f"today {name}", [name], partial(judge_optimum, float(value)), of_today=True)
    if front := answers.get("complete_front"):
        points = np.array(front["points"], float)
        options = ("--algorithm", "exact")
        judge = partial(judge_complete, points)
        yield Check("complete front", front["objectives"], judge, options, len(points))
    if front := answers.get("reference_front"):
        options = ("--plans", str(REFERENCE_PLANS))
        judge = partial(judge_reference, answers)
        yield Check("reference front", front["objectives"], judge, options, REFERENCE_PLANS)
    for name, value in answers.get("best_known", {}).items():
        judge = partial(judge_best_known, name, float(value))
        yield Check(f"best known {name}", [name], judge, A_MINUTE)
    if "cost" in answers:
        judge = partial(judge_best, float(answers["cost"]["best"]))
        yield Check("best cost", ["cost"], judge, A_MINUTE)
    if rows := answers.get("weighted"):
        names = answers["objectives"]
        weights = np.array([row["weights"] for row in rows]) * signs_of(names) / answers["range"]
        judge = partial(judge_loss, weights, np.array([row["values"] for row in rows], float))
        yield Check("weighted front", names, judge, A_MINUTE)


def flow_count(path: Path) -> int:
    try:
        case = load_case(path).case
    except InputError:
        return 0  # so that it is run, and the command says what is wrong
    return len(state_tree(case)) * len(case.products) * len(case.lanes.origin)


def supplychain(*words: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "supplychain_cli", *words]
    return subprocess.run(command, capture_output=True, text=True)


def run(case: Path, check: Check | Mention) -> Verdict:
    if isinstance(check, Mention):
        done = supplychain("check", str(case))
        if done.returncode not in (0, InputError.exit_code):
            return Verdict(f"exit code {done.returncode}", "", False)
        # The folder's name may hold the very word.
        return judge_mention(check, done.stderr.replace(case.parent.as_posix() + "/", ""))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "run")
        options = ["--out", str(folder), "--objectives", ",".join(check.objectives), *check.options]
        done = supplychain("solve", str(case), "--quiet", *options)
        if done.returncode:
            reason = done.stderr.strip().rpartition("\n")[2]
            return Verdict(f"exit code {done.returncode}", "", False, reason)
        if check.of_today:
            today = json.loads((folder / "run.json").read_bytes()).get("baseline", {})
            if "values" not in today:
                return Verdict("no baseline", "", False, today.get("finding", ""))
            return check.judge(np.array([[today["values"][name] for name in check.objectives]]))
        with (folder / "front.csv").open(encoding="utf-8", newline="") as file:
            rows = [[row[name] for name in check.objectives] for row in csv.DictReader(file)]
    return check.judge(np.array(rows, float))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="a folder of such folders, or one of them")
    parser.add_argument("--quick", action="store_true", help="only small jobs with no time limit")
    given = parser.parse_args(arguments)
    files = sorted([*given.cases.glob("answers.yaml"), *given.cases.glob("*/answers.yaml")])
    jobs = []
    skipped = []
    for file in files:
        case = file.with_name("case.yaml")
        try:
            answers = yaml.safe_load(file.read_text(encoding="utf-8"))
            every = list(checks_of(answers))
        except (yaml.YAMLError, AttributeError, KeyError, TypeError, ValueError) as error:
            parser.error(f"{file} is not laid out as --help describes ({error})")
        if not every:
            parser.error(f"{file} gives none of {', '.join(KEYS)}")
        checks = [check for check in every if not (given.quick and check.options == A_MINUTE)]
        flows = flow_count(case) if given.quick and checks else 0
        checks = [check for check in checks if flows * check.plans <= QUICK_SIZE]
        jobs += [(case, check) for check in checks]
        name = case.resolve().parent.name
        skipped += [f"{name} {check.title}" for check in every if check not in checks]
    if not jobs:
        parser.error(f"{given.cases} has no {'quick check' if files else 'answers.yaml'}")

    print(ROW.format("case", "check", "ours", "known", "seconds", "verdict"))
    misses = 0
    for case, check in jobs:
        started = time.monotonic()
        ours, known, passed, remark = run(case, check)
        seconds = f"{time.monotonic() - started:.1f}"
        verdict = "ok" if passed else "MISS"
        row = ROW.format(case.resolve().parent.name, check.title, ours, known, seconds, verdict)
        print(f"{row} ({remark})" if remark else row, flush=True)
        misses += not passed
    left_out = f" by --quick: {', '.join(skipped)}" if skipped else ""
    print(f"{len(jobs) - misses} ok, {misses} missed, {len(skipped)} skipped{left_out}")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
