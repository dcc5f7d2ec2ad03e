"""One plan as tidy tables. Their columns are the same for every case, and units are cells."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields
from itertools import chain

import numpy as np
import pyarrow as pa

from supplychain_cli.case.places.coordinates import Coordinates, coordinates_of
from supplychain_cli.decide.details import details_of, site_choices
from supplychain_cli.decide.facts import Inspector, PlanFacts
from supplychain_cli.decide.proposal.cash import Cash, PeriodCash
from supplychain_cli.decide.proposal.cost_to_serve import PARTS, cost_to_serve
from supplychain_cli.decide.proposal.reading import Reading, is_discounted, undiscounted
from supplychain_cli.decide.proposal.sources import sources_of
from supplychain_cli.decide.run_facts import RunFacts
from supplychain_cli.model.case import Case
from supplychain_cli.model.frame import Frame
from supplychain_cli.model.today import open_today
from supplychain_cli.runs.candidates import proof_scope
from supplychain_cli.runs.formats import unit_of
from supplychain_cli.runs.plans import positions
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.tables import STATE_COLUMNS
from supplychain_cli.sheets import Cell, Sheet

Rows = Iterator[Sequence[Cell]]
SITES = (
    "site kind status open open_today capacity added_capacity throughput unit utilisation "
    "peak_utilisation lat lon size open_periods closes"
)
CUSTOMERS = "customer demand delivered unmet unit service lat lon"
DISRUPTIONS = "disruption probability period promised delivered shortfall unit"
COST_TO_SERVE = (
    "customer product demand source delivered cost cost_per_unit source_today delivered_today "
    f"cost_today cost_per_unit_today change {' '.join(PARTS)} quantity_unit money_unit"
)
CASH_FLOWS = " ".join([*(field.name for field in fields(PeriodCash)), "unit"])
RULES = "rule total min max least most min_share max_share least_share most_share binding"


def plan_sheets(run: Run, plan: int) -> list[Sheet]:
    results = RunFacts(run)
    case = run.case
    reading = results.appraiser.reading(plan)
    facts = results.of_plan(plan)
    plain = Inspector(undiscounted(case)).facts(reading.plan) if is_discounted(case) else facts
    cash = results.appraiser.cash(reading)
    places = coordinates_of(case)
    returns = _returns(case, cash) if cash else ()
    summary = chain(_summary(results, plan, facts), returns, _remarks(case, places))
    amount = case.units.get("quantity", "")
    rate = f"{amount or 'units'}/{case.units.get('time', 'unit of time')}"

    def stored(name: str, **units: str) -> Sheet:
        table = getattr(run.tables, name)
        return _stored(name, table.filter(table["plan"].to_numpy() == plan), reading.network, units)

    def made(name: str, header: str, rows: Rows) -> Sheet:
        return Sheet(name, header.split(), ([_cell(cell) for cell in row] for row in rows))

    sheets = [
        made("summary", "item value unit today change", summary),
        made("sites", SITES, _sites(run, facts, rate, places)),
        made("costs", "group component amount unit undiscounted", _costs(case, facts, plain)),
        made("customers", CUSTOMERS, _served(case, facts, places)),
        stored("flows", unit=rate),
        stored("operations", intake_unit=rate, stock_unit=amount),
        stored("repairs", unit=rate),
        stored("promises", unit="share of demand"),
        made("disruptions", DISRUPTIONS, _disruptions(case, facts, rate)),
        made("cost_to_serve", COST_TO_SERVE, _cost_to_serve(reading, results.appraiser.today)),
    ]
    if outlets := details_of(case, facts)["outlets"]:
        taken = ([row["customer"], row["taken"], amount] for row in outlets)
        sheets.append(made("outlets", "customer taken unit", taken))
    if case.lanes.optional.any():
        sheets.append(stored("lanes"))
    if np.isfinite(case.lanes.vehicle_capacity).any():
        sheets.append(stored("trips"))
    if case.recipes is not None:
        sheets.append(stored("production", unit=rate))
    if rules := details_of(case, facts)["rules"]:
        sheets.append(made("rules", RULES, ([r[key] for key in RULES.split()] for r in rules)))
    if cash:
        money = case.units.get("money", "")
        sheets.append(made("cash_flows", CASH_FLOWS, ((*astuple(p), money) for p in cash.periods)))
    return sheets


def _cell(cell: Cell) -> Cell:
    """As Python's own type, and alike in a CSV file and a workbook."""
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if not isinstance(cell, float):
        return cell
    return None if np.isnan(cell) else "unlimited" if np.isinf(cell) else cell + 0.0


def _summary(results: RunFacts, plan: int, facts: PlanFacts) -> Rows:
    run = results.run
    case = run.case
    baseline = results.baseline
    yield "case", case.name, "", None, None
    yield "plan", plan, "", None, None
    today = np.full(len(case.objectives), np.nan) if baseline is None else baseline.values
    for name, value, now in zip(case.objectives, run.values[plan - 1], today, strict=True):
        yield name, value, unit_of(name, case), now, value - now
    for measure, value in zip(case.measures, facts.measures, strict=True):
        if measure.name not in case.objectives:
            yield measure.name, value, measure.unit, None, None
    yield "horizon", sum(p.duration for p in case.periods), case.units.get("time", ""), None, None
    if case.customers.price.any():
        yield "revenue", facts.revenue, case.units.get("money", ""), None, None
    if case.disruptions:
        yield "added_recovery", facts.added_recovery, "", None, None
    if (gap := run.front["gap"][plan - 1].as_py()) is not None:
        yield "gap", gap, "", None, None


