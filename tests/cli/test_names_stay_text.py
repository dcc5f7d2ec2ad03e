"""Whatever a thing is called, its name is only ever text in what we write."""

import csv
import json
import re

import highspy
import openpyxl
import pyarrow.parquet as pq
import pytest
from case_hash import hash_of
from command_line import supplychain

from supplychain_cli.sheets import Sheet, write_csv, write_workbook

SITES = [
    "=1+1",
    "[bold]Hub[/red] :smile:",
    "@SUM(A1)",
    "-2",
    "+a",
    "{=A1}",
    "../../up",
    "a\x1b[2Jb\x9b\u202ec",
    "two\nlines",
    "لاہور",
    "<r>&</r>",
    "https://example.com",
    "_x0041_",
]
CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sites = [{"name": n, "kind": "[/k]", "status": "optional", "capacity": 1} for n in SITES]
    content = {
        "name": "../../<b>[x](y)\x1b]0;title\x07",
        "description": "\x1b[31m",
        "units": {"money": "a|b\x1b[0m"},
        "objectives": ["cost"],
        "sites": sites,
        "customers": [{"name": "* END", "demand": len(SITES)}, {"name": "\x1b[1Aidle"}],
        "lanes": [{"from": "[/k]", "to": "customer", "cost": 2}],
    }
    (tmp_path / "case.yaml").write_text(json.dumps(content))
    return tmp_path / "case.yaml"


def test_the_terminal_gets_no_markup_and_no_control_character(case):
    checked = supplychain("check", case)
    refused = supplychain("check", case, "--set", "sites.\x1b[2J[/b].capacity=1")
    assert (checked.exit_code, refused.exit_code) == (0, 2)
    assert "[bold]Hub[/red] :smile:" in checked.stdout
    assert r"\x1b[1Aidle" in checked.stderr
    assert not CONTROL.search(checked.output + refused.output)


def test_a_run_stays_in_its_folder_and_holds_no_formula(case, tmp_path):
    result = supplychain("solve", case, "--algorithm", "exact")
    assert result.exit_code == 0
    assert not CONTROL.search(result.output)
    (run,) = (tmp_path / "runs").iterdir()
    exact = "; ".join(SITES)
    assert pq.read_table(run / "front.parquet")["open_sites"].to_pylist() == [exact]
    assert pq.read_table(run / "plans/sites.parquet")["site"].to_pylist() == SITES
    with (run / "front.csv").open(encoding="utf-8", newline="") as file:
        assert [row["open_sites"] for row in csv.DictReader(file)] == [f"'{exact}"]
    summary = (run / "summary.md").read_text()
    assert summary.startswith(r"# ../../\<b\>\[x\](y)")
    assert r"a\|b" in summary
    assert not CONTROL.search(summary)
    assert supplychain("verify", run).exit_code == 0


@pytest.mark.parametrize("file", ["model.mps", "model.lp"])
def test_an_exported_model_reads_back(case, file):
    assert supplychain("export", case, "--out", file).exit_code == 0
    solver = highspy.Highs()
    solver.setOptionValue("threads", 1)  # as ours, on the thread that we share
    solver.silent()
    assert solver.readModel(file) == highspy.HighsStatus.kOk
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(2 * len(SITES))


def test_resolved_tables_keep_the_exact_names_without_a_formula(case, tmp_path):
    assert supplychain("check", case, "--tables", "out").exit_code == 0
    assert hash_of(tmp_path / "out") == hash_of(case)
    names = openpyxl.load_workbook(tmp_path / "out/sites.xlsx").active["A"]
    assert {(cell.data_type, cell.hyperlink) for cell in names} == {("s", None)}


def test_csv_defuses_text_but_not_numbers(tmp_path):
    write_csv(tmp_path / "t.csv", ["=h", "b"], [["-2", -2.5], ["\t=a", None], ["a\r=b", " @c"]])
    assert (tmp_path / "t.csv").read_bytes() == b"'=h,b\n'-2,-2.5\n'\t=a,\n\"a\r=b\",' @c\n"


def test_sheet_titles_are_made_legal_and_distinct(tmp_path):
    names = ["a/b", "A:b", "x" * 40, "x" * 41, "History"]
    titles = write_workbook(tmp_path / "t.xlsx", [Sheet(name, ["h"], []) for name in names])
    assert titles == ["a_b", "A_b 2", "x" * 31, "x" * 29 + " 2", "History 2"]
    assert openpyxl.load_workbook(tmp_path / "t.xlsx").sheetnames == titles
