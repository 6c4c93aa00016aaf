"""Find the lines of a printout that surely are lines of our listing.

A seed is a line of ours and a line of theirs that share something rare: their whole text, or the first digits
of a number. Its weight is about the number of digits shared. Some seeds are chance, and some belong to
another run on the same data. The true ones lie along a diagonal, so the anchors are the chain of seeds,
rising on both sides, whose weight is greatest after it has paid for each jump.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from math import log2
from typing import TypeAlias

from mrca.compare.printout import Printout
from mrca.numerals.glyphs import count_digits, digit_runs, folded, grams
from mrca.numerals.numbers import has_words

Pair: TypeAlias = tuple[int, int]  # the indices of our line and of theirs

_STEM = 5  # digits that two numbers must share to make a seed
_MOST_PAIRINGS = 64  # if equal lines would make more seeds than this, they are only paired in turn
_LONG = 2000  # lines; in a longer listing equal lines are always paired in turn, to save time
_STRIDE = 16  # lines between the seeds of a long listing, where nearly all of them are found
_HEAVIEST_SEED = 16  # so that one long line cannot outweigh a chain
_LOOKBACK = 40  # earlier seeds that a seed may be chained to
_STEP = 4  # a seed this few lines down the best chain's diagonal joins it without a search
_LEAST_WEIGHT = 8  # a lighter chain may be an accident
_LEAST_WEIGHT_OF_A_PAGE = 24  # moving a page takes three times that evidence
_GRAM = 5  # captions are compared by their pieces of this length
_CAPTION_WEIGHT = 3  # light, since every run of the program has the same captions
_MOST_CAPTIONS = 300  # only our first captions are looked for, as later ones repeat them


def _stems(text: str) -> Iterator[str]:
    for digits in digit_runs(folded(text), _STEM):
        yield digits[:_STEM]
        if len(digits) >= 2 * _STEM:
            yield digits[_STEM : 2 * _STEM]


def _pairings(ours: list[int], theirs: list[int]) -> Iterable[Pair]:
    is_long = ours[-1] > _LONG and len(ours) == len(theirs)
    if is_long or len(ours) * len(theirs) > _MOST_PAIRINGS:
        return zip(ours, theirs, strict=True) if len(ours) == len(theirs) else ()
    return ((i, j) for i in ours for j in theirs)


def _index(lines: Iterable[int], keys_of: Callable[[int], Iterable[str]]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for line in lines:
        for key in keys_of(line):
            found[key].append(line)
    return found


def _places(side: Printout, keys: set[str]) -> dict[str, list[int]]:
    return _index((k for k, key in enumerate(side.keys) if key in keys), lambda k: [side.keys[k]])


def _figure_seeds(ours: Printout, theirs: Printout, stride: int = 1) -> Counter[Pair]:
    """Return the seeds with their weights. With a `stride`, look only for every so many lines, whole."""
    seeds: Counter[Pair] = Counter()
    shared = set(ours.keys).intersection(theirs.keys)
    if stride > 1:
        shared.intersection_update(ours.keys[::stride])
    our_lines, their_lines = (_places(side, shared) for side in (ours, theirs))
    for key in shared:
        digits = count_digits(key.replace("0", ""))
        if digits >= _STEM and ("." in key or len(our_lines[key]) == 1):  # not a title with a date in it
            seeds.update(dict.fromkeys(_pairings(our_lines[key], their_lines[key]), digits))
    if stride > 1:
        return seeds

    def stems_of(side: Printout) -> dict[str, list[int]]:
        unmatched = (k for k, key in enumerate(side.keys) if key not in shared and count_digits(key) >= 3)
        return _index(unmatched, lambda k: set(_stems(side.texts[k])))

    our_stems, their_stems = stems_of(ours), stems_of(theirs)
    for stem in our_stems.keys() & their_stems.keys():
        if (weight := len(stem.strip("0")) - 1) > 0:
            seeds.update(dict.fromkeys(_pairings(our_stems[stem], their_stems[stem]), weight))
    return seeds


def _caption_seeds(ours: Printout, theirs: Printout) -> Counter[Pair]:
    """Pair lines that share a quarter of their text, for a printout with none of our figures."""
    worded = [i for i, key in enumerate(ours.keys) if has_words(key)][:_MOST_CAPTIONS]
    our_grams = _index(worded, lambda i: grams(ours.keys[i], _GRAM))
    seeds: Counter[Pair] = Counter()
    for j, key in enumerate(theirs.keys):
        if has_words(key):
            shared = Counter(i for gram in grams(key, _GRAM) for i in our_grams.get(gram, ()))
            for i, count in shared.most_common(4):
                if 4 * count >= max(len(ours.keys[i]), len(key)):
                    seeds[i, j] = _CAPTION_WEIGHT
    return seeds


def _jump(earlier: Pair, later: Pair) -> float:
    """Price the step between two seeds. Leaving the diagonal costs more than going far along it."""
    ours, theirs = later[0] - earlier[0], later[1] - earlier[1]
    return log2(min(ours, theirs)) / 2 + (0 if ours == theirs else 2 + log2(abs(ours - theirs)))


def _best_chain(seeds: Counter[Pair], step: int = _STEP) -> tuple[float, list[Pair]]:
    order = sorted(seeds, key=lambda seed: seed[::-1])
    scores: dict[Pair, float] = {}
    links: dict[Pair, Pair | None] = {}
    best: Pair | None = None
    for k, seed in enumerate(order):
        i, j = seed
        if best and 0 < i - best[0] == j - best[1] <= step:
            candidates = [best]
        else:
            # The best comes first, as few others can then gain more.
            candidates = [best, *order[max(0, k - _LOOKBACK) : k]] if best else []
        gain, links[seed] = 0.0, None
        for earlier in candidates:
            if earlier[0] < i and earlier[1] < j and scores[earlier] > gain:
                through = scores[earlier] - _jump(earlier, seed)
                if through > gain:
                    gain, links[seed] = through, earlier
        scores[seed] = gain + min(seeds[seed], _HEAVIEST_SEED)
        if best is None or scores[seed] > scores[best]:
            best = seed
    weight, chain = scores[best] if best else 0.0, []
    while best:
        chain.append(best)
        best = links[best]
    return weight, chain[::-1]


def anchors(ours: Printout, theirs: Printout, taken: Collection[int] = ()) -> list[Pair]:
    """Return the best chain outside the `taken` lines. Captions are used only if none is taken."""
    if len(ours.keys) > _LONG and not taken:
        sample, present = ours.keys[::_STRIDE], set(theirs.keys)
        if sum(key in present for key in sample) > 0.9 * len(sample):
            chain = _best_chain(_figure_seeds(ours, theirs, _STRIDE), _STEP * _STRIDE)[1]
            if 2 * len(chain) > len(sample):
                return chain
    seeds = _figure_seeds(ours, theirs)
    if taken:
        seeds = Counter({seed: weight for seed, weight in seeds.items() if seed[1] not in taken})
    weight, chain = _best_chain(seeds)
    if weight >= _LEAST_WEIGHT:
        return chain
    return [] if taken else _best_chain(seeds + _caption_seeds(ours, theirs))[1]


def anchors_by_page(ours: Printout, theirs: Printout) -> list[list[Pair]]:
    """Return a chain for each page that has figures of ours, the heaviest first."""
    pages: dict[tuple[str, int], Counter[Pair]] = defaultdict(Counter)
    for (i, j), weight in _figure_seeds(ours, theirs).items():
        pages[theirs.lines[j].file, theirs.lines[j].page][i, j] = weight
    chains = sorted(map(_best_chain, pages.values()), key=lambda found: (-found[0], found[1]))
    return [chain for weight, chain in chains if weight >= _LEAST_WEIGHT_OF_A_PAGE]
