"""What we must not hand to HiGHS, and how it is shared with the program that calls us."""

import threading

import highspy
import numpy as np
import pytest
from solving import DATA

from supplychain_cli import solve
from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.matrix import dense_rows


@pytest.mark.parametrize(("start", "given"), [([0.5, 0.0], []), ([1 - 1e-9, 0.0], [[1.0, 0.0]])])
def test_only_a_whole_start_reaches_highs(start, given, monkeypatch):
    seen = []
    monkeypatch.setattr(highspy.Highs, "setSolution", lambda *words: seen.append([*words[-1]]))
    row = dense_rows(np.array([[2.0, 3.0]]))._replace(upper=np.array([4.0]))
    model = Highs(row, np.zeros(2), np.ones(2), np.arange(2))
    model.set_costs(np.array([-1.0, -2.0]))
    assert model.solve(Stop(), np.array(start)).bound == -2
    assert seen == given


def their_run():
    theirs = highspy.Highs()
    theirs.setOptionValue("output_flag", False)
    theirs.setOptionValue("threads", 3)
    theirs.addVariable(0, 1, obj=-1)
    return theirs.run() == highspy.HighsStatus.kOk


@pytest.mark.parametrize("they_go_first", [True, False])
def test_a_caller_may_use_highs_with_its_own_threads(they_go_first, tmp_path):
    results = []

    def program():
        if they_go_first:
            their_run()
        run = solve(DATA / "true-barred-product", tmp_path / "run", jobs=1)
        results.extend([run.values[0, 0], their_run()])

    thread = threading.Thread(target=program)
    thread.start()
    thread.join()
    assert results == [270, True]
