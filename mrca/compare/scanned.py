"""Judge a scan against its own noise."""

from collections import Counter
from decimal import Decimal
from math import log
from typing import NamedTuple

from mrca.compare.allowances import Allowances
from mrca.compare.collation import Collation, Sighting
from mrca.compare.evidence import family_of, log_odds_of_another_run
from mrca.compare.findings import Finding, Judgement, Verdict
from mrca.compare.gaps import foreign_table, missing_from_a_page
from mrca.compare.glyphs import squeezed
from mrca.compare.habits import is_nearly_ours, is_one_slip, merged_digits
from mrca.compare.loose import Loose
from mrca.compare.noise import Noise, Seen
from mrca.compare.numbers import is_whole, last_place, value_of
from mrca.compare.offsets import common_offset, common_power
from mrca.compare.order import moved_fractions, moved_rows
from mrca.compare.readings import reading
from mrca.compare.signs import Signs, without_false_dashes
from mrca.compare.wording import Wording
from mrca.printer.listing import Figure

# Odds that the printout is of another run: below the first it is ours, and above the second it is not.
_ODDS_FOR_SAME, _ODDS_FOR_DIFFERENT = 3, 3000
_WORTH_A_LOOK, _UNLIKE_A_MISREADING = 10, 100  # one figure's odds
_ASSUMED_RUINED, _ASSUMED_FIGURES = 0.2, 20  # before the scan is seen
_MOST_RUIN = 0.15  # more, and no difference could ever show
_SEVERAL, _TOO_MANY = 3, 5  # figures
_ENOUGH_DIGITS = 20  # of agreeing results
_ENOUGH_CHARACTERS = 200  # to call a scan flawless
_LEGIBLE = 0.15  # the share of the captions' characters that may be misread
_LONG_FIGURE = 5  # digits
_SHORTEST_WORDS = 8  # characters; OCR makes anything of a short bar
_LONGEST_COUNT = 3  # digits; OCR spoils short whole numbers far more often than others


class Weighing(NamedTuple):
    judgement: Judgement
    differing: list[Sighting]
    doubtful: list[Sighting]
    misreadings: float  # to be expected in a digit


def _seen(sighting: Sighting, allowances: Allowances, ours: Decimal, merged: dict[int, str]) -> Seen:
    figure, text = sighting.figure, squeezed(sighting.text)
    allowed = allowances.around(figure, ours, last_place(ours)) if ours else 0
    text = figure.text if allowed and allowances.cover(figure, text) else text
    found = reading(figure.text.translate(merged), text.translate(merged))
    free = max(0, (allowed / last_place(ours)).adjusted() + 1 - len(found.padding)) if allowed else 0
    return Seen(
        reading=found,
        firm=found.digits[: max(0, len(found.digits) - free)],
        negative=figure.text.startswith("-"),
        zero=not ours,
        echo=figure.kind == "echo",
        whole=is_whole(figure.text) and len(figure.text) <= _LONGEST_COUNT,
    )


