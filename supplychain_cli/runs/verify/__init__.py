"""A second reading of the model, from the stored tables, with arithmetic of its own."""

from supplychain_cli.runs.verify.plans import verify_plans
from supplychain_cli.runs.verify.run import front_violations, run_violations, verify_run
from supplychain_cli.runs.verify.violations import VerificationError, Violation

__all__ = [
    "VerificationError",
    "Violation",
    "front_violations",
    "run_violations",
    "verify_plans",
    "verify_run",
]
