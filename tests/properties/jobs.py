"""Seeded small jobs for every program, and the changes that make a job another one.

`job(seed)` gives a job, whose `deck` and `options` are for the API and whose `flags` are for the command
line. A job on degenerate data may end with an error, as the real one would. `changed(job, seed)` gives a
near miss, which may or may not print something else.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from tests import random_decks
from tests.harness import cards, fields
from tests.properties import fortran_jobs
from tests.properties.samples import any_shape, punched, sample, with_last_digit_changed

REGRESSIONS = random_decks.PROGRAMS
PROGRAMS = (*REGRESSIONS, "fortran")
CHANGES = ("last digit", "title", "option", "run more", "run less", "message", "point lost", "point doubled")


@dataclass(frozen=True)
class Job:
    """A row has y and then the variables. `shape` is one of `samples.SHAPES`."""

    program: str
    shape: str
    title: str
    rows: list[list[Decimal]]
    settings: dict
    machine: str = "original"

    @property
    def deck(self):
        return _WRITERS[self.program].deck(self.title, self.rows, self.settings)

    @property
    def options(self):
        own = {"equations": {6: _OWN_EQUATION}} if 6 in self.settings.get("equations", ()) else {}
        return {"program": self.program, "machine": self.machine} | own

    @property
    def flags(self):
        own = ["--equation", f"6={_OWN_EQUATION}"] if "equations" in self.options else []
        return ["--program", self.program, "--machine", self.machine, *own]

    def with_settings(self, **settings):
        return replace(self, settings=self.settings | settings)

    def with_value(self, row, column, value):
        rows = [list(values) for values in self.rows]
        rows[row][column] = value
        return replace(self, rows=rows)


def _damrca_settings(draw):
    variables = draw.choice([1, 2, 2, 3])
    products = draw.sample(
        [(1, 1), (1, variables), (1, 1, 1)][:: 2 if variables == 1 else 1], draw.randint(0, 2)
    )
    terms = variables + len(products)
    reruns = ["0" + "".join(draw.choice("01") for _ in range(terms)) for _ in range(2)]
    return {
        "variables": variables,
        "fewest": terms + 1,
        "products": products,
        "reruns": reruns,
        "runs": draw.choice([1, 1, 2, 3]),
        "rankings": draw.choice([0, 0, 1, 2, 3]) if terms > 1 else 0,
        "synthetic points": draw.choice([0, 0, 1]),
        "predicted points": draw.choice([0, 0, 2]),
        "of the line": draw.randint(0, 1),
        "all residuals": draw.choice([0, 0, 1]),
        "data printing": draw.choice([0, 0, 1, 1, 2]),
        "fewer checks": draw.randint(0, 1),
        "tolerance": draw.choice([".1E-3", ".1E-3", ".1E-8"]),
    }


def _damrca_deck(title, rows, s):
    reruns, products = (s["reruns"] * 2)[: s["runs"] - 1], s["products"]
    counts = fields(s["variables"], len(products), width=2)
    counts += fields(len(reruns), s["synthetic points"], s["predicted points"], width=3)
    switches = (
        f"{s['of the line']}{s['all residuals']}{s['data printing']}0{s['rankings']} 4{s['fewer checks']}"
    )
    terms = s["variables"] + len(products)
    points = ["  " + fields(*map(punched, row), width=16) for row in rows]
    return cards(
        title,
        f"{counts}{switches} {fields(s['tolerance'], '.15E-1', width=9)}4F16.0",
        *["".join(fields(*term, width=2).ljust(20) for term in products).rstrip()] * bool(products),
        *[f" 0  1{terms:3d}"] * (s["rankings"] in (1, 3)),
        *[f" 1{terms:3d}"] * (s["rankings"] in (2, 3)),
        *["   1   2"] * bool(s["predicted points"]),
        *["  " + fields("0.", *["2.5"] * s["variables"], width=16)] * s["synthetic points"],
        *points,
        "99",
        *reruns,
    )


def _regres_settings(draw):
    variables, degree = draw.choice([1, 2, 2, 3]), draw.choice([1, 1, 2])
    fewest = variables * degree + 1
    return {"variables": variables, "fewest": fewest, "degree": degree, "runs": draw.choice([1, 1, 1, 2])}


def _cross_settings(draw):
    s = _regres_settings(draw)
    variables = max(2, s["variables"])
    return s | {"variables": variables, "fewest": variables * s["degree"] + 1 + (3 if variables == 3 else 1)}


def _regres_deck(title, rows, s):
    groups = []
    for run in range(s["runs"]):  # a later run is linear, and takes the points in the opposite order
        points = rows[::-1] if run else rows
        groups += [" $NAM1", f"  LN = {len(rows)}, N = {s['variables']}, IP = {1 if run else s['degree']},"]
        groups += ["  Z =", *("   " + "".join(f" {punched(x)}," for x in xs) for _, *xs in points)]
        groups += ["  YO =", *(f"    {punched(row[0])}," for row in points), " $"]
    return cards(*groups)


def _lstsqr_settings(draw):
    degree = draw.choice([1, 1, 2, 3])
    return {
        "variables": 1,
        "fewest": degree + 2,
        "positive": True,
        "degree": degree,
        "x function": draw.choice([1, 1, 1, 2, 3, 6]),
        "y function": draw.choice([1, 1, 1, 2]),
        "origin": draw.choice("FFFT"),
        "listed": draw.choice("TTTF"),
        "later data": draw.choice(["OLD", "NEW"]),
        "runs": draw.choice([1, 1, 2, 3]),
    }


def _lstsqr_deck(title, rows, s):
    data = ["NEW", *(fields(punched(x), punched(y), width=16) for y, x in rows), "END"]
    lines = [f"{'TLE':40}{title}", f"{'ONE':40}DOSE", f"{'TWO':40}RESPONSE", f"{'FMT':40}(2F16.0)"]
    lines += [f"IND 1 {s['x function']}  1", f"DEP 2 {s['y function']}  1", f"DEG {s['degree']}"]
    lines += [f"ZRO{s['origin']:>9}", f"LST{s['listed']:>9}", *data]
    for run in range(1, s["runs"]):
        lines += [f"DEG {(s['degree'] + run - 1) % 3 + 1}", *(data if s["later data"] == "NEW" else ["OLD"])]
    return cards(*lines)


_OWN_EQUATION = "THETA(1)+THETA(2)*SQRT(X(I,J1))"


def _nwc_settings(draw):
    variables = draw.choice([1, 2, 3])
    equations = [draw.choice([[1, 2, 2, 6], [1, 2, 3, 6], [2, 3, 4, 5]][variables - 1]) for _ in range(3)]
    return {
        "variables": variables,
        "fewest": variables + 3,
        "positive": True,
        "equations": equations,
        "runs": draw.choice([1, 1, 1, 2]),
        "every iteration": draw.choice([0, 0, 0, 1]),
        "tolerance": draw.choice([".001", ".01"]),
    }


def _nwc_fits(rows, s):
    """Each equation's number, its variables' numbers, and rough estimates."""
    y = sum(row[0] for row in rows) / len(rows)
    rate = 1 / (10 * max(row[1] for row in rows))
    a, b = (punched(Decimal(f"{value:.1e}")) for value in (y, rate))
    fits = {
        1: ([1], [a, b]),
        2: ([1], [a, ".1"]),
        3: ([1, 2], [a, ".1", ".1"]),
        4: ([1, 2, 3], [a, ".1", ".1", ".1"]),
        5: ([1, 2, 3], [a, ".1", "1.", ".5"]),
        6: ([1, 0, 0, 0, 0, 0, 0], [a, "1."]),
    }
    return [(number, *fits[number]) for number in s["equations"][: s["runs"]]]


def _nwc_deck(title, rows, s):
    lines = [
        f"{s['every iteration']:5d}",
        "    1",
        fields(len(rows), s["variables"], s["tolerance"], width=5),
    ]
    lines += [fields(*(punched(value)[:10] for value in (*xs, y))) for y, *xs in rows]
    for number, variables, estimates in _nwc_fits(rows, s):
        lines += [f"{number:5d}", *["    2"] * (number == 6), fields(*variables, width=5)]
        lines += [fields(*(estimate[:10] for estimate in estimates))]
    return cards(*lines, "    0")


def _basic_deck(title, rows, s):
    replies = ["RUN", s["every iteration"], len(rows), s["variables"], s["tolerance"]]
    replies += [punched(value).rstrip(".") for row in rows for value in row]
    for number, variables, estimates in _nwc_fits(rows, s):
        replies += [number, *[2] * (number == 6), *variables, *estimates, 1]
    return cards(*replies[:-1], 0)


def _crrel_settings(draw):
    variables = draw.choice([1, 2])
    others = ["X(A,2)^2", "LOG(X(A,2))", "EXP(-X(A,2)/100)", "SQR(X(A,2))"]
    others += ["X(A,3)", "X(A,2)*X(A,3)"] * 2 * (variables - 1)
    terms = list(dict.fromkeys(["X(A,2)", *draw.sample(others, draw.randint(0, 2))]))
    return {
        "variables": variables,
        "fewest": len(terms) + 1,
        "positive": True,
        "terms": terms,
        "constant": draw.choice([1, 1, 1, 0]),
        "listed": draw.choice("TTF"),
        "runs": draw.choice([1, 1, 2]),
    }


def _crrel_deck(title, rows, s):
    data = (",".join(punched(value).rstrip(".") for value in row) for row in rows)
    replies = ["Y", "N", s["variables"] + 1, title.split()[0], *data, "K0", "N", "N"]
    replies += ["K5", "Y", "H"] * (s["listed"] == "T")
    for run in range(s["runs"]):  # a later run is a straight line
        terms = ["X(A,2)", "1"] if run else s["terms"] + ["1"] * s["constant"]
        replies += ["K1", *["N", "N"] * bool(run), "N", len(terms), 1, *(f'"{t}"' for t in terms), "Y", "N"]
    return cards(*replies, "K6")


def _fortran_settings(draw):
    return {"variables": 1, "fewest": 2} | fortran_jobs.settings(draw)


class _Writer(NamedTuple):
    settings: Callable
    deck: Callable
    options: tuple[str, ...]  # the settings that may change while the data stay


_DAMRCA_OPTIONS = ("synthetic points", "predicted points", "of the line", "all residuals", "data printing")
_WRITERS = {
    "da-mrca": _Writer(_damrca_settings, _damrca_deck, (*_DAMRCA_OPTIONS, "rankings", "tolerance")),
    "regres": _Writer(_regres_settings, _regres_deck, ("degree",)),
    "regres-cross": _Writer(_cross_settings, _regres_deck, ("degree",)),
    "lstsqr": _Writer(
        _lstsqr_settings, _lstsqr_deck, ("degree", "x function", "y function", "origin", "listed")
    ),
    "nwc": _Writer(_nwc_settings, _nwc_deck, ("every iteration", "tolerance")),
    "nwc-basic": _Writer(_nwc_settings, _basic_deck, ("every iteration", "tolerance")),
    "crrel": _Writer(_crrel_settings, _crrel_deck, ("constant", "listed")),
    "fortran": _Writer(_fortran_settings, fortran_jobs.deck, ("level", "function")),
}


def job(seed, programs=(*PROGRAMS, "fortran", "fortran"), shape=None):
    """Consecutive seeds take the programs in turn. The data have the given shape, or else any."""
    program = programs[seed % len(programs)]
    draw = random.Random(f"job {program} {seed}")
    settings, shape = _WRITERS[program].settings(draw), shape or any_shape(draw)
    rows = sample(draw, shape, settings["variables"], settings["fewest"], settings.get("positive", False))
    machine = draw.choice(fortran_jobs.MACHINES) if program == "fortran" else "original"
    return Job(program, shape, draw.choice(random_decks.TITLES), rows, settings, machine)


def with_datum_changed(job, draw):
    row, column = draw.randrange(len(job.rows)), draw.randrange(len(job.rows[0]))
    return job.with_value(row, column, with_last_digit_changed(job.rows[row][column]))


def _with_option_changed(job, draw):
    writer = _WRITERS[job.program]
    name = draw.choice(writer.options)
    return job.with_settings(**{name: writer.settings(draw).get(name, job.settings.get(name))})


def _with_message_changed(job, draw):
    messages, warning = job.settings.get("messages", ())[::-1], draw.choice(fortran_jobs.WARNINGS)
    return job.with_settings(**draw.choice([{"messages": messages}, {"warning": warning}]))


def _with_change(job, kind, draw):
    rows, at, runs = job.rows, draw.randrange(len(job.rows)), job.settings.get("runs", 1)
    return {
        "last digit": lambda: with_datum_changed(job, draw),
        "title": lambda: replace(job, title=draw.choice([*random_decks.TITLES, job.title + " 2"])),
        "option": lambda: _with_option_changed(job, draw),
        "run more": lambda: job.with_settings(runs=runs + 1),
        "run less": lambda: job.with_settings(runs=max(1, runs - 1)),
        "message": lambda: _with_message_changed(job, draw),
        "point lost": lambda: replace(job, rows=rows[:at] + rows[at + 1 :]),
        "point doubled": lambda: replace(job, rows=rows[: at + 1] + rows[at:]),
    }[kind]()


def changed(job, seed, kinds=CHANGES):
    """The kind of change and the changed job, whose deck differs; or None if no such change applies."""
    draw = random.Random(f"change {seed}")
    for _ in range(40):
        kind = draw.choice(kinds)
        other = _with_change(job, kind, draw)
        if other.deck != job.deck:
            return kind, other
    return None
