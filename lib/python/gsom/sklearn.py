"""The generalised lasso as scikit-learn estimators. This module alone needs scikit-learn."""

import numbers
import warnings
from typing import Any, Self

import numpy as np
from scipy import sparse, special

try:
    from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.model_selection import check_cv
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "gsom.sklearn needs scikit-learn 1.6 or later: pip install 'gsom[sklearn]'."
    ) from error

from ._arrays import Doubles, doubles, sparse_rows
from ._graph import operator
from ._notes import GsomWarning
from ._results import Solution
from ._settings import checked
from ._solve import solve

__all__ = ["GeneralizedLasso", "GeneralizedLassoCV", "GeneralizedLassoClassifier"]


def _not_negative(name: str, value: object) -> float:
    number: float = checked(name, value, float)
    if not 0 <= number < np.inf:
        raise ValueError(f"{name} is {value}, but must be finite and not negative.")
    return number


def _weights(given: Any, rows: int) -> Doubles:
    if given is None or isinstance(given, numbers.Real):
        given = np.full(rows, 1.0 if given is None else given)
    weights = doubles("sample_weight", given)
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight has shape {weights.shape}, but X has {rows} rows.")
    for row in np.flatnonzero(~np.isfinite(weights) | (weights < 0))[:1]:
        raise ValueError(
            f"sample_weight[{row}] is {weights[row]}, but must be finite and not negative."
        )
    return weights


class _Problem:
    """An estimator's problem on some rows of data, ready to be solved at any alpha.

    The intercept is a last unknown, with a column of ones and no part in the penalty.
    """

    def __init__(self, model: "_Model", rows: Any, X: Any, weights: Doubles) -> None:
        if not weights.any():
            raise ValueError("The sample weights are all zero.")
        self.model, self.weights, self.features = model, weights, X.shape[1]
        self.means = np.zeros(self.features)
        self.matrix = X
        ones = np.ones((X.shape[0], 1))
        if model.fit_intercept and sparse.issparse(X):
            self.matrix = sparse.hstack([X, ones], format="csr")
        elif model.fit_intercept:
            # A column far from zero, such as a timestamp, is otherwise nearly the column of ones.
            self.means = np.average(X, axis=0, weights=weights)
            self.matrix = np.asfortranarray(np.hstack([X - self.means, ones]))
        self.rows, self.sparsity = rows, _not_negative("sparsity", model.sparsity)

    def solve(self, y: Doubles, alpha: float, start: Solution | None = None) -> Solution:
        model, unknowns = self.model, self.matrix.shape[1]
        blocks = [alpha * self.rows, self.sparsity * sparse.identity(self.features)]
        penalty = sparse.vstack(blocks, format="csr")
        penalty.resize(penalty.shape[0], unknowns)
        free_from = self.features if model.positive else 0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GsomWarning)
            solution = solve(
                penalty=penalty,
                beta=float(self.weights.sum()),
                matrix=self.matrix,
                at_least=np.where(np.arange(unknowns) < free_from, 0, -np.inf),
                start=start,
                tolerance=model.tol,
                max_iterations=model.max_iter,
                **model._loss(y, self.weights),
            )
        if not solution.converged:
            warnings.warn(
                f"At alpha={alpha:.6g} the solve ended as {solution.status!r}, with a certificate "
                f"of {solution.gap:.2g}. Raise tol or max_iter.",
                ConvergenceWarning,
                stacklevel=2,
            )
        return solution

    def coefficients(self, solution: Solution) -> tuple[Doubles, float]:
        """The coefficients and the intercept, for the columns as they were given."""
        coef = solution.x[: self.features]
        return coef, float(solution.x[self.features :].sum() - self.means @ coef)

    def greatest_alpha(self, y: Doubles) -> float:
        """An alpha from which every row of the penalty is zero: the least, if rows are independent.

        It is the largest multiplier of a fit that has reached that state.
        """
        count = self.rows.shape[0]
        if not self.rows.nnz:
            return 1.0
        slopes = self.matrix.T @ (self.weights * y) / self.weights.sum()
        alpha = float(np.abs(slopes).max() / abs(self.rows).max()) or 1.0
        for _ in range(8):
            solution = self.solve(y, alpha)
            if not solution.differences[:count].any():
                return alpha * float(np.abs(solution.multipliers[:count]).max()) or alpha
            alpha *= 100
        return alpha


