"""Plain causes of infeasibility."""

from supplychain_cli.model.case import Case


def plain_conflicts(case: Case) -> list[str]:
    return [
        f"The limit on {limit.label} needs {limit.min_open} open, but has {len(limit.sites)} sites."
        for limit in case.limits
        if limit.min_open > len(limit.sites)
    ]
