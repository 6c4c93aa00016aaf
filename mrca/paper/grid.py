"""Finding the rows and the columns of a level page, and cutting it into cells of one character each.

Rows. The middles of the marks of ordinary size gather into rows, and points and signs then join the nearest
one. Paper that did not lie flat bends its rows, so the bend is measured first.

Columns. Along a row, the ink repeats with the printer's pitch, which is the strongest period of all rows.
The phase of that period tells where the columns stand. It is followed across the page, so that a stretched or
sheared picture keeps its columns. A row with much ink between the columns is not on this grid.
"""

from itertools import compress
from typing import NamedTuple

import cv2
import numpy as np
from numpy.polynomial.legendre import legvander2d

from mrca.paper.marks import BODY, WHITE, Grey, Marks, Numbers, middles, type_size

_DEGREES = (4, 3)  # of the bend's polynomial, across and down
_STIFFNESS = 1.0  # keeps the polynomial flat where there is no print
_FEWEST_DASHES = 3  # small marks that make a row when it has no taller ones

# In heights of a character:
REACH = 0.8  # from the middle of a row to the middle of its commas
SIGN_LEVEL = 0.2  # a speck so near the middle of a row may be what is left of a minus sign
_NEIGHBOURHOODS = (3, 8, 20, 50)  # how far apart the marks are that each round of fitting compares
_SAME_ROW = 0.35  # neighbouring marks whose levels differ by less are in one row
_WHOLE = 0.25  # how much a whole character's height may differ


class Bend(NamedTuple):
    """How far the print has sunk from straight rows: a polynomial in the place on the page."""

    coefficients: Numbers
    width: int
    height: int

    def terms(self, x: Numbers, y: Numbers) -> Numbers:
        return np.asarray(legvander2d(2 * x / self.width - 1, 2 * y / self.height - 1, _DEGREES))

    def at(self, x: Numbers, y: Numbers) -> Numbers:
        return np.asarray(self.terms(x, y) @ self.coefficients)


class PrintedRow(NamedTuple):
    edges: Numbers  # of its marks, from left to right
    level: float  # how far down its middle would lie on flat paper
    bend: Bend

    def bodies(self, size: float) -> Numbers:
        """The edges of the marks that are as tall as characters of this size."""
        return Marks(self.edges, self.edges[:0], size).bodies

    def middle(self, x: Numbers) -> Numbers:
        """How far down the row lies at each of these places."""
        y = np.full(len(x), self.level)
        return np.asarray(y + self.bend.at(x, y + self.bend.at(x, y)))


def find_rows(marks: Marks, shape: tuple[int, ...]) -> list[PrintedRow]:
    bend = _find_bend(marks, Bend(np.zeros((_DEGREES[0] + 1) * (_DEGREES[1] + 1)), shape[1], shape[0]))
    edges = np.vstack([marks.edges, marks.specks])
    x, y = middles(edges)
    down = y - bend.at(x, y)
    is_speck = np.arange(len(edges)) >= len(marks.edges)
    is_body = (edges[:, 3] - edges[:, 1] >= BODY * marks.size) & ~is_speck
    levels = _fullest_levels(down[is_body], marks.size, [], 1)
    levels = _fullest_levels(down[~is_body & ~is_speck], marks.size, levels, _FEWEST_DASHES)
    order = np.sort(levels)
    nearest = np.searchsorted((order[1:] + order[:-1]) / 2, down)
    within = np.abs(down - order[nearest]) <= np.where(is_speck, SIGN_LEVEL, REACH) * marks.size
    members = (edges[within & (nearest == row)] for row in range(len(order)))
    return [
        PrintedRow(row[np.argsort(row[:, 0], kind="stable")], float(level), bend)
        for row, level in zip(members, order, strict=True)
        if len(row)
    ]


