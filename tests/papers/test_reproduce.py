"""`reproduce --quick`, really run: afresh, and again with some runs missing."""

import csv
import re
import shutil
import subprocess
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from command_line import supplychain
from paper_docs import PAGE, tables_in

from supplychain_cli import load_case, solve
from supplychain_cli.bundled import bundled_case
from supplychain_cli.papers.experiments import (
    FIRST,
    FULL,
    OWN,
    PRINTED,
    QUICK,
    SECOND,
    experiments,
)
from supplychain_cli.papers.findings import ASSUMED, CONTRADICTION, UNCONVERGED, UNKNOWN
from supplychain_cli.papers.index import papers_of
from supplychain_cli.papers.inquiries import CLAIMS, explanations
from supplychain_cli.papers.plots.layout import shapes_of
from supplychain_cli.papers.published import published
from supplychain_cli.papers.second.tables import by_rising_impact, worst_disruption
from supplychain_cli.papers.trials import results_of, trial_of
from supplychain_cli.runs.generations import read_populations
from supplychain_cli.studies.trial import TrialResult

COMPARED = "Published,NSGA-II alone,Polished,Proven optimum"
RELEASED_COLUMNS = {
    **{f"paper1_table{n}": f"Measure,End,{COMPARED}" for n in (3, 4, 5, 6)},
    "paper1_table7": f"Objective,{COMPARED}",
    "paper1_generations": "Generation,Plans,Hypervolume,Best cost,Best flow time,Best service",
    "paper1_variables": "Variable,Decision,Product,Site,To,Period,Scenario,NSGA-II alone,Polished",
    "paper1_claims": "Claim,Verdict,Test,NSGA-II alone,Polished,Proven",
    "paper2_table6": "Objective,Statistic,Published,MOGA alone,Polished,Proven optimum",
    "paper2_table7": "Objective,Statistic,Published,MOGA alone,Polished,Proven optimum",
    "paper2_design_redesign": "Best on the front,Source,Design,Redesign,Mixed",
    "paper2_disruption_probability": "Measure,Source,Risk × 0.25,Risk × 1,Risk × 4,Risk × 12",
    "paper2_figure3_data": "Source,Rank,Plan,Investment F1",
    "paper2_claims": "Claim,Verdict,Test,MOGA alone,Polished,Proven",
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("papers")
    (folder / "notes.txt").write_text("mine")
    result = supplychain("reproduce", "--quick", "--quiet", "--out", folder)
    assert (result.exit_code, result.output) == (0, "")
    return folder


@pytest.fixture(scope="module")
def results(out):
    return results_of(
        QUICK, lambda all: [TrialResult(t, out / "runs" / t.name, "done") for t in all]
    )


def rows_of(out, name):
    with (out / "tables" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def exhibits_in(out):
    files = [*out.glob("tables/*"), *out.glob("figures/*"), *out.glob("index.*")]
    return {file.relative_to(out): file.read_bytes() for file in files}


def test_only_missing_runs_are_solved_again_and_give_the_same_bytes(out, results):
    before = exhibits_in(out)
    missing = ["georgiadis-exact-cost", "georgiadis-own-quick", "georgiadis-printed-quick"]
    missing += [f"garment-mixed-{kind}-quick" for kind in ("own", "polished", "printed")]
    for name in missing:
        shutil.rmtree(out / "runs" / name)
    (out / "tables/paper1_table3.csv").write_text("spoilt")
    result = supplychain("reproduce", "--quick", "--out", out)
    assert f": 6 solved, {len(results.runs) - 6} skipped" in result.stdout
    after = exhibits_in(out)
    assert [name for name in before | after if before[name] != after[name]] == []
    assert (out / "notes.txt").read_text() == "mine"


def test_the_csv_files_begin_with_the_released_columns(out):
    for name, columns in RELEASED_COLUMNS.items():
        assert (out / "tables" / f"{name}.csv").read_text("utf-8").startswith(columns)
    sources = {row["Source"] for row in rows_of(out, "paper2_design_redesign")}
    assert sources == {"Published", "As printed", "MOGA alone", "Polished", "Proven optimum"}


def test_four_columns_give_each_searchs_spread_over_its_seeds(out, results):
    page = (out / "tables/paper1_table3.md").read_text("utf-8")
    assert "| Published | As printed | Ours | Proven optimum |" in page
    dearest = rows_of(out, "paper1_table3")[1]
    for column, kind, genes in (("As printed", PRINTED, "flows"), ("Ours", OWN, "design")):
        runs = results.fronts(FIRST, kind)
        settings = [run.record["settings"] for run in runs]
        assert [(s["seed"], s["genes"], s["selection"], s["polish"]) for s in settings] == [
            (seed, genes, "deap", False) for seed in range(QUICK.seeds)
        ]
        costs = [run.values[:, 0].max() for run in runs]
        cells = [float(dearest[column + part]) for part in ("", ", least", ", most")]
        assert cells == pytest.approx([np.median(costs), min(costs), max(costs)])


def test_the_last_population_holds_the_written_front(results):
    run = results.first(PRINTED)
    first, *_, last = read_populations(run).values()
    assert len(first) == len(last) == QUICK.printed_nsga2[0] and first[:, -1].all()
    feasible = last[last[:, -1] == 0, :-1]
    assert all(np.isclose(feasible, plan).all(axis=1).any() for plan in run.values)


def causes_in(results, case):
    return {one.subject: one for one in explanations(results, case)}


def test_every_failed_claim_and_far_figure_is_looked_into(out):
    for paper, tables in (("paper1", (3, 4, 5, 6)), ("paper2", (6, 7))):
        claims = rows_of(out, f"{paper}_claims")
        assert all(row["As printed"] for row in claims)
        assert all(row["Cause"] for row in claims if row["Verdict"] != "holds")
        explained = {row["Figure"] for row in rows_of(out, f"{paper}_figure_causes")}
        for number in tables:
            for row in rows_of(out, f"{paper}_table{number}"):
                theirs, ours = float(row["Published"]), float(row["Ours"])
                subject = "Table {}: {}, {}".format(number, *row.values())
                assert (subject in explained) == (abs(ours - theirs) > abs(theirs) / 4)


def test_the_input_that_is_named_makes_the_claim_hold(results, tmp_path):
    found = causes_in(results, SECOND)["No plan on the front makes a profit"].findings
    (text,) = [finding.text for finding in found if finding.cause == ASSUMED]
    name, holds, fails = re.match(r"With (\S+) × ([\d.]+), .* at × ([\d.]+) it", text).groups()
    for factor, sign in ((holds, -1), (fails, 1)):
        changes = {"sets": [f"{name}=x{factor}"], "objectives": ["profit_rate"]}
        case = load_case(bundled_case("garment"), **changes)
        assert sign * solve(case, tmp_path / factor, algorithm="exact").values[0, 0] > 0


def test_causes_follow_the_results_and_the_published_figures(results, monkeypatch):
    gathering, f3 = "Many plans gather around one level of cost", "Table 7: Demand satisfaction f3"
    emissions, cost = "The front beats those runs in emissions", "Table 7: Total cost f1, rmu"
    real = causes_in(results, FIRST) | causes_in(results, SECOND)
    causes = [real[subject].cause for subject in (gathering, cost, f3, emissions)]
    assert causes == [UNCONVERGED, UNCONVERGED, CONTRADICTION, UNCONVERGED]

    monkeypatch.setitem(published()["first"]["plan"], "service", Decimal(12))
    monkeypatch.setitem(published()["first"]["plan"], "cost", Decimal(40_000_000))
    single = [Decimal("11825.34")] * 3 + [Decimal(0)]
    monkeypatch.setitem(published()["second"]["single"], "emission_rate", single)
    bent = causes_in(results, FIRST) | causes_in(results, SECOND)
    assert CONTRADICTION not in bent[f3].causes and bent[cost].cause == UNKNOWN
    assert UNCONVERGED not in bent[emissions].causes

    monkeypatch.setattr("supplychain_cli.papers.inquiries.volume_shares", lambda *_: [1.0])
    assert causes_in(results, FIRST)[gathering].cause == UNKNOWN


def test_a_search_as_printed_that_finds_no_plan_is_a_result(out):
    def ended(trial):
        if trial.settings.genes == "flows" and trial.name.startswith(FIRST):
            return TrialResult(trial, out, "failed", "no feasible plan", 4)
        return TrialResult(trial, out / "runs" / trial.name, "done")

    first, _ = papers_of(results_of(QUICK, lambda trials: list(map(ended, trials))))
    tables = {table.name: table for table in first.tables}
    assert tables["paper1_table3"].by_column[3] == (None, None)
    assert set(tables["paper1_claims"].by_column[4]) == {"no plan was found"}
    assert not any(UNCONVERGED in one.causes for one in first.explained)
    for figure in first.figures:
        shapes = shapes_of(figure.chart(), figure.title, 576, 72 * figure.height)
        points = [shape.points for shape in shapes if hasattr(shape, "points")]
        assert np.isfinite(np.concatenate(points)).all(), figure.name


@pytest.mark.parametrize("index", ["index.html", "index.md"])
def test_the_index_links_every_exhibit_and_gives_the_caveats(out, index):
    page = (out / index).read_text(encoding="utf-8")
    linked = set(map(Path, re.findall(r"(?:tables|figures)/[\w.]+", page)))
    assert linked == {path for path in exhibits_in(out) if path.parent.name}
    assert len(linked) == 24 * 3 + 12 * 2
    assert "never published" in page and "quick run" in page


def test_the_bundled_inputs_are_the_published_ones(out):
    for name, count in (("paper1_table1", 20), ("paper1_table2", 30)):
        rows = rows_of(out, name)
        assert len(rows) == count
        assert [row["Ours"] for row in rows] == [row["Published"] for row in rows]
    clients = [{**row, "Source": ""} for row in rows_of(out, "paper2_table5")]
    assert len(clients) == 10 and clients[::2] == clients[1::2]


def test_published_figures_keep_their_digits(out):
    plan = [row["Published"] for row in rows_of(out, "paper1_table7")[:4]]
    assert plan == ["4016149.799", "2348823.428", "52.85", "8333.33"]
    assert "| 290,000,000 |" in (out / "tables/paper2_table7.md").read_text(encoding="utf-8")


def test_ranges_are_those_of_the_runs_and_optima_stand_on_the_best_side(out, results):
    for number, name in enumerate(("cost", "flow_time", "service", "flexibility"), 3):
        low, high = rows_of(out, f"paper1_table{number}")[:2]
        for column, kind in (("NSGA-II alone", "own"), ("Polished", "polished")):
            run = results.first(kind)
            assert run.record["settings"]["polish"] == (kind == "polished")
            values = run.front[name].to_numpy() * (12 if name == "service" else 1)
            ends = [float(low[column]), float(high[column])]
            assert ends == pytest.approx([values.min(), values.max()])
        best, worst = (low, high) if number < 5 else (high, low)
        assert float(best["Proven optimum"]) == pytest.approx(float(best["Polished"]))
        assert worst["Proven optimum"] == ""
    totals_and_averages = [float(row["Polished"]) for row in rows_of(out, "paper1_table6")]
    assert totals_and_averages[3] == pytest.approx(totals_and_averages[1] / 480)


def test_what_is_called_proven_is_proven(results):
    exact = [run for run in results.runs.values() if run.record["settings"]["algorithm"] == "exact"]
    alone = [run for run in exact if len(run.case.objectives) == 1]
    assert {run.record["status"] for run in alone} == {"optimal"}
    assert results.optimum(SECOND, "social") is None


@pytest.mark.parametrize("column", ["NSGA-II alone", "Polished"])
def test_the_404_variables_add_up_to_table_7(out, results, column):
    rows, case = rows_of(out, "paper1_variables"), results.first(OWN).case
    blocks = [row["Decision"] for row in rows]
    assert blocks == ["open"] * 4 + ["production"] * 20 + ["flow"] * 290 + ["stock"] * 90
    assert [rows[n - 1]["Site"] for n in (25, 105, 225, 315, 335, 375)] == ["P1", "W1", "D1"] * 2
    names, lanes = np.array(case.node_names), case.lanes
    ends = zip(names[lanes.origin], names[lanes.destination], strict=True)
    hours = dict(zip(ends, case.spread(lanes.time)[0, 0], strict=True))
    flow_time = sum(
        float(row[column]) * hours[row["Site"], row["To"]] * (4 if row["Period"] == "1" else 2)
        for row in rows[24:314]
    )
    assert flow_time == pytest.approx(float(rows_of(out, "paper1_table7")[1][column]))


def test_the_generations_are_of_one_search(results):
    settings = [run.record["settings"] for run in results.generations().values()]
    assert [entry["generations"] for entry in settings] == list(QUICK.milestones)
    assert len({(entry["seed"], entry["population"], entry["polish"]) for entry in settings}) == 1


def test_figure_1_shades_the_shortfall_and_figure_3_rises(results):
    run = results.second("mixed", OWN)
    plan, event = worst_disruption(run)
    assert event.delivered[0] < event.delivered[-1] <= event.promised[-1] + 1e-6
    impact = run.front["systemic_impact"][plan - 1].as_py()
    assert 0 < event.shortfall * event.probability <= impact + 1e-6
    _, values = by_rising_impact(run)
    assert (np.diff(values[:, -1]) > -1e-9).all()
    assert (values.min(axis=0) == 0).all() and (values.max(axis=0) == 1).all()


def test_verdicts_follow_the_results(results):
    def verdicts(results):
        return {c.statement: c.verdict for claims in CLAIMS.values() for c in claims(results)}

    runs = dict(results.runs)
    for key in (*QUICK.fronts(FIRST, OWN), *QUICK.fronts(SECOND, OWN)):
        name = "cost" if key[0] == FIRST else "profit_rate"
        front = runs[key].front
        flipped = [-1e7 - front[name].to_numpy()]
        runs[key] = replace(
            runs[key], front=front.set_column(front.column_names.index(name), name, flipped)
        )
    runs[SECOND, "pillar", "restore"] = runs[SECOND, "pillar", "none"]
    runs[SECOND, "risk", 12, "exact"] = runs[SECOND, "risk", 0.25, "exact"]
    real, bent = verdicts(results), verdicts(replace(results, runs=runs))
    for statement, expected in {
        "More service costs more": ("holds", "holds in part"),
        "No plan on the front makes a profit": ("does not hold", "holds"),
        "Recovery resources shorten a disruption": ("holds", "does not hold"),
        "The probabilities of disruption move the best investment": ("holds", "does not hold"),
    }.items():
        assert (real[statement], bent[statement]) == expected


def test_the_docs_have_todays_tables_and_proven_figures(out):
    page, tables = PAGE.read_text(encoding="utf-8"), tables_in(out)
    for line in tables.splitlines():
        if line.startswith("#") or "| Proven optimum |" in line:
            assert line in page


def test_the_docs_short_answer_agrees_with_their_counts():
    page = " ".join(PAGE.read_text(encoding="utf-8").split())
    rows = re.findall(r"\| ([^|]+) \| (\d+) \| (\d+) \|", page)
    count = {label: int(first) + int(second) for label, first, second in rows}
    held, claims = count["Claims that hold on ours"], count["Claims"]
    assert f"{held} of their {claims} claims" in page and f"The other {claims - held} " in page
    assert (
        f"Of {count['Published figures']}, the searches as printed come within a quarter of "
        f"{count['Figures near, by the search as printed']}, and ours of "
        f"{count['Figures near, by ours']}."
    ) in page


def test_the_full_run_has_the_papers_size_and_spares_a_quick_one():
    options = {experiment.key: experiment.options for experiment in experiments(FULL)}[FIRST, OWN]
    assert (options["population"], options["generations"]) == (700, 200)
    assert FULL.printed_nsga2 == (700, 200)
    quick, full = ([trial_of(size, one) for one in experiments(size)] for size in (QUICK, FULL))
    settings = {trial.name: trial.settings for trial in quick}
    assert all(settings.get(t.name, t.settings) == t.settings for t in full)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_tables_compile(out, tmp_path):
    command = [
        "pdflatex",
        "-halt-on-error",
        "-draftmode",
        f"-output-directory={tmp_path}",
        "tables",
    ]
    done = subprocess.run(command, cwd=out, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout[-2000:]
    assert b"Overfull" not in done.stdout
