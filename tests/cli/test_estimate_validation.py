"""What --validate claims, on simulated maps whose truth is known."""

import json

import numpy as np
import pytest

SIDE = 16
AREAS = SIDE * SIDE
WAVE = np.add.outer(np.sin(np.arange(SIDE) / 3), np.cos(np.arange(SIDE) / 4)).ravel() / 3


@pytest.fixture
def validate(gsom, tmp_path):
    links = [(i, i + 1) for i in range(AREAS) if (i + 1) % SIDE]
    links += [(i, i + SIDE) for i in range(AREAS - SIDE)]

    def run(values, sizes, flags, order=1):
        edges = "".join(f"a{i},a{j}\n" for i, j in links[::order])
        (tmp_path / "g.csv").write_text("from,to\n" + edges)
        rows = [f"a{i},{values[i]},{sizes[i]}\n" for i in range(AREAS)]
        (tmp_path / "t.csv").write_text("id,y,n\n" + "".join(rows[::order]))
        data = f"--graph g.csv --data t.csv --value y {flags} --validate --report r.json"
        gsom("estimate", *data.split())
        return json.loads((tmp_path / "r.json").read_text())["validation"]

    return run


@pytest.mark.parametrize("loss", ["poisson", "binomial", "gaussian", "survey", "clustered"])
def test_a_smooth_map_beats_the_simple_models_and_is_calibrated(validate, loss):
    random = np.random.default_rng(1)
    sizes, share = random.integers(200, 800, AREAS), 0.05 * np.exp(WAVE)
    errors = 5 / np.sqrt(sizes)
    values, flags = {
        "poisson": (random.poisson(sizes * share), "--population n"),
        "binomial": (random.binomial(sizes, share), "--population n --loss binomial"),
        "gaussian": (random.normal(WAVE, errors), "--weight n"),
        "survey": (random.normal(WAVE, errors), "--standard-error n"),
        "clustered": (2 * random.poisson(sizes * share / 2), "--population n --dispersion 2"),
    }[loss]
    scores = validate(values, errors if loss == "survey" else sizes, flags)
    for rival in ("no_smoothing", "flat", "empirical_bayes"):
        assert scores["deviance"] < scores[rival]["deviance"]
    assert 0.9 < scores["deviance"] < 1.3
    assert scores["flat"]["coverage"] < scores["coverage"] == pytest.approx(0.95, abs=0.02)
    for point in scores["calibration"]:
        assert point["covered"] == pytest.approx(point["nominal"], abs=0.04)


def test_the_flat_maps_score_is_that_of_an_independent_split(validate):
    random = np.random.default_rng(2)
    counts = random.poisson(30 * np.exp(2 * WAVE))
    tests = random.binomial(counts, 0.2, (200, AREAS))
    means = (counts - tests).mean(axis=1, keepdims=True) / 4
    deviance = 2 * (tests * np.log(np.maximum(tests, 1) / means) - tests + means).mean()
    scores = validate(counts, [1000] * AREAS, "--population n")
    assert scores["flat"]["deviance"] == pytest.approx(deviance, rel=0.05)
    assert validate(counts, [1000] * AREAS, "--population n", order=-1)[
        "deviance"
    ] == pytest.approx(scores["deviance"], rel=1e-9)


def test_too_much_smoothing_leaves_a_pattern(validate):
    counts = np.random.default_rng(3).poisson(30 * np.exp(WAVE))
    good, flat = (
        validate(counts, [1000] * AREAS, f"--population n {flags}")["residual_pattern"][0]
        for flags in ("", "--order 1 --beta 300")
    )
    assert good["moran"] < 2 * good["upper"] and flat["moran"] > 4 * flat["upper"]


def test_scores_beside_suppressed_counts_are_marked_as_biased(validate):
    counts = np.random.default_rng(4).poisson(6, AREAS)
    shown = [count if count >= 5 else "<5" for count in counts]
    scores = validate(shown, [1000] * AREAS, "--population n")
    assert scores["biased"] and scores["cells"] == 5 * (counts >= 5).sum()
    assert not validate(counts, [1000] * AREAS, "--population n")["biased"]
