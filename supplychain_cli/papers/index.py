"""All exhibits of both papers, written to a folder with an index."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2

from supplychain_cli import __version__
from supplychain_cli.papers.claims import first_claims, second_claims
from supplychain_cli.papers.evidence import Claim, claims_table
from supplychain_cli.papers.exhibits import (
    CAVEAT,
    Figure,
    Table,
    as_csv,
    as_latex,
    as_markdown,
    latex,
)
from supplychain_cli.papers.experiments import FULL, Results
from supplychain_cli.papers.figures import first_figures, save, second_figures
from supplychain_cli.papers.first_tables import KINDS as FIRST_KINDS
from supplychain_cli.papers.first_tables import first_tables
from supplychain_cli.papers.folder import FIGURES, INDEXES, TABLES
from supplychain_cli.papers.second_tables import KINDS as SECOND_KINDS
from supplychain_cli.papers.second_tables import second_tables

FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}


@dataclass(frozen=True)
class Paper:
    heading: str
    source: str
    method: str
    claims: Sequence[Claim]
    tables: Sequence[Table]
    figures: Sequence[Figure]


def papers_of(results: Results) -> list[Paper]:
    effort, first, second = results.effort, first_claims(results), second_claims(results)
    return [
        Paper(
            "The first paper",
            "F. Sarwar and M. S. Islam, Design of Integrated Supply Chain Network under Transient "
            "Demand and Cost Uncertainty.",
            f"Case georgiadis, by NSGA-II with a population of {effort.nsga2} for "
            f"{effort.milestones[-1]} generations.",
            first,
            [*first_tables(results), claims_table("paper1_claims", first, FIRST_KINDS.values())],
            first_figures(results),
        ),
        Paper(
            "The second paper",
            "A study of sustainable and resilient operations networks, whose available copy shows "
            "neither title nor authors.",
            f"Case garment, by the MOGA with a population of {effort.moga} for "
            f"{effort.moga_generations} generations.",
            second,
            [*second_tables(results), claims_table("paper2_claims", second, SECOND_KINDS.values())],
            second_figures(results),
        ),
    ]


def write_papers(papers: Sequence[Paper], results: Results, folder: Path) -> None:
    for name in (TABLES, FIGURES):
        (folder / name).mkdir()
    for paper in papers:
        for table in paper.tables:
            for suffix, text_of in FORMATS.items():
                _write(folder / TABLES / f"{table.name}.{suffix}", text_of(table))
        for figure in paper.figures:
            save(figure, folder / FIGURES)
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "pages"),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    pages.filters |= {"markdown": as_markdown, "latex": latex}
    quick = results.effort is not FULL
    for name in INDEXES:
        page = pages.get_template(name)
        _write(
            folder / name,
            page.render(papers=papers, quick=quick, caveat=CAVEAT, version=__version__),
        )


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")
