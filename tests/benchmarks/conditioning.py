"""Does a condition number foretell the digits lost? python -m tests.benchmarks.conditioning [TABLE.csv...]

It fits NIST's linear sets, the real data of the tests and any tables given, whose first column is y. For each
condition number it prints percentiles of the digits that it foretold less those that were lost.
"""

import csv
import math
import os
import sys
from decimal import Decimal
from itertools import product
from pathlib import Path

import numpy as np

from mrca.machines.catalogue import machine_named
from tests.harness import cards, command
from tests.real_data import TABLES, real_rows

MACHINES = {"da-mrca": "ibm-7030", "regres": "univac-1108", "lstsqr": "cdc-6400", "crrel": "HP 9845B"}
NUMBERS = ("coefficient_condition_number", "condition_number")
PERCENTILES = (0, 5, 50, 95, 100)


def tables(paths):
    for path in sorted(Path(os.environ["MRCA_REFERENCE_DATA"], "strd", "linear").iterdir()):
        yield [line.split() for line in path.read_text().splitlines()[60:] if line.strip()]
    yield from map(real_rows, TABLES)
    for path in paths:
        yield list(csv.reader(Path(path).read_text().splitlines()))[1:]


def first_run(rows, program, variables, degree, machine):
    names = [f"x{k}" for k in range(variables)]
    table = cards(*(",".join(map(str, row[: variables + 1])) for row in [["y", *names], *rows]))
    flags = ["--y", "y", "--x", *names, "--program", program, "--degree", degree]
    deck = command("punch", "-", *flags, stdin=table)
    if deck.status:
        return None
    audit = command("audit", "-", "--format", "json", "--machine", machine, stdin=deck.out).json(exact=True)
    return audit["reviews"][0]["runs"][0] if audit["reviews"] else None


def digits_lost(run, machine):
    """None if the loss cannot be seen: there is no fit, or every printed digit is right, or none is."""
    coefficients = run["coefficients"] if run else []
    if not coefficients or not all(c["correct_digits"] and c["true"] for c in coefficients):
        return None
    errors = [abs(Decimal(c["printed"]) / c["true"] - 1) for c in coefficients if not c["right_as_printed"]]
    return math.log10(max(1, float(max(errors)) / machine_named(machine).epsilon)) if errors else None


def main(paths):
    setups = [(program, "original") for program in MACHINES] + [("lstsqr", "ibm-360"), ("da-mrca", "ibm-360")]
    excesses = []
    for rows, (program, machine) in product(tables(paths), setups):
        most = len(rows[0]) - 1
        for variables, degree in {(1, 1), (1, 2), (1, 3), (1, 5), (most, 1), (min(most, 2), 2)}:
            run = first_run(rows, program, variables, degree, machine)
            lost = digits_lost(run, MACHINES[program] if machine == "original" else machine)
            if lost is not None:
                excesses.append([math.log10(run[number]) - lost for number in NUMBERS])
    print(f"{len(excesses)} fits; percentiles {PERCENTILES}")
    for number, row in zip(NUMBERS, np.percentile(excesses, PERCENTILES, axis=0).T, strict=True):
        print(f"{number:30}", *(f"{value:6.1f}" for value in row))


if __name__ == "__main__":
    main(sys.argv[1:])
