"""Every command serves `toy_component`, in a process of its own so that no other test meets it.

The shop wants 20. Near is cheap and loud, and ships 10, or 15 with overtime. Far is dear and
quiet. The least cost is 15 + 5 × 4 + 3 = 38, with a noise of 15 × 5 + 5 = 80.
"""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from supplychain_cli.settings import ALGORITHMS

CASE = """
format: 2
name: toy
objectives: [cost, noise]
scenarios: [{name: low, probability: 0.5}, {name: high, probability: 0.5}]
sites: sites.csv
customers: [{name: Shop, demand: 20}]
lanes:
  - {from: Near, to: Shop, cost: 1, loudness: 5}
  - {from: Far, to: Shop, cost: 4, loudness: 1}
baseline: [Near, Far]
what_ifs: {tight: {sites.Near.max_dispatch: 5}}
"""
SITES = "name,status,Max dispatch\nNear,optional,10\nFar,optional,\n"
MEASURED = """
objectives: [noise]
measures: [{name: noise, best: high}, {name: max_dispatch}]
sites: [{name: Near, max_dispatch: 1}]
customers: [{name: Shop, demand: 20, min_service: 0}]
lanes: [{from: Near, to: Shop, noise: 2}]
"""
SMALL = "--population 12 --generations 3 --jobs 1"
CHEAPEST = "solve case.yaml --objectives cost --jobs 1"
COMMANDS = {
    "check": "check case.yaml",
    **{a: f"solve case.yaml --algorithm {a} --out {a} {SMALL}" for a in ("nsga2", "moga")},
    **{a: f"solve case.yaml --algorithm {a} --out {a} --plans 4" for a in ("auto", "exact")},
    **{f"verify {a}": f"verify {a}" for a in ALGORITHMS},
    "show": "show exact 1",
    "pick": "pick exact --weights noise=1 --json",
    "compare": "compare exact nsga2",
    "export plan": "export exact 1 --format csv --out plan",
    "export model": "export case.yaml --objective noise --out model.lp",
    "report": "report exact --out page.html",
    "stress": "stress exact 1 --json",
    "why": "why exact 1",
    "evaluate": "evaluate exact 1 --set sites.Near.max_dispatch=30 --out held",
    "uncertainty": "uncertainty case.yaml --set sites.Near.max_dispatch@scenario:low=5",
    "set": f"{CHEAPEST} --set sites.Near.max_dispatch=x2 --out set",
    "what-if": f"{CHEAPEST} --what-if tight --out tight",
    "require": f"{CHEAPEST} --require noise<=60 --out quiet",
    "batch": "batch study.yaml --out results --jobs 1",
    "schema": "schema",
    "measured": "solve measured.yaml --out measured",
    "infeasible": f"{CHEAPEST} --set sites.max_dispatch=4 --out none",
    "papers": "solve case.yaml --genes flows --out flows",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("toy")
    (folder / "case.yaml").write_text(CASE)
    (folder / "sites.csv").write_text(SITES)
    (folder / "measured.yaml").write_text(MEASURED)
    (folder / "study.yaml").write_text("cases: [case.yaml]\noptions: {plans: 3}\n")
    return folder


@pytest.fixture(scope="module")
def results(folder):
    script = Path(__file__).parents[1] / "toy_component.py"
    given = json.dumps(COMMANDS)
    done = subprocess.run(
        [sys.executable, script], input=given, cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def column(run, name):
    with (run / "front.csv").open(encoding="utf-8-sig") as file:
        return [float(row[name]) for row in csv.DictReader(file)]


def test_every_command_succeeds(results):
    failed = {name: output for name, (code, output) in results.items() if code}
    assert set(failed) == {"infeasible", "papers"}, failed


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_finds_both_ends(results, folder, algorithm):
    assert min(column(folder / algorithm, "cost")) == pytest.approx(38)
    assert min(column(folder / algorithm, "noise")) == pytest.approx(20)


@pytest.mark.parametrize(("run", "cost"), [("set", 20), ("tight", 53), ("quiet", 50), ("held", 23)])
def test_changes_reach_the_model(results, folder, run, cost):
    """The held design still pays for its overtime, which it no longer needs."""
    assert column(folder / run, "cost") == pytest.approx([cost])


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("check", "noise"),
        ("show", "noise (dB)"),
        ("compare", "noise"),
        ("schema", '"max_dispatch"'),
        ("schema", '"noise"'),
        ("infeasible", "max_dispatch"),
        ("papers", "the case uses sites.max_dispatch"),
    ],
)
def test_the_output_names_them(results, command, words):
    assert words in " ".join(results[command][1].split())


def test_files_name_them(results, folder):
    page = (folder / "page.html").read_text()
    assert "Street noise" in page
    assert "overtime at Near" in page
    assert "dispatch" in (folder / "model.lp").read_text()


def test_a_measure_hides_a_later_objective_or_field(results, folder):
    assert column(folder / "measured", "noise") == pytest.approx([40])
