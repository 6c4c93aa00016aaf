"""The `recover` command: find the deck that made a printout.

`recover` starts from the damaged deck, or from one that the program rebuilds from its echoed data. It
searches for a deck whose listing agrees, checks that the printout singles that deck out, and reports.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from mrca.cards.deck import Deck
from mrca.cards.files import parse_deck
from mrca.cards.options import Options
from mrca.compare.archived import Archived
from mrca.compare.comparison import Comparison
from mrca.compare.diff import diagnose, diagnose_listing, refuse_a_deck, refuse_a_table
from mrca.compare.findings import Tolerance
from mrca.compare.report import accusation, finding_sentence
from mrca.compare.runnable import Draft, runnable
from mrca.execution.detection import MisfitError, choose_program
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place, Progress, Report, Severity
from mrca.numerals.ocr import caption_in
from mrca.programs.rebuilding import Guess, NotEchoedError, PrintedLines, RebuildError, Rebuilt
from mrca.programs.registry import PROGRAMS
from mrca.recovery.answer import Answer, TriedChange
from mrca.recovery.changes import changes
from mrca.recovery.checks import BLIND_SPOTS, DOUBTS
from mrca.recovery.evaluator import Attempt, Evaluator, SearchLimitError
from mrca.recovery.passes import PASSES
from mrca.recovery.search import Search

_MOST_NAMED = 10  # the most errors, suspects or unproved changes that get a remark
_ORDER_OF_ARGUMENTS = (
    "The printout comes first, and a damaged deck after --deck: mrca recover PRINTOUT --deck DECK"
)


@dataclass(frozen=True)
class Recovery:
    """`deck` is the text of the best deck found, whether it is proved or not."""

    deck: str
    proved: bool
    reason: str
    remarks: tuple[Diagnostic, ...]
    interrupted: bool


class _Remark(NamedTuple):
    """A warning is a doubt, which keeps the deck from being proved. `source` names a pass or a check."""

    severity: Severity
    place: Place
    message: str
    source: str = ""

    def diagnostic(self, verbose: bool) -> Diagnostic:
        source = f" [{self.source}]" if verbose and self.source else ""
        return Diagnostic(self.severity, self.place, self.message + source)


def recover(
    archived: Archived,
    damaged: Deck | None,
    options: Options,
    scan: bool,
    tolerance: Tolerance,
    seconds: float,
    progress: Progress,
    tries: int | None = None,
    verbose: bool = False,
) -> Recovery:
    """Search for at most `seconds` and `tries`. With `verbose`, each remark names its pass or check."""
    refuse_a_deck(archived, options, _ORDER_OF_ARGUMENTS)
    refuse_a_table(archived)
    evaluator = Evaluator(
        archived.printout, scan or archived.is_scan, tolerance, options, seconds, tries, progress
    )
    search = _search(archived, damaged, evaluator)
    stop, tried = "", list[TriedChange]()
    checked: list[_Remark] | None = None  # until every check has run to its end
    try:
        search.run()
        if search.answer:
            answer = Answer(evaluator, search.answer, search.is_rebuilt)
            tried = answer.changes
            checked = list(_checked(answer))
    except SearchLimitError as limit:
        stop = str(limit)
    except KeyboardInterrupt:
        stop = "interrupted"
    best = search.answer or evaluator.fallback
    if best is None:
        raise DeckError(
            Place(search.draft.original.name),
            f"no deck could be tried: {stop or 'no program takes these cards'}",
        )
    comparison = diagnose(best.deck, evaluator.printout, evaluator.scan, tolerance)
    remarks = [
        *_changes(search, best, tried, comparison.tally.agreeing),
        *(checked or ()),
        *_leftovers(search, best, comparison),
    ]
    if verbose:
        trail = (
            f"passes that changed a draft: {', '.join(search.trail) or 'none'}; {evaluator.tried} decks tried"
        )
        remarks.insert(0, _Remark("note", Place(search.draft.original.name), trail))
    remarks.sort(key=lambda remark: remark.severity == "warning")
    has_doubts = any(remark.severity == "warning" for remark in remarks)
    proved = comparison.verdict == "same" and checked is not None and not has_doubts
    diagnostics = tuple(remark.diagnostic(verbose) for remark in remarks)
    return Recovery(
        best.draft.text(), proved, _reason(comparison, proved, stop), diagnostics, stop == "interrupted"
    )


# Where the search starts.


def _rebuilt(archived: Archived, scan: bool, options: Options) -> Rebuilt:
    """Tell the program from its printout, and have that program rebuild a first deck."""
    place, printout = Place(archived.name), archived.printout
    profiles = {name: entry.load().profile for name, entry in PROGRAMS.items()}
    # A signature is a phrase that a program prints. One that two versions share counts for the first.
    owners = {signature: name for name in reversed(profiles) for signature in profiles[name].signatures}
    found = list(filter(None, (caption_in(text, owners) for text in printout.texts)))
    likeliest = Counter(map(owners.get, found)).most_common(1)[0][0] if found else None
    if not (name := options.program or likeliest):
        raise DeckError(place, "this is not a printout of any program that mrca knows, or it cannot be read")
    profile = profiles[name]
    if found and set(found).isdisjoint(profile.signatures):
        raise DeckError(place, f"this seems to be a printout of {likeliest}, not of --program {name}")
    try:
        deck = profile.rebuild(
            PrintedLines([line.text for line in printout.lines], printout.texts, printout.keys), scan, options
        )
    except RebuildError as error:
        raise DeckError(place, str(error)) from None
    except (NotEchoedError, ArithmeticError) as error:
        cause = error if isinstance(error, NotEchoedError) else "its figures are beyond any machine's range"
        advice = "so it does not echo enough to rebuild a deck; give what is left of it with --deck"
        raise DeckError(place, f"{cause}, {advice}") from None
    others = Counter(owners[caption] for caption in dict.fromkeys(found) if caption not in profile.signatures)
    for other, count in others.items():
        if count > 1:  # one signature may be chance
            message = f"the printout also has output of {other}, which this deck does not make; see --program"
            deck.guesses.append(Guess(message, 0, (1, 1)))
    return deck


def _with_source_followed(deck: Deck, options: Options) -> Deck:
    """Run the job's own source once, and not again for every draft."""
    execution = prepare(deck, options, Report(), rehearsal=True)
    if execution.program.review is None:
        raise execution.no_regression("recover")
    is_whole = execution.reading.options.whole_source
    return replace(deck, options=replace(deck.options, settled=True, whole_source=is_whole))