class _Model(BaseEstimator):  # type: ignore[misc]
    """What the estimators share."""

    penalty: Any
    graph: Any
    order: int
    sparsity: float
    fit_intercept: bool
    positive: bool
    tol: float
    max_iter: int | None

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _loss(self, y: Doubles, weights: Doubles) -> dict[str, Any]:
        return {"y": y, "weight": weights}

    def _checked(self, X: Any, y: Any, sample_weight: Any, **checks: Any) -> tuple[Any, ...]:
        """X, y, the weights and the penalty's rows."""
        X, y = validate_data(self, X, y, accept_sparse="csr", dtype=np.float64, **checks)
        weights = _weights(sample_weight, len(y))
        if self.penalty is not None and self.graph is not None:
            raise ValueError("Give penalty or graph, not both.")
        if self.graph is not None:
            rows = operator(self.graph, self.order, nodes=X.shape[1])
        else:
            given = sparse.identity(X.shape[1]) if self.penalty is None else self.penalty
            rows = sparse_rows("penalty", given)
        if rows.shape[1] != X.shape[1]:
            raise ValueError(f"penalty has {rows.shape[1]} columns, but X has {X.shape[1]}.")
        return X, y, weights, rows

    def _linear(self, X: Any) -> Any:
        check_is_fitted(self)
        X = validate_data(self, X, accept_sparse="csr", dtype=np.float64, reset=False)
        return X @ self.coef_.T + self.intercept_


class _Regressor(RegressorMixin, _Model):  # type: ignore[misc]
    def _keep(self, problem: _Problem, solution: Solution) -> Self:
        self.coef_, self.intercept_ = problem.coefficients(solution)
        self.n_iter_, self.gap_ = solution.iterations, solution.gap
        return self

    def predict(self, X: Any) -> Any:
        """X @ coef_ + intercept_."""
        return self._linear(X)


class GeneralizedLasso(_Regressor):
    """Minimises mean((y − Xw − b)²)/2 + alpha·‖Cw‖₁ + sparsity·‖w‖₁, weighted by `sample_weight`.

    With neither `penalty` nor `graph`, C is the identity, and this is scikit-learn's `Lasso`.

    Args:
        alpha, sparsity: The weights of the two penalties.
        penalty: C, dense or sparse, with a column for each feature. One of zeros is not penalised.
        graph, order: Or C is `gsom.operator(graph, order)`, on a graph of the features.
        fit_intercept: Whether there is a b. It is never penalised.
        positive: Whether to keep each of w at 0 or more.
        tol, max_iter: The solver's `tolerance` and `max_iterations`.

    Attributes:
        coef_, intercept_: w and b. Coefficients that the penalty fuses or drops are exactly so.
        n_iter_, gap_: The solver's iterations, and its certificate.
    """

    def __init__(
        self,
        alpha: float = 1.0,
        *,
        penalty: Any = None,
        graph: Any = None,
        order: int = 1,
        sparsity: float = 0.0,
        fit_intercept: bool = True,
        positive: bool = False,
        tol: float = 1e-9,
        max_iter: int | None = 400,
    ) -> None:
        self.alpha, self.sparsity = alpha, sparsity
        self.penalty, self.graph, self.order = penalty, graph, order
        self.fit_intercept, self.positive = fit_intercept, positive
        self.tol, self.max_iter = tol, max_iter

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """X may be dense or sparse."""
        X, y, weights, rows = self._checked(X, y, sample_weight, y_numeric=True)
        problem = _Problem(self, rows, X, weights)
        return self._keep(problem, problem.solve(y, _not_negative("alpha", self.alpha)))


