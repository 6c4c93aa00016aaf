"""The table of `recover`: python -m tests.benchmarks.recoveries [FIRST-SEED SEEDS [FOLDER-OF-SCANS]]

Each study is damaged in each way, and recovered from a faithful copy and from an imitation of OCR. With a
folder that `tests.benchmarks.scans` has filled, decks are also rebuilt from its real OCR text.
"""

import re
import sys
import tempfile
import time
from collections import Counter, defaultdict
from decimal import Decimal
from pathlib import Path

from tests.compare.ocr_noise import misread
from tests.harness import command, run
from tests.random_decks import PROGRAMS, deck_of, study
from tests.recovery.damage import ECHOING, FITTING_ONE_X, damaged_decks

SECONDS = 8


def numbers_printed(deck, *flags):
    """All but the echo of a variable that NWC never fitted, and DA-MRCA's page of options."""
    results = run(deck, *flags, "--format", "json").json(exact=True)["results"]
    return [
        (r.get("data"), r.get("fit"), r.get("final"), r.get("coefficients"), r.get("sums")) for r in results
    ]


def has_the_data(deck, true):
    """Other data may give the same results, so the cards count too."""
    fitted = [row[:2] if true.program in FITTING_ONE_X else row for row in true.rows]
    punched = Counter(map(Decimal, re.findall(r"-?[0-9]+\.[0-9]*|-?\.[0-9]+", deck)))
    return not Counter(value for row in fitted for value in row) - punched


def has_the_cards(deck, true):
    """Of options, and no others. An order that the printout cannot show is not held against it."""
    ours, theirs = (
        Counter(line for line in text.splitlines() if "." not in line and "--machine" not in line)
        for text in (deck, deck_of(true))
    )
    return ours == theirs


def outcome(true, flags, printout, arguments, damaged=None):
    started = time.process_time()
    ran = command(
        "recover",
        printout,
        "--seconds",
        SECONDS,
        *arguments,
        *(["--deck", "-"] if damaged else []),
        stdin=damaged,
    )
    seconds = time.process_time() - started
    if ran.status:
        return "not proved", seconds
    is_right = has_the_data(ran.out, true) and numbers_printed(ran.out) == numbers_printed(
        deck_of(true), *flags
    )
    is_right &= damaged is None or has_the_cards(ran.out, true)
    return "recovered" if is_right else "WRONG", seconds


def cases(seeds, scans, printout):
    for program in PROGRAMS:
        for seed in seeds:
            true = study(program, seed)
            kinds = damaged_decks(true, seed) | ({"no deck": (None, [])} if program in ECHOING else {})
            for kind, (damaged, flags) in kinds.items():
                listing = run(deck_of(true), *flags).out
                if damaged and run(damaged).out == listing:
                    continue  # harmless
                for mode, text in (("copy", listing), ("scan", misread(listing, 0.02, seed))):
                    printout.write_text(text)
                    yield (
                        program,
                        kind,
                        mode,
                        *outcome(true, flags, printout, ["--scan"] if mode == "scan" else [], damaged),
                    )
    for path in sorted(scans.glob("*.txt")) if scans else ():
        program, seed, wear = re.match(r"(.*)-([0-9]+)-([a-z]+)", path.stem).groups()
        if program in ECHOING:
            yield (
                path.stem,
                "no deck, real OCR",
                wear,
                *outcome(study(program, int(seed)), [], path, ["--scan"]),
            )


def main(first=1000, count=3, scans=None):
    table, times = defaultdict(Counter), []
    with tempfile.TemporaryDirectory() as folder:
        seeds = range(int(first), int(first) + int(count))
        for program, kind, mode, result, seconds in cases(
            seeds, scans and Path(scans), Path(folder) / "printout.txt"
        ):
            table[kind, mode][result] += 1
            if result == "recovered":
                times.append(seconds)
            if result != "recovered" or seconds > 5:
                print(f"{program}, {kind}, {mode}: {result} in {seconds:.1f} s", flush=True)
    for (kind, mode), results in sorted(table.items()):
        print(f"{kind}, {mode}: {dict(results)}")
    print(
        f"processor seconds of a recovery: median {sorted(times)[len(times) // 2]:.1f}, most {max(times):.1f}"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
