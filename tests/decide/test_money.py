"""Each money figure of the summary and the report, worked out again from the run's tables."""

import csv
import json
import random
import re
from collections import Counter

import numpy as np
import pytest
from command_line import supplychain
from report_runs import finding, reported, section

from supplychain_cli.case.load import load_case
from supplychain_cli.decide.proposal.cash import payback_time
from supplychain_cli.runs.read import read_run

A_YEAR = {"year": 1, "quarter": 4, "month": 12}
FIGURE = r"(-?[\d,]+(?:\.\d+)?)"


def written(folder, case, files):
    for name, rows in files.items():
        with (folder / name).open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    (folder / "case.yaml").write_text(json.dumps(case))
    return folder / "case.yaml"


def said(*words):
    result = supplychain(*words)
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


class Study:
    """Old serves the town today. Each site has a file of its own, and so a life of its own."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.time = rng.choice(list(A_YEAR))
        self.durations = [rng.choice([0.5, 1, 1, 2, 3]) for _ in range(rng.randint(1, 5))]
        self.rate = rng.choice([0, 0.03, 0.2])
        self.chances = rng.choice([{"base": 1.0}, {"low": 0.3, "high": 0.7}])
        self.fixed = {"Old": rng.uniform(600, 900), "New": rng.uniform(100, 500)}
        self.lane = {"Old": rng.uniform(9, 12), "New": rng.uniform(2, 5)}
        self.life = {site: rng.choice([1, 3, 5, 120]) for site in self.fixed}
        self.once = {site: rng.uniform(20, 150) * life for site, life in self.life.items()}
        self.timing = rng.choice(["start", "once", "once"])
        # A dear start puts the move off.
        self.early = (
            rng.choice([0, 9000, 9000]) if self.timing == "once" and self.durations[1:] else 0
        )
        self.demand = {
            (f"p{n}", scenario): rng.uniform(50, 150)
            for n in range(len(self.durations))
            for scenario in self.chances
        }

    def write(self, folder):
        roles = {"Old": ("existing", "closing_cost"), "New": ("optional", "investment")}
        files, sites = {}, []
        for site, (status, field) in roles.items():
            row = {"name": site, "status": status, "timing": self.timing}
            files[f"{site}.csv"] = [row | {"fixed_cost": self.fixed[site], field: self.once[site]}]
            sites.append({"file": f"{site}.csv", "scale": {field: f"1/{self.life[site]}"}})
        sites.append({"name": "New", "period": "p0", "fixed_cost": self.fixed["New"] + self.early})
        case = {
            "objectives": ["cost"],
            "units": {"money": "EUR", "time": self.time},
            "periods": [{"name": f"p{n}", "duration": d} for n, d in enumerate(self.durations)],
            "scenarios": [{"name": s, "probability": p} for s, p in self.chances.items()],
            "discount_rate": self.rate,
            "sites": sites,
            "customers": [
                {"name": "Town", "period": period, "scenario": scenario, "demand": demand}
                for (period, scenario), demand in self.demand.items()
            ],
            "lanes": [{"from": s, "to": "Town", "cost": cost} for s, cost in self.lane.items()],
        }
        return written(folder, case, files)

    def cash(self, folder):
        """By period: running costs, one-off costs as paid and as charged, and deliveries."""
        tables, count = read_run(folder).tables, len(self.durations)
        running, paid, charged, sent = np.zeros((4, count))
        for row in tables.flows.to_pylist():
            n = int(row["period"][1:])
            amount = row["flow"] * self.durations[n] * self.chances[row["scenario"]]
            running[n] += amount * self.lane[row["from"]]
            sent[n] += amount
        for row in tables.sites.to_pylist():
            site, was_open = row["site"], row["site"] == "Old"
            for n, duration in enumerate(self.durations):
                is_open = f"p{n}" in re.findall(r"p\d", row["open_periods"] or "")
                extra = self.early if (site, n) == ("New", 0) else 0
                running[n] += is_open * duration * (self.fixed[site] + extra)
                if is_open != was_open:
                    paid[n] += self.once[site]
                    charged[n] += self.once[site] / self.life[site]
                was_open = is_open
        return running, paid, charged, sent

    def payback(self, gains, paid):
        """In years, by stepping through time."""
        step = 1 / 400
        ticks = [round(duration / step) for duration in self.durations]
        gain = np.repeat(gains / ticks, ticks)
        spent = np.zeros(len(gain))
        spent[np.cumsum(ticks) - ticks] = paid
        since = max(len(gain) - round(A_YEAR[self.time] / step), np.flatnonzero(spent)[-1])
        balance = np.cumsum(np.r_[gain - spent, np.full(40_000, gain[since:].mean())])
        assert balance[-1] > 0
        return (np.flatnonzero(balance < 0)[-1] + 1.5) * step / A_YEAR[self.time]


def assert_says(text, pattern, *values):
    """Each # is a figure, which must be right to the digits that it shows."""
    found = re.search(re.escape(pattern).replace(r"\#", FIGURE), text)
    assert found, (pattern, text)
    for figure, value in zip(found.groups(), values, strict=True):
        places = len(figure.partition(".")[2])
        slack = 0.005 * abs(value) if abs(value) >= 1e4 else 0.51 * 10**-places
        assert float(figure.replace(",", "")) == pytest.approx(value, abs=slack), pattern


