"""Seeded decks that fit the arrays of the reports' own sources, and between them use every option."""

import random
from typing import NamedTuple

from tests.fortran.report_jobs import MACHINES
from tests.harness import cards, fields
from tests.properties.samples import SHAPES, punched, sample

# DA-MRCA's source takes much the longest to compile and run.
_TURNS = ("da-mrca", "regres", "nwc", "regres-cross", "da-mrca", "nwc")
_SHAPES = (*["real"] * 4, *SHAPES[1:], "doubled", "mirrored", "too few", "extreme")

# NWC's two equations for users: as `--equation` takes them, and as the cards that users put in FUNCT.
OWN_EQUATIONS = {6: "THETA(1)+THETA(2)*X(I,J1)", 7: "THETA(1)*X(I,J2)"}
OWN_DERIVATIVES = {6: ["1.", "X(I,J1)"], 7: ["X(I,J2)"]}


class Case(NamedTuple):
    program: str
    machine: str
    deck: str


def _rows(draw, variables, fewest, most, positive=False):
    """Rows of y and the variables, in one of `samples.SHAPES` or of four more."""
    shape = draw.choice(_SHAPES)
    fewest += draw.choice([0, 0, 0, 30]) if shape == "real" else 0  # enough for DA-MRCA's chi-square
    rows = sample(draw, shape if shape in SHAPES else "real", variables, fewest, positive)[:most]
    if shape == "doubled":
        return [[*row[:-1], row[1]] for row in rows]
    if shape == "mirrored" and variables > 1:  # the first two variables then tie in every ranking
        return [row for y, a, b, *rest in rows for row in ([y, a, b, *rest], [y, b, a, *rest])][:most]
    if shape == "too few":
        return rows[: max(2, fewest - draw.randint(1, 2))]
    if shape == "extreme":
        column, power = draw.randint(0, variables), draw.choice([-60, -22, -12, -7, 7, 12, 17, 60])
        return [[v.scaleb(power) if k == column else v for k, v in enumerate(row)] for row in rows]
    return rows


def _spelled(value, width):
    """Use an exponent only where the field is too narrow without one."""
    return punched(value) if len(punched(value)) <= width else f"{value:.{width - 7}E}"


def _group_sizes(draw, terms):
    """Split the terms, or all but the last, into groups."""
    count = max(1, terms - draw.choice([0, 0, 0, 1]))
    cuts = sorted(draw.sample(range(1, count), min(count - 1, draw.choice([0, 0, 1, 2]))))
    return [end - first for first, end in zip([0, *cuts], [*cuts, count], strict=True)]


def _da_mrca_problem(draw):
    variables = draw.choice([1, 2, 2, 3, 3])
    products = [draw.choices(range(1, variables + k + 1), k=2) for k in range(draw.choice([0, 0, 1, 2]))]
    terms = variables + len(products)
    rows = _rows(draw, variables, terms + 1, 50)
    reruns = ["0" + "".join(draw.choices("00112", k=terms)) for _ in range(draw.choice([0, 1, 2]))]
    # The source divides by zero for the constant alone, and for a rerun that deletes nothing.
    reruns = [card for card in reruns if 1 < card.count("0") <= terms or draw.random() < 0.1]
    selected = sorted(draw.sample(range(1, len(rows) + 1), draw.choice([0, 0, 1, 2])))
    synthetic = [[value * 2 for value in row] for row in draw.sample(rows, draw.choice([0, 0, 1, 2]))]
    rankings = draw.randint(0, 3 if terms > 1 else 1)  # BIVOR would end with the constant alone
    per_card = draw.choice([2, 4, 4])
    of_line, all_residuals, printing = draw.randint(0, 1), draw.choice([0, 0, 1]), draw.randint(0, 2)
    tolerances = draw.choice([*[(".1E-3", ".15E-1")] * 3, (".1E-10", ".1E-8"), (".1E-11", ".1E-12")])
    control = fields(variables, len(products), width=2)
    control += fields(len(reruns), len(synthetic), len(selected), width=3)
    control += f"{of_line}{all_residuals}{printing}0{rankings}{per_card:2d}{draw.randint(0, 1)} "
    lines = ["TEST", f"{control}{fields(*tolerances, width=9)}{per_card}F17.0"]
    if products:
        lines.append("".join(fields(*term, width=2).ljust(20) for term in products))
    if rankings in (1, 3):
        sizes, steps = _group_sizes(draw, terms), draw.choice([0, 0, draw.randint(1, terms)])
        lines.append(f"{steps:2d}" + fields(len(sizes), *sizes, width=3))
    if rankings in (2, 3):
        sizes = _group_sizes(draw, terms)
        lines.append(f"{len(sizes):2d}" + fields(*sizes, width=3))
    if selected:
        lines.append(fields(*selected, width=4))
    for row in synthetic + rows:
        values = [_spelled(value, 17) for value in row]
        lines += ["  " + fields(*values[k : k + per_card], width=17) for k in range(0, len(row), per_card)]
    return cards(*lines, "99", *reruns)