class _Scan:
    def __init__(self, collation: Collation, loose: Loose, allowances: Allowances) -> None:
        self.collation, self.loose = collation, loose
        placed = [sighting for cut in collation.cuts for sighting in cut.sightings]
        self.sightings = {s.figure: s for s in (*placed, *loose.sightings) if s.text}
        self.lost = [s.figure for s in placed if s.figure not in self.sightings]
        self._our_lines = set(collation.sheet.keys)
        self.merged = merged_digits(self.sightings.values())
        numbers = {
            figure: _seen(sighting, allowances, value, self.merged)
            for figure, sighting in self.sightings.items()
            if not figure.worded and (value := value_of(figure.text)) is not None
        }
        self.numbers = without_false_dashes(numbers)
        self.wording, self.signs = Wording(collation), Signs(self.numbers)
        self.noise = Noise(list(self.numbers.values()), self.wording.rate)
        self.ruin = self._chance_of_ruin()
        self.odds = {figure: self._odds(figure) for figure in self.sightings}
        self.flawed = [figure for figure in self.sightings if not self._agrees(figure)]
        self.unlike = [figure for figure in self.flawed if self.odds[figure] > _UNLIKE_A_MISREADING]
        self.offset = common_offset(self.numbers, (self.sightings[figure] for figure in self.flawed))
        results = [f for f, seen in self.numbers.items() if f.kind == "result" and not seen.whole]
        self.confirming = [figure for figure in results if self.odds[figure] < 1]
        self.contradicting = [figure for figure in results if self.odds[figure] > _WORTH_A_LOOK]

    def _chance_of_ruin(self) -> float:
        long = [seen for seen in self.numbers.values() if not seen.whole]
        ruined = sum(seen.reading.ragged for seen in long) + sum("." in f.text for f in self.lost) / 2
        return min(
            _MOST_RUIN, (ruined + _ASSUMED_RUINED) / (len(long) + _ASSUMED_FIGURES) + self.noise.rate / 10
        )

    def _odds(self, figure: Figure) -> float:
        if figure not in self.numbers:
            return self.wording.odds(self.sightings[figure])
        odds = self.noise.odds(self.numbers[figure], self.signs.are_lost_around(figure))
        return min(odds, _WORTH_A_LOOK) if self.numbers[figure].reading.ragged else odds

    def _agrees(self, figure: Figure) -> bool:
        """A sign or a point that cannot be seen is no disagreement."""
        if figure not in self.numbers:
            return squeezed(figure.text) == squeezed(self.sightings[figure].text)
        seen = self.numbers[figure]
        if seen.lost_minus or seen.gained_minus or seen.reading.size == "another":
            return False
        return all(ours == theirs for ours, theirs in (*seen.firm, *seen.reading.padding))

    def _is_gross(self, figure: Figure) -> bool:
        """Neither one slip of OCR could make it, nor a line of ours that stands out of its place."""
        if self.collation.printout.keys[self.sightings[figure].line] in self._our_lines:
            return False
        if figure not in self.numbers:
            theirs = self.sightings[figure].text
            return self.odds[figure] > 1 or (not figure.worded and value_of(theirs) is not None)
        seen, theirs = self.numbers[figure], self.sightings[figure].text
        if not theirs.strip("*"):
            return True
        if is_one_slip(figure.text, theirs):
            return False
        return not seen.reading.ragged and (
            seen.gained_minus or seen.reading.size == "another" or seen.reading.slips > 2
        )

    def _is_flawless_but_for(
        self, flaws: list[Figure], allowed: int = 0, least: int = _ENOUGH_CHARACTERS
    ) -> bool:
        """A scan without noise is as good as a copy."""
        slips = len(self.flawed) - len(flaws) + self.wording.errors + len(self.lost)
        figures = set(flaws)
        slips += sum(
            "unseen" in (seen.reading.sign, seen.reading.size)
            for f, seen in self.numbers.items()
            if f not in figures
        )
        characters = sum(len(self.collation.sheet.keys[i]) for i, _ in self.collation.pairs)
        return slips < min(len(flaws), 2) + allowed and characters >= least

    def _is_legible(self) -> bool:
        """By its captions; or, where OCR has torn those apart, by long figures that are right or clean."""
        long = [seen.firm for seen in self.numbers.values() if len(seen.firm) >= _LONG_FIGURE]
        faultless = sum(all(ours == theirs for ours, theirs in digits) for digits in long)
        return (
            self.wording.rate < _LEGIBLE
            or faultless >= max(_TOO_MANY, len(long) / 2)
            or len(self.loose.unexplained) >= max(3 * _TOO_MANY, len(long) / 2)
        )

    def _other_words(self) -> Figure | None:
        """Words that no page of their run shows as ours, in a scan that keeps its captions."""
        worded = [
            figure for figure in self.sightings if figure.worded and len(figure.text) >= _SHORTEST_WORDS
        ]
        shown = {(figure.run, figure.text) for figure in worded if self.odds[figure] <= 1}
        return next(
            (f for f in worded if self.odds[f] > _WORTH_A_LOOK and (f.run, f.text) not in shown), None
        )

    def _example(self) -> str:
        if not self.collation.sheet.labelled or not self.unlike:
            return ""
        family = Counter(map(family_of, self.unlike)).most_common(1)[0][0]
        example = next(figure for figure in self.unlike if family_of(figure) == family)
        return f", such as {example.label} of {example.run}"

    def difference(self, evidence: float, expected: float) -> str | None:
        """`expected` is how many figures this scan's noise might make unlike a misreading."""
        if self.offset and self.offset.sure:
            return self.offset.sentence()
        if power := common_power(self.numbers, (self.sightings[figure] for figure in self.flawed)):
            return f"whole columns have our digits, but {Decimal(10) ** power} times our size"
        against = len(self.contradicting) + len(self.loose.unexplained)
        if evidence > log(_ODDS_FOR_DIFFERENT) or len(self.unlike) >= _TOO_MANY + 2 * expected:
            return f"figures differ too systematically for misreading{self._example()}"
        has_no_support = not self.confirming and len(self.unlike) >= _TOO_MANY
        if (has_no_support or against >= max(_SEVERAL, 4 * len(self.confirming))) and self._is_legible():
            return "the scan is legible, and most of the results are not ours"
        gross = list(filter(self._is_gross, self.flawed))
        if self._is_flawless_but_for(gross, allowed=len(self.wording.added_numbers)):
            return "the scan is otherwise flawless, so this is no misreading"
        return self.signs.difference()

    def _looks_like_round_off(self) -> bool:
        """OCR has no liking for the last digit, nor for the digit next to the right one."""
        results = [self.numbers[f] for f in self.flawed if f in self.numbers and f.kind == "result"]
        slipped = {
            seen.firm for seen in results if seen.reading.slips and not seen.whole and not seen.reading.ragged
        }
        near = sum(map(is_nearly_ours, slipped))
        return near >= _SEVERAL and 2 * near >= len(slipped)

    def _unshared(self) -> str | None:
        """Of what only one side has."""
        wording, lines = self.wording, self.collation.printout.lines
        if wording.alarms:
            word, j = wording.alarms[0]
            return (
                f"the printout says {word} amid the run, in line {lines[j].number}, and our listing does not"
            )
        if stray := foreign_table(self.collation, self.loose):
            return f"the printout has figures amid the run that our listing lacks, from {stray.text} on"
        if wording.other_signs and self._is_flawless_but_for([], allowed=len(wording.other_signs) + 1):
            return (
                f"a sign differs in line {lines[wording.other_signs[0]].number} of an otherwise flawless scan"
            )
        slips = sum(wording.other_words.values())
        if slips and self._is_flawless_but_for([], allowed=slips + 1):
            return (
                f"line {lines[min(wording.other_words)].number} has other words in an otherwise flawless scan"
            )
        if not self._is_flawless_but_for([], allowed=1):
            return None
        if wording.added_messages:
            return "the printout has a message amid the run that our listing lacks"
        if figure := next(missing_from_a_page(self.collation, self.loose), None):
            return f"our {figure.text} is missing from the midst of a page, in an otherwise flawless scan"
        return None

    def doubt(self, evidence: float, expected: float) -> str | None:
        distinct = {figure.text: self.numbers[figure] for figure in self.confirming}
        confirmed = sum(
            len("".join(a for a, b in seen.firm if a == b).strip("0")) for seen in distinct.values()
        )
        if self.offset:
            return f"{self.offset.sentence()}, or one digit is misread in them all"
        slips = {f for f in self.flawed if is_one_slip(f.text, self.sightings[f].text)}
        if unseen := self.signs.doubt(self.collation) or self.signs.lone_coefficient(slips):
            return unseen
        if confirmed < _ENOUGH_DIGITS:
            return "too few digits of results agree to show that this is the same run"
        if evidence > log(_ODDS_FOR_SAME) or len(self.unlike) >= _SEVERAL + expected:
            return f"more figures differ than this scan's noise explains{self._example()}"
        if self._looks_like_round_off():
            return "several results differ by a unit or two in their last digit alone, as another run's would"
        supported = {figure.run for figure in self.confirming}
        if alone := next(
            (f for f in self.contradicting if f in self.unlike and f.run not in supported), None
        ):
            return f"no result of {alone.run} agrees, and one is plainly another"
        odd = [f for f in self.flawed if f not in self.numbers or self.odds[f] > _WORTH_A_LOOK]
        least = 0 if all(figure in self.numbers for figure in odd) else _ENOUGH_CHARACTERS
        if odd and self._is_flawless_but_for(odd, least=least):
            return "a figure differs in a scan that has hardly another flaw; look at the paper"
        if other := self._other_words():
            return f"the printout has other words for our {other.label or other.text}; look at the paper"
        if unshared := self._unshared():
            return unshared
        if 2 * len(self.loose.unexplained) > len(self.confirming):
            return f"{len(self.loose.unexplained)} long figures amid the run are not in our listing"
        if self.loose.fragments > len(self.numbers):
            return "most of the scan's figures are in fragments that cannot be placed"
        if moved := moved_rows(self.collation.sheet, self.sightings.values()):
            return f"the printout has the data in another order, from {moved[0].label} on"
        if figure := moved_fractions(self.collation.sheet, self.loose.unexplained):
            return f"the printout seems to have its rows in another order, at {figure.label}"
        return None

    def verdict(self) -> tuple[Verdict, str]:
        evidence = log_odds_of_another_run(self.odds, self.ruin) if self.odds else 0
        expected = len(self.odds) * (2 * self.ruin + 1 / _UNLIKE_A_MISREADING)
        if reason := self.difference(evidence, expected):
            return "different", reason
        if reason := self.doubt(evidence, expected):
            return "inconclusive", reason
        if hidden := self.signs.hidden_sign():
            return (
                "same",
                f"the digits agree, but the scan does not show the minus of {hidden.label} of {hidden.run}",
            )
        if self.flawed or self.merged:
            return "same", "the figures agree, apart from what this scan's noise explains"
        return "same", "every figure agrees"


