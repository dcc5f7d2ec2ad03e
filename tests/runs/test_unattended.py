"""Races, kills, full disks and missing streams, all of them real."""

import itertools
import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import pytest
from command_line import supplychain
from doc_pages import DOCS, run_page
from example import example_case
from example_run import write_example
from interrupting import CASE, OPTIONS, contents, interrupted, names

from supplychain_cli import InputError, SupplyChainError, read_run, solve
from supplychain_cli.runs.claim import claimed
from supplychain_cli.runs.lock import BusyError, locked
from supplychain_cli.runs.solving.checkpoint import Saver
from supplychain_cli.runs.verify import verify_run

resource = pytest.importorskip("resource", reason="POSIX limits and signals")
QUICK = ["solve", str(CASE), "--objectives", "cost", "--algorithm", "exact"]
# The command itself, except that it waits for a line before it starts, and another to write.
GATED = """
import sys
from supplychain_cli import api
from supplychain_cli.cli import app, progress
progress.Tracker.update = lambda tracker, now: now.step == "verifying" and input("solved\\n")
input("ready\\n")
app.main()
"""
# Replaces a run, in a fork that is killed at its Nth change to the file system, for each N read.
SWAPPING = """
import itertools, os, signal, sys
from pathlib import Path
from supplychain_cli.runs.folder import Destination, publish, scratch_beside
from supplychain_cli.runs.lock import locked

for line in sys.stdin:
    if not os.fork():
        steps = itertools.count()
        def kill(event, arguments):
            if event in ("os.rename", "os.remove", "os.rmdir") and next(steps) == int(line):
                os.kill(os.getpid(), signal.SIGKILL)
        with locked(Path("work/run")):
            scratch = Path("work/new").rename(scratch_beside(Path("work/run")))
            sys.addaudithook(kill)
            publish(scratch, Destination(Path("work/run"), overwrite=True))
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""
COUNTING = """
from pathlib import Path
from supplychain_cli.runs.lock import BusyError, locked
input("ready\\n")
done = 0
while done < 100:
    try:
        with locked(Path("run")):
            Path("count").write_text(str(int(Path("count").read_text()) + 1))
            done += 1
    except BusyError:
        pass
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start():
    with ExitStack() as stack:

        def started(script, *arguments):
            pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
            command = [sys.executable, "-c", script, *arguments]
            process = stack.enter_context(subprocess.Popen(command, text=True, bufsize=1, **pipes))
            stack.callback(process.kill)
            return process

        yield started


def together(*processes):
    assert [process.stdout.readline() for process in processes] == ["ready\n"] * len(processes)
    for process in processes:
        process.stdin.write("\n")
    return processes


def test_the_page_works_as_written(tmp_path):
    run_page(DOCS / "unattended.md", tmp_path)


def test_of_two_runs_at_one_folder_one_wins_and_one_is_told(start):
    runs = together(*(start(GATED, *QUICK, "--out", "run", "--overwrite") for _ in range(2)))
    loser, winner = sorted(runs, key=lambda process: process.stdout.readline())
    assert (loser.wait(), winner.poll()) == (2, None)
    assert "run: this folder is in use by another run" in loser.stderr.read()
    winner.communicate("\n")
    assert (winner.returncode, verify_run(Path("run")), names()) == (0, [], ["run"])


def test_two_runs_with_the_default_folder_get_one_each_and_a_lock_dies_with_its_run(start):
    runs = together(*(start(GATED, *QUICK) for _ in range(2)))
    assert [process.stdout.readline() for process in runs] == ["solved\n"] * 2
    runs[0].kill()
    runs[0].wait()
    runs[1].communicate("\n")
    assert supplychain(*QUICK, "--resume", "--seed", 0).exit_code == runs[1].returncode == 0
    assert not [name for name in names("runs") if name.startswith(".")]
    assert all(verify_run(run) == [] for run in Path("runs").iterdir() if run.is_dir())


def test_the_lock_never_has_two_holders(start):
    Path("count").write_text("0")
    counters = together(*(start(COUNTING) for _ in range(3)))
    assert [process.wait() for process in counters] == [0, 0, 0]
    assert (Path("count").read_text(), names()) == ("300", ["count"])


def test_the_lock_holds_for_any_spelling_of_the_folder(tmp_path):
    Path("link").symlink_to("run")
    with locked(Path("run")):
        for spelling in ("link", tmp_path / "run", "other/../run"):
            with pytest.raises(BusyError):
                write_example(Path(spelling))


def test_a_system_without_locks_can_still_write(monkeypatch):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    assert verify_run(write_example(Path("x" * 250)).folder) == []


