"""Every pass of the search, in the order in which it is tried. `search.Passes` says what the stages are."""

from mrca.recovery.passes import brute_force, echoing, finishing, inference, mending, starting
from mrca.recovery.search import Passes

PASSES = Passes(
    filling={
        "stand-in": starting.stand_in,
        "missing-values": starting.missing_values,
        "echo-before-error": lambda search, attempt: search.mend(attempt, echoing.ECHO_PASSES),
    },
    restarting={
        "restart-sorted": starting.sorted_or_single,
        "restart-lost-card": starting.card_repeated,
    },
    mending={
        "variant": mending.variant,
        "sequence": mending.sequence,
        "format": mending.format_digit,
        "rows": mending.rows_as_printed,
        "shifted-card": echoing.shifted_card,
        "echo": echoing.echo,
        "longer-echo": echoing.longer_echo,
        "inverse-function": echoing.inverse_function,
        "guesses": mending.guesses,
        "machine": mending.machine,
        "whole-variable": mending.whole_variable,
    },
    exploring={
        "afresh": brute_force.afresh,
        "surplus-cards": brute_force.surplus_cards,
        "spare-card": brute_force.spare_card,
        "likeliest-data": inference.likeliest_data,
        "newton": inference.newton,
        "whole-errors": inference.whole_errors,
        "every-slip": brute_force.every_slip,
        "every-slip-unmended": brute_force.every_slip_unmended,
    },
    finishing={
        "row-order": finishing.row_order,
        "shortest-data": finishing.shortest_data,
        "usual-decimals": finishing.usual_decimals,
        "restate": finishing.restate,
        "move-new-card": finishing.move_new_card,
        "undo": finishing.undo,
        "renumber": finishing.renumber,
    },
)