def _da_mrca(draw):
    return "".join(_da_mrca_problem(draw) for _ in range(draw.choice([1, 1, 1, 2])))


def _regres(draw, cross_products=False):
    """The report's drivers declare Z(3,10) and Z(3,15), so each point is given with its subscripts."""
    variables, degree = draw.choice([(1, 2), (1, 3), (2, 1), (2, 2), (2, 3), (3, 1), (3, 2)])
    terms = variables * degree + cross_products * variables * (variables - 1) // 2
    rows = _rows(draw, variables, terms + 1, 15 if cross_products else 10)
    points = [
        f" YO({k})={_spelled(y, 12)}, Z(1,{k})={','.join(_spelled(x, 12) for x in xs)},"
        for k, (y, *xs) in enumerate(rows, 1)
    ]
    return cards(f" $NAM1 N={variables}, IP={degree}, LN={len(rows)},", *points, " $")


def _nwc_fit(draw, rows):
    """An equation's number, its variables' numbers and rough estimates."""
    variables = len(rows[0]) - 1
    equation = draw.choice([[1, 2, 6, 7], [1, 2, 3, 3, 5, 6], [1, 2, 3, 4, 4, 5, 7]][variables - 1])
    numbers = (draw.sample(range(1, variables + 1), variables) * 7)[: (1, 1, 2, 3, 3, 7, 7)[equation - 1]]
    y, *xs = (float(sum(column) / len(rows)) for column in zip(*rows, strict=True))
    u, v, w = (xs[number - 1] for number in (numbers * 3)[:3])
    p, q, r = (draw.choice([0.1, 0.5, -0.2, 1]) for _ in range(3))
    start = {
        1: [y, p / u / 5],
        2: [y / u**p, p],
        3: [y / u**p / v**q, p, q],
        4: [y / u**p / v**q / w**r, p, q, r],
        5: [y / u**p / 2, p, y / v**q / 2, q],
        6: [y, y / u],
        7: [y / v],
    }[equation]
    head = [equation, len(start)] if equation in OWN_EQUATIONS else [equation]
    estimates = fields(*(f"{value:.1E}" for value in start))
    return [*(f"{number:5d}" for number in head), fields(*numbers, width=5), estimates]


def _nwc(draw):
    data_sets = draw.choice([1, 1, 1, 2])
    lines = [f"{draw.choice([0, 0, 1]):5d}", f"{data_sets:5d}"]
    for _ in range(data_sets):
        variables = draw.randint(1, 3)
        rows = _rows(draw, variables, variables + 3, 12, positive=True)
        lines.append(fields(len(rows), variables, draw.choice([".001", ".01", ".1", "1.E-7"]), width=5))
        lines += [fields(*(_spelled(value, 10) for value in (*xs, y))) for y, *xs in rows]
        for _ in range(draw.choice([1, 1, 2])):
            lines += _nwc_fit(draw, rows)
        lines.append("    0")
    return cards(*lines)


_WRITERS = {
    "da-mrca": _da_mrca,
    "regres": _regres,
    "regres-cross": lambda draw: _regres(draw, cross_products=True),
    "nwc": _nwc,
}


def source_case(seed):
    """Consecutive seeds take the programs in turn, mostly on their own machines."""
    program, draw = _TURNS[seed % len(_TURNS)], random.Random(f"source {seed}")
    machine = draw.choice(MACHINES) if draw.random() < 0.3 else "original"
    return Case(program, machine, _WRITERS[program](draw))
