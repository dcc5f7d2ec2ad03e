"""`batch --scheduler`, against a scheduler and workers that the tests start on loopback."""

import json
import pickle
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from importlib.metadata import PackageNotFoundError

import pytest
from batching import ENDLESS, batch, rows_of, start_batch, wait_for, write_study

from supplychain_cli.studies import cluster, remote
from supplychain_cli.studies.plan import plan_study

distributed = pytest.importorskip("distributed")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """A client, the workers by name, and the scheduler. Each works in a folder of its own."""
    with ExitStack() as stack:

        def start(*arguments):
            folder = tmp_path_factory.mktemp("dask")
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        file = tmp_path_factory.mktemp("dask") / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", file)
        alone = ("--no-nanny", "--nthreads", "1", "--local-directory", ".")
        workers = {n: start("worker", "--scheduler-file", file, "--name", n, *alone) for n in "ab"}
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=300)
        yield client, workers, scheduler


def solving(client):
    """The names of the workers that are in the middle of a run."""
    ask = lambda dask_worker: dask_worker.state.executing_count and dask_worker.name  # noqa: E731
    return [name for name in client.run(ask).values() if name]


def test_other_versions_are_refused(dask, tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "__version__", "99")
    result = batch(write_study(tmp_path), tmp_path / "o", "--scheduler", dask[0].scheduler.address)
    assert (result.exit_code, result.stderr.count("(here 99)")) == (2, 2)
    late = remote.solve_packed(b"", {"numpy": "0"}, tmp_path, bool)
    assert "(here 0)" in late[0]


@pytest.mark.parametrize("error", [RuntimeError, OSError, PackageNotFoundError])
def test_a_worker_that_cannot_report_its_versions_is_refused(dask, tmp_path, error):
    def spoil():
        from supplychain_cli.studies import remote

        def versions():
            raise error("moocore")

        remote.sound, remote.versions = remote.versions, versions

    def mend():
        from supplychain_cli.studies import remote

        remote.versions = remote.sound

    client = dask[0]
    worker = min(client.nthreads())
    client.run(spoil, workers=[worker])
    try:
        flags = ("--scheduler", client.scheduler.address)
        result = batch(write_study(tmp_path), tmp_path / "out", *flags)
    finally:
        client.run(mend, workers=[worker])
    assert (result.exit_code, result.stderr.count("cannot report")) == (2, 1)
    assert all(word in result.stderr for word in (worker, error.__name__, "moocore"))


@contextmanager
def frozen(process):
    """Its connections stay open, and nothing comes through them."""
    if not hasattr(signal, "SIGSTOP"):
        pytest.skip("needs SIGSTOP")
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


@pytest.mark.parametrize(
    ("wait", "code", "said"), [("3", 1, "did not answer for 3 s"), ("9999", 143, "Stopped with 1")]
)
def test_a_frozen_scheduler_is_left_after_the_wait_or_at_sigterm(dask, tmp_path, wait, code, said):
    client, _, scheduler = dask
    study = write_study(tmp_path, options={"generations": ENDLESS, "polish": False})
    flags = ("--scheduler", client.scheduler.address, "--wait", wait)
    with start_batch(study, tmp_path / "out", *flags) as process:
        try:
            wait_for(lambda: solving(client))
            with frozen(scheduler):
                if code == 143:
                    with pytest.raises(subprocess.TimeoutExpired):  # until it has asked in vain
                        process.wait(2 * cluster.COUNT_SECONDS)
                    process.terminate()
                (line,) = process.communicate(timeout=100)[1].splitlines()
        finally:
            process.kill()
    assert (process.returncode, said in line) == (code, True)
    wait_for(lambda: not solving(client))


def test_a_worker_is_killed_mid_run_and_the_results_are_the_local_ones(dask, tmp_path):
    client, workers, _ = dask
    options = {"population": 20, "generations": 30, "polish": False}
    study = write_study(
        tmp_path, sweep={"customers.demand": ["x1", "x1.1", "x50"]}, seeds=2, options=options
    )
    with start_batch(study, tmp_path / "far", "--scheduler", client.scheduler.address) as process:
        try:
            workers[wait_for(lambda: solving(client))[0]].kill()
            assert "4 solved, 0 skipped, 2 failed" in process.communicate(timeout=300)[0]
        finally:
            process.kill()
    assert [row["exit_code"] for row in rows_of(tmp_path / "far/runs.csv")] == list("000033")
    batch(study, tmp_path / "near", "--jobs", "1")
    for name in ("front.csv", "front.parquet", "summary.csv", "sites.csv", "regret.csv"):
        assert (tmp_path / "far" / name).read_bytes() == (tmp_path / "near" / name).read_bytes()
    assert len(rows_of(tmp_path / "far/regret.csv")) == 4
    assert "2 to solve" in batch(study, tmp_path / "far", "--dry-run").stdout


def test_a_stopped_batch_frees_the_workers(dask, tmp_path):
    client = dask[0]
    study = write_study(tmp_path, options={"generations": ENDLESS, "polish": False})
    with start_batch(study, tmp_path / "out", "--scheduler", client.scheduler.address) as process:
        try:
            wait_for(lambda: solving(client))
        finally:
            process.terminate()
        assert process.wait() == 143
    wait_for(lambda: not solving(client))


def test_a_cluster_without_workers_fails_the_runs(dask, tmp_path):
    client, workers, _ = dask
    for worker in workers.values():
        worker.kill()
    wait_for(lambda: not client.nthreads())
    flags = ("--scheduler", client.scheduler.address, "--wait", "1")
    result = batch(write_study(tmp_path), tmp_path / "out", *flags)
    assert (result.exit_code, "no worker" in result.stderr) == (1, True)


def test_a_scheduler_that_dies_fails_the_runs(dask, tmp_path):
    client, _, scheduler = dask
    study = write_study(tmp_path, seeds=20)  # more than are submitted at once
    with start_batch(study, tmp_path / "out", "--scheduler", client.scheduler.address) as process:
        try:
            wait_for(
                lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
            )
            client.close()
            scheduler.kill()
            errors = process.communicate(timeout=300)[1].splitlines()
        finally:
            process.kill()
    assert (process.returncode, len(errors)) == (1, 20)
    assert all("scheduler was lost" in line for line in errors)


def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        result = batch(write_study(tmp_path), tmp_path / "out", "--scheduler", address)
    assert (result.exit_code, "no Dask scheduler answers" in result.stderr) == (2, True)


def test_without_dask_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = batch(write_study(tmp_path), tmp_path / "out", "--scheduler", "")
    assert (result.exit_code, "supplychain[dask]" in result.stderr) == (2, True)


def test_what_comes_back_is_checked_before_it_is_kept(tmp_path):
    (trial,) = plan_study(write_study(tmp_path)).trials
    files = remote.solve_packed(pickle.dumps(trial), remote.versions(), tmp_path, bool)
    folder = tmp_path / "runs/one"
    assert "no file of a run" in remote.receive(trial, files | {"../x.csv": b""}, folder).error
    assert "edited" in remote.receive(trial, files | {"front.csv": b"plan\n"}, folder).error
    assert "damaged" in remote.receive(trial, files | {"front.parquet": b""}, folder).error
    assert not list(tmp_path.glob("runs/*"))
    assert remote.receive(trial, files, folder) is None
    assert (folder / "front.csv").read_bytes() == files["front.csv"]
