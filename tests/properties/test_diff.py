"""What `diff` must say of any job: `same` of its own listing, never of another, and no card blamed idly."""

import json
import random
import re
from collections import Counter
from dataclasses import replace
from difflib import SequenceMatcher
from functools import reduce

import pytest

import mrca
from tests.harness import cards, command
from tests.properties import forms, fortran_jobs, jobs
from tests.properties.seeds import seeds
from tests.real_data import TABLES, real_rows

APART = 10**9  # a case that needs another job adds this to its seed, which keeps the program


def run(job):
    return mrca.run(job.deck, **job.options)


def diff(job, printout, scan=False):
    return mrca.diff(job.deck, printout, scan=scan, **job.options)


def sound_jobs(seed, suits=bool, **choices):
    """Yield suitable jobs that run without an error, each with its listing."""
    for attempt in range(200):
        job = jobs.job(seed + attempt * APART, **choices)
        if suits(job) and (outcome := run(job)).status == 0:
            yield job, outcome.listing
    pytest.fail("no job of this seed suits the property")


def sections_of(job):
    return set(job.settings.get("sections", ()))


def reads_data(job):
    return "tangle" not in job.settings


def told(job, found, *circumstances):
    return (
        f"{job.program}, {', '.join(map(str, circumstances))}: {json.loads(found.json)['rule']}\n{found.text}"
    )


def assert_same(job, printout, form, scan):
    found = diff(job, printout, scan)
    assert (found.verdict, found.suspects) == ("same", ()), told(job, found, form, "scan" if scan else "copy")


# A deck against its own listing


@pytest.mark.parametrize("seed", seeds(20))
def test_a_deck_is_the_same_as_its_listing_in_each_format(seed, tmp_path):
    draw = random.Random(seed)
    job, _ = next(sound_jobs(seed))
    form, path = draw.choice(["text", "asa"] * 4 + ["pdf"]), tmp_path / "printout"
    assert command("run", "-", *job.flags, "--format", form, "-o", path, stdin=job.deck).status == 0
    assert_same(job, path, form, scan=draw.random() < 0.3)


@pytest.mark.parametrize("seed", seeds(40))
def test_a_deck_is_the_same_as_any_copy_of_its_listing(seed):
    draw = random.Random(seed)
    job, listing = next(sound_jobs(seed))
    form = draw.choice([name for name, copy in forms.COPIES.items() if copy(listing) != listing])
    assert_same(
        job, forms.COPIES[form](listing), form, form not in forms.NOT_FOR_SCANS and draw.random() < 0.3
    )


@pytest.mark.parametrize("seed", seeds(20))
def test_a_deck_is_the_same_as_its_values_in_another_notation(seed):
    draw = random.Random(seed)
    for job, listing in sound_jobs(seed):
        notation = draw.choice(list(forms.NOTATIONS))
        if (printout := forms.in_notation(listing, notation)) != listing:
            assert_same(job, printout, notation, scan=draw.random() < 0.3)
            return


@pytest.mark.parametrize("seed", seeds(6))
def test_a_deck_is_the_same_as_its_namelist_in_another_layout(seed):
    draw = random.Random(seed)
    for job, listing in sound_jobs(seed, lambda job: "namelist" in sections_of(job), programs=["fortran"]):
        layout = draw.choice(list(forms.NAMELIST_LAYOUTS))
        if (printout := forms.with_namelists_laid_out(listing, layout)) != listing:
            assert_same(job, printout, layout, scan=draw.random() < 0.3)
            return


