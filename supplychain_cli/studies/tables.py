"""The tables of a batch's folder."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple, fields
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from supplychain_cli.decide.indicators import Quality
from supplychain_cli.decide.rank_test import RankTest
from supplychain_cli.errors import Fault, InputError, SupplyChainError
from supplychain_cli.runs.folder import is_run_folder
from supplychain_cli.runs.front import front_schema
from supplychain_cli.sheets import Cell, Sheet, write_csv
from supplychain_cli.studies import regret
from supplychain_cli.studies.summary import (
    Finished,
    Quartiles,
    SeedGroup,
    SiteShare,
    across_seeds,
    common_qualities,
    data_labels,
    read_finished,
    searches_tested,
)
from supplychain_cli.studies.trial import Trial, TrialResult

MARK = "batch.json"
TABLES = ("front.parquet", "front.csv", "runs.csv", "summary.csv", "sites.csv", "rank_tests.csv")
Tested = list[tuple[dict[str, str], RankTest]]


def is_batch_folder(folder: Path) -> bool:
    return os.path.exists(folder / MARK)  # noqa: PTH110 (Path.exists raises on long names)


def require_own_folder(out: Path) -> None:
    """The tables replace only those of an earlier batch."""
    fix = "Give --out a new folder, or that of an earlier batch."
    if is_batch_folder(out):
        return
    if os.path.isdir(out) and is_run_folder(out):  # noqa: PTH112
        raise InputError([Fault("this folder holds a single run", fix, str(out))])
    for name in (*TABLES, regret.TABLE, regret.KEPT):
        if os.path.lexists(out / name):
            raise InputError(
                [Fault(f"this folder has a {name} that no batch wrote", fix, str(out))]
            )


def write_tables(out: Path, results: Sequence[TrialResult]) -> tuple[list[SeedGroup], Tested]:
    """All are written before any replaces an earlier one."""
    trials = [result.trial for result in results]
    finished = {r.trial: read_finished(r) for r in results if r.state != "failed"}
    quality = common_qualities(finished)
    groups = across_seeds(trials, finished, quality)
    tests = searches_tested(quality)
    objectives = list(dict.fromkeys(name for trial in trials for name in trial.case.objectives))
    front = _combined_front(trials, finished, objectives)
    rows = (row.values() for batch in front.to_batches() for row in batch.to_pylist())
    sheets = [
        Sheet("front.csv", front.column_names, rows),
        _runs(results, finished, quality),
        _summary(groups, objectives),
        _sites(groups),
        Sheet(
            "rank_tests.csv",
            [*data_labels(trials[0].labels), *(field.name for field in fields(RankTest))],
            ([*data.values(), *astuple(test)] for data, test in tests),
        ),
    ]
    with _replacing(out, (MARK, *TABLES)) as drafts:
        listed = (*TABLES, regret.TABLE)
        drafts[MARK].write_text(json.dumps({"format": 1, "tables": listed}) + "\n")
        with drafts["front.parquet"].open("wb") as file:
            pq.write_table(front, file)
        for sheet in sheets:
            write_csv(drafts[sheet.name], sheet.header, sheet.rows)
    return groups, tests


def write_regrets(out: Path, regrets: Sequence[regret.Regrets]) -> None:
    sheet = regret.regret_sheet(regrets)
    with _replacing(out, (regret.TABLE, regret.KEPT)) as drafts:
        write_csv(drafts[regret.TABLE], sheet.header, sheet.rows)
        drafts[regret.KEPT].write_text(regret.kept_text(regrets))


@contextmanager
def _replacing(out: Path, names: Sequence[str]) -> Iterator[dict[str, Path]]:
    """Drafts to write, which take the files' places once all are whole."""
    drafts = {name: out / f".{name}.draft" for name in names}
    try:
        yield drafts
        for draft in drafts.values():
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
        for name, draft in drafts.items():
            draft.replace(out / name)
    except OSError as error:
        message = f"{out}: the tables cannot be written ({error.strerror or error})"
        raise SupplyChainError(f"{message}. Finished runs are kept for the next try.") from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _headers(labels: Mapping[str, str]) -> list[str]:
    # A swept `plans` would clash with the count of a run's plans.
    return ["solver.plans" if key == "plans" else key for key in labels]


def _combined_front(
    trials: Sequence[Trial], finished: Mapping[Trial, Finished], objectives: Sequence[str]
) -> pa.Table:
    names = ["run", *_headers(trials[0].labels)]
    labels = [pa.field(name, pa.int64() if name == "seed" else pa.string()) for name in names]
    own = front_schema(objectives)
    schema = pa.schema([*labels, *own])
    parts = [schema.empty_table()]
    for trial, run in finished.items():
        count = run.front.num_rows
        present = run.front.column_names
        texts = (trial.name, *trial.labels.values())
        columns = [pa.repeat(t, count).cast(f.type) for t, f in zip(texts, labels, strict=True)]
        columns += [
            run.front[f.name] if f.name in present else pa.nulls(count, f.type) for f in own
        ]
        parts.append(pa.table(columns, schema=schema))
    return pa.concat_tables(parts)


def _runs(
    results: Sequence[TrialResult],
    finished: Mapping[Trial, Finished],
    quality: Mapping[Trial, Quality],
) -> Sheet:
    rows = []
    for result in results:
        trial = result.trial
        cells: tuple[Cell, ...] = ("failed", None, None, None, result.exit_code, result.error)
        later: tuple[Cell, ...] = (None, None, None)
        if run := finished.get(trial):
            own = quality[trial]
            cells = (run.status, run.front.num_rows, own.hypervolume, run.seconds, 0, None)
            later = (run.bound, own.igd_plus, own.epsilon)
        rows.append([trial.name, *trial.labels.values(), *cells, *later])
    header = ["status", "plans", "hypervolume", "seconds", "exit_code", "error"]
    header += ["bound", "igd_plus", "epsilon"]
    return Sheet("runs.csv", ["run", *_headers(results[0].trial.labels), *header], rows)


def _summary(groups: Sequence[SeedGroup], objectives: Sequence[str]) -> Sheet:
    def names(indicator: str) -> list[str]:
        return [f"{indicator}_{field.name}" for field in fields(Quartiles)]

    def cells(spread: Quartiles | None) -> Sequence[Cell]:
        return astuple(spread) if spread else [None] * len(fields(Quartiles))

    header = ["runs", "finished", *names("hypervolume"), "plans_median"]
    header += [f"best_{name}_median" for name in objectives] + names("igd_plus") + names("epsilon")
    rows = [
        [
            *group.labels.values(),
            *(group.runs, group.finished, *cells(group.hypervolume), group.plans),
            *map(group.best.get, objectives),
            *(*cells(group.igd_plus), *cells(group.epsilon)),
        ]
        for group in groups
    ]
    return Sheet("summary.csv", [*_headers(groups[0].labels), *header], rows)


def _sites(groups: Sequence[SeedGroup]) -> Sheet:
    header = [*_headers(groups[0].labels), *(field.name for field in fields(SiteShare))]
    rows = ([*group.labels.values(), *astuple(site)] for group in groups for site in group.sites)
    return Sheet("sites.csv", header, rows)