class GeneralizedLassoCV(_Regressor):
    """`GeneralizedLasso`, at the alpha that predicts held-out rows best.

    Each fold goes down the path of alphas, and starts each fit from the last.

    Args:
        alphas: The values to try, or how many to space evenly in the logarithm. They then run from
            one at which Cw is zero down to `eps` times that.
        cv: Anything that `sklearn.model_selection.check_cv` takes. Unset: five folds.

    Attributes:
        alpha_, alphas_: The best, and all that were tried, in falling order.
        mse_path_: The mean squared error, with a row for each alpha and a column for each fold.
    """

    def __init__(
        self,
        *,
        alphas: Any = 30,
        eps: float = 1e-3,
        cv: Any = None,
        penalty: Any = None,
        graph: Any = None,
        order: int = 1,
        sparsity: float = 0.0,
        fit_intercept: bool = True,
        positive: bool = False,
        tol: float = 1e-9,
        max_iter: int | None = 400,
    ) -> None:
        self.alphas, self.eps, self.cv, self.sparsity = alphas, eps, cv, sparsity
        self.penalty, self.graph, self.order = penalty, graph, order
        self.fit_intercept, self.positive = fit_intercept, positive
        self.tol, self.max_iter = tol, max_iter

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """X may be dense or sparse."""
        X, y, weights, rows = self._checked(X, y, sample_weight, y_numeric=True)
        folds = list(check_cv(self.cv).split(X, y))
        whole = _Problem(self, rows, X, weights)
        self.alphas_ = self._path(whole, y)
        self.mse_path_ = np.full((len(self.alphas_), len(folds)), np.nan)
        for fold, (train, test) in enumerate(folds):
            if not (weights[train].any() and weights[test].any()):
                continue
            problem, last = _Problem(self, rows, X[train], weights[train]), None
            for step, alpha in enumerate(self.alphas_):
                last = problem.solve(y[train], alpha, last)
                coef, intercept = problem.coefficients(last)
                errors = (y[test] - X[test] @ coef - intercept) ** 2
                self.mse_path_[step, fold] = np.average(errors, weights=weights[test])
        if np.isnan(self.mse_path_).all():
            raise ValueError("No fold has rows with a positive weight on both of its sides.")
        self.alpha_ = float(self.alphas_[np.nanmean(self.mse_path_, axis=1).argmin()])
        return self._keep(whole, whole.solve(y, self.alpha_))

    def _path(self, problem: _Problem, y: Doubles) -> Doubles:
        if not isinstance(self.alphas, numbers.Integral):
            given = [_not_negative("alphas", alpha) for alpha in np.ravel(self.alphas).tolist()]
            if not given:
                raise ValueError("alphas is empty.")
            return np.array(sorted(given, reverse=True))
        if int(self.alphas) < 1 or not 0 < self.eps <= 1:
            raise ValueError("alphas must be 1 or more, and eps above 0 and at most 1.")
        return problem.greatest_alpha(y) * np.geomspace(1.0, self.eps, int(self.alphas))


class GeneralizedLassoClassifier(ClassifierMixin, _Model):  # type: ignore[misc]
    """Logistic regression: minimises the mean log loss + alpha·‖Cw‖₁ + sparsity·‖w‖₁.

    It takes the arguments of `GeneralizedLasso`. With more than two classes, each is fitted against
    the rest. If what the penalty leaves free separates the classes, `fit` raises ValueError.

    Attributes:
        coef_, intercept_, n_iter_, gap_: With a row for each class, or one row for two classes.
    """

    def __init__(
        self,
        alpha: float = 0.01,
        *,
        penalty: Any = None,
        graph: Any = None,
        order: int = 1,
        sparsity: float = 0.0,
        fit_intercept: bool = True,
        positive: bool = False,
        tol: float = 1e-9,
        max_iter: int | None = 400,
    ) -> None:
        self.alpha, self.sparsity = alpha, sparsity
        self.penalty, self.graph, self.order = penalty, graph, order
        self.fit_intercept, self.positive = fit_intercept, positive
        self.tol, self.max_iter = tol, max_iter

    def _loss(self, y: Doubles, weights: Doubles) -> dict[str, Any]:
        return {"y": y * weights, "loss": "binomial", "population": weights}

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """X may be dense or sparse."""
        X, y, weights, rows = self._checked(X, y, sample_weight)
        check_classification_targets(y)
        problem = _Problem(self, rows, X, weights)
        self.classes_ = np.unique(y[weights > 0])
        if len(self.classes_) < 2:
            raise ValueError(f"y has only one class with any weight: {self.classes_[0]}.")
        alpha = _not_negative("alpha", self.alpha)
        fitted = self.classes_[1:] if len(self.classes_) == 2 else self.classes_
        solutions = [problem.solve(1.0 * (y == label), alpha) for label in fitted]
        self.coef_, self.intercept_ = map(np.array, zip(*map(problem.coefficients, solutions)))
        self.n_iter_ = np.array([solution.iterations for solution in solutions])
        self.gap_ = np.array([solution.gap for solution in solutions])
        return self

    def decision_function(self, X: Any) -> Any:
        """The log odds of each class against the rest; of the second alone, if there are two."""
        scores = self._linear(X)
        return scores[:, 0] if scores.shape[1] == 1 else scores

    def predict_proba(self, X: Any) -> Any:
        """A column for each of `classes_`."""
        return special.softmax(special.log_expit(self._log_odds(X)), axis=1)

    def predict(self, X: Any) -> Any:
        """The likeliest class."""
        likeliest = self._log_odds(X).argmax(axis=1)
        return self.classes_[likeliest]

    def _log_odds(self, X: Any) -> Any:
        scores = self._linear(X)
        return np.hstack([-scores, scores]) if scores.shape[1] == 1 else scores
