"""Why this plan, and what the other notable plans would cost and buy."""

from collections.abc import Mapping
from dataclasses import asdict

from supplychain_cli.decide.designs import choices_of, moves_between, opened_of, site_names
from supplychain_cli.decide.prices import front_prices
from supplychain_cli.decide.proposal.lead import Alternative, alternatives_to, leading_plan
from supplychain_cli.decide.proposal.reading import discounted_objectives
from supplychain_cli.report.brief.amounts import about, horizon_of, roughly
from supplychain_cli.report.brief.cards import change_text
from supplychain_cli.report.brief.parts import Grid, Proposal, Section, few, moves_text, sentences
from supplychain_cli.report.brief.wording import setback_text
from supplychain_cli.report.measures import in_words
from supplychain_cli.report.proof import CUT_SHORT
from supplychain_cli.runs.formats import number

MOST_PRICES = 2
WEAK = 0.75  # of the way from the best to the worst


def alternatives_section(proposal: Proposal) -> Section | None:
    run = proposal.run
    if run.front.num_rows == 1:
        return None
    choices, rows = choices_of(run), []
    for other in alternatives_to(run, proposal.number):
        moves = moves_between(run.case, choices[proposal.number - 1], choices[other.plan - 1])
        if choices[proposal.number - 1].lanes == choices[other.plan - 1].lanes:
            moves.pop("use", None)
        verbs = {"open": "with", "close": "without", "run": "with"}
        sites = "; ".join(
            moves_text({verbs.get(verb, verb): things}) for verb, things in moves.items()
        )
        rows.append(
            [
                f"Plan {other.plan}: {in_words(other.role, proposal.measures)}",
                sites or "the same",
                "\n".join(_costs(proposal, other)) or "nothing",
                "\n".join(_changes(proposal, other.buys)) or "nothing",
            ]
        )
    paragraphs = [
        sentences(_why(proposal), _weak_spot(proposal), CUT_SHORT.get(run.record["status"], "")),
        sentences(_settled_sites(proposal), _trade_offs(proposal)),
    ]
    columns = ["Instead", "Its sites", "It costs", "It buys"]
    grid = Grid(f"Against plan {proposal.number}", columns, rows, words=range(4))
    return Section("alternatives", "The alternatives", [*filter(None, paragraphs)], [grid])


def _costs(proposal: Proposal, other: Alternative) -> list[str]:
    worse = proposal.appraiser.worse_than_plan(other.plan, proposal.number)
    unasked = [
        setback_text(asdict(each), proposal.style) for each in worse if not each.is_objective
    ]
    return _changes(proposal, other.costs) + [text[0].upper() + text[1:] for text in unasked]


def _changes(proposal: Proposal, steps: Mapping[str, float]) -> list[str]:
    texts = []
    for name, step in steps.items():
        measure, before = proposal.measures[name], proposal.plan.values[name]
        change, _ = change_text(measure, before + step, before)
        if "%" in change:
            when = f" {horizon_of(proposal.run.case)}" * (name == "cost")
            if name in discounted_objectives(proposal.run.case):
                when += ", present value"
            change += f" ({about(abs(step), measure.unit)}{when})"
        texts += [f"{measure.label}: {change}"] * bool(change)
    return texts


def _why(proposal: Proposal) -> str:
    run = proposal.run
    if "refined" in run.record:
        return str(run.record["notes"][0])
    among = f"{run.front.num_rows:,} plans that trade one objective against another"
    if proposal.number == (lead := leading_plan(run)).plan:
        return f"Plan {lead.plan} is one of {among}. {in_words(lead.reason, proposal.measures)}"
    return f"Plan {proposal.number} was chosen for this report from {among}."


def _weak_spot(proposal: Proposal) -> str:
    """Names the objective in which the plan is near the front's worst and worse than today."""
    values, today = proposal.plan.values, proposal.today
    along = {
        name: (values[name] - measure.best) / (measure.worst - measure.best)
        for name, measure in proposal.measures.items()
        if measure.varies
        and not (today and (values[name] - today.values[name]) * measure.sign <= measure.noise)
    }
    if max(along.values(), default=0) < WEAK:
        return ""
    measure = proposal.measures[max(along, key=along.__getitem__)]
    own, best = (value * measure.scale for value in (values[measure.name], measure.best))
    digits = next((n for n in range(3, 12) if roughly(own, n) != roughly(best, n)), 3)
    return (
        f"Its weak point is {measure.label.lower()}: {about(own, measure.unit, digits)}, "
        f"where the best plan has {about(best, measure.unit, digits)}."
    )


def _trade_offs(proposal: Proposal) -> str:
    prices = front_prices(proposal.run.case, proposal.appraiser.undiscounted_front)[:MOST_PRICES]
    if not prices:
        return ""
    words = {name: measure.label.lower() for name, measure in proposal.measures.items()}
    first, typical = prices[0], [price.typical for price in prices]
    costs = "; ".join(f"the best in {words[each.gained]} costs {each.text}" for each in typical)
    text = f"Next to the plan that is best in {words[first.typical.paid]}, {costs}."
    if any(each.caveat for each in typical):
        text += " Other objectives change too, so such a price is only a guide."
    elif len(prices) == 1 and number(first.least) != number(first.most):
        text += f" Step by step, that price rises from {roughly(first.least)}"
        text += f" to {roughly(first.most)}."
    return in_words(text, proposal.measures).replace(" x ", " × ")


def _settled_sites(proposal: Proposal) -> str:
    case, opened = proposal.run.case, opened_of(proposal.run)
    verb = "uses" if case.sites.existing.any() else "opens"
    groups = ("Every", opened.all(axis=0), "and"), ("No", ~opened.any(axis=0), "or")
    return " ".join(
        f"{which} plan {verb} {few(names, last)}."
        for which, sites, last in groups
        if (names := site_names(case, sites & case.sites.optional))
    )
