"""`--require`: a bound on an objective becomes a rule, and an open or closed site a limit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from supplychain_cli.case.parts.rules import unfit_bound
from supplychain_cli.case.requirement_words import (
    TODAY,
    UnreadableError,
    objective_meant,
    read_each,
    read_number,
)
from supplychain_cli.model.case import Case, Limit, Rule
from supplychain_cli.tables.findings import suggest


def with_required(case: Case, texts: Sequence[str]) -> Case:
    added: list[Limit | Rule] = read_each(
        texts, case.sites.name, partial(_limit, case), partial(_rule, case)
    )
    return replace(
        case,
        limits=(*case.limits, *(limit for limit in added if isinstance(limit, Limit))),
        rules=(*case.rules, *(rule for rule in added if isinstance(rule, Rule))),
    )


def _limit(case: Case, site: int, opened: bool) -> Limit:
    sites = case.sites
    name = case.sites.name[site]
    if not sites.optional[site] and sites.closed[site] == opened:
        fix = f"Make it a choice, with --set 'sites.{name}.status=optional'."
        raise UnreadableError(f"{name} is always {'closed' if opened else 'open'}", fix)
    return Limit(name, (site,), int(opened), int(opened))


def _rule(case: Case, word: str, relation: str, amount: str) -> Rule:
    known = list(case.known_objectives)
    if (name := objective_meant(word, known)) not in known:
        raise UnreadableError(f"there is no objective '{word}'", suggest(word, known))
    if TODAY.fullmatch(amount):
        fix = "Give a number. After a solve, pick can compare with today."
        raise UnreadableError("today's value is not known before solving", fix)
    if amount.endswith("%") and not case.objective(name).is_share:
        raise UnreadableError(f"{name} is not a share", "Give a number.")
    if "=" not in relation:
        fix = f"Write {relation}= with the last value that you accept."
        raise UnreadableError("a solver's best plan may lie on the bound itself", fix)
    limit = read_number(amount)
    least = -math.inf if relation == "<=" else limit
    most = math.inf if relation == ">=" else limit
    rule = Rule(f"--require {name}{relation}{amount}", name, least, most)
    if problem := unfit_bound(rule, case):
        raise UnreadableError(*problem[1:])
    return rule
