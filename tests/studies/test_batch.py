"""`batch` on this machine, with processes that really die."""

import json
import resource
import shutil
import signal
import statistics
import threading
from dataclasses import replace

import moocore
import numpy as np
import psutil
import pyarrow.parquet as pq
import pytest
from batching import ENDLESS, SHORT, batch, rows_of, start_batch, wait_for, write_study
from doc_pages import DOCS, run_page

from supplychain_cli.runs.record import checksum_of
from supplychain_cli.runs.solving.execute import execute
from supplychain_cli.studies import finished as finished_runs
from supplychain_cli.studies.attempt import attempt
from supplychain_cli.studies.plan import plan_study

SWEEP = {"customers.demand": ["x1", "x50", "x1.1"]}  # no network can serve x50


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    study = write_study(folder, sweep=SWEEP, seeds=3)
    return study, folder / "out", batch(study, folder / "out")


@pytest.fixture
def copied(solved, tmp_path):
    return shutil.copytree(solved[1], tmp_path / "out")


def test_failed_runs_stop_nothing_and_show_in_the_exit_code(solved):
    _, out, result = solved
    assert result.exit_code == 1
    assert "6 solved, 0 skipped, 3 failed" in result.stdout
    runs = rows_of(out / "runs.csv")
    assert [row["exit_code"] for row in runs] == list("000333000")
    assert "no feasible plan" in runs[3]["error"]
    assert runs[3]["run"] in result.stderr
    assert [row["finished"] for row in rows_of(out / "summary.csv")] == ["3", "0", "3"]


def test_a_run_is_what_solve_gives_and_the_front_holds_them_all(solved, tmp_path):
    study, out, _ = solved
    trial = plan_study(study).trials[-1]
    alone = execute(trial.case, trial.settings, out=tmp_path / "alone")
    own = out / "runs" / trial.name / "front.csv"
    assert own.read_bytes() == (alone.folder / "front.csv").read_bytes()
    combined = rows_of(out / "front.csv")
    for folder in (out / "runs").glob("[!.]*"):
        costs = [row["cost"] for row in combined if row["run"] == folder.name]
        assert costs == [row["cost"] for row in rows_of(folder / "front.csv")]
    table = pq.read_table(out / "front.parquet")
    assert table["cost"].to_pylist() == [float(row["cost"]) for row in combined]
    assert table["seed"].to_pylist() == [int(row["seed"]) for row in combined]


def test_the_summary_follows_from_the_combined_front(solved):
    out = solved[1]
    rows = rows_of(out / "front.csv")
    points = np.array([[float(row["cost"]), float(row["emission_rate"])] for row in rows])
    scaled = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    seeds = [
        [n for n, row in enumerate(rows) if (row["customers.demand"], row["seed"]) == ("x1", seed)]
        for seed in "123"
    ]
    volumes = [moocore.hypervolume(scaled[own], ref=1.1) for own in seeds]
    summary = rows_of(out / "summary.csv")[0]
    assert float(summary["hypervolume_median"]) == pytest.approx(statistics.median(volumes))
    assert float(summary["hypervolume_iqr"]) == pytest.approx(np.ptp(volumes) / 2)
    sites = [row for row in rows_of(out / "sites.csv") if row["customers.demand"] == "x1"]
    assert any(0 < float(row["share_of_plans"]) < 1 for row in sites)
    for row in sites:
        shares = [np.mean([row["site"] in rows[n]["open_sites"] for n in own]) for own in seeds]
        assert float(row["share_of_plans"]) == pytest.approx(np.mean(shares))
        assert float(row["share_of_runs"]) == pytest.approx(np.count_nonzero(shares) / 3)


def test_again_only_the_damaged_are_solved(solved, copied, tmp_path):
    study = write_study(tmp_path, sweep={"customers.demand": ["x1", "x1.1"]}, seeds=3)
    edited, gutted, cut, *whole = (copied / "runs" / t.name for t in plan_study(study).trials)
    with (edited / "front.csv").open("a") as file:
        file.write("99,1,1,0,,\n")
    for name in ("run.json", "case.npz"):
        (gutted / name).unlink()
    (gutted / "notes.txt").write_text("mine")
    record = json.loads((cut / "run.json").read_text()) | {"status": "interrupted"}
    (cut / "run.json").write_text(json.dumps(record | {"checksum": checksum_of(record)}))
    before = [(folder / "run.json").stat().st_mtime_ns for folder in whole]
    result = batch(study, copied, "--jobs", "1")
    assert (result.exit_code, "3 solved, 3 skipped" in result.stdout) == (0, True)
    assert before == [(folder / "run.json").stat().st_mtime_ns for folder in whole]
    assert (copied / "front.csv").read_bytes() == (solved[1] / "front.csv").read_bytes()
    assert [path.read_text() for path in copied.rglob("notes.txt")] == ["mine"]
    assert batch(study, copied, "--quiet").output == ""


