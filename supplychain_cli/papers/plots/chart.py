"""What a chart shows, in the units of its data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf

from numpy.typing import ArrayLike

ACROSS = (-inf, inf)  # as x, from one side of a panel to the other
# Okabe and Ito's colours, which stay apart in colour blindness.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
BLACK = "#000000"
GREY = "#737373"
PALE = "#E0E0E0"
WHITE = "#FFFFFF"


@dataclass(frozen=True)
class Curve:
    x: ArrayLike
    y: ArrayLike
    colour: str
    label: str = ""
    width: float = 1.5  # points; 0 for marks alone
    dotted: bool = False
    mark: str = ""  # circle, triangle, square or diamond
    size: float = 6.0
    most_marks: int | None = None
    opacity: float = 1.0


@dataclass(frozen=True)
class Band:
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: str
    label: str = ""
    opacity: float = 1.0


@dataclass(frozen=True)
class TextBox:
    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Panel:
    layers: Sequence[Curve | Band]  # from the back to the front
    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_ticks: Mapping[float, str] = field(default_factory=dict)  # round numbers, if empty
    boxes: Sequence[TextBox] = ()


@dataclass(frozen=True)
class Chart:
    """The panels of a row share their y axis. Layers with labels make the legend."""

    rows: Sequence[Sequence[Panel]]
    shares_x: bool = False
    counts_x: bool = False  # so its ticks are whole numbers
    starts_at_zero: bool = False
    diagram_margins: tuple[float, float] | None = None  # in x and y; a diagram has no axes
