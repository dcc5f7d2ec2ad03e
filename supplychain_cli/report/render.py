"""The pages, put together from the files in `page/`."""

from importlib import resources
from pathlib import Path, PureWindowsPath

import jinja2
from markupsafe import Markup

from supplychain_cli import __version__
from supplychain_cli.account.brief.bridge import bridge_of
from supplychain_cli.account.brief.cards import cards_of
from supplychain_cli.account.brief.customers import costs_account, sources_account
from supplychain_cli.account.brief.finding import alternatives_of, finding_of, headline_of
from supplychain_cli.account.brief.proposal import Proposal
from supplychain_cli.account.brief.what_ifs import side_by_side
from supplychain_cli.account.plan import costs_title
from supplychain_cli.account.proof import answers_of, effort_of
from supplychain_cli.account.regret import regret_account
from supplychain_cli.account.stress import stress_account
from supplychain_cli.account.why import why_account
from supplychain_cli.case.places.coordinates import coordinates_of
from supplychain_cli.decide.certainty import certainty_of
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.stress import Stress
from supplychain_cli.decide.defend.why import Why
from supplychain_cli.report.data import page_data
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.record import changes_of
from supplychain_cli.studies.regret import MOST_SCENARIOS, regrets_in
from supplychain_cli.studies.scenarios import by_case

FAILURES_TOLD = 12
SCRIPTS = "common chart parallel front table view network glance plan main"
STYLES = "theme report charts brief phone print"


def report_html(run: Run, plan: int, stress: Stress | None = None, why: Why | None = None) -> str:
    """The report that recommends this plan."""
    proposal = Proposal(run, plan)
    sections = [
        ("bridge", *bridge_of(proposal)),
        ("sources", "Customers that change source", sources_account(proposal)),
        ("alternatives", "The alternatives", alternatives_of(proposal)),
        ("stress", "What if things go wrong?", stress and stress_account(stress, proposal.style)),
        ("why", "Why these sites, and not others?", why and why_account(why, proposal.style)),
        ("cost-to-serve", "Cost to serve", costs_account(proposal)),
    ]
    return _rendered(
        "report.html",
        case=run.case,
        title=_title(run),
        record=run.record,
        changes=changes_of(run.record),
        objectives=list(proposal.objectives.values()),
        headline=headline_of(proposal),
        finding=finding_of(proposal),
        cards=cards_of(proposal, stress),
        sections=sections,
        costs_title=costs_title(run.case),
        places_credit=coordinates_of(run.case).credit,
        answers=answers_of(certainty_of(run, plan)),
        effort=effort_of(run),
        data=page_data(proposal),
        script=Markup("\n").join(_own(f"{name}.js") for name in SCRIPTS.split()),
    )


def batch_html(folder: Path, effort: Effort) -> str:
    """The `effort` is for regrets that the batch has not worked out."""
    found = regrets_in(folder, effort)
    return _rendered(
        "batch.html",
        name=folder.resolve().name,
        comparisons=[side_by_side(case, own) for case, own in by_case(folder).items()],
        regrets={own.case: regret_account(own, FAILURES_TOLD, MOST_SCENARIOS) for own in found},
    )


def _title(run: Run) -> str:
    """A case.yaml that gives no name is known by its folder."""
    path = PureWindowsPath((run.record.get("origin") or {}).get("path", ""))  # takes either slash
    folder = path.parent.name if path.suffix == ".yaml" else path.name
    return run.case.name if run.case.name != "case" else folder.strip(".") or "Network design"


def _rendered(template: str, **values: object) -> str:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    style = Markup("\n").join(_own(f"{name}.css") for name in STYLES.split())
    return pages.get_template(template).render(version=__version__, style=style, **values)


def _own(name: str) -> Markup:
    return Markup(resources.files(__package__).joinpath("page", name).read_text(encoding="utf-8"))
