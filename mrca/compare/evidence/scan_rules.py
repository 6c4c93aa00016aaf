"""The conditions that `compare.rules` checks on OCR text: of its digits, its signs, and its words.

Each returns something false if it does not hold, and otherwise true or the detail for the rule's message.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from math import log

from mrca.compare.evidence.continuity import Adjacent, pages_never_printed
from mrca.compare.evidence.figures import Figures, NoRun
from mrca.compare.evidence.scans import DOUBTFUL, SEVERAL, UNLIKE, Scan
from mrca.compare.evidence.systematic import common_power, moved_rows
from mrca.compare.evidence.wording import added_failure, lines_in_blanks, lines_with_moved_points
from mrca.compare.listings import OurFigure
from mrca.numerals.glyphs import DASHES, DIGITS, count_digits, squeezed, visible_distance
from mrca.numerals.numbers import count_numbers, has_words, without_furniture
from mrca.numerals.ocr import BLOT

# Digits.

# Odds that the printout is of another run: below the first it is ours, and above the second it is not.
_ODDS_FOR_SAME, _ODDS_FOR_DIFFERENT = 3, 3000
# A scan is legible if it has this many long figures that are exactly ours, or clean and not ours.
_FAULTLESS, _CLEAN = 5, 15
_EXPONENT = re.compile(r"(?<=[0-9E])[-+][0-9]{2}\Z")
_TURNED_SHARE = 0.25  # of the exponents; an OCR engine takes a plus for a minus far more seldom
_OUTVOTED = 4  # the run is another if so many results are not ours for each one that is
_LONG_NUMBER = re.compile(r"[0-9]*\.[0-9]{4,}")
_LEGIBLE_NUMBERS = 10  # a scan with this many long numbers would have shown some of ours
_LEGIBLE_RATE = 0.15  # a legible scan misreads less than this share of its captions' characters
LONG_FIGURE = 5  # digits; so many do not agree by chance


def has_other_figures(scan: NoRun) -> bool:
    ours, theirs = (_LONG_NUMBER.findall(" ".join(side.texts)) for side in (scan.listing, scan.printout))
    known = set(ours)
    return sum(number not in known for number in theirs) >= _LEGIBLE_NUMBERS


def column_offset(scan: Scan) -> str | None:
    return possible_offset(scan) if scan.offset and scan.offset.sure else None


def possible_offset(scan: Scan) -> str | None:
    return scan.offset and f"{scan.offset.amount.normalize():+f}, from our {scan.offset.example.text} on"


def column_scale(scan: Scan) -> str | None:
    power = common_power(scan.numbers, scan.sizes, map(scan.matches.__getitem__, scan.flawed))
    return str(Decimal(10) ** power) if power else None


def _differing_figures(scan: Scan) -> str:
    """Name an example from the family that has most figures unlike a misreading."""
    unlike = [figure for figure in scan.flawed if scan.odds[figure] > UNLIKE]
    if not scan.listing.labelled or not unlike:
        return "misreading"
    family = Counter(figure.family for figure in unlike).most_common(1)[0][0]
    example = next(figure for figure in unlike if figure.family == family)
    return f"misreading, such as {example.label} of {example.run}"


def high_odds(scan: Scan) -> str | None:
    return _differing_figures(scan) if scan.log_odds > log(_ODDS_FOR_DIFFERENT) else None


def raised_odds(scan: Scan) -> str | None:
    return _differing_figures(scan) if scan.log_odds > log(_ODDS_FOR_SAME) else None


def _is_legible(scan: Scan) -> bool:
    """Tell whether the captions are well read, or else half of the long figures are."""
    long = [number.firm for number in scan.numbers.values() if len(number.firm) >= LONG_FIGURE]
    faultless = sum(all(ours == theirs for ours, theirs in digits) for digits in long)
    return (
        scan.wording.rate < _LEGIBLE_RATE
        or faultless >= max(_FAULTLESS, len(long) / 2)
        or len(scan.unexplained) >= max(_CLEAN, len(long) / 2)
    )


def other_results(scan: Scan) -> bool:
    """Most results are not ours; or, in a flawless text, more than one has several other digits."""
    if not scan.has_noise and sum(scan.numbers[f].reading.slips >= SEVERAL for f in scan.contradicting) > 1:
        return True
    against = len(scan.contradicting) + len(scan.unexplained)
    return against >= max(SEVERAL, _OUTVOTED * scan.confirmations) and _is_legible(scan)


def exponents_turned(scan: Scan) -> str | None:
    """Many figures have our digits, but E-03 for our E+03. Another unit would move all by the same power.

    A reader that writes such well-formed wrong numbers, as a language model may, leaves no measurable noise.
    """
    kept, turned = 0, []
    for figure, number in scan.numbers.items():
        start = number.reading.digits[:LONG_FIGURE]
        ours, theirs = (_EXPONENT.search(text) for text in (figure.text, scan.matches[figure].text))
        if ours and theirs and int(ours[0]) and all(a == b for a, b in start):
            kept += int(ours[0]) == int(theirs[0])
            if int(ours[0]) == -int(theirs[0]):
                turned.append(ours[0])
    is_common = len(set(turned)) >= SEVERAL and len(turned) > _TURNED_SHARE * (kept + len(turned))
    return str(len(turned)) if is_common else None


def _is_nearly_ours(digits: tuple[tuple[str, str], ...]) -> bool:
    if len(digits) <= LONG_FIGURE or any(theirs not in (ours, BLOT) for ours, theirs in digits[:-1]):
        return False
    ours, theirs = digits[-1]
    return ours.isdigit() and theirs.isdigit() and 0 < abs(int(ours) - int(theirs)) <= 2


def last_digits(scan: Scan) -> bool:
    """Round-off moves the last digit by a unit or two. OCR prefers neither that digit nor that amount."""
    results = [scan.numbers[f] for f in scan.flawed if f in scan.numbers and f.kind == "result"]
    slipped = {n.firm for n in results if n.reading.slips and not n.whole and not n.reading.ragged}
    return sum(map(_is_nearly_ours, slipped)) >= max(SEVERAL, len(slipped) / 2)


def rows_moved(scan: Scan) -> str | None:
    return next((figure.label for figure in moved_rows(scan.listing, scan.matches.values())), None)


def has_misreadings(scan: Scan) -> bool:
    return bool(scan.flawed or scan.merged)


# Signs and sizes.

_FALSE_DASHES = 0.05  # with a dash before this share of the positive figures, a dash proves nothing


def signs_gained(scan: Scan) -> bool:
    """Most figures of a family have gained a minus; or several have, while ours have mostly lost theirs."""
    return any(
        2 * fates["gained"] > scan.signs.sizes[family]
        or (fates["gained"] > 2 * fates["kept"] and fates["lost"] + fates["unseen"])
        for family, fates in scan.signs.families.items()
        if fates["gained"] >= SEVERAL
    )


def data_positive(scan: Scan) -> bool:
    all_lost = any(fates["lost"] >= SEVERAL and not fates["kept"] for fates in scan.signs.echoes)
    return all_lost and scan.signs.total["kept"] >= SEVERAL


def sizes_unseen(scan: Scan) -> bool:
    numbers = scan.signs.numbers.values()
    return 2 * sum(number.reading.size == "unseen" for number in numbers) > scan.signs.sizes.total()


def signs_unseen(scan: Scan) -> str | None:
    """Say why the scan cannot show the signs, if it cannot."""
    total, data = scan.signs.total, scan.signs.echoes
    negative = total["kept"] + total["lost"] + total["unseen"]
    if negative and total["kept"] < max(1, total["lost"], total["gained"]):
        return "it shows few of our minus signs"
    if any(fates["kept"] < fates["lost"] + fates["unseen"] for fates in data):
        return "it shows few of the minus signs in a column of data"
    many = max(SEVERAL, _FALSE_DASHES * (scan.signs.sizes.total() - negative))
    if total["gained"] >= many and any(fates["kept"] for fates in data):
        return "it has many dashes where we have no minus"
    our_dashes = sum(scan.listing.keys[i].count("-") for i, _ in scan.alignment.pairs)
    if our_dashes >= SEVERAL and not any(dash in key for key in scan.printout.keys for dash in DASHES):
        return "it has lost every dash"
    return None


def _is_one_slip(ours: str, theirs: str) -> bool:
    """Tell whether OCR need only have added a speck, lost or gained a digit, or misread one zero."""
    if theirs.split()[1:] == [ours]:
        return True
    short, long = sorted((ours, theirs), key=len)
    if len(short) < len(long):
        return any(long[:k] + long[k + 1 :] == short for k, digit in enumerate(long) if digit in DIGITS)
    return [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b] in ([("0", b)] for b in "689")


def _is_sole_witness(scan: Scan, figure: OurFigure) -> bool:
    """Tell whether this is a coefficient that alone can show its variable's sign and unit."""
    if scan.signs.x_is_echoed or not scan.listing.labelled:
        return False
    return bool(re.fullmatch(scan.listing.program.coefficient_labels, figure.label))