def _fullest_levels(down: Numbers, size: float, taken: list[float], fewest: int) -> list[float]:
    """Add to `taken` the levels of at least `fewest` marks: the fullest first, each a row from the others."""
    down = np.sort(down)
    firsts, lasts = np.searchsorted(down, down - size / 4), np.searchsorted(down, down + size / 4, "right")
    free = (lasts - firsts >= fewest) & (np.abs(down[:, None] - np.array(taken)) > size).all(axis=1)
    levels = list(taken)
    for mark in np.argsort(firsts - lasts, kind="stable"):
        if free[mark]:
            levels.append(float(np.median(down[firsts[mark] : lasts[mark]])))
            free &= np.abs(down - levels[-1]) > size
    return levels


def _find_bend(marks: Marks, bend: Bend) -> Bend:
    """Marks that are close together and nearly level share a row. Each round trusts a longer distance."""
    heights = (marks.edges[:, 3] - marks.edges[:, 1]) / marks.size
    x, y = middles(marks.edges[np.abs(heights - 1) < _WHOLE])
    if not len(x):
        return bend
    terms = bend.terms(x, y)
    for distance in _NEIGHBOURHOODS:
        left, right = _level_pairs(x, y - terms @ bend.coefficients, distance * marks.size, marks.size)
        steps = bend.terms(x[right], y[left]) - terms[left]
        normal = steps.T @ steps + _STIFFNESS * (distance / _NEIGHBOURHOODS[-1]) ** 2 * np.eye(terms.shape[1])
        bend = bend._replace(coefficients=np.linalg.solve(normal, steps.T @ (y[right] - y[left])))
    return bend


