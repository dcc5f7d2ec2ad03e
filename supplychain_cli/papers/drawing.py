"""What the figures share, and how one is saved."""

from pathlib import Path

from supplychain_cli.papers.exhibits import PaperFigure
from supplychain_cli.papers.experiments import OWN, POLISHED, PRINTED
from supplychain_cli.papers.plots.chart import BLUE, GREEN, PURPLE, VERMILION
from supplychain_cli.papers.plots.files import write_pdf, write_png
from supplychain_cli.papers.plots.layout import shapes_of

COLOURS = {PRINTED: GREEN, OWN: BLUE, POLISHED: VERMILION}
MARKS = ((BLUE, "circle"), (VERMILION, "triangle"), (GREEN, "square"), (PURPLE, "diamond"))
WIDTH = 8.0  # inches


def save(figure: PaperFigure, folder: Path) -> None:
    size = 72 * WIDTH, 72 * figure.height
    shapes = shapes_of(figure.chart(), figure.title, *size)
    write_png(shapes, size, folder / f"{figure.name}.png")
    write_pdf(shapes, size, folder / f"{figure.name}.pdf")
