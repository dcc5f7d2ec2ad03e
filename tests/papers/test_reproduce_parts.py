"""The formats, the statistics and the refusals of `reproduce`, with nothing solved."""

from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest
from command_line import supplychain

from supplychain_cli.papers.evidence import Evidence, rank_correlation, told
from supplychain_cli.papers.exhibits import (
    PaperTable,
    SeedRange,
    as_csv,
    as_latex,
    as_markdown,
    shown,
)
from supplychain_cli.papers.experiments import FULL
from supplychain_cli.papers.findings import ASSUMED
from supplychain_cli.papers.inputs import Input, value_that_gives, value_that_holds
from supplychain_cli.studies.run import holding
from supplychain_cli.studies.trial import TrialResult

TABLE = PaperTable(
    "t",
    "5 % & more",
    ("a_b", "Value"),
    [["[x] | $1, #2", Decimal("-1234.50")], [None, -1e-12], ["×", 1234.56789]],
    "f < 1",
)


def test_csv_keeps_the_digits():
    assert as_csv(TABLE) == 'a_b,Value\n"[x] | $1, #2",-1234.50\n,0\n×,1234.56789\n'


def test_markdown_and_latex_are_escaped():
    assert r"| [x] \| \$1, #2 | -1,234.50 |" in as_markdown(TABLE)
    text = as_latex(TABLE)
    assert r"{[}x] \textbar{} \$1, \#2 & $-$1,234.50 \\" in text
    assert r"\caption{5 \% \& more}" in text and r"a\_b & Value" in text
    assert text.isascii()


def test_rank_correlation_with_ties_and_without_variation():
    assert rank_correlation(np.arange(5.0), -(np.arange(5.0) ** 3)) == pytest.approx(-1)
    tied = rank_correlation(np.array([1.0, 1, 2, 3]), np.array([1.0, 2, 3, 4]))
    assert tied == pytest.approx(np.corrcoef([1.5, 1.5, 3, 4], [1, 2, 3, 4])[0, 1])
    assert rank_correlation(np.ones(4), np.arange(4.0)) == 0


def test_a_trade_off_shows_once_the_volume_is_held_equal():
    volume, speed = np.random.default_rng(0).random((2, 200))
    cost, time = 5 * volume + speed, 5 * volume - speed
    assert rank_correlation(cost, time) > 0.8
    assert rank_correlation(cost, time, given=volume) < -0.8


def test_seeds_are_told_by_their_majority_and_their_range():
    seeds = [Evidence(best > 2, "best {}", (best,)) for best in (3.0, 1.0, 4.0)]
    assert told(seeds) == "yes in 2 of 3 seeds: best 1 to 4"
    assert told(seeds[1:2]) == "no: best 1"
    assert [shown(SeedRange(2.0, 1.0, 4.0)), shown(SeedRange(2.0, 2.0, 2.0))] == ["2 (1 to 4)", "2"]


def solving(cost_at):
    """Results in which a factor on any input gives this cost."""

    def changed(keys, name, factor):
        case = SimpleNamespace(objectives=["cost"])
        return [SimpleNamespace(case=case, values=np.array([[cost_at(factor)]]))]

    return SimpleNamespace(effort=FULL, changed=changed)


def cost_of(sample):
    return sample.front["cost"][0]


@pytest.mark.parametrize(
    ("published", "cause", "in_part", "text"),
    [
        (50, ASSUMED, False, "With x × 0.4, the proven optimum gives 50."),
        (10, ASSUMED, True, "With x × 0.2, the proven optimum gives 25."),
        (-100, None, False, "0.2 brings the proven optimum nearest, to 25."),
        (200, None, False, "1 brings the proven optimum nearest, to 100."),
    ],
)
def test_an_input_is_searched_for_a_figure_within_its_limit(published, cause, in_part, text):
    results, suspect = solving(lambda f: min(125.0 * f, 100.0)), Input("x", 0.2, [("exact",)])
    finding = value_that_gives(results, suspect, cost_of, 100.0, published)
    assert (finding.cause, finding.partial) == (cause, in_part) and finding.text.endswith(text)


@pytest.mark.parametrize(
    ("limit", "least", "cause", "text"),
    [
        (16, 3, ASSUMED, "With x × 3.08, it holds on the proven optimum (yes: ); at × 2.83 it"),
        (2, 3, None, "With x × 2, it still fails"),
        (2, 1, None, "needs no input changed"),
    ],
)
def test_an_input_is_searched_for_the_edge_of_a_claim(limit, least, cause, text):
    suspect = Input("x", limit, [("exact",)])
    finding = value_that_holds(solving(float), suspect, lambda s: Evidence(cost_of(s) >= least, ""))
    assert finding.cause == cause and text in finding.text


@pytest.mark.parametrize("name", ["index.html", "tables.tex", "figures"])
def test_anothers_files_are_refused_before_any_solving(tmp_path, name):
    (tmp_path / name).write_text("mine")
    result = supplychain("reproduce", "--out", tmp_path)
    assert result.exit_code == 2 and f"{name}: reproduce did not write this" in result.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_a_file_or_a_busy_folder_is_refused(tmp_path):
    (tmp_path / "file").touch()
    assert supplychain("reproduce", "--out", tmp_path / "file").exit_code == 2
    with holding(tmp_path):
        result = supplychain("reproduce", "--out", tmp_path)
    assert result.exit_code == 2 and "in use" in result.stderr


def test_a_failed_run_leaves_no_table(tmp_path, monkeypatch):
    def run_trials(trials, out, observe, **options):
        ended = [TrialResult(trial, out, "done") for trial in trials[1:]]
        ended.append(TrialResult(trials[0], out, "failed", "out of memory", 1))
        observe(ended[-1])
        return ended

    monkeypatch.setattr("supplychain_cli.studies.run.run_trials", run_trials)
    result = supplychain("reproduce", "--quick", "--quiet", "--out", tmp_path)
    assert result.exit_code == 1 and "out of memory" in result.stderr
    assert "no table was written" in result.stderr and not (tmp_path / "tables").exists()
