"""Prediction errors, their distribution over 30 intervals, and the chi-square test of its normality."""

import math
from itertools import accumulate

import numpy as np

from mrca.foundation.decimals import Array
from mrca.machines.machine import Machine, Value
from mrca.programs.damrca.results import ChiSquareGroup, Residuals

INTERVALS = 30
_LEAST_EXPECTED = 5


def predicted(machine: Machine, variables: Array, coefficients: Array) -> Array:
    """`variables` has a row for each variable of the model."""
    constant = machine.full(variables.shape[1], coefficients[0])
    values: Array = machine.dot(variables, coefficients[1:, None], constant)
    return values


def analyse(machine: Machine, variables: Array, y: Array, coefficients: Array, deviation: Value) -> Residuals:
    fitted = predicted(machine, variables, coefficients)
    errors = machine.sub(y, fitted)
    lowest, highest = errors.item(errors.argmin()), errors.item(errors.argmax())
    spread = machine.sub(highest, lowest)
    step = machine.div(spread, machine.number(INTERVALS))
    add, *_ = machine.scalar_operations()
    _, *lower_bounds = accumulate([step] * (INTERVALS - 1), add, initial=lowest)
    bounds = machine.array([*lower_bounds, highest])
    positions = machine.plain(machine.div(machine.sub(errors, lowest), step)) if step else np.zeros(len(y))
    frequencies = np.bincount(
        np.minimum(positions.astype(np.intp), INTERVALS - 1), minlength=INTERVALS
    ).tolist()
    groups = []
    if deviation and len(y) / _LEAST_EXPECTED > len(variables) + 3:
        groups = _merged(machine.div(bounds, deviation).astype(float).tolist(), frequencies)
    degrees = len(groups) - len(variables) - 3
    return Residuals(
        predicted=machine.plain(fitted),
        errors=machine.plain(errors),
        check_sum_of_squares=machine.plain(machine.dot(errors, errors)),
        range=machine.plain(spread),
        upper_bounds=machine.plain(bounds),
        frequencies=tuple(frequencies),
        groups=tuple(groups),
        chi_square=math.fsum(group.contribution for group in groups) if degrees > 0 else None,
        degrees_of_freedom=degrees if degrees > 0 else None,
    )


def _merged(standard_bounds: list[float], frequencies: list[int]) -> list[ChiSquareGroup]:
    """Merge intervals until more than five errors are expected; a thin tail joins the last group."""
    points, groups = sum(frequencies), []
    first, below = 0, 0.0
    for k, bound in enumerate(standard_bounds):
        cumulative = math.erfc(-bound / math.sqrt(2)) / 2 if k < INTERVALS - 1 else 1.0
        if points * (cumulative - below) <= _LEAST_EXPECTED:
            continue
        last = k + 1
        if points * (1 - cumulative) <= _LEAST_EXPECTED:
            last, cumulative = INTERVALS, 1.0
        observed, expected = sum(frequencies[first:last]), points * (cumulative - below)
        groups.append(ChiSquareGroup(last, observed, expected, (observed - expected) ** 2 / expected))
        if last == INTERVALS:
            break
        first, below = last, cumulative
    return groups
