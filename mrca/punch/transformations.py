"""`--transform`: the ten transformations of a column that DA-MRCA's preprocessor MTRAN offered."""

from decimal import Context, Decimal

from mrca.cards.reading import RefusedError, number
from mrca.foundation.diagnostics import Place, Report
from mrca.machines.modern import PRECISE
from mrca.programs.context import over_observations
from mrca.programs.punching import Column, RequestError, Table, positions_of
from mrca.regression.formula_parser import parse
from mrca.regression.formulas import Formulas, Symbol, evaluate

# Each transformation's formula, and the defaults of its constants. None means that a constant must be given.
_KINDS: dict[str, tuple[str, dict[str, int | None]]] = {
    "log": ("LOG(A+X)", {"A": 0}),
    "loglog": ("LOG(B+LOG(C+X))", {"B": 0, "C": 0}),
    "sqrt": ("SQRT(X)", {}),
    "reciprocal": ("1/(D+X)", {"D": 0}),
    "asin": ("ASIN(X)", {}),
    "asin-sqrt": ("2*ASIN(SQRT(X))", {}),
    "sin": ("SIN(X)", {}),
    "cos": ("COS(X)", {}),
    "scale": ("X/E", {"E": None}),
    "code": ("(X-MEAN)/RANGE", {}),
}
_KEPT = Context(prec=17)  # more than any of the machines, or a double, can hold


def _constants(kind: str, given: str) -> dict[str, Decimal]:
    defaults = _KINDS[kind][1]
    try:
        values = [number(text) for text in given.split(",")] if given else list(defaults.values())
    except RefusedError as refusal:
        raise RequestError(f"--transform {kind}: {refusal}") from None
    if len(values) != len(defaults) or None in values:
        usage = f"{kind}:{','.join(defaults)}" if defaults else kind
        raise RequestError(f"--transform: this one is written {usage}")
    return {name: Decimal(value or 0) for name, value in zip(defaults, values, strict=True)}


def _transformed(
    column: Column, kind: str, constants: dict[str, Decimal], places: list[Place], report: Report
) -> Column:
    formulas, values = Formulas(), PRECISE.array(column.values)
    formula = parse(_KINDS[kind][0], formulas, lambda name, _: Symbol(name))
    with PRECISE.running():
        known = {**constants, "MEAN": values.sum() / len(values), "RANGE": values.max() - values.min()}
        exact = over_observations(
            lambda part: evaluate(
                formulas, [formula], PRECISE, lambda s: known.get(s.name, values[part]), len(values[part])
            )[0],
            *(len(values), places.__getitem__, f'in the {kind} transformation of "{column.name}"'),
        ).tolist()
    kept = list(map(_KEPT.plus, exact))
    remarks = []
    if kind == "code":
        remarks.append(f"its mean is {_KEPT.normalize(known['MEAN']):f} and its range {known['RANGE']}")
    if kept != exact:
        remarks.append(f"its values are rounded to {_KEPT.prec} digits")
    if remarks:
        report.note(Place(places[0].file), f'"{column.name}" is transformed by {kind}: {"; ".join(remarks)}')
    return column._replace(values=kept, transformations=(*column.transformations, kind))


def transformed(table: Table, setting: str, report: Report) -> Table:
    """Apply one `--transform`, which is NAME=KIND or NAME=KIND:CONSTANTS. Without a name it means every x."""
    name, _, rest = setting.rpartition("=")
    kind, _, given = rest.strip().lower().partition(":")
    if kind not in _KINDS:
        raise RequestError(f'--transform: "{kind}" is not one of {", ".join(_KINDS)}')
    columns, constants = [table.y, *table.x], _constants(kind, given)
    chosen = positions_of(name, [column.name for column in columns]) if name else range(1, len(columns))
    if not chosen:
        raise RequestError(f'--transform: "{name}" is neither --y nor an --x')
    for k in chosen:
        columns[k] = _transformed(columns[k], kind, constants, table.places, report)
    return table._replace(y=columns[0], x=columns[1:])
