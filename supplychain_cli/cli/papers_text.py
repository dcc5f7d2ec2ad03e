"""What `reproduce` prints when it has written the papers' tables and figures."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from supplychain_cli.papers.evidence import VERDICTS
from supplychain_cli.papers.folder import INDEXES
from supplychain_cli.papers.index import Paper
from supplychain_cli.printable import one_line
from supplychain_cli.studies.trial import TrialResult


def papers_lines(papers: Sequence[Paper], ended: Sequence[TrialResult], out: Path) -> Iterator[str]:
    skipped = sum(result.state == "skipped" for result in ended)
    yield f"{len(ended)} runs: {len(ended) - skipped} solved, {skipped} skipped."
    if planless := sum(result.state == "failed" for result in ended):
        yield f"In {planless} of them, a search as printed found no feasible plan."
    for paper in papers:
        verdicts = [claim.verdict for claim in paper.claims]
        yield f"{paper.heading}: {len(paper.tables)} tables and {len(paper.figures)} figures."
        counts = ", ".join(f"{verdict} {verdicts.count(verdict)}" for verdict in VERDICTS)
        yield f"  Its claims, by verdict: {counts}."
        shown = sum(bool(one.causes) for one in paper.explained)
        yield f"  An experiment shows a cause for {shown} of {len(paper.explained)} differences."
    yield "Most inputs were never published, so the numbers are not expected to match."
    yield one_line(f"Open {out / INDEXES[0]}")