def test_a_kill_at_any_step_of_replacing_loses_nothing(start):
    write_example(Path("both/run"))
    write_example(Path("both/new"), case=replace(example_case(), name="new"))
    for mine in ("notes.txt", "plans/mine.txt"):
        Path("both/run", mine).write_text("mine")
    swapper, survivors = start(SWAPPING), set()
    for step in itertools.count():
        shutil.rmtree("work", ignore_errors=True)
        shutil.copytree("both", "work")
        swapper.stdin.write(f"{step}\n")
        if (code := int(swapper.stdout.readline())) == 0:
            break
        assert code == -signal.SIGKILL
        if not Path("work/run").exists():
            with pytest.raises(InputError, match=r"whole in .*\.run\.replaced"):
                read_run("work/run")
        with claimed(Path("work/run"), "", overwrite=True):
            survivors.add(read_run("work/run").case.name)
        assert (names("work"), verify_run(Path("work/run"))) == (["run"], [])
        assert len(list(Path("work/run").rglob("*.txt"))) == 2
    assert survivors == {"mill", "new"}


def test_every_file_is_on_the_disk_before_the_folder_appears(monkeypatch):
    early = set()
    monkeypatch.setattr(
        os, "fsync", lambda n: Path("run").exists() or early.add(os.fstat(n).st_ino)
    )
    write_example(Path("run"))
    assert early >= {entry.stat().st_ino for entry in Path("run").rglob("*")}


@pytest.fixture(params=["tmpfs", "file size limit"])
def disk(request, tmp_path):
    """The folder `disk`, and a function that fills it or, given False, makes room again."""
    folder = tmp_path / "disk"
    folder.mkdir()
    if request.param == "file size limit":
        monkeypatch = request.getfixturevalue("monkeypatch")
        monkeypatch.setattr("sys.dont_write_bytecode", True)  # or a cut-off .pyc is left behind
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)

        def limit(full):
            resource.setrlimit(resource.RLIMIT_FSIZE, (1_000, usual[1]) if full else usual)

        yield limit
        limit(False)
        return
    mount = ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("no tmpfs may be mounted here")

    def fill(full):
        (folder / "filler").unlink(missing_ok=True)
        if full:
            with pytest.raises(OSError, match="No space"):
                (folder / "filler").write_bytes(bytes(2**20))

    yield fill
    subprocess.run(["umount", folder], check=True)


def test_a_disk_that_fills_leaves_the_earlier_run_whole(disk, monkeypatch):
    monkeypatch.setattr("supplychain_cli.runs.solving.checkpoint.SECONDS_BETWEEN_SAVES", 0.001)
    save = Saver._save
    monkeypatch.setattr(Saver, "_save", lambda saver: None)  # until the disk is full
    solve(CASE, "disk/run", **OPTIONS, seed=1)
    before, warnings, steps = contents("disk/run"), [], []

    def fill(progress):
        if not steps:
            disk(True)
            monkeypatch.setattr(Saver, "_save", save)
        steps.append(progress.step)

    watching = {"on_progress": fill, "on_warning": warnings.append}
    try:
        with pytest.raises(SupplyChainError, match=r"cannot be written \(.*Make room") as failure:
            solve(CASE, "disk/run", **OPTIONS, overwrite=True, **watching)
        with pytest.raises(InputError, match="cannot be written"):
            solve(CASE, "disk/other", **OPTIONS, on_progress=lambda _: pytest.fail("searched"))
    finally:
        disk(False)
    assert (failure.value.exit_code, steps[-1]) == (1, "verifying")
    assert ["no checkpoint could be saved" in str(fault) for fault in warnings] == [True]
    assert (names("disk"), contents("disk/run")) == (["run"], before)


def test_a_search_whose_results_found_no_room_is_not_lost(disk):
    def fill(progress):
        if progress.step == "verifying":
            disk(True)

    interrupted("disk/run")
    try:
        with pytest.raises(SupplyChainError, match="with --resume"):
            solve(CASE, "disk/run", **OPTIONS, resume=True, on_progress=fill)
    finally:
        disk(False)
    assert solve(CASE, "disk/run", **OPTIONS, resume=True).record["resumed"]["generation"] >= 5


@pytest.mark.parametrize(
    ("streams", "code"),
    [(">&- 2>&-", 0), (">&{pipe} 2>&{pipe}", 0), ("--json >&{pipe}", 0), ("&>/dev/full", 1)],
)
def test_the_run_is_written_whatever_becomes_of_the_streams(streams, code):
    if not (shutil.which("bash") and Path("/dev/full").exists()):
        pytest.skip("needs bash and /dev/full")
    reader, pipe = os.pipe()
    os.close(reader)
    chatty = "from supplychain_cli.cli import app, progress as p\n"
    chatty += "p.SECONDS_BETWEEN_LINES = 0; app.main()"
    command = ["bash", "-c", f'"$@" {streams.format(pipe=pipe)}', "-", sys.executable, "-c", chatty]
    done = subprocess.run([*command, *QUICK, "--out", "run"], pass_fds=[pipe], capture_output=True)
    os.close(pipe)
    assert (done.returncode, verify_run(Path("run"))) == (code, [])
    assert b"Error" not in done.stderr
