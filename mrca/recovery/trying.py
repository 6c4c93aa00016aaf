"""Choose among drafts by how well they fit."""

from collections.abc import Iterable, Iterator

from mrca.recovery.bench import Attempt, Bench
from mrca.recovery.drafts import Draft

LUCK = 10  # digits
CLEAR_GAIN = 1.3  # in the share of the printout's digits that a deck accounts for


def is_clear_gain(other: Attempt, attempt: Attempt) -> bool:
    return other.fit > CLEAR_GAIN * attempt.fit + LUCK


def best_of(bench: Bench, attempt: Attempt, drafts: Iterable[Draft | None]) -> Attempt:
    """The first that is the printout's; or else the one that fits best, which may be `attempt`."""
    for other in filter(None, map(bench.attempt, drafts)):
        if other.rank > attempt.rank or (other.rank == attempt.rank and other.is_same > attempt.is_same):
            attempt = other
            if attempt.comparison.judgement.verdict == "same" and not attempt.comparison.differing:
                break
    return attempt


def clearly_better(bench: Bench, attempt: Attempt, drafts: Iterable[Draft | None]) -> Attempt:
    """For changes that no echo points at, which might bring a few digits by luck."""
    other = best_of(bench, attempt, drafts)
    return other if (other.is_same and not attempt.is_same) or is_clear_gain(other, attempt) else attempt


def hits(bench: Bench, draft: Draft, drafts: Iterable[Draft]) -> Iterator[Attempt]:
    """Those that share more with the printout than any before them."""
    most = bench.shared_stems(draft)
    for other in drafts:
        stems = bench.shared_stems(other)
        if stems > most and (attempt := bench.attempt(other)):
            most = stems
            yield attempt
