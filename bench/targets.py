"""Each target, held against whatever has been measured."""

import math
from collections.abc import Iterator, Mapping
from fnmatch import fnmatch
from typing import NamedTuple

from bench.results import Row, Rows

STEPS = ("reading", "routing", "scoring", "writing", "verifying")
# How "about ten times as much" is judged.
MOST_GROWTH = 15
_START_UP = 1.0  # seconds to import, read a case, and verify and write its plan
# The most that each figure may be, by the first pattern that a row's name fits.
_LIMITS: dict[str, dict[str, float]] = {
    "planner-*-front": {"loss_percent": 0.3, "bound_percent": 10},
    "planner-catalogue": {"gap_percent": 0.01, "bound_percent": 0.1},
    "planner-*": {"gap_percent": 0.01, "bound_percent": 0.01},
    "hard-capa-*-single": {"gap_percent": 0.05, "bound_percent": 5},
    "hard-capa-*": {"gap_percent": 1e-4, "bound_percent": 5},
    "hard-yang-*": {"gap_percent": 0.2, "bound_percent": 5},
    "hard-*": {"gap_percent": 1.5, "bound_percent": 5},
    "two-stage-*": {"gap_percent": 0.05},
    "count-*": {"missing": 0},
    "vopt-*": {"missing": 0},
}


class Verdict(NamedTuple):
    work: str
    target: str
    measured: str
    verdict: str


def verdicts(parts: Mapping[str, Rows]) -> Iterator[Verdict]:
    yield from _peers(parts["peers"])
    yield from _printed(parts["printed"])
    yield from _proofs(parts["proofs"])
    yield from _national(parts["national"])
    yield from _large(parts["large"])
    yield from _scaling(parts["scaling"])
    yield from _orders(parts["orders"])
    yield from _cores(parts["cores"])
    yield from _deadline(parts["deadline"])
    yield from _first_run(parts["first-run"])


def _judge(work: str, target: str, measured: str, met: bool, *needs: float) -> Verdict:
    if any(map(math.isnan, needs)):
        return Verdict(work, target, "", "not measured")
    return Verdict(work, target, measured, "met" if met else "**missed**")


def _median(rows: Rows, name: str, figure: str) -> float:
    return rows.get(name, Row()).median(figure)


def _peers(rows: Rows) -> Iterator[Verdict]:
    ours = _median(rows, "nsga2", "seconds")
    autos = [
        (row.median("seconds"), row.median("share"))
        for name, row in rows.items()
        if name.startswith("auto") and not math.isnan(row.median("share"))
    ]
    any_auto = 0.0 if autos else math.nan
    for name, peer in (("pymoo", "pymoo"), ("pymoo-tuned", "tuned pymoo")):
        pymoo = _median(rows, name, "seconds")
        measured = f"{pymoo / ours:.1f} × ({ours:.1f} s against {pymoo:.1f} s)"
        work = "seasonal, `nsga2 --no-polish`"
        yield _judge(work, f"3 × as fast as {peer}", measured, pymoo >= 3 * ours, pymoo, ours)

        share, seconds = max(((s, t) for t, s in autos if t <= pymoo / 10), default=(0.0, 0.0))
        measured = f"{share:.3f} in {seconds:.2f} s" if seconds else "no run ended"
        measured += f" within {pymoo / 10:.2f} s"
        work = f"seasonal, `auto` in a tenth of {peer}'s time"
        yield _judge(work, "share of 0.96", measured, share >= 0.96, pymoo, any_auto)

    theirs, their_share = (_median(rows, "pyaugmecon", key) for key in ("seconds", "share"))
    wanted = max(0.92, their_share)
    seconds, share = min((auto for auto in autos if auto[1] >= wanted), default=(math.inf, 0.0))
    measured = f"{theirs / seconds:.1f} ×: {share:.3f} in {seconds:.2f} s" if share else "never"
    measured += f", against {their_share:.3f} in {theirs:.1f} s"
    work = "seasonal, time to pyaugmecon's share (0.92 at least)"
    yield _judge(work, "15 × sooner", measured, theirs >= 15 * seconds, theirs, any_auto)


def _printed(rows: Rows) -> Iterator[Verdict]:
    work = "georgiadis, `nsga2 --genes flows`"
    for selection in ("compiled", "deap"):
        for name, peer in (("pymoo", "pymoo"), ("pymoo-tuned", "tuned pymoo")):
            ours, theirs = (_median(rows, f"printed-{n}", "seconds") for n in (selection, name))
            measured = f"{theirs / ours:.1f} × ({ours:.1f} s against {theirs:.1f} s)"
            least = 10 if (selection, name) == ("compiled", "pymoo") else 1
            target = f"{least} × as fast as {peer}" if least > 1 else f"faster than {peer}"
            met = theirs >= least * ours
            yield _judge(f"{work}, {selection} selection", target, measured, met, ours, theirs)
    ours = _median(rows, "printed-compiled", "share")
    for name, peer in (("pymoo", "pymoo"), ("pymoo-tuned", "tuned pymoo")):
        theirs = _median(rows, f"printed-{name}", "share")
        target = f"a front no worse than {peer}'s"
        measured = f"{ours:.3f} against {theirs:.3f}"
        yield _judge(work, target, measured, ours >= theirs, ours, theirs)