def test_each_figure_follows_from_the_tables(tmp_path):
    seen = Counter()
    for seed in range(10):
        study, folder = Study(seed), tmp_path / str(seed)
        folder.mkdir()
        run = folder / "run"
        summary = said("solve", study.write(folder), "--out", run)
        report = reported(run)
        first, bridge = finding(report), section(report, "bridge")
        running, paid, charged, sent = study.cash(run)
        today = study.cash(run / "baseline")[0]
        gains, years = today - running, sum(study.durations) / A_YEAR[study.time]
        starts = np.cumsum(study.durations) - study.durations
        worth = (1.0 + study.rate) ** -starts
        cost, payback = worth @ (running + charged), study.payback(gains, paid)

        cash = json.loads(said("show", run, "--json"))["lead"]["cash"]
        assert [period["net"] for period in cash["periods"]] == pytest.approx(gains - paid)
        assert cash["payback_years"] == pytest.approx(payback, abs=0.002 / A_YEAR[study.time])
        assert_says(summary, "cost # EUR", cost)
        assert_says(summary, "cost # # ", worth @ today, cost - worth @ today)
        for text in (summary, first):
            saving = gains.sum() / years, 100 * gains.sum() / today.sum()
            assert_says(text, "saves # EUR a year (#%) against today, before one-off", *saving)
            if years != 1:
                assert_says(text, f" # over {sum(study.durations):g} {study.time}", gains.sum())
            if payback >= 2:
                assert_says(text, "pays back in # years", payback)
            elif payback >= 1 / 12:
                assert_says(text, "pays back in # month", 12 * payback)
            else:
                assert "pays back within a month" in text
            if max(study.life.values()) > 1:
                assert_says(text, "cost includes # of it", charged.sum())
            if study.rate and study.durations[1:]:
                assert_says(text, "a present value of # EUR", worth @ gains)
                assert_says(text, "net present value is #", worth @ (gains - paid))
            else:
                assert "present value" not in text
        assert_says(first, "From # to #.", today.sum() / years, running.sum() / years)
        assert_says(first, "One-off cost # EUR", paid.sum())
        for text in (summary, first):
            assert_says(text, "one-off cost is # EUR", paid.sum())
        assert_says(bridge, "Today # ", worth @ today)
        assert_says(bridge, "The plan # #", cost, cost - worth @ today)
        totals = today.sum(), (running + charged).sum()
        change, each = 100 * (totals[1] / totals[0] - 1), np.divide(totals, sent.sum())
        served = section(report, "cost-to-serve")
        assert_says(served, "Town # # # #% # #", sent.sum(), *totals, change, *each)
        seen.update(
            late=int(paid[0] == 0),
            beyond=int(payback > years),
            short=years < 1,
            discounted=int(worth[-1] < 1),
            lives=len(set(study.life.values())) > 1,
            scenarios=len(study.chances) > 1,
        )
    assert all(2 <= count <= 9 for count in seen.values()), seen