def lone_coefficient(scan: Scan) -> str | None:
    """Only coefficients have another sign or size, and no echo shows the sign and unit of their variables.

    Lost minus signs alone do not count, since real scans often lose a few.
    """
    odd = {
        figure: number
        for figure, number in scan.signs.numbers.items()
        if (number.lost_minus or number.gained_minus or number.reading.size == "another")
        and not _is_one_slip(figure.text, scan.matches[figure].text)
    }
    if all(number.lost_minus for number in odd.values()):
        return None
    figures = [figure for figure, number in odd.items() if number.gained_minus] or list(odd)
    return (
        f"{figures[0].label} of {figures[0].run}" if all(_is_sole_witness(scan, f) for f in figures) else None
    )


def hidden_minus(scan: Scan) -> str | None:
    hidden = (
        f for f, number in scan.signs.numbers.items() if number.negative and number.reading.sign != "minus"
    )
    return next((f"{f.label} of {f.run}" for f in hidden if _is_sole_witness(scan, f)), None)


# Words, and lines that only one side has.

_SENTENCE = re.compile(r"(?:[A-Z-]+,? +){2,}[A-Z]+\.?")
_SHORTEST_WORDS = 8  # characters; OCR makes anything of a short bar
_SMALLEST_TABLE = 8  # it takes this many long figures to make a table


