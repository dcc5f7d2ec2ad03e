"""The folder that `reproduce` writes."""

import os
from pathlib import Path

from supplychain_cli.errors import Fault, InputError

TABLES = "tables"
FIGURES = "figures"
INDEXES = ("index.html", "index.md", "tables.tex")
MARK = ".reproduce"


def claim_folder(folder: Path) -> None:
    """Before any solving: refuse a folder with files that `reproduce` did not write."""
    if (folder / MARK).is_file():
        return
    fix = "Give --out a new or empty folder."
    taken = [
        folder / name for name in (*INDEXES, TABLES, FIGURES) if os.path.lexists(folder / name)
    ]
    if taken:
        raise InputError(Fault("reproduce did not write this", fix, str(path)) for path in taken)
    (folder / MARK).write_text("supplychain reproduce may replace its own files here.\n", "utf-8")
