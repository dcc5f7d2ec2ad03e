"""`--require`, as typed."""

from collections.abc import Sequence
from functools import partial

from supplychain_cli.case.requirement_words import TODAY, objective_among, read_each, read_limit
from supplychain_cli.decide.requirements import Bound, Requirement, SiteRule
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case


def read_requirements(texts: Sequence[str], case: Case, today: Floats | None) -> list[Requirement]:
    def on_site(site: int, opened: bool) -> Requirement:
        return SiteRule(case.sites.name[site], site, opened)

    return read_each(texts, case.sites.name, on_site, partial(_bound, case, today))


def _bound(case: Case, today: Floats | None, word: str, relation: str, amount: str) -> Bound:
    name = objective_among(word, case.objectives)
    column = case.objectives.index(name)
    limit = read_limit(
        case.objective(name), amount, None if today is None else float(today[column])
    )
    return Bound(name, column, relation, limit, amount if TODAY.fullmatch(amount) else "")
