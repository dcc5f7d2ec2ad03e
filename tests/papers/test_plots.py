"""Charts put each value where their axes say, in both formats."""

import numpy as np
import pytest
from PIL import Image, ImageColor
from pypdf import PdfReader

from supplychain_cli.papers.drawing import save
from supplychain_cli.papers.exhibits import PaperFigure
from supplychain_cli.papers.plots.axes import span_of, ticks_of
from supplychain_cli.papers.plots.chart import ACROSS, BLUE, PALE, Band, Chart, Curve, Panel
from supplychain_cli.papers.plots.files import DPI
from supplychain_cli.papers.plots.layout import CENTRED, shapes_of
from supplychain_cli.papers.plots.shapes import Dots, PlotText

PLANS = Curve([0, 40, 100], [2000, 3000, 7000], BLUE, "Plans", width=0, mark="circle")
CHART = Chart([[Panel([Band(ACROSS, 4000, 5000, PALE), PLANS], "Ours", "Cost", "t × h")]])


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([0, 1], "0.0 0.5 1.0"),
        ([-2.1e6, 1.5e6], "-2,000,000 -1,000,000 0 1,000,000"),
        ([0.9991, 0.9994], "0.9991 0.9992 0.9993 0.9994"),
        ([70, 70, np.nan, np.inf], "68 70 72"),
        ([], "0.0 0.2 0.4 0.6 0.8 1.0"),
    ],
)
def test_ticks_are_round_and_true(values, labels):
    ticks = ticks_of(span_of([values]), 5)
    assert list(ticks.values()) == labels.split()
    assert [float(text.replace(",", "")) for text in ticks.values()] == pytest.approx([*ticks])


def test_a_mark_lies_at_its_ticks_in_files_that_repeat(tmp_path):
    figure = PaperFigure("front", "A front", lambda: CHART, "")
    shapes = shapes_of(CHART, figure.title, 576, 72 * figure.height)
    texts = {shape.text: shape for shape in shapes if isinstance(shape, PlotText)}
    x, y = [shape for shape in shapes if isinstance(shape, Dots)][-1].points[1]
    assert (x, y) == pytest.approx((texts["40"].x, texts["3,000"].y + CENTRED))

    saved = []
    for _ in range(2):
        save(figure, tmp_path)
        saved.append([path.read_bytes() for path in sorted(tmp_path.iterdir())])
    assert saved[0] == saved[1]
    with Image.open(tmp_path / "front.png") as image:
        assert image.size == (1280, 576)
        pixel = round(x * DPI / 72), round(576 - y * DPI / 72)
        assert image.getpixel(pixel) == ImageColor.getrgb(BLUE)
    (page,) = PdfReader(tmp_path / "front.pdf").pages
    assert all(text in page.extract_text() for text in texts)
    assert {font["/Subtype"] for font in page["/Resources"]["/Font"].values()} == {"/TrueType"}
