"""Shapes as a PDF and as a PNG, with the same bytes each time."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont
from reportlab.pdfgen.canvas import Canvas

from supplychain_cli.model.arrays import Floats
from supplychain_cli.papers.plots.shapes import (
    DASH,
    DASH_GAP,
    PLAIN,
    Area,
    Dots,
    PlotText,
    Polyline,
    Shape,
    font_file,
    registered,
)

DPI = 160
FINER = 3  # Pillow does not smooth edges, so it draws so many times as large
PIXELS = FINER * DPI / 72  # to a point
ROUND = 1  # PDF's code for a cap or a join


def write_pdf(shapes: Sequence[Shape], size: tuple[float, float], path: Path) -> None:
    page = Canvas(str(path), size, invariant=True, initialFontName=registered(PLAIN))
    page.setTitle(path.stem)
    page.setLineJoin(ROUND)
    for shape in shapes:
        page.saveState()
        if isinstance(shape, PlotText):
            page.setFont(registered(shape.font), shape.size)
            page.translate(shape.x, shape.y)
            page.rotate(90 if shape.upright else 0)
            page.drawCentredString(0, 0, shape.text)
        else:
            _trace(page, shape)
        page.restoreState()
    page.save()


def _trace(page: Canvas, shape: Polyline | Area | Dots) -> None:
    points = shape.points.round(2).tolist()
    page.setStrokeColor(shape.colour, alpha=shape.opacity)
    page.setFillColor(shape.colour, alpha=shape.opacity)
    if isinstance(shape, Dots):
        page.setLineWidth(shape.width)
        page.setLineCap(ROUND)
        for x, y in points:
            page.line(x, y, x + 0.01, y)
        return
    path = page.beginPath()
    path.moveTo(*points[0])
    for point in points[1:]:
        path.lineTo(*point)
    if isinstance(shape, Area):
        page.drawPath(path, stroke=False, fill=True)
        return
    page.setLineWidth(shape.width)
    if shape.dotted:
        page.setDash([DASH * shape.width, DASH_GAP * shape.width])
    page.drawPath(path)


def write_png(shapes: Sequence[Shape], size: tuple[float, float], path: Path) -> None:
    width, height = (FINER * round(side * DPI / 72) for side in size)
    image = Image.new("RGB", (width, height), "white")
    pen = ImageDraw.Draw(image, "RGBA")
    for shape in shapes:
        if isinstance(shape, PlotText):
            _letter(image, shape)
        else:
            _paint(pen, shape, shape.points * (PIXELS, -PIXELS) + (0, height))
    image.reduce(FINER).save(path, dpi=(DPI, DPI))


def _paint(pen: ImageDraw.ImageDraw, shape: Polyline | Area | Dots, pixels: Floats) -> None:
    ink = (*ImageColor.getrgb(shape.colour), round(255 * shape.opacity))
    if isinstance(shape, Area):
        pen.polygon(pixels.ravel().tolist(), ink)
        return
    width = shape.width * PIXELS
    if isinstance(shape, Dots):
        for corners in np.hstack([pixels - width / 2, pixels + width / 2]).tolist():
            pen.ellipse(corners, ink)
        return
    for part in _dashes(pixels, width) if shape.dotted else [pixels]:
        pen.line(list(map(tuple, part.tolist())), ink, round(width), joint="curve")


def _dashes(points: Floats, width: float) -> Iterator[Floats]:
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    for start in np.arange(0, along[-1], (DASH + DASH_GAP) * width):
        ends = [start, start + DASH * width]
        yield np.column_stack([np.interp(ends, along, axis) for axis in points.T])


def _letter(image: Image.Image, text: PlotText) -> None:
    font = ImageFont.truetype(font_file(text.font), text.size * PIXELS)
    # The baseline's middle is at the stencil's, so that it stays there when turned.
    middle = round(font.getlength(text.text) / 2 + font.size), round(1.2 * font.size)
    stencil = Image.new("L", (2 * middle[0], 2 * middle[1]))
    ImageDraw.Draw(stencil).text(middle, text.text, 255, font, anchor="ms")
    if text.upright:
        stencil = stencil.rotate(90, expand=True)
    left = round(text.x * PIXELS - stencil.width / 2)
    top = round(image.height - text.y * PIXELS - stencil.height / 2)
    image.paste("black", (left, top), stencil)
