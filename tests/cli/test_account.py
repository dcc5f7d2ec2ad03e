"""One account, as the terminal, the page and the workbook each show it."""

import json

import openpyxl
import pytest
from command_line import supplychain
from report_runs import depots, finding, moving, reported, section, solved


def printed(*arguments):
    return " ".join(supplychain(*arguments).stdout.split())


def test_all_three_tell_the_same_saving(tmp_path):
    run = solved(tmp_path, moving(tmp_path))
    told = (
        "saves 1,700 EUR a year (70.8%) against today, before one-off costs. Re-routing today's "
        "sites saves 50 EUR a year, and changing the sites then saves 1,650 EUR a year. "
        "The one-off cost is 2,400 EUR, and pays back in 17 months."
    )
    supplychain("export", run, "--out", tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames[0] == "summary"
    assert book.active.title == book.sheetnames[-1] == "account"
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == ["account"]
    assert told in " ".join(cell for row in book.active.values for cell in row if cell)
    assert told in printed("show", run)
    assert told in finding(reported(run))


def test_export_says_when_its_plan_is_not_the_recommended_one(tmp_path):
    run = solved(tmp_path, depots(prefer={"weights": {"emission_rate": 1}}))
    view = json.loads(supplychain("show", run, "--json").stdout)
    middle, recommended = view["balanced_plan"], view["lead"]["plan"]
    result = supplychain("export", run, "--out", tmp_path / "middle")
    assert f"plan {middle}, the middle of the front" in result.stdout
    assert f"not the recommended plan, which is {recommended}" in result.stderr
    assert f"plan {recommended} in" in printed(
        "export", run, "recommended", "--out", tmp_path / "own"
    )


def test_present_values_are_called_so_and_a_capacity_is_also_priced_as_paid(tmp_path):
    case = {
        "objectives": ["cost"],
        "periods": 2,
        "discount_rate": 0.25,
        "sites": [{"name": "Near", "capacity": 5}, {"name": "Far"}],
        "customers": [{"name": "Town", "demand": 10}],
        "lanes": [
            {"from": "Near", "to": "Town", "cost": 1},
            {"from": "Far", "to": "Town", "cost": 6},
        ],
    }
    run = solved(tmp_path, case)
    (full,) = json.loads(supplychain("why", run, "--json").stdout)["bottlenecks"]
    assert (full["worth"], full["undiscounted"]) == pytest.approx((5 + 5 / 1.25, 5 + 5))
    report = reported(run, "--why")
    for text in (printed("why", run), section(report, "why")):
        assert "Present value Undiscounted Near: capacity always 9 10" in text
    assert "Present value by component" in section(report, "plan")


def test_a_bridge_without_a_unit_of_money_has_a_caption_that_reads(tmp_path):
    run = solved(tmp_path, moving(tmp_path) | {"units": {}})
    assert "Cost over the horizon Today" in section(reported(run), "bridge")
