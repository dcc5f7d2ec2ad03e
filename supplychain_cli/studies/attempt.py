"""Solving one trial in this process, whether it is a local worker or one of Dask's."""

import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event

from supplychain_cli.bundled import bundled_case
from supplychain_cli.control import Stop, unobserved
from supplychain_cli.errors import InputError
from supplychain_cli.runs.folder import checkpoint_of
from supplychain_cli.runs.lock import BusyError, locked
from supplychain_cli.runs.solving.execute import execute
from supplychain_cli.settings import Settings
from supplychain_cli.studies.trial import Failure, Trial, failure_of


def attempt(
    trial: Trial, folder: Path, threads: int, interrupt: Event | None = None
) -> Failure | None:
    """Go on from a killed attempt's checkpoint if it is of this trial, or else start afresh."""
    settings = replace(trial.settings, jobs=threads)
    solve = partial(
        execute,
        out=folder,
        overwrite=True,
        origin=trial.origin,
        inputs=trial.inputs,
        interrupt=interrupt,
    )
    try:
        bred = settings.population is not None or settings.generations is not None
        simple = len(trial.case.objectives) == 1 and not trial.case.nonlinear_objective
        if settings.algorithm != "exact" and (bred or settings.algorithm != "auto" or not simple):
            _compile_once()
        if checkpoint_of(folder).exists():
            with suppress(InputError):
                solve(trial.case, settings, resume=True)
                return None
        solve(trial.case, settings)
    except Exception as error:  # whatever it is, the other trials go on
        return failure_of(error)
    return None


def _compile_once() -> None:
    """One process fills the kernels' cache while the others wait, outside any time limit."""
    import numba

    from supplychain_cli.kernels.jit import cache_folder

    if (cache := cache_folder()) is None:
        return
    filled = cache / f"filled-{sys.implementation.cache_tag}-{numba.__version__}"
    while not filled.exists():
        try:
            with locked(cache, cache / "filling.lock"):
                _smallest_search()
                with suppress(OSError):
                    filled.touch()
                return
        except BusyError:
            time.sleep(0.2)
        except OSError:  # the run can still compile for itself
            return


def _smallest_search() -> None:
    from supplychain_cli.case.load import load_case
    from supplychain_cli.solvers.solve import solve_case

    settings = Settings("nsga2", population=8, generations=1, polish=False)
    solve_case(load_case(bundled_case("starter")).case, settings, Stop(), unobserved)
