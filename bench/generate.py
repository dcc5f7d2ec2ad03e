"""Seeded synthetic cases of any size: `python -m bench.generate DIR [--kind two-stage]`."""

import argparse
import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
import yaml

Row = dict[str, Any]


@dataclass(frozen=True)
class Sizes:
    plants: int = 10
    warehouses: int = 40
    customers: int = 500
    products: int = 5
    periods: int = 4
    scenarios: int = 3


def write_regional(folder: Path, sizes: Sizes, seed: int = 1) -> Path:
    """Plants, optional warehouses and customers on a map, with seasonal and uncertain demand.

    The plants cannot make the highest peak as it comes, and about a third of the warehouses are
    needed to carry it. Scenarios share the first period.
    """
    rng = np.random.default_rng(seed)
    demand = _seasonal_demand(rng, sizes)
    peak = float(demand.sum(axis=(2, 3)).max())
    scenarios: list[Row] = [
        {"name": f"s{number + 1}", "probability": 1 / sizes.scenarios}
        for number in range(sizes.scenarios)
    ]
    if sizes.periods > 1:
        for scenario in scenarios[1:]:
            scenario.update(parent="s1", branches_at="t2")
    case = {
        "name": f"regional-{seed}",
        "description": "Synthetic: every figure is drawn at random.",
        "objectives": ["cost", "emission_rate", "service"],
        "products": [f"m{number + 1}" for number in range(sizes.products)],
        "periods": [{"name": f"t{number + 1}", "duration": 3} for number in range(sizes.periods)],
        "scenarios": scenarios,
        "lanes": [
            {"from": "plant", "to": "warehouse", "cost_per_km": 0.004, "emissions_per_km": 0.002},
            {"from": "warehouse", "to": "customer", "cost_per_km": 0.02, "emissions_per_km": 0.006},
        ],
    }
    sites = [*_plants(rng, sizes, peak), *_warehouses(rng, sizes, peak)]
    return _write(folder, case, sites=sites, customers=list(_customers(rng, sizes, demand)))


def write_two_stage(folder: Path, sizes: Sizes, seed: int = 1) -> Path:
    """Optional plants and warehouses with capacities, and a cost of its own on every lane."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(10, 21, sizes.customers)
    customers = [{"name": f"C{n + 1}", "demand": int(units)} for n, units in enumerate(demand)]
    tiers = [
        [
            {
                "name": f"{kind[0].upper()}{number + 1}",
                "kind": kind,
                "status": "optional",
                "capacity": int(np.ceil(rng.uniform(2, 5) * demand.sum() / count)),
                "fixed_cost": round(rng.uniform(1, 1.5) * 100 * float(demand.sum()) / count),
            }
            for number in range(count)
        ]
        for kind, count in (("plant", sizes.plants), ("warehouse", sizes.warehouses))
    ]
    lanes = [
        {"from": start["name"], "to": end["name"], "cost": int(rng.integers(30, 70))}
        for starts, ends in zip(tiers, [tiers[1], customers], strict=True)
        for start in starts
        for end in ends
    ]
    case = {"name": f"two-stage-{seed}", "objectives": ["cost"]}
    return _write(folder, case, sites=tiers[0] + tiers[1], customers=customers, lanes=lanes)


def _seasonal_demand(rng: np.random.Generator, sizes: Sizes) -> Any:
    """Demand by period, scenario, customer and product."""
    usual = rng.lognormal(2.5, 0.6, (sizes.customers, 1)) * rng.uniform(0.5, 1.5, sizes.products)
    phase = np.arange(sizes.periods)[:, None] / sizes.periods - rng.uniform(
        0.4, 0.7, sizes.products
    )
    season = 1 + 0.35 * np.cos(2 * np.pi * phase)
    market = np.resize([1.0, 1.2, 0.8], sizes.scenarios)
    noise = rng.uniform(0.85, 1.15, (sizes.periods, sizes.scenarios, *usual.shape))
    return (season[:, None, None, :] * market[:, None, None] * usual * noise).round(1)


def _place(rng: np.random.Generator) -> Row:
    return {"lat": round(rng.uniform(44, 54), 4), "lon": round(rng.uniform(0, 20), 4)}


def _plants(rng: np.random.Generator, sizes: Sizes, peak: float) -> Iterator[Row]:
    shares = rng.uniform(0.6, 1.4, sizes.plants)
    for number, share in enumerate(shares / shares.sum()):
        name = f"P{number + 1}"
        capacity = round(0.95 * peak * share)
        cleanness = rng.random()
        stock = {"storage": round(0.3 * capacity), "holding_cost": 0.3}
        yield {"name": name, "kind": "plant", **_place(rng), "capacity": capacity, **stock}
        for product in range(sizes.products):
            yield {
                "name": name,
                "product": f"m{product + 1}",
                "unit_cost": round((8 + 6 * cleanness) * rng.uniform(0.85, 1.15), 2),
                "emissions": round((5 - 4 * cleanness) * rng.uniform(0.85, 1.15), 2),
            }


def _warehouses(rng: np.random.Generator, sizes: Sizes, peak: float) -> Iterator[Row]:
    for number in range(sizes.warehouses):
        capacity = round(rng.uniform(2, 4) * peak / sizes.warehouses)
        yield {
            "name": f"W{number + 1}",
            "kind": "warehouse",
            "status": "optional",
            **_place(rng),
            "capacity": capacity,
            "storage": round(0.5 * capacity) if number % 2 == 0 else 0,
            "holding_cost": 0.4,
            "unit_cost": round(rng.uniform(0.5, 1.5), 2),
            "investment": round(capacity * rng.uniform(6, 12)),
            "fixed_cost": round(capacity * rng.uniform(0.3, 0.7)),
            "fixed_emissions": round(capacity * rng.uniform(0.05, 0.2)),
        }


def _customers(rng: np.random.Generator, sizes: Sizes, demand: Any) -> Iterator[Row]:
    for customer in range(sizes.customers):
        name = f"C{customer + 1}"
        yield {"name": name, **_place(rng), "min_service": 0.7}
        for (period, scenario, product), units in np.ndenumerate(demand[:, :, customer]):
            if period > 0 or scenario == 0 or sizes.periods == 1:
                where = {"period": f"t{period + 1}", "scenario": f"s{scenario + 1}"}
                yield {"name": name, "product": f"m{product + 1}", **where, "demand": units}


def _write(folder: Path, case: Row, **tables: Sequence[Row]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list({column: 0 for row in rows for column in row}))
            writer.writeheader()
            writer.writerows(rows)
    path = folder / "case.yaml"
    document = {"format": 1, **case, **{name: f"{name}.csv" for name in tables}}
    path.write_text(yaml.safe_dump(document, sort_keys=False, default_flow_style=None))
    return path


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def main() -> None:
    writers = {"regional": write_regional, "two-stage": write_two_stage}
    parser = argparse.ArgumentParser(prog="python -m bench.generate", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--kind", choices=writers, default="regional")
    parser.add_argument("--seed", type=int, default=1)
    for field in fields(Sizes):
        parser.add_argument(f"--{field.name}", type=positive, default=field.default)
    options = parser.parse_args()
    sizes = Sizes(**{field.name: getattr(options, field.name) for field in fields(Sizes)})
    print(writers[options.kind](options.folder, sizes, options.seed))


if __name__ == "__main__":
    main()
