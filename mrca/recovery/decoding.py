"""Work out wrong data from the results: product columns, sums, residuals and coefficients alike.

For small changes each result moves in proportion to each datum, and one run for each datum measures by how
much. What our results lack of the printout's is then a system of linear equations in the data's errors. Few
of those errors are not zero, and a few equations are spoilt by misreading; so the solution that is wanted
makes as many errors and as many residuals as possible exactly zero, which reweighted least squares finds.
Where the results are too few for that, each datum is tried alone, and followed by the secant rule.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

import numpy as np

from mrca.compare.comparison import Key, OurFigure
from mrca.compare.runnable import Draft, Texts, punched_value, spelled_like
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import Place
from mrca.numerals.numbers import last_place, value_of
from mrca.recovery.evaluator import Attempt, Evaluator
from mrca.recovery.mutations import column_units

MOST_FIELDS = 600  # a deck with more data is not decoded, since each datum costs a run
_STEP = Decimal("0.001")  # a datum is moved by this share of itself, to measure its effect
_SMOOTH_MACHINE = "ieee"  # its round-off is too small to drown that effect
_REWEIGHTINGS, _SECANT_STEPS = 40, 6  # the most iterations of reweighting, and of the secant rule
_WEIGHT_OF_AN_ECHO = 0.2  # low, since rebuilt data agree with their echo even if it is misread
_MOST_STRETCH = 1000  # the most by which a datum with little effect is scaled up
_NEGLIGIBLE = 0.003  # a smaller error or residual, in units of the last digit, counts as zero
_PRICE_OF_AN_ERROR = 0.05  # a wrong datum costs this much, where a misread result costs 1
_LEAST_RANK = 0.05  # a singular value below this share of the largest adds nothing to a family's rank
_COARSEST = 30  # a figure is left out if a datum must move by more units than this to change it
_WORTH_FOLLOWING = 0.8  # one datum's best value must bring the loss below this share of what it was
_NEARER = 0.995  # a step of all the data must bring the loss below this share
_STALLED = 0.98  # the secant rule stops when a step leaves more than this share of the loss
_LARGEST, _LARGEST_STEP = 1e100, 1e12  # these keep the arithmetic within a double


def _floats(keys: list[Key], texts: Texts) -> Array:
    values = (value_of(texts.get(key, "")) for key in keys)
    return np.array([np.nan if value is None or abs(value) > _LARGEST else float(value) for value in values])


def _weights(figures: list[OurFigure], slopes: Array) -> Array:
    """Weigh each family of figures by how many of them are independent, which is the rank of its slopes.

    All bounds of a bar chart follow from two numbers, for example, and so count as two.
    """
    families = defaultdict(list)
    for k, figure in enumerate(figures):
        families[figure.family].append(k)
    weights = np.ones(len(figures))
    for rows in families.values():
        sizes: Array = np.linalg.svd(slopes[rows], compute_uv=False)
        independent = int(np.count_nonzero(sizes > sizes[0] * _LEAST_RANK))
        weights[rows] = max(1, independent) / len(rows)
    return weights * [_WEIGHT_OF_AN_ECHO if figure.source else 1 for figure in figures]


class Sensitivities:
    """How the figures move with the data.

    `slopes` has a row for each figure, scaled to length one, and a column for each datum.
    A datum is measured in units of its last digit.
    """

    def __init__(self, evaluator: Evaluator, attempt: Attempt, units: Sequence[Decimal] = ()) -> None:
        """`units` are those of an earlier draft, if this one has more digits than its data can have had."""
        self._evaluator, self._draft = evaluator, attempt.draft
        self.fields = [field for table in attempt.tables for field in column_units(table)]
        if len(units) == len(self.fields):
            self.fields = [(place, unit) for (place, _), unit in zip(self.fields, units, strict=True)]
        shown = {
            s.figure: s.text for s in attempt.figures.shown if not s.figure.worded and "." in s.figure.text
        }
        figures = {key: figure for key, figure in attempt.deck.listing.by_key.items() if figure in shown}
        keys = list(figures)
        printed = _floats(keys, {key: f"{attempt.value_shown(f, shown[f])}" for key, f in figures.items()})
        ours = _floats(keys, {key: figure.text for key, figure in figures.items()})
        last_places = np.array(
            [float(last_place(value_of(f.text) or Decimal("1E-10"))) for f in figures.values()]
        )
        smooth = _floats(keys, evaluator.texts(attempt.draft, _SMOOTH_MACHINE))
        slopes = np.zeros((len(keys), len(self.fields)))
        for k, (place, unit) in enumerate(self.fields):
            step = max(1, round(abs(punched_value(place) or unit) * _STEP / unit))
            if self.changed({k: step}) is None:
                step = -step  # the field is full
            moved = evaluator.texts(self.changed({k: step}), _SMOOTH_MACHINE)
            slopes[:, k] = np.nan_to_num((_floats(keys, moved) - smooth) / step)
        lengths = np.sqrt((slopes**2).sum(axis=1))
        noise = np.nan_to_num(np.abs(smooth - ours), nan=np.inf) + last_places
        usable = np.isfinite(printed - ours) & (lengths * _COARSEST > noise)
        self._keys = [key for key, kept in zip(keys, usable, strict=True) if kept]
        self._scales = np.maximum(lengths, noise)[usable]
        self._printed, self._noise = printed[usable], noise[usable] / self._scales
        self.slopes = slopes[usable] / self._scales[:, None]
        self._weights = _weights([figures[key] for key in self._keys], self.slopes)
        self._residuals = (self._printed - ours[usable]) / self._scales

    def changed(self, steps: Mapping[int, float], finer: int = 0) -> Draft | None:
        """Return the draft with these data moved by so many units, rounded to `finer` more digits."""
        texts: dict[Place, str] = {}
        for k, step in steps.items():
            place, unit = self.fields[k]
            old = punched_value(place) or Decimal(0)
            if abs(step) < _LARGEST_STEP:
                new = round((old / unit + Decimal(step)).scaleb(finer)) * unit.scaleb(-finer)
                text = spelled_like(place, new, unit)
                if new != old and self._draft.with_fields({place: text}):
                    texts[place] = text
        return self._draft.with_fields(texts) if texts else None

    def _loss(self, residuals: Array) -> float:
        return float(np.log1p(np.abs(np.nan_to_num(residuals, nan=_LARGEST)) / self._noise) @ self._weights)

    def _residuals_of(self, draft: Draft | None) -> Array:
        residuals: Array = (self._printed - _floats(self._keys, self._evaluator.texts(draft))) / self._scales
        return residuals

    def _alone(self, slopes: Array, residuals: Array) -> float:
        """Return the best step along one column: the weighted median of what the figures ask for."""
        telling = (np.abs(slopes) > 1e-9) & np.isfinite(residuals) & np.isfinite(slopes)
        if not telling.any():
            return 0.0
        steps, weights = residuals[telling] / slopes[telling], np.abs(slopes * self._weights)[telling]
        order = np.argsort(steps, kind="stable")
        return float(steps[order][np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)])

    def likeliest_first(self) -> list[int]:
        """Order the data by how much of the residuals each could explain alone."""
        losses = [
            self._loss(self._residuals - column * self._alone(column, self._residuals))
            for column in self.slopes.T
        ]
        return sorted(range(len(losses)), key=losses.__getitem__)

    def followed(self, field: int) -> Draft | None:
        """Find the best value of one datum by the secant rule. Return None if it gains little."""
        at, residuals, slopes = 0, self._residuals, self.slopes[:, field]
        best, least = None, _WORTH_FOLLOWING * self._loss(self._residuals)
        for _ in range(_SECANT_STEPS):
            step = round(max(-_LARGEST_STEP, min(_LARGEST_STEP, self._alone(slopes, residuals))))
            draft = self.changed({field: at + step}) if step else None
            if draft is None:
                break
            further = self._residuals_of(draft)
            loss = self._loss(further)
            if loss < least:
                best, least = draft, loss
            elif loss > _STALLED * self._loss(residuals):
                break
            at, residuals, slopes = at + step, further, (residuals - further) / step
        return best

    def sparsest(self) -> dict[int, float]:
        """Estimate the errors of all data, making as many of them zero as possible."""
        # Each datum is measured by its effect on the results, or a weak one would never be blamed.
        effects = np.sqrt((self.slopes[np.count_nonzero(self.slopes, axis=1) > 2] ** 2).sum(axis=0))
        stretches = np.where(effects > 0, effects.max(initial=1) / np.maximum(effects, 1e-30), 1).clip(
            1, _MOST_STRETCH
        )
        slopes = self.slopes * stretches
        lengths = np.maximum(np.sqrt((slopes**2).sum(axis=1)), 1)
        slopes, residuals, noise = slopes / lengths[:, None], self._residuals / lengths, self._noise / lengths
        errors = np.zeros(len(self.fields))
        row_weights, column_weights = self._weights / (np.abs(residuals) + 1), np.full(len(errors), 1e-3)
        for turn in range(_REWEIGHTINGS):
            weighted = slopes * row_weights[:, None]
            errors = np.linalg.solve(weighted.T @ slopes + np.diag(column_weights), weighted.T @ residuals)
            # First minimize the sum of absolute values, which has a single minimum. Then go on to a loss
            # that large values hardly raise.
            power = 1 if turn < _REWEIGHTINGS // 2 else 1.5
            row_weights = (
                self._weights * (np.abs(residuals - slopes @ errors) + noise + _NEGLIGIBLE) ** -power
            )
            column_weights = _PRICE_OF_AN_ERROR * (np.abs(errors) + _NEGLIGIBLE) ** -power
        # Where no result depends on a datum, one reading of its echo is as good as another.
        return dict(enumerate(np.where(effects > 0, errors * stretches, 0).tolist()))

    def nearer(self, errors: Mapping[int, float]) -> Draft | None:
        """Take the best of a whole step, part of one, or a single datum's step. Return None if none helps."""
        drafts = [
            self.changed(
                {k: share * error if abs(error) > 1 else error for k, error in errors.items()}, finer=1
            )
            for share in (1, 0.5, 0.2)
        ]
        drafts += map(self.followed, self.likeliest_first()[:2])
        losses = {draft: self._loss(self._residuals_of(draft)) for draft in drafts if draft}
        best = min(losses, key=losses.__getitem__, default=None)
        return best if best and losses[best] < _NEARER * self._loss(self._residuals) else None
