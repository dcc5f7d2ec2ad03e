"""A second reading of the model, from the stored tables, with arithmetic of its own."""

from supplychain_cli.runs.verify.plans import verify_plans, verify_tables
from supplychain_cli.runs.verify.violations import Violation

__all__ = ["Violation", "verify_plans", "verify_tables"]