def _proofs(rows: Rows) -> Iterator[Verdict]:
    for name, row in rows.items():
        if name.startswith("highs-"):
            continue
        limits = next((most for family, most in _LIMITS.items() if fnmatch(name, family)), {})
        limits = limits | {"memory_mb": 4_000}
        figures = {key: row.median(key) for key in limits}
        target = ", ".join(f"{key} ≤ {most:g}" for key, most in limits.items())
        measured = ", ".join(f"{key} {figure:.4g}" for key, figure in figures.items())
        met = all(figures[key] <= most for key, most in limits.items())
        yield _judge(name, target, measured, met, *figures.values())

        theirs = rows.get(f"highs-{name}", Row())
        ours = row.median("seconds")
        seconds = theirs.median("seconds")
        measured = f"{ours / theirs.median('seconds'):.2f} ×"
        if name == "count-against-distance":
            yield _judge(name, "no slower than the loop", measured, ours <= seconds, ours, seconds)
        elif seconds <= 10 and theirs.median("bound_percent") <= 0.01:
            target = f"1.5 × plain HiGHS's time, and {_START_UP} s to start"
            yield _judge(name, target, measured, ours <= 1.5 * seconds + _START_UP, ours)
        if name.endswith("-front"):
            plans = row.median("plans")
            yield _judge(name, "50 plans", f"{plans:.0f}", plans >= 50, plans)


def _national(rows: Rows) -> Iterator[Verdict]:
    for name, row in rows.items():
        if name.startswith("first-"):
            yield _judge(name, "a plan", f"{row.median('found'):.0%}", row.median("found") == 1)
        elif name in ("base-why", "base-stress"):
            answered = row.median("answered")
            sites = row.median("sites")
            yield _judge(name, "every site", f"{answered:.0f}", answered == sites, answered)
        elif not name.startswith("highs-"):
            most = 2 if name.startswith("five") or name == "base-front" else 1
            gap = row.median("bound_percent")
            memory = row.median("memory_mb")
            measured = f"{gap:.3g} %, {memory:,.0f} MB"
            yield _judge(name, f"within {most} %, 3 GB", measured, gap <= most and memory <= 3_000)
    for figure, most in (("seconds", MOST_GROWTH), ("memory_mb", 10)):
        growth = _median(rows, "base", figure) / _median(rows, "base-tenth", figure)
        work = f"ten times the customers, {figure}"
        yield _judge(work, f"at most {most} ×", f"{growth:.1f} ×", growth <= most, growth)


def _large(rows: Rows) -> Iterator[Verdict]:
    plans, *peaks = (
        _median(rows, "regional", k) for k in ("plans", "memory_mb", "verify_memory_mb")
    )
    measured = f"{plans:.0f} plans, {max(peaks):,.0f} MB"
    met = plans >= 50 and max(peaks) < 4_000
    yield _judge("the generated case", "50 verified plans, under 4 GB", measured, met, plans)


def _scaling(rows: Rows) -> Iterator[Verdict]:
    for name in ("lanes", "states", "plans"):
        growth = {step: _median(rows, name, step) / _median(rows, "base", step) for step in STEPS}
        measured = ", ".join(f"{step} {factor:.1f} ×" for step, factor in growth.items())
        target = f"about 10 × ({MOST_GROWTH} × at most)"
        met = max(growth.values()) <= MOST_GROWTH
        yield _judge(f"ten times the {name}", target, measured, met, *growth.values())


def _orders(rows: Rows) -> Iterator[Verdict]:
    seconds, memory = (_median(rows, "orders-million", key) for key in ("seconds", "memory_mb"))
    measured = f"{seconds:.1f} s, {memory:,.0f} MB"
    met = seconds < 15 and memory < 2_000
    yield _judge("a million order lines", "summed in under 15 s and 2 GB", measured, met, seconds)
    growth = seconds / _median(rows, "orders-tenth", "seconds")
    target = f"about 10 × ({MOST_GROWTH} × at most)"
    met = growth <= MOST_GROWTH
    yield _judge("ten times the order lines", target, f"{growth:.1f} ×", met, growth)


def _cores(rows: Rows) -> Iterator[Verdict]:
    for name in ("routing", "polish-seasonal", "polish-generated"):
        step = name.partition("-")[0]
        gain = _median(rows, f"{name}-1", step) / _median(rows, f"{name}-2", step)
        yield _judge(f"two cores against one, {name}", "1.7 ×", f"{gain:.2f} ×", gain >= 1.7, gain)


def _deadline(rows: Rows) -> Iterator[Verdict]:
    runs = [(run, name) for name, row in rows.items() for run in row.runs]
    spare, name = min(((r["allowed"] - r["seconds"], n) for r, n in runs), default=(math.nan, ""))
    failed = sum(bool(row.problem) for row in rows.values())
    measured = f"the worst of {len(runs)} runs ({name}) had {spare:+.2f} s to spare"
    measured += f"; {failed} failed" if failed else ""
    met = spare >= 0 and not failed
    yield _judge("`--time-limit S`", "ends within 1.1 S + 1 s", measured, met, spare)


def _first_run(rows: Rows) -> Iterator[Verdict]:
    heavy = sum(_median(rows, name, "heavy_imports") for name in ("help", "check"))
    target = "no numba, DEAP or HiGHS"
    yield _judge("`--help` and `check`", target, f"{heavy:.0f} imported", heavy == 0, heavy)
    said = _median(rows, "cold", "announced")
    seconds = _median(rows, "cold", "seconds")
    measured = f"worked in {seconds:.0f} s, {'announced' if said == 1 else 'wrongly announced'}"
    target = "says that it compiles; works with package and home unwritable"
    yield _judge("the first run", target, measured, said == 1, said)
    compiling = seconds - _median(rows, "cold", "second_run_seconds")
    yield _judge("compiling", "15 s", f"{compiling:.1f} s", compiling <= 15, compiling)
