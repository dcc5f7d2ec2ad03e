"""What `stress`, `evaluate` and `uncertainty` say is given up, on cases worked out by hand."""

import json
import shutil
from pathlib import Path
from threading import Event

import pytest
import yaml
from command_line import supplychain

from supplychain_cli import read_run, solve
from supplychain_cli.control import Stop
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.stress import stress
from supplychain_cli.decide.defend.subject import subject_of
from supplychain_cli.decide.defend.why import why
from supplychain_cli.report.render import report_html
from supplychain_cli.runs.read import DamagedRunError

RELEASES = Path(__file__).parents[1] / "releases"
NEAR = {"name": "near", "total": "coverage", "min": 0.9}


def two_depots(**keys):
    """A case from Far costs 2 and is late. From Near it costs 4."""
    return {
        "objectives": ["cost"],
        "units": {"money": "USD", "quantity": "case", "time": "year", "transit": "day"},
        "sites": [
            {"name": "Far", "kind": "dc", "source": True, "unit_cost": 1},
            {"name": "Near", "kind": "dc", "source": True, "unit_cost": 3},
        ],
        "customers": [{"name": "West", "demand": 100, "target_time": 2}],
        "lanes": [
            {"from": "Far", "to": "West", "cost": 1, "time": 5},
            {"from": "Near", "to": "West", "cost": 1, "time": 1},
        ],
    } | keys


def written(folder, case):
    (folder / "case.yaml").write_text(yaml.safe_dump(case))
    return folder / "case.yaml"


def solved(folder, case):
    return solve(written(folder, case), folder / "run", algorithm="exact", plans=3, jobs=1).folder


def told(*arguments):
    result = supplychain(*arguments)
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


def answer(*arguments):
    return json.loads(told(*arguments, "--json"))


def losses(run, *arguments):
    return {row["site"]: row for row in answer("stress", run, *arguments)["sites"]}


def breaches(found):
    return [(x["name"], x["before"], x["value"], x["by"]) for x in found["broken"]]


def near(*figures):
    return tuple(pytest.approx(x, abs=1e-6) if isinstance(x, int | float) else x for x in figures)


@pytest.fixture(scope="module")
def promised(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("promised"), two_depots(rules=[NEAR]))


def test_a_broken_rule_leads_and_its_saving_is_no_gain(promised, tmp_path):
    found = losses(promised)
    assert list(found) == ["Near", "Far"]
    assert breaches(found["Near"]) == [near("near", 0.9, 0, 0.9)]
    assert [row["like_for_like"] for row in found.values()] == [False, True]
    told("report", promised, "--stress", "--out", tmp_path)
    for text in (told("stress", promised), (tmp_path / "report.html").read_text("utf-8")):
        assert text.index("coverage goes from 90.0% to 0%") < text.index("Site lost")
        assert "no gain" in text
    assert "-180" not in told("stress", promised)


def test_a_rule_that_cannot_hold_is_missed_by_the_least(promised):
    found = answer("evaluate", promised, "--set", "sites.Near.capacity=60")
    assert (found["cost"], *breaches(found)) == near(320, near("near", 0.9, 0.6, 0.3))


def test_every_rule_that_can_be_kept_is(tmp_path):
    """Keeping the first rule breaks the second by more, so the least sum would break both."""
    rules = [{"name": "cheap", "total": "cost", "max": 380}, NEAR]
    run = solved(tmp_path, two_depots(rules=rules))
    found = answer("evaluate", run, "--set", "sites.Near.unit_cost=9")
    assert breaches(found)[0] == near("near", 0.9, 0.225, 0.675)
    assert (found["cost"], found["unmet"], len(found["broken"])) == near(380, 0, 1)


def test_a_rule_that_costs_demand_is_named_with_the_other_way_out(tmp_path):
    rule = {"name": "spread", "total": "flow", "each": "from", "max_share": 0.6}
    found = losses(solved(tmp_path, two_depots(rules=[rule])))["Near"]
    assert (found["unmet"], *breaches(found)) == near(100, near("West", 1, 0, 1))
    assert found["if_delivered"]["unmet"] == 0
    assert breaches(found["if_delivered"]) == [near("spread", 0.6, 1, 0.4)]


def test_a_lost_site_does_not_count_towards_a_limit(tmp_path):
    both = {"name": "both", "total": "site_count", "min": 2}
    case = two_depots(limits=[{"kind": "dc", "min_open": 2}], rules=[both])
    for site in case["sites"]:
        site["status"] = "optional"
    found = losses(solved(tmp_path, case))["Near"]
    assert breaches(found) == [near("both", 2, 1, 1), near("dc", 2, 1, 1)]


