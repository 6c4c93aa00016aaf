"""The tests of the rules that read what running the deck again has shown."""

from mrca.compare.evidence.gathered import Evidence
from mrca.compare.evidence.scans import Scan
from mrca.numerals.glyphs import count_digits

_CARDS_NAMED = 4  # in the first line
_UNLIKELY = 0.1  # fewer expected misreadings than this do not explain an echo


def other_machine(evidence: Evidence) -> str | None:
    return machine_favoured(evidence) if evidence.machine and evidence.machine.has_won else None


def machine_favoured(evidence: Evidence) -> str | None:
    return evidence.machine and evidence.machine.deck.machine


def _first_card(evidence: Evidence) -> str:
    return str(evidence.trials[0].field.place.card)


def one_field(evidence: Evidence) -> str | None:
    return _first_card(evidence) if evidence.trials_agree and len(evidence.trials) == 1 else None


def several_fields(evidence: Evidence) -> str | None:
    if not evidence.trials_agree:
        return None
    *others, last = sorted({trial.field.place.card or 0 for trial in evidence.trials})
    if not others or len(others) >= _CARDS_NAMED:
        return f"{len(evidence.trials)} fields of " + (
            f"{len(others) + 1} cards" if others else f"card {last}"
        )
    return f"{len(evidence.trials)} fields of cards {', '.join(map(str, others))} and {last}"


def nothing_printed(evidence: Evidence) -> bool:
    """The deck's errors have left too little of its listing to hold against the printout."""
    return evidence.deck_has_errors and not evidence.figures.compared


def hidden_datum(evidence: Evidence) -> str | None:
    if not (datum := evidence.hidden_datum):
        return None
    names = evidence.lost_functions
    allowance = f"the lost library function {names}" if names else "the printout's shorter numbers"
    return f"{allowance}, which could hide a wrong last digit in card {datum.card}"


def field_favoured(evidence: Evidence) -> str | None:
    rival = evidence.trials[0].rival if evidence.trials else None
    return _first_card(evidence) if rival and (rival.has_won or (rival.votes and not rival.against)) else None


def echo_differs(evidence: Evidence) -> str | None:
    """The scan misreads too seldom to explain the fields that are echoed otherwise."""
    scan = evidence.figures
    if not evidence.trials or not isinstance(scan, Scan):
        return None
    # Wrong data that were never fitted raise the measured rate, so take the results' own rate if it is lower.
    digits = sum(count_digits(figure.text) for figure in scan.matches if figure.kind == "result")
    rate = min(scan.noise.rate, (sum(figure.kind == "result" for figure in scan.flawed) + 1) / (digits + 1))
    # About a third of the echoed digits can be misread without a result's giving it away.
    exposed = sum(len(figure.text.strip("0")) for figure in scan.matches if figure.kind == "echo") / 3
    return _first_card(evidence) if rate * exposed < _UNLIKELY * len(evidence.trials) else None
