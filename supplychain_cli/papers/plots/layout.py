"""Lays a chart out as shapes on a page. Lengths are in points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from supplychain_cli.model.arrays import Floats
from supplychain_cli.papers.plots.axes import AxisRange, span_of, ticks_of
from supplychain_cli.papers.plots.chart import BLACK, WHITE, Band, Chart, Curve, Panel, TextBox
from supplychain_cli.papers.plots.shapes import (
    BOLD,
    CORNERS,
    SIZE,
    Area,
    Dots,
    PlotText,
    Polyline,
    Shape,
    width_of,
)

LINE = 1.25 * SIZE  # of text
CENTRED = 0.36 * SIZE  # from the middle of a line of text down to its baseline
PAD = 4.0
TICK = 3.5
GAP = 14.0
RULE = 0.8  # the width of axes and outlines
KEY = 18.0  # the width of a sample in the legend
TICK_SPACING_X = 30.0  # the least distance between ticks
TICK_SPACING_Y = 17.0


@dataclass(frozen=True)
class PanelFrame:
    """A panel's spans, in its data's units and on the page."""

    x: AxisRange
    y: AxisRange
    across: AxisRange
    up: AxisRange

    def points(self, x: ArrayLike, y: ArrayLike) -> Floats:
        along = np.broadcast_arrays(self.x.onto(self.across, x), self.y.onto(self.up, y))
        points = np.column_stack(along)
        return points[~np.isnan(points).any(axis=1)]


def shapes_of(chart: Chart, title: str, width: float, height: float) -> list[Shape]:
    legend = _legend_lines(chart, width)
    shapes: list[Shape] = [PlotText(width / 2, height - PAD - SIZE, title, BOLD, 1.2 * SIZE)]
    for number, line in enumerate(reversed(legend)):
        shapes += _legend(line, width / 2, PAD + (number + 0.5) * (LINE + 2))
    available = AxisRange(2 * PAD + len(legend) * (LINE + 2), height - 2 * PAD - LINE)
    bands = _bands(chart, available)
    ys = [_y_span(chart, row) for row in chart.rows]
    y_ticks = [ticks_of(y, int(bands[0].length / TICK_SPACING_Y)) for y in ys]
    widest = max(width_of(label) for ticks in y_ticks for label in ticks.values())
    left = PAD if chart.diagram_margins else 3 * PAD + LINE + widest + TICK
    for row, y, up, ticks in zip(chart.rows, ys, bands, y_ticks, strict=True):
        each = (width - left) / len(row)
        for column, panel in enumerate(row):
            across = AxisRange(left + column * each, left + (column + 1) * each - GAP)
            frame = PanelFrame(_x_span(chart, panel), y, across, up)
            shapes += _contents(panel, frame)
            if not chart.diagram_margins:
                shapes += _x_axis(chart, panel, frame, _has_x_numbers(chart, row))
                shapes += _y_axis(frame, dict.fromkeys(ticks, "") if column else ticks)
        if row[0].y_label:
            shapes.append(PlotText(PAD + SIZE, up.middle, row[0].y_label, upright=True))
    return shapes


def _has_x_numbers(chart: Chart, row: Sequence[Panel]) -> bool:
    return not chart.diagram_margins and (row is chart.rows[-1] or not chart.shares_x)


def _bands(chart: Chart, available: AxisRange) -> list[AxisRange]:
    """Each row's part of the height, from the top, without its titles and labels."""
    above = [PAD + LINE * max(len(p.title.splitlines()) for p in row) for row in chart.rows]
    below = [
        2 * TICK + LINE * (_has_x_numbers(chart, row) + any(panel.x_label for panel in row))
        for row in chart.rows
    ]
    each = (available.length - sum(above) - sum(below)) / len(chart.rows)
    bands = []
    top = available.high
    for over, under in zip(above, below, strict=True):
        bands.append(AxisRange(top - over - each, top - over))
        top -= over + each + under
    return bands


def _x_span(chart: Chart, panel: Panel) -> AxisRange:
    panels = [own for row in chart.rows for own in row] if chart.shares_x else [panel]
    columns = [part.x for own in panels for part in _parts(own)] + [list(panel.x_ticks)]
    return span_of(columns, chart.diagram_margins[0] if chart.diagram_margins else None)


def _y_span(chart: Chart, row: Sequence[Panel]) -> AxisRange:
    columns: list[ArrayLike] = [0.0] if chart.starts_at_zero else []
    for part in (part for panel in row for part in _parts(panel)):
        columns += [part.low, part.high] if isinstance(part, Band) else [part.y]
    span = span_of(columns, chart.diagram_margins[1] if chart.diagram_margins else None)
    return span._replace(low=0.0) if chart.starts_at_zero else span


def _parts(panel: Panel) -> list[Curve | Band | TextBox]:
    return [*panel.layers, *panel.boxes]


