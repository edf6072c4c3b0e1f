"""`gsom filter`: problems worked by hand, the outputs, the report and the exit codes."""

import json
import os
import pty
import signal
import subprocess

import pytest
from strips import assert_says, read_rows, write_strip

MAIN_JOB = ["--value", "Cases", "--order", 2, "--beta", 1, "--sparsity", 0.1]


@pytest.fixture
def solve(run, tmp_path):
    def on_edges(edges, values, *flags):
        (tmp_path / "g.csv").write_text("from,to\n" + "".join(f"{a},{b}\n" for a, b in edges))
        rows = "".join(f"{i + 1},{value},{i + 1},100\n" for i, value in enumerate(values))
        (tmp_path / "y.csv").write_text("id,y,w,pop\n" + rows)
        return run("--graph", "g.csv", "--data", "y.csv", "--value", "y", *flags)

    return on_edges


def test_the_smallest_problem(solve):
    result = solve([(1, 2)], [0, 1], "--order", 1, "--beta", 0.25)
    assert list(result.rows[0]) == ["id", "observed", "filtered", "residual", "status", "region"]
    assert result["filtered"] == pytest.approx([0.25, 0.75])
    assert result["residual"] == pytest.approx([-0.25, 0.25])


def test_weights(solve):
    result = solve([(1, 2)], [0, 1], "--order", 1, "--beta", 0.25, "--weight", "w")
    assert result["filtered"] == pytest.approx([0.25, 0.875])


def test_components(solve):
    result = solve([(1, 2), (3, 4)], [0, 2, 10, 14, 7], "--order", 1, "--beta", 1e9)
    assert result["filtered"] == pytest.approx([1, 1, 12, 12, 7])
    assert result["region"] == [1, 1, 2, 2, 3]
    assert (result.report["components"], result.report["islands"]) == (3, ["5"])


def test_holes_in_the_data(solve):
    result = solve([(1, 2), (2, 3)], [0, "", 1, ""], "--order", 1, "--beta", 0.25)
    first, middle, last, island = result["filtered"]
    assert (first, last) == pytest.approx((0.25, 0.75))
    assert first <= middle <= last
    assert island is None and result["region"][3] is None
    assert result.text("status") == ["observed", "filled", "observed", "unknown"]


@pytest.mark.parametrize(("beta", "expected"), [(1, [1, 9]), (5, [5, 5]), (50, [5, 5])])
def test_a_poisson_zero(solve, beta, expected):
    result = solve([(1, 2)], [0, 10], "--population", "pop", "--order", 1, "--beta", beta)
    assert result["filtered"] == pytest.approx(expected)
    assert result["rate"] == pytest.approx([1000 * count for count in expected])
    assert result["risk"] == pytest.approx([count / 5 for count in expected])


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_scale(solve, order):
    edges = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (2, 5)]
    results = []
    for scale in (1, 1e-6, 1e6):
        values = [scale * y for y in (0, 1, 7, 8, 3, 4)]
        result = solve(edges, values, "--order", order, "--beta", 0.3 * scale)
        results.append([x / scale for x in result["filtered"]])
    assert results[1] == pytest.approx(results[0], abs=1e-6)
    assert results[2] == pytest.approx(results[0], abs=1e-6)


def test_the_main_job(gsom, sample, tmp_path):
    flags = [
        "-o",
        "f.geojson",
        "-o",
        "f.csv",
        "-o",
        "-",
        "--history",
        "h.csv",
        "--report",
        "r.json",
    ]
    done = gsom("filter", sample, *MAIN_JOB, *flags)
    assert_says(done.stderr, "281 areas", "812 edges", "converged")
    assert "\r" not in done.stderr and "\x1b" not in done.stderr
    features = json.loads((tmp_path / "f.geojson").read_text())["features"]
    assert json.loads(done.stdout)["features"] == features
    for feature, row in zip(features, read_rows(tmp_path / "f.csv"), strict=True):
        fields = feature["properties"]
        assert fields["observed"] == fields["Cases"] == float(row["observed"])
        assert (fields["filtered"], fields["kink"]) == (float(row["filtered"]), int(row["kink"]))
    solver = json.loads((tmp_path / "r.json").read_text())["solver"]
    last = read_rows(tmp_path / "h.csv")[-1]
    assert float(last["objective"]) == pytest.approx(solver["objective"], rel=1e-8)
    assert float(last["gap"]) <= 1e-9 and float(last["seconds"]) > 0


