"""What `gsom filter` says about flags and data that are likely to be mistakes."""

import pytest
from strips import assert_says

TABLE = "id,cases,pop\na,3,1000\nb,40,9000\nc,1,20\n"


@pytest.mark.parametrize("loss", ["gaussian", "cauchy"])
@pytest.mark.parametrize("exposure", ["--population", "--expected"])
def test_an_exposure_that_the_loss_ignores(join, loss, exposure):
    (warning,) = join(TABLE, "--loss", loss, exposure, "pop").report["warnings"]
    assert_says(warning, loss, "takes no part in the fit", "--loss poisson")
    assert join(TABLE, "--loss", loss).report["warnings"] == []


def test_swapped_counts_and_populations(join):
    (warning,) = join(TABLE, "--population", "cases", value="pop").report["warnings"]
    assert_says(warning, "3 of 3", "exceed their population", "swapped")
    binomial = join(TABLE, "--population", "cases", "--loss", "binomial", value="pop", code=1)
    assert_says(binomial, "swap --value and --population")
    assert join(TABLE, "--expected", "cases", value="pop").report["warnings"] == []


def test_one_count_above_a_tiny_population_is_normal(join):
    ids = [f"a{i}" for i in range(20)]
    table = "id,cases,pop\na0,5,2\n" + "".join(f"{name},5,900\n" for name in ids[1:])
    assert join(table, "--population", "pop", ids=ids).report["warnings"] == []


@pytest.mark.parametrize(
    ("flag", "needs"),
    [
        ("--gamma 1000", "--solver gsom-plain"),
        ("--active-set", "--solver gsom-plain"),
        ("--blocks 2", "--linear-solver schwarz"),
        ("--overlap 0.5", "--linear-solver schwarz"),
        ("--scale 2", "--loss cauchy or huber"),
        ("--per 100", "--population"),
    ],
)
def test_a_flag_with_no_effect(join, flag, needs):
    (warning,) = join(TABLE, *flag.split()).report["warnings"]
    assert warning == f"{flag.split()[0]} has no effect without {needs}."
    needed = [*needs.split(), "pop"][:2]
    assert join(TABLE, *flag.split(), *needed).report["warnings"] == []


def test_an_order_in_time_without_periods(join):
    assert_says(join(TABLE, "--order-time", 2).said, "--order-time has no effect without --time")


def test_other_commands_warn_of_solver_flags_too(gsom):
    done = gsom("flow", "--grid", 4, "--beta", 1, "--blocks", 2, "-o", "u.csv")
    assert_says(done.stderr, "--blocks has no effect")


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ("--loss cauchy", "Give --beta"),
        ("--loss cauchy --beta 1 --area-effects 0.2", "no --area-effects"),
        ("--loss cauchy --beta 1 --solver admm", "convex"),
        ("--weight w --population pop", "--loss gaussian"),
        ("--weight w --loss cauchy --beta 1", "--loss gaussian"),
    ],
)
def test_a_model_that_cannot_be_is_refused_before_any_file_is_read(run, flags, cure):
    assert_says(run("absent.shp", "--value", "y", *flags.split(), code=2), cure)


def test_the_cauchy_loss_needs_beta_time_for_more_than_one_period(run, tmp_path):
    (tmp_path / "g.csv").write_text("from,to\na,b\n")
    (tmp_path / "y.csv").write_text("id,week,y\na,1,1\nb,1,2\na,2,3\nb,2,4\n")
    job = "--graph g.csv --data y.csv --value y --time week --loss cauchy --beta 0".split()
    assert_says(run(*job, code=2), "--beta-time")
    assert run(*job, "--where", "week=2")["filtered"] == pytest.approx([3, 4])


def test_stray_arguments_are_echoed_in_order(run, sample):
    assert_says(run(sample, "one", "two", "--value", "y", "--three", code=2), ": one two --three.")


@pytest.mark.parametrize(
    ("wanted", "nearest"),
    [
        ("cases", "'COVID_CASE_COUNT', 'COVID_PROBABLE_CASE_COUNT', 'label', 'lat'"),
        ("population", "'POP', "),
    ],
)
def test_suggested_columns_share_a_word_with_the_wanted_name(join, wanted, nearest):
    table = "id,label,lat,COVID_PROBABLE_CASE_COUNT,COVID_CASE_COUNT,POP\na,x,1,2,3,4\n"
    areas = [{"GEOID": "a", "label": "x"}]
    assert_says(join(table, ids=areas, value=wanted, code=1), "The nearest names are " + nearest)
