"""The model's components. Each is one file of this folder, with any of these:

- `TURNED_ON_BY`, the fields and objectives of which a case must use one; or else `applies(case)`.
  With neither, it is always on;
- `FIELDS` and `OBJECTIVES`, as `model/declared.py` describes them;
- `DECISIONS`, and `decisions(model)` to give them their entries and share sums with the others;
- `rows(model)`, its constraints;
- `cuts(model, entries)`, a list of rows from `model.cut` that hold for every plan, and that these
  values of the entries break. The values end in 1 and 0, and may be fractional;
- `terms(model, account)`, what it adds to an account such as `operating`, as (label, sum) pairs.
  A term is an amount in its state, if that comes about; one without a state is certain;
- `varying(case)`, by account, whether a decision may change those terms. An objective is warned
  of if its accounts are named, and by no component as varying;
- `misfits(case)`, each a `Misfit` that `check` reports at the row which gives the field;
- `as_today(case)` and `without_site(case, site)`, the case without what lapses in today's network,
  and when a site is lost.

A component may read the decisions of those before it, and in `rows` and `terms` those of all.
"""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import FIELDS, OBJECTIVES, Misfit
from supplychain_cli.model.model import Component, Decision

# Others read the decisions of the first, and the last read those of all. The rest go between.
_FIRST = (
    *("sites", "timing", "sizes", "lanes", "optional_lanes", "trips", "recipes", "stock"),
    *("service", "repairs", "capacity", "sourcing", "loads", "social", "measures"),
)
_LAST = ("risk", "rules")
COMPONENTS: list[Component] = []


def register(component: Component, position: int = -len(_LAST)) -> None:
    COMPONENTS.insert(position, component)
    FIELDS.update(getattr(component, "FIELDS", {}))
    known = [*OBJECTIVES.values(), *getattr(component, "OBJECTIVES", ())]
    OBJECTIVES.clear()
    OBJECTIVES.update({own.name: own for own in sorted(known, key=lambda own: own.position)})


def components_of(case: Case | None) -> list[Component]:
    """Those that a case uses, or all."""
    return [component for component in COMPONENTS if case is None or _is_on(component, case)]


def _is_on(component: Component, case: Case) -> bool:
    if hasattr(component, "TURNED_ON_BY"):
        return any(name in case.additions or case.uses(name) for name in component.TURNED_ON_BY)
    return not hasattr(component, "applies") or component.applies(case)


def changed_by_each(case: Case, hook: str, *arguments: Any) -> Case:
    for component in components_of(case):
        if hasattr(component, hook):
            case = getattr(component, hook)(case, *arguments)
    return case


def misfits_of(case: Case) -> list[Misfit]:
    finders = (own.misfits for own in components_of(case) if hasattr(own, "misfits"))
    return [misfit for find in finders for misfit in find(case) if misfit.things.any()]


def varying_accounts(case: Case) -> dict[str, bool]:
    """False only where nothing in the account depends on a decision."""
    varies: dict[str, bool] = {}
    for component in components_of(case):
        for account, own in getattr(component, "varying", lambda _: {})(case).items():
            varies[account] = varies.get(account, False) or own
    varies["operating"] |= bool(case.carbon_price) and varies["emissions"]
    return varies


def beyond_routing(case: Case) -> set[str]:
    """The fields and objectives in use that bring rows or decisions of their own."""
    switches = (name for own in COMPONENTS for name in getattr(own, "TURNED_ON_BY", ()))
    routable = {path for path, facts in FIELDS.items() if facts.routable}
    return {*case.additions, *filter(case.uses, switches)} - routable


def stored_decisions(case: Case | None = None) -> list[Decision]:
    """What a plan holds: the design first, and then what is decided in each state."""
    found = [d for c in components_of(case) for d in getattr(c, "DECISIONS", ()) if d.table]
    return sorted(found, key=lambda decision: "state" in decision.axes)


_others = sorted({module.name for module in iter_modules(__path__)} - {*_FIRST, *_LAST})
for _name in (*_FIRST, *_others, *_LAST):
    register(import_module(f"{__name__}.{_name}"), len(COMPONENTS))
