"""Labels that sites and customers share, such as a country or a channel."""

from collections.abc import Sequence
from dataclasses import dataclass

CUSTOMER = "customer"  # the kind of every customer
ANY_SITE = "site"


@dataclass(frozen=True)
class Group:
    name: str
    nodes: tuple[int, ...]  # in order, and numbered through the sites and then the customers


def part_label(group: str, kind: str) -> str:
    """What stands for a group's members of one kind."""
    return f"{group} ({kind})"


def group_members(groups: Sequence[Group], kinds: Sequence[str]) -> dict[str, list[int]]:
    """The nodes of each group, and of its parts such as "West (depot)" and "West (site)"."""
    parts: dict[str, list[int]] = {}
    for group in groups:
        for node in group.nodes:
            own = kinds[node]
            for kind in dict.fromkeys((own, own if own == CUSTOMER else ANY_SITE)):
                parts.setdefault(part_label(group.name, kind), []).append(node)
    whole = {group.name: list(group.nodes) for group in groups}
    return whole | {label: nodes for label, nodes in parts.items() if label not in whole}
