"""Warnings follow from what an objective counts, and not from its name."""

import pytest

from supplychain_cli import load_case


@pytest.mark.parametrize(
    ("objective", "warned"), [("cost", True), ("cost_at_risk", True), ("emission_rate", False)]
)
def test_free_freight_is_warned_of_where_an_objective_counts_it(tmp_path, objective, warned):
    (tmp_path / "case.yaml").write_text(
        f"objectives: {objective}\nsites: [{{name: A}}]\n"
        "customers: [{name: B, demand: 1}]\nlanes: [{from: A, to: B, emissions: 1}]"
    )
    warnings = load_case(tmp_path).warnings
    assert any("shipping there is free" in str(warning) for warning in warnings) == warned