def _contents(panel: Panel, frame: PanelFrame) -> Iterator[Shape]:
    for number, line in enumerate(reversed(panel.title.splitlines())):
        yield PlotText(frame.across.middle, frame.up.high + PAD + number * LINE, line)
    for layer in panel.layers:
        if isinstance(layer, Band):
            low = frame.points(layer.x, layer.low)
            high = frame.points(layer.x, layer.high)
            yield Area(np.vstack([low, high[::-1]]), layer.colour, layer.opacity)
        else:
            points = frame.points(layer.x, layer.y)
            yield from _stroke(layer, points)
            yield from _marks(layer, points)
    for box in panel.boxes:
        yield from _box(box.text.splitlines(), *frame.points(box.x, box.y)[0])


def _stroke(curve: Curve, points: Floats) -> Iterator[Shape]:
    if curve.width > 0 and len(points) > 1:
        yield Polyline(points, curve.colour, curve.width, curve.opacity, curve.dotted)


def _marks(curve: Curve, points: Floats) -> Iterator[Shape]:
    if curve.most_marks:
        points = points[:: len(points) // curve.most_marks + 1]
    if curve.mark == "circle":
        yield Dots(points, curve.colour, curve.size, curve.opacity)
    elif curve.mark:
        for point in points:
            yield Area(point + curve.size * CORNERS[curve.mark], curve.colour, curve.opacity)


def _box(lines: Sequence[str], x: float, y: float) -> Iterator[Shape]:
    size = max(map(width_of, lines), default=0) + 2 * PAD, len(lines) * LINE + PAD
    corners = (x, y) + CORNERS["square"] * size
    yield Area(corners, WHITE)
    yield Polyline(np.vstack([corners, corners[:2]]), BLACK, RULE)
    for number, line in enumerate(lines):
        yield PlotText(x, y + ((len(lines) - 1) / 2 - number) * LINE - CENTRED, line)


def _rule(start: tuple[float, float], end: tuple[float, float]) -> Polyline:
    return Polyline(np.array([start, end]), BLACK, RULE)


def _x_axis(chart: Chart, panel: Panel, frame: PanelFrame, has_numbers: bool) -> Iterator[Shape]:
    bottom = frame.up.low
    yield _rule((frame.across.low, bottom), (frame.across.high, bottom))
    for value, label in (panel.x_ticks or _x_ticks(frame, chart.counts_x)).items():
        x = float(frame.x.onto(frame.across, value))
        yield _rule((x, bottom), (x, bottom - TICK))
        if has_numbers:
            yield PlotText(x, bottom - TICK - LINE, label)
    if panel.x_label:
        yield PlotText(frame.across.middle, bottom - TICK - 2 * LINE - 2, panel.x_label)


def _x_ticks(frame: PanelFrame, whole: bool) -> dict[float, str]:
    """As many as have room for their labels."""
    ticks: dict[float, str] = {}
    for most in range(min(int(frame.across.length / TICK_SPACING_X) + 1, 10), 0, -1):
        ticks = ticks_of(frame.x, most, whole)
        if sum(width_of(label) + 2 * PAD for label in ticks.values()) < frame.across.length:
            break
    return ticks


def _y_axis(frame: PanelFrame, ticks: Mapping[float, str]) -> Iterator[Shape]:
    left = frame.across.low
    yield _rule((left, frame.up.low), (left, frame.up.high))
    for value, label in ticks.items():
        y = float(frame.y.onto(frame.up, value))
        yield _rule((left, y), (left - TICK, y))
        if label:
            yield PlotText(left - TICK - PAD - width_of(label) / 2, y - CENTRED, label)


def _entry_width(layer: Curve | Band) -> float:
    return KEY + PAD + width_of(layer.label) + GAP


def _legend_lines(chart: Chart, width: float) -> list[list[Curve | Band]]:
    layers = [layer for row in chart.rows for panel in row for layer in panel.layers]
    lines: list[list[Curve | Band]] = []
    for layer in {layer.label: layer for layer in layers if layer.label}.values():
        if not lines or sum(map(_entry_width, [*lines[-1], layer])) > width:
            lines.append([])
        lines[-1].append(layer)
    return lines


def _legend(layers: Sequence[Curve | Band], middle: float, y: float) -> Iterator[Shape]:
    x = middle - (sum(map(_entry_width, layers)) - GAP) / 2
    for layer in layers:
        centre = np.array([(x + KEY / 2, y)])
        if isinstance(layer, Band):
            yield Area(centre + CORNERS["square"] * (KEY, 7), layer.colour, layer.opacity)
        else:
            yield from _stroke(layer, np.array([(x, y), (x + KEY, y)]))
            yield from _marks(replace(layer, size=max(layer.size, 5)), centre)
        yield PlotText(x + KEY + PAD + width_of(layer.label) / 2, y - CENTRED, layer.label)
        x += _entry_width(layer)
