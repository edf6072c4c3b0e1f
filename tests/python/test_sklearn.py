"""gsom.sklearn, against scikit-learn's own checks and its own solvers."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Lasso, LassoCV
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from gsom.sklearn import GeneralizedLasso, GeneralizedLassoClassifier, GeneralizedLassoCV

pytestmark = pytest.mark.filterwarnings("error::sklearn.exceptions.ConvergenceWarning")

RANDOM = np.random.default_rng(0)
X = RANDOM.normal(size=(80, 12)) + 2
Y = X @ np.repeat([1.0, 0, -2], 4) + RANDOM.normal(size=80) + 5
WEIGHTS = RANDOM.uniform(0.2, 3, 80)
CHAIN = [(i, i + 1) for i in range(11)]


@parametrize_with_checks(
    [GeneralizedLasso(), GeneralizedLassoCV(alphas=5), GeneralizedLassoClassifier()]
)
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("options", [{}, {"positive": True}, {"fit_intercept": False}])
def test_without_a_penalty_it_is_the_lasso(form, options):
    ours = GeneralizedLasso(0.1, **options).fit(form(X), Y, WEIGHTS)
    theirs = Lasso(0.1, tol=1e-14, max_iter=10**6, **options).fit(X, Y, WEIGHTS)
    assert ours.coef_ == pytest.approx(theirs.coef_, abs=1e-8)
    assert ours.intercept_ == pytest.approx(theirs.intercept_, abs=1e-7)
    assert ((ours.coef_ == 0) == (theirs.coef_ == 0)).all()


def test_the_fused_lasso_is_a_lasso_on_the_steps():
    ours = GeneralizedLasso(0.3, graph=CHAIN).fit(X, Y)
    sums = np.cumsum(X[:, ::-1], axis=1)[:, ::-1]
    free = np.column_stack([np.ones(80), sums[:, 0]])
    project = np.eye(80) - free @ np.linalg.pinv(free)
    steps = Lasso(0.3, fit_intercept=False, tol=1e-14).fit(project @ sums[:, 1:], project @ Y)
    assert np.diff(ours.coef_) == pytest.approx(steps.coef_, abs=1e-8)
    assert ((np.diff(ours.coef_) == 0) == (steps.coef_ == 0)).all()
    as_matrix = GeneralizedLasso(0.3, penalty=np.diff(np.eye(12), axis=0)).fit(X, Y)
    assert as_matrix.coef_ == pytest.approx(ours.coef_)


def test_cross_validation_follows_the_same_path_as_the_lassos():
    ours = GeneralizedLassoCV(alphas=12).fit(X, Y)
    theirs = LassoCV(alphas=ours.alphas_, tol=1e-13, max_iter=10**6).fit(X, Y)
    assert ours.alphas_[0] == pytest.approx(np.abs((Y - Y.mean()) @ X).max() / 80)
    assert ours.mse_path_ == pytest.approx(theirs.mse_path_, rel=1e-7)
    assert ours.alpha_ == theirs.alpha_


def test_the_classifier_meets_its_optimality_conditions():
    labels = np.where(Y > np.median(Y), "high", "low")
    model = GeneralizedLassoClassifier(0.03).fit(X, labels, WEIGHTS)
    misfit = WEIGHTS * ((labels == "low") - model.predict_proba(X)[:, 1]) / WEIGHTS.sum()
    pull, coef = misfit @ X, model.coef_[0]
    assert misfit.sum() == pytest.approx(0, abs=1e-10)
    assert pull[coef != 0] == pytest.approx(0.03 * np.sign(coef[coef != 0]))
    assert np.abs(pull[coef == 0]).max() < 0.03
    with pytest.raises(ValueError, match="no optimum"):
        GeneralizedLassoClassifier(0).fit(X, X[:, 0] > 2)


def test_in_a_pipeline_and_a_search():
    pipeline = make_pipeline(StandardScaler(), GeneralizedLasso(graph=CHAIN, sparsity=0.01))
    search = GridSearchCV(pipeline, {"generalizedlasso__alpha": [0.05, 50]}).fit(X, Y)
    assert search.best_params_ == {"generalizedlasso__alpha": 0.05}
    assert search.score(X, Y) > 0.9


def test_what_cannot_be_used_or_does_not_converge_is_named():
    with pytest.raises(ValueError, match="penalty has 3 columns, but X has 12"):
        GeneralizedLasso(penalty=np.eye(3)).fit(X, Y)
    with pytest.raises(ValueError, match="alpha is -1"):
        GeneralizedLasso(-1).fit(X, Y)
    with pytest.warns(ConvergenceWarning, match="iteration_limit"):
        GeneralizedLasso(max_iter=1).fit(X, Y)


def test_gsom_itself_does_not_import_scikit_learn():
    code = "import sys, gsom; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
