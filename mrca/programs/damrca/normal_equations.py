"""Solve the normal equations of a model, and put the solution through the five acceptance tests."""

from typing import NamedTuple

import numpy as np

from mrca.algebra.gauss_jordan import invert
from mrca.foundation.decimals import Array
from mrca.machines.machine import CACHE_ELEMENTS, Machine, Value
from mrca.programs.damrca.job import Control, Model
from mrca.programs.damrca.results import Failure, IdentityCheck


class Solution(NamedTuple):
    """`completed` says that the elimination ran to its end; the determinant may still be negative."""

    variables: Model
    completed: bool
    inverted: bool
    inverse: Array
    coefficients: Array
    pivots: Array
    error_sum_of_squares: Value


class Verdict(NamedTuple):
    failure: Failure | None
    identity_check: IdentityCheck | None = None
    identity: Array | None = None


class NormalEquations:
    def __init__(self, machine: Machine, sums: Array, points: int, control: Control) -> None:
        self.machine, self.sums, self.points = machine, sums, points
        self._tolerances = (
            machine.number(control.printing_tolerance),
            machine.number(control.rejection_tolerance),
        )
        count, total, squares = sums[0, 0], sums[0, -1], sums[-1, -1]
        self.total_sum_of_squares = machine.sub(squares, machine.mul(total, machine.div(total, count)))
        # The rankings' subroutine orders the same formula differently, and so rounds differently.
        self.ranking_total = machine.sub(squares, machine.div(machine.mul(total, total), count))

    def solve(self, model: Model) -> Solution:
        return self._solve_together([model])[0]

    def solve_additions(self, model: Model, candidates: list[int]) -> list[Solution]:
        """Solve the model with each candidate added in turn."""
        if self.machine.exact:
            base = self.solve(model)
            return [self._bordered(base, candidate) for candidate in candidates]
        models = [tuple(sorted((*model, candidate))) for candidate in candidates]
        step = max(1, 2 * CACHE_ELEMENTS // (len(model) + 2) ** 2)
        return [
            solution
            for k in range(0, len(models), step)
            for solution in self._solve_together(models[k : k + step])
        ]

    def _solve_together(self, models: list[Model]) -> list[Solution]:
        machine = self.machine
        columns = np.array([(0, *model, -1) for model in models])
        systems = self.sums[columns[:, :-1, None], columns[:, None, :]]
        inverse, coefficients, pivots, singular = invert(machine, systems, zero_diagonal_fails=True)
        coefficients[singular] = machine.zero
        explained = machine.total(machine.mul(coefficients, systems[:, :, -1]).T)
        errors = machine.sub(self.sums[-1, -1], explained)
        inverted = ~singular & (np.count_nonzero(pivots < 0, axis=1) % 2 == 0)
        return [
            Solution(
                model, not singular[k], bool(inverted[k]), inverse[k], coefficients[k], pivots[k], errors[k]
            )
            for k, model in enumerate(models)
        ]

    def _bordered(self, base: Solution, candidate: int) -> Solution:
        """Without round-off, the inverse with one more variable follows from the smaller one."""
        machine, old = self.machine, [0, *base.variables]
        model = tuple(sorted((*base.variables, candidate)))
        if not base.inverted:
            return base._replace(variables=model)
        border = self.sums[old, candidate]
        reach = np.append(-(base.inverse @ border), machine.one)
        # The sum that cancels comes last, so that a dependent candidate's pivot is exactly zero.
        pivot = machine.add(self.sums[candidate, candidate], machine.dot(reach[:-1], border))
        if pivot <= 0:
            return base._replace(variables=model, completed=False, inverted=False)
        gain = machine.sub(self.sums[candidate, -1], machine.dot(base.coefficients, border))
        inverse = np.outer(reach, reach / pivot)
        inverse[:-1, :-1] = machine.add(base.inverse, inverse[:-1, :-1])
        coefficients = machine.add(np.append(base.coefficients, machine.zero), reach * (gain / pivot))
        order = np.argsort([*old, candidate])
        error = machine.sub(base.error_sum_of_squares, gain * gain / pivot)
        pivots = np.append(base.pivots, pivot)
        return Solution(model, True, True, inverse[order][:, order], coefficients[order], pivots, error)

    def error_degrees_of_freedom(self, solution: Solution) -> int:
        return self.points - len(solution.coefficients)

    def judge(self, solution: Solution, total: Value, check_identity: bool = True) -> Verdict:
        if not solution.inverted:
            return Verdict("not inverted")
        error = solution.error_sum_of_squares
        regression = self.machine.sub(total, error)
        if regression and (regression < 0) != (total < 0):
            return Verdict("negative r squared")
        degrees = self.error_degrees_of_freedom(solution)
        if error and degrees and (error < 0) != (degrees < 0):
            return Verdict("negative variance")
        if np.count_nonzero(solution.inverse.diagonal() < 0):
            return Verdict("negative diagonal")
        return self._check_identity(solution) if check_identity else Verdict(None)

    def _check_identity(self, solution: Solution) -> Verdict:
        machine, (printing, rejection) = self.machine, self._tolerances
        columns = np.array([0, *solution.variables])
        if machine.exact:
            identity = machine.full(solution.inverse.shape, machine.zero)
            np.fill_diagonal(identity, machine.one)
        else:
            matrix = self.sums[columns[:, None], columns]
            identity = machine.dot(solution.inverse.T[:, :, None], matrix[:, None, :])
        deviations = np.abs(machine.sub(identity.diagonal(), machine.one))
        large = np.flatnonzero(deviations >= printing)
        if len(large):
            # The original compares with the second tolerance only from the first large deviation on.
            if np.count_nonzero(deviations[large[0] :] >= rejection):
                return Verdict("identity", "rejected", identity)
            return Verdict(None, "diagonal", identity)
        large = np.abs(identity) >= printing
        np.fill_diagonal(large, False)
        return Verdict(None, "off diagonal" if large.any() else "clean", identity)
