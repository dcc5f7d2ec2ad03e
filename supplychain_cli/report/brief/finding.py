"""The report's opening: what to do, what that saves, and what is to be said against it."""

from dataclasses import asdict, dataclass

from supplychain_cli.decide.designs import as_it_stands, moves_between, site_names
from supplychain_cli.decide.proposal.needless.goods import needless_goods
from supplychain_cli.decide.proposal.reading import IN_MONEY, is_discounted
from supplychain_cli.report.brief import wording
from supplychain_cli.report.brief.amounts import percent, roughly
from supplychain_cli.report.brief.parts import Proposal, few, moves_text, sentences
from supplychain_cli.report.data import SERVED
from supplychain_cli.runs.baseline import baseline_finding

LONGEST_HEADLINE = 190  # characters: two lines
MOST_GOODS = 5


@dataclass(frozen=True)
class Finding:
    headline: str
    lede: str
    cautions: list[str]


def finding_of(proposal: Proposal) -> Finding:
    lede = sentences(baseline_finding(proposal.run), _gain_text(proposal), _unmet(proposal))
    return Finding(_headline(proposal), lede, _cautions(proposal))


def _headline(proposal: Proposal) -> str:
    case, today, choices = proposal.run.case, proposal.today, proposal.plan.facts.choices
    moves = moves_between(case, today.facts.choices if today else as_it_stands(case), choices)
    if moves:
        texts = [moves_text(moves, most) for most in range(12, 2, -1)]
        text = next((text for text in texts if len(text) <= LONGEST_HEADLINE), texts[-1])
    elif today or case.sites.existing.any():
        text = "keep today's sites"
    elif case.sites.optional.any():
        text = "open no optional site"
    else:
        text = f"the sites are given: use {few(site_names(case, choices.opened))}"
    return f"{text[0].upper()}{text[1:]}."


def _gain_text(proposal: Proposal) -> str:
    cash, business, style = proposal.cash, proposal.business, proposal.style
    if not (cash and business and cash["objective"]):
        return ""
    text = wording.saving_text(cash, "That", style)
    rerouting, sites, years = cash["from_rerouting"], cash["from_sites"], cash["years"] or 1
    if rerouting and sites and min(rerouting, sites) > 0 and business.moves:
        text += (
            f": {roughly(rerouting / years)} from re-routing today's sites, and "
            f"{roughly(sites / years)} from changing the sites"
        )
    return sentences(
        f"{text}.", wording.revenue_text(cash, style), wording.present_value_text(cash, style)
    )


def _cautions(proposal: Proposal) -> list[str]:
    style, goods = proposal.style, needless_goods(proposal.appraiser.reading(proposal.number))
    worse = proposal.business.worse if proposal.business else ()
    case = proposal.run.case
    discounted = [each.name for each in worse if each.name in IN_MONEY and is_discounted(case)]
    setbacks = wording.worse_text([asdict(setback) for setback in worse], style)
    texts = [sentences(setbacks, wording.discounted_text(discounted, case.discount_rate, style))]
    texts += [wording.needless_text(asdict(each), style) for each in goods[:MOST_GOODS]]
    if (rest := len(goods) - MOST_GOODS) > 0:
        texts.append(f"There are {rest:,} more like these; supplychain show --all lists them.")
    return [text for text in texts if text]


def _unmet(proposal: Proposal) -> str:
    """A saving from turning demand away must not go unnoticed."""
    plan, today = proposal.plan, proposal.today
    if plan.served >= SERVED:
        return ""
    before = f", where today leaves {percent(1 - today.served)}" if today else ""
    if today and percent(1 - today.served) == percent(1 - plan.served):
        before = ", as today does"
    return f"It leaves {percent(1 - plan.served)} of demand unmet{before}."