@pytest.mark.parametrize(
    ("change", "version", "reason"),
    [
        ({}, None, "finished"),
        ({"set": {"sites.Poznan.unit_cost": 1}}, None, "case changed"),
        ({"options": SHORT | {"generations": 4}}, None, "settings changed"),
        ({"seeds": [4]}, None, "new"),
        ({}, "99", "another version"),
    ],
)
def test_a_dry_run_says_what_has_changed(solved, tmp_path, monkeypatch, change, version, reason):
    monkeypatch.setattr(finished_runs, "__version__", version or finished_runs.__version__)
    study = write_study(tmp_path, **{"sweep": {"customers.demand": "x1"}, "seeds": 1} | change)
    assert batch(study, solved[1], "--dry-run").stdout.splitlines()[0].endswith(f"  {reason}")


def test_nothing_is_written_for_a_bad_study_or_over_other_files(tmp_path):
    result = batch(write_study(tmp_path, what_ifs=["base", "nope"]), tmp_path / "out")
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    (tmp_path / "sites.csv").write_text("mine")
    assert batch(write_study(tmp_path), tmp_path).exit_code == 2
    assert "cannot be written" in batch(write_study(tmp_path), tmp_path / "sites.csv").stderr
    assert (tmp_path / "sites.csv").read_text() == "mine"


def test_a_checkpoint_is_used_only_if_it_is_of_the_trial(tmp_path):
    (trial,) = plan_study(write_study(tmp_path, options=SHORT | {"generations": 30})).trials
    whole = execute(trial.case, trial.settings, out=tmp_path / "whole")
    for seed, resumed in ((0, True), (1, False)):
        folder, stop = tmp_path / str(seed), threading.Event()
        observer = lambda progress, stop=stop: progress.done > 3 and stop.set()  # noqa: E731
        settings = replace(trial.settings, seed=seed)
        execute(trial.case, settings, out=folder, interrupt=stop, observer=observer)
        assert attempt(trial, folder, 1) is None
        assert ("resumed" in json.loads((folder / "run.json").read_text())) == resumed
        assert (folder / "front.csv").read_bytes() == (whole.folder / "front.csv").read_bytes()


def test_a_full_disk_leaves_the_earlier_tables_whole(solved, copied, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # or the limit leaves a cut-off .pyc behind
    study = write_study(tmp_path, sweep={"customers.demand": ["x1"]}, seeds=3)
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))  # noqa: E731
    with start_batch(study, copied, preexec_fn=limit) as process:
        assert "the tables cannot be written" in process.communicate()[1]
    assert process.returncode == 1
    files = lambda out: {p.name: p.read_bytes() for p in out.glob("*.*")}  # noqa: E731
    assert files(copied) == files(solved[1])


@pytest.fixture
def endless(tmp_path):
    """A batch whose first run is over, and whose second would never be."""
    sweep = {"generations": [1, ENDLESS, 2]}
    study = write_study(tmp_path, options={"population": 12, "polish": False}, sweep=sweep)
    with start_batch(study, tmp_path / "out", "--jobs", "1") as process:
        try:
            assert process.stderr.readline().startswith("[1/3]")
            (worker,) = psutil.Process(process.pid).children()
            wait_for(lambda: list(tmp_path.glob(f"out/runs/.*_{ENDLESS}_*")))
            yield process, worker
        finally:
            process.kill()


def test_a_killed_worker_costs_one_run_and_a_second_batch_is_kept_out(endless, tmp_path):
    process, worker = endless
    second = batch(tmp_path / "study.yaml", tmp_path / "out")
    assert (second.exit_code, "in use" in second.stderr) == (2, True)
    worker.kill()
    assert process.wait() == 1
    runs = rows_of(tmp_path / "out/runs.csv")
    assert [row["exit_code"] for row in runs] == ["0", "1", "0"]
    assert "SIGKILL" in runs[1]["error"]


@pytest.mark.parametrize(("number", "code"), [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_a_stopped_batch_leaves_no_process_and_keeps_its_runs(endless, tmp_path, number, code):
    process, worker = endless
    process.send_signal(number)
    assert process.wait() == code
    assert "Traceback" not in process.stderr.read()  # which ends when the worker has gone too
    wait_for(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
    assert "2 to solve" in batch(tmp_path / "study.yaml", tmp_path / "out", "--dry-run").stdout


def test_the_manual_works_as_written(tmp_path):
    run_page(DOCS / "batches.md", tmp_path)
    assert len(rows_of(tmp_path / "results/summary.csv")) == 2
