"""A greenfield run's proofs hold only among the sites that were generated for it."""

from typing import TYPE_CHECKING

from supplychain_cli.model.case import Case
from supplychain_cli.runs.formats import counted
from supplychain_cli.runs.stored_case import Fingerprint, store_case

if TYPE_CHECKING:
    from supplychain_cli.runs.read import Run


def proof_scope(case: Case) -> str:
    """Words to follow a claim of proof; none unless the case has generated sites."""
    count = len(case.drawing.generated) if case.drawing else 0
    return f" over the {counted(count, 'generated candidate')}" if count else ""


def scope_note(case: Case) -> str:
    """The caution that proofs hold only among the candidate sites, if it applies."""
    if not (scope := proof_scope(case)):
        return ""
    return f"All proofs and bounds are{scope}: a site elsewhere may be better."


def asked_fingerprint(run: "Run") -> Fingerprint:
    """That of the case as it was given, before any median was added."""
    before = run.record.get("before_medians")
    return before["fingerprint"] if before else store_case(run.case).fingerprint()
