"""gsom image: what it solves, and what it keeps of the file."""

import json

import numpy as np
import pytest
from osgeo import gdal, gdal_array, osr
from scipy import io, ndimage, optimize

gdal.UseExceptions()

DRIVERS = {".png": "PNG", ".jpg": "JPEG", ".tif": "GTiff", ".vrt": "VRT"}
PLACE = (500000, 30, 0, 4000000, 0, -30)
COLOURS = [gdal.GCI_RedBand, gdal.GCI_GreenBand, gdal.GCI_BlueBand, gdal.GCI_AlphaBand]


def save(path, pixels, prepare=None, options=()):
    image = gdal.GetDriverByName("MEM").CreateCopy("", gdal_array.OpenArray(pixels))
    colours = {2: [gdal.GCI_GrayIndex, gdal.GCI_AlphaBand], 3: COLOURS[:3], 4: COLOURS}
    for index, colour in enumerate(colours.get(image.RasterCount, [])):
        image.GetRasterBand(index + 1).SetColorInterpretation(colour)
    if prepare:
        prepare(image)
    gdal.GetDriverByName(DRIVERS[path.suffix]).CreateCopy(str(path), image, options=options)


def load(path):
    return gdal_array.LoadFile(str(path))


def has_data(path):
    image = gdal.Open(str(path))
    return image.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0


def no_data(value):
    return lambda image: image.GetRasterBand(1).SetNoDataValue(value)


def scene(rows=24, columns=32):
    pixels = np.full((rows, columns), 60.0)
    pixels[rows // 4 : rows // 2, columns // 8 : columns // 2] = 200
    pixels[rows // 2 :, columns // 2 :] = 130
    return pixels


def noisy(pixels, deviation=12, seed=0):
    return pixels + np.random.default_rng(seed).normal(0, deviation, pixels.shape)


def error(a, b):
    return np.sqrt(np.mean((a.astype(float) - b) ** 2))


def incidence(rows, columns):
    cells = np.eye(rows * columns).reshape(rows, columns, -1)
    return np.vstack([np.diff(cells, axis=axis).reshape(-1, rows * columns) for axis in (0, 1)])


def optimum(a, y, penalty):
    """½‖Ax − y‖² + ‖penalty·x‖₁ through its dual, for A of full column rank."""
    q, r = np.linalg.qr(a)
    pull = np.linalg.solve(r.T, penalty.T)
    u = optimize.lsq_linear(pull, q.T @ y, (-1, 1), "bvls", tol=1e-14).x
    return np.linalg.solve(r, q.T @ y - pull @ u)


@pytest.mark.parametrize("order", [1, 2])
def test_denoising_meets_the_optimum(gsom, tmp_path, order):
    y = noisy(scene(6, 8)) - 60
    save(tmp_path / "in.tif", y)
    gsom(*f"image denoise in.tif --order {order} --beta 5 --sparsity 3 -o out.tif".split())
    d = incidence(6, 8)
    penalty = np.vstack([5 * (d if order == 1 else d.T @ d), 3 * np.eye(48)])
    expected = optimum(np.eye(48), y.ravel(), penalty)
    assert load(tmp_path / "out.tif").ravel() == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "kind", "bands"),
    [("a.png", "uint8", bands) for bands in (1, 2, 3, 4)]
    + [("a.png", "uint16", 3), ("a.jpg", "uint8", 1), ("a.jpg", "uint8", 3)]
    + [("a.tif", "uint8", 4), ("a.tif", "uint16", 2), ("a.tif", "int16", 1)]
    + [("a.tif", "float32", 3), ("a.tif", "float64", 5)],
)
def test_type_bands_and_place_are_kept(gsom, tmp_path, name, kind, bands):
    def place(image):
        image.SetGeoTransform(PLACE)
        image.SetProjection(osr.GetUserInputAsWKT("EPSG:32617"))

    truth = np.stack([scene() - 5 * band for band in range(bands)])
    save(tmp_path / name, noisy(truth).clip(1, 255).astype(kind), place)
    gsom("image", "denoise", name, "-o", "out" + name)
    before, after = gdal.Open(str(tmp_path / name)), gdal.Open(str(tmp_path / f"out{name}"))
    assert after.GetGeoTransform() == PLACE
    assert after.GetSpatialRef().GetAuthorityCode(None) == "32617"
    assert after.RasterCount == bands
    for index in range(bands):
        old, new = before.GetRasterBand(index + 1), after.GetRasterBand(index + 1)
        assert new.DataType == old.DataType
        assert new.GetColorInterpretation() == old.GetColorInterpretation()
        if old.GetColorInterpretation() == gdal.GCI_AlphaBand:
            assert (new.ReadAsArray() == old.ReadAsArray()).all()
        else:
            assert error(new.ReadAsArray(), truth[index]) < error(old.ReadAsArray(), truth[index])


