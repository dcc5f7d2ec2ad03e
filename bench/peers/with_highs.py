"""HiGHS with its default options, on an exported model."""

import math
from pathlib import Path

import highspy


def on_model(path: Path, seconds: float, seed: int) -> dict[str, float | None]:
    """The best plan's cost and the lower bound, each None where there is none."""
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("time_limit", seconds), ("random_seed", seed)):
        highs.setOptionValue(option, value)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS cannot read {path}")
    highs.run()
    info = highs.getInfo()
    figures = {"cost": info.objective_function_value, "bound": info.mip_dual_bound}
    return {name: figure if math.isfinite(figure) else None for name, figure in figures.items()}
