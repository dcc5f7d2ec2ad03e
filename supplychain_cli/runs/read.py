"""A run folder, read back. It needs nothing from outside the folder."""

import csv
import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from supplychain_cli.errors import Fault, InputError, SupplyChainError
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.components import stored_decisions
from supplychain_cli.runs import folder as files
from supplychain_cli.runs.front import front_schema, front_values
from supplychain_cli.runs.front_csv import front_differences
from supplychain_cli.runs.lock import beside
from supplychain_cli.runs.record import FORMAT
from supplychain_cli.runs.site_choices import with_open_periods
from supplychain_cli.runs.stored_case import load_stored_case
from supplychain_cli.runs.tables import COLUMNS, LATER, PlanTables, in_order, with_kinds
from supplychain_cli.tables.misspellings import nearest

MAY_BE_EMPTY = ("disruption", "gap", "mode", "size", "recipe")
NAMES = pa.dictionary(pa.int32(), pa.string())


@dataclass(frozen=True, eq=False)
class Run:
    """A verified front: a row of `front` for each plan, and their decisions in `tables`."""

    folder: Path
    case: Case
    front: pa.Table
    tables: PlanTables
    record: Mapping[str, Any]  # run.json

    @property
    def values(self) -> Floats:
        return front_values(self.front, self.case.objectives)


def plan_number(run: Run, given: int | str) -> int:
    """The number that a user gave, if the run has such a plan."""
    count = run.front.num_rows
    if re.fullmatch("[0-9]{1,18}", str(given)) and 1 <= int(given) <= count:
        return int(given)
    fix = f"Give a number from 1 to {count}." if count > 1 else "Its only plan is 1."
    if count > 1 and re.fullmatch("-?[0-9]+", str(given)):
        fix += f" The nearest is {count if str(given).lstrip('0')[:1].isdigit() else 1}."
    elif nearest(str(given), ["today"]):
        fix = f"Did you mean 'today'? {fix}"
    raise InputError([Fault(f"there is no plan {given}", fix, str(run.folder))])


class DamagedRunError(SupplyChainError):
    """A file of a run is missing, or cannot be read as what it should be."""


class EditedRunError(DamagedRunError):
    """A run's front.csv no longer has the figures that were verified."""


def read_run(folder: str | os.PathLike[str]) -> Run:
    """Raises `InputError` for a path that is no run, and `DamagedRunError` for a broken one."""
    run = read_as_found(folder)
    if difference := _edit_of(run):
        raise EditedRunError(
            f"{run.folder / files.FRONT_CSV} has changed since the run was written: {difference}. "
            f"Move it out of the run's folder, and the run opens from {files.FRONT_PARQUET}. "
            "For `verify` and --resume, put the original back or solve again with another --out."
        )
    return run


def _edit_of(run: Run) -> str:
    """The first difference. A file that is gone can mislead nobody."""
    try:
        for plan, message in front_differences(run.folder / files.FRONT_CSV, run.front):
            return message if plan is None else f"in plan {plan}, {message}"
    except UnicodeError:
        return "it is no longer UTF-8 text"
    except (ValueError, csv.Error) as error:
        return str(error)
    except FileNotFoundError:
        pass
    except OSError as error:
        path = run.folder / files.FRONT_CSV
        raise DamagedRunError(f"{path} cannot be used: {error.strerror}") from None
    return ""


def read_as_found(folder: str | os.PathLike[str]) -> Run:
    """Whatever its front.csv says, for the verifier to list every fault."""
    folder = Path(folder)
    _require_run(folder)
    with reading(folder / files.RECORD) as path:
        record = json.loads(path.read_bytes())
        if record["format"] != FORMAT:
            raise ValueError(f"it has format {record['format']}, and this version reads {FORMAT}")
        case_hash = record["case_hash"]
    with reading(folder / files.CASE) as path:
        stored = load_stored_case(path)
        if stored.hash() != case_hash:
            raise ValueError(f"its hash is not the case_hash in {files.RECORD}")
        case = stored.case()
    with reading(folder / files.FRONT_PARQUET) as path:
        front = _read_parquet(path, front_schema(case.objectives))
        if not front.num_rows:
            raise ValueError("it has no plans")
    tables = {}
    plain = not case.additions
    needed = {decision.table for decision in stored_decisions(case)}
    for name, (names, _) in COLUMNS.items():
        types = {"plan": pa.int64(), **dict.fromkeys(names, NAMES)}
        schema = pa.schema([(c, types.get(c, pa.float64())) for c in in_order(name)])
        with reading(folder / files.PLANS / f"{name}.parquet") as path:
            if name not in needed and not path.exists():  # an earlier release did not write it
                tables[name] = schema.empty_table()
            else:
                tables[name] = _read_parquet(path, schema, names, LATER if plain else ())
    if tables["sites"]["open_periods"].null_count:
        tables["sites"] = with_open_periods(case, tables["sites"])
    if tables["flows"]["to_kind"].null_count:
        tables["flows"] = with_kinds(case, tables["flows"])
    return Run(folder, case, front, PlanTables(**tables), record)


@contextmanager
def reading(path: Path) -> Iterator[Path]:
    """Report any failure to make sense of a file as damage to that file."""
    try:
        yield path
    except FileNotFoundError:
        raise DamagedRunError(f"{path} is missing") from None
    except MemoryError:
        raise
    except KeyError as error:
        raise DamagedRunError(f"{path} is damaged: it has no {error}") from None
    except Exception as error:  # each decoder has its own errors for bad bytes
        reason = str(error).partition("\n")[0] or type(error).__name__
        raise DamagedRunError(f"{path} cannot be used: {reason}") from None


def _require_run(folder: Path) -> None:
    if not files.is_run_folder(folder):
        message = "this is not a run folder" if folder.exists() else "there is no such folder"
        fix = f"Name a folder that `supplychain solve` wrote, with {files.RECORD} in it."
        with suppress(OSError, RuntimeError):  # a loop of links is a RuntimeError
            if files.is_run_folder(earlier := beside(folder, files.REPLACED)):
                fix = f"A solve was killed as it replaced this run, which is whole in {earlier}."
            elif files.checkpoint_of(folder).exists():
                fix = "Its run is unfinished. If it was stopped, repeat `solve` with --resume."
        raise InputError([Fault(message, fix, str(folder))])


def _read_parquet(
    path: Path, schema: pa.Schema, encoded: Sequence[str] = (), optional: Sequence[str] = ()
) -> pa.Table:
    """The schema's columns in its types, whichever program wrote them last."""
    with path.open("rb") as file:
        present = pq.read_schema(file).names
        if missing := [name for name in schema.names if name not in (*present, *optional)]:
            raise ValueError(f"it has no column {', '.join(missing)}")
        parquet = pq.ParquetFile(
            file,
            read_dictionary=[name for name in encoded if name in present],
            page_checksum_verification=True,
        )
        table = parquet.read([name for name in schema.names if name in present], use_threads=False)
    columns = []
    for field in schema:
        if field.name not in present:
            columns.append(pa.nulls(len(table), field.type))
            continue
        column = table[field.name]
        if column.null_count and field.name not in MAY_BE_EMPTY:
            raise ValueError(f"{field.name} has cells that are empty or not a number")
        if field.type == NAMES and column.type != NAMES:
            column = column.cast(pa.string()).dictionary_encode()
        elif column.type != field.type and not (
            field.name in ("open", "chosen") and column.type == pa.bool_()
        ):
            column = column.cast(field.type)
        column.validate(full=True)
        columns.append(column)
    return pa.table(columns, names=schema.names)
