"""The files of a run folder."""

from collections.abc import Sequence
from dataclasses import astuple, fields
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from supplychain_cli.model.case import Case
from supplychain_cli.model.senses import SENSES
from supplychain_cli.printable import markdown_text
from supplychain_cli.runs import folder as files
from supplychain_cli.runs.formats import counted, decimals_for, number, unit_of
from supplychain_cli.runs.front import Statistics, front_statistics, front_values
from supplychain_cli.runs.record import text_hash
from supplychain_cli.runs.stored_case import store_case
from supplychain_cli.runs.tables import COLUMNS, PlanTables
from supplychain_cli.sheets import write_csv


def write_results(folder: Path, case: Case, front: pa.Table, tables: PlanTables) -> dict[str, str]:
    """Write all but run.json, and return the hashes that belong in it."""
    stored = store_case(case)
    stored.save(folder / files.CASE)

    _write_parquet(folder / files.FRONT_PARQUET, front)
    rows = (row.values() for row in front.to_pylist())
    write_csv(folder / files.FRONT_CSV, front.column_names, rows)

    (folder / files.PLANS).mkdir()
    for name in COLUMNS:
        _write_parquet(folder / files.PLANS / f"{name}.parquet", getattr(tables, name))

    statistics = front_statistics(front_values(front, case.objectives), case.objectives)
    header = [field.name for field in fields(Statistics)]
    write_csv(folder / files.SUMMARY_CSV, header, map(astuple, statistics))
    markdown = _markdown(case, front.num_rows, statistics)
    (folder / files.SUMMARY_MD).write_text(markdown, encoding="utf-8", newline="\n")
    return {"case_hash": stored.hash(), "summary_hash": text_hash(markdown)}


def _write_parquet(path: Path, table: pa.Table) -> None:
    repeating = [field.name for field in table.schema if not pa.types.is_floating(field.type)]
    with path.open("wb") as file:
        # Without Arrow's own schema, dictionary columns read back as plain strings.
        pq.write_table(
            table, file, store_schema=False, use_dictionary=repeating, write_page_checksum=True
        )


def _markdown(case: Case, plans: int, statistics: Sequence[Statistics]) -> str:
    lines = [
        f"# {markdown_text(case.name)}",
        "",
        f"A front of {counted(plans, 'plan')}.",
        "",
        "| Objective | Sense | Unit | Minimum | Mean | Median | Maximum "
        "| Standard deviation | Best plan |",
        "|---|---|---|--:|--:|--:|--:|--:|--:|",
    ]
    for row in statistics:
        figures = (row.minimum, row.mean, row.median, row.maximum, row.standard_deviation)
        decimals = decimals_for(figures[:4])
        unit = markdown_text(unit_of(row.objective, case.units))
        numbers = [number(figure, decimals) for figure in figures]
        cells = [row.objective, SENSES[row.objective], unit, *numbers, str(row.best_plan)]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"
