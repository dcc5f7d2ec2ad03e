"""What a plan's figures would hide: what gets worse, and goods that no delivery needs."""

from supplychain_cli.account.amounts import few
from supplychain_cli.account.document import Part
from supplychain_cli.account.style import Style
from supplychain_cli.decide.views import View
from supplychain_cli.runs.formats import decimals_for, number, share

GOODS_SHOWN = 5
SETBACKS = {
    "served": "demand served",
    "delivery_distance": "mean delivery distance",
    "delivery_time": "mean delivery time",
    "inbound_distance": "distance between sites per unit delivered",
    "inbound_time": "time between sites per unit delivered",
    "emission_rate": "emissions",
    "systemic_impact": "deliveries lost to disruptions",
}


def cautions_part(view: View, style: Style) -> Part:
    setbacks = "; ".join(setback_text(setback, style) for setback in view["worse"])
    part: Part = [f"Worse than today: {setbacks}."] if setbacks else []
    part.append(style.discounted(style.case.objectives))
    goods = view["needless_goods"]
    shown = goods if style.everything else goods[:GOODS_SHOWN]
    part += [_needless_text(each, style) for each in shown]
    if rest := len(goods) - len(shown):
        part.append(f"... and {rest:,} more like these; supplychain show --all lists them.")
    return part


def setback_label(setback: View, style: Style) -> str:
    name = setback["name"]
    return style.label(name) if setback["is_objective"] else str(SETBACKS.get(name, name))


def setback_text(setback: View, style: Style) -> str:
    """Such as "coverage down from 87.0% to 71.0%"."""
    name = setback["name"]
    ends = (setback["before"], setback["after"])
    label = setback_label(setback, style)
    if setback["is_objective"] and style.is_cost(name):
        label += " over the horizon"
    if setback["is_share"]:
        before, after = map(share, ends)
        if before == after:
            places = decimals_for([100 * end for end in ends])
            before, after = (f"{number(100 * end, places)}%" for end in ends)
    else:
        before, after = map(style.figure, ends)
        if before == after:
            before, after = (number(end, decimals_for(ends)) for end in ends)
        after = f"{after} {setback['unit']}".strip()
    return f"{label} {'up' if ends[1] > ends[0] else 'down'} from {before} to {after}"


def _needless_text(goods: View, style: Style) -> str:
    what = style.amount(goods["amount"], "quantity")
    if not style.unit("quantity"):
        what += " units"
    if goods["product"]:
        what += f" of {goods['product']}"
    if not goods["is_certain"]:
        what = f"an expected {what}"
    places = goods["places"]
    periods = goods["periods"]
    when = ""
    if periods:
        when = f" in period{'s' if periods[1:] else ''} {few(periods, noun='periods')}"
    if goods["kind"] == "circles":
        text = f"Goods circle: {what} go from {' to '.join(places)} and back to {places[0]}{when}"
    elif goods["kind"] == "detour":
        text = f"Goods take a longer way: {what} go from {' to '.join(places)}{when}"
    else:
        where = "on" if goods["kind"] == "moved" else "at"
        text = f"Goods that no delivery needs: {what} are {goods['kind']} {where} "
        text += few(places, noun="places") + when
        if goods["left_at"]:
            text += f" and left in stock at {few(goods['left_at'])}"
        if goods["outlets"]:
            text += f" and sent on to {few(goods['outlets'])}"
    if not goods["causes"]:
        return f"{text}. Nothing in the case requires it."
    causes = [_cause(cause, style) for cause in goods["causes"]]
    return f"{text}, only to {few(causes, noun='causes')}."


def _cause(cause: View, style: Style) -> str:
    field = cause["field"]
    name = cause["name"]
    if field == "objective":
        return f"improve {style.label(name)}"
    if field == "rule":
        return f"meet the rule '{name}'"
    if cause["earns_rate"]:
        return f"earn the rate of {name} by reaching its {field}"
    return f"meet the {field} of {name}"
