"""`recover`'s status 0 means that the deck which it writes prints the printout.

`diff` is not asked: the deck is run, and its lines are held against those of the listing that was given.
"""

import random
import re
from typing import NamedTuple

import pytest

from tests.harness import NO_CLOCK, cards, command, run
from tests.properties import jobs
from tests.properties.seeds import seeds
from tests.recovery.damage import NOTATIONS

ENOUGH_TRIES = 150  # for most searches and their checks
FEW_TRIES = (1, 2, 5, 12, 30)
LENIENCIES = ([], [], [], [], ["--scan"], ["--scan"], ["--rtol", "1e-3"], ["--ulps", "1000"])


class Trial(NamedTuple):
    """`deck` is what `recover` is given, if anything. `flags` are those that `run` takes too."""

    listing: str
    notation: str
    damage: str
    deck: str | None
    flags: list
    leniency: list
    tries: int


def with_a_card_spoilt(deck, draw):
    lines = deck.splitlines()
    at = draw.randrange(len(lines))
    card, following = lines[at], lines[at + 1 : at + 2]
    digit = draw.choice([match.start() for match in re.finditer("[0-9]", card)] or [0])
    spoilt = {
        "card lost": following,
        "card doubled": [card, card, *following],
        "cards exchanged": [*following, card],
        "card shifted": [" " + card, *following],
        "card mispunched": [card[:digit] + draw.choice("0123456789?") + card[digit + 1 :], *following],
    }
    kind = draw.choice(sorted(spoilt))
    return kind, cards(*lines[:at], *spoilt[kind], *lines[at + 2 :])


def deck_given(job, seed, draw):
    kind = draw.choice(["none", "none", "true", "changed", "changed", "changed", "spoilt"])
    if kind == "changed" and (change := jobs.changed(job, seed)):
        return change[0], change[1].deck
    if kind == "spoilt":
        return with_a_card_spoilt(job.deck, draw)
    return ("none", None) if kind == "none" else ("true", job.deck)


def trial_of(seed):
    job, draw = jobs.job(seed, jobs.PROGRAMS), random.Random(f"recovery {seed}")
    equation = job.flags[job.flags.index("--equation") :] if "--equation" in job.flags else []
    return Trial(
        run(job.deck, *job.flags).out,
        draw.choice(["as printed", "as printed", "as printed", *NOTATIONS]),
        *deck_given(job, seed, draw),
        flags=draw.choice([job.flags, equation]),
        leniency=draw.choice(LENIENCIES),
        tries=draw.choice(FEW_TRIES) if draw.random() < 0.25 else ENOUGH_TRIES,
    )


def recovered(trial, folder):
    path = folder / "printout.lst"
    path.write_text(NOTATIONS.get(trial.notation, str)(trial.listing))
    deck = ["--deck", "-"] if trial.deck else []
    limits = [*NO_CLOCK, "--tries", trial.tries]
    return command("recover", path, *deck, *trial.flags, *trial.leniency, *limits, stdin=trial.deck)


def lines_of(listing):
    """Where a title stands on its line, and a blank line, are not held against a deck."""
    return [" ".join(line.split()) for line in listing.splitlines() if line.strip()]


def is_printed_by(listing, trial, ran):
    """A scan may lack pages. So a deck may print more runs than a scan has, if `recover` says so."""
    ours, theirs = lines_of(listing), lines_of(trial.listing)
    if "--scan" in trial.leniency and "their cards may be surplus" in ran.err:
        return ours[: len(theirs)] == theirs
    return ours == theirs


@pytest.mark.parametrize("seed", seeds(64))
def test_a_recovered_deck_prints_the_printout(seed, tmp_path, record_property):
    trial = trial_of(seed)
    ran = recovered(trial, tmp_path)
    record_property("status", ran.status)
    assert ran.status in (0, 1, 2)
    if ran.status == 0:
        again = run(ran.out, *trial.flags)
        assert again.status == 0
        assert is_printed_by(again.out, trial, ran)
