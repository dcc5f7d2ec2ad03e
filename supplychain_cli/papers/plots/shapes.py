"""What is drawn on a page, in points from its lower left corner."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import reportlab
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from supplychain_cli.model.arrays import Floats

SIZE = 9.0  # of type
PLAIN = "Vera"  # TrueType, since journals refuse Type 3 fonts
BOLD = "VeraBd"
DASH = 1.0  # of a dotted line, in its widths
DASH_GAP = 1.65
CORNERS = {
    "triangle": np.array([(-0.55, -0.5), (0.55, -0.5), (0, 0.55)]),
    "square": np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]),
    "diamond": np.array([(-0.7, 0), (0, -0.7), (0.7, 0), (0, 0.7)]),
}


@dataclass(frozen=True)
class Polyline:
    points: Floats
    colour: str
    width: float
    opacity: float = 1.0
    dotted: bool = False


@dataclass(frozen=True)
class Area:
    points: Floats
    colour: str
    opacity: float = 1.0


@dataclass(frozen=True)
class Dots:
    points: Floats
    colour: str
    width: float
    opacity: float = 1.0


@dataclass(frozen=True)
class PlotText:
    """One line, whose baseline has its middle at x and y."""

    x: float
    y: float
    text: str
    font: str = PLAIN
    size: float = SIZE
    upright: bool = False


Shape = Polyline | Area | Dots | PlotText


def font_file(font: str) -> Path:
    return Path(reportlab.__file__).with_name("fonts") / f"{font}.ttf"


@cache
def registered(font: str) -> str:
    """The font's name, once ReportLab knows it."""
    pdfmetrics.registerFont(TTFont(font, str(font_file(font))))
    return font


def width_of(text: str) -> float:
    return float(pdfmetrics.stringWidth(text, registered(PLAIN), SIZE))