def weigh(collation: Collation, loose: Loose, allowances: Allowances) -> Weighing:
    scan = _Scan(collation, loose, allowances)
    verdict, reason = scan.verdict()
    threshold = 1 if verdict == "different" else _UNLIKE_A_MISREADING
    findings = [
        collation.finding("different" if scan.odds[f] > threshold else "likely misread", scan.sightings[f])
        for f in sorted(scan.flawed, key=lambda figure: (figure.line, figure.column))
    ]
    findings += map(collation.missing, scan.lost)
    findings += [
        Finding("not found", None, collation.printout.spot(j, start, len(text)))
        for text, j, start in loose.unexplained
    ]
    if verdict != "same":
        findings += (
            Finding("not found", None, collation.printout.spot(j)) for j in scan.wording.added_numbers
        )
    compared = len(scan.sightings)
    notes = []
    if sum(f in scan.numbers and scan.odds[f] <= threshold for f in scan.flawed) >= _SEVERAL:
        notes.append(f"the scan misreads about 1 digit in {round(1 / scan.noise.rate)}")
    for other, digit in scan.merged.items():
        notes.append(f"the scan mostly has {chr(other)} for {digit}, so the two count as one digit")
    judgement = Judgement(verdict, reason, compared, compared - len(scan.flawed), findings, notes)
    differing = [
        scan.sightings[figure] for figure in sorted(scan.flawed, key=lambda figure: -scan.odds[figure])
    ]
    doubtful = [sighting for sighting in differing if scan.odds[sighting.figure] > _WORTH_A_LOOK]
    return Weighing(judgement, differing, doubtful, scan.noise.rate)
