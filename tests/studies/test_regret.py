"""Each what-if's design under the others, on a case worked out by hand."""

import json
import shutil

import pytest
from batching import batch, rows_of
from command_line import supplychain

# Small costs 10 + demand up to 12, and Large 30 + demand.
CASE = """
objectives: [cost]
units: {money: EUR}
sites:
  - {name: Small, kind: dc, source: true, status: optional, fixed_cost: 10, capacity: 12}
  - {name: Large, kind: dc, source: true, status: optional, fixed_cost: 30}
customers: [{name: Shop, demand: 10}]
lanes: [{from: dc, to: Shop, cost: 1}]
what_ifs:
  growth: {customers.demand: 20}
"""


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("regret")
    (folder / "case.yaml").write_text(CASE)
    study = folder / "study.yaml"
    study.write_text(json.dumps({"cases": ["case.yaml"], "what_ifs": ["base", "growth"]}))
    return study, folder / "out", batch(study, folder / "out", "--jobs", "1")


@pytest.fixture
def copied(solved, tmp_path):
    return shutil.copytree(solved[1], tmp_path / "out")


def test_a_design_has_a_regret_or_fails(solved):
    _, out, result = solved
    keys = ("design_of", "under", "status", "value", "regret", "regret_share", "unmet")
    assert [[row[key] for key in keys] for row in rows_of(out / "regret.csv")] == [
        ["base", "base", "serves", "20.0", "0.0", "0.0", "0.0"],
        ["base", "growth", "fails", "", "", "", "8.0"],
        ["growth", "base", "serves", "40.0", "20.0", "1.0", "0.0"],
        ["growth", "growth", "serves", "50.0", "0.0", "0.0", "0.0"],
    ]
    text = " ".join(result.stdout.split())
    assert "base 0 fails fails growth 20 (100%) 0 100%" in text
    assert "hypervolume" not in text.lower()
    assert "hypervolume_median" in rows_of(out / "summary.csv")[0]


def test_a_resumed_study_needs_no_time_for_what_it_has(solved, copied):
    assert batch(solved[0], copied, "--regret-seconds", "0").exit_code == 0
    assert (copied / "regret.csv").read_bytes() == (solved[1] / "regret.csv").read_bytes()
    (copied / "regret.json").write_text("[")
    assert "Not finished: 4 of the 4" in batch(solved[0], copied, "--regret-seconds", "0").stdout
    assert {row["status"] for row in rows_of(copied / "regret.csv")} == {"not finished"}


def test_the_report_works_out_what_an_earlier_batch_lacks(copied):
    (copied / "regret.json").unlink()
    assert supplychain("report", copied).exit_code == 0
    page = (copied / "report.html").read_text("utf-8")
    assert "Safest is the design for growth" in page
    assert "The design for base fails under growth. It leaves 8 units unmet" in page


def test_an_edited_run_is_refused_and_then_set_aside(solved, copied):
    front = next(copied.glob("runs/*/front.csv"))
    front.write_text(edited := front.read_text() + "mine\n")
    assert "front.csv has changed" in supplychain("report", copied).stderr
    assert "1 solved, 1 skipped" in batch(solved[0], copied, "--jobs", "1").stdout
    assert [path.read_text() for path in copied.glob("set-aside/*/front.csv")] == [edited]
