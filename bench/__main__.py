"""Measure this solver and its peers. A row that is measured again replaces the saved one."""

import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from bench.contender import Bench, Contender
from bench.fronts import peers
from bench.generate import positive
from bench.order_lines import orders
from bench.planning import national
from bench.printed import printed
from bench.process import RunError
from bench.proofs import FAMILIES, known_cases, proofs
from bench.punctuality import deadline, first_run
from bench.report import write_report
from bench.results import PARTS, Row, describe_machine, save_row
from bench.scale import cores, large, scaling

_LISTINGS = peers, printed, proofs, national, large, scaling, orders, cores, deadline, first_run
CONTENDERS = dict(zip(PARTS, _LISTINGS, strict=True))


def measure(bench: Bench, part: str, contender: Contender, seeds: int) -> bool:
    """Save each run as it comes, and say whether none failed."""
    row = Row(contender.about, machine=describe_machine(), quick=bench.quick)
    for seed in range(1, seeds + 1):
        if contender.skipped:
            row = replace(row, problem=f"skipped, since {contender.skipped}")
        else:
            try:
                row = replace(row, runs=[*row.runs, contender.measure(seed)])
            except RunError as error:
                row = replace(row, problem=f"failed with seed {seed}: {error}")
        save_row(bench.out, part, contender.name, row)
        news = row.problem or ", ".join(f"{k} {v:.6g}" for k, v in row.runs[-1].items() if v)
        print(f"{part}, {contender.name}: {news}", file=sys.stderr, flush=True)
        if row.problem:
            return bool(contender.skipped)
    return True


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    add = parser.add_argument
    add("--cases", type=Path, nargs="+", default=[], metavar="DIR", help="default: generate some")
    add("--only", metavar="NAME,…", help=f"parts ({', '.join(PARTS)}) or single contenders")
    add("--seeds", type=positive, metavar="N", help="runs of each contender; default: 3")
    add("--slow-seeds", type=positive, metavar="N", help="runs of the slow ones; default: as many")
    add("--out", type=Path, metavar="DIR", help="default: runs/bench, or runs/bench-quick")
    add("--quick", action="store_true", help="tiny settings, only to see that everything runs")
    add("--report", action="store_true", help="measure nothing, and rebuild the report")
    return parser


def main(arguments: list[str] | None = None) -> int:
    """The exit code is 1 if a run failed. A missed target is only reported."""
    parser = command_line()
    given = parser.parse_args(arguments)
    if given.cases and not known_cases(given.cases):
        parser.error(f"--cases has no folder {', '.join(FAMILIES)} with an answers.yaml")
    out = (given.out or Path("runs/bench-quick" if given.quick else "runs/bench")).resolve()
    seeds = given.seeds or (1 if given.quick else 3)
    worked = True
    wanted = {name.strip() for name in given.only.split(",")} if given.only else set(PARTS)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(out, Path(scratch), tuple(given.cases), given.quick)
        every = [(part, one) for part, listing in CONTENDERS.items() for one in listing(bench)]
        names = [*PARTS, *(one.name for _, one in every)]
        if unknown := wanted - set(names):
            parser.error(f"--only has no {', '.join(sorted(unknown))}. It has {', '.join(names)}")
        chosen = [(p, one) for p, one in every if wanted & {p, one.name} and not given.report]
        try:
            out.mkdir(parents=True, exist_ok=True)
            if any(part != "first-run" for part, _ in chosen):
                print("Warming the kernels.", file=sys.stderr, flush=True)
                bench.warm_kernels()
        except (OSError, RunError) as error:
            parser.exit(1, f"The benchmark cannot start: {error}\n")
        try:
            for part, one in chosen:
                worked &= measure(bench, part, one, (one.slow and given.slow_seeds) or seeds)
        except KeyboardInterrupt:
            worked = False
    print(write_report(out), end="")
    print(f"Saved in {out}.", file=sys.stderr)
    return int(not worked)


if __name__ == "__main__":
    sys.exit(main())
