"""The evidence of a comparison, which is all that the rules can see."""

from collections.abc import Sequence
from dataclasses import dataclass

from mrca.compare.evidence.figures import Figures
from mrca.compare.evidence.trials import Rival, Trial
from mrca.foundation.diagnostics import Place


@dataclass(frozen=True)
class Evidence:
    """`figures` is always there. `diagnose` fills in the rest, where it finds something."""

    figures: Figures
    pages_reordered: bool = False
    agrees_unordered: bool = False  # the scan differs with its pages put in order, but not as it came
    agreeing_excerpt: int | None = None  # the first line of a part of another run, which agrees
    lost_functions: str = ""  # their names, if the figures agree only with an allowance for them
    vague_run: str | None = None  # a run that needs that allowance, and gets too much to mean anything
    hidden_datum: Place | None = None  # one whose last digit an allowance could hide
    other_version: str = ""  # a clause that names the program or version which made the printout
    machine: Rival | None = None  # another machine, on which the deck's listing agrees
    trials: Sequence[Trial] = ()  # of the fields that are echoed otherwise, the likeliest first
    trials_agree: bool = False  # with all of those fields changed, the whole listing agrees
    row_agrees: int | None = None  # a card of data; with it taken out or doubled, the listing agrees
    deck_has_errors: bool = False
