"""`solve --resume`, after real kills and signals."""

import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from command_line import supplychain
from interrupting import CASE, FLAGS, OPTIONS, contents, interrupted, names

from supplychain_cli import InputError, load_case, read_run, solve
from supplychain_cli.bundled import bundled_case
from supplychain_cli.case.places import geometry
from supplychain_cli.control import Stop
from supplychain_cli.model.network import network_of
from supplychain_cli.runs.read import DamagedRunError
from supplychain_cli.runs.solving.checkpoint import read_checkpoint
from supplychain_cli.runs.stored_case import store_case
from supplychain_cli.solvers.oracle import Oracle
from supplychain_cli.solvers.programs import Programs

# The command itself, except that it saves often, and at generation 5 waits to be killed.
WAITING = """
import pathlib, time
from supplychain_cli.cli import app, progress
from supplychain_cli.runs.solving import checkpoint
checkpoint.SECONDS_BETWEEN_SAVES = 0.02

def update(tracker, now):
    if (now.step, now.done) == ("searching", 5):
        while not any(map(holds_the_search, pathlib.Path().rglob("*.checkpoint.npz"))):
            time.sleep(0.02)
        print("saved", flush=True)
        time.sleep(600)

def holds_the_search(file):
    return any(key.startswith("search.evolution") for key in checkpoint.np.load(file))

progress.Tracker.update = update
app.main()
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def kill_midway(*arguments):
    command = [sys.executable, "-c", WAITING, "solve", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "saved\n"
        finally:
            process.kill()


def resume(*flags, out=("--out", "run")):
    return supplychain("solve", CASE, *FLAGS, *out, "--resume", *flags)


@pytest.mark.parametrize(
    ("case", "algorithm"), [(bundled_case("starter"), "nsga2"), (CASE, "moga")]
)
def test_a_killed_run_ends_with_the_front_of_an_uninterrupted_one(case, algorithm):
    command = [case, *FLAGS, "--algorithm", algorithm]
    kill_midway(*command)
    (checkpoint,) = Path("runs").glob("*.npz")
    name = checkpoint.name.removesuffix(".checkpoint.npz")
    with pytest.raises(InputError, match="--resume"):
        read_run(f"runs/{name}")

    result = supplychain("solve", *command, "--resume", "--jobs", 1, "--json")
    assert result.exit_code == 0, result.stderr
    assert "Resuming" in result.stderr
    assert json.loads(result.stdout)["resumed"]["generation"] in range(6)
    assert names("runs") == [name]
    assert supplychain("solve", *command, "--out", "whole").exit_code == 0
    for file in Path("whole").rglob("front.csv"):
        assert Path("runs", name, *file.parts[1:]).read_bytes() == file.read_bytes()


def test_an_interrupted_run_is_replaced_however_often_it_stops():
    interrupted()
    Path("run/notes.txt").write_text("mine")
    assert interrupted(at=("searching", 9), resume=True).record["resumed"]["generation"] == 5
    seen = []
    run = solve(CASE, "run", **OPTIONS, resume=True, on_progress=seen.append)
    assert min(progress.done for progress in seen if progress.step == "searching") == 9
    assert (names(), Path("run/notes.txt").read_text()) == (["run"], "mine")
    whole = solve(CASE, "whole", **OPTIONS)
    assert run.front.equals(whole.front)
    assert (run.record["status"], "resumed" in whole.record) == ("finished", False)


def test_a_milp_gives_the_same_bits_whatever_was_solved_before_it():
    network = network_of(load_case(CASE, objectives=["cost", "service"]).case)
    programs, spread = Programs(network), np.array([8e6, 1.0])
    used = Oracle(programs, spread, lean=True)
    for weight in (0.0, 1.0, 0.7, 0.4, 0.2):
        weights, new = np.array([weight, 1 - weight]), Oracle(programs, spread, lean=True)
        first, second = (oracle.minimise(weights, Stop()).plan for oracle in (used, new))
        assert np.array_equal(first.value, second.value)


def test_the_baseline_is_not_solved_twice(monkeypatch):
    options = {"case": bundled_case("starter"), "out": "run"}
    before = interrupted(**options).record["baseline"]["values"]
    monkeypatch.setattr(Oracle, "_solve", lambda *_: pytest.fail("solved again"))
    assert solve(**options, **OPTIONS, resume=True).record["baseline"]["values"] == before


def test_ctrl_c_in_a_python_program_leaves_a_checkpoint():
    def press(progress):
        if progress.done == 7:
            signal.raise_signal(signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        solve(CASE, "run", **OPTIONS, on_progress=press)
    signal.signal(signal.SIGINT, earlier)
    assert solve(CASE, "run", **OPTIONS, resume=True).record["resumed"]["generation"] == 7


@pytest.mark.parametrize("out", [("--out", "deep/run"), ()])
def test_with_nothing_there_it_starts_afresh_and_then_leaves_the_run_alone(out):
    assert resume(out=out).exit_code == 0
    before = contents()
    for flags in ((), ("--overwrite",)):
        again = resume(*flags, out=out)
        assert (again.exit_code, contents()) == (0, before)
        assert "already finished" in again.stderr


@pytest.mark.parametrize("left", ["checkpoint", "interrupted run", "finished run"])
@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["--seed", 1], "--seed was 0 and is now 1"),
        (["--time-limit", 60], "--time-limit was not given and is now 60"),
        (["--set", "customers.demand=x0.9"], "another case"),
    ],
)
def test_other_work_is_refused_and_untouched(left, flags, reason):
    solve(CASE, "run", **OPTIONS) if left == "finished run" else interrupted()
    if left == "checkpoint":
        shutil.rmtree("run")
    before, result = contents(), resume(*flags)
    assert (result.exit_code, contents()) == (2, before)
    assert reason in result.stderr


def test_a_checkpoint_of_another_version_is_refused(monkeypatch):
    interrupted()
    monkeypatch.setattr("supplychain_cli.runs.solving.resume.__version__", "9.9")
    assert "and this is 9.9" in resume().stderr


def test_a_damaged_checkpoint_is_refused():
    interrupted()
    file = Path("run.checkpoint.npz")
    whole, arrays = file.read_bytes(), dict(np.load(file, allow_pickle=False))
    damaged = [b"", b"text", whole[: len(whole) // 2], whole[:900] + bytes(900) + whole[1800:]]
    counts = "search.evolution.course.counts"
    for change in ({counts: arrays[counts] + 1}, {counts: np.array([{}])}, {"more": np.ones(1)}):
        np.savez(file, **arrays | change)
        damaged.append(file.read_bytes())
    for content in damaged:
        file.write_bytes(content)
        result = resume()
        assert (result.exit_code, file.read_bytes()) == (2, content)
        assert "run.checkpoint.npz: cannot resume: this checkpoint is damaged" in result.stderr
        assert "()" not in result.stderr


def test_a_flipped_bit_is_noticed_or_changes_nothing():
    interrupted()
    file, true = Path("run.checkpoint.npz"), read_checkpoint(Path("run"))
    whole, noticed = file.read_bytes(), 0
    for place in np.random.default_rng(0).integers(len(whole), size=60):
        file.write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        try:
            np.testing.assert_equal(vars(read_checkpoint(Path("run"))), vars(true))
        except DamagedRunError:
            noticed += 1
    assert noticed > 40


def test_a_damaged_run_is_not_called_finished():
    solve(CASE, "run", **OPTIONS)
    Path("run/front.csv").unlink()
    assert "is damaged" in resume().stderr
    assert resume("--overwrite").exit_code == supplychain("verify", "run").exit_code == 0


def test_an_overwriting_run_is_resumed_over_the_earlier_one():
    interrupted()
    shutil.rmtree("run")
    solve(CASE, "earlier", **OPTIONS, seed=1).folder.rename("run")
    assert resume().exit_code == 2
    assert json.loads(resume("--overwrite", "--json").stdout)["resumed"]["generation"] == 5


def test_without_resume_a_checkpoint_is_set_aside_with_a_warning():
    interrupted()
    shutil.rmtree("run")
    saved, warnings = Path("run.checkpoint.npz").read_bytes(), []
    run = interrupted(at=("searching", 1), on_warning=warnings.append)
    assert Path("run.checkpoint.old").read_bytes() == saved
    assert run.record["warnings"] == [str(fault) for fault in warnings] != []
    assert "resumed" not in run.record
    assert (resume().exit_code, names()) == (0, ["run"])


def test_among_default_folders_each_command_finds_its_own():
    folders = [interrupted(None, seed=seed).folder for seed in (0, 1)]
    shutil.rmtree(folders[0])
    third = solve(CASE, **OPTIONS, seed=2).folder
    assert third.name == f"{folders[0].name}-3"
    assert "--seed was 1 and is now 3" in resume("--seed", 3, out=()).stderr
    for seed, folder in enumerate([*folders, third]):
        run = solve(CASE, **OPTIONS, seed=seed, resume=True)
        assert (run.folder, "resumed" in run.record) == (folder, seed < 2)
    assert solve(CASE, **OPTIONS, seed=3, resume=True).folder.name.endswith("-4")


@pytest.mark.parametrize("finished", [False, True])
@pytest.mark.parametrize(("error", "resumes"), [(4e-16, True), (1e-9, False)])
def test_another_processors_last_bits_do_not_stop_a_resume(finished, error, resumes, monkeypatch):
    case = bundled_case("starter")
    first = solve(case, "run", **OPTIONS) if finished else interrupted(case=case)
    monkeypatch.setattr(geometry, "EARTH_RADIUS_KM", geometry.EARTH_RADIUS_KM * (1 + error))
    assert store_case(load_case(case).case).hash() != first.record["case_hash"]
    if not resumes:
        with pytest.raises(InputError, match="another case"):
            solve(case, "run", **OPTIONS, resume=True)
        return
    again = solve(case, "run", **OPTIONS, resume=True)
    assert (again.record == first.record) if finished else ("resumed" in again.record)
