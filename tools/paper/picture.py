"""The test image, and images as files."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, gdal_array

Array = NDArray[np.float64]

gdal.UseExceptions()


def draw(side: int) -> Array:
    """A house under the moon, from 0 to 1: flat areas, a ramp, a curved edge and thin lines."""
    y, x = (np.indices((side, side)) + 0.5) / side
    image = np.zeros((side, side))

    def box(left: float, right: float, top: float, bottom: float) -> NDArray[np.bool_]:
        return np.asarray((x > left) & (x < right) & (y > top) & (y < bottom))

    image[y > 0.78] = (0.2 + 0.3 * x)[y > 0.78]
    image[np.hypot(x - 0.78, y - 0.2) < 0.12] = 1
    image[box(0.14, 0.56, 0.48, 0.84)] = 0.75
    image[(y < 0.48) & (y > 0.22 + np.abs(x - 0.35))] = 0.45
    image[box(0.2, 0.3, 0.62, 0.84)] = 0.15
    image[box(0.38, 0.5, 0.56, 0.68)] = 1
    for post in (0.66, 0.76, 0.86):
        image[box(post, post + 0.03, 0.62, 0.82)] = 0.6
    return image


def with_cauchy_noise(image: Array) -> Array:
    return image + 0.01 * np.random.default_rng(0).standard_cauchy(image.shape)


def save(path: Path, image: Array) -> None:
    gdal_array.SaveArray(image, str(path), "GTiff")


def load(path: Path) -> Array:
    return np.asarray(gdal_array.LoadFile(str(path)), np.float64)


def psnr(image: Array, truth: Array) -> float:
    return float(-10 * np.log10(np.mean((image - truth) ** 2)))