@pytest.mark.parametrize("command", ["denoise", "deconvolve --kernel box:3"])
@pytest.mark.parametrize(
    ("kind", "marker"), [("int16", -9999), ("float32", -3.4028235e38), ("float32", np.nan)]
)
def test_no_data_stays_and_pulls_nothing(gsom, tmp_path, command, kind, marker):
    pixels = np.full((16, 16), 100, kind)
    pixels[3:6, 4:9] = marker
    save(tmp_path / "in.tif", pixels, no_data(float(pixels[3, 4])))
    gsom(*f"image {command} in.tif --beta 50 -o out.tif -o out.png -o out.jpg".split())
    np.testing.assert_array_equal(load(tmp_path / "out.tif"), pixels)
    for name in ("out.tif", "out.png", "out.jpg"):
        assert (has_data(tmp_path / name) == (pixels == 100)).all()


def test_a_result_never_becomes_no_data(gsom, tmp_path):
    save(tmp_path / "in.tif", np.array([[-1, 1, 0]], "int16"), no_data(0))
    gsom(*"image denoise in.tif --beta 5 -o out.tif".split())
    assert has_data(tmp_path / "out.tif").tolist() == [[True, True, False]]


def test_masked_and_transparent_pixels_pull_nothing(gsom, tmp_path):
    seen = np.where(scene() == 200, 0, 255).astype("uint8")
    grey = np.where(seen, 90, 255).astype("uint8")

    def mask(image):
        image.CreateMaskBand(gdal.GMF_PER_DATASET)
        image.GetRasterBand(1).GetMaskBand().WriteArray(seen)

    save(tmp_path / "in.png", np.stack([grey, seen]))
    save(tmp_path / "in.tif", grey, mask)
    for kind in ("png", "tif"):
        gsom(*f"image denoise in.{kind} --beta 500 -o out.{kind}".split())
        assert (load(tmp_path / f"out.{kind}") == load(tmp_path / f"in.{kind}")).all()
        assert (has_data(tmp_path / f"out.{kind}") == (seen > 0)).all()


def test_palettes_and_one_bit_pictures_keep_their_look(gsom, tmp_path):
    entries = [(250, 10, 10, 255), (10, 20, 240, 128)]

    def palette(image):
        table = gdal.ColorTable()
        for index, entry in enumerate(entries):
            table.SetColorEntry(index, entry)
        image.GetRasterBand(1).SetColorTable(table)

    indices = (scene() > 100).astype("uint8")
    save(tmp_path / "palette.png", indices, palette)
    save(tmp_path / "bits.png", indices, options=["NBITS=1"])
    gsom(*"image denoise palette.png --beta 0 -o a.png".split())
    gsom(*"image denoise bits.png --beta 0 -o b.png".split())
    assert (load(tmp_path / "a.png") == np.array(entries)[indices].transpose(2, 0, 1)).all()
    assert (load(tmp_path / "b.png") == 255 * indices).all()


def test_unit_type_and_stretch(gsom, tmp_path):
    pixels = noisy(scene()).astype("uint8")
    save(tmp_path / "bytes.png", pixels)
    save(tmp_path / "shares.tif", pixels / 255)
    gsom(*"image denoise bytes.png --unit 255 --beta 0.05 --type float64 -o a.tif".split())
    done = gsom(*"image denoise shares.tif --beta 0.05 -o b.tif -o b.png".split())
    assert load(tmp_path / "a.tif") == pytest.approx(255 * load(tmp_path / "b.tif"))
    assert load(tmp_path / "b.png") == pytest.approx(load(tmp_path / "a.tif"), abs=0.501)
    assert "0 is black and 1 white" in done.stderr
    assert "--unit 255" in gsom(*"image denoise bytes.png --beta 0.05 -o c.png".split()).stderr