def _level_pairs(x: Numbers, down: Numbers, distance: float, size: float) -> tuple[Numbers, Numbers]:
    """Pair marks that are neighbours from top to bottom within upright bands of the page."""
    pairs = []
    for start in (0, 1 / 3, 2 / 3):
        band = np.floor(x / distance + start)
        # Sorting by level within a row would pair marks that agree by chance, and hide the bend.
        order = np.lexsort((down, band))
        row = np.cumsum(np.r_[0, (np.diff(down[order]) > _SAME_ROW * size) | (np.diff(band[order]) != 0)])
        order = order[np.lexsort((x[order], row))]
        counts = np.bincount(row)
        starts = np.cumsum(counts) - counts
        other = order[starts[row] + (np.arange(len(x)) - starts[row] + counts[row] // 2) % counts[row]]
        level = np.abs(down[other] - down[order]) < BODY * size
        pairs.append((order[level], other[level]))
    left, right = np.hstack(pairs)
    return left, right


# A cell's picture, in pixels. Its margins leave room for a character that was struck out of line.
WIDTH, HEIGHT, MARGIN = 16, 28, 4

_MOST_GRIDS = 3  # on a page, such as a reduced listing between typewritten paragraphs
_FEWEST_MARKS = 8  # fewer cannot show a pitch
_PITCHES = (0.5, 1.7)  # the least and the greatest, in heights of a character
_ROWS_OF_A_SLANT = 12  # fewer rows cannot show that a page was photographed at a slant
_MOST_SLANT = 0.12  # the share by which such a slant may change the pitch
_USUAL_HEIGHT = 1.12  # pitches; much taller or flatter type is scaled towards it
# Ink between the columns: rows of fixed type have up to 0.5, and of proportional type about 0.7.
_MOST_BETWEEN, _LITTLE_BETWEEN = 0.55, 0.35
_LONG_ROW = 20  # marks
STRAY = 3  # columns, within which a sign may stand apart from its number
_SIGN_ROWS = slice(8, 15)  # the rows of pixels, within a cell's core, where a minus sign lies
_LEAST_INK = 0.012  # a cell is blank if a smaller share of it is dark


class Cells(NamedTuple):
    """The inked cells of one grid, row by row from the left."""

    pictures: Numbers  # darkness, from 0 for paper to WHITE for ordinary ink
    rows: Numbers  # as an index into the page's rows
    columns: Numbers
    edges: Numbers  # left, top, right and bottom, in fractions of the page

    def word_breaks(self, among: Numbers | slice = slice(None)) -> Numbers:
        """For each of these cells but the first, whether it stands apart from the one before."""
        return np.asarray((np.diff(self.columns[among]) != 1) | (np.diff(self.rows[among]) != 0))


def find_grids(grey: Grey, rows: list[PrintedRow], size: float) -> tuple[list[Cells], dict[int, PrintedRow]]:
    """The cells of each grid, the strongest first, and the rows that are on none, by their numbers."""
    grids, remaining = [], dict(enumerate(rows))
    for _ in range(_MOST_GRIDS):
        cells, remaining = _find_cells(grey, remaining, size)
        if cells is None:
            break
        grids.append(cells)
    return grids, remaining


def _find_cells(
    grey: Grey, rows: dict[int, PrintedRow], size: float
) -> tuple[Cells | None, dict[int, PrintedRow]]:
    """The cells of the rows that share the strongest pitch, and the other rows."""
    marks = np.array([len(row.bodies(size)) for row in rows.values()])
    if marks.sum() < _FEWEST_MARKS:
        return None, rows
    darkness = cv2.bitwise_not(grey)
    profiles = np.array([_profile(darkness, row, size) for row in rows.values()])
    pitches = _pitches(profiles * (marks > 0)[:, None], np.array([row.level for row in rows.values()]), size)
    places = dict(zip(rows, _columns_at(profiles, pitches), strict=True))
    between = np.array(list(map(_ink_between_columns, profiles, places.values())))
    if not _is_more_than_chance(between, marks):
        return None, rows
    most = min(_MOST_BETWEEN, float(np.median(between[between < _MOST_BETWEEN])) + _LITTLE_BETWEEN)
    on_grid = {number: rows[number] for number in compress(rows, between < most)}
    bodies = np.vstack([row.bodies(size) for row in on_grid.values()])
    cells = _cut(
        darkness, on_grid, places, float(np.median(pitches)), type_size(*(bodies[:, 2:] - bodies[:, :2]).T)
    )
    return cells, {number: row for number, row in rows.items() if number not in on_grid}


def _profile(darkness: Grey, row: PrintedRow, size: float) -> Numbers:
    """How much ink the row has at each distance from the left edge."""
    top, bottom = row.edges[:, 1].min(), row.edges[:, 3].max()
    if bottom - top < 2 * size:
        ink = darkness[top:bottom].sum(axis=0, dtype=np.float32)
    else:
        x = np.arange(darkness.shape[1])
        y = row.middle(x) + np.arange(-0.6 * size, 0.6 * size)[:, None]
        ink = darkness[y.astype(int).clip(0, len(darkness) - 1), x].sum(axis=0, dtype=np.float32)
    marked = np.zeros(len(ink) + 1, int)
    np.add.at(marked, row.edges[:, 0], 1)
    np.add.at(marked, row.edges[:, 2], -1)
    # Capped, or the two uprights of a letter would weigh more than the gap between letters.
    inside = np.cumsum(marked)[:-1] > 0
    return np.asarray(np.minimum(ink, max(0.25 * size * WHITE, 0.8 * np.median(ink[inside]))) * inside)


def _pitches(profiles: Numbers, levels: Numbers, size: float) -> Numbers:
    """The pitch of each row. They are all the same, unless the page was photographed at a slant."""
    length = 1 << (6 * profiles.shape[1]).bit_length()
    first, last = round(length / size / _PITCHES[1]), round(length / size / _PITCHES[0])
    power = np.square(np.abs(np.fft.rfft(profiles, length)[:, first:last])).astype(np.float32)
    strongest = int(power.sum(axis=0).argmax())
    peaks = np.full(len(profiles), strongest)
    if len(profiles) >= _ROWS_OF_A_SLANT:
        nearby = cv2.GaussianBlur(power, (1, 0), 0, sigmaY=2)
        nearby[:, np.abs(np.arange(last - first) - strongest) > _MOST_SLANT * (first + strongest)] = 0
        trend = np.polynomial.Polynomial.fit(
            levels, nearby.argmax(axis=1), 2, w=nearby.max(axis=1) ** 0.5 + 1
        )
        slanted = trend(levels).clip(0, last - first - 1)
        if power[np.arange(len(power)), slanted.round().astype(int)].sum() > 1.1 * power[:, strongest].sum():
            peaks = slanted
    return np.asarray(length / (first + peaks))


def _columns_at(profiles: Numbers, pitches: Numbers) -> Numbers:
    """For each row and pixel across, the column as a fraction: whole numbers are the middles of cells."""
    count, width = profiles.shape
    even = (np.arange(width) - width / 2) / pitches[:, None]
    turned = (profiles * np.exp(-2j * np.pi * even)).astype(np.complex64).view(np.float32)
    steps = max(2, round(width / pitches[0]))
    by_column = cv2.resize(turned.reshape(count, width, 2), (steps, count), interpolation=cv2.INTER_AREA)

    def smoothed(across: float, down: float) -> Numbers:
        blurred = cv2.GaussianBlur(by_column, (0, 0), across, sigmaY=down, borderType=cv2.BORDER_CONSTANT)
        return np.asarray(blurred[..., 0] + 1j * blurred[..., 1])

    # Where there is no print nearby, the wider averages take over.
    broad = smoothed(6, 3) + smoothed(20, 6) / 20 + smoothed(100, 20) / 400
    fullest = int(np.abs(broad).sum(axis=0).argmax())
    phase = np.unwrap(np.angle(broad), axis=1)
    phase += (np.unwrap(phase[:, fullest]) - phase[:, fullest])[:, None]
    phase += np.angle((smoothed(8, 0.1) + broad / 3) * np.exp(-1j * phase))
    return np.asarray(even + cv2.resize(phase, (width, count)) / (2 * np.pi))


def _ink_between_columns(profile: Numbers, places: Numbers) -> float:
    """How much ink a row has on the borders of its cells, against as much of their middles."""
    off_centre = np.abs(places - places.round())
    return float(profile[off_centre > 0.44].mean() / max(profile[off_centre < 0.3].mean(), 1e-6))


def _is_more_than_chance(between: Numbers, marks: Numbers) -> bool:
    """Rows of prose fit any grid now and then. So a grid needs most marks, or long rows that fit well."""
    is_most = marks[between < _MOST_BETWEEN].sum() >= max(_FEWEST_MARKS, 0.7 * marks.sum())
    return bool(is_most or marks[(between < _LITTLE_BETWEEN) & (marks >= _LONG_ROW)].sum() > 3 * _LONG_ROW)


def _cut(
    darkness: Grey, rows: dict[int, PrintedRow], places: dict[int, Numbers], pitch: float, size: float
) -> Cells:
    across = pitch / WIDTH
    # In coarse steps, so that all pages of a printer get the same scale however thick their ink is.
    down = across * 1.5 ** round(np.log(size / pitch / _USUAL_HEIGHT) / np.log(1.5))
    if across > 1.3:
        darkness = cv2.GaussianBlur(darkness, (0, 0), 0.35 * across)
    offsets = (np.arange(HEIGHT + 2 * MARGIN) - (HEIGHT - 1) / 2 - MARGIN) * down
    levels = np.array([row.level for row in rows.values()])
    parts = []
    for number, row in rows.items():
        first, last = places[number][[row.edges[:, 0].min(), row.edges[:, 2].max() - 1]].round().astype(int)
        first -= 1  # for a faint minus sign
        wanted = first - 0.5 + (np.arange(-MARGIN, (last - first + 1) * WIDTH + MARGIN) + 0.5) / WIDTH
        x = np.interp(wanted, places[number], np.arange(len(places[number])))
        y = _middle_line(row, x, size)
        map_x, map_y = np.broadcast_arrays(x, y + offsets[:, None])
        strip = cv2.remap(darkness, map_x.astype(np.float32), map_y.astype(np.float32), cv2.INTER_LINEAR)
        for gap in levels[levels != row.level] - row.level:  # keep out the rows above and below
            if abs(gap) < 2 * size:
                strip[np.sign(gap) * offsets > abs(gap) - (0.55 if gap > 0 else 0.6) * size] = 0
        pictures = np.lib.stride_tricks.sliding_window_view(strip, WIDTH + 2 * MARGIN, axis=1)[:, ::WIDTH]
        centres = MARGIN + WIDTH // 2 + WIDTH * np.arange(last - first + 1)
        half = np.array([-pitch, -HEIGHT * down, pitch, HEIGHT * down]) / 2
        edges = (np.column_stack([x[centres], y[centres]] * 2) + half) / (darkness.shape[::-1] * 2)
        parts.append(
            (pictures.swapaxes(0, 1), np.full(len(centres), number), np.arange(first, last + 1), edges)
        )
    return _printed(Cells(*map(np.concatenate, zip(*parts, strict=True))))


def _middle_line(row: PrintedRow, x: Numbers, size: float) -> Numbers:
    """Half a capital above the row's own baseline, on which small letters stand too."""
    heights = (row.edges[:, 3] - row.edges[:, 1]) / size
    bodies = row.edges[(heights > 0.65) & (heights < 1.15)]  # signs float, and brackets hang
    knots = np.linspace(x[0], x[-1], 24)
    line = row.middle(knots)
    if len(bodies):
        across = middles(bodies)[0]
        errors = bodies[:, 3] - size / 2 - row.middle(across)
        distances = np.abs(knots[:, None] - across) / (8 * size)
        # The median of the nearest marks is not misled by the tails of small letters.
        is_near = distances <= distances.min(axis=1, keepdims=True) + 1
        ranked = np.sort(np.where(is_near, errors, np.inf), axis=1)
        usual = ranked[np.arange(len(knots)), (is_near.sum(axis=1) - 1) // 2]
        strays = errors - usual[:, None]
        weights = np.exp(-np.square(distances)) * (np.abs(strays) < 0.2 * size)
        line = line + usual + (weights * strays).sum(axis=1) / (weights.sum(axis=1) + 0.1)
    return np.asarray(np.interp(x, knots, line) - 0.5)


def _printed(cells: Cells) -> Cells:
    """The cells with print in them, their darkness scaled to that of ordinary ink."""
    cores = cells.pictures[:, MARGIN + 3 : -MARGIN - 1, MARGIN + 3 : -MARGIN - 3]
    peaks = cores.max(axis=(1, 2))
    ink = float(np.median(peaks[peaks >= peaks.max() / 3]))
    # A row under a bar is paler than the rest, and so are its points and signs.
    rows = np.split(peaks, np.flatnonzero(np.diff(cells.rows)) + 1)
    strong = [row[row > ink / 3] for row in rows]
    palest = [np.median(row) if len(row) >= _FEWEST_MARKS else ink for row in strong]
    row_ink = np.repeat(np.minimum(palest, ink), list(map(len, rows)))[:, None, None]
    is_dark = cores > 0.35 * row_ink
    inked = is_dark.sum(axis=(1, 2)) >= _LEAST_INK * WIDTH * HEIGHT
    # Even a trace beside a character counts if it lies at the level of a minus sign.
    has_trace = (cores[:, _SIGN_ROWS] > 0.25 * row_ink).sum(axis=(1, 2)) >= 2
    inked |= has_trace & np.roll(inked, -1)
    is_tall = is_dark.any(axis=2).sum(axis=1) > HEIGHT / 3
    kept = inked & (is_tall | ~_is_stray(cells, inked, is_tall))
    scaled = (cells.pictures[kept] * (WHITE / row_ink[kept].clip(min=1))).round().clip(max=WHITE)
    return Cells(scaled.astype(np.uint8), *(part[kept] for part in cells[1:]))


def _is_stray(cells: Cells, inked: Numbers, is_tall: Numbers) -> Numbers:
    """A small mark is dirt if two of these hold: it is alone, in the margin, in a row without characters.

    One of a run of signs is never dirt.
    """
    nearby = np.convolve(inked, np.ones(2 * STRAY + 3), "full")[STRAY + 1 : -STRAY - 1]
    in_words = cells.columns[is_tall & (np.roll(is_tall, 1) | np.roll(is_tall, -1))]
    if not len(in_words):
        return np.zeros_like(inked)
    in_margin = (cells.columns < in_words.min() - STRAY) | (cells.columns > in_words.max() + STRAY)
    in_bare_row = ~np.isin(cells.rows, cells.rows[is_tall])
    return np.asarray(((nearby < 3).astype(int) + in_margin + in_bare_row >= 2) & (nearby < STRAY + 2))
