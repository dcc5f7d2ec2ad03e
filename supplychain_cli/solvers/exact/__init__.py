"""Fronts with proof, from a series of MILPs."""

from supplychain_cli.solvers.exact.solver import exact

__all__ = ["exact"]
