"""What a machine's word holds: an integer, characters, or the bits of a real.

A *pattern* is a word's bits as an integer without a sign. Storage keeps numbers as numbers, and works out
their patterns only when a program looks at them.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from mrca.fortran.runtime.storage import Fault
from mrca.fortran.syntax.tree import Type
from mrca.machines.dyadic import MINUS_ZERO, Dyadic
from mrca.machines.machine import Value

# The machines' character sets, each in the order of its codes.
ASCII = bytes(range(256)).decode("latin-1")
EBCDIC = bytes(range(256)).decode("cp037")
FIELDATA = "@[]#\u0394 ABCDEFGHIJKLMNOPQRSTUVWXYZ)-+<=>&$*(%:?!,\\0123456789';/.\"_"
DISPLAY_CODE = ":ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/()$= ,.#[]%\"_!&'?<>@\\^;"


class Text(int):
    """Characters in a word. As an integer it has the value of their codes.

    In a real variable it stays what it is: it can be copied, compared and printed, but is no number.
    """

    characters: str


class Bits(int):
    """A word that was given bit by bit. As an integer it has the value of its first pattern.

    It has two `patterns` where it is the first word of a double. It also keeps a minus zero.
    """

    patterns: tuple[int, ...]


class UnknownBits(Fault):
    def __init__(self) -> None:
        super().__init__("the bits of a real number are known only on ibm-360, cdc-6400 and univac-1108")


def _fitted(size: Fraction, bits: int, digit_bits: int = 1) -> tuple[int, int]:
    """Return the significand of this many bits, and the power of two, of a number that has no more."""
    exponent = size.numerator.bit_length() - size.denominator.bit_length() + 1
    exponent += -exponent % digit_bits - bits
    significand = size / Fraction(2) ** exponent
    if significand.denominator != 1:
        raise UnknownBits
    return int(significand), exponent


class FractionForm(NamedTuple):
    """After its sign, a real has a biased exponent, and a fraction that fills the rest of its words.

    `exponent_bits` are those of a single and of a double. The exponent counts digits of `digit_bits`.
    """

    exponent_bits: tuple[int, int]
    digit_bits: int = 1

    def packed(self, size: Fraction, word_bits: int, count: int) -> int:
        bias, bits = 1 << self.exponent_bits[count - 1] - 1, self._fraction_bits(word_bits, count)
        significand, exponent = _fitted(size, bits, self.digit_bits)
        if not -bias <= (digits := (exponent + bits) // self.digit_bits) < bias:
            raise UnknownBits
        return digits + bias << bits | significand

    def unpacked(self, pattern: int, word_bits: int, count: int) -> Dyadic:
        bias, bits = 1 << self.exponent_bits[count - 1] - 1, self._fraction_bits(word_bits, count)
        biased, significand = divmod(pattern, 1 << bits)
        return Dyadic(significand, (biased - bias) * self.digit_bits - bits)

    def _fraction_bits(self, word_bits: int, count: int) -> int:
        return word_bits * count - 1 - self.exponent_bits[count - 1]


class CoefficientForm(NamedTuple):
    """CDC's real: an exponent in ones' complement, then a whole number of `bits`. A double is two of them."""

    bits: int = 48
    bias: int = 0o2000

    def packed(self, size: Fraction, word_bits: int, count: int) -> int:
        (significand, lowest), pattern = _fitted(size, self.bits * count), 0
        for k in reversed(range(count)):
            exponent, coefficient = lowest + k * self.bits, (significand >> k * self.bits) % (1 << self.bits)
            biased = exponent + self.bias - (exponent < 0)
            pattern = pattern << word_bits | (biased << self.bits | coefficient if biased >= 0 else 0)
        return pattern

    def unpacked(self, pattern: int, word_bits: int, count: int) -> Dyadic:
        biased, significand = divmod(pattern >> word_bits * (count - 1), 1 << self.bits)
        exponent = biased - self.bias + (biased < self.bias)
        if count == 1:
            return Dyadic(significand, exponent)
        return Dyadic(significand << self.bits | pattern % (1 << self.bits), exponent - self.bits)


_SortKey: TypeAlias = tuple[int, int, str] | list[int]


class Words(NamedTuple):
    """A machine's word.

    `characters` says how many fit an INTEGER, a REAL and a DOUBLE PRECISION, and `code` is the character set.
    An integer that outgrows the `bits` wraps around, in two's or ones' `complement`. Where products were
    formed by the floating-point unit, one of more than `product_bits` is an error. `reals` is the form of a
    real, if that is known, and `true` the integer that stands for .TRUE.
    """

    bits: int
    complement: Literal["two's", "ones'"]
    characters: Sequence[int]
    code: str
    product_bits: int | None = None
    reals: FractionForm | CoefficientForm | None = None
    true: int = 1

    # Integers.

    @property
    def largest(self) -> int:
        return (1 << self.bits - 1) - 1

    @property
    def largest_product(self) -> int:
        return (1 << self.product_bits) - 1 if self.product_bits else self.largest

    def signed(self, pattern: int, bits: int = 0) -> int:
        size = 1 << (bits or self.bits)
        pattern %= size
        return pattern if pattern < size // 2 else pattern - size + (self.complement == "ones'")

    def wrapped_sum(self, exact: int) -> int:
        """In ones' complement the carry out of the word is added in again."""
        return self.signed(exact % ((1 << self.bits) - 1) if self.complement == "ones'" else exact)

    def wrapped_product(self, exact: int) -> int:
        if self.product_bits:
            raise Fault(
                f"overflow: a product of integers has more than the machine's {self.product_bits} bits"
            )
        return -self.signed(-exact) if exact < 0 and self.complement == "ones'" else self.signed(exact)

    # Text.

    def room(self, kind: Type) -> int:
        """Return how many characters a variable of this type holds."""
        if kind.part:
            return 2 * self.room(kind.part)
        return self.characters[{Type.REAL: 1, Type.DOUBLE: 2}.get(kind, 0)] // kind.per_word

    def codes(self, characters: str) -> int:
        """Join the characters' codes. One that the machine lacks gets its capital's code, or the last."""
        pattern = 0
        for character in characters:
            known = character if character in self.code else character.upper()
            pattern = pattern * len(self.code) + self.code.find(known) % len(self.code)
        return pattern

    def text(self, characters: str, kind: Type) -> Text:
        characters = characters.ljust(self.room(kind))[: self.room(kind)]
        word = Text(self.signed(self.codes(characters[: self.characters[0]]), self.bits // kind.per_word))
        word.characters = characters
        return word

    def texts(self, characters: str, kind: Type) -> list[Text]:
        room = self.room(kind)
        return [self.text(characters[k : k + room], kind) for k in range(0, len(characters) or 1, room)]

    def zero_filled(self, characters: str, is_left: bool) -> Bits:
        """Put characters at one end of a word, as CDC's 2LAB and 2RAB do."""
        spare = max(0, self.characters[0] - len(characters))
        return self.of_bits(self.codes(characters) * len(self.code) ** (spare * is_left))

    def characters_of(self, word: Value, kind: Type) -> str:
        if isinstance(word, Text):
            return word.characters[: self.room(kind)].ljust(self.room(kind))
        pattern, size = self.pattern(word, kind), len(self.code)
        count = self.characters[0] * kind.words // kind.per_word
        return "".join(self.code[pattern // size**k % size] for k in reversed(range(count)))

    def sort_keys(self, a: Value, b: Value, kind: Type) -> tuple[_SortKey, _SortKey]:
        """Order two words, one or both of which hold text. A real whose bits are unknown equals no text."""
        if not (isinstance(a, Text) and isinstance(b, Text)):
            with suppress(UnknownBits):
                return self._integers(a, kind), self._integers(b, kind)
        return self._text_key(a), self._text_key(b)

    def _integers(self, word: Value, kind: Type) -> list[int]:
        if isinstance(word, int) and kind is Type.INTEGER:
            return [word]
        return list(map(self.signed, self.patterns(word, kind.words)))

    def _text_key(self, word: Value) -> _SortKey:
        if not isinstance(word, Text):
            return 0, -1, ""
        return word, self.codes(word.characters.ljust(self.characters[-1])), word.characters.rstrip()

    # Bits.

    def of_patterns(self, *patterns: int) -> Bits:
        word = Bits(self.signed(patterns[0]))
        word.patterns = patterns
        return word

    def of_bits(self, bits: int, count: int = 1) -> Bits:
        """Make this many words of an octal or hexadecimal number. A negative one is complemented."""
        if abs(bits) >> self.bits * count:
            raise Fault(f"this does not fit a word of {self.bits} bits; --machine chooses another")
        return self.of_patterns(*self._split(bits - (bits < 0 and self.complement == "ones'"), count))

    def _split(self, pattern: int, count: int) -> list[int]:
        return [(pattern >> self.bits * k) % (1 << self.bits) for k in reversed(range(count))]

    def patterns(self, word: Value, count: int = 1) -> list[int]:
        """Return the pattern of what a word holds. A `count` of 2 adds a double's second word."""
        if isinstance(word, Bits):
            return [*word.patterns, 0][:count]
        if isinstance(word, Text):
            size = self.characters[0]
            return [self.codes(word.characters[k * size : (k + 1) * size]) for k in range(count)]
        if word is MINUS_ZERO and self.complement == "ones'":
            return self._split(self._minus(count), count)
        if isinstance(word, int) or not word:
            return [*self.of_bits(self.true if word is True else int(word)).patterns, 0][:count]
        if not self.reals:
            raise UnknownBits
        is_dyadic = isinstance(word, Dyadic)
        number = word.significand * Fraction(2) ** word.exponent if is_dyadic else Fraction(word)
        words = 2 if is_dyadic else count
        pattern = self.reals.packed(abs(number), self.bits, words)
        return self._split(pattern ^ self._minus(words) * (number < 0), words)[:count]

    def spans_two(self, word: Value) -> bool:
        """Tell whether a word holds the text or the bits of a whole double."""
        if isinstance(word, Text):
            return len(word.characters) > self.room(Type.REAL)
        return isinstance(word, Bits) and len(word.patterns) == 2

    def _minus(self, count: int) -> int:
        """Return the bits that change with a real's sign: in ones' complement all, or else the first."""
        return (1 << self.bits * count) - 1 if self.complement == "ones'" else 1 << self.bits * count - 1

    def pattern(self, word: Value, kind: Type = Type.INTEGER) -> int:
        """Return all the bits of a variable of this type as one number."""
        joined = 0
        for pattern in self.patterns(word, kind.words):
            joined = joined << self.bits | pattern
        return joined % (1 << self.width(kind))

    def width(self, kind: Type) -> int:
        return self.bits * kind.words // kind.per_word

    def real_in(self, word: int, kind: Type) -> Dyadic:
        """Read a word's bits as a REAL or a DOUBLE PRECISION."""
        if not self.reals:
            raise UnknownBits
        pattern = self.pattern(word, kind)
        if pattern >> self.width(kind) - 1:
            return -self.reals.unpacked(pattern ^ self._minus(kind.words), self.bits, kind.words)
        return self.reals.unpacked(pattern, self.bits, kind.words)

    def masking(self, operation: Callable[..., int]) -> Callable[..., Bits]:
        """Turn an operation on patterns into one on words."""
        return lambda *words: self.of_patterns(operation(*map(self.pattern, words)) % (1 << self.bits))

    def piece(self, word: Value, index: int, kind: Type) -> int:
        """Return a halfword or a byte of a word. Their `index` counts from the left."""
        width = self.width(kind)
        pattern = (self.pattern(word) >> self.bits - width * (index + 1)) % (1 << width)
        if kind is Type.BYTE and pattern in (0, self.pattern(True, kind)):
            return bool(pattern)
        return self.signed(pattern, width)

    def with_piece(self, word: Value, index: int, kind: Type, piece: Value) -> Bits:
        width, old = self.width(kind), 0
        with suppress(UnknownBits):  # the storage is being used again, for another type
            old = self.pattern(word)
        shift = self.bits - width * (index + 1)
        return self.of_patterns(old & ~((1 << width) - 1 << shift) | self.pattern(piece, kind) << shift)