def test_an_old_sidecar_does_not_place_a_new_picture(gsom, tmp_path):
    save(tmp_path / "out.png", scene().astype("uint8"), lambda image: image.SetGeoTransform(PLACE))
    save(tmp_path / "in.png", scene().astype("uint8"))
    gsom(*"image denoise in.png --beta 9 -o out.png".split())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.png", "out.png"]


def test_cauchy_removes_specks_and_its_cost_never_rises(gsom, tmp_path):
    truth = scene() / 255
    y = truth + 0.02 * np.random.default_rng(1).standard_cauchy(truth.shape)
    save(tmp_path / "in.tif", y)
    gsom(*"image denoise in.tif --loss cauchy -o out.tif --history h.csv --report r.json".split())
    x = load(tmp_path / "out.tif")
    assert error(x, truth) < 0.03 < 0.3 < error(y, truth)
    report = json.loads((tmp_path / "r.json").read_text())
    variation = np.abs(incidence(*x.shape) @ x.ravel()).sum()
    cost = np.log(report["model"]["scale"] + (x - y) ** 2).sum()
    cost += report["model"]["beta"] * variation
    assert report["solver"]["objective"] == pytest.approx(cost, rel=1e-12)
    costs = np.loadtxt(tmp_path / "h.csv", delimiter=",", skiprows=1, usecols=1)
    assert len(costs) > 2
    assert np.diff(costs).max() <= 1e-14 * abs(cost)


def test_a_kernel_is_a_convolution_with_mirrored_edges(gsom, tmp_path):
    kernel = np.array([[0, 0.1, 0.05], [0, 0.65, 0.2], [0, 0, 0]])
    y = noisy(ndimage.convolve(scene(6, 8), kernel))
    save(tmp_path / "in.tif", y)
    np.savetxt(tmp_path / "k.csv", kernel, delimiter=",")
    np.savetxt(tmp_path / "k.txt", kernel)
    save(tmp_path / "k.png", np.round(200 * kernel).astype("uint8"))
    a = np.array([ndimage.convolve(e.reshape(6, 8), kernel).ravel() for e in np.eye(48)]).T
    io.mmwrite(tmp_path / "a.mtx", a)
    expected = optimum(a, y.ravel(), 4 * incidence(6, 8))
    for blur in ("--kernel k.csv", "--kernel k.txt", "--kernel k.png", "--matrix a.mtx"):
        gsom(*f"image deconvolve in.tif {blur} --beta 4 -o out.tif".split())
        assert load(tmp_path / "out.tif").ravel() == pytest.approx(expected, abs=1e-6)


def test_deconvolution_sharpens_by_default(gsom, tmp_path):
    blurred = noisy(ndimage.gaussian_filter(scene(), 1, truncate=3), 2)
    save(tmp_path / "in.png", blurred.round().astype("uint8"))
    done = gsom(*"image deconvolve in.png --kernel gaussian:1 -o out.png".split())
    assert error(load(tmp_path / "out.png"), scene()) < error(blurred, scene()) / 3
    assert "swings" not in done.stderr


def test_undoing_a_blur_that_is_not_there_draws_a_warning(gsom, tmp_path):
    save(tmp_path / "in.tif", scene())
    assert (
        "swings" in gsom(*"image deconvolve in.tif --kernel gaussian:1 -o out.tif".split()).stderr
    )


