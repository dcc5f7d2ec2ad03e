"""The map's outlines, and the script that makes them."""

import subprocess
import sys

import numpy as np
import pytest
import shapefile
import shapely
from simplify_countries import simplify

from supplychain_cli.report import outlines
from supplychain_cli.report.outlines import countries_around, northing


def test_cutting_keeps_exactly_the_land_in_the_frame():
    x, y = np.array([4.0, 14.0]), np.array([55.0, 58.0])
    frame = shapely.box(-6, 47.5, 24, 65.5)
    rings = countries_around(x, y)
    assert all((ring[0] == ring[-1]).all() for ring in rings)
    assert shapely.MultiPoint(np.concatenate(rings)).bounds == pytest.approx(frame.bounds)
    whole = [r for r in outlines._rings(0.005) if np.ptp(r, axis=0).max() >= 40 / outlines.DETAIL]
    land = shapely.make_valid([shapely.Polygon(ring) for ring in whole])
    expected = shapely.area(shapely.intersection(land, frame)).sum()
    assert sum(shapely.Polygon(ring).area for ring in rings) == pytest.approx(expected, rel=1e-5)


def test_a_wider_map_has_coarser_outlines(tmp_path, monkeypatch):
    angle = np.linspace(0, -2 * np.pi, 2000)
    lon, lat = 10 + 5 * np.cos(angle), 45 + 5 * np.sin(angle)
    with shapefile.Writer(str(tmp_path / "island")) as file:
        file.field("name", "C")
        file.record("island")
        file.poly([np.column_stack([lon, lat]).tolist()])
    simplify(tmp_path / "island.shp", tmp_path / "island.parquet")
    monkeypatch.setattr(outlines, "COUNTRIES", tmp_path / "island.parquet")
    coast, counts = shapely.LineString(np.column_stack([lon, northing(lat)])), []
    for width in (20, 80, 320):
        (ring,) = countries_around(10 + np.array([-width, width]) / 2, np.array([50.0, 50.0]))
        assert coast.hausdorff_distance(shapely.LineString(ring)) < width / outlines.DETAIL
        counts.append(len(ring))
    assert counts[0] > counts[1] > counts[2]


def test_a_map_needs_none_of_the_libraries_of_the_script():
    code = (
        "import sys, numpy; sys.modules.update(shapely=None, shapefile=None);"
        "from supplychain_cli.report.outlines import countries_around;"
        "assert countries_around(numpy.array([8.5]), numpy.array([54.0]))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
