"""The solver's routes, as the command shows them."""

import json

import numpy as np
import pytest
from osgeo import gdal


def test_a_large_blur_is_undone_without_a_factor_and_to_the_same_cost(gsom, tmp_path):
    pixels = np.random.default_rng(0).normal(50, 2, (65, 65))
    pixels[20:40, 10:50] += 80
    image = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "a.tif"), 65, 65, 1, gdal.GDT_Byte)
    image.GetRasterBand(1).WriteRaster(0, 0, 65, 65, pixels.astype(np.uint8).tobytes())
    del image
    reports = []
    for linear in ("auto", "cholesky"):
        flags = f"--kernel box:2 --beta 3 --linear-solver {linear} --report r.json -o b.tif"
        gsom("image", "deconvolve", "a.tif", *flags.split())
        reports.append(json.loads((tmp_path / "r.json").read_text())["solver"])
    assert [report["route"] for report in reports] == ["proximal", "path"]
    assert reports[0]["factorizations"] == 0
    assert reports[0]["objective"] == pytest.approx(reports[1]["objective"], rel=1e-8)
