"""The figures that a director reads, against a case worked by hand."""

import pytest
from command_line import supplychain
from report_runs import depots, finding, moving, reported, section, solved

from supplychain_cli.account.amounts import percent, roughly, scale_for
from supplychain_cli.runs.read import read_run


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("moving")
    return reported(solved(folder, moving(folder)), "--stress", "--why")


def test_the_first_screen(report):
    text = finding(report)
    assert text.startswith(
        "Open New; close Old. That saves 1,700 EUR a year (70.8%) against today, "
        "before one-off costs. Re-routing today's sites saves 50 EUR a year, "
        "and changing the sites then saves 1,650 EUR a year. The one-off cost is 2,400 EUR, and "
        "pays back in 17 months. The plan's cost includes 600 of it."
    )
    assert "From 2,400 to 700." in text
    assert "Service 100% of demand as today" in text
    # 2,000 + 400, from 2,400 - 700 a year.
    assert "One-off cost 2,400 EUR pays back in 17 months" in text
    assert "How sure Proven" in text


def test_the_bridge_and_the_customers(report):
    text = section(report, "bridge")
    assert "Today 2,400 Transport 1,400 200 -1,200 Fixed costs 1,000 500 -500" in text
    assert "Opening sites (one-off, as charged) 0 500 +500 The plan 1,300 -1,100" in text
    assert "town Old New 100" in section(report, "sources")
    assert "town 100 2,400 1,300 -45.8% 24 13" in section(report, "cost-to-serve")


def test_stress_and_why_come_when_asked_for(report, tmp_path):
    assert "New 0 to the end +1,150" in section(report, "stress")
    assert "Close New +150" in section(report, "why")
    assert supplychain("report", report.parent, "--out", tmp_path).exit_code == 0
    assert 'id="stress"' not in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("scale", "one_off"), [("1/100", "24"), (0.9, "2,160")])
def test_a_change_of_unit_does_not_spread_a_cost(tmp_path, scale, one_off):
    case = moving(tmp_path, scale=scale)
    case["customers"][0]["demand"] = 1000
    text = finding(reported(solved(tmp_path, case)))
    assert f"One-off cost {one_off} EUR" in text
    assert "includes all of it" in text


def test_a_short_horizon_does_not_pay_a_one_off_cost_again_and_again(tmp_path):
    case = moving(tmp_path)
    case["units"]["time"] = "quarter"
    case["sites"]["scale"] = {"investment": 0.3, "closing_cost": 0.25}
    text = finding(reported(solved(tmp_path, case)))
    assert "That saves 6,800 EUR a year (70.8%) against today, before one-off costs" in text
    assert "That is scaled from 1,700 over 1 quarter." in text
    assert "One-off cost 2,400 EUR pays back in 4 months" in text


def test_a_search_claims_only_what_its_bound_shows(tmp_path):
    options = ["--algorithm", "nsga2", "--population", 8, "--generations", 2]
    run = solved(tmp_path, depots(), *options, "--no-polish")
    assert read_run(run).record["best_possible"] == pytest.approx(
        {"cost": 110, "emission_rate": 10}
    )
    assert "How sure Proven" in finding(reported(run, "--plan", 1))
    assert "How sure Not proven" in finding(reported(run, "--plan", 2))


def test_rounding():
    values = [9_441_103, 999_600, 412_501, 1_234.5, 0.04981, -2e9, 0]
    texts = ["9.44 million", "1 million", "413,000", "1,234", "0.0498", "-2 billion", "0"]
    assert [roughly(value) for value in values] == texts
    assert [percent(x) for x in (0.99999, 1, 0.0001, 0)] == ["99.999%", "100%", "0.01%", "0%"]
    scale = scale_for([134_239_475, -160_000])
    assert (scale.unit("USD"), scale.change(-160_000)) == ("million USD", "-0.16")


@pytest.mark.parametrize("objectives", [["profit_rate"], ["investment", "profit_rate"]])
def test_a_case_of_profit_is_told_in_profit(tmp_path, objectives):
    """At a price of 20 today earns 1,000 - 1,700 for 50 t, and the plan 2,000 - 700 for all."""
    case = moving(tmp_path, scale=1) | {"objectives": objectives}
    case["customers"][0] |= {"price": 20, "min_service": 0}
    case["lanes"][0]["capacity"], case["lanes"][1]["cost"] = 50, 99
    run = solved(tmp_path, case)
    best = int(read_run(run).values[:, -1].argmax()) + 1
    report = reported(run, "--plan", best, "--demand-noise", 0.1, "--samples", 2)
    text = finding(report)
    assert "That earns 2,000 EUR a year more than today, before one-off costs." in text
    assert "The profit leaves it out." in text
    assert "Beats today's sites on profit in 100% of 2 demands." in text
    assert "Revenue is not shown: it rises by 1,000 EUR." in section(report, "bridge")
    text = section(report, "stress")
    assert "Losing New costs most: 1,800 EUR of profit a year." in text
    assert "Profit lost (EUR) New 0 to the end 0% +1,800" in text
    assert "Profit lost (EUR)" in supplychain("stress", run, best).stdout


def test_a_plan_that_keeps_todays_sites_is_not_said_to_lose_to_them(tmp_path):
    case = moving(tmp_path, scale=1) | {"discount_rate": 0.05}
    run = solved(
        tmp_path, case, "--set", "sites.Old.closing_cost=9e3", "--set", "sites.New.investment=9e3"
    )
    report = reported(run, "--demand-noise", 0.1, "--samples", 2)
    assert "Keep today's sites. That saves 50 EUR a year" in finding(report)
    assert "Beats" not in finding(report)
    assert "Today's sites, also re-routed, do just as well in each." in section(report, "stress")
    assert "discounted" not in section(report, "bridge")  # the first period counts in full


def test_a_loss_and_a_capacity_are_priced_in_the_objective_of_re_routing(tmp_path):
    case = depots(objectives=["emission_rate"], limits=[])
    case["sites"][1]["capacity"] = 6
    run = solved(tmp_path, case)
    report = reported(run, "--stress", "--why")
    assert "far 0 to the end no gain +48" in section(report, "stress")
    assert "Each is worth the improvement in emissions from" in section(report, "why")
    assert "far: capacity always 8" in section(report, "why")
    assert "horizon" not in supplychain("why", run).stdout


def test_the_tables_of_stress_and_why_have_captions(report):
    assert "Losing a site" in section(report, "stress")
    assert "The opposite with each site" in section(report, "why")
