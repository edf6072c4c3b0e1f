"""gsom solve: each loss against its optimality conditions, and the files that it reads."""

import json

import numpy as np
import pytest
from scipy import io, sparse, special

SIZE = 30
STEPS = np.diff(np.eye(SIZE), axis=0)
BASE = "solve --penalty c.mtx --signal y.csv --beta 0.7"


@pytest.fixture
def signal(tmp_path):
    y = np.random.default_rng(0).poisson(np.repeat([3, 9, 5], SIZE // 3)).astype(float)
    np.savetxt(tmp_path / "y.csv", y)
    io.mmwrite(tmp_path / "c.mtx", sparse.coo_matrix(STEPS))
    return y


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    "loss", ["gaussian", "poisson", "binomial", "cauchy", "dense", "sparse", "quadratic"]
)
def test_each_loss_meets_its_optimality_conditions(gsom, tmp_path, signal, loss, order):
    y, random = signal, np.random.default_rng(1)
    c = np.diff(np.eye(SIZE), order, axis=0)
    io.mmwrite(tmp_path / "c.mtx", sparse.coo_matrix(np.vstack([c, c[:3]])))
    c = np.vstack([c, c[:3]])
    w = random.uniform(20, 30, SIZE)
    np.savetxt(tmp_path / "w.csv", w)
    wide, band = random.normal(size=(SIZE, SIZE)), np.eye(SIZE) + np.eye(SIZE, k=1) / 2
    wide[20:] = 0
    square = band.T @ band
    io.mmwrite(tmp_path / "wide.mtx", wide)
    io.mmwrite(tmp_path / "band.mtx", sparse.coo_matrix(band))
    io.mmwrite(tmp_path / "square.mtx", sparse.coo_matrix(square))
    flags, gradient = {
        "gaussian": ("--weight w.csv", lambda x: w * (x - y)),
        "poisson": ("--expected w.csv", lambda x: w * np.exp(x) - y),
        "binomial": ("--loss binomial --population w.csv", lambda x: w * special.expit(x) - y),
        "cauchy": ("--loss cauchy --scale 2", lambda x: 2 * (x - y) / (2 + (x - y) ** 2)),
        "dense": ("--matrix wide.mtx", lambda x: wide.T @ (wide @ x - y)),
        "sparse": ("--loss least-squares --matrix band.mtx", lambda x: band.T @ (band @ x - y)),
        "quadratic": ("--loss quadratic --matrix square.mtx", lambda x: square @ x - y),
    }[loss]
    gsom(*f"{BASE} {flags} -o x.csv --multipliers u.csv --report r.json".split())
    x, u = np.loadtxt(tmp_path / "x.csv"), np.loadtxt(tmp_path / "u.csv")
    assert np.abs(gradient(x) + 0.7 * c.T @ u).max() < 1e-6
    assert np.abs(u).max() <= 1
    assert (np.abs(c @ x) - u * (c @ x)).max() < 1e-8
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["zero_rows"] == (np.abs(c @ x) < 1e-9).sum()
    assert report["solver"]["status"] == "converged"


@pytest.mark.parametrize("loss", ["least-squares", "huber", "binomial", "poisson"])
def test_a_bounded_regression_meets_its_optimality_conditions(gsom, tmp_path, signal, loss):
    a, w = np.random.default_rng(2).normal(size=(SIZE, 8)), np.linspace(20, 30, SIZE)
    a[:, 0] = 1
    lower = np.array([np.nan, *[-0.01] * 7])
    io.mmwrite(tmp_path / "a.mtx", a)
    io.mmwrite(tmp_path / "c.mtx", sparse.coo_matrix(np.eye(8)[1:]))
    np.savetxt(tmp_path / "w.csv", w)
    np.savetxt(tmp_path / "lower.csv", lower)
    flags, slopes = {
        "least-squares": ("--weight w.csv", lambda z: w * (z - signal)),
        "huber": ("--weight w.csv --scale 2", lambda z: w * np.clip(z - signal, -2, 2)),
        "binomial": ("--population w.csv", lambda z: w * special.expit(z) - signal),
        "poisson": ("--expected w.csv", lambda z: w * np.exp(z) - signal),
    }[loss]
    flags += f" --loss {loss} --matrix a.mtx --at-least lower.csv --at-most 5"
    gsom(*f"{BASE} {flags} -o x.csv --multipliers u.csv".split())
    x, u = np.loadtxt(tmp_path / "x.csv"), np.loadtxt(tmp_path / "u.csv")
    residual = a.T @ slopes(a @ x) + 0.7 * np.r_[0, u]
    assert np.fmax(np.minimum(x - residual, 5), lower) == pytest.approx(x, abs=1e-6)
    assert (x == lower).any() and u @ x[1:] == pytest.approx(np.abs(x[1:]).sum())


def test_bounds_and_classes_that_leave_no_optimum_are_named(gsom, tmp_path, signal):
    np.savetxt(tmp_path / "lower.csv", np.arange(SIZE))
    said = gsom(*f"{BASE} --at-least lower.csv --at-most 6.5".split(), code=1).stderr
    assert "lower.csv: Unknown 8 has a lower bound of 7" in said
    assert "no value between" in gsom(*f"{BASE} --at-least 2 --at-most -1".split(), code=2).stderr
    assert "lower.csv" in gsom(*f"{BASE} --at-least lower.csv -o lower.csv".split(), code=1).stderr
    np.savetxt(tmp_path / "y.csv", signal > 5)
    io.mmwrite(tmp_path / "a.mtx", np.column_stack([np.ones(SIZE), signal]))
    io.mmwrite(tmp_path / "c.mtx", sparse.coo_matrix((1, 2)))
    said = gsom(*f"{BASE} --matrix a.mtx --loss binomial".split(), code=1).stderr
    assert "no optimum" in said and "--sparsity" in said


def test_sparsity_alone_is_soft_thresholding(gsom, signal):
    done = gsom(*"solve --penalty c.mtx --signal y.csv --beta 0 --sparsity 4 --quiet".split())
    assert [float(line) for line in done.stdout.split()] == np.maximum(signal - 4, 0).tolist()
    assert done.stderr == ""


@pytest.mark.parametrize(
    ("start", "between", "encoding"),
    [
        ("", "\r\n", "utf-8-sig"),
        ("", "\n", "utf-16"),
        ('"x"\n', "\n", "utf-8"),
        ("# y\n", "\n\n", "utf-8"),
        ("", ", ", "utf-8"),
        (f"%%MatrixMarket matrix array real general\n{SIZE} 1\n", "\n", "utf-8"),
    ],
)
def test_a_signal_reads_the_same_however_it_was_saved(
    gsom, tmp_path, signal, start, between, encoding
):
    clean = gsom(*BASE.split()).stdout
    (tmp_path / "y.csv").write_bytes((start + between.join(map(str, signal))).encode(encoding))
    assert gsom(*BASE.split()).stdout == clean


def test_a_missing_value_is_filled_from_its_neighbours(gsom, tmp_path, signal):
    (tmp_path / "y.csv").write_text("NA\n" + "4\n" * (SIZE - 3) + '""\n4\n')
    done = gsom(*BASE.split())
    assert done.stdout == "4\n" * SIZE
    assert "lacks 2 of its 30 values" in done.stderr


def test_an_unfinished_solve_is_written_and_marked(gsom, tmp_path, signal):
    flags = "--solver admm --max-iterations 2 -o x.csv --report r.json --history h.csv"
    assert "Not converged" in gsom(*f"{BASE} {flags} --quiet".split(), code=3).stderr
    assert np.loadtxt(tmp_path / "x.csv").shape == (SIZE,)
    assert json.loads((tmp_path / "r.json").read_text())["solver"]["status"] == "iteration_limit"
    assert len((tmp_path / "h.csv").read_text().splitlines()) == 3


NAN = np.eye(SIZE)
NAN[1, 0] = np.nan


@pytest.mark.parametrize(
    ("flags", "name", "content", "code", "message"),
    [
        ("", "y.csv", "1\n2\n", 1, "y.csv has 2 values, where 30 were expected"),
        ("", "y.csv", "1\nabc\n", 1, "y.csv, line 2: 'abc'"),
        ("", "y.csv", "inf\n1\n", 1, "y.csv, line 1: 'inf'"),
        ("", "y.csv", "1,5\n" * SIZE, 1, "decimals with a point"),
        ("", "y.csv", "", 1, "y.csv"),
        ("", "y.csv", "NA\n" * SIZE, 1, "Every value"),
        ("--loss poisson", "y.csv", "-1\n" * SIZE, 1, "y.csv: "),
        ("--matrix c.mtx", "y.csv", "1\nnan\n", 1, "y.csv, line 2: 'nan'"),
        ("", "c.mtx", NAN, 1, "c.mtx, line 5: 'nan'"),
        ("--matrix a.mtx", "a.mtx", NAN, 1, "a.mtx, line 5: 'nan'"),
        ("--matrix a.mtx", "a.mtx", np.ones((4, 5)), 1, "4 × 5, where 30 × 30 was expected"),
        ("--matrix a.mtx --loss quadratic", "a.mtx", -np.eye(SIZE), 1, "indefinite"),
        ("--matrix a.mtx --loss quadratic", "a.mtx", np.tri(SIZE), 1, "must be symmetric"),
        ("--report y.csv", "", "", 1, "overwrite the input"),
        ("--loss cauchy --solver admm", "", "", 2, "convex"),
        ("--loss quadratic", "", "", 2, "needs --matrix"),
        ("--loss cauchy --matrix c.mtx", "", "", 2, "not --matrix"),
        ("--loss hinge", "", "", 2, "must be gaussian"),
        ("--sparsity nan", "", "", 2, "--sparsity is nan"),
    ],
)
def test_refusals(gsom, tmp_path, signal, flags, name, content, code, message):
    if isinstance(content, np.ndarray):
        io.mmwrite(tmp_path / name, content)
        # SciPy's spelling depends on its version.
        (tmp_path / name).write_text((tmp_path / name).read_text().replace("NaN", "nan"))
    elif name:
        (tmp_path / name).write_text(content)
    assert message in gsom(*f"{BASE} {flags} -o x.csv".split(), code=code).stderr
    assert not (tmp_path / "x.csv").exists()
