"""Small tables of data: mostly real, and otherwise of the kinds on which a regression breaks down."""

from decimal import Decimal

from tests.real_data import TABLES, real_rows

SHAPES = ("real", "collinear", "constant x", "constant y", "perfect", "fewest", "huge", "tiny")


def any_shape(draw):
    return "real" if draw.random() < 0.6 else draw.choice(SHAPES[1:])


def sample(draw, shape, variables, fewest, positive=False):
    """Rows of y and so many variables. `fewest` is the least number of points that the model can take."""
    tables = [real_rows(name) for name in TABLES]
    tables = [rows for rows in tables if len(rows[0]) > variables]
    table = [row[: variables + 1] for row in draw.choice(tables)]
    if positive:
        table = [[value or Decimal(1) for value in row] for row in table]
    count = fewest if shape == "fewest" else min(len(table), fewest + draw.randint(2, 8))
    rows = [table[index] for index in sorted(draw.sample(range(len(table)), count))]
    if shape in ("huge", "tiny"):
        column, power = draw.randint(0, variables), draw.randint(3, 5) * (1 if shape == "huge" else -1)
        return [[v.scaleb(power) if k == column else v for k, v in enumerate(row)] for row in rows]
    if shape == "collinear" and variables == 1:  # with two values of x, its square lies on a line
        return [[y, rows[-(k % 2)][1]] for k, (y, _) in enumerate(rows)]
    if shape == "collinear":
        return [[*row[:-1], 2 * row[1]] for row in rows]
    if shape == "constant x":
        return [[*row[:-1], rows[0][-1]] for row in rows]
    if shape == "constant y":
        return [[rows[0][0], *xs] for _, *xs in rows]
    if shape == "perfect":
        return [[3 + 2 * sum(xs), *xs] for _, *xs in rows]
    return rows


def punched(value):
    """As a keypunch operator writes it: with a point, and no zero before the point."""
    text = f"{value:f}"
    return text.replace("0.", ".", 1) if abs(value) < 1 and "." in text else text + "." * ("." not in text)


def with_last_digit_changed(value):
    """One unit more in the last digit that is punched."""
    return value + Decimal(1).scaleb(min(0, value.as_tuple().exponent))
