"""Record what a release offers, so that tests/test_releases.py can hold later versions to it.

Put cases and a study in a new folder of tests/releases, and run this on it with that release.
"""

import csv
import dataclasses
import inspect
import json
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq
import typer.main
from typer.testing import CliRunner

import supplychain_cli
from supplychain_cli.cli.app import app
from supplychain_cli.errors import SupplyChainError

SMALL = "--population 12 --generations 3 --plans 4"
TABLES = ("across", "lookup", "orders", "units")
STUDY = "batch study.yaml --jobs 1 --out runs/study"
# Their folders are stored. A later version may find other plans, under the same keys and columns.
SOLVING = (
    "solve cases/starter.yaml --plans 4 --json --out runs/starter",
    "solve cases/bakery --json --out runs/bakery",
    f"solve cases/mixed.yaml --algorithm nsga2 {SMALL} --prove --json --out runs/mixed",
    f"solve cases/garment --algorithm moga {SMALL} --json --out runs/garment",
    "solve cases/bicycles.yaml --plans 3 --require service>=90% --json --out runs/bicycles",
    "solve cases/everything.yaml --objectives cost --json --out runs/everything",
    "solve cases/greenfield --json --out runs/greenfield",
    *(f"solve cases/{name} --json --out runs/{name}" for name in TABLES),
    STUDY,
)
# These work from stored files, so a later version must give the same figures too.
READING = (
    *(f"verify runs/{run}" for run in ("starter", "bakery", "mixed", "garment")),
    *(f"show runs/{run} --json" for run in ("starter", "mixed", "garment")),
    *(f"show runs/{run} 1 --json" for run in ("starter", "bakery", "mixed", "garment")),
    "show runs/starter today --json",
    "pick runs/starter --require cost<=today --json",
    "pick runs/mixed --knee --json",
    "pick runs/starter --require cost<=1 --json",
    "pick runs/starter --weights cost=1 --require closed:Potsdam --refine --json",
    "pick runs/starter --require cost<=1 --refine",
    "compare runs/starter runs/mixed --json",
    "export runs/starter 1 --format csv --out out",
    "export runs/mixed 1 --format csv --out out",
    "report runs/garment --out out",
    "solve cases/bakery --resume --json --out runs/bakery",
    "check cases/mixed.yaml --tables out",
    "check cases/starter.yaml --what-if growth",
    "check cases/starter.yaml --set sites.Nowhere.capacity=1",
    "solve cases/bakery --set customers.demand=x9 --out out",
    "batch study.yaml --dry-run --out runs/study",
    "show cases",
    *(f"verify runs/{run}" for run in ("bicycles", "everything", "greenfield")),
    *(f"show runs/{run} 1 --json" for run in ("bicycles", "everything", "greenfield")),
    *(f"check cases/{name} --json" for name in ("bicycles.yaml", "greenfield", *TABLES)),
    "export runs/everything --format csv --out out",
    "export cases/bicycles.yaml --format lp --out out",
    "evaluate runs/starter 1 --what-if growth --json",
    "stress runs/starter 1 --demand-noise 0.1 --samples 4 --json",
    "why runs/starter 1 --json",
    "uncertainty cases/mixed.yaml --json",
    "report runs/study --out out",
    "schema",
)


def commands() -> dict[str, Any]:
    """By command: its arguments in order, and whether each flag takes a value and repeats."""
    group: Any = typer.main.get_command(app)
    offered = {}
    for name, command in {"": group, **group.commands}.items():
        options = [p for p in command.params if p.param_type_name == "option"]
        offered[name] = {
            "arguments": [p.name for p in command.params if p not in options],
            "required": sorted(p.name for p in command.params if p.required),
            "flags": {
                flag: {"takes_value": not p.is_flag, "repeats": p.multiple}
                for p in options
                for flag in (*p.opts, *p.secondary_opts)
            },
        }
    return offered


def python_names() -> dict[str, Any]:
    """The public functions' parameters, and the public classes' attributes."""
    offered: dict[str, Any] = {}
    for name in supplychain_cli.__all__:
        thing = getattr(supplychain_cli, name)
        if inspect.isfunction(thing):
            offered[name] = {
                p.name: {
                    "position": None if p.kind is p.KEYWORD_ONLY else position,
                    "default": repr(p.default),
                }
                for position, p in enumerate(inspect.signature(thing).parameters.values())
            }
        elif issubclass(thing, SupplyChainError):
            bases = {base.__name__: True for base in thing.__mro__}
            offered[name] = {"exit_code": thing.exit_code, "bases": bases}
        else:
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            members = [*(field.name for field in fields), *vars(thing)]
            offered[name] = {member: True for member in members if not member.startswith("_")}
    return offered


def observe(line: str, folder: Path) -> dict[str, Any]:
    """A command's exit code, its JSON, and the files that it leaves under `--out`."""
    words = shlex.split(line)
    with chdir(folder):
        result = CliRunner().invoke(app, words, catch_exceptions=False)
    seen: dict[str, Any] = {"exit": result.exit_code}
    if "--json" in words:
        seen["json"] = json.loads(result.stdout)
    if "--out" in words or "--tables" in words:
        out = folder / words[-1]
        files = sorted(path for path in out.rglob("*") if path.is_file())
        if line in SOLVING or out.name == "out":
            seen["files"] = {path.relative_to(out).as_posix(): _columns(path) for path in files}
    return seen


def _columns(path: Path) -> dict[str, Any]:
    if path.suffix == ".parquet":
        return {field.name: str(field.type) for field in pq.read_schema(path)}
    if path.suffix != ".csv":
        return {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {name: f"column {n}" for n, name in enumerate(next(csv.reader(file)), start=1)}


def main(folder: Path) -> None:
    seen = {line: observe(line, folder) for line in SOLVING}
    for line in READING:
        with tempfile.TemporaryDirectory() as scratch:
            seen[line] = observe(line, shutil.copytree(folder, Path(scratch) / "copy"))
    lines = [f"{json.dumps(line)}: {json.dumps(result)}" for line, result in seen.items()]
    (folder / "outputs.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    interface = {"commands": commands(), "python": python_names()}
    (folder / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
