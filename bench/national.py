"""A made-up national network by the month, with the features that a planner would turn on."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml

Row = dict[str, Any]


class Shape(NamedTuple):
    depots: int = 30
    customers: int = 1000
    products: int = 5
    months: int = 12
    seed: int = 1


@dataclass(eq=False)
class _Draft:
    random: np.random.Generator
    place: Callable[[], Row]
    total: float  # about a month's demand
    monthly: float  # and its mean
    case: Row
    plants: list[Row]
    depots: list[Row]
    further: list[Row]  # rows of sites by product or size
    customers: list[Row]

    @property
    def trunk(self) -> Row:
        return self.case["lanes"][0]


def national_case(features: str, shape: Shape) -> Row:
    """`features` are names in `FEATURES`, joined by +. The default shape has 1.8 million flows."""
    draft, demand = _plain(features, shape)
    for name, add in FEATURES.items():
        if name in features.split("+"):
            add(draft)
    orders = [
        {"name": f"C{c + 1}", "product": f"F{p + 1}", "period": t + 1, "demand": float(amount)}
        for (c, p, t), amount in np.ndenumerate(demand)
    ]
    sites = draft.plants + draft.depots + draft.further
    return draft.case | {"sites": sites, "customers": draft.customers + orders}


def write_national(folder: Path, features: str, shape: Shape) -> Path:
    case = national_case(features, shape)
    folder.mkdir(parents=True, exist_ok=True)
    for table in ("sites", "customers"):
        with (folder / f"{table}.csv").open("w", newline="") as file:
            columns = list(dict.fromkeys(key for row in case[table] for key in row))
            writer = csv.DictWriter(file, columns, lineterminator="\n")
            writer.writeheader()
            writer.writerows(case[table])
        case[table] = f"{table}.csv"
    (folder / "case.yaml").write_text(yaml.safe_dump(case, sort_keys=False))
    return folder / "case.yaml"


def _plain(name: str, shape: Shape) -> tuple[_Draft, np.ndarray]:
    random = np.random.default_rng(shape.seed)
    towns = random.uniform((29, -120), (46, -73), (40, 2))

    def place() -> Row:
        lat, lon = (towns[random.integers(40)] + random.normal(0, 1.3, 2)).round(3).tolist()
        return {"lat": lat, "lon": lon}

    size = random.lognormal(3, 0.9, shape.customers)
    total = float(size.sum())
    products = [f"F{number + 1}" for number in range(shape.products)]
    plant = {"kind": "plant", "holding_cost": 4}
    plant |= dict.fromkeys(("capacity", "storage"), round(total * 0.36))
    plants = [
        {"name": f"P{number + 1}", **plant, **place(), "emissions": round(random.uniform(60, 160))}
        for number in range(4)
    ]
    further = [
        {"name": own["name"], "product": product, "unit_cost": round(random.uniform(280, 360))}
        for own in plants
        for product in products
    ]
    depots = [
        {
            "name": f"D{number + 1}",
            "kind": "depot",
            "status": "optional",
            **place(),
            **dict.fromkeys(("capacity", "storage"), round(total * 0.22 * scale)),
            "holding_cost": 4,
            "fixed_cost": round(total * 3.2 * scale**0.7 * random.uniform(0.8, 1.2)),
            "unit_cost": round(random.uniform(8, 14), 1),
            "fixed_emissions": round(total * 0.5 * scale),
        }
        for number, scale in enumerate(random.uniform(0.6, 1.6, shape.depots).tolist())
    ]
    customers = [{"name": f"C{number + 1}", **place()} for number in range(shape.customers)]
    demand = _demand(random, size, shape)
    trunk = {"from": "plant", "to": "depot", **_per_km(0.04, 0.03)}
    last = {"from": "depot", "to": "customer", **_per_km(0.13, 0.11), "speed": 60}
    case = {"format": 1, "name": name, "objectives": ["cost"], "products": products}
    case |= {"periods": shape.months, "lanes": [trunk, last]}
    monthly = float(demand.sum()) / shape.months
    return _Draft(random, place, total, monthly, case, plants, depots, further, customers), demand


def _demand(random: np.random.Generator, size: np.ndarray, shape: Shape) -> np.ndarray:
    months = shape.months
    peak = random.normal(0.75 * months, 0.1 * months, shape.products)
    mix = random.dirichlet([4] * shape.products, shape.customers)
    season = 0.8 + 0.9 * np.exp(-(((np.arange(months)[:, None] - peak) / (months / 8)) ** 2))
    noise = random.uniform(0.8, 1.2, (shape.customers, shape.products, months))
    return (size[:, None, None] * mix[:, :, None] * season.T * noise).round(2)


def _per_km(cost: float, emissions: float) -> Row:
    return {"cost_per_km": cost, "emissions_per_km": emissions, "circuity": 1.2}


def _single(draft: _Draft) -> None:
    for customer in draft.customers:
        customer["single_source"] = True


def _trucks(draft: _Draft) -> None:
    draft.trunk.update(cost_per_km=0, vehicle_capacity=24, whole_trips=True)
    draft.trunk.update(trip_cost=60, trip_cost_per_km=0.9)


def _minloads(draft: _Draft) -> None:
    draft.trunk.update(status="optional", min_weight=round(draft.total * 0.02))


def _discounts(draft: _Draft) -> None:
    contract = {"from": "plant", "to": "depot", "mode": "contract", "status": "optional"}
    least = {"min_weight": round(draft.total * 0.08)}
    draft.case["lanes"].append(contract | least | _per_km(0.033, 0.03))


def _sizes(draft: _Draft) -> None:
    draft.further += [
        {
            "name": depot["name"],
            "size": size,
            "capacity": round(depot["capacity"] * scale),
            "storage": round(depot["storage"] * scale),
            "fixed_cost": round(depot["fixed_cost"] * scale**0.6),
        }
        for depot in draft.depots
        for size, scale in (("S", 0.45), ("M", 1), ("L", 1.9))
    ]


def _timing(draft: _Draft) -> None:
    for number, depot in enumerate(draft.depots):
        depot["timing"] = "once"
        if number % 5:
            depot["investment"] = 2 * depot["fixed_cost"]
        else:
            depot.update(status="existing", closing_cost=depot["fixed_cost"])


def _recipes(draft: _Draft) -> None:
    products = list(draft.case["products"])
    parts = [f"M{number + 1}" for number in range(4)]
    draft.case["products"] += parts
    supplier = {"kind": "supplier", "products": "listed", "emissions": 5}
    supplier["capacity"] = round(draft.total * 0.9)
    draft.plants += [{"name": f"S{n + 1}", **supplier, **draft.place()} for n in range(6)]
    draft.further += [
        {
            "name": f"S{n + 1}",
            "product": parts[m % 4],
            "unit_cost": round(draft.random.uniform(20, 35)),
        }
        for n in range(6)
        for m in (n, n + 1)
    ]
    draft.case["recipes"] = [
        {"site": "plant", "product": product, "uses": parts[(n + step) % 4], "quantity": quantity}
        for n, product in enumerate(products)
        for step, quantity in ((0, 1.2), (1, 0.8))
    ]
    draft.case["lanes"].append({"from": "supplier", "to": "plant", **_per_km(0.02, 0.005)})


def _service(draft: _Draft) -> None:
    for customer in draft.customers:
        customer["target_distance"] = 650
    draft.case.setdefault("rules", []).append({"total": "coverage", "min": 0.9})


def _carbon(draft: _Draft) -> None:
    cap = {"total": "emission_rate", "max": round(194 * draft.monthly)}
    draft.case.setdefault("rules", []).append(cap)


def _lateral(draft: _Draft) -> None:
    draft.case["lanes"].append({"from": "depot", "to": "depot", **_per_km(0.035, 0.03)})


FEATURES: dict[str, Callable[[_Draft], None]] = {
    "base": lambda draft: None,
    "single": _single,
    "trucks": _trucks,
    "minloads": _minloads,
    "discounts": _discounts,
    "sizes": _sizes,
    "timing": _timing,
    "recipes": _recipes,
    "service": _service,
    "carbon": _carbon,
    "lateral": _lateral,
}
