"""What the functions return."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from ._arrays import Doubles
from ._kept import Kept
from ._views import Viewable

Cells: TypeAlias = Any
"""An array shaped like the signal; a Series or DataFrame if the signal was one."""


class Iteration(NamedTuple):
    number: int
    stage: str
    objective: float
    gap: float
    seconds: float


class Candidate(NamedTuple):
    """One model that the automatic choice tried. A lower score is better."""

    order: int
    beta: float
    area_effects: float
    beta_time: float
    score: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Summary:
    status: str
    converged: bool
    objective: float
    gap: float
    certificate: str
    iterations: int
    seconds: float
    linear_solver: str
    history: list[Iteration] = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution(Summary):
    """The result of `solve`.

    Attributes:
        x: The minimiser.
        differences: penalty @ x, with exactly 0 in each row that the solution holds at zero.
        multipliers, sparsity_multipliers: In [−1, 1], for each row of the penalty and each unknown.
        status: "converged" if `gap` met the tolerance. Under "iteration_limit", "stalled" or
            "linear_solver_failed", `x` is the best point found.
        converged: Whether `status` is "converged".
        objective: The cost at `x`.
        gap: The certificate's value.
        certificate: What `gap` is: "duality_gap" or "stationarity".
    """

    x: Doubles = field(repr=False)
    differences: Doubles = field(repr=False)
    multipliers: Doubles = field(repr=False)
    sparsity_multipliers: Doubles = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(Summary, Viewable):
    """The result of `trend_filter`. Undefined values are NaN; fields that do not apply are None.

    Attributes:
        x: The trend: in the signal's units, or as log risk or log odds ratio.
        observed, filtered, residual: In the signal's units.
        area_status: "observed", "suppressed", "filled" or "unknown"; the command's `status` field.
        region: At order 1, a number from 1 shared by connected areas of one value; 0 if unknown.
        kink: At higher orders, whether a nonzero penalty row is centred on the area. It is
            masked where the area is unknown.
        raw_rate, rate, risk: With an exposure: the observed and filtered rates, and the ratio to
            the overall rate.
        columns: Each of the command's output fields, by its name there.
        warnings, notices: What may make the result wrong, and what is only good to know.
        status, converged, objective, gap, certificate: How the solve ended, as in `Solution`.
        loss, order, beta, sparsity, area_effects, beta_time: The model as fitted.
        selection, curve: How the model was chosen ("" if it was given), and those that were tried.
        moran_data, moran_residuals: Moran's I.
        report: The record of the run, as the command's report has it.
    """

    x: Cells = field(repr=False)
    observed: Cells = field(repr=False)
    filtered: Cells = field(repr=False)
    residual: Cells = field(repr=False)
    area_status: Cells = field(repr=False)
    region: Cells | None = field(repr=False)
    kink: Cells | None = field(repr=False)
    raw_rate: Cells | None = field(repr=False)
    rate: Cells | None = field(repr=False)
    risk: Cells | None = field(repr=False)

    loss: str
    order: int
    beta: float
    sparsity: float
    area_effects: float
    beta_time: float
    selection: str
    curve: list[Candidate] = field(repr=False)
    degrees_of_freedom: float
    moran_data: float
    moran_residuals: float
    warnings: list[str]
    notices: list[str]
    columns: dict[str, Cells] = field(repr=False)
    report: dict[str, Any] = field(repr=False)
    _kept: Kept = field(repr=False)
