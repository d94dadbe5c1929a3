"""The number formats. A word is a Python int of 40 bits, with the sign in the highest.

Fixed point: sign, 39 bits of magnitude; in a half-word, sign and 19 bits.
Floating point: sign, 32 bits of mantissa, the exponent's sign, 6 bits of exponent.
"""

from fractions import Fraction

SIGN = 1 << 39
MAGNITUDE = SIGN - 1
HALF_MASK = (1 << 20) - 1
HALF_SIGN = 1 << 19
HALF_MAGNITUDE = HALF_SIGN - 1
MANTISSA_BITS = 32
MOST_EXPONENT = 63
LARGEST_FLOAT = MAGNITUDE & ~0o100

Exact = tuple[int, int]  # (m, e) stands for m * 2**e


def fixed(word: int) -> int:
    return -(word & MAGNITUDE) if word & SIGN else word


def fixed_word(number: int) -> int:
    """Keeps the sign and the low 39 bits."""
    magnitude = abs(number) & MAGNITUDE
    return magnitude | SIGN if number < 0 and magnitude else magnitude


def widen(half: int) -> int:
    return half & HALF_MAGNITUDE | SIGN if half & HALF_SIGN else half


def narrow(word: int) -> int:
    """Keeps the sign and the low 19 bits."""
    return word & HALF_MAGNITUDE | HALF_SIGN if word & SIGN else word & HALF_MAGNITUDE


def unpack(word: int) -> Exact:
    mantissa = (word & MAGNITUDE) >> 7
    exponent = -(word & 0o77) if word & 0o100 else word & 0o77
    return -mantissa if word & SIGN else mantissa, exponent - MANTISSA_BITS


def pack(mantissa: int, exponent: int) -> int:
    """The nearest float towards zero; 0 if it is too small. Raises OverflowError if it is too large."""
    size = abs(mantissa)
    bits = size.bit_length()
    exponent += bits
    if not size or exponent < -MOST_EXPONENT:
        return 0
    if exponent > MOST_EXPONENT:
        raise OverflowError
    word = (size << MANTISSA_BITS >> bits) << 7 | (exponent if exponent >= 0 else 0o100 - exponent)
    return word | SIGN if mantissa < 0 else word


def add(first: int, second: int) -> Exact:
    (a, a_exponent), (b, b_exponent) = unpack(first), unpack(second)
    if a_exponent > b_exponent:
        return (a << a_exponent - b_exponent) + b, b_exponent
    return a + (b << b_exponent - a_exponent), a_exponent


def multiply(first: int, second: int) -> Exact:
    (a, a_exponent), (b, b_exponent) = unpack(first), unpack(second)
    return a * b, a_exponent + b_exponent


def divide(first: int, second: int) -> Exact:
    """Not exact, but with more true bits than `pack` keeps."""
    (a, a_exponent), (b, b_exponent) = unpack(first), unpack(second)
    return quotient(a << 2 * MANTISSA_BITS, b), a_exponent - b_exponent - 2 * MANTISSA_BITS


def quotient(dividend: int, divisor: int) -> int:
    """Towards zero."""
    size = abs(dividend) // abs(divisor)
    return -size if (dividend < 0) != (divisor < 0) else size


def whole_part(mantissa: int, exponent: int) -> int:
    return mantissa << exponent if exponent >= 0 else quotient(mantissa, 1 << -exponent)


def from_fraction(number: Fraction) -> Exact:
    """With more true bits than `pack` keeps."""
    shift = MANTISSA_BITS + number.denominator.bit_length()
    return quotient(number.numerator << shift, number.denominator), -shift


def float_value(word: int) -> Fraction:
    mantissa, exponent = unpack(word)
    return mantissa * Fraction(2) ** exponent
