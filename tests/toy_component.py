"""A constraint and an objective that the package does not have. As a script, it runs commands.

A site ships no more than its `max_dispatch`, or 5 more with overtime, which costs 3.
`noise` is each lane's `loudness` times its flow.
"""

import json
import math
import sys

import numpy as np

from supplychain_cli.case.fields import LANES, SITES, THIRD
from supplychain_cli.model.components import register
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.declared import FieldFacts, Objective
from supplychain_cli.model.model import Decision, ElasticField
from supplychain_cli.tables.spec import Field
from supplychain_cli.tables.values.cells import BOUND
from supplychain_cli.verify import components as verifier
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.violations import Violation, exceeds

OVERTIME = Decision("overtime", "site", "whole", table="shifts", wording="overtime at {site}")


class Dispatch:
    TURNED_ON_BY = ("sites.max_dispatch",)
    FIELDS = dict.fromkeys(TURNED_ON_BY, FieldFacts("quantity"))
    DECISIONS = (OVERTIME,)

    def decisions(self, model):
        model.decide(OVERTIME, np.isfinite(model.case.field("sites.max_dispatch")).any(axis=(0, 1)))

    def rows(self, model):
        field = model.case.field("sites.max_dispatch")
        most = model.frame.by_state(field)[:, 0]
        index = model.index("state site", np.isfinite(most))
        rows = model.rows("dispatch", index, upper=index.pick(most))
        rows.add_matching(model.shared["shipped"]).put(model.entry(OVERTIME, index.at), -5.0)
        model.make_elastic(rows, ElasticField("sites", "max_dispatch", +1), field)

    def terms(self, model, account):
        if account == "investment":
            yield "overtime", model[OVERTIME] * 3.0


class Noise:
    TURNED_ON_BY = ("lanes.loudness",)
    FIELDS = dict.fromkeys(TURNED_ON_BY, FieldFacts(routable=True))
    OBJECTIVES = (Objective("noise", "Street noise", "What the neighbours hear.", "dB"),)

    def terms(self, model, account):
        if account == "noise":
            yield "lorries", model.charge(model[FLOW], model.case.field("lanes.loudness"), "lane")


def check(batch):
    if "max_dispatch" in batch.case.sites.more:
        most = batch.by_state(batch.case.sites.more["max_dispatch"])[:, 0]
        most = most + 5 * batch.decision("shifts", "overtime")[:, None]
        for plan, _, site in np.argwhere(exceeds(batch.shipped.sum(axis=2), most)):
            message = f"{batch.case.sites.name[site]} ships too much"
            yield Violation("max_dispatch", message, batch.first + int(plan) + 1)


def investment(batch):
    return Term(once=3 * batch.decision("shifts", "overtime").sum(axis=1))


def noise(batch):
    return Term(batch.over_flows(batch.by_flow(batch.case.lanes.more["loudness"])))


def register_all():
    SITES.fields["max_dispatch"] = Field(
        BOUND, math.inf, ("period", "scenario"), "quantity/time", since=THIRD
    )
    LANES.fields["loudness"] = Field(since=THIRD, varies=("product", "period", "scenario"))
    register(Dispatch())
    register(Noise())
    terms = {"noise": noise, "investment": investment}
    verifier.COMPONENTS.append(Component(check, terms, {"shifts": ("site", ("overtime",))}))


def main():
    from command_line import supplychain

    from supplychain_cli.studies import local

    # A batch's workers are new processes, which must register the toys for themselves.
    local.START = local.START.replace("from {}", "import toy_component; from {}")

    results = {name: supplychain(*line.split()) for name, line in json.load(sys.stdin).items()}
    print(json.dumps({name: (own.exit_code, own.output) for name, own in results.items()}))


register_all()
if __name__ == "__main__":
    main()
