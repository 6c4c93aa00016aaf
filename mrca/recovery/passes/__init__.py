"""The passes of the search, each of which tries one kind of change to a draft.

Start with the table below. It has every pass in the order in which it is tried, and `search.Passes` says what
its five stages are. To add a pass, write a function in one of this package's modules and name it here.
"""

from mrca.recovery.passes import echoing, finishing, guessing, mending
from mrca.recovery.search import Passes

PASSES = Passes(
    filling={
        "stand-in": guessing.stand_in,
        "missing-values": guessing.missing_values,
        "echo-before-error": lambda search, attempt: search.mend(attempt, echoing.ECHO_PASSES),
    },
    restarting={
        "restart-sorted": guessing.sorted_or_single,
        "restart-lost-card": guessing.card_repeated,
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
        "afresh": guessing.afresh,
        "surplus-cards": guessing.surplus_cards,
        "spare-card": guessing.spare_card,
        "likeliest-data": guessing.likeliest_data,
        "newton": guessing.newton,
        "whole-errors": guessing.whole_errors,
        "every-slip": guessing.every_slip,
        "every-slip-unmended": guessing.every_slip_unmended,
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
