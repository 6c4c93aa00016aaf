"""Write a comparison as text or as JSON: the verdict, the suspects, where the run lies, and the findings."""

from collections.abc import Iterator

import click

from mrca.compare.archived import Archived
from mrca.compare.comparison import Comparison
from mrca.compare.findings import KINDS, Coverage, Finding, Spot, Suspect
from mrca.foundation.diagnostics import counted, printable
from mrca.numerals.glyphs import plain, squeezed
from mrca.numerals.numbers import value_of
from mrca.output.documents import document

# The sentences that the text report and the HTML page share. None of them is escaped yet.

_RUNS_NAMED = 6  # the sentence about an excerpt names at most this many runs
_MOST_UNITS = 1000  # figures more units of their last digit apart than this do not differ by round-off


def where_punched(suspect: Suspect, deck: str) -> str:
    first, last = suspect.columns
    card = f"card {suspect.card}" if suspect.file == deck else f"card {suspect.card} of {suspect.file}"
    if suspect.deck is None or suspect.archived is None:
        return card
    return f"{card}, column {first}" if first == last else f"{card}, columns {first}-{last}"


def accusation(suspect: Suspect) -> str:
    if suspect.archived is None:
        return "the printout does not echo this card"
    if suspect.deck is None:
        return f"beside this card's row the printout has one that the deck lacks: {suspect.archived}"
    values = f"the deck has {suspect.deck or 'blanks'} and the printout {suspect.archived}"
    if suspect.results is None:
        return f"{values} ({suspect.label})"
    if not suspect.results and value_of(suspect.archived) is None:
        return values  # words, on which no result depends
    if not suspect.results:
        return f"{values}; no result bears that out"
    verb = "differs" if suspect.results == 1 else "differ"
    return f"{values}; {counted(suspect.results, 'result')} {verb} with it"


def spans(numbers: list[int]) -> str:
    """Write rising numbers as in `1-3, 7`."""
    present = set(numbers)
    starts = (k for k in numbers if k - 1 not in present)
    ends = (k for k in numbers if k + 1 not in present)
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))


def _place(spot: Spot, on_paper: bool) -> str:
    return f"page {spot.page}, line {spot.line}" if on_paper else f"line {spot.line}"


def coverage_sentences(coverage: Coverage, on_paper: bool) -> Iterator[str]:
    first, last = coverage.first, coverage.last
    start, end = _place(first, on_paper), _place(last, on_paper)
    if first.file == last.file:
        yield f"The run lies in {first.file} from {start} to {end}."
    else:
        yield f"The run starts in {first.file} at {start}, and ends in {last.file} at {end}."
    if len(coverage.pages) == coverage.all_pages and not coverage.excerpt:
        yield f"It covers all of our listing, {counted(coverage.all_pages, 'page')}."
    elif len(coverage.pages) == coverage.all_pages:
        yield f"It covers a part of our listing, which has {counted(coverage.all_pages, 'page')}."
    else:
        yield f"It covers all or part of our pages {spans(coverage.pages)}, of {coverage.all_pages}."
    if 0 < len(coverage.runs) < coverage.all_runs:
        named = "; ".join(coverage.runs[:_RUNS_NAMED]) + ("; ..." if coverage.runs[_RUNS_NAMED:] else "")
        yield f"It has figures of {len(coverage.runs)} of our {coverage.all_runs} runs: {named}."
    if coverage.other_lines:
        within = (
            f", {coverage.other_lines_within} of them amid the run" if coverage.other_lines_within else ""
        )
        total = coverage.lines + coverage.other_lines
        verb = "is" if coverage.other_lines == 1 else "are"
        yield f"Of the printout's {total} lines, {coverage.other_lines} {verb} something else{within}."


def counts(comparison: Comparison) -> str:
    figures, tally = comparison.figures, comparison.tally
    totals = [f"{counted(figures.compared, 'figure')} compared", f"{tally.agreeing} agree"]
    if figures.allowed:
        totals.append(f"{figures.allowed} only allowed for")
    totals += [f"{total} {kind}" for kind in KINDS if (total := comparison.total(kind))]
    return ", ".join(totals)