def _draft_of(deck: Deck, options: Options) -> Draft:
    """Settle the deck's program now, so that every draft is read by it, whatever its cards become."""
    try:
        program = choose_program(deck, options.over(deck.options))
    except MisfitError as error:
        program = PROGRAMS[error.nearest].load()
    if deck.has_fortran:
        deck = _with_source_followed(deck, replace(options, program=program.name))
    named = replace(deck, options=replace(deck.options, program=deck.options.program or program.name))
    return Draft.of(named, program.fixed_columns)


def _spare_cards(archived: Archived, scan: bool, options: Options) -> list[str]:
    try:
        return _rebuilt(archived, scan, options).cards
    except DeckError:
        return []


def _search(archived: Archived, damaged: Deck | None, evaluator: Evaluator) -> Search:
    scan, options = evaluator.scan, evaluator.options
    if damaged is None:
        cards, guesses = _rebuilt(archived, scan, options)
        deck = parse_deck("".join(f"{card}\n" for card in cards).encode(), "<recovered>")
        return Search(
            PASSES, evaluator, replace(_draft_of(deck, options), machine=options.machine), guesses, None
        )
    draft = _draft_of(damaged, options)
    if ours := runnable(draft.deck(), options):
        # Take the printout as `diff` does: with its pages in our order, and its wrapped lines joined.
        first = diagnose_listing(ours.listing, archived.printout, scan, evaluator.tolerance)
        evaluator.printout = first.alignment.printout
    own = replace(options, program=draft.original.options.program)
    spares = partial(_spare_cards, archived._replace(printout=evaluator.printout), scan, own)
    return Search(PASSES, evaluator, draft, [], spares)


# What is said about the deck that was found.


def _checked(answer: Answer) -> Iterator[_Remark]:
    answer.evaluator.current_pass = "checking"
    for name, check in DOUBTS.items():
        yield from (_Remark("warning", place, message, f"check {name}") for place, message in check(answer))
    for name, check in BLIND_SPOTS.items():
        yield from (
            _Remark("note", place, f"not confirmed: {text}", f"check {name}") for place, text in check(answer)
        )


def _changes(search: Search, best: Attempt, tried: list[TriedChange], agreeing: int) -> Iterator[_Remark]:
    """Name each change. `tried` is empty if they were not checked."""
    if search.is_rebuilt:
        return
    for k, change in enumerate(changes(best.draft)):
        without = tried[k].undone if tried else search.evaluator.first
        before = without.comparison.tally.agreeing if without else 0
        message = f"{change.description}; agreeing figures: {before} before, {agreeing} after"
        yield _Remark("note", change.place, message, f"pass {search.author(change) or best.made_by}")
        if not tried and k < _MOST_NAMED:
            yield _Remark("warning", change.place, "doubtful: this change is not proved")


def _leftovers(search: Search, best: Attempt, comparison: Comparison) -> Iterator[_Remark]:
    """Name what rebuilding had to guess, the deck's errors, and the fields still echoed otherwise."""
    evaluator, deck = search.evaluator, search.draft.original
    for card, label in dict.fromkeys((guess.place(deck).card, guess.label) for guess in search.guesses):
        yield _Remark("note", Place(deck.name, card), f"not confirmed: {label}")
    for error in best.errors[:_MOST_NAMED]:
        yield _Remark("warning", error.place, f"doubtful: {error.message}")
    exact = (
        diagnose(best.deck, evaluator.printout, evaluator.scan, Tolerance())
        if any(evaluator.tolerance)
        else comparison
    )
    for suspect in exact.suspects[:_MOST_NAMED]:
        place = Place(suspect.file, suspect.card, columns=suspect.columns, text=suspect.card_text)
        if comparison.verdict == "same" and evaluator.scan:  # it may be misread
            yield _Remark("note", place, f"not confirmed: {accusation(suspect)}")
        else:
            yield _Remark("warning", place, f"doubtful: {accusation(suspect)}")


def _reason(comparison: Comparison, proved: bool, stop: str) -> str:
    tally = comparison.tally
    count = f"{tally.agreeing} of {tally.agreeing} figures agree" if tally.is_whole else tally.sentence()
    if proved:
        is_plain = comparison.reason == tally.sentence()
        return count if is_plain else f"{count}; {comparison.reason}" if tally.is_whole else comparison.reason
    if comparison.verdict == "same":
        if stop:
            return f"{stop}; the listing agrees, but the checks of this deck were not finished"
        return "the listing agrees, but the printout does not single this deck out"
    example = min(comparison.findings, key=lambda finding: finding.kind == "likely misread", default=None)
    trouble = comparison.reason + (f"; {finding_sentence(example, False)}" if example else "")
    stop = stop or "no deck that was tried made this printout"
    return f"{stop}; in the best, {count}, and diff says: {trouble}"
