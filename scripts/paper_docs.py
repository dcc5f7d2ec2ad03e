"""Copy the tables of a full `supplychain reproduce` to the end of docs/papers.md."""

import sys
from pathlib import Path

from supplychain_cli.papers.exhibits import CAVEAT

PAGE = Path(__file__).resolve().parents[1] / "docs" / "papers.md"
MARK = "<!-- `make paper-docs` writes everything below. -->\n"
TABLES = {
    "The first paper": "paper1_ table3 table4 table5 table6 generations table7 claims",
    "The second paper": "paper2_ table6 table7 design_redesign disruption_probability claims",
}


def tables_in(folder: Path) -> str:
    parts = []
    for heading, names in TABLES.items():
        prefix, *stems = names.split()
        parts.append(f"## {heading}")
        for stem in stems:
            text = (folder / "tables" / f"{prefix}{stem}.md").read_text(encoding="utf-8")
            parts.append("##" + text.replace(CAVEAT, "").strip())  # the page says it once
    return "\n" + "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    if "quick run" in (folder / "index.md").read_text(encoding="utf-8"):
        sys.exit(f"{folder} holds a quick run's tables. Run reproduce without --quick.")
    head = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(head + MARK + tables_in(folder), encoding="utf-8", newline="\n")
