"""The best plan under the requirements, from the MILP. It may lie between the front's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.decide.requirements import Bound, Requirement, SiteRule, meeting
from supplychain_cli.errors import InfeasibleError, NoPlanError
from supplychain_cli.milp.columns import Columns
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.components.social import ratio
from supplychain_cli.model.network import Network, network_of
from supplychain_cli.model.plan import Plan
from supplychain_cli.runs.front import scales_of
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.verify import verify_plans
from supplychain_cli.solvers.front import lopsided
from supplychain_cli.solvers.oracle import Oracle, Reply, doubt
from supplychain_cli.solvers.programs import Programs
from supplychain_cli.verify.violations import VerificationError

# As shares of an objective's range.
_STRICT_MARGIN = 1e-6
_NO_GAIN = 1e-8
_LEEWAYS = (0.0, 1e-9, 1e-7)
_SLIGHT = 1e-5  # a weight that HiGHS's tolerances could hide


@dataclass(frozen=True, eq=False)
class Refined:
    plan: Plan
    values: Floats
    changed: bool  # False where it is the front's own plan
    proven: bool  # that no plan that meets the requirements has a lower weighted sum
    efficient: bool  # proven: none of them is as good in everything and better in something
    gap: float | None  # the most by which the weighted mean of scaled objectives could be lower
    solves: int
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class _Score:
    """A linear score, with what it weighs and the most that it may be."""

    form: Floats
    constant: float
    spread: float
    weight: float = 0.0
    ceiling: float = np.inf
    objective: bool = False


def refine(
    run: Run, row: int, weights: Floats, requirements: Sequence[Requirement], stop: Stop
) -> Refined:
    """`row` is the front's best plan under the requirements, or else its closest."""
    network = network_of(run.case)
    (known,) = plans_of(run, [row + 1])
    # The same weighted sum, but with a range that a prohibitive rate has stretched cut to size.
    ranges = scales_of(run.values)
    stretched = lopsided(run.values * network.signs)
    scales = np.where(stretched, np.clip(10 * np.abs(run.values[row]), 1e-3, ranges), ranges)
    shares = weights * (scales / ranges) / (weights @ (scales / ranges))
    bounds = [rule for rule in requirements if isinstance(rule, Bound)]
    sites = [rule for rule in requirements if isinstance(rule, SiteRule)]
    social = network.social
    restricted = social is not None and bool(
        shares[social] or any(bound.column == social for bound in bounds)
    )

    def meets(plan: Plan) -> bool:
        opened = plan.block(network.layout.open)[None] > 0.5
        return bool(meeting(requirements, network.values([plan]), opened)[0])

    def losses(plan: Plan) -> Floats:
        return np.asarray(network.values([plan])[0] * network.signs / scales)

    rows = _rows(network, scales, shares, bounds, known if restricted else None)
    found = [known] if meets(known) else []
    solves = 0
    search = _WeightedSearch(network, sites, stop)
    # The front plan's own design comes first: on a large case it is all that time allows.
    for ask in (
        partial(_WeightedSearch(network, sites, stop.share(0.5)).within_design, known),
        search.of_any_design,
    ):
        first, second, count = _solve(network, rows, ask, found[-1] if found else None)
        found += [plan for plan in (first.plan, second.plan) if plan is not None and meets(plan)]
        solves += count
    if not found:
        if first.status == "infeasible" and restricted:
            linear = _rows(network, scales, 0 * shares, bounds, None)
            if search.of_any_design(linear, None).status != "infeasible":
                raise NoPlanError(
                    "no plan was found that meets the requirements. One may exist: social is not "
                    "linear, so only plans like the closest one were searched"
                )
        if first.status == "infeasible":
            raise InfeasibleError("it is proven that no feasible plan meets the requirements")
        fix = "Allow a longer --time-limit" if stop.due() else "They may be at the edge of possible"
        raise NoPlanError(
            f"no plan was found that meets the requirements, and none is proven impossible. {fix}"
        )

    best = found[0]
    for plan in found[1:]:
        gain = losses(best) - losses(plan)
        ties = shares @ gain > -2 * _LEEWAYS[-1] and gain.sum() > 100 * _NO_GAIN
        if shares @ gain > _NO_GAIN or ties:
            best = plan
    values = run.values[row] if best is known else _rounded(network.values([best])[0])
    if violations := verify_plans(run.case, [best], values[None]):
        raise VerificationError("the refined plan failed verification. This is a bug:", violations)

    above = float(shares @ losses(best)) - first.bound
    gap = max(above, 0.0) if np.isfinite(above) and not restricted else None
    proven = gap is not None and first.status == "optimal" and gap < 1e-6
    proven &= not (stretched & (shares > 0) & (np.abs(values) < 1e-3 * scales)).any()
    efficient = proven and second.status == "optimal" and social is None
    gap = 0.0 if proven else gap
    refined = Refined(best, values, best is not known, proven, efficient, gap, solves)
    notes = _notes(refined, restricted, social is not None, stop)
    if first.status == "doubtful":
        notes += (doubt(network),)
    return replace(refined, notes=notes)