def test_text_cannot_become_a_formula(join):
    ids = ["=1+1", "@SUM(A1)", "+x", "-x", "-5", 'a,"b"']
    table = "id,cases\n" + "".join('"{}",-1.5\n'.format(name.replace('"', '""')) for name in ids)
    result = join(table, ids=ids)
    assert result.text("id") == ["'=1+1", "'@SUM(A1)", "'+x", "'-x", "-5", 'a,"b"']
    assert result.text("observed") == ["-1.5"] * 6


def test_not_converged_is_written_and_marked(run, sample):
    result = run(sample, *MAIN_JOB, "--max-iterations", 1, "--quiet", code=3)
    assert result.report["solver"]["status"] == "iteration_limit"
    assert set(result.text("converged")) == {"0"}
    assert_says(result.said, "Not converged", "--max-iterations")


def test_quiet_leaves_only_warnings(join):
    assert join("id,cases\na,1\nb,2\nc,3\n", "--quiet").said == ""
    assert_says(join("id,cases\na,1\nb,2\n", "--quiet").said, "no row for 1 area")


@pytest.mark.parametrize(
    "flags",
    [
        *["--beta=-1", "--beta=nan", "--sparsity=-1", "--order=0", "--order=99", "--per=0"],
        *["--loss=hinge", "--loss=binomial", "--suppressed=x", "--key=id", "--cumulative"],
        *["--time-columns=a", "--beta-time=1", "--decimal=x", "--output=f.docx", "--nonsense"],
    ],
)
def test_wrong_usage(run, sample, flags):
    message = run(sample, "--value", "Cases", flags, code=2)
    name, _, value = flags.partition("=")
    assert name in message or value in message


def test_bad_input_leaves_no_output(run, sample):
    assert_says(run("none.shp", "--value", "y", code=1), "none.shp")
    assert_says(run(sample, "--value", "y", "--data", "none.csv", code=1), "none.csv")
    assert_says(run(sample, "--value", "Casse", code=1), "'Cases'")
    assert_says(run(sample, "--value", "AREANAME", code=1), "feature 1", "not a number")
    assert_says(run(sample, *MAIN_JOB, "--history", "no/h.csv", code=1), "no/h.csv")


def test_an_input_is_never_overwritten(join, tmp_path):
    table = "id,cases\na,1\nb,2\n"
    join(table, "-o", "t.csv", code=1)
    assert (tmp_path / "t.csv").read_text() == table


def test_progress_shows_on_a_terminal_and_ctrl_c_leaves_nothing(program, sample, tmp_path):
    ours, theirs = pty.openpty()
    endless = ["--solver", "admm", "--tolerance", 1e-300, "--max-iterations", 10**9]
    command = [program, "filter", sample, *MAIN_JOB, *endless, "-o", "f.gpkg", "-o", "f.csv"]
    with subprocess.Popen(map(str, command), cwd=tmp_path, stderr=theirs) as process:
        os.close(theirs)
        seen = b""
        while b"Iteration" not in seen:
            seen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
    os.close(ours)
    assert process.returncode == -signal.SIGINT
    assert list(tmp_path.iterdir()) == []


def test_help_shows_examples(gsom):
    assert_says(
        gsom("filter", "--help").stdout, "Examples:", "gsom filter tracts.shp", "--suppressed"
    )


@pytest.mark.parametrize("loss", [[], ["--population", "POP8"]])
def test_area_effects_are_right_to_the_ends_of_their_range(run, sample, loss):
    job = [sample, *MAIN_JOB, *loss, "--area-effects"]
    assert run(*job, 1e-50)["filtered"] == pytest.approx(run(*job, 0)["filtered"])
    free = run(*job, 1e50)
    assert free["filtered"] == pytest.approx(free["observed"], abs=1e-9)
    for absurd in (1e-200, 1e-154, 1e200):
        assert_says(run(*job, absurd, code=2), "area-effects", "1e-50 to 1e50", "0 for none")


@pytest.mark.parametrize("loss", ["poisson", "binomial"])
def test_area_effects_that_would_hide_sparsity_draw_a_warning(run, tmp_path, loss):
    cases = [31, 22, 36, 28, 90, 25, 35, 21, 33, 4, 37, 26]
    write_strip(tmp_path / "map.geojson", [{"cases": count, "pop": 1700} for count in cases])
    job = ["map.geojson", "--value", "cases", "--population", "pop", "--loss", loss]
    chosen = run(*job, "--sparsity", 12).report
    assert chosen["model"]["area_effects"] > 0
    assert any("--area-effects 0" in warning for warning in chosen["warnings"])
    result = run(*job, "--sparsity", 12, "--area-effects", 0)
    assert not any("--area-effects 0" in warning for warning in result.report["warnings"])
    assert [area for area, risk in enumerate(result["risk"]) if risk != 1] == [4, 9]