def _distance(finding: Finding) -> str:
    """Say how far apart two figures are: in units of the last digit if those are few, and else in value."""
    if not (finding.ulps and finding.ours and finding.archived):
        return ""
    ours, theirs = (value_of(squeezed(plain(spot.text))) for spot in (finding.ours, finding.archived))
    if finding.ulps < _MOST_UNITS or ours is None or theirs is None:
        return f": {finding.ulps:.3g} in the last digit"
    return f": {float(abs(ours - theirs)):.3g} apart"


def finding_sentence(finding: Finding, on_paper: bool) -> str:
    sides = []
    if ours := finding.ours:
        sides.append(f"ours {ours.text} ({ours.file}:{ours.line}:{ours.column})")
    if theirs := finding.archived:
        page = f" page {theirs.page}" if on_paper else ""
        sides.append(f"archived {theirs.text} ({theirs.file}{page}:{theirs.line}:{theirs.column})")
    spot = finding.ours or finding.archived
    subject = f"{finding.label}; {finding.run}" if finding.label else spot.caption if spot else ""
    return f"{', '.join(sides)}{_distance(finding)}" + (f" [{subject}]" if subject else "")


# A comparison as text.

_TINTS = {"same": "green", "different": "red", "inconclusive": "yellow", "likely misread": "yellow"}
_SAMPLE = 5  # suspects, notes and findings of each kind that are shown without --all


def _sample(lines: list[str], total: int, what: str) -> Iterator[str]:
    yield from lines
    if total > len(lines):
        yield f"  {total - len(lines)} more {what}; --all lists them"


def _lines(comparison: Comparison, archived: Archived, everything: bool) -> Iterator[str]:
    on_paper = bool(archived.paper)
    shown = slice(None if everything else _SAMPLE)
    yield f"{comparison.verdict}: {comparison.reason}"
    deck = comparison.figures.listing.deck
    suspects = [
        f"  {where_punched(suspect, deck)}: {accusation(suspect)}" for suspect in comparison.suspects[shown]
    ]
    yield from _sample(suspects, len(comparison.suspects), "suspects")
    if (
        comparison.suspects
        and comparison.verdict == "different"
        and comparison.figures.listing.program.review
    ):
        yield "  `mrca recover PRINTOUT --deck DECK` writes the mended deck."
    yield ""
    if comparison.coverage:
        yield from coverage_sentences(comparison.coverage, on_paper)
    yield from _sample([f"Note: {note}." for note in comparison.notes[shown]], len(comparison.notes), "notes")
    yield counts(comparison)
    for kind in KINDS:
        findings = [finding for finding in comparison.findings if finding.kind == kind]
        lines = [f"  {kind}: {finding_sentence(finding, on_paper)}" for finding in findings[shown]]
        yield from _sample(lines, len(findings), kind)
    if everything and comparison.coverage:
        for text, file, page, number in (
            comparison.alignment.printout.lines[j] for j in comparison.other_lines
        ):
            yield f"  something else: {file}{f' page {page}' if on_paper else ''}:{number}: {text.strip()}"


def as_text(
    comparison: Comparison, archived: Archived, everything: bool, colour: bool = False
) -> Iterator[str]:
    for line in map(printable, _lines(comparison, archived, everything)):
        word, colon, rest = line.partition(":")
        if colour and word.strip() in _TINTS:
            word = click.style(word, fg=_TINTS[word.strip()])
        yield f"{word}{colon}{rest}\n"


# A comparison as JSON.


def as_json(comparison: Comparison, archived: Archived, everything: bool = False) -> Iterator[str]:
    figures, printout = comparison.figures, comparison.alignment.printout
    tally = comparison.tally
    return document(
        "diff",
        ours=comparison.alignment.listing.name,
        archived=archived.name,
        scan=comparison.scan,
        verdict=comparison.verdict,
        rule=comparison.rule,
        reason=comparison.reason,
        suspects=comparison.suspects,
        coverage=comparison.coverage,
        notes=comparison.notes,
        compared=figures.compared,
        agreeing=tally.agreeing,
        allowed=tally.allowed,
        unsettled=tally.unsettled,
        unseen=tally.unseen,
        **{kind.replace(" ", "_"): comparison.total(kind) for kind in KINDS},
        findings=comparison.findings,
        **({"other_lines": map(printout.spot, comparison.other_lines)} if everything else {}),
    )
