"""`supplychain check`."""

from pathlib import Path
from typing import Annotated

from supplychain_cli.cli.console import emit, err, out, warn
from supplychain_cli.cli.options import (
    CaseArgument,
    JsonOption,
    ObjectivesOption,
    RequireOption,
    SetOption,
    WhatIfOption,
    option,
    split_objectives,
)
from supplychain_cli.errors import InfeasibleError


def check(
    case: CaseArgument,
    what_if: WhatIfOption = None,
    sets: SetOption = None,
    require: RequireOption = None,
    objectives: ObjectivesOption = None,
    tables: Annotated[
        Path | None,
        option(
            "--tables --out DIR|FILE.xlsx",
            "Write the fully resolved tables, and a case that reads them.",
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Validate a case and show what was understood."""
    from supplychain_cli import load_case
    from supplychain_cli.case.advice.feasibility import plain_conflicts
    from supplychain_cli.case.load import what_if_faults
    from supplychain_cli.case.output.overview import overview
    from supplychain_cli.case.output.tie_out import tie_out

    what_ifs = what_if or []
    sets = sets or []
    require = require or []
    chosen = split_objectives(objectives)
    loaded = load_case(case, what_ifs=what_ifs, sets=sets, objectives=chosen, require=require)
    if not as_json:
        emit(overview(loaded, [*what_ifs, *sets, *require]))
    warnings = list(loaded.warnings)
    if not (what_ifs or sets or objectives or require):
        warnings += what_if_faults(case, list(loaded.what_ifs))
    warn(warnings)
    if tables is not None:
        from supplychain_cli.cli.resolved_tables import write_tables

        written = write_tables(loaded.case, tables)
        (err if as_json else out).print(
            f"\nWrote the resolved tables to {tables}, and {written} to read them."
        )
    conflicts = plain_conflicts(loaded.case)
    if as_json:
        emit(tie_out(loaded) | {"warnings": list(map(str, warnings)), "conflicts": conflicts})
    if conflicts:
        raise InfeasibleError("\n".join(["The case has no feasible plan.", *conflicts]))
    count = len(warnings)
    proviso = f", with {count} {'warnings' if count > 1 else 'warning'}" if count else ""
    if not as_json:
        out.print(f"\nThe case is valid{proviso}.")
