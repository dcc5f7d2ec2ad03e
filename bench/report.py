"""The report, rebuilt from whatever is saved: Markdown tables, and share drawn against time."""

import math
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path

from bench.results import PARTS, Rows, load_rows
from bench.targets import verdicts

PICTURE = "share-against-time.png"
# The heading and format of each figure that is shown, in order.
COLUMNS = {
    "lanes": ("Lanes", ",.0f"),
    "states": ("States", ".0f"),
    "seconds": ("Seconds", ".2f"),
    "cpu_seconds": ("CPU seconds", ".2f"),
    "allowed": ("Allowed", ".1f"),
    "memory_mb": ("Peak MB", ",.0f"),
    "share": ("Share", ".3f"),
    "plans": ("Plans", ",.0f"),
    "found": ("Found a plan", ".0%"),
    "cost": ("Cost", ",.0f"),
    "gap_percent": ("% above best known", ".3f"),
    "bound_percent": ("Proven gap, %", ".3f"),
    "loss_percent": ("Loss, %", ".3f"),
    "missing": ("Points missing", ".0f"),
    "sites": ("Sites", ".0f"),
    "answered": ("Answered", ".0f"),
    "proven": ("Proven", ".0f"),
    "verify_seconds": ("`verify`, s", ".1f"),
    "second_run_seconds": ("Second run, s", ".2f"),
    **{
        step: (f"{step.capitalize()}, s", ".3f")
        for step in ("reading", "routing", "scoring", "writing", "verifying", "polish")
    },
}


def write_report(folder: Path) -> str:
    parts = {part: load_rows(folder, part) for part in PARTS}
    rows = [row for part in parts.values() for row in part.values()]
    blocks = ["# Benchmark", *sorted({f"Measured on {row.machine}." for row in rows})]
    blocks.append("Figures are medians. A dash means that a run did not give one.")
    if any(row.quick for row in rows):
        blocks.append(
            "**Made with `--quick`: the settings are tiny, so the verdicts mean nothing.**"
        )
    blocks += ["## Targets", _table(["Work", "Target", "Measured", "Verdict"], verdicts(parts))]
    for part, measured in parts.items():
        if measured:
            blocks += [f"## {part}", _part_table(measured)]
            blocks += [f"{name}: {row.problem}" for name, row in measured.items() if row.problem]
        if part == "peers" and measured and find_spec("matplotlib"):
            _draw(measured, folder / PICTURE)
            blocks.append(f"![Hypervolume share against time]({PICTURE})")
    text = "\n\n".join(blocks) + "\n"
    (folder / "report.md").write_text(text, encoding="utf-8")
    return text


def _part_table(rows: Rows) -> str:
    shown = [key for key in COLUMNS if any(row.values(key) for row in rows.values())]
    lines = [
        [name, row.about, str(len(row.runs)), *(_cell(row.median(key), key) for key in shown)]
        for name, row in rows.items()
    ]
    return _table(["Contender", "What", "Runs", *(COLUMNS[key][0] for key in shown)], lines)


def _cell(value: float, key: str) -> str:
    return "–" if math.isnan(value) else format(value, COLUMNS[key][1])


def _table(header: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in [header, ["---"] * len(header), *lines])


def _draw(rows: Rows, path: Path) -> None:
    from matplotlib.figure import Figure

    points = {name: (row.median("seconds"), row.median("share")) for name, row in rows.items()}
    points = {name: point for name, point in points.items() if not math.isnan(point[1])}
    autos = sorted(point for name, point in points.items() if name.startswith("auto"))
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    if autos:
        axes.plot(*zip(*autos, strict=True), "o-", color="C0", label="ours: auto, by time limit")
    others = [name for name in points if not name.startswith("auto")]
    for number, (name, marker) in enumerate(zip(others, "s^vDPX", strict=False), start=1):
        label = f"ours: {name}" if name.startswith("nsga2") else name
        axes.plot(*points[name], marker, color=f"C{number}", markersize=8, label=label)
    axes.set(
        xscale="log", ylim=(-0.03, 1.03), title="The seasonal case: higher and sooner is better"
    )
    axes.set(xlabel="Seconds, whole process", ylabel="Share of the reference hypervolume")
    axes.set_xticks([1, 2, 5, 10, 20, 50, 100], ["1", "2", "5", "10", "20", "50", "100"])
    axes.grid(alpha=0.3)
    if points:
        figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=130)
