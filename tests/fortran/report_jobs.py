"""Whole jobs: the reports' own sources, from the reference data, with seeded data that fit their arrays."""

import random

from tests.harness import cards, damrca_deck, fields

SOURCES = {
    "nwc": ["nwc.f"],
    "regres": ["regres-main.f", "regres.f"],
    "regres-cross": ["regres-cross-main.f", "regres-cross.f"],
    "da-mrca": ["da-mrca.f"],
}
MACHINES = ("ibm-7030", "cdc-6400", "univac-1108", "ibm-360", "ieee", "precise")


def whole_job(reference, program, data):
    source = "".join((reference / "sources" / name).read_text() for name in SOURCES[program])
    return source + "".join(line for line in data.splitlines(True) if not line.startswith("*MRCA"))


def as_on_the_7030(job):
    """Undo what the transcription changed for gfortran, which has no G without decimals."""
    return job.replace("E18.11", "G18   ").replace(",E9.3,", ",G9  ,").replace(",E9.3/", ",G9  /")


def _nwc(generator):
    equation = generator.randint(1, 5)
    truth = [generator.uniform(1, 4), *(generator.uniform(0.2, 0.7) for _ in range(3))]
    a, b, c, d = truth
    functions = {
        1: lambda u, v, w: a * 2.718 ** (b * u),
        2: lambda u, v, w: a * u**b,
        3: lambda u, v, w: a * u**b * v**c,
        4: lambda u, v, w: a * u**b * v**c * w**d,
        5: lambda u, v, w: a * u**b + c * v ** (d + 1),
    }
    points = [[round(generator.uniform(1, 6), 2) for _ in range(3)] for _ in range(generator.randint(8, 14))]
    rows = [
        fields(*point, f"{functions[equation](*point) * generator.gauss(1, 0.02):.3f}") for point in points
    ]
    start = [f"{value * generator.uniform(0.9, 1.1):.2f}" for value in (a, b, c, d + (equation == 5))]
    head = [f"{generator.randint(0, 1):5d}", "    1", f"{len(rows):5d}    3 .001"]
    variables = fields(*[1, 2, 3][: (1, 1, 2, 3, 3)[equation - 1]], width=5)
    return cards(
        *head, *rows, f"{equation:5d}", variables, fields(*start[: (2, 2, 3, 4, 4)[equation - 1]]), "    0"
    )


def _regres(generator, count):
    variables, degree = generator.choice([(1, 2), (1, 3), (2, 1), (2, 2), (3, 1), (3, 2)])
    points = [[round(generator.uniform(-2, 3), 2) for _ in range(3)] for _ in range(count)]
    ys = [f" {20 + u + v * v - u * w + generator.gauss(0, 0.5):.3f}," for u, v, w in points]
    zs = [f" {u},{v},{w}," for u, v, w in points]
    return cards(f" $NAM1 N={variables},IP={degree},LN={count},Z=", *zs, " YO=", *ys, " $")


def _da_mrca(generator):
    points = [
        [round(generator.uniform(-3, 3), 2) for _ in range(3)] for _ in range(generator.randint(12, 25))
    ]
    rows = [[f"{5 + u - 2 * v + u * w + generator.gauss(0, 1):.2f}", u, v, w] for u, v, w in points]
    reruns = ["0" + "".join(generator.sample("0011", 4)) for _ in range(generator.randint(0, 2))]
    groups = [generator.choice([None, [4], [2, 2]]) for _ in range(2)]
    return damrca_deck(rows, [(1, 3)], reruns, *groups, ibid=generator.randint(0, 1))


def random_data(program, seed):
    generator = random.Random(f"{program} {seed}")
    if program.startswith("regres"):
        return _regres(generator, 10 if program == "regres" else 15)
    return _nwc(generator) if program == "nwc" else _da_mrca(generator)