@pytest.mark.parametrize(
    ("gains", "paid", "time"),
    [
        ([10, 30, 30], [25, 0, 0], 1.5),
        ([30, 30, 30], [15, 0, 60], 2.5),  # it is owing again after the second payment
        ([1, 2, 4], [15, 0, 0], 3 + 8 / 3),  # by the last two periods, which are a year
        ([0, 0, 4], [0, 0, 12], 5),
        ([9, -1, -1], [15, 0, 0], None),
        ([9, 9, 9], [0, 5, 0], 0),
        ([1, 1, 1], [9, -20, 0], 1),
    ],
)
def test_payback_follows_the_periods(gains, paid, time):
    found = payback_time(np.ones(3), np.array(gains, float), np.array(paid, float), year=2)
    assert found == pytest.approx(time)


@pytest.mark.parametrize(
    ("scale", "sets", "horizons"),
    [
        ({"investment": 0.2}, [], 5),
        ({"investment": "2/15"}, [], 7.5),
        ({"investment": "1/60", "fixed_cost": "1/12"}, [], 60),
        ({"investment": "1000/5"}, [], 5),
        ({"investment": 0.22, "fixed_cost": 1.1}, [], 5),
        ({"investment": "1/5000", "fixed_cost": "1/1000"}, [], 5),
        ({"investment": "1/5", "fixed_cost": 1.2}, [], 5),
        ({"investment": "1/4", "fixed_cost": "1/4"}, [], None),
        ({"investment": "1/1000"}, [], None),
        ({"investment": 0.9}, [], None),
        ({"investment": "1/5"}, ["sites.A.investment=x2"], 5),
        ({"investment": "1/5"}, ["sites.A.investment=70"], None),
    ],
)
def test_a_life_is_told_from_a_change_of_unit(tmp_path, scale, sets, horizons):
    case = {
        "objectives": ["cost"],
        "sites": {"file": "sites.csv", "scale": scale},
        "customers": [{"name": "Town", "demand": 1}],
        "lanes": [{"from": "A", "to": "Town", "cost": 1}],
    }
    rows = [{"name": "A", "status": "optional", "fixed_cost": 8, "investment": 100}]
    origin = load_case(written(tmp_path, case, {"sites.csv": rows}), sets=sets).origin
    assert [row["horizons"] for row in origin.get("one_off_spread", [])] == [horizons] * bool(
        horizons
    )


def test_a_size_is_paid_in_full_and_no_unit_cost_is_discounted(tmp_path):
    case = {
        "objectives": ["cost", "emission_rate"],
        "units": {"money": "EUR", "time": "year", "emissions": "kg"},
        "periods": 2,
        "discount_rate": 0.25,
        "sites": [
            {"name": "Old", "status": "existing"},
            {"name": "New", "status": "optional", "size": "small", "capacity": 1, "investment": 99},
            {"file": "big.csv", "scale": {"investment": "1/10"}},
        ],
        "customers": [{"name": "Town", "demand": 10, "single_source": True}],
        "lanes": [
            {"from": "Old", "to": "Town", "cost": 10, "emissions": 3},
            {"from": "New", "to": "Town", "cost": 14, "emissions": 1},
        ],
    }
    big = [{"name": "New", "size": "big", "capacity": 10, "investment": 200}]
    run = tmp_path / "run"
    said("solve", written(tmp_path, case, {"big.csv": big}), "--out", run)
    shown = said("show", run, 2)
    assert "The one-off cost is 200 EUR, and does not pay back." in shown
    # 2 years × 10 × 4, and 20 of the investment, for 2 × 10 × 2 kg.
    for text in (shown, said("show", run), section(reported(run), "alternatives")):
        assert "2.500 EUR per kg saved" in text
    said("export", run, 2, "--out", tmp_path / "out")

    def sheet(name):
        with (tmp_path / f"out/{name}.csv").open(encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    (served,) = sheet("cost_to_serve")
    assert [float(served[f"cost_per_unit{side}"]) for side in ("", "_today")] == [15, 10]
    assert [float(row["net"]) for row in sheet("cash_flows")] == [-240, -40]
    summary = {row["item"]: row["value"] for row in sheet("summary")}
    assert float(summary["running_saving_a_year"]) == -40
    assert float(summary["net_present_value"]) == pytest.approx(-272)
