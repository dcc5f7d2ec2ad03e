"""`supplychain export`."""

import os
import re
from codecs import BOM_UTF8
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from supplychain_cli.cli.console import out, warn
from supplychain_cli.cli.new_files import adding_file, adding_files
from supplychain_cli.cli.options import (
    RequireOption,
    SetOption,
    WhatIfOption,
    argument,
    option,
)
from supplychain_cli.errors import Fault, InputError

if TYPE_CHECKING:
    from supplychain_cli.case.load import LoadedCase

MODEL_FORMATS = ("mps", "lp")


def export(
    source: Annotated[Path, argument("RUN|CASE", "A run folder, or a case's YAML file or folder.")],
    path: Annotated[
        Path, option("--out PATH", "plan.xlsx or a folder; for a case, model.mps or .lp.")
    ],
    plan: Annotated[
        str | None,
        argument("PLAN", "A number, recommended or today. Default: the middle of the front."),
    ] = None,
    plan_option: Annotated[str | None, option("--plan N", "The same as PLAN.", "For a run")] = None,
    objective: Annotated[
        str | None,
        option("--objective NAME", "Any but social. Default: the first linear one.", "For a case"),
    ] = None,
    file_format: Annotated[
        str | None, option("--format xlsx|csv|mps|lp", "Default: by the ending of --out.")
    ] = None,
    objsense: Annotated[
        bool,
        option(
            "--objsense",
            "In MPS, keep a maximised objective's sign. Not for CBC or GLPK.",
            "For a case",
        ),
    ] = False,
    what_if: WhatIfOption = None,
    sets: SetOption = None,
    require: RequireOption = None,
    overwrite: Annotated[bool, option("--overwrite", "Replace existing files.")] = False,
) -> None:
    """Write a run's plan as a workbook or CSV files, or a case's MILP for another solver."""
    from supplychain_cli.runs.folder import is_run_folder

    numbers = {plan, plan_option} - {None}
    if len(numbers) > 1:
        raise InputError([Fault("two plans are named", "Give PLAN or --plan.", field="--plan")])
    if numbers or is_run_folder(source):
        flags = ("--objective", "--objsense", "--what-if", "--set", "--require")
        for flag, given in zip(flags, (objective, objsense, what_if, sets, require), strict=True):
            if given:
                fix = "Leave it out, or export the case's YAML file."
                raise InputError([Fault("a run's plans are solved already", fix, field=flag)])
        summary = _export_plan(source, next(iter(numbers), None), path, file_format, overwrite)
    else:
        from supplychain_cli.case.load import load_case

        load = partial(
            load_case, source, what_ifs=what_if or [], sets=sets or [], require=require or []
        )
        chosen = _format_of(path, file_format)
        _protect_case_files([path])
        with adding_file(path, chosen, overwrite) as scratch:
            summary = _export_model(load, scratch, objective, objsense)
    out.print(f"Wrote {path}: {summary}")


def _export_plan(
    source: Path, plan: str | None, path: Path, file_format: str | None, overwrite: bool
) -> str:
    from supplychain_cli.account.plan import full_account
    from supplychain_cli.cli.open_run import named_plan, open_run
    from supplychain_cli.decide.plan_sheets import plan_sheets
    from supplychain_cli.decide.proposal.lead import leading_plan
    from supplychain_cli.report.workbook import sheet_lines
    from supplychain_cli.runs.front import balanced_row
    from supplychain_cli.sheets import write_csv, write_workbook

    run = open_run(source)
    middle = balanced_row(run.values, run.case.signs) + 1
    holder, number = (run, middle) if plan is None else named_plan(run, plan)
    in_workbook = _is_workbook(path, file_format)
    sheets = plan_sheets(holder, number)
    _protect_case_files([path] if in_workbook else [path / f"{sheet.name}.csv" for sheet in sheets])
    if in_workbook:
        account = full_account(run, number if holder is run else "today")
        with adding_file(path, "xlsx", overwrite) as scratch:
            titles = write_workbook(scratch, sheets, list(sheet_lines(account)))
    else:
        fix = "Add --overwrite to replace a file, or give --out another folder."
        with adding_files(path, fix, overwrite) as scratch:
            for sheet in sheets:
                file = scratch / f"{sheet.name}.csv"
                write_csv(file, sheet.header, sheet.rows)
                if not (content := file.read_bytes()).isascii():
                    file.write_bytes(BOM_UTF8 + content)  # or Excel misreads the names
    name = f"plan {number}" if holder is run else "today's plan"
    if plan is None and run.front.num_rows > 1:
        recommended = leading_plan(run).plan
        name += ", the recommended one," if number == recommended else ", the middle of the front,"
        if number != recommended:
            message = f"plan {number} is not the recommended plan, which is {recommended}"
            warn([Fault(message, "For that one, give `recommended` as PLAN.")])
    return (
        f"{name} in {len(titles)} sheets" if in_workbook else f"{name} in {len(sheets)} CSV files"
    )


