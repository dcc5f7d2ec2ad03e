"""A case with nothing left to build: today's sites, at today's capacities."""

from dataclasses import replace

import numpy as np

from supplychain_cli.model.case import Case, Limit


def todays_case(case: Case) -> Case:
    """Listed sites stay optional, held open by a limit, so they cost what they do in `case`."""
    sites = case.sites
    listed = np.isin(np.arange(len(sites.name)), case.baseline)
    count = len(case.baseline)
    return replace(
        case,
        name=f"{case.name} today",
        sites=replace(
            sites,
            optional=sites.optional & listed,
            closed=(sites.closed | sites.optional) & ~listed,
            max_expansion=np.zeros_like(sites.max_expansion),
        ),
        recovery=replace(case.recovery, max_added=0.0),
        limits=(Limit("today's sites", case.baseline, count, count),),
        solver={},
        baseline=(),
    )
