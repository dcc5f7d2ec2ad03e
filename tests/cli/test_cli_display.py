"""Numbers, progress and the closing summary."""

import io
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
from example import changed, example_case
from example_run import write_example
from rich.cells import cell_len
from rich.console import Console

from supplychain_cli.account.summary import summary_account
from supplychain_cli.cli.progress import COMPILING, showing_progress
from supplychain_cli.cli.text import lines_of
from supplychain_cli.control import Progress
from supplychain_cli.decide.proposal.appraisal import Appraiser
from supplychain_cli.decide.proposal.reading import reading_of
from supplychain_cli.runs.formats import decimals_for, number
from supplychain_cli.runs.front import balanced_row


def summary_lines(run):
    return lines_of(summary_account(run))


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([1234567.8, 2e6], ["1,234,568", "2,000,000"]),
        ([0.43935, 1], ["0.439", "1.000"]),
        ([10000.01, 10000.04], ["10,000.010", "10,000.040"]),
        ([-1e-13, 250.5], ["0.0", "250.5"]),
        ([0, 3e15], ["0", "3.000000e+15"]),
    ],
)
def test_numbers_are_grouped_and_told_apart(values, shown):
    assert [number(value, decimals_for(values)) for value in values] == shown


def test_the_balanced_plan_weighs_ranges_equally():
    knee = np.array([[1000, 0.0], [1200, 0.7], [1500, 0.8], [2000, 1.0]])
    straight = np.array([[0, 0.0], [1, 0.1], [5, 0.5], [10, 1.0]])
    assert [balanced_row(front, [1, -1]) for front in (knee, straight)] == [1, 2]


def test_the_summary_gives_ranges_sites_notes_and_the_folder(tmp_path):
    lines = summary_lines(write_example(tmp_path, case=example_case(["cost", "flexibility"])))
    assert lines[0] == "mill: 3 verified plans"
    assert lines[3:9] == [
        "Plan 1 is recommended. It is the best in cost of all the plans.",
        "It serves 76.7% of demand.",
        "",
        "Objective     Best  Worst  Plan 1  Unit",
        "cost         308.1  317.1   308.1  EUR",
        "flexibility  48.80  30.80   30.80  t",
    ]
    assert {"Optional sites opened: North", "A note.", f"Written to {tmp_path}"} <= set(lines)


def test_the_summary_of_a_huge_case_fits_a_screen(tmp_path, monkeypatch):
    run, rng = write_example(tmp_path), np.random.default_rng(0)
    # The made-up front has no flows, so each of its plans is read as the example's.
    monkeypatch.setattr(Appraiser, "reading", lambda *_: reading_of(run, 1))
    names = tuple(f"倉庫 {'x' * (200 if n == 0 else 20)} {n}" for n in range(400))
    case = changed(run.case, "sites", name=names, optional=np.ones(400, bool))
    case = changed(case, "sites", timing=np.resize(case.sites.timing, 400))
    case = changed(case, "sites", source=np.resize(case.sites.source, 400))
    case = replace(case, name="long " * 40, units={"money": "thousands of Pakistani rupees"})
    opened = (rng.random((300, 400)) < 0.5) | (np.arange(400) < 50)
    front = pa.table({name: -rng.random(300) * 9e11 for name in case.objectives})
    front = front.append_column("gap", pa.nulls(300, pa.float64()))
    tables = replace(run.tables, sites=pa.table({"open": opened.ravel()}))
    lines = summary_lines(
        replace(run, case=case, front=front, tables=tables, folder=Path("runs/x"))
    )
    assert max(map(cell_len, lines)) <= 80
    assert len(lines) < 50
    assert "    296 plans  in 296 other sets" in lines
    assert sum(": worse in " in line for line in lines) == 4


def test_progress_off_a_terminal_is_an_occasional_plain_line():
    log, now = io.StringIO(), 1.0
    with showing_progress(Console(file=log), math.inf, False, lambda: now) as observe:
        observe(Progress("compiling"))
        observe(Progress("compiling"))
        for done in range(25):
            observe(Progress("searching", done, 100, 2 * done))
            now += 1
    assert log.getvalue().splitlines() == [
        COMPILING,
        "searching: 10/100, front of 20 plans, 1 min 30 s left",
        "searching: 20/100, front of 40 plans, 1 min 20 s left",
    ]


def test_progress_on_a_terminal_is_a_bar_with_the_time_left():
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    screen = Terminal()
    console = Console(file=screen, force_interactive=True, _environ={"TERM": "xterm"})
    with showing_progress(console, 31.0, False, lambda: 1.0) as observe:
        observe(Progress("searching", 5, None, 42))
    assert "━" in screen.getvalue()
    assert "front of 42 plans, 30.0 s left" in screen.getvalue()
