"""All exhibits of both papers, written to a folder with an index."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2

from supplychain_cli import __version__
from supplychain_cli.papers.drawing import save
from supplychain_cli.papers.evidence import Claim
from supplychain_cli.papers.exhibits import (
    CAVEAT,
    PaperFigure,
    PaperTable,
    as_csv,
    as_latex,
    as_markdown,
    latex,
)
from supplychain_cli.papers.experiments import FIRST, FULL, SECOND
from supplychain_cli.papers.findings import Explanation
from supplychain_cli.papers.first.figures import first_figures
from supplychain_cli.papers.first.tables import first_tables
from supplychain_cli.papers.folder import FIGURES, INDEXES, TABLES
from supplychain_cli.papers.inquiries import CLAIMS, explanations
from supplychain_cli.papers.results import PaperRuns
from supplychain_cli.papers.second.figures import second_figures
from supplychain_cli.papers.second.tables import second_tables
from supplychain_cli.papers.verdicts import causes_tables, claims_table, overview

FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}


@dataclass(frozen=True)
class Paper:
    heading: str
    source: str
    method: str
    claims: Sequence[Claim]
    explained: Sequence[Explanation]
    tables: Sequence[PaperTable]
    figures: Sequence[PaperFigure]


def papers_of(results: PaperRuns) -> list[Paper]:
    def paper(
        case: str,
        name: str,
        texts: tuple[str, str, str],
        own: list[PaperTable],
        figures: list[PaperFigure],
    ) -> Paper:
        claims = CLAIMS[case](results)
        explained = explanations(results, case)
        verdicts = claims_table(case, f"{name}_claims", claims, explained)
        tables = [*own, verdicts, *causes_tables(name, explained)]
        return Paper(*texts, claims, explained, tables, figures)

    effort = results.effort
    first = (
        "The first paper",
        "F. Sarwar and M. S. Islam, Design of Integrated Supply Chain Network under Transient "
        "Demand and Cost Uncertainty.",
        "Case georgiadis, by NSGA-II. Population × generations: {} × {} as printed, and "
        "{} × {} for ours.".format(*effort.printed_nsga2, effort.nsga2, effort.milestones[-1]),
    )
    second = (
        "The second paper",
        "A study of sustainable and resilient operations networks, whose available copy shows "
        "neither title nor authors, and has lost its references. Its data probably come from Mari, "
        "Lee and Memon (2014), Sustainability 6(10), 6666–6686.",
        f"Case garment, by the MOGA with a population of {effort.moga} for "
        f"{effort.moga_generations} generations. The paper gives no sizes.",
    )
    return [
        paper(FIRST, "paper1", first, first_tables(results), first_figures(results)),
        paper(SECOND, "paper2", second, second_tables(results), second_figures(results)),
    ]


def write_papers(papers: Sequence[Paper], results: PaperRuns, folder: Path) -> None:
    for name in (TABLES, FIGURES):
        (folder / name).mkdir()
    counts = overview(results, *(paper.explained for paper in papers))
    for table in (counts, *(table for paper in papers for table in paper.tables)):
        for suffix, text_of in FORMATS.items():
            _write(folder / TABLES / f"{table.name}.{suffix}", text_of(table))
    for figure in (figure for paper in papers for figure in paper.figures):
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
    about = {"quick": results.effort is not FULL, "caveat": CAVEAT, "version": __version__}
    for name in INDEXES:
        page = pages.get_template(name).render(papers=papers, overview=counts, **about)
        _write(folder / name, page)


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")