def other_words(scan: Scan) -> str | None:
    """A title or a message is never shown as ours, and is doubtful or read alike on several pages."""
    readings = defaultdict(list)
    for figure, match in scan.matches.items():
        if figure.worded and len(figure.text) >= _SHORTEST_WORDS:
            readings[figure.source or figure.run, figure.text].append(match)
    for (_, ours), matches in readings.items():
        figure, texts = matches[0].figure, {squeezed(match.text) for match in matches}
        repeats = figure.kind == "echo" and len(matches) > 1 and len(texts) == 1
        is_doubtful = all(scan.odds[match.figure] > DOUBTFUL for match in matches)
        if is_doubtful or (repeats and visible_distance(ours, texts.pop())):
            return f"other words for our {figure.label or ours}"
    for j in scan.wording.reworded_lines():
        return f"other words in line {scan.printout.lines[j].number}"
    return next(chain(_own_lines_of_one_side(scan), _other_plots(scan)), None)


def _other_plots(scan: Scan) -> Iterator[str]:
    """Describe points that stand in other columns, and a plotting symbol that is nowhere ours."""
    for _, j in lines_with_moved_points(scan.alignment):
        yield f"a plotted point in another column in line {scan.printout.lines[j].number}"
    symbols = defaultdict(list)
    for figure, match in scan.matches.items():
        if figure.worded and len(figure.text) == 1 and scan.listing.is_own(figure.line_index):
            symbols[figure.text].append(match.text)
    for ours, theirs in symbols.items():
        if len(theirs) >= SEVERAL and ours not in theirs:
            yield f"{theirs[0]} wherever we print {ours}"


def _own_lines_of_one_side(scan: Scan) -> Iterator[str]:
    """Describe each line of the job's own FORMATs that only one side has, where the text has no other gap."""
    listing, printout = scan.listing, scan.printout
    rest = range(scan.alignment.pairs[-1][0] + 1, len(listing.lines))
    # An excerpt would hardly end just before a few last lines that have no figures.
    if all(listing.is_own(i) and not listing.compared_on(i) for i in rest):
        yield from (f'no "{" ".join(listing.texts[i].split())}"' for i in rest if has_words(listing.texts[i]))
    for ours, theirs in scan.alignment.gaps():
        if not listing.is_own(ours.start - 1) or (ours and theirs):
            continue
        if printout.on_one_page(theirs.start - 1, theirs.stop):
            messages = (i for i in ours if has_words(listing.texts[i]) and not listing.numbers_on(i))
            yield from (f'no "{" ".join(listing.texts[i].split())}"' for i in messages)
            with_figures = [j for j in theirs if count_numbers(without_furniture(printout.texts[j]))]
            if len(with_figures) > scan.has_noise:  # OCR may make one such line of specks
                yield f"figures that our listing lacks in line {printout.lines[with_figures[0]].number}"
        further = (j for j in theirs if listing.could_print(printout.texts[j]))
        yield from (f"a further line of this job's, line {printout.lines[j].number}" for j in further)


def _added_sentences(scan: Scan) -> Iterator[int]:
    """Yield the lines amid the run that only the printout has, if they are sentences in capitals."""
    printout = scan.printout
    for j in (j for ours, theirs in scan.alignment.gaps() if not ours for j in theirs):
        is_heading_or_foot = not printout.page_tops.isdisjoint(range(j - 1, j + 3))
        is_sentence = _SENTENCE.fullmatch(printout.lines[j].text.strip())
        if is_sentence and not is_heading_or_foot and printout.keys[j] not in scan.listing.keys:
            yield j