def test_an_image_is_recovered_from_fewer_measurements_than_pixels(gsom, tmp_path):
    truth = (scene(20, 24) - 60) / 140
    random = np.random.default_rng(2)
    a = random.uniform(size=(160, truth.size))
    io.mmwrite(tmp_path / "a.mtx", a)
    np.savetxt(tmp_path / "y.csv", a @ truth.ravel() + random.normal(0, 0.05, 160))
    command = "image deconvolve y.csv --matrix a.mtx --beta 0.2 --sparsity 0.05 -o x.tif".split()
    assert "--shape" in gsom(*command, code=1).stderr
    for threads in (1, 2):
        gsom(*command, "--shape", "20x24", "--threads", threads, "-o", f"{threads}.tif")
    x = load(tmp_path / "x.tif")
    assert error(x, truth) < 0.01
    assert (tmp_path / "1.tif").read_bytes() == (tmp_path / "2.tif").read_bytes()


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        ("denoise absent.png -o out.png", 1, "absent.png does not exist"),
        ("denoise k.csv -o out.png", 1, "cannot be read as an image"),
        ("denoise link.vrt -o out.png", 1, "cannot be read as an image"),
        ("denoise cut.png -o out.png", 1, "cut short"),
        ("denoise cut.jpg -o out.png", 1, "cut short"),
        ("denoise complex.tif -o out.tif", 1, "complex numbers"),
        ("denoise empty.tif -o out.tif", 1, "No pixel"),
        ("denoise undeclared.tif -o out.tif", 1, "row 1, column 2"),
        ("denoise vast.tif -o out.tif", 1, "above the limit"),
        ("denoise five.tif -o out.png", 1, "has 5 bands"),
        ("denoise in.png -o in.png", 1, "overwrite the input"),
        ("denoise in.png -o out.png --type float32", 1, "does not hold float32"),
        ("denoise in.png -o out.bmp", 2, "must end in"),
        ("denoise in.png -o out.png --beta=-1", 2, "--beta is -1"),
        ("denoise in.png -o out.png --order 0", 2, "--order is 0"),
        ("denoise in.png -o out.png --scale 1", 2, "--loss cauchy"),
        ("denoise in.png -o out.png --loss cauchy --solver admm", 2, "convex"),
        ("deconvolve in.png -o out.png", 2, "--kernel or --matrix"),
        ("deconvolve in.png -o out.png --kernel gaussian:0", 2, "above 0"),
        ("deconvolve in.png -o out.png --kernel k.csv", 1, "k.csv, line 2: found 1 value"),
        ("deconvolve in.png -o out.png --kernel box:301", 1, "matrix entries"),
        ("deconvolve in.png -o out.png --matrix a.mtx --beta 1", 1, "3 × 4, where 6400 rows"),
    ],
)
def test_refusals(gsom, tmp_path, command, code, message):
    for kind in ("png", "jpg"):
        save(tmp_path / f"in.{kind}", noisy(scene(80, 80)).astype("uint8"))
        (tmp_path / f"cut.{kind}").write_bytes((tmp_path / f"in.{kind}").read_bytes()[:-600])
    gdal.Translate(str(tmp_path / "link.vrt"), str(tmp_path / "in.png"))
    save(tmp_path / "complex.tif", np.ones((2, 2), "complex64"))
    save(tmp_path / "empty.tif", np.full((2, 2), np.nan))
    save(tmp_path / "undeclared.tif", np.array([[1, -3.4e38]]))
    save(tmp_path / "five.tif", np.ones((5, 2, 2)))
    sparse = ["SPARSE_OK=YES", "TILED=YES"]
    gdal.GetDriverByName("GTiff").Create(str(tmp_path / "vast.tif"), 20000, 20000, options=sparse)
    (tmp_path / "k.csv").write_text("1,2\n3\n")
    io.mmwrite(tmp_path / "a.mtx", np.ones((3, 4)))
    assert message in gsom("image", *command.split(), code=code).stderr
    assert not list(tmp_path.glob("out*"))


@pytest.mark.parametrize("order", ["1", "2"])
def test_hubers_loss_removes_specks_within_bounds(gsom, tmp_path, order):
    specked = noisy(scene(), 5)
    specked.flat[::17] = 5000
    save(tmp_path / "in.tif", specked)
    flags = ["--order", order, "--at-least", "62", "--at-most", "190"]
    gsom("image", "denoise", "in.tif", "--loss", "huber", *flags, "-o", "out.tif")
    clean = load(tmp_path / "out.tif")
    assert (clean.min(), clean.max()) == (62, 190)
    assert np.median(np.abs(clean - scene())) <= 3 and error(clean, scene()) < 15
