"""Judge a faithful copy: everything that the deck decides must agree."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from mrca.compare.alarms import added_alarm, is_other_sign
from mrca.compare.allowances import Allowances
from mrca.compare.collation import Collation, Cut, Sighting
from mrca.compare.findings import Finding, Judgement, Verdict
from mrca.compare.glyphs import count_digits, folded, squeezed
from mrca.compare.numbers import count_numbers, has_words, value_of, without_furniture
from mrca.foundation.diagnostics import counted

_REAL = re.compile(r"[0-9]\.|\.[0-9]")
_SIGNS_OF_OCR = 3  # garbled figures and captions
_PAGE_NUMBER = re.compile(r"\bPAGE +[0-9]+\b")
_SIGNIFICANT = re.compile(r"[-A-Z0-9*/^]")  # outside a caption, a change in these is no matter of wording


def _agrees(sighting: Sighting, allowances: Allowances) -> bool:
    ours, theirs = sighting.figure.text, sighting.text
    if sighting.figure.worded:
        return squeezed(ours) == squeezed(theirs)
    if not ours.strip("*"):
        return bool(theirs) and not theirs.strip("*")
    return ours == theirs or allowances.cover(sighting.figure, theirs)


def _is_rewording(ours: str, theirs: str) -> bool:
    """Of a fixed caption; not a number, a sign or a bar that has come in beside one."""
    theirs = without_furniture(theirs)
    if folded(squeezed(ours)) == folded(squeezed(theirs)):
        return True
    if has_words(ours) and not is_other_sign(ours, theirs):
        return count_numbers(theirs) <= count_numbers(ours) and "***" not in theirs.replace(ours.strip(), "")
    return _SIGNIFICANT.findall(ours) == _SIGNIFICANT.findall(theirs)


class _Copy:
    def __init__(self, collation: Collation, allowances: Allowances) -> None:
        self.collation, self.allowances = collation, allowances
        self.sheet, self.printout = collation.sheet, collation.printout
        self.findings: list[Finding] = []
        self.differing: list[Sighting] = []
        self.rewordings: dict[str, None] = {}
        self.uncompared = self.shorter = 0

    def compare_line(self, cut: Cut) -> None:
        for sighting in cut.sightings:
            if not _agrees(sighting, self.allowances):
                self.findings.append(self.collation.finding("different", sighting))
                self.differing.append(sighting)
                self.uncompared += not sighting.text
            elif len(sighting.text) < len(sighting.figure.text) - 1 and not sighting.figure.worded:
                self.shorter += count_digits(sighting.text.lstrip("-0")) < count_digits(
                    sighting.figure.text.lstrip("-0")
                )
        changed = [
            (a, b) for a, b in cut.captions if a != b and squeezed(a) != squeezed(without_furniture(b))
        ]
        if not changed:
            return
        alarm = added_alarm(self.sheet.texts[cut.ours], self.printout.texts[cut.theirs])
        if not alarm and all(_is_rewording(*pair) for pair in changed) and self.sheet.is_caption(cut.ours):
            for ours, theirs in changed:
                if squeezed(ours) != squeezed(theirs):
                    self.rewordings[f'our caption "{_spaced(ours)}" is worded "{_spaced(theirs)}"'] = None
        else:
            self.findings.append(
                Finding("different", self.sheet.spot(cut.ours), self.printout.spot(cut.theirs))
            )

    @cached_property
    def headings(self) -> set[str]:
        """What a page break may repeat or take away: lines that stand at the top of more than one page."""
        keys = Counter(self.heading_key(self.sheet.texts[i]) for i in self.sheet.page_tops)
        return {key for key, count in keys.items() if count > 1 and not _REAL.search(key)}

    @staticmethod
    def heading_key(text: str) -> str:
        return squeezed(without_furniture(text))

    def compare_missing(self, lines: list[int], paired: set[int]) -> None:
        shown = {self.heading_key(self.sheet.texts[i]) for i in self.sheet.page_tops & paired}
        for i in lines:
            figures = [figure for figure in self.sheet.figures_on(i) if figure.kind != "furniture"]
            self.uncompared += len(figures)
            if i in self.sheet.page_tops and self.heading_key(self.sheet.texts[i]) in shown & self.headings:
                continue
            if figures:
                self.findings += map(self.collation.missing, figures)
            elif self.sheet.is_caption(i):
                self.rewordings[f'our caption "{_spaced(self.sheet.texts[i])}" is not there'] = None
            else:
                self.findings.append(Finding("only in ours", self.sheet.spot(i), None))

    @cached_property
    def repeatable(self) -> set[str]:
        """Our headings and captions, which another length of page would repeat elsewhere."""
        sheet = self.sheet
        worded = (i for i, text in enumerate(sheet.texts) if has_words(text) and not _REAL.search(text))
        return {
            self.heading_key(sheet.texts[i])
            for i in worded
            if i in sheet.page_tops or (not sheet.figures_on(i) and sheet.is_caption(i))
        }

    def compare_extra(self, lines: list[int], ours_around: str) -> None:
        for j in lines:
            key = self.heading_key(self.printout.texts[j])
            starts_page = j in self.printout.page_tops or _PAGE_NUMBER.search(self.printout.texts[j])
            sites_heading = starts_page and key != self.printout.keys[j] and not _REAL.search(key)
            wrapped_caption = has_words(key) and key in ours_around and not count_numbers(key)
            if any(map(str.isalnum, key)) and not (
                sites_heading or wrapped_caption or key in self.repeatable
            ):
                self.findings.append(Finding("not found", None, self.printout.spot(j)))

    def stretches(self) -> Iterator[tuple[range, range]]:
        """The lines of each side between one pair of identical lines and the next."""
        pairs, keys = self.collation.pairs, self.printout.keys
        i, j = -1, pairs[0][1] - 1
        identical = [pair for pair in pairs if self.sheet.keys[pair[0]] == keys[pair[1]]]
        for next_i, next_j in [*identical, (len(self.sheet.keys), pairs[-1][1] + 1)]:
            if next_i - i > 1 or next_j - j > 1:
                yield range(i + 1, next_i), range(j + 1, next_j)
            i, j = next_i, next_j

    def compare(self) -> None:
        partners = dict(self.collation.pairs)
        paired, taken, missing = set(partners), set(partners.values()), []
        for ours, theirs in self.stretches():
            our_text = "".join(self.sheet.keys[ours.start : ours.stop])
            if len(ours) != len(theirs) and our_text == "".join(
                self.printout.keys[theirs.start : theirs.stop]
            ):
                continue  # the same text, broken into lines elsewhere
            for i in ours:
                if i in partners:
                    self.compare_line(self.collation.cut(i, partners[i]))
                else:
                    missing.append(i)
            self.compare_extra([j for j in theirs if j not in taken], our_text)
        self.compare_missing(missing, paired)


def _spaced(text: str) -> str:
    return " ".join(text.split())


def judge(collation: Collation, allowances: Allowances) -> tuple[Judgement, list[Sighting]]:
    """Also the sightings that differ."""
    copy = _Copy(collation, allowances)
    if collation.pairs:
        copy.compare()
    compared = collation.sheet.count() - copy.uncompared if collation.pairs else 0
    agreeing = compared - sum(bool(sighting.text) for sighting in copy.differing)
    kinds = {finding.kind for finding in copy.findings}
    verdict: Verdict = "different"
    if not compared or not any(
        _REAL.search(collation.sheet.keys[i]) or collation.sheet.labelled for i, _ in collation.pairs
    ):
        reason = "the two have no figures in common"
    elif "different" in kinds:
        reason = "figures differ" if copy.differing else "the words differ"
    elif "not found" in kinds:
        reason = "the printout has lines within the run that our listing lacks"
    elif kinds:
        reason = "the printout lacks a part of our listing; for an excerpt, use --scan"
    else:
        verdict, reason = "same", "everything that the deck decides agrees"
    garbled = (
        s for s in copy.differing if not s.figure.worded and s.text.strip("*") and value_of(s.text) is None
    )
    if "different" in kinds and sum(1 for _ in garbled) + len(copy.rewordings) >= _SIGNS_OF_OCR:
        reason += "; if this text was read by OCR, use --scan"
    notes = list(copy.rewordings)
    if copy.shorter:
        notes.insert(
            0, f"the printout has fewer digits than ours in {counted(copy.shorter, 'agreeing figure')}"
        )
    return Judgement(verdict, reason, compared, agreeing, copy.findings, notes), copy.differing
