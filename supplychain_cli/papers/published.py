"""The papers' own figures, as decimals, so that each keeps the digits it was printed with."""

from decimal import Decimal
from functools import cache
from importlib import resources
from typing import Any

import yaml


@cache
def published() -> dict[str, Any]:
    text = resources.files(__package__).joinpath("published.yaml").read_text(encoding="utf-8")
    return _with_decimals(yaml.load(text, yaml.BaseLoader))


def _with_decimals(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _with_decimals(value) for key, value in node.items()}
    if isinstance(node, list):
        return [_with_decimals(value) for value in node]
    return node if node[0].isalpha() else Decimal(node)
