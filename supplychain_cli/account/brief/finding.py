"""The report's opening: what to do, what that saves, and why this plan of the front."""

from supplychain_cli.account.amounts import few, sentences
from supplychain_cli.account.brief.proposal import Proposal
from supplychain_cli.account.cautions import cautions_part
from supplychain_cli.account.document import Document, Part
from supplychain_cli.account.front import settled_sites, weak_point
from supplychain_cli.account.lead import alternatives_part, served_text
from supplychain_cli.account.objectives import front_prices
from supplychain_cli.account.proof import CUT_SHORT
from supplychain_cli.account.saving import saving_texts
from supplychain_cli.decide.designs import as_it_stands, moves_between, site_names

LONGEST_HEADLINE = 190  # characters: two lines


def headline_of(proposal: Proposal) -> str:
    """The moves as an order, such as "Open A; close B", to fit two lines."""
    case = proposal.run.case
    today = proposal.today
    choices = proposal.plan.choices
    if moves := moves_between(case, today.choices if today else as_it_stands(case), choices):
        for most in range(12, 2, -1):
            text = "; ".join(
                f"{verb} {few(things, noun='lanes' if verb == 'use' else 'sites', most=most)}"
                for verb, things in moves.items()
            )
            if len(text) <= LONGEST_HEADLINE:
                break
    elif today or case.sites.existing.any():
        text = "keep today's sites"
    elif case.sites.optional.any():
        text = "open no optional site"
    else:
        text = f"the sites are given: use {few(site_names(case, choices.opened))}"
    return f"{text[0].upper()}{text[1:]}."


def finding_of(proposal: Proposal) -> Part:
    lead = proposal.view["lead"]
    saving = saving_texts(lead, "That", proposal.style)
    lede = sentences(proposal.view["baseline_finding"], *saving, served_text(lead, "It"))
    return [lede, *cautions_part(lead, proposal.style)]


def alternatives_of(proposal: Proposal) -> Document:
    view = proposal.view
    style = proposal.style
    if view["plans"] == 1:
        return []
    among = f"{view['plans']:,} plans that trade one objective against another"
    why = f"Plan {proposal.number} is one of {among}. {style.worded(view['lead']['reason'])}"
    if "refined" in proposal.run.record:
        why = proposal.run.record["notes"][0]
    return [
        [sentences(why, weak_point(view, style), CUT_SHORT.get(view["status"], ""))],
        settled_sites(view, style),
        alternatives_part(view["lead"], style),
        front_prices(view, style),
    ]
