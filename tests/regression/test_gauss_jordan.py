import numpy as np
import pytest

from mrca.machines.catalogue import machine_named
from mrca.regression.gauss_jordan import invert


def systems(count, size):
    halves = np.random.default_rng(size).normal(size=(count, size, size + 1))
    halves[:, :, :size] += halves[:, :, :size].swapaxes(1, 2).copy()
    return halves


@pytest.mark.parametrize("count", [1, 4])
def test_indefinite_systems_against_numpy(count):
    given = systems(count, 6)
    found = invert(machine_named("ieee"), given)
    assert found.inverse == pytest.approx(np.linalg.inv(given[:, :, :6]))
    assert found.solution == pytest.approx(np.linalg.solve(given[:, :, :6], given[:, :, 6:])[:, :, 0])
    assert found.pivots.prod(axis=1) == pytest.approx(np.linalg.det(given[:, :, :6]))


def test_a_stack_gives_each_system_its_own_digits_despite_a_singular_one():
    machine = machine_named("IBM 7030")
    given = machine.each(machine.number, systems(3, 5))
    given[1, 2, :] = given[1, :, 2] = 0
    with machine.running():
        together, alone = invert(machine, given), [invert(machine, system[None]) for system in given]
    assert together.singular.tolist() == [False, True, False] == [each.singular[0] for each in alone]
    assert all((together.inverse[k] == alone[k].inverse[0]).all() for k in (0, 2))
