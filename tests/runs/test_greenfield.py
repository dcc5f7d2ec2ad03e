"""A greenfield solve moves its candidates to the medians of what they serve."""

from threading import Event

import numpy as np
import pytest
from command_line import supplychain

from supplychain_cli import load_case, read_run, solve
from supplychain_cli.report.render import report_html
from supplychain_cli.runs.solving.medians import geometric_median

# Two squares of customers, whose best sites are at their middles, where no customer is.
CORNERS = [(x + shift, y) for shift in (0, 1000) for x in (-30, 30) for y in (-40, 40)]
CASE = """
objectives: [cost]
sites:
  - {name: Old, x: 500, y: 0, fixed_cost: 50, status: existing}
  - {name: DC, candidates: 2}
customers: customers.csv
lanes: [{from: site, to: customer, cost_per_km: 1}]
"""


@pytest.fixture
def case(tmp_path):
    rows = "".join(f"C{n},{x},{y},1\n" for n, (x, y) in enumerate(CORNERS))
    (tmp_path / "customers.csv").write_text(f"name,x,y,demand\n{rows}")
    (tmp_path / "case.yaml").write_text(CASE)
    return tmp_path / "case.yaml"


def test_sites_move_to_medians_and_no_more_open_than_were_asked_for(case, tmp_path):
    out = tmp_path / "run"
    said = " ".join(supplychain("solve", case, "--out", out).stdout.split())
    run = read_run(out)
    assert run.values.tolist() == [[pytest.approx(8 * 50)]]
    assert run.record["greenfield"] == {"medians": 2, "rounds": 2, "settled": True}
    assert run.record["proof_scope"] == "over the 4 generated candidates"
    assert "Proven optimal over the 4 generated candidates" in said
    assert "That is over the 4 generated candidates" in report_html(run, 1)
    assert run.record["baseline"]["values"]["cost"] > 4000
    supplychain("verify", out)
    changed = supplychain("evaluate", out, "--set", "customers.demand=x2", "--json")
    assert "800" in changed.stdout
    assert solve(case, out=out, resume=True).record["created"] == run.record["created"]


def test_an_interrupted_round_resumes_to_the_same_run(case, tmp_path, monkeypatch):
    from supplychain_cli.runs.solving import greenfield

    whole, interrupt = solve(case, out=tmp_path / "whole"), Event()
    with monkeypatch.context() as patch:
        load = greenfield.load_inputs
        patch.setattr(greenfield, "load_inputs", lambda own: interrupt.set() or load(own))
        cut = solve(load_case(case), out=tmp_path / "cut", interrupt=interrupt)
    assert cut.record["status"] == "interrupted"
    resumed = solve(case, out=tmp_path / "cut", resume=True)
    assert resumed.record["case_hash"] == whole.record["case_hash"]
    assert resumed.front.equals(whole.front)


def test_a_median_is_the_heavy_point_or_sees_a_triangle_evenly():
    points = np.array([[0.0, 0], [2, 0], [1, 5]])
    assert geometric_median(points, np.array([1.0, 1, 2])).tolist() == [1, 5]
    assert geometric_median(points, np.ones(3)) == pytest.approx([1, 3**-0.5])
