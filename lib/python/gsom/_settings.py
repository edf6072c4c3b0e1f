"""The keyword arguments. Only their types are checked here: defaults and ranges live in C++."""

import difflib
import numbers
from collections.abc import Hashable, Mapping
from typing import Any, TypedDict, get_args

import numpy as np


class SolverSettings(TypedDict, total=False):
    """The command's solver flags, with underscores for hyphens."""

    solver: str | None
    linear_solver: str | None
    tolerance: float | None
    max_iterations: int | None
    threads: int | None
    seed: int | None
    gamma: float | None
    active_set: bool | None
    blocks: int | None
    overlap: float | None


class FilterSettings(SolverSettings, total=False):
    """The command's model flags, and its solver flags."""

    loss: str | None
    order: int | None
    beta: float | None
    sparsity: float | None
    area_effects: float | None
    beta_time: float | None
    order_time: int | None
    scale: float | None
    at_least: float | None
    at_most: float | None
    per: float | None


class EstimateSettings(TypedDict, total=False):
    """The flags of `gsom estimate`."""

    loss: str | None
    level: float | None
    threshold: float | None
    threshold_rate: float | None
    fdr: float | None
    dispersion: float | None
    order: int | None
    beta: float | None
    area_effects: float | None
    per: float | None
    baseline: str | int | None
    change: str | None
    change_threshold: float | None
    draws: int | None
    mask: int | None
    validate: bool | None
    methods: bool | None
    max_iterations: int | None
    threads: int | None
    seed: int | None


class RowSettings(TypedDict, total=False):
    """The command's flags for tables. One that is repeatable there takes a list here."""

    data: Any
    rename: Any
    crosswalk: Any
    key: Hashable | list[Hashable] | None
    where: str | list[str] | None
    missing: Hashable | list[Hashable] | None
    suppressed: str | list[str] | None
    repeats: str | None
    count_rows: bool | None
    absent: str | None
    strata: Hashable | list[Hashable] | None
    time: Hashable | None
    time_columns: str | None
    cumulative: bool | None
    period: str | None
    week_start: str | None
    reference: str | int | None
    decimal: str | None
    date_order: str | None


_KINDS: dict[type, tuple[Any, str]] = {
    str: (str, "a string"),
    bool: (bool | np.bool_, "True or False"),
    int: (numbers.Integral, "an integer"),
    float: (numbers.Real, "a number"),
}


def checked(name: str, value: object, kind: type) -> Any:
    """Returns `value` as a plain str, bool, int or float that C++ can hold."""
    accepted, wording = _KINDS[kind]
    if not isinstance(value, accepted) or (kind is not bool and isinstance(value, bool)):
        raise TypeError(f"{name} must be {wording}, not {value!r}.")
    try:
        plain = kind(value)
    except OverflowError:
        raise ValueError(f"{name} is too large.") from None
    if kind is int and plain not in (range(2**64) if name == "seed" else range(-(2**31), 2**31)):
        raise ValueError(f"{name} is {plain}, which is out of range.")
    return plain


def checked_settings(given: Mapping[str, object], schema: type) -> dict[str, Any]:
    """Returns those of `given` that are not None, checked against the TypedDict `schema`."""
    kinds = {name: get_args(hint)[0] for name, hint in schema.__annotations__.items()}
    for name in given.keys() - kinds.keys():
        nearest = difflib.get_close_matches(name, kinds, n=1)
        cure = f"Did you mean {nearest[0]!r}?" if nearest else f"There are: {', '.join(kinds)}."
        raise TypeError(f"There is no argument {name!r}. {cure}")
    if isinstance(given.get("baseline"), numbers.Integral):
        given = {**given, "baseline": str(given["baseline"])}
    return {
        name: checked(name, value, kinds[name])
        for name, value in given.items()
        if value is not None
    }