def _is_workbook(path: Path, given: str | None) -> bool:
    from supplychain_cli.cli.resolved_tables import OTHER_FORMATS
    from supplychain_cli.runs.folder import is_run_folder

    suffix = path.suffix.lower()
    fix = "Give --out a .xlsx file, or a folder for CSV files."
    implied = "xlsx" if suffix == ".xlsx" else "csv"
    if suffix[1:] in MODEL_FORMATS or (given or "").lower() in MODEL_FORMATS:
        fault = Fault("a MILP is written from a case's YAML file, not a run", fix, str(path))
    elif suffix in (*OTHER_FORMATS, ".json", ".html", ".pdf", ".txt") and not path.is_dir():
        fault = Fault(f"a plan cannot be written as one {suffix} file", fix, str(path))
    elif given is not None and given.lower() != implied:
        fault = Fault(f"the name does not fit --format {given}", fix, str(path))
    elif is_run_folder(path):
        fix = f"Use a folder inside it, such as --out {path / 'plan'}."
        fault = Fault("this is a run, which has a summary.csv of its own", fix, str(path))
    else:
        return implied == "xlsx"
    raise InputError([fault])


def _export_model(
    load: Callable[..., "LoadedCase"], path: Path, objective: str | None, objsense: bool
) -> str:
    """`load` reads the case, with the changes that were typed."""
    from supplychain_cli.milp.export import is_negated, negation_remark, sense_of, write_model
    from supplychain_cli.model.declared import OBJECTIVES
    from supplychain_cli.tables.findings import suggest

    linear = [name for name, own in OBJECTIVES.items() if own.linear]
    if objective is not None and objective not in OBJECTIVES:
        linear += [own.name for own in load(require=()).case.measures]
        if objective not in linear:
            message = f"there is no objective '{objective}'"
            fix = suggest(objective, linear)
            raise InputError([Fault(message, fix, field="--objective")])
    asked = None if objective is None else [objective]
    loaded = load(objectives=asked)
    name = next(iter(loaded.case.linear_objectives), None)
    if name is None:
        fix = f"Use one of: {', '.join(linear)}."
        message = f"{loaded.case.nonlinear_objective} is not linear, so it has no MILP"
        raise InputError([Fault(message, fix, field="--objective")])
    warn(loaded.warnings)
    case = replace(loaded.case, objectives=(name,))
    columns, integers, rows = write_model(case, path, objsense=objsense)
    whole = "integer" if case.lanes.whole_trips.any() else "binary"
    size = f"{columns:,} columns ({integers:,} {whole}), {rows:,} rows"
    lines = [f"{sense_of(case)}imise {name}, {size}"]
    if is_negated(case, path, objsense):
        lines += [negation_remark(name), "A .lp file keeps the sign, and so does --objsense."]
    elif sense_of(case) == "max" and path.suffix == ".mps":
        lines += ["CBC would minimise this file, and GLPK refuses it. For them, drop --objsense."]
    return "\n".join(lines)


def _format_of(path: Path, given: str | None) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    chosen = suffix if given is None else given.lower()
    if given is not None and chosen not in MODEL_FORMATS:
        fault = Fault(f"there is no format '{given}'", "Choose mps or lp.", field="--format")
    elif chosen not in MODEL_FORMATS:
        fix = "End it in .mps or .lp, or give --format. To export a plan, name a run folder."
        fault = Fault("the name does not say which format to write", fix, str(path))
    elif suffix in MODEL_FORMATS and suffix != chosen:
        fault = Fault(f"the name contradicts --format {chosen}", "Change one of them.", str(path))
    else:
        return chosen
    raise InputError([fault])


def _protect_case_files(paths: list[Path]) -> None:
    """Even --overwrite may not replace a file that a case reads, such as its own sites.csv."""
    for path in filter(os.path.isfile, paths):
        named = re.compile(rf"(?<![\w./-])(\./)?{re.escape(path.name)}(?![\w.-])")
        for case in filter(os.path.isfile, path.parent.glob("*.y*ml")):
            with suppress(OSError):
                if case == path or named.search(case.read_text("utf-8", "replace")):
                    message = f"this is part of the case {case.name}"
                    raise InputError([Fault(message, "Give --out another name.", str(path))])
