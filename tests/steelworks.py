"""Seeded cases with groups, outlets and sources that receive, and a plain MILP of their own.

The pit sells ore, and the yard sells steel. The mill makes steel and slag from ore. Mill and yard
ship steel to each other. The tip takes any slag. The spot market takes any steel in period 2.
"""

import random
from collections import defaultdict
from itertools import product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

GOODS = ("ore", "steel", "slag")
DURATION = {"1": 1, "2": 2}
CHANCE = {"low": 0.4, "high": 0.6}
GROUPS = {"Pit": "North", "Mill": "North", "Yard": "South", "Shop": "South", "Spot": "North"}
PLENTY = 1e4


class Steelworks:
    def __init__(self, seed):
        draw = random.Random(seed).randint
        self.sells = seed % 2 == 0
        self.fire = 0.2 if seed % 3 else 0.0
        self.single = seed % 4 < 2
        self.demand = {when: draw(10, 40) for when in product(DURATION, CHANCE)}
        self.sizes = {"small": (draw(20, 30), draw(5, 20)), "large": (draw(60, 90), draw(20, 60))}
        self.unit_cost = {"Pit": draw(1, 2), "Mill": draw(1, 3), "Yard": draw(5, 14)}
        self.yard_rate = draw(3, 12)
        self.yard_fixed = draw(1, 30)
        self.least_steel = draw(0, 25)
        self.price = {"Shop": draw(20, 30), "Spot": draw(6, 16), "Tip": draw(0, 1)}
        self.within, self.across, self.direct = draw(1, 2), draw(2, 3), draw(3, 12)

    def case(self):
        sites = [
            {"name": "Pit", "products": ["ore"]},
            {"name": "Mill", "kind": "works", "source": True, "products": ["ore"], "storage": 9},
            {"name": "Yard", "kind": "works", "source": True, "products": ["steel"]},
        ]
        for site in sites:
            site |= {"groups": [GROUPS[site["name"]]], "unit_cost": self.unit_cost[site["name"]]}
        sites[1] |= {"holding_cost": 1}
        sites[2] |= {
            "status": "optional",
            "fixed_cost": self.yard_fixed,
            "max_rate": self.yard_rate,
        }
        sites += [{"name": "Mill", "product": "ore", "max_rate": 0}]
        for size, (capacity, fixed) in self.sizes.items():
            sites += [{"name": "Mill", "size": size, "capacity": capacity, "fixed_cost": fixed}]
        shop = {"name": "Shop", "groups": ["South"], "min_service": 0.3, "penalty": 2}
        shop |= {"lost_sale_cost": 18, "single_source": self.single}
        customers = [shop, {"name": "Tip"}, {"name": "Spot", "groups": ["North"]}]
        for customer in customers:
            customer |= {"price": self.price[customer["name"]]}
            customer.setdefault("min_service", 0)
        customers += [
            {"name": "Shop", "product": "steel", "period": t, "scenario": s, "demand": demand}
            for (t, s), demand in self.demand.items()
        ]
        customers += [{"name": "Tip", "product": "slag", "demand": "unlimited"}]
        customers += [{"name": "Spot", "product": "steel", "period": "2", "demand": "unlimited"}]
        steel = {"product": "steel"}
        case = {
            "objectives": ["profit_rate" if self.sells else "cost"],
            "products": list(GOODS),
            "periods": [{"name": t, "duration": d} for t, d in DURATION.items()],
            "scenarios": [{"name": s, "probability": p} for s, p in CHANCE.items()],
            "sites": sites,
            "customers": customers,
            "recipes": [
                {"site": "North (works)", "product": "steel", "uses": "ore", "quantity": 2},
                {"site": "North (works)", "product": "steel", "yields": "slag", "quantity": 0.5},
            ],
            "lanes": [
                {"from": "Pit", "to": "Mill", "product": "ore", "cost": 1},
                {"from": "Mill", "to": "Tip", "product": "slag", "cost": 1},
                {"from": "works", "to": "works", "cost": 1, **steel},
                {"from": "works", "to": "Shop", "cost": self.direct, **steel},
                {"from": "South", "to": "Shop", "cost": self.within, **steel},
                {
                    "from": "works",
                    "to": "North",
                    "to_kind": "customer",
                    "cost": self.across,
                    **steel,
                },
            ],
            "rules": [{"total": "intake", "site": "North", "min": self.least_steel, **steel}],
        }
        if self.fire:
            struck = {"site": "North (works)", "impact": 0.5, "probability": self.fire}
            case["disruptions"] = [{"name": "fire", **struck}]
        return case

    def optimum(self):
        plain = _Program()
        sizes = {size: plain.column(size, 1, whole=True) for size in self.sizes}
        yard = plain.column("yard", 1, whole=True)
        from_mill = plain.column("from mill", 1, whole=True)
        level = plain.column("level", 1)
        plain.row({level: 1}, 0.3, 1)
        plain.row(dict.fromkeys(sizes.values(), 1), 1, 1)
        horizon = sum(DURATION.values())
        plain.costs[yard] += horizon * self.yard_fixed
        for size, (_, fixed) in self.sizes.items():
            plain.costs[sizes[size]] += horizon * fixed
        lanes = {("Mill", "Yard"): 1, ("Yard", "Mill"): 1, ("Mill", "Shop"): self.direct}
        lanes |= {("Yard", "Shop"): self.within}
        lanes |= dict.fromkeys([("Mill", "Spot"), ("Yard", "Spot")], self.across)
        lost_sales = 0.0
        for scenario, burns, period in product(
            CHANCE, (False, True)[: 1 + bool(self.fire)], DURATION
        ):
            at = (scenario, burns, period)
            duration = DURATION[period]
            weight = CHANCE[scenario] * (self.fire if burns else 1 - self.fire) * duration
            flow = {
                ends: plain.column((at, ends), 0 if (ends[1], period) == ("Spot", "1") else PLENTY)
                for ends in lanes
            }
            made, ore, tipped = (plain.column((at, n), PLENTY) for n in ("made", "ore", "tipped"))
            bought = plain.column((at, "bought"), self.yard_rate)
            rates = {flow[ends]: cost for ends, cost in lanes.items()}
            for ends in lanes:
                rates[flow[ends]] -= self.sells * self.price.get(ends[1], 0) + 18 * (
                    ends[1] == "Shop"
                )
            rates |= {made: 1.5 * self.unit_cost["Mill"], ore: 1 + self.unit_cost["Pit"]}
            rates |= {tipped: 1 - self.sells * self.price["Tip"], bought: self.unit_cost["Yard"]}
            out = {s: {flow[e]: 1 for e in lanes if e[0] == s} for s in ("Mill", "Yard")}
            gains = {
                "ore": {ore: 1, made: -2},
                "slag": {made: 0.5, tipped: -1},
                "steel": {made: 1, flow["Yard", "Mill"]: 1, **dict.fromkeys(out["Mill"], -1)},
            }
            stocks = {good: plain.column((at, "stock", good), 9) for good in GOODS}
            for good, stock in stocks.items():
                change = {stock: -1 / duration}
                rates[stock] = 0.5
                if period == "2":
                    before = plain.names[(scenario, burns, "1"), "stock", good]
                    change[before] = 1 / duration
                    rates[before] = 0.5
                plain.row(gains[good] | change, 0, 0)
            plain.row(dict.fromkeys(stocks.values(), 1), 0, 9)
            plain.row(out["Yard"] | {bought: -1, flow["Mill", "Yard"]: -1}, 0, 0)
            plain.row(out["Yard"] | {yard: -PLENTY}, -np.inf, 0)
            room = {sizes[s]: -own[0] * (0.5 if burns else 1) for s, own in self.sizes.items()}
            plain.row({made: 1.5} | room, -np.inf, 0)
            plain.row(out["Mill"] | {tipped: 1} | room, -np.inf, 0)
            demand = self.demand[period, scenario]
            served = {flow["Mill", "Shop"]: 1, flow["Yard", "Shop"]: 1}
            lost_sales += 18 * weight * demand
            if self.fire:
                short = plain.column((at, "short"), PLENTY * burns)
                rates[short] = 2
                plain.row(served | {short: 1, level: -demand}, 0, 0)
            else:
                plain.row(served, 0.3 * demand, demand)
            if not burns:
                plain.row({made: 1}, self.least_steel, np.inf)
            if self.single and not burns:
                plain.row({flow["Mill", "Shop"]: 1, from_mill: -demand}, -np.inf, 0)
                plain.row({flow["Yard", "Shop"]: 1, from_mill: demand}, -np.inf, demand)
            for column, rate in rates.items():
                plain.costs[column] += weight * rate
        cost = plain.least() + lost_sales
        return -cost / horizon if self.sells else cost


class _Program:
    def __init__(self):
        self.names = {}
        self.columns = []
        self.rows = []
        self.costs = defaultdict(float)

    def column(self, name, most, whole=False):
        self.columns.append((most, whole))
        return self.names.setdefault(name, len(self.names))

    def row(self, terms, least, most):
        self.rows.append((terms, least, most))

    def least(self):
        numbers = range(len(self.columns))
        most, whole = zip(*self.columns, strict=True)
        terms, lower, upper = zip(*self.rows, strict=True)
        rows = LinearConstraint([[own.get(n, 0) for n in numbers] for own in terms], lower, upper)
        costs = [self.costs[n] for n in numbers]
        exact = {"mip_rel_gap": 0}
        return milp(
            costs, constraints=rows, bounds=Bounds(0, most), integrality=whole, options=exact
        ).fun
