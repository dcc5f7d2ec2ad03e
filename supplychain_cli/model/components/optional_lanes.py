"""Lanes that are chosen for the whole horizon, at a fixed cost."""

from collections.abc import Iterator

from supplychain_cli.model.arrays import some
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.declared import FieldFacts
from supplychain_cli.model.model import Decision, Model
from supplychain_cli.model.sums import ONE, Sum

LANE_OPEN = Decision("lane_open", "lane", "whole", table="lanes", column="chosen")
DECISIONS = (LANE_OPEN,)

TURNED_ON_BY = ("lanes.optional",)
FIELDS = {"lanes.fixed_cost": FieldFacts("lump sum", usual=True)}


def decisions(model: Model) -> None:
    model.decide(LANE_OPEN, model.case.lanes.optional)
    model.lane_switches.append(model.entry(LANE_OPEN, model.index("lane").at, ONE))


def rows(model: Model) -> None:
    flow = model[FLOW]
    model.tie("open_lane", flow, model.entry(LANE_OPEN, flow.at, ONE), row=True)


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    if account == "operating":
        at = model.index("state lane", model.case.lanes.optional).at
        chosen = model.certain(Sum.of(model.entry(LANE_OPEN, at), 1.0, at))
        yield "chosen lanes", model.charge(chosen, model.case.lanes.fixed_cost, "lane")


def varying(case: Case) -> dict[str, bool]:
    return {"operating": some(case.lanes.fixed_cost)}