def failure_message(scan: Scan) -> str | None:
    listing, printout = scan.listing, scan.printout
    changed = [(listing.texts[i], j) for i, j in scan.alignment.pairs if not scan.alignment.is_verbatim(i, j)]
    for ours, j in (*changed, *(("", j) for j in _added_sentences(scan))):
        if word := added_failure(ours, printout.texts[j]):
            return f"{word} amid the run, in line {printout.lines[j].number}"
    return None


def _added_table(scan: Scan) -> list[str]:
    """Return the long figures that stand where we have none, unless they are of a page scanned twice."""
    unseen, bare_lines = 0, set[int]()
    for ours, theirs in scan.alignment.gaps():
        figures = (f for i in ours for f in scan.listing.figures_on(i) if f not in scan.matches)
        lacking = sum(count_digits(figure.text) >= LONG_FIGURE for figure in figures)
        unseen += lacking
        if not lacking:
            bare_lines.update(theirs)
    strays = [stray.text for stray in scan.unexplained if stray.line_index in bare_lines]
    if len(strays) < max(_SMALLEST_TABLE, 2 * unseen):
        return []
    known = {word.lstrip("-") for text in scan.listing.texts for word in text.split()}
    foreign = [text for text in strays if squeezed(text).lstrip("-") not in known]
    return foreign if len(foreign) >= max(_SMALLEST_TABLE, len(strays) / 2) else []


def stray_figures(scan: Scan) -> str | None:
    """Figures that are not ours make a table of their own, or are half as many as the results that agree."""
    are_many = 2 * len(scan.unexplained) > scan.confirmations
    strays = [stray.text for stray in scan.unexplained] if are_many else _added_table(scan)
    return strays[0] if strays else None


def _unpaired_output(scan: Scan) -> Iterator[int]:
    """Yield their lines that are not ours, amid the run or where an excerpt ends, unless they are a report's.

    A report's own text has small letters, or stands at the head or foot of a page.
    """
    listing, printout, pairs = scan.listing, scan.printout, scan.alignment.pairs
    amid = [j for _, theirs in scan.alignment.gaps() for j in theirs]
    (first_i, first), (last_i, last) = pairs[0], pairs[-1]
    ends = []
    if first_i > 0:
        ends.append((first, first - 1))
    if last_i < len(listing.lines) - 1:
        ends.append((last, last + 1))
    beside = [j for end, j in ends if 0 <= j < len(printout.lines) and printout.on_one_page(end, j)]
    found, ours = {match.line_index for match in scan.displaced}, set(listing.by_value.keys)
    for j in (*amid, *beside):
        text, key = printout.lines[j].text, printout.keys[j]
        if j in found or printout.by_value.keys[j] in ours or key.isdigit() or not key.strip("_"):
            continue
        is_printed = text == text.upper() and (j in beside or printout.page_tops.isdisjoint((j, j + 1)))
        if listing.could_print(printout.texts[j]) or (is_printed and listing.is_own(first_i)):
            yield j


def _differences(scan: Scan) -> Iterator[str]:
    """Describe each difference: of a figure, of a line's words, and of lines that only one side has."""
    listing, printout = scan.listing, scan.printout
    yield from (f"has {match.text} where we have {match.figure.text}" for match in scan.differing)
    yield from (f"lacks our {figure.text}" for figure in scan.lost)
    for j in (*scan.wording.other_lines, *_added_sentences(scan), *lines_in_blanks(scan.alignment)):
        yield f"has other words in line {printout.lines[j].number}"
    yield from (f"has a line that we lack, line {printout.lines[j].number}" for j in _unpaired_output(scan))
    for ours, theirs in scan.alignment.gaps():
        are_whole_pages = ours.start in listing.page_tops and ours.stop in listing.page_tops
        if not theirs and not are_whole_pages:  # only whole pages can have been left out of an excerpt
            figures = (f for i in ours for f in listing.compared_on(i))
            yield from (f"lacks our {figure.text}" for figure in figures if figure not in scan.matches)


def flawless_text_differs(scan: Scan) -> str | None:
    return None if scan.has_noise else next(_differences(scan), None)


def skipped_page(scan: Scan) -> int | None:
    return next((scan.listing.lines[ours.start].page for ours in pages_never_printed(scan.alignment)), None)


def job_goes_on(figures: Figures) -> bool:
    return figures.adjacent is Adjacent.LATER_PART


def job_may_go_on(figures: Figures) -> bool:
    return figures.adjacent in (Adjacent.LATER_PART, Adjacent.SEQUEL)


def job_began_earlier(figures: Figures) -> bool:
    return figures.adjacent is Adjacent.EARLIER_PART
