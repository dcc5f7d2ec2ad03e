"""HiGHS with its default options, on exported models."""

import json
import math
from pathlib import Path
from typing import Any

import highspy
import numpy as np


def on_model(path: Path, seconds: float, seed: int) -> dict[str, float | None]:
    """The best plan's cost and the lower bound, each None where there is none."""
    highs = _reading(path, seconds, seed)
    highs.run()
    info = highs.getInfo()
    figures = {"cost": info.objective_function_value, "bound": info.mip_dual_bound}
    return {name: figure if math.isfinite(figure) else None for name, figure in figures.items()}


def on_series(task: Path, seconds: float, seed: int) -> dict[str, list[list[float]]]:
    """A MILP for each question: `weights` on the objectives, and the `most` of the first."""
    given = json.loads(task.read_text())
    models = [_reading(path, seconds / len(given["questions"]), seed) for path in given["models"]]
    programs = [model.getLp() for model in models]
    highs = models[0]
    scores = []
    forms = np.array([program.col_cost_ for program in programs])
    offsets = np.array([program.offset_ for program in programs])
    columns = np.arange(forms.shape[1], dtype=np.int32)
    used = np.flatnonzero(forms[0])
    highs.addRow(-math.inf, math.inf, len(used), columns[used], forms[0, used])
    for question in given["questions"]:
        weights = np.array(question["weights"]) / max(question["weights"])
        highs.clearSolver()
        highs.changeColsCost(len(columns), columns, weights @ forms)
        most = question.get("most", math.inf) - offsets[0]
        highs.changeRowBounds(highs.getNumRow() - 1, -math.inf, most)
        highs.run()
        if highs.getSolution().value_valid:
            scores.append((forms @ highs.getSolution().col_value + offsets).tolist())
    return {"scores": scores}


def _reading(path: Path, seconds: float, seed: int) -> Any:
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("time_limit", seconds), ("random_seed", seed)):
        highs.setOptionValue(option, value)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS cannot read {path}")
    return highs
