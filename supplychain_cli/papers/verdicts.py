"""The tables of claims and causes, and the count of both."""

from collections.abc import Sequence
from functools import partial

from supplychain_cli.papers.comparison import NAMES, READ
from supplychain_cli.papers.evidence import (
    HOLDS,
    PROVEN,
    PUBLISHED,
    TREND,
    Claim,
    passes,
    told,
)
from supplychain_cli.papers.exhibits import Cell, PaperTable
from supplychain_cli.papers.experiments import FIRST, OWN, PRINTED, SECOND
from supplychain_cli.papers.findings import CAUSES, FAR, UNKNOWN, Explanation
from supplychain_cli.papers.inquiries import CLAIMS, QUANTITIES, is_near
from supplychain_cli.papers.results import PaperRuns

SOURCES = {PUBLISHED: "Published", **READ, PROVEN: "Proven"}
CLAIMS_NOTE = (
    f"A trend is a rank correlation of at least {TREND} in the direction claimed. A search "
    "passes if most of its seeds do. The verdict is of our search and the proof, on the "
    "bundled case, and is “holds in part” if they disagree. “Published” puts the paper's own "
    "figures to the test, where it prints enough."
)
CAUSES_NOTE = (
    "An experiment shows that a cause is enough to give the paper's result, and not that it "
    "is what happened to the authors. One input is changed at a time, as by --set. The inputs "
    "to suspect were chosen by trial, and others may do as well."
)


def claims_table(
    case: str, name: str, claims: Sequence[Claim], explained: Sequence[Explanation]
) -> PaperTable:
    causes = {one.subject: one.cause for one in explained}
    read: list[list[Cell]] = []
    data: list[list[Cell]] = []
    for claim in claims:
        heads = [claim.statement, claim.verdict, claim.test]
        cells = {source: told(seeds) for source, seeds in claim.evidence.items()}
        firsts = {source: told(seeds[:1]) for source, seeds in claim.evidence.items()}
        read.append([*heads, *map(cells.get, SOURCES)])
        added = [*map(cells.get, (PUBLISHED, *READ)), causes.get(claim.statement)]
        data.append([*heads, *map(firsts.get, (*NAMES[case], PROVEN)), *added])
    title = "The paper's claims"
    first = ("Claim", "Verdict", "Test")
    columns = (*first, *NAMES[case].values(), "Proven", "Published", *READ.values(), "Cause")
    whole = PaperTable(name, title, columns, data, CLAIMS_NOTE)
    return PaperTable(name, title, (*first, *SOURCES.values()), read, CLAIMS_NOTE, whole)


def causes_tables(paper: str, explained: Sequence[Explanation]) -> list[PaperTable]:
    tables = []
    for head, title in (("Claim", "Why claims fail"), ("Figure", "Why figures are far off")):
        rows: list[list[Cell]] = [
            [one.subject, one.difference, one.cause, " ".join(f.text for f in one.findings)]
            for one in explained
            if one.is_claim == (head == "Claim")
        ]
        columns = (head, "Result", "Cause", "Experiments")
        tables.append(
            PaperTable(f"{paper}_{head.lower()}_causes", title, columns, rows, CAUSES_NOTE)
        )
    return tables


def overview(results: PaperRuns, *explained: Sequence[Explanation]) -> PaperTable:
    first, second = map(partial(_counts, results), (FIRST, SECOND), explained)
    rows: list[list[Cell]] = [[label, count, second[label]] for label, count in first.items()]
    note = (
        f"A figure is near if the median of the seeds is within {100 * FAR:g} % of the published "
        "one, and far off otherwise. A difference may have several causes."
    )
    columns = ("Count of", "First paper", "Second paper")
    return PaperTable("overview", "The results, counted", columns, rows, note)


def _counts(results: PaperRuns, case: str, explained: Sequence[Explanation]) -> dict[str, int]:
    quantities = QUANTITIES[case](results)
    claims = CLAIMS[case](results)
    counts = {"Published figures": len(quantities)}
    for kind, label in ((PRINTED, "the search as printed"), (OWN, "ours")):
        samples = results.samples(case, kind)
        counts[f"Figures near, by {label}"] = sum(is_near(one, samples) for one in quantities)
    counts["Claims"] = len(claims)
    counts["Claims that hold on the search as printed"] = sum(
        passes(claim.evidence[PRINTED]) for claim in claims
    )
    counts["Claims that hold on ours"] = sum(claim.verdict == HOLDS for claim in claims)
    counts["Differences: our far-off figures, and claims that fail anywhere"] = len(explained)
    for cause in CAUSES:
        counts[f"Differences where {cause}"] = sum(cause in one.causes for one in explained)
    return counts | {f"Differences where {UNKNOWN}": sum(not one.causes for one in explained)}