def test_optional_demand_counts(tmp_path):
    case = two_depots()
    case["customers"][0] |= {"min_service": 0.5, "lost_sale_cost": 3}
    run = solved(tmp_path, case)
    found = losses(run)["Far"]
    assert (found["unmet"], found["unserved"], found["like_for_like"]) == (0, 50, False)
    text = told("stress", run)
    assert "all demand that is met from 100% to 50.0%" in text
    assert "all demand is met" not in text.lower()


def test_changes_are_from_a_plan_in_the_middle_of_a_front(tmp_path):
    run = solved(tmp_path, two_depots(objectives=["cost", "coverage"]))
    cost, coverage = read_run(run).values[1]
    assert 200 < cost < 400
    found = losses(run, 2)
    assert [found[site]["extra_cost"] for site in ("Far", "Near")] == pytest.approx(
        [400 - cost, 200 - cost]
    )
    assert found["Near"]["worse"] == {"coverage": pytest.approx([coverage, 0])}
    assert "no gain" in told("stress", run, 2)
    found = answer("evaluate", run, 2, "--set", "customers.demand=x2")
    assert (found["change"]["cost"], found["rerouting_gain"]) == near(400 - cost, cost - 200)


def test_the_service_of_the_plan_as_shown_is_kept(tmp_path):
    case = two_depots(objectives=["cost", "service"])
    case["customers"][0]["min_service"] = 0
    case["sites"][1]["capacity"] = 80
    run = solved(tmp_path, case)
    service = read_run(run).values[1, 1]
    assert 0 < service < 0.8
    middle, full = losses(run, 2)["Far"], losses(run, 3)["Far"]
    assert (middle["served"], middle["extra_cost"]) == near(service, 200 * service)
    assert (full["served"], full["lifted"], full["like_for_like"]) == near(0.8, [], False)


def test_under_scenarios_the_worst_state_is_told(tmp_path):
    """The mean demand of 100 needs no Near, and 150 needs it to keep Far within 120."""
    scenarios = [{"name": name, "probability": 0.5} for name in ("low", "high")]
    case = two_depots(
        scenarios=scenarios, rules=[{"name": "cap", "total": "flow", "from": "Far", "max": 120}]
    )
    case["sites"][1] |= {"status": "optional", "fixed_cost": 10}
    demands = ("customers.demand=50", "customers.demand@scenario:high=150")
    asked = ("uncertainty", written(tmp_path, case), "--set", demands[0], "--set", demands[1])
    found = answer(*asked)["mean_design"]
    assert (found["unmet"], *breaches(found)) == near(15, near("West", None, 0.8, 0.2))
    assert breaches(found["if_delivered"]) == [near("cap", None, 150, 30)]
    assert "then re-routed fails" in told(*asked)


def test_a_report_keeps_what_was_finished_in_time(promised):
    run, stop = read_run(promised), Stop(interrupt=Event())

    def observe(progress):
        if progress.done:
            stop.interrupt.set()

    subject, effort = subject_of(run, 1), Effort(stop, observe=observe)
    page = report_html(run, 1, stress(subject, effort), why(subject, effort))
    assert "Losing Far costs most" in page
    assert "Not finished: the loss of Near." in page
    assert "Not finished: the capacities that bind." in page


def test_a_report_is_written_though_nothing_was_finished(promised, tmp_path):
    told("report", promised, "--stress", "--why", "--time-limit", 1e-6, "--out", tmp_path)
    assert "Not finished: the loss of" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_an_edited_front_is_refused_by_every_command(release, tmp_path):
    run = shutil.copytree(RELEASES / release / "runs/starter", tmp_path / "run")
    front = run / "front.csv"
    front.write_bytes(front.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    told("show", run)
    front.write_bytes(front.read_bytes().replace(b"\n1,", b"\n1,1", 1))
    for command, *rest in (
        *(["show"], ["pick"], ["compare", run], ["report"], ["stress"], ["why"], ["evaluate"]),
        ["export", 1, "--out", tmp_path / "plan.xlsx"],
    ):
        result = supplychain(command, run, *rest)
        assert (result.exit_code, "front.csv has changed" in result.stderr) == (1, True), command
    with pytest.raises(DamagedRunError, match="in plan 1, cost is"):
        read_run(run)
    front.rename(tmp_path / "mine.csv")  # as the error advises
    told("show", run)


def test_progress_names_its_problem(tmp_path):
    case, seen = two_depots(baseline=["Near"]), []
    case["sites"][1]["status"] = "optional"
    solve(written(tmp_path, case), tmp_path / "run", jobs=1, on_progress=seen.append)
    problems = [progress.problem for progress in seen if progress.step != "verifying"]
    assert list(dict.fromkeys(problems)) == ["today's network", "the design"]