def _returns(case: Case, cash: Cash) -> Rows:
    """The summary's rows on the saving and the payback."""
    money, time = (case.units.get(kind, "") for kind in ("money", "time"))
    gain = "profit_gain" if cash.objective == "profit_rate" else "running_saving"
    yield gain, cash.saving, money, None, None
    if cash.years:
        yield f"{gain}_a_year", cash.saving_a_year, f"{money}/year" if money else "", None, None
    yield "one_off_cost", cash.one_off, money, None, None
    if cash.one_off > 0:
        yield "payback", np.inf if cash.payback is None else cash.payback, time, None, None
    if is_discounted(case):
        yield f"{gain}_present_value", cash.present_value, money, None, None
        yield "net_present_value", cash.net_present_value, money, None, None


def _remarks(case: Case, places: Coordinates) -> Rows:
    if scope := proof_scope(case):
        yield "proof_scope", scope.strip(), "", None, None
    if places.credit:
        yield "places_credit", places.credit, "", None, None


def _sites(run: Run, facts: PlanFacts, rate: str, places: Coordinates) -> Rows:
    sites = run.case.sites
    used = facts.sites
    today = open_today(run.case)
    for n, name in enumerate(sites.name):
        status = "optional" if sites.optional[n] else "closed" if sites.closed[n] else "open"
        chosen = site_choices(run.case, facts, n)
        yield (
            *(
                name,
                sites.kind[n],
                "existing" if sites.existing[n] else status,
                used.opened[n],
                today[n] if run.case.baseline else None,
            ),
            *(used.capacity[n], used.added[n], used.throughput[n], rate),
            *(used.utilisation[n], used.peak_utilisation[n], places.lat[n], places.lon[n]),
            *(chosen["size"], "; ".join(chosen["open_periods"]) or None, chosen["closes"]),
        )


def _costs(case: Case, facts: PlanFacts, plain: PlanFacts) -> Rows:
    for group in ("investment", "operating"):
        for component, amount in getattr(facts, group).items():
            paid = getattr(plain, group).get(component, 0.0)
            yield group, component, amount, case.units.get("money", ""), paid


def _served(case: Case, facts: PlanFacts, places: Coordinates) -> Rows:
    unit = case.units.get("quantity", "")
    served = zip(case.customers.name, facts.demand, facts.delivered, strict=True)
    only_outlet = case.customers.only_outlet
    for node, (name, demand, sent) in enumerate(served, len(case.sites.name)):
        if only_outlet[node - len(case.sites.name)]:
            continue
        unmet = demand - sent if demand - sent > 1e-9 * demand else 0.0
        service = 1 - unmet / demand if demand else None
        yield name, demand, sent, unmet, unit, service, places.lat[node], places.lon[node]


def _cost_to_serve(plan: Reading, today: Reading | None) -> Rows:
    case = plan.case
    plans = [(side.case, side.plan) for side in (plan, today) if side]
    served = [cost_to_serve(*p) for p in plans]
    sources = [sources_of(*p) for p in plans]
    costs = [each.cost for each in served]
    units = case.units
    listed = (served[0].demand > 0) | np.any(costs, axis=0)
    is_outlet = case.spread(case.customers.outlet).any(axis=0)
    demand = np.where(is_outlet & (served[0].demand == 0), np.nan, served[0].demand)
    for customer, product in np.argwhere(listed.T).tolist():
        cell = (product, customer)
        cells = list[Cell]()
        for each, sites, cost in zip(served, sources, costs, strict=True):
            names = "; ".join(sites.get((customer, product), ()))
            sent = each.delivered[cell]
            cells += [names or None, sent, cost[cell], cost[cell] / sent if sent else None]
        cells += [costs[0][cell] - costs[1][cell]] if today else [None] * 5
        yield (
            *(case.customers.name[customer], case.products[product], demand[cell]),
            *(*cells, *(part[cell] for part in served[0].parts.values())),
            *(units.get("quantity", ""), units.get("money", "")),
        )


def _disruptions(case: Case, facts: PlanFacts, rate: str) -> Rows:
    for event in facts.disruptions:
        for period, due, sent in zip(case.periods, event.promised, event.delivered, strict=True):
            short = due - sent if due - sent > 1e-9 * due else 0.0
            yield event.name, event.probability, period.name, due, sent, short, rate


def _stored(name: str, table: pa.Table, frame: Frame, units: dict[str, str]) -> Sheet:
    """A table of the run, with what is needed to add up its states."""
    table = table.drop_columns("plan")
    for column, unit in units.items():
        table = table.append_column(column, pa.repeat(unit, len(table)))
    if STATE_COLUMNS[0] in table.column_names:
        state = positions(frame, table, "state")
        durations = [frame.case.periods[stage.period].duration for stage in frame.case.stages]
        duration = np.array(durations)[frame.states.stage[state]]
        table = table.append_column("probability", pa.array(frame.states.probability[state]))
        table = table.append_column("duration", pa.array(duration))
    if name == "flows":  # the released columns keep their places
        for later in ("mode", "to_kind"):
            table = table.drop_columns(later).append_column(later, table[later])

    def rows() -> Rows:
        for batch in table.to_batches(20_000):
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)

    return Sheet(name, table.column_names, rows())
