"""Every check of a deck whose listing agrees. All of them are made, and each yields places and messages."""

from collections.abc import Callable

from mrca.recovery.checks import blind_spots, proof
from mrca.recovery.checks.answer import Answer, Remarks

# One remark from any of these, and the deck is not proved.
DOUBTS: dict[str, Callable[[Answer], Remarks]] = {
    "other-deck": proof.other_deck,
    "echo-only": proof.echo_only,
    "other-order": proof.other_order,
    "neighbouring-value": proof.neighbouring_value,
    "wide-allowance": proof.wide_allowance,
    "other-slip": proof.other_slip,
    "other-sign": proof.other_sign,
    "option-echo": proof.option_echo,
    "further-runs": proof.further_runs,
}
# These name what the printout cannot confirm. They do not change the exit status.
BLIND_SPOTS: dict[str, Callable[[Answer], Remarks]] = {
    "faint-sign": blind_spots.faint_sign,
    "unfitted-change": blind_spots.unfitted_change,
    "unechoed-change": blind_spots.unechoed_change,
    "variables": blind_spots.variables,
    "unechoed-order": blind_spots.row_order,
    "idle-cards": blind_spots.idle_cards,
    "repeat-count": blind_spots.repeat_count,
    "scanned-words": blind_spots.scanned_words,
    "absent-runs": blind_spots.absent_runs,
}