@pytest.mark.parametrize("seed", seeds(10))
def test_an_excerpt_of_its_listing_contradicts_no_deck(seed):
    """It may join the end of one run to the start of the next, and may be too little for `same`."""
    draw = random.Random(seed)
    job, listing = next(sound_jobs(seed, lambda job: job.settings.get("runs", 1) > 1))
    lines = [line for line in listing.split("\n") if line.strip()]
    length = draw.randint(len(lines) // 4 + 1, len(lines))
    first = draw.randint(0, len(lines) - length)
    found = diff(job, cards(*lines[first : first + length]), scan=True)
    assert found.verdict != "different" and not found.suspects, told(
        job, found, f"{length} lines from {first}"
    )


@pytest.mark.parametrize("seed", seeds(4))
def test_a_deck_with_errors_is_inconclusive_against_its_listing(seed):
    drawn = (jobs.job(seed * APART + attempt, jobs.REGRESSIONS) for attempt in range(2000))
    outcomes = ((job, run(job)) for job in drawn)
    job, outcome = next((job, ran) for job, ran in outcomes if ran.status and ran.listing.strip())
    found = diff(job, outcome.listing)
    assert (found.verdict, found.suspects) == ("inconclusive", ()), told(job, found, job.shape)


# A deck against the listing of a changed deck


def shown(listing, scan):
    """The lines that say something. Spacing counts only in a copy, and there only in a row of a plot."""
    lines = [line for line in listing.replace("\f", "").split("\n") if line.strip()]
    return [
        line if re.fullmatch(r" *I +\* *", line) and not scan else line.replace(" ", "") for line in lines
    ]


def is_block_of(part, whole):
    return any(whole[at : at + len(part)] == part for at in range(len(whole)))


def is_selection_of(part, whole):
    rest = iter(whole)
    return all(line in rest for line in part)


def near_misses(seed, scan, kinds, programs):
    """Yield a kind of change, a job, its listing, and the changed job's, which shows something else."""
    for attempt, (job, listing) in enumerate(sound_jobs(seed, reads_data, programs=programs)):
        kind, other = jobs.changed(job, seed + attempt * APART, kinds) or (None, job)
        printout = run(other).listing
        if printout.strip() and shown(printout, scan) != shown(listing, scan):
            yield kind, job, listing, printout


def assert_not_same(seed, scan, notation=None, kinds=jobs.CHANGES, programs=jobs.PROGRAMS):
    """The manual allows two exceptions, and each must be owned up to in the answer."""
    kind, job, listing, printout = next(near_misses(seed, scan, kinds, programs))
    found = diff(job, forms.in_notation(printout, notation) if notation else printout, scan)
    if found.verdict != "same":
        return
    ours, theirs = shown(listing, scan), shown(printout, scan)
    message = told(job, found, kind, notation, "scan" if scan else "copy")
    if is_block_of(ours, theirs) and (
        kind == "run more" or job.program == "crrel"
    ):  # a run or a list adjoins
        assert "adjoins" in found.text, message
    else:
        assert scan and is_selection_of(theirs, ours), message
        assert json.loads(found.json)["coverage"]["excerpt"], message


@pytest.mark.parametrize("seed", seeds(32))
def test_a_copy_that_shows_a_change_is_not_the_same(seed):
    assert_not_same(seed, scan=False)


@pytest.mark.parametrize("seed", seeds(24))
def test_flawless_scanned_text_that_shows_a_change_is_not_the_same(seed):
    """Another notation is no sign of noise, so it must not excuse the change."""
    assert_not_same(seed, True, random.Random(seed).choice([*forms.NOTATIONS, *[None] * 6]))


@pytest.mark.parametrize("seed", seeds(12))
def test_what_a_fortran_job_says_and_plots_counts(seed):
    scan = random.Random(seed).random() < 0.3
    assert_not_same(seed, scan, kinds=["message", "option"], programs=["fortran"])


@pytest.mark.parametrize("seed", seeds(8))
def test_a_lost_function_hides_no_last_digit(seed):
    """The exponential is nearly a line, so one unit in its last place moves the coefficients far."""
    draw = random.Random(seed)
    for drawn, _ in sound_jobs(seed, programs=["crrel"], shape="real"):
        rows = [row[:2] for row in real_rows(draw.choice(list(TABLES)))[:32]]
        span = max(x for _, x in rows) - min(x for _, x in rows)
        terms = [f"EXP(X(A,2)/{span * draw.randint(6, 25)})", "X(A,2)"]
        true = replace(drawn, rows=rows).with_settings(
            variables=1, terms=terms, constant=1, listed="F", runs=1
        )
        job = jobs.with_datum_changed(true, draw)
        ours, theirs = run(job), run(true)
        if ours.status == theirs.status == 0 and ours.listing != theirs.listing:
            found = diff(job, theirs.listing, scan=draw.random() < 0.3)
            assert found.verdict != "same", told(job, found, terms[0])
            return


@pytest.mark.parametrize("seed", seeds(20))
def test_shorter_numbers_neither_make_nor_hide_a_difference(seed):
    draw = random.Random(seed)
    digits, scan = draw.randint(3, 6), draw.random() < 0.5
    for job, listing in sound_jobs(
        seed, shape="real", programs=["da-mrca", "regres", "regres-cross", "lstsqr", "nwc"]
    ):
        printout = forms.rounded(listing, digits)
        found = diff(job, printout, scan)
        assert found.verdict != "different", told(job, found, digits, scan)
        row = draw.randrange(len(job.rows))
        other = job.with_value(row, 0, jobs.with_last_digit_changed(job.rows[row][0]))
        if forms.rounded(run(other).listing, digits) != printout:
            found = diff(other, printout, scan)
            assert found.verdict != "same", told(other, found, digits, scan)
        return


@pytest.mark.parametrize("seed", seeds(20))
def test_a_job_that_has_lost_a_part_of_its_output_is_not_the_same(seed):
    """The deck has lost the statements too, so nothing in it tells what the further lines are."""
    draw = random.Random(seed)
    for true, printout in sound_jobs(seed, lambda job: len(sections_of(job)) > 1, programs=["fortran"]):
        lost = draw.choice(true.settings["sections"])
        job = true.with_settings(sections=[name for name in true.settings["sections"] if name != lost])
        ours, theirs = shown(run(job).listing, True), shown(printout, True)
        if ours and ours != theirs and not is_block_of(ours, theirs):
            found = diff(job, printout, scan := draw.random() < 0.6)
            assert found.verdict != "same", told(job, found, lost, scan)
            return


# Blame


def figures(listing):
    return Counter(re.findall(r"-?\d*\.\d+(?:[ED]?[+-]\d+)?|\d+", listing))


def changed_cards(deck, true_deck):
    """The numbers of the deck's cards that the true deck has otherwise, or has not."""
    matcher = SequenceMatcher(None, deck.splitlines(), true_deck.splitlines(), autojunk=False)
    return {
        k + 1 for tag, first, stop, *_ in matcher.get_opcodes() if tag != "equal" for k in range(first, stop)
    }


def mended(deck, suspect):
    """The deck without the suspect card, or with the printout's value in the suspect field."""
    lines, (first, last) = deck.splitlines(), suspect.columns
    card = lines.pop(suspect.card - 1)
    if suspect.archived is not None:
        value = suspect.archived + "." * ("." in suspect.deck and "." not in suspect.archived)
        start = min(first - 1, max(len(card[: first - 1].rstrip()) + 1, last - len(value)))
        lines.insert(suspect.card - 1, card[:start] + value.rjust(last - start) + card[last:])
    return cards(*lines)


def is_fairly_blamed(suspect, job, true, printout):
    ours, theirs = job.deck.splitlines(), true.deck.splitlines()
    if suspect.deck is None:  # a card is said to be missing
        return len(ours) < len(theirs)
    if suspect.archived is None and ours[suspect.card - 1] in Counter(ours) - Counter(theirs):
        return True  # of two cards that are alike, either may be the one too many
    if len(ours) == len(theirs) and ours[suspect.card - 1] != theirs[suspect.card - 1]:
        return True
    if suspect.card in changed_cards(job.deck, true.deck):
        return True
    before, after = (
        (figures(mrca.run(deck, **job.options).listing) & figures(printout)).total()
        for deck in (job.deck, mended(job.deck, suspect))
    )
    return after > before


@pytest.mark.parametrize("seed", seeds(30))
def test_a_blamed_card_was_changed_or_agrees_better_when_mended(seed):
    scan = random.Random(seed).random() < 0.3
    for true, printout in sound_jobs(seed, reads_data):
        if change := jobs.changed(true, seed):
            kind, job = change
            found = diff(job, printout, scan)
            if json.loads(found.json)["rule"] == "several-fields":  # they may help only together
                deck = reduce(mended, found.suspects, job.deck)
                assert figures(mrca.run(deck, **job.options).listing) == figures(printout), told(job, found)
                return
            idle = [
                suspect.card
                for suspect in found.suspects
                if not is_fairly_blamed(suspect, job, true, printout)
            ]
            assert not idle, told(job, found, kind, "scan" if scan else "copy")
            return


@pytest.mark.parametrize("seed", seeds(10))
def test_no_card_is_blamed_for_another_machine_or_version(seed):
    draw = random.Random(seed)
    for job, listing in sound_jobs(seed, reads_data):
        machines = fortran_jobs.MACHINES if job.program == "fortran" else ["ieee"]
        other = replace(job, machine=draw.choice(machines))
        if job.program.startswith("regres") and draw.random() < 0.7:
            other = replace(job, program="regres" if job.program == "regres-cross" else "regres-cross")
        if (outcome := run(other)).status == 0 and outcome.listing != listing:
            found = diff(job, outcome.listing)
            assert not found.suspects, told(job, found, other.program, other.machine)
            return


def echoes(job, column):
    if job.program == "fortran":
        return bool({"data", "numbered rows"} & sections_of(job))
    if job.program.startswith("regres"):
        return column == 0
    return job.settings.get("listed", "T") == "T" and job.settings.get("data printing") != 2


def times_shown(value, listing):
    numbers = (float(f"{m[1]}0{m[2]}.{m[3]}e{m[5] or ''}{m[6] or 0}") for m in forms.NUMBER.finditer(listing))
    return sum(abs(number - float(value)) <= 1e-6 * abs(float(value)) for number in numbers)


def with_echoed_slip(job, row, column):
    """The job with that datum's last digit changed, or None unless both listings show the datum in full."""
    old = job.rows[row][column]
    new = jobs.with_last_digit_changed(old)
    slipped = job.with_value(row, column, new)
    if not echoes(job, column) or (outcome := run(slipped)).status:
        return None
    before, after = run(job).listing, outcome.listing
    moved = times_shown(old, after) < times_shown(old, before) and times_shown(new, after) > times_shown(
        new, before
    )
    return slipped if moved else None


@pytest.mark.parametrize("slips", [1, 2])
@pytest.mark.parametrize("seed", seeds(10))
def test_changed_data_that_the_printout_echoes_are_found(seed, slips):
    draw = random.Random(seed)
    for drawn, _ in sound_jobs(seed, lambda job: echoes(job, 0), shape="real"):
        job = true = drawn.with_settings(runs=1)  # so that each datum is on one card
        for row in draw.sample(range(len(true.rows)), slips):
            job = job and with_echoed_slip(job, row, draw.randrange(len(true.rows[0])))
        if job:
            found = diff(job, run(true).listing)
            pairs = enumerate(zip(job.deck.splitlines(), true.deck.splitlines(), strict=True), 1)
            wrong = {number for number, (ours, theirs) in pairs if ours != theirs}
            assert {suspect.card for suspect in found.suspects} >= wrong, told(job, found, sorted(wrong))
            return
