"""run.json: how a run was made."""

import hashlib
import json
import math
import platform
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib import metadata
from typing import Any

import numpy as np

from supplychain_cli import __version__
from supplychain_cli.case.places.coordinates import credit_of
from supplychain_cli.model.case import Case
from supplychain_cli.runs.candidates import proof_scope, scope_note
from supplychain_cli.solvers.outcome import Outcome

FORMAT = 1
PACKAGES = ("numpy", "numba", "deap", "highspy", "moocore", "pyarrow")


def run_record(case: Case, outcome: Outcome, further: Mapping[str, Any]) -> dict[str, Any]:
    """The record, sealed with a checksum. `further` adds keys or replaces the outcome's."""
    record: dict[str, Any] = {
        "format": FORMAT,
        "status": outcome.status,
        "case": case.name,
        "objectives": case.objectives,
        "plans": len(outcome.plans),
        "settings": outcome.settings.recorded,
        "seed": outcome.settings.seed,
        "evaluations": outcome.evaluations,
        "timings": outcome.timings,
        "notes": outcome.notes,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": _versions(),
        **further,
    }
    record |= {key: value for key, value in outcome.details.items() if key not in record}
    if note := scope_note(case):
        record["proof_scope"] = proof_scope(case).strip()
        record["notes"] = (*record["notes"], note)
    if credit := credit_of(case):
        record["places_credit"] = credit
    record = plain(record)
    return {**record, "checksum": checksum_of(record)}


def record_text(record: Mapping[str, Any]) -> str:
    return json.dumps(record, indent=2) + "\n"


def checksum_of(record: Mapping[str, Any]) -> str:
    """Detects edits to what cannot be recomputed, such as the status. It can be forged."""
    content = {key: value for key, value in record.items() if key != "checksum"}
    return text_hash(json.dumps(content, sort_keys=True))


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _versions() -> dict[str, str | None]:
    versions: dict[str, str | None] = {
        "supplychain": __version__,
        "python": platform.python_version(),
    }
    for package in PACKAGES:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            versions[package] = None
    return versions


def plain(value: Any) -> Any:
    """The value in JSON's own types, which have no NaN or infinity."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [plain(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def changes_of(record: Mapping[str, Any]) -> tuple[str, ...]:
    """What the command line changed in the case, as it was typed."""
    origin = record.get("origin") or {}
    return tuple(
        change for key in ("what_ifs", "sets", "require") for change in origin.get(key, ())
    )
