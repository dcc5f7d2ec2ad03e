"""The plan that `pick` chose, or the one that comes closest."""

from supplychain_cli.account.amounts import command
from supplychain_cli.account.document import Document, Item, Part, Verbatim
from supplychain_cli.account.objectives import extremes, objective_table, plan_prices, today_part
from supplychain_cli.account.style import Style
from supplychain_cli.decide.views import View
from supplychain_cli.runs.formats import number


def choice_account(view: View, kept: bool, style: Style) -> Document:
    own = view["plan"]
    columns = {f"Plan {view['plan']}": view}
    notes = []
    title = f"plan {own} of {view['plans']:,}"
    if view["refined"]:
        nearest = view["front_plan"]
        own = nearest["plan"] if view["on_front"] else None
        title = f"plan {own} of {view['plans']:,}, which refining did not improve"
        columns = {f"Plan {nearest['plan']}": nearest}
        if not view["on_front"]:
            title = "a refined plan, verified"
            columns = {"Refined": view} | columns
            role = "best" if view["plans_meeting"] else "closest"
            notes = [f"Plan {nearest['plan']} is the {role} on the front."]
        notes += view["notes"]
    ending = "To keep it for show, export and report, add --out DIR."
    if view["plan"] is not None:
        ending = f"In full: {command('show', view['run'], view['plan'])}"
    return [
        [f"{view['case']}: {title}", *_asked(view)],
        _plan(view, columns, style),
        [*notes],
        today_part(view, style),
        plan_prices(view, own),
        [Verbatim(f"Written to {view['run']}") if kept else "", Verbatim(ending)],
    ]


def closest_account(view: View, style: Style) -> Document:
    plan = f"Plan {view['plan']}"
    lines: Part = [f"No plan on the front meets the requirements. {plan} comes closest:"]
    for miss in view["missed"]:
        text = f"it does not have {miss['requirement']}"
        if name := miss.get("objective"):
            text = f"it misses {miss['requirement']} by {number(miss['by'])} {view['units'][name]}"
            if style.case.objective(name).is_share:
                text = f"it misses {miss['requirement']} by {number(miss['by'])}"
                if miss["by"] > 1:
                    text += f" ({name} is a share: write 0.95 or 95%)"
        lines.append(Item("  ", text))
    return [lines, _plan(view, {plan: view}, style), today_part(view, style)]


def _asked(view: View) -> Part:
    weights = ", ".join(f"{name}={weight:g}" for name, weight in view["weights"].items() if weight)
    method = {
        "balanced": "equal weights on objectives scaled to their ranges",
        "weights": f"weights {weights}, on objectives scaled to their ranges",
        "knee": "the knee, where the front bulges furthest towards the ideal",
    }[view["method"]]
    lines: Part = [Item("Chosen by: ", method)]
    if view["requirements"]:
        met = f"met by {view['plans_meeting']:,} of {view['plans']:,} on the front"
        lines.append(Item("Required:  ", f"{'; '.join(view['requirements'])} ({met})"))
    return lines


def _plan(view: View, columns: dict[str, View], style: Style) -> Part:
    lead = "Optional sites opened: " if view["choices"] == view["open_sites"] else "Chosen: "
    return [
        objective_table(view, columns | extremes(view)),
        Item(lead, style.names(view["choices"])),
    ]
