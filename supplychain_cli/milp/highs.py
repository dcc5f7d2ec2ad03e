"""The one place that calls HiGHS."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, Literal

import highspy
import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.cores import on_own_thread
from supplychain_cli.milp.accuracy import Limits, Lp
from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.model.arrays import Bools, Floats, Ints

Report = Callable[[float, float], None]  # is told the best value so far, and the bound
_Status = highspy.HighsModelStatus
# Larger LPs, and all MILPs, run in a thread of their own, which can be left behind at a deadline.
_QUICK_NONZEROS = 100_000
_GRACE_SECONDS = 0.15
_CORRECTIONS = 5
_FRACTION = 1e-6  # by which a start may miss a whole number
AT_LOWER = int(highspy.HighsBasisStatus.kLower)
BASIC = int(highspy.HighsBasisStatus.kBasic)
# Turns off what takes most of the time of a small MILP, and gains little once it has a good start.
LEAN = dict.fromkeys(
    (
        "mip_allow_restart",
        "mip_detect_symmetry",
        "mip_heuristic_run_feasibility_jump",
        "mip_heuristic_run_rens",
        "mip_heuristic_run_rins",
        "mip_heuristic_run_root_reduced_cost",
    ),
    False,
)
# For a long series of such MILPs, which differ only in a ceiling.
SERIES = LEAN | {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    "mip_pscost_minreliable": 0,
    "presolve_rule_off": 1 << 15 | 1 << 16,  # probing and enumeration
}


@dataclass(frozen=True, eq=False)
class Result:
    """`bound` is proven whatever the status: no solution has a lower objective."""

    status: Literal["optimal", "infeasible", "cut_short"]
    values: Floats | None = None
    objective: float = np.inf
    bound: float = -np.inf
    work: int = 0  # simplex iterations


_FAILED = Result("cut_short")


class Highs:
    """One model to minimise, kept between solves so that an LP starts from the last basis.

    Given what amount is `negligible`, an LP's solution is corrected until no row is broken by more
    than that or its own rounding, and its bound is worked out from the duals.
    """

    def __init__(
        self,
        matrix: Matrix,
        lower: Floats,
        upper: Floats,
        integers: Ints,
        negligible: float | None = None,
    ) -> None:
        self._highs: Any = highspy.Highs()
        self._integers = integers
        self._integer = len(integers) > 0
        self._quick = not self._integer and len(matrix.value) < _QUICK_NONZEROS
        self._left_behind = False
        self.report: Report = lambda best, bound: None
        self.improving: list[Floats] = []  # the solutions that the last MILP found on its way
        self._negligible = None if self._integer else negligible
        self._duals: Floats | None = None  # of a solution that has since been corrected
        self._columns = np.arange(len(lower), dtype=np.int32)
        self.set_options(output_flag=False, threads=1, mip_rel_gap=0.0, mip_abs_gap=1e-9)
        self.set_options(mip_feasibility_tolerance=1e-8, small_matrix_value=1e-12)
        self.set_options(large_matrix_value=1e30, infinite_cost=1e300)
        if self._negligible is not None:
            self.set_options(presolve="off", dual_feasibility_tolerance=1e-10)
        self._highs.addVars(len(lower), lower, upper)
        self.add_rows(matrix)
        if not self._integer:
            self._limit_iterations()
        else:
            kinds = np.ones(len(integers), np.uint8)
            self._highs.changeColsIntegrality(len(integers), integers.astype(np.int32), kinds)

    def _limit_iterations(self) -> None:
        """A degenerate LP can cycle for ever."""
        size = len(self._columns) + self._highs.getNumRow()
        self.set_options(simplex_iteration_limit=10_000 + 50 * size)

    def set_options(self, **options: float | bool | str) -> None:
        for name, value in options.items():
            _checked(self._highs.setOptionValue(name, value), f"option {name}")

    def add_rows(self, rows: Matrix) -> Ints:
        first = self._highs.getNumRow()
        count = len(rows.lower)
        cells = rows.start[:-1].astype(np.int32), rows.column.astype(np.int32), rows.value
        _checked(
            self._highs.addRows(count, rows.lower, rows.upper, len(rows.value), *cells), "rows"
        )
        return np.arange(first, first + count, dtype=np.int32)

    def add_columns(self, columns: Matrix, costs: Floats) -> None:
        """The matrix has a row for each, with its bounds."""
        if len(costs) and not self._left_behind:
            cells = (
                columns.start[:-1].astype(np.int32),
                columns.column.astype(np.int32),
                columns.value,
            )
            _checked(
                self._highs.addCols(len(costs), costs, *columns[3:], len(columns.value), *cells),
                "columns",
            )
            self._columns = np.arange(len(self._columns) + len(costs), dtype=np.int32)
            self._quick &= self._highs.getNumNz() < _QUICK_NONZEROS
            self._limit_iterations()

    def set_costs(self, costs: Floats, first: int = 0) -> None:
        if not self._left_behind:
            self._highs.changeColsCost(len(costs), self._columns[first : first + len(costs)], costs)

    def set_bounds(self, lower: Floats, upper: Floats, first: int = 0) -> None:
        self.set_some_bounds(self._columns[first : first + len(lower)], lower, upper)

    def set_some_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        if not self._left_behind:
            self._highs.changeColsBounds(len(lower), columns.astype(np.int32), lower, upper)

    def set_row_bounds(self, rows: Ints, lower: Floats, upper: Floats) -> None:
        if not self._left_behind:
            for row, low, high in zip(rows.tolist(), lower.tolist(), upper.tolist(), strict=True):
                self._highs.changeRowBounds(row, low, high)

    def set_coefficient(self, row: int, column: int, value: float) -> None:
        if not self._left_behind:
            self._highs.changeCoeff(row, column, value)

    def basis(self) -> tuple[Ints, Ints]:
        """After an LP: the status of each column and each row."""
        basis = self._highs.getBasis()
        columns, rows = (
            np.array([*map(int, x)], int) for x in (basis.col_status, basis.row_status)
        )
        return columns, rows

    def set_basis(self, columns: Ints, rows: Ints) -> None:
        """It may be that of another LP: HiGHS mends it."""
        basis = highspy.HighsBasis()
        kinds = [*map(highspy.HighsBasisStatus, range(5))]
        basis.col_status, basis.row_status = (
            [kinds[n] for n in x.tolist()] for x in (columns, rows)
        )
        basis.alien = True
        self._highs.setBasis(basis)

    def basic(self) -> tuple[Bools, Bools]:
        """After an LP: which columns are basic, and which rows. It is far quicker than `basis`."""
        columns = np.zeros(len(self._columns), bool)
        rows = np.zeros(self._highs.getNumRow(), bool)
        if self._highs.getNumNz():
            basic = np.asarray(self._highs.getBasicVariables()[1])
            columns[basic[basic >= 0]] = True
            rows[-1 - basic[basic < 0]] = True
        return columns, rows

    def set_basic(self, columns: Bools, rows: Bools, full: Bools) -> None:
        """Of the other columns, the `full` ones are at their upper bounds."""
        others = np.where(full, int(highspy.HighsBasisStatus.kUpper), AT_LOWER)
        self.set_basis(np.where(columns, BASIC, others), np.where(rows, BASIC, AT_LOWER))

    def forget_basis(self) -> None:
        if not self._left_behind:
            self._highs.clearSolver()

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def duals(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual) if self._duals is None else self._duals

    def priced(self) -> tuple[float, Floats]:
        """After an LP: a safe bound, and the reduced costs that go with it."""
        return self._lp().priced(self.duals())

    def solve(self, stop: Stop, start: Floats | None = None, nodes: int | None = None) -> Result:
        """Solve, from a known solution if one is given, within so many nodes of the search tree."""
        if self._left_behind or stop.due():
            return _FAILED
        if self._integer:
            self._highs.clearSolver()
            self.improving = []
            self.set_options(mip_max_nodes=2**31 - 1 if nodes is None else nodes)
            if start is not None:
                self._start_from(start)
            return self._run(stop)
        result = self._run_lp(stop)
        if self._negligible is None or result.status != "optimal":
            return result
        return self._corrected(result, self._negligible, stop)

    def _start_from(self, start: Floats) -> None:
        """HiGHS completes a fractional start by a smaller MILP, and reports that one's bound."""
        start = start.copy()
        whole = np.round(start[self._integers])
        if np.abs(start[self._integers] - whole).max() <= _FRACTION:
            start[self._integers] = whole
            self._highs.setSolution(len(start), self._columns[: len(start)], start)

    def probe(self, stop: Stop, iterations: int) -> Result:
        """An LP from its last basis, given up after so many iterations."""
        if self._left_behind or stop.due():
            return _FAILED
        self.set_options(simplex_iteration_limit=iterations)
        result = self._run(stop)
        if not self._left_behind:
            self._limit_iterations()
        return result

    def solve_afresh(self, stop: Stop) -> Result:
        """After an LP: the same again, from a new factorisation of its basis."""
        self._highs.setBasis(self._highs.getBasis())
        return self.solve(stop)

    def _run_lp(self, stop: Stop) -> Result:
        result = self._run(stop)
        if result.status == "cut_short" and not stop.due():
            # A warm start now and then ends undecided.
            self._highs.clearSolver()
            result = self._run(stop)
        return result

    def _corrected(self, result: Result, negligible: float, stop: Stop) -> Result:
        lp = self._lp()
        values = np.asarray(result.values)
        for _ in range(_CORRECTIONS):
            self._duals = np.array(self._highs.getSolution().row_dual)
            values = np.clip(values, lp.limits.lower, lp.limits.upper)
            if (correction := lp.correction(values, negligible)) is None:
                result = Result("optimal", values, lp.costs @ values, lp.priced(self._duals)[0])
                break
            self._set_limits(correction[0])
            step = self._run_lp(stop)
            result = Result("infeasible", bound=np.inf) if step.status == "infeasible" else _FAILED
            if step.status != "optimal" or step.values is None:
                break
            moved = values + step.values / correction[1]
            values = np.where(np.abs(moved) > 1e-14 * np.abs(values), moved, 0.0)
        self._set_limits(lp.limits)
        return result

    def _lp(self) -> Lp:
        self._highs.ensureColwise()
        model = self._highs.getLp()
        cells = model.a_matrix_
        bounds = (model.col_lower_, model.col_upper_)
        column = np.repeat(self._columns, np.diff(cells.start_))
        limits = Limits(*map(np.array, (*bounds, model.row_lower_, model.row_upper_)))
        row = np.array(cells.index_, int)
        value = np.array(cells.value_)
        return Lp(row, column, value, np.array(model.col_cost_), limits)

    def _set_limits(self, limits: Limits) -> None:
        self.set_bounds(limits.lower, limits.upper)
        self.set_row_bounds(np.arange(len(limits.row_lower)), limits.row_lower, limits.row_upper)

    def _run(self, stop: Stop) -> Result:
        if self._quick:
            return self._result(self._run_to_end())
        # An LP's time limit counts all runs of this model.
        spent = 0.0 if self._integer else self._highs.getRunTime()
        self.set_options(time_limit=spent + max(stop.remaining(), 1e-3))
        latest = [_FAILED]
        returned = []

        def interrupt(event: Any) -> None:
            if np.isfinite(bound := event.data_out.mip_dual_bound):
                latest[0] = replace(latest[0], bound=bound)
                self.report(latest[0].objective, bound)
            event.interrupt(stop.due())

        def improved(event: Any) -> None:
            out = event.data_out
            self.improving.append(values := np.array(out.mip_solution))
            latest[0] = replace(latest[0], values=values, objective=out.objective_function_value)

        if self._integer:
            self._highs.cbMipInterrupt.subscribe(interrupt)
            self._highs.cbMipImprovingSolution.subscribe(improved)
        thread = threading.Thread(target=lambda: returned.append(self._highs.run()), daemon=True)
        thread.start()
        while thread.is_alive() and not stop.due():
            thread.join(0.05)
        thread.join(_GRACE_SECONDS)
        if thread.is_alive():
            self._left_behind = True
            return latest[0]
        self._highs.clearCallbacks()
        return self._result(returned[0]) if returned else _FAILED

    def _run_to_end(self) -> Any:
        """HiGHS fixes its number of threads at the first run on a thread, and refuses another.

        So a caller's thread, which may use highspy before or after us, is never used.
        """
        if on_own_thread():
            return self._highs.run()
        with ThreadPoolExecutor(1) as apart:
            return apart.submit(self._highs.run).result()

    def _result(self, returned: Any) -> Result:
        if returned == highspy.HighsStatus.kError:
            return _FAILED  # the model's status may be that of an earlier run
        status = self._highs.getModelStatus()
        info = self._highs.getInfo()
        work = max(info.simplex_iteration_count, 0)
        if status == _Status.kInfeasible:
            return Result("infeasible", bound=np.inf, work=work)
        values = None
        objective = np.inf
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            values = np.array(self._highs.getSolution().col_value)
            objective = info.objective_function_value
        stopped = status in (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
        if status == _Status.kOptimal and values is not None:
            bound = min(info.mip_dual_bound, objective) if self._integer else objective
            return Result("optimal", values, objective, bound, work)
        proven = self._integer and stopped and info.valid and np.isfinite(info.mip_dual_bound)
        return Result(
            "cut_short", values, objective, info.mip_dual_bound if proven else -np.inf, work
        )


def _checked(status: Any, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused the {what}")