def _rows(
    network: Network, scales: Floats, shares: Floats, bounds: Sequence[Bound], anchor: Plan | None
) -> list[_Score]:
    """The objectives and the bounds on them. `social` takes part only if there is an `anchor`."""
    scores = {
        column: (network.forms[:, position], float(network.constants[position]))
        for position, column in enumerate(network.linear)
    }
    rows = []
    if anchor is not None and network.social is not None:
        # With neither ratio below the anchor's, social is at least this linear score says.
        forms = network.social_part(network.forms)
        totals = network.social_part(network.totals([anchor]))
        held = 0.0
        for top, bottom in ((0, 1), (2, 3)):
            share = float(ratio(totals[top], totals[bottom])[0])
            size = float(totals[bottom][0]) or 1.0
            form = share * forms[bottom] - forms[top]
            rows.append(
                _Score(np.where(np.abs(form) > 1e-12 * forms[bottom], form, 0), 0, size, 0, 0)
            )
            held += share
        scores[network.social] = -forms.supply, -held
    for column, (form, constant) in scores.items():
        rows.append(_Score(form, constant, scales[column], shares[column], objective=True))
    for bound in (bound for bound in bounds if bound.column in scores):
        (form, constant) = scores[bound.column]
        scale = scales[bound.column]
        margin = (_STRICT_MARGIN * scale + 2 * bound.rounding) * bound.strict
        for side in bound.sides:
            sign = side * network.signs[bound.column]
            most = side * bound.limit - margin
            # HiGHS refuses a bound that it would take for minus infinity.
            rows.append(_Score(sign * form, sign * constant, scale, 0.0, max(most, -1e15 * scale)))
    return rows


def _solve(
    network: Network,
    rows: list[_Score],
    ask: Callable[[Sequence[_Score], Plan | None], Reply],
    start: Plan | None,
) -> tuple[Reply, Reply, int]:
    """The least weighted sum, and among its ties the best in the objectives without weight."""
    first = ask(rows, start)
    if first.plan is None or all(row.weight > _SLIGHT for row in rows if row.objective):
        return first, first, 1
    form = np.sum([row.form * row.weight / row.spread for row in rows], axis=0)
    total = float(form @ network.entries_of(first.plan)[: len(form)])
    rest = [replace(row, weight=float(row.objective and row.weight <= _SLIGHT)) for row in rows]
    for solves, leeway in enumerate(_LEEWAYS, 2):
        held = _Score(form, 0.0, 1.0, ceiling=total + leeway)
        second = ask([*rest, held], first.plan)
        if second.plan is not None:
            return first, second, solves
    return first, second, 1 + len(_LEEWAYS)


@dataclass(frozen=True, eq=False)
class _WeightedSearch:
    """For the least weighted sum of some scores, with the sites that are required."""

    network: Network
    sites: Sequence[SiteRule]
    stop: Stop

    def of_any_design(self, rows: Sequence[_Score], start: Plan | None) -> Reply:
        if self.stop.due():
            return Reply("cut_short", -np.inf, 0)
        programs, (spread, weights, ceiling) = _posed(self.network, rows)
        if not _obey(programs.columns, self.sites):
            return Reply("infeasible", np.inf, 0)
        return Oracle(programs, spread).minimise(weights, self.stop, ceiling, start=start)

    def within_design(self, like: Plan, rows: Sequence[_Score], start: Plan | None) -> Reply:
        """An LP, with the sites and single sources of `like` but for those that are required."""
        programs, (spread, weights, ceiling) = _posed(self.network, rows)
        if not self.stop.due() and _obey(columns := programs.columns, self.sites):
            limits = columns.lower[columns.whole], columns.upper[columns.whole]
            design = np.clip(programs.fixed.design_of(like), *limits).astype(int)
            oracle = Oracle(programs, spread)
            reply = oracle.within_design(design, weights, self.stop, ceiling, start=like)
            if reply.plan is not None:
                return reply
        return Reply("cut_short", -np.inf, 0)


def _posed(network: Network, rows: Sequence[_Score]) -> tuple[Programs, Floats]:
    """Programs that take the rows for objectives; and their spreads, weights and ceilings."""
    forms = np.column_stack([row.form for row in rows])
    programs = Programs(
        replace(network, forms=forms, constants=np.array([row.constant for row in rows]))
    )
    return programs, np.array([(row.spread, row.weight, row.ceiling) for row in rows]).T


def _obey(columns: Columns, sites: Sequence[SiteRule]) -> bool:
    """Fix the sites' columns. False if the case, or another rule, forbids it."""
    for rule in sites:
        column = columns.of_entry[columns.network.model.entry(OPEN, {"site": np.array(rule.site)})]
        least, most = (columns.lower[column], columns.upper[column]) if column >= 0 else (0, 0)
        if not least <= rule.opened <= most:
            return False
        if column >= 0:
            columns.lower[column] = columns.upper[column] = rule.opened
    return True


def _rounded(values: Floats) -> Floats:
    """Without the last bits, so that a plan on a limit of 0.95 does not read 0.9499999999999."""
    return np.array([float(f"{value:.12g}") if abs(value) > 1e-9 else 0.0 for value in values])


def _notes(refined: Refined, restricted: bool, social: bool, stop: Stop) -> tuple[str, ...]:
    gap = refined.gap
    if refined.proven:
        notes = ["Proven: no feasible plan that meets the requirements is better by these weights."]
        if social:
            notes.append("social is not linear, so it took no part in settling ties.")
        elif not refined.efficient:
            notes.append("A plan that ties with it may be better in an objective without weight.")
    elif restricted:
        notes = [
            "Not proven best: social is not linear, so the search kept its shares of jobs and of "
            "shipments at least as high as in the front's plan."
        ]
    elif gap is None:
        notes = ["Not proven best, and no bound was reached."]
    else:
        notes = [f"Not proven best: a plan may be better by up to {100 * gap:.2g}% of the ranges."]
    if stop.due() and not refined.efficient:
        notes.append("The search was cut short. A longer --time-limit may do better.")
    return tuple(notes)
